//! What a user describes: a box, fields, a force and settings, from a file, a preset or flags.

mod adjust;
pub mod array;
pub mod boundary;
pub mod compared;
#[cfg_attr(not(feature = "gui"), allow(dead_code, reason = "only the window uses it"))]
pub mod comparisons;
pub mod definition;
pub mod document;
pub mod domain;
mod effects;
pub mod expression;
mod file;
pub mod formula;
pub mod given;
pub mod input;
pub mod keys;
pub mod memory;
pub mod presets;
pub mod scales;
pub mod settings;
pub mod table;
mod typed_settings;
pub mod view;
mod warnings;
mod write;

#[cfg(test)]
mod tests;

pub use definition::{Case, Variable};
pub use input::InputError;
