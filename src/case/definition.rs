//! A case and what follows from it.

use super::domain::Extent;
use super::expression::{Expression, Input, Moment};
use super::given::Given;
use super::settings::Settings;
use super::typed_settings::Formulas;
use super::view::Viewpoint;
use crate::dg::Mesh;
use crate::physics::{FieldId, VELOCITY, VORTICITY};

pub use super::domain::AXIS_NAMES;

/// The two fields of the motion that the solver can start from, and be measured by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    Vorticity,
    Velocity,
}

impl Variable {
    pub fn field(self) -> FieldId {
        match self {
            Self::Vorticity => VORTICITY,
            Self::Velocity => VELOCITY,
        }
    }

    pub fn name(self) -> &'static str {
        self.field().name
    }
}

/// A periodic box, initial fields, perhaps a force and an exact solution, and the settings to run them with.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub(crate) name: String,
    pub(crate) description: String,
    /// Each of these is constant.
    pub(crate) min: [Expression; 3],
    pub(crate) max: [Expression; 3],
    pub(crate) constants: Vec<(String, Expression)>,
    /// The motion, and then what the flow carries.
    pub(crate) initial: Vec<Given>,
    pub(crate) exact: Vec<Given>,
    pub(crate) force: Option<Given>,
    pub(crate) settings: Settings,
    pub(crate) formulas: Formulas,
    pub(crate) view: Viewpoint,
    /// For each run that the window shows beside this one, the keys and values of the settings in which it differs.
    pub(crate) compared: Vec<Vec<(&'static str, String)>>,
}

impl Case {
    /// The initial velocity or vorticity.
    pub(crate) fn motion(&self) -> &Given {
        &self.initial[0]
    }

    /// Which of the two that is.
    pub(crate) fn given(&self) -> Variable {
        if self.motion().field() == Variable::Velocity.name() { Variable::Velocity } else { Variable::Vorticity }
    }

    pub(crate) fn initial_field(&self, name: &str) -> Option<&Given> {
        self.initial.iter().find(|given| given.field() == name)
    }

    pub(crate) fn exact_field(&self, name: &str) -> Option<&Given> {
        self.exact.iter().find(|given| given.field() == name)
    }

    /// The initial fields and the force.
    pub(crate) fn causes(&self) -> impl Iterator<Item = &Given> {
        self.initial.iter().chain(&self.force)
    }

    /// The axes that the flow depends on; x and y for a fluid at rest.
    pub(crate) fn varying_axes(&self) -> [bool; 3] {
        match Input::AXES.map(|axis| self.causes().any(|given| given.depends_on(axis))) {
            [false, false, false] => [true, true, false],
            varying => varying,
        }
    }

    /// An axis on which the flow does not depend, so that one plane of it is enough.
    pub(crate) fn flat_axis(&self) -> Option<usize> {
        let is_uniform_along = |axis: &usize| !self.varying_axes()[*axis];
        self.axis_across_vectors().or_else(|| (0..3).rev().find(is_uniform_along))
    }

    /// The axis across the plane in which the given fields lie, vectors and all: z if it can be, then y, then x.
    pub(crate) fn axis_across_vectors(&self) -> Option<usize> {
        (0..3).rev().find(|&axis| self.causes().all(|given| given.fits_plane_across(axis)))
    }

    pub(crate) fn is_planar(&self) -> bool {
        self.flat_axis().is_some()
    }

    pub(crate) fn extent(&self) -> Extent {
        Extent::between(&self.min, &self.max)
    }

    pub(crate) fn mesh(&self) -> Mesh {
        let Extent { min, size } = self.extent();
        let flat_axis = self.flat_axis().filter(|_| !self.settings.full_3d);
        let mut mesh = Mesh::reduced(self.settings.degree, self.settings.cells, min, size, flat_axis);
        mesh.three_components |= self.has_three_components();
        mesh
    }

    /// The case's own coefficients at `time`.
    pub(crate) fn moment(&self, time: f64) -> Moment {
        Moment::of(time, &self.settings.parameters)
    }
}
