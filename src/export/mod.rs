//! The files that a run leaves: history, summary, arrays, VTU and checkpoints.

pub mod atomic;
pub mod checkpoint;
pub mod history;
pub mod npy;
pub mod source;
pub mod summary;
pub mod vtu;

#[cfg(test)]
mod tests;
