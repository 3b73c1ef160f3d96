//! All that differs between a desktop and a page in a browser: the clock, threads, files, dialogs and free memory.
//!
//! A page has no system clock, threads or disk, and the standard library's panic or fail there. Code that the window
//! reaches therefore comes here for them; `clippy.toml` holds it to that.

#![allow(clippy::disallowed_types, clippy::disallowed_methods)]

#[cfg(feature = "gui")]
#[cfg_attr(target_family = "wasm", path = "page/dialogs.rs")]
pub mod dialogs;
#[cfg_attr(target_family = "wasm", path = "page/files.rs")]
pub mod files;
#[cfg_attr(target_family = "wasm", path = "page/free_memory.rs")]
mod free_memory;
#[cfg(target_family = "wasm")]
#[path = "page/host.rs"]
pub mod host;
pub mod huge_pages;
#[cfg(feature = "gui")]
#[cfg_attr(target_family = "wasm", path = "page/threads.rs")]
pub mod threads;
pub mod unwanted;

pub use free_memory::free_bytes;

/// Whether this program runs in a browser.
pub const IS_PAGE: bool = cfg!(target_family = "wasm");

/// A reading of a clock that never goes back.
pub type Instant = web_time::Instant;
