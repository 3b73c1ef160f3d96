//! Everything that one view of a flow shows.

use super::curves::Cut;
use super::particles::{Particle, Particles};
use super::probe::{self, Reading};
use super::quantity::{Quantity, Sampled, Scale};
use super::slice::{Plane, Slice, Window};
use super::strongest::{PlaneChoice, strongest};
use super::surface::{Surface, Volume};
use super::traces::{Line, PlaneVelocity, Trace, evenly_spaced, follow};
use crate::case::view::MAX_LEVELS;
use crate::case::{Case, Variable};
use crate::dg::Mesh;
use crate::flow::Simulation;
use crate::linear::SolveError;
use crate::linear::spectrum::Spectrum;
use rayon::prelude::*;

const VOLUME_TRACES: usize = 20;

/// What to sample.
#[derive(Clone, Debug, PartialEq)]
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
        }
    }
}

impl Request {
    /// The view of a case that has no `[view]`.
    pub fn suiting(_: &Case) -> Self {
        Self::default()
    }
}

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
    pub mesh: Mesh,
    pub plane: Plane,
    pub volume: bool,
    /// The field, or a sentence on why there is none.
    pub slice: Result<Slice, &'static str>,
    /// Over the whole box, so that colours keep their meaning as the plane moves.
    pub range: [f64; 2],
    pub velocity: Option<PlaneVelocity>,
    pub traces: Vec<Trace>,
    pub volume_traces: Vec<Line<3>>,
    pub seeded_traces: Vec<Line<3>>,
    pub particles: Vec<Particle>,
    pub probes: Vec<Reading>,
    pub surfaces: Vec<Surface>,
    pub cut: Option<Cut>,
    pub spectrum: Vec<[f64; 2]>,
}

impl Picture {
    /// A picture of the field alone.
    pub fn of(title: String, mesh: &Mesh, plane: Plane, sampled: Result<&Sampled, &'static str>) -> Self {
        let range = sampled.map_or([0.0, 1.0], Sampled::range);
        Self {
            heading: None,
            title,
            time: None,
            has_blown_up: false,
            sets_colours: true,
            is_blank: sampled.is_err(),
            mesh: mesh.clone(),
            plane,
            volume: false,
            slice: sampled.map(|sampled| Slice::new(sampled, mesh, &plane, sampled.scale.unit(range))),
            range,
            velocity: None,
            traces: Vec::new(),
            volume_traces: Vec::new(),
            seeded_traces: Vec::new(),
            particles: Vec::new(),
            probes: Vec::new(),
            surfaces: Vec::new(),
            cut: None,
            spectrum: Vec::new(),
        }
    }

    pub fn scale(&self) -> Scale {
        self.slice.as_ref().map_or(Scale::Magnitude, |slice| slice.scale)
    }
}

/// What is kept from one picture of a run to the next.
#[derive(Default)]
pub struct Sampler {
    trace_seeds: Vec<[f32; 2]>,
    particles: Option<Particles>,
    /// The strongest plane, and what it was sought for. It stays while the flow runs.
    found: Option<((Quantity, Option<usize>), Plane)>,
}

impl Sampler {
    /// Keeps the particles, if there are any, up with the flow. Call it after every step.
    pub fn follow_step(&mut self, simulation: &mut Simulation) -> Result<(), SolveError> {
        if let Some(particles) = &mut self.particles {
            let (time, observation) = (simulation.time(), simulation.observe()?);
            particles.advance(&observation.operators.mesh, &observation.fields.velocity, time);
        }
        Ok(())
    }

    /// For a jump in time, which particles cannot follow.
    pub fn forget_particles(&mut self) {
        self.particles = None;
    }

    fn plane(&mut self, case: &Case, simulation: &mut Simulation, request: &Request) -> Result<Plane, SolveError> {
        let (mesh, choice) = (simulation.mesh().clone(), request.plane);
        let quantity = if request.quantity.is_defect() { Quantity::DEFAULT } else { request.quantity };
        if mesh.planar {
            return Ok(Plane { normal: 2, position: 0.0 });
        } else if choice.position.is_some() || request.volume {
            return Ok(choice.or_usual());
        }
        if self.found.is_none_or(|(sought, _)| sought != (quantity, choice.normal)) {
            let mut candidates = Vec::new();
            for normal in (0..3).rev().filter(|normal| choice.normal.is_none_or(|chosen| chosen == *normal)) {
                candidates.extend(quantity.across(Some(normal)).sample(case, simulation)?.map(|field| (normal, field)));
            }
            self.found = strongest(&mesh, &candidates).map(|plane| ((quantity, choice.normal), plane));
        }
        Ok(self.found.map_or(choice.or_usual(), |(_, plane)| plane))
    }

    pub fn picture(
        &mut self,
        case: &Case,
        simulation: &mut Simulation,
        request: &Request,
    ) -> Result<Picture, SolveError> {
        let (mesh, time) = (&simulation.mesh().clone(), simulation.time());
        let plane = self.plane(case, simulation, request)?;
        let quantity = request.quantity.across((mesh.planar || !request.volume).then_some(plane.normal));
        let sampled = quantity.sample(case, simulation)?;
        let mut picture = Picture::of(quantity.label(), mesh, plane, sampled.as_ref().map_err(|reason| *reason));
        (picture.time, picture.volume) = (Some(time), request.volume);

        picture.probes = probe::read(simulation, &request.probes)?;
        let exact = request.cut.and_then(|_| simulation.exact(case, Variable::Velocity.field(), mesh));
        let velocity = &simulation.fields()?.velocity;
        let within = (!request.volume).then_some(&plane);
        let seeds = request
            .seeds
            .par_iter()
            .map(|&seed| within.map_or(seed, |plane| plane.point(plane.axes().map(|axis| seed[axis]))));
        picture.seeded_traces = seeds.flat_map_iter(|seed| follow(mesh, velocity, within, seed, 8.0, 1600)).collect();
        picture.cut = request.cut.map(|ends| Cut::new(mesh, velocity, exact.as_deref(), &plane, ends));
        if request.spectrum {
            picture.spectrum = Spectrum::of(mesh, velocity.components.iter().map(|part| &part.values[..])).curve();
        }
        self.particles =
            request.particles.then(|| self.particles.take().unwrap_or_else(|| Particles::new(mesh, velocity, time)));
        picture.particles = self.particles.as_ref().map_or(Vec::new(), |particles| particles.particles.clone());

        if !request.volume {
            let in_plane = picture.velocity.insert(PlaneVelocity::new(mesh, velocity, &plane, request.window));
            if request.traces {
                picture.traces = evenly_spaced(in_plane, 1.0 / request.trace_density, &mut self.trace_seeds);
            }
            return Ok(picture);
        }
        if request.traces {
            let seeds = (0..VOLUME_TRACES).into_par_iter().map(scattered);
            picture.volume_traces = seeds.flat_map_iter(|seed| follow(mesh, velocity, None, seed, 1.4, 100)).collect();
        }
        if let Ok(sampled) = &sampled {
            let volume = Volume::new(sampled, mesh, sampled.scale.unit(picture.range));
            let automatic = automatic_levels(quantity, sampled, &volume, picture.range[1]);
            let levels = if request.levels.is_empty() { &automatic } else { &request.levels };
            picture.surfaces = levels.par_iter().map(|&level| volume.surface(level)).collect();
            if sampled.scale == Scale::Magnitude {
                // On a scale up to an isolated maximum, every surface would have the same dark colour.
                let highest = levels.iter().copied().fold(0.0, f64::max);
                picture.range[1] = picture.range[1].min(1.2 * highest).max(0.1 * picture.range[1]);
            }
        }
        Ok(picture)
    }
}

/// Point `index` of a sequence that fills the unit cube evenly (Roberts' R₃).
fn scattered(index: usize) -> [f64; 3] {
    [0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902].map(|step| (0.5 + step * (index + 1) as f64).fract())
}

fn automatic_levels(quantity: Quantity, sampled: &Sampled, volume: &Volume, top: f64) -> Vec<f64> {
    match sampled.scale {
        _ if quantity == Quantity::QCriterion => vec![0.15 * top],
        Scale::Signed => vec![-0.5 * top, 0.5 * top],
        // Surfaces around the strongest part of the box, but not in the faint tails of an isolated vortex.
        Scale::Magnitude => vec![volume.exceeded_by(0.14).max(0.2 * top), volume.exceeded_by(0.05).max(0.4 * top)],
        Scale::Logarithm => vec![(0.3 * sampled.components[0].max_abs()).log10()],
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
