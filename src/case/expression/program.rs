//! The stack machine that evaluates an expression on a plane of points.

use super::plane::{Input, Plane};
use ndarray::{ArcArray2, Array2, CowArray, Ix2};
use std::fmt::Debug;
use std::sync::Arc;

/// A result this far below its operands is round-off, and counts as zero. Else x − π at a node that misses π
/// in its last digit would turn a 0/0 into a wrong number, and a pole into a finite one.
pub const ROUND_OFF: f64 = 32.0 * f64::EPSILON;

/// A function of position that is not built from operations: noise, a derivative, or the content of a file.
pub trait Pattern: Debug + Send + Sync {
    /// The values by row y and column x, in a box with these `sides`.
    fn evaluate(&self, plane: Plane, sides: [f64; 3]) -> Array2<f64>;
    fn depends_on(&self, input: Input) -> bool;
}

#[derive(Clone, Debug)]
pub enum Operation {
    Number(f64),
    Input(Input),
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
            Self::Unary(_) => 1,
            Self::Binary(_) => 2,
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
}

type Operand<'a> = CowArray<'a, f64, Ix2>;

pub fn run(program: &[Operation], plane: Plane, sides: [f64; 3]) -> Array2<f64> {
    let mut stack: Vec<Operand> = Vec::new();
    for operation in program {
        let mut pop = || stack.pop().expect("the parser emits operands first");
        let value = match operation {
            Operation::Number(value) => Array2::from_elem((1, 1), *value).into(),
            Operation::Input(input) => input_values(*input, plane, sides).into(),
            Operation::Unary(function) => pop().mapv_into(function),
            Operation::Binary(function) => combine([pop(), pop()], |[right, left]| function(left, right)).into(),
            Operation::Ternary(function) => combine([pop(), pop(), pop()], |[c, b, a]| function(a, b, c)).into(),
            Operation::Pattern(pattern) => pattern.evaluate(plane, sides).into(),
            Operation::Values(values) => values.view().into(),
        };
        stack.push(value);
    }
    stack.pop().expect("a program leaves its value").into_owned()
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
        Input::Viscosity => scalar(moment.viscosity),
        Input::Drag => scalar(moment.drag),
        Input::Diffusivity => scalar(moment.diffusivity),
        Input::Resistivity => scalar(moment.resistivity),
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
    let (mut starts, mut found): (Vec<usize>, _) = (Vec::new(), Vec::new());
    for (end, operation) in program.iter().enumerate() {
        let mut bounds = starts.split_off(starts.len() - operation.operands());
        bounds.push(end);
        found.extend(bounds.windows(2).map(|ends| &program[ends[0]..ends[1]]));
        starts.push(bounds[0]);
    }
    found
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
        let changes = operands.iter().any(|part| part.changes)
            || Input::CHANGING.iter().any(|input| operation.depends_on(*input));
        let operands = operands.into_iter().flat_map(|part| if changes { finish(part) } else { part.program });
        stack.push(Part { program: operands.chain([operation.clone()]).collect(), changes });
    }
    stack.into_iter().flat_map(finish).collect()
}
