//! What a row of the history tells of its flow, through what the equations declare of their columns.

use crate::export::history::Row;
use crate::physics::{COLUMNS, EQUATIONS, FieldId, Plot};
use crate::solid::BOUNDARY_POWER;

/// A column that is one curve of a plot, and its name there.
#[derive(Clone, Copy)]
pub struct Part {
    pub column: &'static str,
    pub name: &'static str,
}

/// Whether it is an error against an exact solution.
pub fn is_error(column: &str) -> bool {
    Row::default().errors.columns().any(|(name, _)| name == column)
}

/// The kinds of energy that some flow has.
pub fn energies() -> impl Iterator<Item = Part> {
    COLUMNS.iter().filter_map(|column| match column.plot {
        Plot::Energy(name) => Some(Part { column: column.name, name }),
        _ => None,
    })
}

/// The ways in which some flow gains energy.
pub fn powers() -> impl Iterator<Item = Part> {
    let declared = COLUMNS.iter().filter_map(|column| match column.plot {
        Plot::Power(name) => Some(Part { column: column.name, name }),
        _ => None,
    });
    declared.chain([Part { column: BOUNDARY_POWER, name: "power of sides and solids" }])
}

pub fn total_energy(row: &Row) -> f64 {
    energies().filter_map(|part| row.get(part.column)).sum()
}

pub fn total_power(row: &Row) -> f64 {
    powers().filter_map(|part| row.get(part.column)).sum()
}

/// The fields that the flow advances in time. A case cannot tell, as a scalar can be painted on later.
pub fn held_fields(row: &Row) -> Vec<FieldId> {
    let is_measured = |name: &str| row.get(name).is_some();
    let present =
        EQUATIONS.iter().filter(|equation| equation.effect.columns.iter().any(|column| is_measured(column.name)));
    present.map(|equation| equation.held).collect()
}
