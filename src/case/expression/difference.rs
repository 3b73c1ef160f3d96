//! Derivatives of expressions, by central differences.
//!
//! Sums and products are taken apart first if they hold noise, whose derivatives are exact and cheaper, or if they
//! change in time: the differences of the steady factors then need to be taken only once.

use super::compiled::Expression;
use super::plane::{Input, Plane};
use super::program::Arithmetic::{self, Add, Divide, Multiply, Subtract};
use super::program::{self, Operation, Pattern};
use ndarray::Array2;
use std::sync::Arc;

/// The most operations of a program that is taken apart. The product rule squares their number at worst.
const LONGEST: usize = 400;

/// The program of a derivative; none if that is zero.
type Derivative = Option<Vec<Operation>>;

/// f′(x) ≈ Σₖ weightₖ (f(x + k step) − f(x − k step)) / step
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    weights: &'static [f64],
    /// As a share of the box.
    step: f64,
}

impl Difference {
    /// Of sixth order. Truncation and round-off both stay near 1e-12.
    pub const PRECISE: Self = Self { weights: &[0.75, -0.15, 1.0 / 60.0], step: 1.0 / 16384.0 };
    /// A third of the work, and so short that it hardly ever straddles a jump.
    pub const SHORT: Self = Self { weights: &[0.5], step: 1e-7 };
    /// As cheap, and with digits left when it is taken twice.
    pub const NESTED: Self = Self { weights: &[0.5], step: 1e-5 };

    pub fn precise_over(step: f64) -> Self {
        Self { step, ..Self::PRECISE }
    }

    /// The derivative of `expression` along `axis`.
    pub fn slope(self, expression: &Expression, axis: usize, plane: Plane) -> Array2<f64> {
        if !expression.depends_on(Input::AXES[axis]) {
            return Array2::zeros((1, 1));
        }
        let step = self.step * expression.sides[axis];
        let at = |steps: f64| {
            let shift = [0, 1, 2].map(|along| f64::from(along == axis) * steps * step);
            plane.shifted(shift, |plane| expression.evaluate(plane))
        };
        let terms = (1..).map(f64::from).zip(self.weights).map(|(k, weight)| (at(k) - at(-k)) * (weight / step));
        terms.reduce(|sum, term| sum + term).unwrap_or_default()
    }

    pub fn curl(self, field: &[Expression; 3]) -> [Expression; 3] {
        // A component that was left out is a bare zero, which knows no box.
        let varying = field.iter().find(|component| component.constant().is_none());
        let sides = varying.unwrap_or(&field[0]).sides;
        [0, 1, 2].map(|component| {
            let [next, last] = [1, 2].map(|step| (component + step) % 3);
            let first = self.derivative(&field[last].program, next, sides);
            let second = self.derivative(&field[next].program, last, sides);
            match sum(first, Subtract, second) {
                Some(program) => Expression::of("curl".into(), program).in_box(sides),
                None => Expression::number(0.0),
            }
        })
    }

    fn derivative(self, program: &[Operation], axis: usize, sides: [f64; 3]) -> Derivative {
        let varies = |part: &[Operation]| part.iter().any(|operation| operation.depends_on(Input::AXES[axis]));
        let (last, operands) = program.split_last().filter(|_| varies(program))?;
        let exact = |operation: &Operation| match operation {
            Operation::Pattern(pattern) => pattern.derivative(axis),
            _ => None,
        };
        let is_taken_apart = program.len() <= LONGEST
            && program.iter().any(|operation| operation.changes() || exact(operation).is_some());
        let of = |part: &[Operation]| self.derivative(part, axis, sides);
        if is_taken_apart {
            match (last, &program::values_left(operands)[..]) {
                _ if let Some(pattern) = exact(last) => return Some(vec![Operation::Pattern(pattern)]),
                (Operation::Negate, &[operand]) => return sum(None, Subtract, of(operand)),
                (&Operation::Arithmetic(kind @ (Add | Subtract)), &[a, b]) => return sum(of(a), kind, of(b)),
                (Operation::Arithmetic(Multiply), &[a, b]) => {
                    return sum(scaled(of(a), Multiply, b), Add, scaled(of(b), Multiply, a));
                }
                (Operation::Arithmetic(Divide), &[a, b]) if !varies(b) => return scaled(of(a), Divide, b),
                _ => {}
            }
        }
        let whole = Expression::of(String::new(), program.into()).in_box(sides);
        Some(vec![Operation::Pattern(Arc::new(Slope { of: whole, axis, by: self }))])
    }
}

/// `first` plus or minus `second`.
fn sum(first: Derivative, kind: Arithmetic, second: Derivative) -> Derivative {
    match (first, second) {
        (Some(first), Some(second)) => Some([first, second, vec![Operation::Arithmetic(kind)]].concat()),
        (None, Some(second)) if kind == Subtract => Some([second, vec![Operation::Negate]].concat()),
        (first, second) => first.or(second),
    }
}

/// `derivative` times or over `factor`.
fn scaled(derivative: Derivative, kind: Arithmetic, factor: &[Operation]) -> Derivative {
    Some([&derivative?[..], factor, &[Operation::Arithmetic(kind)]].concat())
}

/// A derivative that is taken by differences.
#[derive(Debug)]
struct Slope {
    of: Expression,
    axis: usize,
    by: Difference,
}

impl Pattern for Slope {
    fn evaluate(&self, plane: Plane, _: [f64; 3]) -> Array2<f64> {
        self.by.slope(&self.of, self.axis, plane)
    }

    fn depends_on(&self, input: Input) -> bool {
        self.of.depends_on(input)
    }
}
