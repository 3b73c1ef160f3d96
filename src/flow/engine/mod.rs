//! What holds the fields of a flow and advances them. Read [`step`] first: it is the Runge-Kutta loop. [`stage`] gives a
//! stage's weights, [`values`] its explicit value, [`products`] the terms at the nodes, and [`slope`] its slope. [`plan`]
//! derives from the equations what is computed, and [`store`] says where it lies in memory.
//!
//! Its space is on the upright mesh; what comes in and goes out is in the frame of the box.

mod attempt;
mod exchange;
mod field_block;
mod given;
mod head;
mod holding;
mod means;
mod measure;
mod monomials;
mod plan;
mod products;
mod record;
mod slope;
mod smoothness;
mod stabilisation;
mod stage;
mod state;
mod step;
mod store;
mod values;
mod wiring;

pub use attempt::{Attempt, Beginning, Change};
pub use exchange::Held;
pub use given::{GivenTerm, Sample};
pub use means::square;
pub use plan::Plan;
pub use record::{Ledger, Record};
pub use stage::Treatment;
pub use state::{Engine, new_space};
