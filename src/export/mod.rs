//! The files that a run leaves: history, summary, arrays, VTU, spectra, snapshots and checkpoints.

pub mod atomic;
pub mod checkpoint;
pub mod fields;
pub mod folder;
pub mod grid;
pub mod history;
pub mod history_file;
mod journal;
pub mod named;
pub mod npy;
pub mod one_line;
pub mod part;
pub mod plot;
pub mod snapshots;
pub mod source;
pub mod spectrum;
pub mod summary;
pub mod vtu;

#[cfg(test)]
mod tests;
