//! Recomputing the paper's tables.

pub mod published;
pub mod studies;
pub mod tables;
