//! The names in a run's folder.

pub const SUMMARY: &str = "summary.json";
pub const SNAPSHOTS: &str = "snapshots";
/// The state at which a run ended.
pub const FINAL: &str = "final.spdg";
/// The last saved state up to which the history and the snapshots are whole.
pub const LATEST: &str = "latest.spdg";
/// A later state, saved while they could not be written.
pub const AHEAD: &str = "ahead.spdg";
/// What [`FINAL`] held before a restart replaced it.
pub const EARLIER: &str = "earlier.spdg";
pub const CHECKPOINTS: [&str; 4] = [LATEST, FINAL, AHEAD, EARLIER];
