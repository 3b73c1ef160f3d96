//! The words in which the terms of an equation are written.
//!
//! A term is a coefficient times a product of two factors, with operators on it. The product is taken node by node, so
//! its factors must lie on one mesh. A scalar field enters without its mean.

use super::fields::FieldId;
use crate::linear::space::{Evaluation, Operator, Shape};
use std::ops::{Mul, Neg};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Factor {
    /// A field of the flow, perhaps after an operator.
    Field(FieldId, Operator),
    /// A vector or number that is the same everywhere, in the frame of the box. A number is the first entry.
    Uniform(Shape, [f64; 3]),
    /// A field that the case gives as a formula of place and time.
    Given(FieldId),
}

impl From<FieldId> for Factor {
    fn from(field: FieldId) -> Self {
        Self::Field(field, Operator::Identity)
    }
}

/// The field projected onto the other mesh, A v.
pub fn averaged(field: FieldId) -> Factor {
    Factor::Field(field, Operator::Projection)
}

/// The unit vector along `axis`, of the kind of a velocity or of a vorticity.
pub fn unit(shape: Shape, axis: usize) -> Factor {
    Factor::Uniform(shape, [0, 1, 2].map(|component| f64::from(component == axis)))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Multiplication {
    Cross,
    Dot,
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
    coefficient: f64,
    is_averaged: bool,
    outer: Outer,
}

fn product(multiplication: Multiplication, factors: [Factor; 2]) -> Product {
    Product { multiplication, factors, coefficient: 1.0, is_averaged: false, outer: Outer::Nothing }
}

/// The cross product a × b.
pub fn cross(a: impl Into<Factor>, b: impl Into<Factor>) -> Product {
    product(Multiplication::Cross, [a.into(), b.into()])
}

/// The scalar product a · b.
pub fn dot(a: impl Into<Factor>, b: impl Into<Factor>) -> Product {
    product(Multiplication::Dot, [a.into(), b.into()])
}

/// A vector times a scalar.
pub fn times(vector: impl Into<Factor>, scalar: impl Into<Factor>) -> Product {
    product(Multiplication::Scale, [vector.into(), scalar.into()])
}

/// The derivative of b along a, Σ a_j ∂_j b.
pub fn carry(a: impl Into<Factor>, b: FieldId) -> Product {
    product(Multiplication::Carry, [a.into(), Factor::Field(b, Operator::Gradient)])
}

/// A field that the case gives, by itself.
pub fn given(field: FieldId) -> Product {
    times(Factor::Given(field), unit(Shape::Scalar, 0))
}

/// The discrete curl C of a product.
pub fn curl(product: Product) -> Product {
    Product { outer: Outer::Curl, ..product }
}

/// The plain divergence of a product.
pub fn divergence(product: Product) -> Product {
    Product { outer: Outer::Divergence, ..product }
}

impl Product {
    /// The product projected onto the other mesh by A.
    pub fn averaged(self) -> Self {
        Self { is_averaged: true, ..self }
    }

    /// The product projected onto discrete curls by P.
    pub fn cleaned(self) -> Self {
        Self { outer: Outer::Cleaning, ..self }
    }
}

impl Mul<Product> for f64 {
    type Output = Product;

    fn mul(self, product: Product) -> Product {
        Product { coefficient: self * product.coefficient, ..product }
    }
}

impl Neg for Product {
    type Output = Self;

    fn neg(self) -> Self {
        -1.0 * self
    }
}

/// A product in the rate of a held field.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub target: FieldId,
    pub product: Product,
    /// The name under which its work is booked. Terms without one only move energy about, so the work that they do
    /// together is an error.
    pub source: Option<&'static str>,
}

/// ∂`target`/∂t gains `product`.
pub fn gains(target: FieldId, product: Product) -> Term {
    Term { target, product, source: None }
}

impl Term {
    /// Declares that it feeds or drains its target. It must be given, or have a uniform factor.
    pub fn booked_as(self, source: &'static str) -> Self {
        Self { source: Some(source), ..self }
    }

    /// The evaluation whose adjoint takes the product from the nodes to the target.
    pub fn evaluation(&self) -> Evaluation {
        let shape = self.target.shape;
        let operator = if self.product.is_averaged { Operator::Projection } else { Operator::Identity };
        match self.product.outer {
            Outer::Nothing | Outer::Cleaning => Evaluation { shape, operator },
            Outer::Curl => Evaluation { shape: shape.across_curl(), operator },
            Outer::Divergence => Evaluation { shape, operator: Operator::Gradient },
        }
    }

    /// The factor on that adjoint. The divergence is minus the adjoint of the gradient.
    pub fn coefficient(&self) -> f64 {
        if self.product.outer == Outer::Divergence { -self.product.coefficient } else { self.product.coefficient }
    }

    /// The field that the case gives, if the term is that.
    pub fn given(&self) -> Option<FieldId> {
        if let [Factor::Given(field), _] = self.product.factors { Some(field) } else { None }
    }

    /// Whether it can give a vector a part that is no curl.
    pub fn breaks_structure(&self) -> bool {
        self.product.outer == Outer::Nothing && self.target.shape != Shape::Scalar
    }

    /// Whether it gives a flow in the plane across `axis` a third component.
    pub fn leaves_plane_across(&self, axis: usize) -> bool {
        self.product.factors.iter().any(|factor| match *factor {
            Factor::Uniform(Shape::Polar, vector) => vector[axis] != 0.0,
            Factor::Uniform(Shape::Axial, vector) => vector[axis] == 0.0,
            _ => false,
        })
    }

    /// Whether both factors lie on the mesh from which the operators take the product to the target.
    pub fn lies_on_one_mesh(&self) -> bool {
        self.product.factors.iter().all(|factor| {
            let evaluation = match *factor {
                Factor::Field(field, operator) => Evaluation { shape: field.shape, operator },
                Factor::Given(field) => Evaluation::direct(field.shape),
                Factor::Uniform(..) => return true,
            };
            evaluation.ends_on_primal() == self.evaluation().ends_on_primal()
        })
    }
}
