//! All that differs between a desktop and a page in a browser: the clock, files and free memory.
//!
//! A page has no system clock, threads or disk, and the standard library's panic or fail there. Code that the window
//! reaches therefore comes here for them; `clippy.toml` holds it to that.

#![allow(clippy::disallowed_types, clippy::disallowed_methods)]

#[cfg_attr(target_family = "wasm", path = "page/files.rs")]
pub mod files;
#[cfg_attr(target_family = "wasm", path = "page/free_memory.rs")]
mod free_memory;

pub use free_memory::free_bytes;

/// A reading of a clock that never goes back.
pub type Instant = web_time::Instant;
