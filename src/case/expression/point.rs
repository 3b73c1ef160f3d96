//! Evaluating an expression at single points, for work that follows no grid.

use super::compiled::Expression;
use super::plane::{Input, Moment, Plane};
use super::program::{self, Operation};
use ndarray::Array2;
use std::cell::Cell;

thread_local! {
    /// Kept from call to call, so that a point costs no allocation.
    static STACK: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

impl Expression {
    /// As [`Self::evaluate`], but NaN where the formula has no value, whatever its limit.
    pub fn as_written(&self, plane: Plane) -> Array2<f64> {
        program::run(&self.program, plane, self.sides)
    }

    /// The same at one point.
    pub fn as_written_at(&self, [x, y, z]: [f64; 3], moment: Moment) -> f64 {
        let plane = Plane { xs: &[x], ys: &[y], z, moment };
        let mut stack = STACK.take();
        for operation in self.program.iter() {
            let first = stack.len() - operation.operands();
            let operands = &stack[first..];
            let value = match operation {
                Operation::Number(value) => *value,
                Operation::Input(Input::X) => x,
                Operation::Input(Input::Y) => y,
                Operation::Input(Input::Z) => z,
                Operation::Negate => -operands[0],
                Operation::Arithmetic(kind) => kind.apply(operands[0], operands[1]),
                Operation::Unary(function) => function(operands[0]),
                Operation::Binary(function) => function(operands[0], operands[1]),
                Operation::Ternary(function) => function(operands[0], operands[1], operands[2]),
                other => program::run(std::slice::from_ref(other), plane, self.sides)[(0, 0)],
            };
            stack.truncate(first);
            stack.push(value);
        }
        let value = stack.pop().expect("a program leaves its value");
        STACK.set(stack);
        value
    }

    /// The value at one point, or the limit there.
    pub fn at(&self, point: [f64; 3], moment: Moment) -> f64 {
        match self.as_written_at(point, moment) {
            value if value.is_finite() => value,
            _ => self.evaluate(Plane { xs: &point[..1], ys: &point[1..2], z: point[2], moment })[(0, 0)],
        }
    }
}
