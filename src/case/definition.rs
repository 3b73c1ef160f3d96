//! A case and what follows from it.

use super::expression::{Expression, Input};
use super::formula::Expressions;
use super::input::rounded;
use super::settings::Settings;
use crate::dg::Mesh;

pub const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// The fields that a case can give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    Vorticity,
    Velocity,
}

impl Variable {
    pub fn name(self) -> &'static str {
        match self {
            Self::Vorticity => "vorticity",
            Self::Velocity => "velocity",
        }
    }
}

/// A periodic box, an initial field, perhaps an exact solution, and the settings to run them with.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub(crate) name: String,
    pub(crate) description: String,
    /// Each of these is constant.
    pub(crate) min: [Expression; 3],
    pub(crate) max: [Expression; 3],
    pub(crate) constants: Vec<(String, Expression)>,
    pub(crate) given: Variable,
    pub(crate) initial: [Expression; 3],
    pub(crate) exact_vorticity: Option<[Expression; 3]>,
    pub(crate) exact_velocity: Option<[Expression; 3]>,
    pub(crate) settings: Settings,
}

impl Case {
    fn depends_on(&self, axis: usize) -> bool {
        self.initial.iter().any(|component| component.depends_on(Input::AXES[axis]))
    }

    /// The axes that the flow depends on; x and y for a fluid at rest.
    pub(crate) fn varying_axes(&self) -> [bool; 3] {
        match [0, 1, 2].map(|axis| self.depends_on(axis)) {
            [false, false, false] => [true, true, false],
            varying => varying,
        }
    }

    /// Whether the flow is independent of z and has only ω_z. A constant component is a mean, which is removed.
    pub(crate) fn is_planar(&self) -> bool {
        let out_of_plane = match self.given {
            Variable::Vorticity => &self.initial[..2],
            Variable::Velocity => &self.initial[2..],
        };
        !self.depends_on(2) && out_of_plane.iter().all(|component| component.constant().is_some())
    }

    pub(crate) fn mesh(&self) -> Mesh {
        let [min, max] =
            [&self.min, &self.max].map(|corner| corner.each_ref().map(|x| x.constant().unwrap_or_default()));
        let size = [0, 1, 2].map(|axis| max[axis] - min[axis]);
        Mesh::new(self.settings.degree, self.settings.cells, min, size, self.is_planar() && !self.settings.full_3d)
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.settings.warnings(self.is_planar());
        let mut exact = self.exact_vorticity.iter().chain(&self.exact_velocity).flatten();
        if self.is_planar() && exact.any(|component| component.depends_on(Input::Z)) {
            warnings.push("the exact solution depends on z and the flow does not, so the errors mean nothing".into());
        }
        warnings
    }

    /// The component that is not finite somewhere on `points`, with a message that says where.
    pub(crate) fn not_finite(
        &self,
        variable: Variable,
        components: &[Expression; 3],
        points: &[Vec<f64>; 3],
    ) -> Option<(usize, String)> {
        let formula = Expressions { components, time: 0.0, viscosity: self.settings.parameters.viscosity };
        let (component, place) = formula.first_not_finite(points)?;
        let [x, y, z] = place.map(|coordinate| rounded(coordinate, 5));
        Some((
            component,
            format!("{} {} is not finite at x = {x}, y = {y}, z = {z}", variable.name(), AXIS_NAMES[component]),
        ))
    }
}
