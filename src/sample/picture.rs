//! Everything that one view of a flow shows.

use super::curves::Cut;
use super::particles::Particle;
use super::probe::Reading;
use super::quantity::{Part, Quantity};
use super::sampled::{Sampled, Scale};
use super::section::Section;
use super::slice::{Plane, Slice, Window};
use super::strongest::PlaneChoice;
use super::surface::Surface;
use super::traces::{Line, PlaneVelocity, Trace};
use super::yardstick::Yardstick;
use crate::case::Case;
use crate::case::view::MAX_LEVELS;
use crate::dg::Mesh;
use crate::physics::{Equation, MAGNETIC, field};
use crate::solid::Wake;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// What to sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub quantity: Quantity,
    pub plane: PlaneChoice,
    pub window: Window,
    /// The 3D view, and not the slice alone.
    pub volume: bool,
    /// Of the isosurfaces; none means automatic ones.
    pub levels: Vec<f64>,
    pub traces: bool,
    /// The same for the magnetic field.
    pub field_lines: bool,
    /// About how many traces fit across the window.
    pub trace_density: f32,
    pub seeds: Vec<[f64; 3]>,
    pub probes: Vec<[f64; 3]>,
    pub particles: bool,
    pub cut: Option<[[f64; 2]; 2]>,
    pub spectrum: bool,
    /// Whether detail may be given up for speed.
    pub is_hurried: bool,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            quantity: Quantity::DEFAULT,
            plane: PlaneChoice::default(),
            window: Window::default(),
            volume: false,
            levels: Vec::new(),
            traces: true,
            field_lines: false,
            trace_density: 22.0,
            seeds: Vec::new(),
            probes: Vec::new(),
            particles: false,
            cut: None,
            spectrum: false,
            is_hurried: false,
        }
    }
}

impl Request {
    /// For a case that has no `[view]`: what the flow carries, or else its vorticity.
    pub fn suiting(case: &Case) -> Self {
        let mut carried = case.initial[1..].iter().filter(|given| !given.is_uniform());
        let equation = carried.next_back().and_then(|given| Equation::of(field(given.field())?));
        let quantity = equation.map_or(Quantity::DEFAULT, |equation| Quantity::Of(equation.finest(), Part::Normal));
        let field_lines = case.initial_field(MAGNETIC.name).is_some();
        Self { quantity, traces: !field_lines, field_lines, ..Self::default() }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Picture {
    /// The name of its run, in a comparison.
    pub heading: Option<String>,
    pub title: String,
    /// None for a field that does not evolve.
    pub time: Option<f64>,
    /// Whether this is the last state of a run that could not go on.
    pub has_blown_up: bool,
    /// False for a run whose values may be running away, beside one that is healthy.
    pub sets_colours: bool,
    /// Whether there is no field, or nothing but its round-off.
    pub is_blank: bool,
    /// The user's box, without hidden cells.
    pub mesh: Mesh,
    pub plane: Plane,
    pub volume: bool,
    /// The field, or a sentence on why there is none.
    pub slice: Result<Slice, String>,
    /// Over the whole box, so that colours keep their meaning as the plane moves.
    pub range: [f64; 2],
    pub velocity: Option<PlaneVelocity>,
    pub traces: Vec<Trace>,
    pub field_lines: Vec<Trace>,
    pub volume_field_lines: Vec<Line<3>>,
    pub volume_traces: Vec<Line<3>>,
    pub seeded_traces: Vec<Line<3>>,
    pub particles: Vec<Particle>,
    pub probes: Vec<Reading>,
    pub surfaces: Vec<Surface>,
    /// Where the plane cuts each solid, in their order.
    pub sections: Vec<Arc<Section>>,
    /// The surface of all solids, in the 3D view.
    pub bodies: Option<Arc<Surface>>,
    /// The coefficients of the solids that face a stream.
    pub wakes: Vec<Wake>,
    /// Whether walls close each axis.
    pub walls: [bool; 3],
    pub cut: Option<Cut>,
    pub spectrum: Vec<[f64; 2]>,
    pub magnetic_spectrum: Vec<[f64; 2]>,
    /// None for a picture that is not of a running flow.
    pub yardstick: Option<Yardstick>,
    /// The axis that points up, if anything in the flow lifts.
    pub up: Option<usize>,
    /// What else its flow could show.
    pub quantities: Vec<Quantity>,
}

impl Picture {
    /// A picture of the field alone.
    pub fn of(title: String, mesh: &Mesh, plane: Plane, sampled: Result<&Sampled, &'static str>) -> Self {
        let own_range = sampled.ok().and_then(Sampled::range);
        let range = own_range.unwrap_or_else(|| sampled.map_or([0.0, 1.0], Sampled::blank_range));
        Self {
            heading: None,
            title,
            time: None,
            has_blown_up: false,
            sets_colours: true,
            is_blank: own_range.is_none(),
            mesh: mesh.shown(),
            plane,
            volume: false,
            slice: sampled
                .map(|sampled| Slice::new(sampled, mesh, &plane, sampled.scale.unit(range)))
                .map_err(String::from),
            range,
            velocity: None,
            traces: Vec::new(),
            field_lines: Vec::new(),
            volume_field_lines: Vec::new(),
            volume_traces: Vec::new(),
            seeded_traces: Vec::new(),
            particles: Vec::new(),
            probes: Vec::new(),
            surfaces: Vec::new(),
            sections: Vec::new(),
            bodies: None,
            wakes: Vec::new(),
            walls: [false; 3],
            cut: None,
            spectrum: Vec::new(),
            magnetic_spectrum: Vec::new(),
            yardstick: None,
            up: None,
            quantities: Vec::new(),
        }
    }

    pub fn scale(&self) -> Scale {
        self.slice.as_ref().map_or(Scale::Magnitude, |slice| slice.scale)
    }
}

/// Isosurface levels: numbers with commas or spaces between them.
pub fn parse_levels(text: &str) -> Result<Vec<f64>, String> {
    let level = |word: &str| {
        word.replace('−', "-")
            .parse()
            .ok()
            .filter(|level: &f64| level.is_finite())
            .ok_or(format!("\"{word}\" is not a number"))
    };
    let levels: Vec<f64> =
        text.split([',', ';', ' ']).filter(|word| !word.is_empty()).map(level).collect::<Result<_, _>>()?;
    if levels.len() > MAX_LEVELS { Err(format!("at most {MAX_LEVELS} levels can be shown")) } else { Ok(levels) }
}
