//! An expression that is ready to be evaluated.

use super::limit;
use super::plane::{Input, Plane};
use super::program::{self, Operation, Pattern};
use crate::case::input::exact_number;
use ndarray::Array2;
use std::f64::consts::TAU;
use std::sync::Arc;

/// The user's named expressions.
pub type Constants = [(String, Expression)];

#[derive(Clone, Debug)]
pub struct Expression {
    pub(super) source: String,
    pub(super) program: Arc<[Operation]>,
    /// The constants that it names, and those that they name.
    pub(super) uses: Arc<[String]>,
    /// Of the box. They are the periods of noise, and the scale of what counts as a small distance.
    pub(super) sides: [f64; 3],
}

impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Expression {
    pub(super) fn of(source: String, program: Vec<Operation>) -> Self {
        Self { source, program: program.into(), uses: Arc::default(), sides: [TAU; 3] }
    }

    pub fn number(value: f64) -> Self {
        Self::of(exact_number(value), vec![Operation::Number(value)])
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

    /// The work of evaluating it at one point, roughly, in operations.
    pub fn cost(&self) -> usize {
        const OF_A_PATTERN: usize = 20;
        self.program.iter().map(|operation| if let Operation::Pattern(_) = operation { OF_A_PATTERN } else { 1 }).sum()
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
            part.iter().any(Operation::varies_in_space) && !part.iter().any(is_pattern)
        };
        let short = program::operands(&self.program).into_iter().filter(|part| part.len() <= LONGEST);
        short.filter(varies).map(|part| Self::of(String::new(), part.into()).in_box(self.sides)).collect()
    }

    /// The same with every pattern replaced by its [`Pattern::stand_in`].
    pub fn with_stand_ins(&self) -> Self {
        let program = self.program.iter().map(|operation| operation.with_pattern(|pattern| pattern.stand_in()));
        Self { program: program.collect(), ..self.clone() }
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
