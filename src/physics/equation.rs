//! What an equation declares.

use super::columns::Column;
use super::fields::FieldId;
use super::parameters::{Dissipation, Parameters};
use super::{terms, text};
use crate::linear::space::Shape;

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
