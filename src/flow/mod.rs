//! A flow in time. [`engine`] advances the equations of [`crate::physics`], [`step_size`] chooses the
//! steps, and [`budget`] and [`patrol`] watch the result.

mod advance;
mod automatic;
pub mod blow_up;
mod bounded;
mod budget;
pub mod diagnostics;
pub mod engine;
pub mod errors;
mod fields;
mod given_in_time;
mod in_box;
pub mod memory;
mod observe;
mod pace;
mod patrol;
mod progress;
pub mod scheme;
pub mod simulation;
mod start;
mod step_size;
#[cfg_attr(not(feature = "gui"), allow(dead_code, reason = "only the window uses it"))]
pub mod stir;
pub mod tableau;

#[cfg(test)]
mod tests;

#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use blow_up::{BlowUp, FlowError};
pub use diagnostics::Diagnostics;
pub(crate) use fields::on_its_mesh;
pub use fields::{FieldRef, Fields};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use observe::Observation;
pub use progress::{Progress, State};
pub use simulation::Simulation;
pub use start::{StartError, Watch};

/// A pool of `threads` threads for a simulation, or one for each core.
#[cfg_attr(target_family = "wasm", allow(dead_code))]
pub fn thread_pool(threads: Option<usize>) -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).thread_name(|index| format!("solver-{index}"))
}
