//! A case and what follows from it.

use super::boundary::Boundaries;
use super::domain::Extent;
use super::expression::{Expression, Input, Moment};
use super::given::Given;
use super::settings::Settings;
use super::typed_settings::Formulas;
use super::view::Viewpoint;
use crate::dg::Mesh;
use crate::physics::{FieldId, Shape, VELOCITY, VORTICITY};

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

/// A box, initial fields, perhaps sides, solids, a force and an exact solution, and the settings to run them with.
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
    pub(crate) boundaries: Boundaries,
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
        let fields_vary = |axis: usize| self.causes().any(|given| given.depends_on(Input::AXES[axis]));
        match [0, 1, 2].map(|axis| fields_vary(axis) || self.boundaries.vary_along(axis)) {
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
        let fields_fit = |axis: usize| self.causes().all(|given| given.fits_plane_across(axis));
        // A surface would shear even a uniform flow across the plane.
        let is_sheared = |axis: usize| {
            let crosses =
                |given: &Given| given.shape() == Shape::Polar && given.components[axis].constant() != Some(0.0);
            !self.boundaries.is_empty() && self.causes().any(crosses)
        };
        (0..3).rev().find(|&axis| fields_fit(axis) && self.boundaries.fit_plane_across(axis) && !is_sheared(axis))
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
        self.boundaries.sides.around(mesh)
    }

    /// The case's own coefficients at `time`.
    pub(crate) fn moment(&self, time: f64) -> Moment {
        Moment::of(time, &self.settings.parameters)
    }
}
