//! The terms of the equations, written out component by component on the upright mesh.

use crate::dg::Mesh;
use crate::linear::space::{Component, Evaluation, NO_AXIS, Shape, Sizes};
use crate::physics::terms::{Factor, Multiplication, Term};
use crate::physics::{Equation, STREAM};

/// One field of one unknown, as it is evaluated at the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodalField {
    pub unknown: usize,
    /// Whether it is Ψ, and not the unknown's own field of that shape.
    pub is_stream: bool,
    pub evaluation: Evaluation,
    /// For a product on its way back: whether a part of it that is no curl is kept.
    pub breaks_structure: bool,
}

/// One component of such a field, by its place among the components of the evaluation.
#[derive(Clone, Copy, Debug)]
pub struct NodalScalar {
    pub field: NodalField,
    pub rank: usize,
}

/// `target` gains `coefficient` times `factor`, and times `second_factor` unless the term is linear.
pub struct Monomial {
    pub target: NodalScalar,
    pub coefficient: f64,
    pub factor: NodalScalar,
    pub second_factor: Option<NodalScalar>,
    /// The name under which its work is booked.
    pub source: Option<&'static str>,
}

/// One component of a factor.
enum Operand {
    Number(f64),
    Scalar(NodalScalar),
}

/// The flow for which terms are written out.
pub struct Expansion<'a> {
    pub mesh: &'a Mesh,
    pub sizes: &'a Sizes,
    pub equations: &'a [&'static Equation],
}

impl Expansion<'_> {
    /// The monomials of `term`. Those with a component that is absent or zero drop out.
    pub fn of(&self, term: &Term) -> Vec<Monomial> {
        assert!(term.lies_on_one_mesh(), "the factors of {term:?} lie on different meshes");
        let unknown = self.equations.iter().position(|equation| equation.owns(term.target));
        let field = NodalField {
            unknown: unknown.expect("a term's target is among the equations"),
            is_stream: false,
            evaluation: term.evaluation(),
            breaks_structure: term.breaks_structure(),
        };
        let [a, b] = term.product.factors;
        let mut monomials = Vec::new();
        for (rank, Component { direction, derivative, .. }) in field.evaluation.components(self.sizes).enumerate() {
            // Each summand is a sign, a component of a, one of b, and the axis along which b is differentiated.
            let i = derivative.unwrap_or(direction);
            let next = (i + 1) % 3;
            let last = (i + 2) % 3;
            let summands = match term.product.multiplication {
                Multiplication::Cross => vec![(1.0, next, last, None), (-1.0, last, next, None)],
                Multiplication::Dot => (0..3).map(|j| (1.0, j, j, None)).collect(),
                Multiplication::Scale => vec![(1.0, i, NO_AXIS, None)],
                Multiplication::Carry => (0..3).map(|j| (1.0, j, i, Some(j))).collect(),
            };
            monomials.extend(summands.into_iter().filter_map(|(sign, of_a, of_b, derivative)| {
                let (number, factor, second_factor) =
                    match (self.operand(a, of_a, None)?, self.operand(b, of_b, derivative)?) {
                        (Operand::Scalar(a), Operand::Scalar(b)) => (1.0, a, Some(b)),
                        (Operand::Number(number), Operand::Scalar(scalar))
                        | (Operand::Scalar(scalar), Operand::Number(number)) => (number, scalar, None),
                        (Operand::Number(_), Operand::Number(_)) => return None,
                    };
                let coefficient = sign * number * term.coefficient();
                let target = NodalScalar { field, rank };
                (coefficient != 0.0).then_some(Monomial {
                    target,
                    coefficient,
                    factor,
                    second_factor,
                    source: term.source,
                })
            }));
        }
        monomials
    }

    fn operand(&self, factor: Factor, direction: usize, derivative: Option<usize>) -> Option<Operand> {
        match factor {
            Factor::Uniform(Shape::Scalar, [number, ..]) => Some(Operand::Number(number)),
            Factor::Uniform(shape, vector) => {
                let sign = if shape == Shape::Axial { self.mesh.handedness() } else { 1.0 };
                Some(Operand::Number(sign * vector[self.mesh.upright_axes()[direction]]))
            }
            Factor::Field(field, operator) => {
                let is_stream = field == STREAM;
                let is_owner =
                    |equation: &&Equation| if is_stream { equation.is_motion() } else { equation.owns(field) };
                let unknown = self.equations.iter().position(is_owner)?;
                let evaluation = Evaluation { shape: field.shape, operator };
                let is_wanted =
                    |component: Component| component.direction == direction && component.derivative == derivative;
                let rank = evaluation.components(self.sizes).position(is_wanted)?;
                let field = NodalField { unknown, is_stream, evaluation, breaks_structure: false };
                Some(Operand::Scalar(NodalScalar { field, rank }))
            }
            // It reaches the blocks by a way of its own.
            Factor::Given(_) => None,
        }
    }
}

impl Monomial {
    /// The component of the target's own field with which its product is the work.
    pub fn partner(&self) -> NodalScalar {
        NodalScalar { field: NodalField { breaks_structure: false, ..self.target.field }, ..self.target }
    }
}
