//! The slope of one unknown in one block, term by term:
//!
//! ```text
//! k = −τ s (v − A A v) + given term + products − (drag + diffusion L) y
//! ```
//!
//! τ is the strength of the stabilisation, s the crossing rate, A the projection between the meshes, and L the double
//! curl or −div grad.
//!
//! The first three take the stage's explicit value v, and the last its implicit value y. If asked to, the diagonal of
//! the stabilisation takes y too; a stage that only predicts is then *lumped*, with nothing of L and I − A A but their
//! diagonals. The automatic step may leave a share of the stabilisation to [`super::stabilisation`].

use super::attempt::Integrals;
use super::field_block::{FieldBlock, Scratch, of_stage};
use super::stabilisation::write_stabilisation;
use super::stage::Stage;
use crate::dg::simd::Quad;
use crate::linear::lanes::{Implicit, add_scaled, combine, sum_terms};
use crate::linear::space::Shape;
use crate::linear::{Shifted, SolveError, Solved};
use crate::physics::{Dissipation, Linear};

impl FieldBlock<'_> {
    /// Replaces the stage's explicit value by its slope, and adds what the terms do to `integrals`. The implicit solve
    /// is converged against the square `solve_scale`.
    pub fn compute_slope(&mut self, stage: &Stage, solve_scale: f64, integrals: &mut Integrals) -> Solved {
        self.clear_sums(stage);
        if stage.round == 0 {
            integrals.released_by_delta += self.held_by_delta(self.start);
        }
        if stage.may_lump() && self.damps_curls() && self.block.has_diagonals() {
            return self.compute_lumped_slope(stage);
        }
        self.start_with_stabilisation(stage)?;
        let stabilisation_work = self.work_of(self.scratch.explicit_slope, stage);
        let given_work = self.work_of(self.given, stage);
        add_scaled(1.0, self.given, self.scratch.explicit_slope);
        self.add_products(stage)?;
        if self.unknown.shape != Shape::Scalar {
            self.block.project(self.scratch.explicit_slope)?;
        }
        let explicit_work = self.work_of(self.scratch.explicit_slope, stage);
        let implicit_work = self.finish_with_implicit_terms(stage, solve_scale)?;

        integrals.given_work += given_work;
        integrals.loss -= stabilisation_work + implicit_work;
        integrals.gain += explicit_work + implicit_work;
        Ok(())
    }

    /// Empties the sums that this stage is the first to add to.
    fn clear_sums(&mut self, stage: &Stage) {
        if !self.slope_remainders.is_empty() {
            of_stage(self.slope_remainders, stage.number, self.values.len()).fill(Quad::ZERO);
        }
        if stage.round == 0 {
            self.implicit_difference.fill(Quad::ZERO);
        }
    }

    /// This block's part in b Δt ⟨v, `term`⟩: the work of a term during the stage's share of the step.
    fn work_of(&self, term: &[Quad], stage: &Stage) -> f64 {
        if term.is_empty() || stage.duration() == 0.0 {
            return 0.0;
        }
        stage.duration() * self.block.product(term, &self.slopes[stage.number * term.len()..][..term.len()])
    }

    /// Sets the explicit slope to −τ s (v − A A v). It acts on the polar field, or if incompatible on the held one.
    fn start_with_stabilisation(&mut self, stage: &Stage) -> Solved {
        let damping = (1.0 - stage.treatment.filtered_share) * self.unknown.stabilisation * stage.crossing_rate;
        let shape = self.unknown.shape;
        let is_incompatible = self.unknown.linear.dissipation == Dissipation::Incompatible;
        if damping == 0.0 {
            self.scratch.explicit_slope.fill(Quad::ZERO);
        } else if is_incompatible || (shape == Shape::Polar && self.needs_values()) {
            // The coordinates do not tell all of the field, so it is damped as values.
            let rate = &mut self.scratch.expanded[..self.values.len()];
            rate.copy_from_slice(self.proposed);
            self.block.round_trip(shape, rate);
            combine(-damping, self.proposed, damping, rate);
            self.scratch.explicit_slope.fill(Quad::ZERO);
            self.add_rate_of_values(stage, is_incompatible)?;
        } else {
            let value = of_stage(self.slopes, stage.number, self.start.len());
            write_stabilisation(self.block, shape, damping, value, self.scratch.explicit_slope);
        }
        // What the implicit solve will take on is given back here.
        let implicit_damping = self.implicit_rates(stage).roughness;
        if implicit_damping > 0.0 {
            let value = of_stage(self.slopes, stage.number, self.start.len());
            self.block.add_rough(implicit_damping, value, self.scratch.explicit_slope);
        }
        Ok(())
    }

    /// Adds what the nodes have sent back to the explicit slope.
    fn add_products(&mut self, stage: &Stage) -> Solved {
        let unknown = self.unknown;
        // A product under a curl, or of a scalar, has coordinates. Any other is a rate of the held values themselves.
        let is_rate_of_values = |shape: Shape| shape == unknown.shape && shape != Shape::Scalar;
        for output in unknown.outputs.iter().filter(|output| !is_rate_of_values(output.field.evaluation.shape)) {
            let evaluation = output.field.evaluation;
            let Scratch { explicit_slope, expanded, .. } = &mut self.scratch;
            let expanded = &mut expanded[..self.sizes.values(evaluation.shape)];
            self.block.receive(evaluation, &self.tiles, output.placement, explicit_slope, expanded);
        }
        let rates = || unknown.outputs.iter().filter(|output| is_rate_of_values(output.field.evaluation.shape));
        let Some(first) = rates().next() else { return Ok(()) };
        let rate = &mut self.scratch.expanded[..self.values.len()];
        rate.fill(Quad::ZERO);
        for output in rates() {
            self.block.receive_values(output.field.evaluation, &self.tiles, output.placement, rate);
        }
        self.add_rate_of_values(stage, first.field.breaks_structure)
    }

    /// Adds the rate of the held values that lies in the `expanded` scratch, with or without its remainder.
    fn add_rate_of_values(&mut self, stage: &Stage, keeps_remainder: bool) -> Solved {
        let shape = self.unknown.shape;
        let length = self.values.len();
        let negligible = self.negligible() * stage.crossing_rate.powi(2);
        let Scratch { explicit_slope, change, expanded: rate, remainder, .. } = &mut self.scratch;
        if shape == Shape::Polar && !keeps_remainder {
            self.block.contract(shape, &mut rate[..length], explicit_slope);
            return Ok(());
        }
        self.block.split(shape, &rate[..length], negligible, change, &mut remainder[..length])?;
        add_scaled(1.0, change, explicit_slope);
        if keeps_remainder {
            add_scaled(1.0, remainder, of_stage(self.slope_remainders, stage.number, length));
        }
        Ok(())
    }

    /// Solves (1 + γΔt (drag + diffusion L)) y = known + γΔt k_explicit, and writes the whole slope
    /// k = (y − known) / γΔt in the stage's place. Returns the work of the implicit terms.
    fn finish_with_implicit_terms(&mut self, stage: &Stage, solve_scale: f64) -> Result<f64, SolveError> {
        let length = self.start.len();
        if !self.is_implicit(stage) {
            of_stage(self.slopes, stage.number, length).copy_from_slice(self.scratch.explicit_slope);
            return Ok(0.0);
        }
        let diagonal = stage.diagonal();
        let rates = self.implicit_rates(stage);
        let operator = Shifted {
            identity: 1.0 + diagonal * rates.identity,
            double_curl: diagonal * rates.double_curl,
            roughness: diagonal * rates.roughness,
        };
        let Scratch { explicit_slope, known, implicit_value, .. } = &mut self.scratch;
        sum_terms(Some(self.start), stage.dt, stage.implicit_row(), self.slopes, known);
        sum_terms(Some(known), diagonal, &[1.0], explicit_slope, implicit_value);
        let tolerance = stage.solve_tolerance().powi(2) * solve_scale;
        self.block.solve(self.unknown.shape, operator, tolerance, implicit_value)?;

        let solved = Implicit { solution: implicit_value, known, weight: diagonal, explicit_slope };
        let place = of_stage(self.slopes, stage.number, length);
        let power =
            solved.write_slope(self.block.weights(), place, stage.difference_weight(), self.implicit_difference);
        Ok(stage.duration() * power)
    }

    /// Such a stage does no work, and its implicit value starts from that of the step.
    fn compute_lumped_slope(&mut self, stage: &Stage) -> Solved {
        self.scratch.explicit_slope.fill(Quad::ZERO);
        add_scaled(1.0, self.given, self.scratch.explicit_slope);
        self.add_products(stage)?;
        let rates = self.implicit_rates(stage);
        let slope = of_stage(self.slopes, stage.number, self.start.len());
        self.block.lumped_slope(rates, stage.diagonal(), [self.start, self.scratch.explicit_slope], slope);
        self.block.project(slope)
    }

    /// Whether the stabilisation acts on the coordinates of a curl, and so has a diagonal there.
    fn damps_curls(&self) -> bool {
        self.unknown.shape != Shape::Scalar && self.unknown.linear.dissipation == Dissipation::Compatible
    }

    /// The coefficients of the terms that take y.
    fn implicit_rates(&self, stage: &Stage) -> Shifted {
        let Linear { diffusion, artificial_diffusion, drag, .. } = self.unknown.linear;
        let is_damped = stage.treatment.damps_implicitly && self.damps_curls();
        let roughness = if is_damped { self.unknown.stabilisation * stage.crossing_rate } else { 0.0 };
        Shifted { identity: drag, double_curl: diffusion + artificial_diffusion, roughness }
    }

    pub fn is_implicit(&self, stage: &Stage) -> bool {
        let rates = self.implicit_rates(stage);
        rates.double_curl + rates.identity > 0.0 || stage.treatment.damps_implicitly
    }
}
