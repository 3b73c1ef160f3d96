//! One flow computed with every combination of some settings: the error of each run, and the order of convergence.
//!
//! It knows no clock, terminal or file, so that `spdg sweep` and the window run the same study.

mod distance;
mod graph;
mod plan;
mod study;
mod table;

#[cfg(test)]
mod tests;

pub use plan::Plan;
pub use study::Study;
pub use table::{Status, Table};
