//! The browser's picker of files. What is picked arrives as if it had been dropped.

pub use super::host::{pick_files, take_arrival, take_refusal};
