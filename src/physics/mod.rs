//! The equations, each written once and with no word on how it is computed. All have one pattern:
//!
//! ```text
//! ∂v/∂t = products − τ s (v − A A v) − drag v − diffusion L v
//! ```
//!
//! where, for a vector, all but the products act on its part that is a curl. The last two are implicit.

mod columns;
mod dye;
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
pub use columns::{COLUMNS, Column, Measure, Plot};
pub use dye::DYE;
pub use fields::{FieldId, FieldInfo, field, fields_of};
pub use forms::Form;
pub use induction::MAGNETIC;
pub use parameters::{Dissipation, Parameters, Solver, Variant};
pub use pressure::PRESSURE;
pub use vorticity::{STREAM, VELOCITY, VORTICITY};

/// Every flow has the first, and may have any of the others.
pub const EQUATIONS: &[&Equation] = &[&vorticity::EQUATION, &dye::EQUATION, &induction::EQUATION];

pub struct Equation {
    /// The field that the solver holds and advances.
    pub held: FieldId,
    /// For a vector, the field that is its curl, or whose curl it is.
    pub across_curl: Option<FieldId>,
    /// What it adds to the rate of its own field, and of others.
    pub products: fn(&Parameters) -> Vec<terms::Term>,
    /// Its coefficients, on a mesh whose widest cell is given.
    pub linear: fn(&Parameters, f64) -> Linear,
    /// How those terms are written on screen.
    pub text: fn(&text::Setup) -> Vec<text::Written>,
    pub columns: &'static [Column],
    /// The names of the L1 and the maximum error of the held field.
    pub error_columns: [&'static str; 2],
}

/// The coefficients of the linear terms.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Linear {
    pub diffusion: f64,
    /// Diffusion that belongs to the method.
    pub artificial_diffusion: f64,
    pub drag: f64,
    pub dissipation: Dissipation,
}

impl Equation {
    pub fn of(held: FieldId) -> Option<&'static Self> {
        EQUATIONS.iter().copied().find(|equation| equation.held == held)
    }

    /// Whether `field` is the one that it holds, or the one across the curl from that.
    pub fn owns(&self, field: FieldId) -> bool {
        self.field(field.shape) == Some(field)
    }

    /// Its field of this shape.
    pub fn field(&self, shape: Shape) -> Option<FieldId> {
        [Some(self.held), self.across_curl].into_iter().flatten().find(|field| field.shape == shape)
    }

    /// The field with the finest structure, in which a mesh that is too coarse shows first.
    pub fn finest(&self) -> FieldId {
        self.field(Shape::Axial).unwrap_or(self.held)
    }

    /// Whether it is a scalar, which has no part in the energy.
    pub fn is_passive(&self) -> bool {
        self.held.shape == Shape::Scalar
    }
}
