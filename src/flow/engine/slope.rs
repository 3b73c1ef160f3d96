//! The slope of one unknown in one block, term by term:
//!
//! ```text
//! k = −τ s (v − A A v) + f + products − (drag + diffusion L) y        y = v₀ + Δt Σ a_ij k_j
//! ```
//!
//! The first three take the explicit stage value v, and the last the implicit one, y. If asked to,
//! the diagonal of the stabilisation takes y too, and in a stage that only predicts, L and I − A A are
//! *lumped*: nothing but their diagonals.

use super::stage::{Stage, Tally, nth};
use super::store::FieldBlock;
use crate::dg::simd::Quad;
use crate::linear::lanes::{Implicit, add_scaled, combine, sum_terms};
use crate::linear::space::Shape;
use crate::linear::{Shifted, Solved};
use crate::physics::{Dissipation, Linear};

impl FieldBlock<'_> {
    /// Replaces the stage value by its slope. `scale` is one wavenumber's share of the [`Tally::square`].
    pub fn compute_slope(&mut self, stage: &Stage, scale: f64, tally: &mut Tally) -> Solved {
        let share = stage.dt * stage.tableau.weights[stage.number];
        if !self.remainders.is_empty() {
            nth(self.remainders, stage.number, self.values.len()).fill(Quad::ZERO);
        }
        if stage.round == 0 {
            self.bend.fill(Quad::ZERO);
        }
        if stage.may_lump() && self.damps_curls() && self.block.has_diagonals() {
            return self.compute_lumped_slope(stage);
        }
        // The explicit terms are summed in the first spare.
        self.stabilise(stage)?;
        let damping = self.implicit_rates(stage).roughness;
        let value = nth(self.slopes, stage.number, self.start.len());
        if damping > 0.0 {
            self.block.add_rough(damping, value, self.spare[0]);
        }
        if share != 0.0 {
            tally.loss -= share * self.block.product(value, self.spare[0]);
        }
        if !self.force.is_empty() {
            tally.work += share * self.block.product(value, self.force);
            add_scaled(1.0, self.force, self.spare[0]);
        }
        self.add_products(stage)?;
        if self.unknown.shape != Shape::Scalar {
            self.block.project(self.spare[0])?;
        }
        if self.is_implicit(stage) {
            tally.loss -= share * self.add_implicit_terms(stage, scale)?;
        } else {
            nth(self.slopes, stage.number, self.start.len()).copy_from_slice(self.spare[0]);
        }
        Ok(())
    }

    /// The stage has no share in the tallies, and its implicit value starts from that of the step.
    fn compute_lumped_slope(&mut self, stage: &Stage) -> Solved {
        if self.force.is_empty() {
            self.spare[0].fill(Quad::ZERO);
        } else {
            self.spare[0].copy_from_slice(self.force);
        }
        self.add_products(stage)?;
        let rates = self.implicit_rates(stage);
        let slope = nth(self.slopes, stage.number, self.start.len());
        self.block.lumped_slope(rates, stage.dt * stage.tableau.diagonal, [self.start, self.spare[0]], slope);
        self.block.project(slope)
    }

    /// −τ s (v − A A v): of the polar field and projected, or if incompatible of the held one as it is.
    fn stabilise(&mut self, stage: &Stage) -> Solved {
        let damping = self.unknown.stabilisation * stage.crossing_rate;
        let shape = self.unknown.shape;
        let is_incompatible = self.unknown.linear.dissipation == Dissipation::Incompatible;
        let needs_values = self.needs_values();
        let value = nth(self.slopes, stage.number, self.start.len());
        let sum = &mut *self.spare[0];
        let rough = &mut self.wide[0][..self.values.len()];
        if damping == 0.0 {
            sum.fill(Quad::ZERO);
        } else if is_incompatible || (shape == Shape::Polar && needs_values) {
            rough.copy_from_slice(self.proposed);
            self.block.round_trip(shape, rough);
            combine(-damping, self.proposed, damping, rough);
            sum.fill(Quad::ZERO);
            self.add_to_held(stage, is_incompatible)?;
        } else {
            if shape == Shape::Scalar {
                sum.copy_from_slice(value);
                self.block.round_trip(shape, sum);
            } else {
                self.block.smooth(value, sum);
            }
            combine(-damping, value, damping, sum);
        }
        Ok(())
    }

    /// Adds what the nodes have sent back.
    fn add_products(&mut self, stage: &Stage) -> Solved {
        let unknown = self.unknown;
        let mut is_direct = None;
        for transfer in &unknown.outputs {
            let length = self.sizes.values(transfer.evaluation.shape);
            if transfer.evaluation.shape != unknown.shape || unknown.shape == Shape::Scalar {
                self.block.receive(
                    transfer.evaluation,
                    &self.tiles,
                    transfer.placement,
                    self.spare[0],
                    &mut self.wide[1][..length],
                );
                continue;
            }
            if is_direct.replace(transfer.breaks_structure).is_none() {
                self.wide[0].fill(Quad::ZERO);
            }
            self.block.receive_values(
                transfer.evaluation,
                &self.tiles,
                transfer.placement,
                &mut self.wide[0][..length],
            );
        }
        is_direct.map_or(Ok(()), |keeps_remainder| self.add_to_held(stage, keeps_remainder))
    }

    /// Adds a rate of the held values, from the first wide spare, with or without its remainder.
    fn add_to_held(&mut self, stage: &Stage, keeps_remainder: bool) -> Solved {
        let shape = self.unknown.shape;
        let length = self.values.len();
        let negligible = self.negligible() * stage.crossing_rate.powi(2);
        let [sum, coordinates, _] = &mut self.spare;
        let [rate, remainder] = &mut self.wide;
        if shape == Shape::Polar && !keeps_remainder {
            self.block.contract(shape, &mut rate[..length], sum);
            return Ok(());
        }
        self.block.split(shape, &rate[..length], negligible, coordinates, &mut remainder[..length])?;
        add_scaled(1.0, coordinates, sum);
        if keeps_remainder {
            add_scaled(1.0, remainder, nth(self.remainders, stage.number, length));
        }
        Ok(())
    }

    /// Whether the stabilisation acts on the coordinates of a curl, and so has a diagonal there.
    fn damps_curls(&self) -> bool {
        self.unknown.shape != Shape::Scalar && self.unknown.linear.dissipation == Dissipation::Compatible
    }

    /// The coefficients of the terms that take y.
    fn implicit_rates(&self, stage: &Stage) -> Shifted {
        let Linear { diffusion, artificial_diffusion, drag, .. } = self.unknown.linear;
        let is_damped = stage.damps_implicitly && self.damps_curls();
        let roughness = if is_damped { self.unknown.stabilisation * stage.crossing_rate } else { 0.0 };
        Shifted { identity: drag, double_curl: diffusion + artificial_diffusion, roughness }
    }

    pub fn is_implicit(&self, stage: &Stage) -> bool {
        let rates = self.implicit_rates(stage);
        rates.double_curl + rates.identity > 0.0 || stage.damps_implicitly
    }

    /// Solves (1 + γΔt (drag + diffusion L)) y = known + γΔt k_explicit, which gives k = (y − known) / γΔt.
    /// Returns the product of the implicit terms with the stage value.
    fn add_implicit_terms(&mut self, stage: &Stage, scale: f64) -> Result<f64, crate::linear::SolveError> {
        let weight = stage.dt * stage.tableau.diagonal;
        let rates = self.implicit_rates(stage);
        let [explicit_slope, known, solution] = &mut self.spare;
        sum_terms(Some(self.start), stage.dt, stage.tableau.implicit[stage.number], self.slopes, known);
        sum_terms(Some(known), weight, &[1.0], explicit_slope, solution);
        let operator = Shifted {
            identity: 1.0 + weight * rates.identity,
            double_curl: weight * rates.double_curl,
            roughness: weight * rates.roughness,
        };
        self.block.solve(self.unknown.shape, operator, stage.tolerance.powi(2) * scale, solution)?;
        let value = nth(self.slopes, stage.number, self.start.len());
        let bend = stage.bend_weight();
        Ok(Implicit { solution, known, weight, explicit_slope }.settle(self.block.weights(), value, bend, self.bend))
    }
}
