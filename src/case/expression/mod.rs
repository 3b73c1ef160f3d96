//! Expressions as a mathematician writes them, compiled to a stack program.
//!
//! The crates at hand read 1/2 as 0 or −2^2 as 4, and evaluate point by point. This one evaluates a whole
//! plane at once, and computes a term that depends on one coordinate once for each row or column.

mod functions;
mod lexer;
mod noise;
mod parser;

#[cfg(test)]
mod tests;

use ndarray::{Array2, ArrayView2, Zip};
use noise::Noise;
use std::sync::Arc;

pub use parser::is_name;

/// The most levels of brackets, signs and powers.
pub const MAX_DEPTH: usize = 100;
/// The most operations, counted with all constants written out.
pub const MAX_OPERATIONS: usize = 20_000;

/// What a field can depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    X,
    Y,
    Z,
    Time,
    Viscosity,
}

impl Input {
    pub const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];
}

#[derive(Clone, Debug)]
enum Operation {
    Number(f64),
    Input(Input),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// condition, then, otherwise
    Choose,
    Noise(Arc<Noise>),
}

/// The user's named expressions.
pub type Constants = [(String, Expression)];

#[derive(Clone, Debug)]
pub struct Expression {
    source: String,
    program: Arc<[Operation]>,
}

impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

/// A plane of points, at one time and viscosity.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub xs: &'a [f64],
    pub ys: &'a [f64],
    pub z: f64,
    pub time: f64,
    pub viscosity: f64,
}

impl Expression {
    pub fn parse(source: &str, constants: &Constants) -> Result<Self, String> {
        Ok(Self { source: source.trim().to_owned(), program: parser::compile(source, constants)?.into() })
    }

    pub fn number(value: f64) -> Self {
        Self { source: super::input::exact_number(value), program: [Operation::Number(value)].into() }
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    /// The value, if it depends on nothing.
    pub fn constant(&self) -> Option<f64> {
        if let [Operation::Number(value)] = *self.program { Some(value) } else { None }
    }

    pub fn depends_on(&self, input: Input) -> bool {
        self.program.iter().any(|operation| match operation {
            Operation::Input(used) => *used == input,
            Operation::Noise(_) => matches!(input, Input::X | Input::Y),
            _ => false,
        })
    }

    /// The values by row y and column x. An axis on which they do not depend has length 1.
    pub fn evaluate(&self, plane: Plane) -> Array2<f64> {
        let scalar = |value: f64| Array2::from_elem((1, 1), value);
        let mut stack: Vec<Array2<f64>> = Vec::new();
        for operation in self.program.iter() {
            let mut pop = || stack.pop().expect("the parser emits operands first");
            let value = match operation {
                Operation::Number(value) => scalar(*value),
                Operation::Input(Input::X) => Array2::from_shape_fn((1, plane.xs.len()), |(_, i)| plane.xs[i]),
                Operation::Input(Input::Y) => Array2::from_shape_fn((plane.ys.len(), 1), |(j, _)| plane.ys[j]),
                Operation::Input(Input::Z) => scalar(plane.z),
                Operation::Input(Input::Time) => scalar(plane.time),
                Operation::Input(Input::Viscosity) => scalar(plane.viscosity),
                Operation::Unary(function) => pop().mapv_into(function),
                Operation::Binary(function) => {
                    let operands = [pop(), pop()];
                    let [right, left] = broadcast(&operands);
                    Zip::from(left).and(right).map_collect(|&left, &right| function(left, right))
                }
                Operation::Choose => {
                    let operands = [pop(), pop(), pop()];
                    let [otherwise, then, condition] = broadcast(&operands);
                    Zip::from(condition).and(then).and(otherwise).map_collect(|&c, &a, &b| functions::choose(c, a, b))
                }
                Operation::Noise(noise) => noise.evaluate(plane.xs, plane.ys),
            };
            stack.push(value);
        }
        stack.pop().expect("a program leaves its value")
    }
}

fn broadcast<const COUNT: usize>(operands: &[Array2<f64>; COUNT]) -> [ArrayView2<'_, f64>; COUNT] {
    let shape = operands
        .iter()
        .fold((1, 1), |(rows, columns), operand| (operand.nrows().max(rows), operand.ncols().max(columns)));
    operands.each_ref().map(|operand| operand.broadcast(shape).expect("each axis is full or of length 1"))
}

/// The value of an expression that must be a plain number, called `what` in messages.
pub fn evaluate_number(what: &str, source: &str, constants: &Constants) -> Result<f64, String> {
    let expression = Expression::parse(source, constants).map_err(|message| format!("{what}: {message}"))?;
    expression.constant().ok_or_else(|| format!("{what} must be a number, and cannot depend on x, y, z, t or nu"))
}
