//! The fields of a flow under their names, as every writer takes them.

use crate::flow::{FieldRef, Simulation};
use crate::linear::SolveError;
use crate::physics::{FieldId, Shape};

/// Which pressure the files hold.
pub const PRESSURE_DEFINITION: &str = "p in du/dt + (u.grad)u = -grad p + J x B + f + dissipation, at unit density and \
    with mean zero: it holds no magnetic pressure, and balances the gradient part of a force";

/// A field as the exporters see it.
pub struct Named<'a> {
    pub name: &'static str,
    /// The nodal values of one component or three; none where it vanishes.
    pub components: Vec<&'a [f64]>,
    pub is_dual: bool,
}

/// The components that a file holds of `field`.
pub fn component_count(field: FieldId) -> usize {
    if field.shape == Shape::Scalar { 1 } else { 3 }
}

/// Those of the `wanted` fields that the flow has.
pub fn named<'a>(simulation: &'a mut Simulation, wanted: &[FieldId]) -> Result<Vec<Named<'a>>, SolveError> {
    let fields = simulation.observe_only(wanted)?.fields;
    let name = |field: &FieldId| {
        let values = fields.get(field)?;
        let is_dual = matches!(values, FieldRef::Dual(_));
        Some(Named { name: field.name, components: values.components()[..component_count(field)].to_vec(), is_dual })
    };
    Ok(wanted.iter().filter_map(name).collect())
}
