//! What holds the fields of a flow and advances them. [`step`] is the time loop and [`slope`] its terms.
//!
//! Its space is on the upright mesh; what comes in and goes out is in the frame of the box.

mod exchange;
mod mean_flow;
mod measure;
mod plan;
mod products;
mod slope;
mod stage;
mod state;
mod step;
mod store;

pub use exchange::Held;
pub use mean_flow::square;
pub use plan::{MAX_UNKNOWNS, Plan};
pub use state::{Engine, Record, new_space};
pub use step::{Attempt, Change};
