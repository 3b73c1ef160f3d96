//! The solver beside the window, on a thread or in a browser's worker: commands in, frames out, and the timeline.

#[cfg(not(target_family = "wasm"))]
pub mod bench;
mod clock;
pub mod dab;
pub mod errand;
mod handle;
pub mod history;
pub mod job;
pub mod lab;
mod mailbox;
#[cfg(target_family = "wasm")]
pub mod page;
pub mod probes;
pub mod protocol;
pub mod scene;
pub mod snapshot;
#[cfg(not(target_family = "wasm"))]
mod thread;
pub mod timeline;
mod undo;
mod wake;
mod wire;
mod worker;

#[cfg(test)]
mod tests;

pub use handle::Live;
pub use protocol::{Command, Event, Frame};
pub use wake::Wake;
