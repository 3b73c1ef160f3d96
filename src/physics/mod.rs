//! The equations, each written once and with no word on how it is computed. All have one pattern:
//!
//! ```text
//! ∂v/∂t = terms − τ s (v − A A v) − drag v − diffusion L v
//! ```
//!
//! where, for a vector, all but the terms act on its part that is a curl. The last two are implicit.

mod buoyancy;
mod catalogue;
mod columns;
mod dye;
mod equation;
mod fields;
mod force;
mod forms;
mod induction;
mod parameters;
pub mod pressure;
mod rotation;
#[cfg(test)]
mod salt;
mod setup;
pub mod terms;
pub mod text;
mod vorticity;

pub use crate::linear::space::Shape;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use buoyancy::BUOYANCY;
pub use catalogue::{CARRIED, COLUMNS, EQUATIONS, MOTION, effects, field, fields_of};
pub use columns::{Column, Measure, Plot};
pub use dye::DYE;
pub use equation::{Effect, Energy, Equation, Linear};
pub use fields::{FieldId, FieldInfo};
pub use force::FORCE;

pub use induction::MAGNETIC;
pub use parameters::{Direction, Dissipation, Form, Parameters, Solver, USUAL_CFL, USUAL_TOLERANCE, Variant};
pub use pressure::PRESSURE;
pub use setup::Setup;
pub use vorticity::{STREAM, VELOCITY, VORTICITY};
