//! Expressions as a mathematician writes them, compiled to a stack program.
//!
//! The crates at hand read 1/2 as 0 or −2^2 as 4, and evaluate point by point. This one evaluates a whole
//! plane at once, and computes a term that depends on one coordinate once for each row or column.

mod compiled;
mod difference;
mod events;
mod functions;
mod lexer;
mod libraries;
mod limit;
mod names;
mod noise;
mod parser;
mod plane;
mod point;
mod program;
mod series;
mod special;

#[cfg(test)]
mod tests;

pub use compiled::{Constants, Expression, Fixed};
pub use difference::Difference;
pub use events::Events;
pub use limit::grows_without_bound;
pub use names::is_name;
pub use parser::evaluate_number;
pub use plane::{Input, Moment, Plane};
pub use program::Pattern;
