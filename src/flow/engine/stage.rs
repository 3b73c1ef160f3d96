//! One unknown's part in a Runge-Kutta stage, in one block.
//!
//! The slopes are carried as coordinates, so the velocity of a stage is that of the step's start plus
//! Δt Σ ã_ij κ_j, without a further solve. Only what breaks the structure leaves a *remainder* that is no
//! curl, which is carried beside them.

use super::store::FieldBlock;
use crate::dg::simd::Quad;
use crate::flow::scheme::Scheme;
use crate::flow::tableau::Tableau;
use crate::linear::lanes::{add_scaled, combine, sum_terms};
use crate::linear::space::Shape;
use crate::linear::{Shifted, Solved};
use bytemuck::{Pod, Zeroable};

/// The last correction of a shifted solve, relative to the root mean square of the field.
/// It is applied too, so the error left is one to two orders smaller.
const SOLVE_TOLERANCE: f64 = 1e-9;
/// A step beyond the usual CFL number has a time error that dwarfs that, so it solves less exactly, up to this.
/// A wave that is fainter than the tolerance is then only divided by the diagonal.
const LOOSEST_TOLERANCE: f64 = 0.5;
/// A remainder is round-off below this share of the field's root mean square.
const REMAINDER_TOLERANCE: f64 = 1e-13;

#[derive(Clone, Copy)]
pub struct Stage {
    pub tableau: &'static Tableau,
    /// Its place among all slopes of the step, and the stage of the tableau whose slope it writes.
    pub round: usize,
    pub number: usize,
    pub dt: f64,
    /// s of this stage's value.
    pub crossing_rate: f64,
    /// Whether the diagonal of the stabilisation is implicit.
    pub damps_implicitly: bool,
    /// That of its implicit solve, in the place of [`SOLVE_TOLERANCE`].
    pub tolerance: f64,
}

impl Stage {
    /// The first of a step.
    pub fn first(scheme: &Scheme, dt: f64, crossing_rate: f64) -> Self {
        let relative_length = scheme.relative_length(crossing_rate * dt).max(1.0);
        let tolerance = (SOLVE_TOLERANCE * relative_length.powi(8)).min(LOOSEST_TOLERANCE);
        let tableau = scheme.tableau;
        let damps_implicitly = scheme.damps_implicitly();
        Self { tableau, round: 0, number: 0, dt, crossing_rate, damps_implicitly, tolerance }
    }

    /// None after the last of a step.
    pub fn next(&self) -> Option<Self> {
        let round = self.round + 1;
        (round < self.tableau.rounds()).then(|| Self { round, number: self.tableau.stage(round), ..*self })
    }

    pub fn explicit_row(&self) -> &'static [f64] {
        self.tableau.explicit_row(self.round)
    }

    /// Its part in [`Tableau::bend`].
    pub fn bend_weight(&self) -> f64 {
        if self.tableau.only_predicts(self.round) { 0.0 } else { self.tableau.difference[self.number] }
    }

    /// Whether the diagonals of diffusion and stabilisation may stand for the whole operators.
    pub fn may_lump(&self) -> bool {
        self.damps_implicitly && self.tableau.only_predicts(self.round)
    }
}

/// Volume means that an unknown gathers over a step.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Tally {
    /// Twice the energy of a vector, or the variance of a scalar. For the flow it is ⟨ω, Ψ⟩.
    pub square: f64,
    pub value_square: f64,
    /// The energy that the force puts in, and that all dissipation takes.
    pub work: f64,
    pub loss: f64,
    /// The squared size of the bend of the implicit slopes, and of the whole ones.
    pub bends: [f64; 2],
}

pub fn nth(terms: &mut [Quad], number: usize, length: usize) -> &mut [Quad] {
    &mut terms[number * length..][..length]
}

impl FieldBlock<'_> {
    pub fn negligible(&self) -> f64 {
        REMAINDER_TOLERANCE.powi(2) * self.value_scale
    }

    /// Whether the coordinates of a stage fall short of its values.
    pub fn needs_values(&self) -> bool {
        *self.has_remainder || !self.remainders.is_empty()
    }

    /// Finds the coordinates of the values: for the flow, solves C u = ω.
    pub fn split(&mut self) -> Solved {
        let negligible = self.negligible();
        let remainder = &mut self.wide[0][..self.values.len()];
        *self.has_remainder = self.block.split(self.unknown.shape, self.values, negligible, self.start, remainder)?;
        Ok(())
    }

    /// Sets the proposal to v + Δt Σ row_j k_j, and the place of slope `number` to its coordinates.
    fn advance_values(&mut self, dt: f64, row: &[f64], number: usize) {
        let change = &mut *self.spare[0];
        sum_terms(None, dt, row, self.slopes, change);
        self.block.expand(self.unknown.shape, change, self.proposed);
        for (coefficient, remainder) in row.iter().zip(self.remainders.chunks_exact(self.values.len())) {
            add_scaled(dt * coefficient, remainder, self.proposed);
        }
        add_scaled(1.0, self.values, self.proposed);
        sum_terms(Some(self.start), 1.0, &[1.0], change, nth(self.slopes, number, change.len()));
    }

    /// Turns the coordinates ũ in the place of slope `number` into those of the velocity
    /// C (L + δ)⁻¹ C ũ = ũ − δ (L + δ)⁻¹ ũ, and leaves ũ in the first spare.
    fn regularise(&mut self, number: usize) -> Solved {
        if self.unknown.regularisation > 0.0 {
            let (operator, tolerance) = self.regularisation();
            let velocity = nth(self.slopes, number, self.start.len());
            let plain = &mut *self.spare[0];
            plain.copy_from_slice(velocity);
            self.block.solve(Shape::Polar, operator, tolerance, velocity)?;
            combine(1.0, plain, -1.0, velocity);
        }
        Ok(())
    }

    /// The same for the start of the step, into the second spare.
    pub fn regularise_start(&mut self) -> Solved {
        self.spare[1].copy_from_slice(self.start);
        if self.unknown.regularisation > 0.0 {
            let (operator, tolerance) = self.regularisation();
            self.block.solve(Shape::Polar, operator, tolerance, self.spare[1])?;
            combine(1.0, self.start, -1.0, self.spare[1]);
        }
        Ok(())
    }

    /// 1 + L/δ, and the tolerance of its solve.
    fn regularisation(&self) -> (Shifted, f64) {
        let delta = self.unknown.regularisation;
        let smallest_velocity = self.value_scale / (self.sizes.largest_eigenvalue * (1.0 + delta * delta));
        (Shifted::viscous(1.0 / delta), SOLVE_TOLERANCE.powi(2) * smallest_velocity)
    }

    /// The [`Tally::square`] of the flow's coordinates in the first place, just regularised.
    fn flow_square(&self) -> f64 {
        let velocity = &self.slopes[..self.start.len()];
        self.block.product(if self.unknown.regularisation > 0.0 { self.spare[0] } else { velocity }, velocity)
    }

    /// Forms the explicit stage value, and sends what the products need of it to the nodes.
    pub fn send_stage(&mut self, stage: &Stage, tally: &mut Tally) -> Solved {
        let row = stage.explicit_row();
        let length = self.start.len();
        if self.needs_values() {
            self.advance_values(stage.dt, row, stage.number);
        } else if let (0, [weight]) = (stage.number, row) {
            combine(1.0, self.start, stage.dt * weight, &mut self.slopes[..length]);
        } else {
            let (earlier, place) = self.slopes.split_at_mut(stage.number * length);
            sum_terms(Some(self.start), stage.dt, row, earlier, &mut place[..length]);
        }
        self.send_inputs(stage.number, |shape| shape != Shape::Polar);
        self.regularise(stage.number)?;
        self.send_inputs(stage.number, |shape| shape == Shape::Polar);
        if stage.round == 0 && self.unknown.shape == Shape::Axial {
            tally.square += self.flow_square();
        }
        Ok(())
    }

    fn send_inputs(&mut self, number: usize, is_wanted: impl Fn(Shape) -> bool) {
        for transfer in self.unknown.inputs.iter().filter(|transfer| is_wanted(transfer.evaluation.shape)) {
            if transfer.evaluation.shape == self.unknown.shape && self.needs_values() {
                self.block.send_values(transfer.evaluation, self.proposed, &mut self.tiles, transfer.placement);
            } else {
                let spare = &mut self.wide[0][..self.sizes.values(transfer.evaluation.shape)];
                self.block.send(
                    transfer.evaluation,
                    nth(self.slopes, number, self.start.len()),
                    &mut self.tiles,
                    transfer.placement,
                    spare,
                );
            }
        }
    }

    /// Sets the proposal to the new values v + Δt Σ b_j k_j.
    pub fn propose(&mut self, stage: &Stage, tally: &mut Tally) -> Solved {
        if self.is_implicit(stage) {
            sum_terms(None, 1.0, stage.tableau.difference, self.slopes, self.spare[0]);
            for (sum, bend) in tally.bends.iter_mut().zip([&*self.bend, &*self.spare[0]]) {
                *sum += stage.dt.powi(2) * self.block.product(bend, bend);
            }
        }
        self.advance_values(stage.dt, stage.tableau.weights, 0);
        let value_square = self.block.product(self.proposed, self.proposed);
        self.regularise(0)?;
        tally.value_square += value_square;
        tally.square += if self.unknown.shape == Shape::Axial { self.flow_square() } else { value_square };
        Ok(())
    }
}
