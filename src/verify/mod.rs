//! Recomputing the paper's tables, and running the presets to their ends.

mod model;
pub mod presets;
pub mod published;
pub mod solids;
pub mod studies;
pub mod tables;
