//! The explicit value of a stage and the new state, for one unknown in one block.
//!
//! The slopes are carried as coordinates, which stand both for a vorticity and for its velocity. So the velocity of a
//! stage is that of the step's start plus Δt Σ ã_ij k_j, without a further solve. Only what breaks the structure leaves
//! a *remainder* that is no curl, which is carried beside them.

use super::attempt::Integrals;
use super::field_block::{FieldBlock, of_stage};
use super::stage::Stage;
use crate::dg::simd::Quad;
use crate::linear::lanes::{add_scaled, combine, sum_terms};
use crate::linear::space::{Block, ByAxis, Shape};
use crate::linear::{Shifted, Solved};

/// The last correction of the solve with δ, relative to the smallest velocity that the vorticity can have.
const REGULARISATION_TOLERANCE: f64 = 1e-9;

pub fn add_by_axis(sums: &mut ByAxis, parts: ByAxis) {
    sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
}

impl FieldBlock<'_> {
    /// Finds the coordinates of the held values. For the motion, this solves C u = ω.
    pub fn find_coordinates(&mut self) -> Solved {
        let negligible = self.negligible();
        let remainder = &mut self.scratch.remainder[..self.values.len()];
        *self.has_remainder = self.block.split(self.unknown.shape, self.values, negligible, self.start, remainder)?;
        Ok(())
    }

    /// Forms the explicit value v₀ + Δt Σ ã_ij k_j in the stage's place, and sends what the products need of it to the
    /// nodes.
    pub fn send_explicit_value(&mut self, stage: &Stage) -> Solved {
        let row = stage.explicit_row();
        let length = self.start.len();
        if self.needs_values() {
            self.advance_values(stage.dt, row, stage.number);
        } else if let (0, [weight]) = (stage.number, row) {
            // A first stage that is repeated starts from the slope in its own place.
            combine(1.0, self.start, stage.dt * weight, &mut self.slopes[..length]);
        } else {
            let (earlier, place) = self.slopes.split_at_mut(stage.number * length);
            sum_terms(Some(self.start), stage.dt, row, earlier, &mut place[..length]);
        }
        // δ changes the velocity and Ψ, and not the vorticity.
        self.send_inputs(stage.number, false)?;
        self.regularise(stage.number)?;
        self.send_inputs(stage.number, true)
    }

    /// Adds this block's part of the square of the start, just after the first stage has been sent.
    pub fn add_start_square(&self, square: &mut ByAxis) {
        let by_axis = match self.unknown.shape {
            Shape::Axial => self.block.products_by_axis(self.start, &self.slopes[..self.start.len()]),
            _ => self.block.products_by_axis(self.values, self.values),
        };
        add_by_axis(square, by_axis);
    }

    /// Sets the proposal to the new state v₀ + Δt Σ b_j k_j, and measures it.
    pub fn propose_new_state(&mut self, last: &Stage, integrals: &mut Integrals) -> Solved {
        self.measure_difference_of_slopes(last, integrals);
        self.advance_values(last.dt, last.tableau.weights, 0);
        if last.treatment.filtered_share > 0.0 {
            self.filter_proposal(last, integrals)?;
            add_by_axis(&mut integrals.finest_filtered, self.finest_square(Coordinates::OfChange));
        }
        let length = self.start.len();
        if last.treatment.estimates_error {
            let finest_square = match self.unknown.shape {
                Shape::Polar => self.finest_square(Coordinates::OfFirstStage),
                _ => self.block.products_by_axis(self.proposed, self.proposed),
            };
            add_by_axis(&mut integrals.finest_square, finest_square);
        }
        let value_square = self.block.product(self.proposed, self.proposed);
        integrals.value_square += value_square;
        if self.unknown.shape == Shape::Axial {
            self.scratch.change.copy_from_slice(&self.slopes[..length]);
            self.regularise(0)?;
            integrals.square += self.block.product(self.scratch.change, &self.slopes[..length]);
            integrals.released_by_delta -= self.held_by_delta(self.scratch.change);
        } else {
            integrals.square += value_square;
        }
        Ok(())
    }

    /// δ ⟨Ψ, Ψ⟩ = ⟨ω, Ψ⟩ − ⟨u, u⟩, for a `vorticity` whose velocity is in the place of the first stage.
    pub(super) fn held_by_delta(&self, vorticity: &[Quad]) -> f64 {
        if self.unknown.regularisation == 0.0 {
            return 0.0;
        }
        let velocity = &self.slopes[..vorticity.len()];
        self.block.product(vorticity, velocity) - self.block.product(velocity, velocity)
    }

    /// The highest difference of the slopes is what the estimates of the time error rest on.
    fn measure_difference_of_slopes(&mut self, last: &Stage, integrals: &mut Integrals) {
        if !self.is_implicit(last) && !last.treatment.estimates_error {
            return;
        }
        sum_terms(None, last.dt, last.tableau.difference, self.slopes, self.scratch.change);
        if self.is_implicit(last) {
            let [implicit, whole] = &mut integrals.differences;
            *implicit += last.dt.powi(2) * self.block.product(self.implicit_difference, self.implicit_difference);
            *whole += self.block.product(self.scratch.change, self.scratch.change);
        }
        if last.treatment.estimates_error {
            add_by_axis(&mut integrals.finest_error, self.finest_square(Coordinates::OfChange));
        }
    }

    /// The mean square of the equation's finest field that these `coordinates` stand for.
    fn finest_square(&mut self, coordinates: Coordinates) -> ByAxis {
        let coordinates = match coordinates {
            Coordinates::OfFirstStage => &self.slopes[..self.start.len()],
            Coordinates::OfChange => &*self.scratch.change,
        };
        let shape = self.unknown.equation.finest().shape;
        let finest = &mut self.scratch.expanded[..self.sizes.values(shape)];
        self.block.expand(shape, coordinates, finest);
        self.block.products_by_axis(finest, finest)
    }

    /// Sets the proposal to v₀ + Δt Σ row_j k_j, and the place of stage `number` to its coordinates.
    fn advance_values(&mut self, dt: f64, row: &[f64], number: usize) {
        let change = &mut *self.scratch.change;
        sum_terms(None, dt, row, self.slopes, change);
        self.block.expand(self.unknown.shape, change, self.proposed);
        for (weight, remainder) in row.iter().zip(self.slope_remainders.chunks_exact(self.values.len())) {
            add_scaled(dt * weight, remainder, self.proposed);
        }
        add_scaled(1.0, self.values, self.proposed);
        sum_terms(Some(self.start), 1.0, &[1.0], change, of_stage(self.slopes, number, change.len()));
    }

    /// Sends those inputs of stage `number` that δ acts on, or the others.
    fn send_inputs(&mut self, number: usize, are_regularised: bool) -> Solved {
        let stream_round_off = self.negligible() / self.sizes.largest_eigenvalue;
        for transfer in &self.unknown.inputs {
            let evaluation = transfer.field.evaluation;
            if (evaluation.shape == Shape::Polar || transfer.field.is_stream) != are_regularised {
                continue;
            }
            let is_held = evaluation.shape == self.unknown.shape && self.needs_values();
            let coordinates = of_stage(self.slopes, number, self.start.len());
            let expanded = &mut self.scratch.expanded[..self.sizes.values(evaluation.shape)];
            if transfer.field.is_stream {
                self.block.send_stream(
                    evaluation,
                    coordinates,
                    stream_round_off,
                    &mut self.tiles,
                    transfer.placement,
                    expanded,
                )?;
            } else if is_held {
                self.block.send_values(evaluation, self.proposed, &mut self.tiles, transfer.placement);
            } else {
                self.block.send(evaluation, coordinates, &mut self.tiles, transfer.placement, expanded);
            }
        }
        Ok(())
    }

    /// Applies δ to the coordinates in the place of stage `number`.
    fn regularise(&mut self, number: usize) -> Solved {
        let Some(regularisation) = self.regularisation() else { return Ok(()) };
        let place = of_stage(self.slopes, number, self.start.len());
        regularisation.apply(self.block, place, self.scratch.polar)?;
        place.copy_from_slice(self.scratch.polar);
        Ok(())
    }

    /// Writes the coordinates of the state's polar field into the scratch of that name.
    pub fn find_polar_field(&mut self) -> Solved {
        match self.regularisation() {
            Some(regularisation) => regularisation.apply(self.block, self.start, self.scratch.polar),
            None => {
                self.scratch.polar.copy_from_slice(self.start);
                Ok(())
            }
        }
    }

    /// Writes the `values` of the state's Ψ.
    pub fn find_stream(&mut self, values: &mut [Quad]) -> Solved {
        let delta = self.unknown.regularisation;
        let round_off = self.negligible() / self.sizes.largest_eigenvalue;
        self.find_polar_field()?;
        self.block.stream(self.scratch.polar, round_off, values)?;
        // With δ > 0, Ψ also holds the remainder of ω divided by δ.
        if delta > 0.0 && *self.has_remainder {
            let remainder = &mut self.scratch.remainder[..values.len()];
            self.block.expand(Shape::Axial, self.start, remainder);
            combine(1.0, self.values, -1.0, remainder);
            add_scaled(1.0 / delta, remainder, values);
        }
        Ok(())
    }

    fn regularisation(&self) -> Option<Regularisation> {
        let delta = self.unknown.regularisation;
        let smallest_velocity = self.value_scale / (self.sizes.largest_eigenvalue * (1.0 + delta * delta));
        (delta > 0.0)
            .then_some(Regularisation { delta, tolerance: REGULARISATION_TOLERANCE.powi(2) * smallest_velocity })
    }
}

enum Coordinates {
    OfFirstStage,
    OfChange,
}

/// The published variant's δ.
struct Regularisation {
    delta: f64,
    tolerance: f64,
}

impl Regularisation {
    /// From the coordinates ũ of a vorticity to those of its velocity, C (L + δ)⁻¹ C ũ = ũ − (1 + L/δ)⁻¹ ũ.
    fn apply(&self, block: &mut dyn Block, plain: &[Quad], velocity: &mut [Quad]) -> Solved {
        velocity.copy_from_slice(plain);
        block.solve(Shape::Polar, Shifted::viscous(1.0 / self.delta), self.tolerance, velocity)?;
        combine(1.0, plain, -1.0, velocity);
        Ok(())
    }
}
