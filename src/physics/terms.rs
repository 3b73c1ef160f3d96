//! The words in which the products of an equation are written.
//!
//! A product is taken node by node, so its factors must lie on one mesh. A scalar enters without its mean.

use super::{FieldId, Shape};
use crate::linear::space::{Evaluation, Operator};
use std::ops::Neg;

/// A field, perhaps after an operator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factor {
    pub field: FieldId,
    pub operator: Operator,
}

impl From<FieldId> for Factor {
    fn from(field: FieldId) -> Self {
        Self { field, operator: Operator::Identity }
    }
}

impl Factor {
    pub fn evaluation(self) -> Evaluation {
        Evaluation { shape: self.field.shape, operator: self.operator }
    }
}

/// A v
pub fn averaged(field: FieldId) -> Factor {
    Factor { field, operator: Operator::Projection }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Multiplication {
    Cross,
    Scale,
    Carry,
}

/// What is applied to a product last.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Outer {
    Nothing,
    Curl,
    Divergence,
    Cleaning,
}

/// A product, and the operators on it.
#[derive(Clone, Copy, Debug)]
pub struct Product {
    pub multiplication: Multiplication,
    pub factors: [Factor; 2],
    sign: f64,
    is_averaged: bool,
    outer: Outer,
}

fn product(multiplication: Multiplication, factors: [Factor; 2]) -> Product {
    Product { multiplication, factors, sign: 1.0, is_averaged: false, outer: Outer::Nothing }
}

/// a × b
pub fn cross(a: impl Into<Factor>, b: impl Into<Factor>) -> Product {
    product(Multiplication::Cross, [a.into(), b.into()])
}

/// A vector times a scalar.
pub fn times(vector: impl Into<Factor>, scalar: impl Into<Factor>) -> Product {
    product(Multiplication::Scale, [vector.into(), scalar.into()])
}

/// Σ a_j ∂_j b
pub fn carry(a: impl Into<Factor>, b: FieldId) -> Product {
    product(Multiplication::Carry, [a.into(), Factor { field: b, operator: Operator::Gradient }])
}

/// C
pub fn curl(product: Product) -> Product {
    Product { outer: Outer::Curl, ..product }
}

/// The plain divergence.
pub fn divergence(product: Product) -> Product {
    Product { outer: Outer::Divergence, ..product }
}

impl Product {
    /// A
    pub fn averaged(self) -> Self {
        Self { is_averaged: true, ..self }
    }

    /// P
    pub fn cleaned(self) -> Self {
        Self { outer: Outer::Cleaning, ..self }
    }
}

impl Neg for Product {
    type Output = Self;

    fn neg(self) -> Self {
        Self { sign: -self.sign, ..self }
    }
}

/// A product in the rate of a held field.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub target: FieldId,
    pub product: Product,
}

/// ∂`target`/∂t gains `product`.
pub fn gains(target: FieldId, product: Product) -> Term {
    Term { target, product }
}

impl Term {
    /// The evaluation whose adjoint takes the product from the nodes to the target, and the sign that goes with it.
    pub fn evaluation(&self) -> (Evaluation, f64) {
        let (Product { sign, is_averaged, outer, .. }, shape) = (self.product, self.target.shape);
        let operator = if is_averaged { Operator::Projection } else { Operator::Identity };
        match outer {
            Outer::Nothing | Outer::Cleaning => (Evaluation { shape, operator }, sign),
            Outer::Curl => (Evaluation { shape: shape.across_curl(), operator }, sign),
            Outer::Divergence => (Evaluation { shape, operator: Operator::Gradient }, -sign),
        }
    }

    /// Whether it can give a vector a part that is no curl.
    pub fn breaks_structure(&self) -> bool {
        self.product.outer == Outer::Nothing && self.target.shape != Shape::Scalar
    }
}
