//! Walls, solids and streams on a mesh: their true distances, and the force with which they hold the fluid.
//!
//! Read [`grip`] first: it has the force. [`geometry`] says which nodes feel it, and [`targets`] at which value.

mod body;
mod columns;
mod contour;
mod facets;
mod geometry;
mod grip;
mod grips;
mod region;
mod surface;
mod survey;
mod targets;
mod wake;

#[cfg(test)]
mod tests;

pub use body::REACH;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use columns::{BOUNDARY_POWER, BoundaryColumns, SLIP};
pub use geometry::{Geometry, Owner};
pub use grip::{Memory, Order, Push};
pub use grips::{GripState, Grips, Load, Pace, Role, in_box};
pub use targets::Targets;
pub use wake::{Logs, Wake};
