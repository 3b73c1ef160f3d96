//! Periodic incompressible flow by the structure-preserving discontinuous Galerkin method of Boscheri,
//! Dimarco and Pareschi, *Locally structure-preserving div-curl operators for high order discontinuous
//! Galerkin schemes*.
//!
//! A [`Case`] says what to compute and a [`Flow`] computes it:
//!
//! ```
//! let mut case = spdg::Case::preset("taylor-green-3d")?;
//! case.set("degree", 3)?;
//! case.set("cells", 5)?;
//! let mut flow = spdg::Flow::new(&case)?;
//! flow.advance_to(1.0)?;
//!
//! let measured = flow.diagnostics()?;
//! assert!(measured.energy < 0.125 && measured.div_vorticity < 1e-11);
//! let [u, v, w] = flow.velocity_at([1.0, 2.0, 3.0])?;
//! # Ok::<(), spdg::Error>(())
//! ```
//!
//! The work runs on the current [rayon](https://docs.rs/rayon) thread pool.

#![deny(unsafe_code)]
#![warn(missing_docs)]
// The window is the only user of some helpers in the solver's modules.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "gui")]
mod app;
mod case;
mod cli;
mod dg;
mod export;
mod flow;
mod linear;
#[cfg(feature = "gui")]
mod live;
mod physics;
#[cfg(feature = "gui")]
mod render;
#[cfg(feature = "gui")]
mod sample;
#[cfg(test)]
mod testing;
mod verify;

pub use api::{Error, ErrorKind, Flow};
pub use case::Case;
#[doc(hidden)]
pub use cli::command_line;
pub use flow::Diagnostics;
