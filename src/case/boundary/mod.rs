//! What bounds a flow, as a case describes it: the sides of the box, and solids.

mod boundaries;
mod conditions;
mod edit;
mod hidden;
mod mask;
mod outline;
pub mod polygon;
mod sides;
mod solid;

#[cfg(test)]
mod tests;

pub use boundaries::{Boundaries, MAX_SOLIDS};
pub use conditions::{Conditions, scalars};
pub use edit::SolidEdit;
pub use hidden::wall_cells;
pub use outline::Outline;
pub use sides::{SIDE_NAMES, Side, Sides, Stream};
pub use solid::{Placement, Solid};
