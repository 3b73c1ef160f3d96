//! The stabilisation −τ s (v − A A v) on coordinates, and the filter that takes what is too strong for the stages.
//!
//! The eigenvalues of A A lie between 0 and 1. So v − α (v − A A v) with α ≤ 1 amplifies nothing, and enough such passes
//! after a step apply any strength.

use super::attempt::Integrals;
use super::field_block::FieldBlock;
use super::stage::Stage;
use crate::dg::simd::Quad;
use crate::linear::Solved;
use crate::linear::lanes::{add_scaled, combine};
use crate::linear::space::{Block, Shape};

/// The strongest stabilisation that can be set needs 130. A step that asks for more has run away, and is not accepted.
const MOST_PASSES: f64 = 1000.0;

/// Sets `rate` to −`damping` (v − A A v) for the `coordinates` of v. Those of a vorticity stand for its velocity.
pub fn write_stabilisation(block: &mut dyn Block, shape: Shape, damping: f64, coordinates: &[Quad], rate: &mut [Quad]) {
    if shape == Shape::Scalar {
        rate.copy_from_slice(coordinates);
        block.round_trip(shape, rate);
    } else {
        block.smooth(coordinates, rate);
    }
    combine(-damping, coordinates, damping, rate);
}

impl FieldBlock<'_> {
    /// Filters the proposal, whose coordinates are in the place of the first stage. What that changes is left in the
    /// scratch of that name.
    pub(super) fn filter_proposal(&mut self, last: &Stage, integrals: &mut Integrals) -> Solved {
        let damping = last.treatment.filtered_share * self.unknown.stabilisation * last.crossing_rate * last.dt;
        let passes = damping.ceil().min(MOST_PASSES);
        let shape = self.unknown.shape;
        let coordinates = &mut self.slopes[..self.start.len()];
        let square_before = self.block.product(coordinates, coordinates);
        self.scratch.change.fill(Quad::ZERO);
        for _ in 0..passes as usize {
            write_stabilisation(self.block, shape, damping / passes, coordinates, self.scratch.explicit_slope);
            if shape != Shape::Scalar {
                self.block.project(self.scratch.explicit_slope)?;
            }
            add_scaled(1.0, self.scratch.explicit_slope, coordinates);
            add_scaled(1.0, self.scratch.explicit_slope, self.scratch.change);
        }
        let loss = 0.5 * (square_before - self.block.product(coordinates, coordinates));
        integrals.loss += loss;
        integrals.gain -= loss;

        let values = &mut self.scratch.expanded[..self.proposed.len()];
        self.block.expand(shape, self.scratch.change, values);
        add_scaled(1.0, values, self.proposed);
        Ok(())
    }
}
