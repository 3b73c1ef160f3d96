//! The stack machine that evaluates an expression on a plane of points.

use super::plane::{Input, Moment, Plane};
use ndarray::{ArcArray2, Array2, CowArray, Ix2};
use std::fmt::Debug;
use std::sync::Arc;

/// A result this far below its operands is round-off, and counts as zero. Else x − π at a node that misses π
/// in its last digit would turn a 0/0 into a wrong number, and a pole into a finite one.
pub const ROUND_OFF: f64 = 32.0 * f64::EPSILON;

pub fn unless_round_off(result: f64, operand: f64) -> f64 {
    if result.abs() < ROUND_OFF * operand.abs() { 0.0 } else { result }
}

/// A function of position that is not built from operations: noise, a derivative, or the content of a file.
pub trait Pattern: Debug + Send + Sync {
    /// The values by row y and column x, in a box with these `sides`.
    fn evaluate(&self, plane: Plane, sides: [f64; 3]) -> Array2<f64>;
    fn depends_on(&self, input: Input) -> bool;

    /// Its exact derivative along an axis, if it knows that.
    fn derivative(&self, _axis: usize) -> Option<Arc<dyn Pattern>> {
        None
    }

    /// A copy that will only see one plane of points, if it can then save work from one time to the next.
    fn for_one_plane(&self) -> Option<Arc<dyn Pattern>> {
        None
    }

    /// A cheaper pattern with the same share of detail at each scale, if there is one.
    fn stand_in(&self) -> Option<Arc<dyn Pattern>> {
        None
    }
}

/// The operations whose derivatives follow from those of their operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Arithmetic {
    #[inline]
    pub fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => unless_round_off(left + right, left),
            Self::Subtract => unless_round_off(left - right, left),
            Self::Multiply => left * right,
            Self::Divide => left / right,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Operation {
    Number(f64),
    Input(Input),
    Negate,
    Arithmetic(Arithmetic),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Ternary(fn(f64, f64, f64) -> f64),
    Pattern(Arc<dyn Pattern>),
    /// Worked out beforehand, for the one plane that the program is then run on.
    Values(ArcArray2<f64>),
}

impl Operation {
    pub fn operands(&self) -> usize {
        match self {
            Self::Negate | Self::Unary(_) => 1,
            Self::Arithmetic(_) | Self::Binary(_) => 2,
            Self::Ternary(_) => 3,
            _ => 0,
        }
    }

    pub fn depends_on(&self, input: Input) -> bool {
        match self {
            Self::Input(used) => *used == input,
            Self::Pattern(pattern) => pattern.depends_on(input),
            _ => false,
        }
    }

    pub fn varies_in_space(&self) -> bool {
        Input::AXES.iter().any(|axis| self.depends_on(*axis))
    }

    /// Whether it depends on the time or on a coefficient of the equations.
    pub fn changes(&self) -> bool {
        Input::CHANGING.iter().any(|input| self.depends_on(*input))
    }

    /// Itself, or what `replace` gives for it if it is a pattern.
    pub fn with_pattern(&self, replace: impl Fn(&dyn Pattern) -> Option<Arc<dyn Pattern>>) -> Self {
        match self {
            Self::Pattern(pattern) if let Some(other) = replace(pattern.as_ref()) => Self::Pattern(other),
            _ => self.clone(),
        }
    }
}

type Operand<'a> = CowArray<'a, f64, Ix2>;

pub fn run(program: &[Operation], plane: Plane, sides: [f64; 3]) -> Array2<f64> {
    let mut stack: Vec<Operand> = Vec::new();
    for operation in program {
        crate::platform::unwanted::stop_if_unwanted();
        let mut pop = || stack.pop().expect("the parser emits operands first");
        let value = match operation {
            Operation::Number(value) => Array2::from_elem((1, 1), *value).into(),
            Operation::Input(input) => input_values(*input, plane, sides).into(),
            Operation::Unary(function) => pop().mapv_into(function),
            Operation::Negate => pop().mapv_into(|value| -value),
            Operation::Arithmetic(kind) => combine_two([pop(), pop()], |left, right| kind.apply(left, right)).into(),
            Operation::Binary(function) => combine_two([pop(), pop()], function).into(),
            Operation::Ternary(function) => combine([pop(), pop(), pop()], |[c, b, a]| function(a, b, c)).into(),
            Operation::Pattern(pattern) => pattern.evaluate(plane, sides).into(),
            Operation::Values(values) => values.view().into(),
        };
        stack.push(value);
    }
    stack.pop().expect("a program leaves its value").into_owned()
}

/// The value of every operation at one point. A pattern is smooth in time and dear to evaluate, so it counts as 1.
pub fn trace(program: &[Operation], place: [f64; 3], moment: Moment, sides: [f64; 3]) -> Vec<f64> {
    let mut stack: Vec<f64> = Vec::new();
    let mut values = Vec::with_capacity(program.len());
    for operation in program {
        let first = stack.len() - operation.operands();
        let operands = &stack[first..];
        let value = match operation {
            Operation::Number(value) => *value,
            Operation::Input(Input::Time) => moment.time,
            Operation::Input(input) => {
                input_values(*input, Plane { xs: &place[..1], ys: &place[1..2], z: place[2], moment }, sides)[(0, 0)]
            }
            Operation::Negate => -operands[0],
            Operation::Arithmetic(kind) => kind.apply(operands[0], operands[1]),
            Operation::Unary(function) => function(operands[0]),
            Operation::Binary(function) => function(operands[0], operands[1]),
            Operation::Ternary(function) => function(operands[0], operands[1], operands[2]),
            Operation::Pattern(_) | Operation::Values(_) => 1.0,
        };
        stack.truncate(first);
        stack.push(value);
        values.push(value);
    }
    values
}

fn input_values(input: Input, Plane { xs, ys, z, moment }: Plane, sides: [f64; 3]) -> Array2<f64> {
    let scalar = |value: f64| Array2::from_elem((1, 1), value);
    // A node that misses the origin by round-off is at the origin, where a formula may have to take its limit.
    let coordinate = |axis: usize, x: f64| if x.abs() < ROUND_OFF * sides[axis] { 0.0 } else { x };
    match input {
        Input::X => Array2::from_shape_fn((1, xs.len()), |(_, i)| coordinate(0, xs[i])),
        Input::Y => Array2::from_shape_fn((ys.len(), 1), |(j, _)| coordinate(1, ys[j])),
        Input::Z => scalar(coordinate(2, z)),
        Input::Time => scalar(moment.time),
        Input::Coefficient(index) => scalar(moment.coefficients[index]),
    }
}

/// As [`combine`], but in the place of an operand that has the shape of the result. They come as they were popped.
fn combine_two([right, left]: [Operand; 2], function: impl Fn(f64, f64) -> f64) -> Array2<f64> {
    if right.broadcast(left.raw_dim()).is_some() {
        let mut values = left.into_owned();
        values.zip_mut_with(&right, |left, &right| *left = function(*left, right));
        values
    } else if left.broadcast(right.raw_dim()).is_some() {
        let mut values = right.into_owned();
        values.zip_mut_with(&left, |right, &left| *right = function(left, *right));
        values
    } else {
        combine([left, right], |[left, right]| function(left, right))
    }
}

/// Applies `function` point by point. Each axis of an operand is full or of length 1.
fn combine<const COUNT: usize>(operands: [Operand; COUNT], function: impl Fn([f64; COUNT]) -> f64) -> Array2<f64> {
    let (rows, columns) = operands
        .iter()
        .fold((1, 1), |(rows, columns), operand| (operand.nrows().max(rows), operand.ncols().max(columns)));
    let operands = operands.each_ref().map(|operand| operand.as_standard_layout());
    let flat = operands.each_ref().map(|operand| (operand.as_slice().unwrap_or_default(), operand.dim()));
    let mut values = Vec::with_capacity(rows * columns);
    for row in 0..rows {
        let lines = flat.map(|(values, (rows, columns))| &values[row.min(rows - 1) * columns..][..columns]);
        values.extend(
            (0..columns)
                .map(|column| function(std::array::from_fn(|index| lines[index][column.min(lines[index].len() - 1)]))),
        );
    }
    Array2::from_shape_vec((rows, columns), values).expect("one value a point")
}

/// The program of each operand of each operation.
pub fn operands(program: &[Operation]) -> Vec<&[Operation]> {
    let mut starts: Vec<usize> = Vec::new();
    let mut found = Vec::new();
    for (end, operation) in program.iter().enumerate() {
        let mut bounds = starts.split_off(starts.len() - operation.operands());
        bounds.push(end);
        found.extend(bounds.windows(2).map(|ends| &program[ends[0]..ends[1]]));
        starts.push(bounds[0]);
    }
    found
}

/// The program of each value that `program` leaves on the stack.
pub fn values_left(program: &[Operation]) -> Vec<&[Operation]> {
    let mut bounds: Vec<usize> = Vec::new();
    for (index, operation) in program.iter().enumerate() {
        match operation.operands() {
            0 => bounds.push(index),
            count => bounds.truncate(bounds.len() + 1 - count),
        }
    }
    bounds.push(program.len());
    bounds.windows(2).map(|ends| &program[ends[0]..ends[1]]).collect()
}

/// `program` with each largest part that does not change in time replaced by the `values` of that part.
pub fn with_steady_parts(program: &[Operation], values: impl Fn(Vec<Operation>) -> Array2<f64>) -> Vec<Operation> {
    struct Part {
        program: Vec<Operation>,
        changes: bool,
    }
    let finish =
        |part: Part| if part.changes { part.program } else { vec![Operation::Values(values(part.program).into())] };
    let mut stack: Vec<Part> = Vec::new();
    for operation in program {
        let operands = stack.split_off(stack.len() - operation.operands());
        let changes = operands.iter().any(|part| part.changes) || operation.changes();
        let operands = operands.into_iter().flat_map(|part| if changes { finish(part) } else { part.program });
        let operation = operation.with_pattern(|pattern| pattern.for_one_plane().filter(|_| changes));
        stack.push(Part { program: operands.chain([operation]).collect(), changes });
    }
    stack.into_iter().flat_map(finish).collect()
}
