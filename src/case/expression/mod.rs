//! Expressions as a mathematician writes them, compiled to a stack program.
//!
//! The crates at hand read 1/2 as 0 or −2^2 as 4, and evaluate point by point. This one evaluates a whole
//! plane at once, and computes a term that depends on one coordinate once for each row or column.

mod difference;
mod functions;
mod lexer;
mod limit;
mod names;
mod noise;
mod parser;
mod program;
mod special;

#[cfg(test)]
mod tests;

use ndarray::Array2;
use program::Operation;
use std::f64::consts::TAU;
use std::fmt::Debug;
use std::sync::Arc;

pub use difference::Difference;
pub use limit::grows_without_bound;
pub use names::is_name;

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
    Drag,
    Diffusivity,
    Resistivity,
}

impl Input {
    pub const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];
    /// Those that a [`Moment`] holds.
    pub const CHANGING: [Self; 5] = [Self::Time, Self::Viscosity, Self::Drag, Self::Diffusivity, Self::Resistivity];
}

/// A time, and the coefficients of the equations then.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub time: f64,
    pub viscosity: f64,
    pub drag: f64,
    pub diffusivity: f64,
    pub resistivity: f64,
}

impl Moment {
    pub fn of(time: f64, parameters: &crate::physics::Parameters) -> Self {
        let &crate::physics::Parameters { viscosity, drag, diffusivity, resistivity, .. } = parameters;
        Self { time, viscosity, drag, diffusivity, resistivity }
    }
}

/// A plane of points at one moment.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub xs: &'a [f64],
    pub ys: &'a [f64],
    pub z: f64,
    pub moment: Moment,
}

impl Plane<'_> {
    /// Calls `then` with the plane moved by `shift`.
    fn shifted<T>(self, shift: [f64; 3], then: impl FnOnce(Plane) -> T) -> T {
        let moved = |points: &[f64], by: f64| points.iter().map(|x| x + by).collect::<Vec<_>>();
        then(Plane { xs: &moved(self.xs, shift[0]), ys: &moved(self.ys, shift[1]), z: self.z + shift[2], ..self })
    }
}

/// A function of position that is not built from operations: noise, a derivative, or the content of a file.
pub trait Pattern: Debug + Send + Sync {
    /// As [`Expression::evaluate`], in a box with these `sides`.
    fn evaluate(&self, plane: Plane, sides: [f64; 3]) -> Array2<f64>;
    fn depends_on(&self, input: Input) -> bool;
}

/// The user's named expressions.
pub type Constants = [(String, Expression)];

#[derive(Clone, Debug)]
pub struct Expression {
    source: String,
    program: Arc<[Operation]>,
    /// The constants that it names, and those that they name.
    uses: Arc<[String]>,
    /// Of the box. They are the periods of noise, and the scale of what counts as a small distance.
    sides: [f64; 3],
}

impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Expression {
    pub fn parse(source: &str, constants: &Constants) -> Result<Self, String> {
        let (program, uses) = parser::compile(source, constants)?;
        Ok(Self { uses: uses.into(), ..Self::of(source.trim().to_owned(), program) })
    }

    fn of(source: String, program: Vec<Operation>) -> Self {
        Self { source, program: program.into(), uses: Arc::default(), sides: [TAU; 3] }
    }

    pub fn number(value: f64) -> Self {
        Self::of(super::input::exact_number(value), vec![Operation::Number(value)])
    }

    pub fn pattern(source: String, pattern: impl Pattern + 'static) -> Self {
        Self::of(source, vec![Operation::Pattern(Arc::new(pattern))])
    }

    /// The same expression in a box with these `sides`, which are 2π otherwise.
    pub fn in_box(self, sides: [f64; 3]) -> Self {
        Self { sides, ..self }
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    /// Whether it names the constant `name`, or a constant that does.
    pub fn uses(&self, name: &str) -> bool {
        self.uses.iter().any(|used| used == name)
    }

    /// The value, if it depends on nothing.
    pub fn constant(&self) -> Option<f64> {
        if let [Operation::Number(value)] = *self.program { Some(value) } else { None }
    }

    pub fn depends_on(&self, input: Input) -> bool {
        self.program.iter().any(|operation| operation.depends_on(input))
    }

    /// The values by row y and column x. An axis on which they do not depend has length 1.
    /// Where the formula is 0/0 or the like, and has a finite limit, that is its value.
    pub fn evaluate(&self, plane: Plane) -> Array2<f64> {
        let as_written = |plane: Plane| program::run(&self.program, plane, self.sides);
        let mut values = as_written(plane);
        if !is_finite(&values) {
            limit::fill_gaps(&mut values, plane, self.sides, &as_written);
        }
        values
    }

    /// The operands in it that vary in space, and are cheap enough to search for their zeros.
    pub fn short_parts(&self) -> Vec<Self> {
        const LONGEST: usize = 64;
        let varies = |part: &&[Operation]| {
            let is_pattern = |operation: &Operation| matches!(operation, Operation::Pattern(_));
            part.iter().any(|operation| Input::AXES.iter().any(|axis| operation.depends_on(*axis)))
                && !part.iter().any(is_pattern)
        };
        let short = program::operands(&self.program).into_iter().filter(|part| part.len() <= LONGEST);
        short.filter(varies).map(|part| Self::of(String::new(), part.into()).in_box(self.sides)).collect()
    }

    /// The expression on the points of `plane`, with all that does not change in time worked out.
    pub fn fixed_on(&self, plane: Plane) -> Fixed {
        let steady = |program: Vec<Operation>| Self { program: program.into(), ..self.clone() }.evaluate(plane);
        Fixed { program: program::with_steady_parts(&self.program, steady), whole: self.clone() }
    }
}

/// See [`Expression::fixed_on`].
pub struct Fixed {
    program: Vec<Operation>,
    whole: Expression,
}

impl Fixed {
    /// `plane` must have the points that it was fixed on.
    pub fn evaluate(&self, plane: Plane) -> Array2<f64> {
        let values = program::run(&self.program, plane, self.whole.sides);
        if is_finite(&values) { values } else { self.whole.evaluate(plane) }
    }
}

fn is_finite(values: &Array2<f64>) -> bool {
    values.fold(true, |finite, value| finite & value.is_finite())
}

/// The value of an expression that must be a plain number, called `what` in messages.
pub fn evaluate_number(what: &str, source: &str, constants: &Constants) -> Result<f64, String> {
    let expression = Expression::parse(source, constants).map_err(|message| format!("{what}: {message}"))?;
    expression.constant().ok_or_else(|| format!("{what} must be a number, and cannot depend on x, y, z, t or nu"))
}
