//! Fields from files, such as `{ file = "u.npy" }`: values on a uniform grid over the box.
//!
//! Each format lists its arrays as [`contents::Contents`]. A [`Reference`] picks from them, names their axes, and
//! turns them into functions of position.

mod contents;
mod doubts;
mod grid;
mod layout;
mod mat;
mod npy;
mod npz;
#[cfg_attr(not(feature = "gui"), allow(dead_code, reason = "only the window uses it"))]
mod offer;
mod open;
mod picture;
mod reference;
mod text;

#[cfg(test)]
mod tests;

pub use grid::{PLACEMENTS, Placement};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use offer::{Offer, offers};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use open::{EXTENSIONS, brightness, is_field_file};
pub use reference::{Reading, Reference, locate};
