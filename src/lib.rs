//! Incompressible flow by the structure-preserving discontinuous Galerkin method of Boscheri,
//! Dimarco and Pareschi, *Locally structure-preserving div-curl operators for high order discontinuous
//! Galerkin schemes*.
//!
#![doc = include_str!("../docs/library.md")]
#![deny(unsafe_code)]
#![warn(missing_docs)]
// What clippy.toml lists would fail in a browser.
#![cfg_attr(not(test), warn(clippy::disallowed_types, clippy::disallowed_methods))]

mod api;
#[cfg(feature = "gui")]
mod app;
mod case;
#[cfg(not(target_family = "wasm"))]
#[allow(clippy::disallowed_types, clippy::disallowed_methods, reason = "a page has no command line")]
mod cli;
mod dg;
#[allow(clippy::disallowed_methods, reason = "it guards files on a disk, and goes another way in a page")]
#[cfg_attr(target_family = "wasm", allow(dead_code, reason = "much of it serves only the command line"))]
mod export;
mod flow;
mod linear;
#[cfg(feature = "gui")]
mod live;
mod physics;
mod platform;
#[cfg(feature = "gui")]
mod render;
#[cfg(feature = "gui")]
mod sample;
mod solid;
#[cfg_attr(target_family = "wasm", allow(dead_code, reason = "much of it serves only the command line"))]
mod sweep;
#[cfg(test)]
mod testing;
#[cfg_attr(target_family = "wasm", allow(dead_code, reason = "much of it serves only the command line"))]
mod verify;

pub use api::{Error, ErrorKind, Flow};
#[cfg(all(feature = "gui", target_family = "wasm"))]
#[doc(hidden)]
pub use app::start_in_browser;
pub use case::Case;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use cli::command_line;
pub use flow::Diagnostics;
/// The version of ndarray whose arrays the library takes and gives.
pub use ndarray;
