//! What the window needs to know of the history's columns.

use crate::export::history::Row;

/// The errors against an exact solution.
pub fn is_error(column: &str) -> bool {
    column.ends_with("_l1") || column.ends_with("_max")
}

pub fn total_energy(row: &Row) -> f64 {
    row.get("total_energy").unwrap_or(row.diagnostics.energy)
}

pub fn has_dye(row: &Row) -> bool {
    row.get("dye_mean").is_some()
}
