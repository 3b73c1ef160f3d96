//! Why a flow cannot start.

use crate::case::InputError;
use crate::case::expression::Moment;
use crate::case::given::Given;
use crate::case::input::rounded;
use crate::linear::SolveError;

/// Products of larger values overflow on the way to the energy.
pub const MAX_VALUE: f64 = 1e50;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Solve(#[from] SolveError),
}

/// Why the field `name`, made from `given`, reaches `largest`: a point of the `grids` with no value, or its size.
pub fn refusal(given: &Given, name: &str, moment: Moment, largest: f64, grids: &[[Vec<f64>; 3]]) -> InputError {
    let fault = grids.iter().find_map(|points| given.not_finite(moment, points));
    let source = given.file().map(|path| format!(" from {}", path.display())).unwrap_or_default();
    let too_large =
        || format!("the initial {name}{source} reaches {}; the limit is {MAX_VALUE:e}", rounded(largest, 2));
    InputError::new(fault.map_or_else(too_large, |(_, message)| message))
}
