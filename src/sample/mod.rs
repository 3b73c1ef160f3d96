//! Slices, volumes, stream-traces, cuts and spectra of a flow: plain data, ready to be drawn.
//!
//! Positions are in *unit* coordinates, which run from 0 to 1 across the box along each axis.

pub mod curves;
mod fading;
pub mod particles;
pub mod picture;
mod potential_vorticity;
pub mod probe;
pub mod quantity;
pub mod sampled;
mod sampler;
pub mod scenery;
pub mod section;
pub mod slice;
pub mod strongest;
pub mod surface;
pub mod traces;
pub mod yardstick;

#[cfg(test)]
mod tests;

pub use picture::{Picture, Request};
pub use quantity::Quantity;
pub use sampler::Sampler;
pub use slice::{Plane, Window};
pub use strongest::PlaneChoice;
