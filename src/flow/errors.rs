//! Errors against an exact solution, by the paper's rule: on N+2 Gauss points an axis of the primal
//! cells, velocity after projection by A, and L1 as an integral over the box.

use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::basis::GaussRule;
use crate::dg::field::{max_abs, weighted_sum};
use crate::dg::{Field, Formula, Mesh, Primal};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Norms {
    pub l1: f64,
    pub max: f64,
}

/// The errors of the fields whose exact values are known, each of its worst component.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Errors {
    pub vorticity: Option<Norms>,
    pub velocity: Option<Norms>,
}

impl Errors {
    /// The names that files use for [`Self::values`].
    pub const NAMES: [&'static str; 4] = ["vorticity_l1", "vorticity_max", "velocity_l1", "velocity_max"];

    pub fn values(&self) -> [Option<f64>; 4] {
        let Self { vorticity, velocity } = *self;
        [vorticity.map(|n| n.l1), vorticity.map(|n| n.max), velocity.map(|n| n.l1), velocity.map(|n| n.max)]
    }
}

pub fn component_error(mesh: &Mesh, field: &Field<Primal>, component: usize, exact: &dyn Formula) -> Norms {
    let rule = GaussRule::new(mesh.degree + 2);
    let maps = [0, 1, 2].map(|axis| AxisMap::within_cells(mesh, axis, &rule.nodes));
    let mut errors = map_axes(&maps, &field.components[component].values);
    let exact = exact.on_grid(component, &[0, 1, 2].map(|axis| mesh.points::<Primal>(axis, &rule.nodes)));
    errors.iter_mut().zip(exact).for_each(|(error, exact)| *error -= exact);
    let weights = [0, 1, 2].map(|axis| mesh.mean_weights(axis, &rule.weights));
    Norms { l1: mesh.volume() * weighted_sum(&weights, |point| errors[point].abs()), max: max_abs(&errors) }
}

/// The largest of each norm over the components that `field` has.
pub fn field_error(mesh: &Mesh, field: &Field<Primal>, exact: &dyn Formula) -> Norms {
    let present = (0..3).filter(|&component| !field.components[component].is_absent());
    present
        .map(|component| component_error(mesh, field, component, exact))
        .fold(Norms::default(), |a, b| Norms { l1: max_abs(&[a.l1, b.l1]), max: max_abs(&[a.max, b.max]) })
}
