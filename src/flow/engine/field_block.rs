//! One unknown in one block of wavenumbers, with the memory that a step needs for it.

use super::plan::Unknown;
use crate::dg::simd::Quad;
use crate::linear::space::{Block, Columns, Sizes};

pub struct FieldBlock<'a> {
    /// The linear operators of these wavenumbers.
    pub block: &'a mut dyn Block,
    /// Where they meet the nodes.
    pub tiles: Columns<'a>,
    /// The lengths for the whole block.
    pub sizes: Sizes,
    pub unknown: &'a Unknown,
    /// One wavenumber's share of the mean square of the values, which sets the scale of round-off.
    pub value_scale: f64,
    /// The held values v₀ at the start of the step.
    pub values: &'a [Quad],
    /// The values of a stage, if it has a remainder, and in the end those of the new state.
    pub proposed: &'a mut [Quad],
    /// The coordinates of v₀.
    pub start: &'a mut [Quad],
    /// Whether v₀ has a remainder: a part that is no curl, and so has no coordinates.
    pub has_remainder: &'a mut bool,
    /// The coordinates of the slopes k_j, stage after stage. Until a stage has its slope, its place holds its explicit
    /// value.
    pub slopes: &'a mut [Quad],
    /// The remainders of the slopes. It is empty unless a term breaks the structure.
    pub slope_remainders: &'a mut [Quad],
    /// The highest difference of the implicit parts of the slopes, as far as they are known.
    pub implicit_difference: &'a mut [Quad],
    /// The coordinates of the term that the case gives. It is empty if there is none.
    pub given: &'a [Quad],
    pub scratch: Scratch<'a>,
}

/// Work space, which keeps nothing from one pass over the blocks to the next.
pub struct Scratch<'a> {
    /// The coordinates of the sum of the explicit terms.
    pub explicit_slope: &'a mut [Quad],
    /// The part of the implicit value that the earlier slopes give.
    pub known: &'a mut [Quad],
    /// The implicit value y.
    pub implicit_value: &'a mut [Quad],
    /// The coordinates of a sum of slopes.
    pub change: &'a mut [Quad],
    /// The coordinates of the polar field: for the motion, the velocity with what δ does to it.
    pub polar: &'a mut [Quad],
    /// The values of a field or of its rate. There is room for any shape, as in the next.
    pub expanded: &'a mut [Quad],
    /// The part of some values that is no curl.
    pub remainder: &'a mut [Quad],
}

impl<'a> Scratch<'a> {
    /// The number of buffers.
    pub const COUNT: usize = 7;

    /// Those that hold coordinates are cut to that `length`.
    pub fn new(buffers: &'a mut [Vec<Quad>; Scratch::COUNT], length: usize) -> Self {
        let [explicit_slope, known, implicit_value, change, polar, expanded, remainder] = buffers;
        Self {
            explicit_slope: &mut explicit_slope[..length],
            known: &mut known[..length],
            implicit_value: &mut implicit_value[..length],
            change: &mut change[..length],
            polar: &mut polar[..length],
            expanded,
            remainder,
        }
    }
}

/// The place of stage `number` in `stages`, where each takes this `length`.
pub fn of_stage(stages: &mut [Quad], number: usize, length: usize) -> &mut [Quad] {
    &mut stages[number * length..][..length]
}

impl FieldBlock<'_> {
    /// The sum of squares over one wavenumber below which a remainder is round-off.
    pub fn negligible(&self) -> f64 {
        1e-26 * self.value_scale
    }

    /// Whether the coordinates of a stage fall short of its values.
    pub fn needs_values(&self) -> bool {
        *self.has_remainder || !self.slope_remainders.is_empty()
    }
}
