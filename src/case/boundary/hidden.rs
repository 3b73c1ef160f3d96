//! How many cells lie beyond each side of the user's box.
//!
//! The solver's box stays periodic. A wall is a solid in a few more cells, and a stream has a fringe after its
//! outflow. Checkpoints hold those cells too, so these rules are part of their format.

use super::sides::{Side, Sides};
use crate::dg::Mesh;

/// A wall or an inlet is at least this many node spacings thick.
const THICKNESS: usize = 5;
/// The fringe is at least this many such thicknesses long, and at least this share of the box.
const SHORTEST_FRINGE: usize = 4;
const FRINGE_SHARE: usize = 6;

/// The cells of a wall that is at rest.
pub fn wall_cells(degree: usize) -> usize {
    THICKNESS.div_ceil(degree + 1)
}

/// Whether the transform over this many cells has a fast kernel for each factor.
fn transforms_fast(mut cells: usize) -> bool {
    for factor in [2, 3, 5, 7, 11, 13] {
        while cells.is_multiple_of(factor) {
            cells /= factor;
        }
    }
    cells == 1
}

impl Sides {
    /// `shown`, which is the user's box, with the cells that these sides need.
    pub fn around(&self, shown: Mesh) -> Mesh {
        let wall = wall_cells(shown.degree);
        let mut hidden = [[0; 2]; 3];
        for (axis, pair) in self.0.iter().enumerate() {
            let Some(pair) = pair else { continue };
            hidden[axis] = pair.each_ref().map(|side| match side {
                // What it drags along must find room to return.
                Side::Wall(conditions) if conditions.moves() => 2 * wall,
                Side::Wall(_) | Side::Inflow(_) => wall,
                Side::Outflow => (SHORTEST_FRINGE * wall).max(shown.cells[axis].div_ceil(FRINGE_SHARE)),
            });
            let padded = usize::from(pair[0] != Side::Outflow);
            while !transforms_fast(shown.cells[axis] + hidden[axis][0] + hidden[axis][1]) {
                hidden[axis][padded] += 1;
            }
        }
        shown.with_hidden(hidden)
    }
}
