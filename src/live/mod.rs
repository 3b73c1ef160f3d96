//! The solver thread: commands in, frames out, and the timeline.

pub mod bench;
mod clock;
pub mod dab;
mod handle;
pub mod history;
pub mod job;
pub mod lab;
mod mailbox;
pub mod probes;
pub mod protocol;
pub mod scene;
pub mod timeline;
mod undo;
mod worker;

#[cfg(test)]
mod tests;

pub use handle::Live;
pub use protocol::{Command, Event, Frame};

/// Asks the window to redraw.
pub type Wake = std::sync::Arc<dyn Fn() + Send + Sync>;
