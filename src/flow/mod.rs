//! The incompressible Navier-Stokes equations in vorticity-stream form, and their time stepping.
//!
//! ```text
//! ∂ω/∂t = C E − ν_eff L ω      E = u × Aω − τ s (u − A A u)
//! (L + δ) Ψ = ω,  u = C Ψ      ν_eff = ν + max(h)/Re_h,  s = Σ max|u_i|/h_i
//! ```

pub mod blow_up;
pub mod diagnostics;
mod direct;
pub mod engine;
pub mod errors;
mod iterative;
pub mod memory;
pub mod scheme;
pub mod simulation;
mod stage;
mod start;
pub mod stir;
pub mod tableau;

#[cfg(test)]
mod tests;

pub use crate::physics::{Solver, Variant};
pub use blow_up::{BlowUp, FlowError};
pub use diagnostics::Diagnostics;
pub use engine::Fields;
pub use simulation::{Progress, Simulation, State};
pub use start::{StartError, Watch};

/// A pool of `threads` threads for a simulation, or one for each core.
pub fn thread_pool(threads: Option<usize>) -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).thread_name(|index| format!("solver-{index}"))
}
