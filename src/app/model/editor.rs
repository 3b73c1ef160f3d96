//! The editor of a flow: the draft, what it comes to, and a picture of the field that is being typed.

use super::draft::{Draft, Fault};
use super::latest::Latest;
use crate::app::widgets::sentence;
use crate::case::Case;
use crate::case::definition::AXIS_NAMES;
use crate::case::given::Given;
use crate::dg::{Dual, Field, Formula, Scalar};
use crate::live::Wake;
use crate::live::job::Task;
use crate::physics::Shape;
use crate::sample::sampled::{Sampled, Scale};
use crate::sample::scenery::Scenery;
use crate::sample::strongest::strongest;
use crate::sample::traces::{PlaneVelocity, Tracer, evenly_spaced};
use crate::sample::{Picture, Plane, Window};
use crate::solid::Geometry;
use anyhow::Result;
use std::sync::Arc;

/// The most cells along an axis of a preview, in a plane and in 3D; their degree is [`PREVIEW_DEGREE`].
const PREVIEW_CELLS: [usize; 2] = [40, 12];
const PREVIEW_DEGREE: usize = 3;
const PREVIEW_TRACES: f32 = 12.0;

pub struct Editor {
    pub original: Case,
    pub draft: Draft,
    pub parsed: Result<Case, Fault>,
    /// The one of the draft's fields that the picture shows.
    pub previewed: usize,
    preview: Latest<Previewed>,
}

/// What a preview is computed from.
#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Previewed {
    case: Case,
    /// The key of the field. The motion stands in for one that the case lacks.
    key: String,
    is_force: bool,
}

impl Task for Previewed {
    type Output = Arc<Picture>;

    fn run(self, _: &dyn Fn(f64)) -> Result<Arc<Picture>> {
        let force = self.case.force.as_ref().filter(|_| self.is_force);
        let initial = self.case.initial.iter().find(|given| given.key.name == self.key && !self.is_force);
        preview(&self.case, force.or(initial).unwrap_or(self.case.motion()), force.is_some())
    }
}

impl Editor {
    pub fn of(case: &Case) -> Self {
        Self {
            original: case.clone(),
            draft: Draft::of(case),
            parsed: Ok(case.clone()),
            previewed: 0,
            preview: Latest::default(),
        }
    }

    pub fn has_changed(&mut self) {
        self.parsed = self.draft.parse(&self.original);
    }

    /// Takes up the settings of the running flow, if they suit the same plane.
    pub fn follow(&mut self, running: Option<&Case>, wake: &Wake) {
        let suits = |case: &&Case| case.flat_axis() == self.original.flat_axis();
        if let Some(running) = running.filter(|case| case.settings != self.original.settings).filter(suits) {
            self.original.settings = running.settings.clone();
            self.has_changed();
        }
        let Ok(case) = &self.parsed else { return };
        let field = &self.draft.fields[self.previewed];
        let previewed = Previewed { case: case.clone(), key: field.key().into(), is_force: field.subject.is_force() };
        self.preview.follow(&previewed, wake);
    }

    /// Of the last draft that could be read.
    pub fn picture(&self) -> Option<&Arc<Picture>> {
        self.preview.value.as_ref()
    }
}

/// The field as typed, at t = 0: its one component that is not zero, or else its size and its lines.
fn preview(case: &Case, given: &Given, is_force: bool) -> Result<Arc<Picture>> {
    let mut coarse = case.clone();
    coarse.settings.degree = PREVIEW_DEGREE;
    coarse.settings.full_3d = false;
    coarse.settings.cells = [PREVIEW_CELLS[usize::from(case.flat_axis().is_none())]; 3];
    let mesh = coarse.mesh();
    let all = [0, 1, 2].map(|axis| Scalar::<Dual>::new(given.on_grid(axis, &mesh.nodes::<Dual>())));
    let largest = all.iter().map(Scalar::max_abs).fold(0.0, f64::max);
    let present: Vec<usize> = (0..3).filter(|&axis| all[axis].max_abs() > 0.0).collect();
    let name = if is_force { "force at t = 0" } else { given.field() };
    let (title, sampled) = match present[..] {
        _ if given.shape() == Shape::Scalar => (name.into(), Sampled::new(&mesh, [all[0].clone()], Scale::Signed)),
        [axis] => {
            (format!("{name}, {} part", AXIS_NAMES[axis]), Sampled::new(&mesh, [all[axis].clone()], Scale::Signed))
        }
        _ => (format!("{name}, size"), Sampled::new(&mesh, all, Scale::Magnitude)),
    };
    let across = |normal: usize| (normal, Sampled::new(&mesh, sampled.components.clone(), sampled.scale));
    let plane = match case.flat_axis() {
        Some(normal) => Plane { normal, position: 0.0 },
        None => strongest(&mesh, &[2, 1, 0].map(across)).unwrap_or_default(),
    };
    let sampled = Sampled { typical: Some(largest).filter(|largest| largest.is_normal()).unwrap_or(1.0), ..sampled };
    let mut picture = Picture::of(sentence(&title), &mesh, plane, Ok(&sampled));
    if given.shape() == Shape::Polar {
        let field = Field::<Dual>::sample(&mesh, given);
        let lines = PlaneVelocity::new(&Tracer::new(&mesh, &field, 0.0), &plane, Window::default());
        picture.traces = evenly_spaced(picture.velocity.insert(lines), 1.0 / PREVIEW_TRACES, &mut Vec::new());
    }
    Scenery::of(&Geometry::new(&case.boundaries, &mesh, None), None).add_to(&mut picture, Window::default());
    Ok(Arc::new(picture))
}
