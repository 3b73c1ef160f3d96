//! The equations, each written once and with no word on how it is computed. All have one pattern:
//!
//! ```text
//! ∂v/∂t = products − τ s (v − A A v) − drag v − diffusion L v
//! ```
//!
//! where, for a vector, all but the products act on its part that is a curl. The last two are implicit.

mod catalogue;
mod columns;
mod dye;
mod equation;
mod fields;
pub mod force;
mod forms;
mod induction;
mod parameters;
pub mod pressure;
pub mod terms;
pub mod text;
mod vorticity;

pub use crate::linear::space::Shape;
pub use catalogue::{COLUMNS, EQUATIONS, field, fields_of};
pub use columns::{Column, Measure, Plot};
pub use dye::DYE;
pub use equation::{Equation, Linear};
pub use fields::{FieldId, FieldInfo};
pub use forms::Form;
pub use induction::MAGNETIC;
pub use parameters::{Dissipation, Parameters, Solver, Variant};
pub use pressure::PRESSURE;
pub use vorticity::{STREAM, VELOCITY, VORTICITY};
