//! The equations.

mod parameters;

pub use parameters::{Dissipation, Parameters, Solver, Variant};
