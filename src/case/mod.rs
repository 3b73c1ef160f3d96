//! What a user describes: a box, an initial field and settings, from a file, a preset or flags.

mod adjust;
pub mod comparisons;
pub mod definition;
pub mod document;
pub mod expression;
mod file;
pub mod formula;
pub mod input;
pub mod memory;
pub mod presets;
pub mod scales;
pub mod settings;
pub mod table;

#[cfg(test)]
mod tests;

pub use definition::{Case, Variable};
pub use input::InputError;
