//! One step of the semi-implicit Runge-Kutta method, for every equation and both spaces.
//!
//! ```text
//! explicit value   v_i = v₀ + Δt Σ_{j<i} ã_ij k_j
//! implicit value   y_i = v₀ + Δt Σ_{j≤i} a_ij k_j
//! slope            k_i = explicit terms(v_i) + implicit terms(y_i)
//! new state        v₁  = v₀ + Δt Σ b_j k_j
//! ```
//!
//! Linear operators act wavenumber by wavenumber, in the blocks. Products are formed at the nodes. So each stage goes
//! once to the nodes and back.

use super::attempt::{Attempt, Beginning, Integrals};
use super::holding::Holding;
use super::means::{Means, Vectors, square};
use super::plan::MAX_UNKNOWNS;
use super::products::AtNodes;
use super::stage::{Stage, Treatment};
use super::state::{Cached, Engine};
use crate::linear::SolveError;
use crate::linear::space::{ByAxis, NodalArrays};

impl Engine {
    /// Computes a step of length `dt` from `time`, and leaves the state as it is.
    pub fn attempt(&mut self, time: f64, dt: f64, treatment: Treatment) -> Result<Attempt, SolveError> {
        let beginning = self.begin()?;
        self.forget_first_products();
        let solve_scales = self.solve_scales(&beginning);
        let mut attempt = Attempt::new(dt, &beginning);
        let mut means = Means::new(self.means());
        let mut stage = Stage::first(self.scheme.tableau, dt, treatment);
        let mut at_nodes = beginning.at_nodes;
        loop {
            // The products of this stage's explicit value are back from the nodes.
            stage.crossing_rate = at_nodes.crossing_rate;
            self.load_given_terms(time, &stage)?;
            self.note_given_terms(&mut attempt);
            means.compute_slope(&stage, &self.plan, &self.given, at_nodes.pushes[self.plan.motion].mean, &self.mesh);
            let next = stage.next();
            let integrals = self.for_each_block(|task, integrals: &mut [Integrals; MAX_UNKNOWNS]| {
                task.expect_stage(&stage);
                task.each_field(|index, field| {
                    field.compute_slope(&stage, solve_scales[index], &mut integrals[index])
                })?;
                task.each_field(|index, field| match &next {
                    Some(next) => field.send_explicit_value(next),
                    None => field.propose_new_state(&stage, &mut integrals[index]),
                })
            })?;
            attempt.note_stage(stage.duration(), &at_nodes, &integrals);
            let Some(next) = next else { return Ok(self.conclude(attempt, &means, &stage)) };
            at_nodes = self.multiply_at_nodes(means.explicit_value(&next), false);
            stage = next;
        }
    }

    /// Makes the last attempt the state.
    pub fn accept(&mut self, attempt: &Attempt) {
        std::mem::swap(&mut self.store.values, &mut self.store.proposed);
        self.records.iter_mut().zip(attempt.means).for_each(|(record, mean)| record.mean = mean);
        self.value_squares = attempt.unknowns.map(|change| change.integrals.value_square);
        self.cached = Cached::Nothing;
    }

    /// Forms the products of the first stage. Its explicit value is the state, so they do not depend on Δt.
    pub fn begin(&mut self) -> Result<Beginning, SolveError> {
        if let Cached::FirstProducts(beginning) = self.cached {
            return Ok(beginning);
        }
        let stage = Stage::first(self.scheme.tableau, 0.0, Treatment::default());
        let squares = self.for_each_block_with_coordinates(|task, squares: &mut [ByAxis; MAX_UNKNOWNS]| {
            task.each_field(|index, field| {
                field.send_explicit_value(&stage)?;
                field.add_start_square(&mut squares[index]);
                Ok(())
            })
        })?;
        let beginning = Beginning { at_nodes: self.multiply_at_nodes(self.means(), true), squares };
        self.cached = Cached::FirstProducts(beginning);
        Ok(beginning)
    }

    /// Takes what the blocks have sent to the nodes, adds the `means`, forms the products, and takes those back.
    fn multiply_at_nodes(&mut self, means: Vectors, is_first: bool) -> AtNodes {
        let upright_means = means.map(|mean| self.mesh.upright_axes().map(|axis| mean[axis]));
        let Self { space, store, plan, masses, grips, scheme, .. } = self;
        let plan = &*plan;
        let holding =
            grips.as_ref().map(|grips| Holding { grips, plan, scheme: &*scheme, means: &upright_means, is_first });
        let multiply = |arrays: NodalArrays| plan.products.apply(&upright_means, masses, arrays);
        let totals = space.through_nodes(&mut store.tiles, &plan.inputs, &plan.outputs, &|arrays| match &holding {
            Some(holding) => holding.around(arrays, multiply),
            None => multiply(arrays),
        });
        AtNodes {
            pushes: holding.map(|holding| holding.pushes()).unwrap_or_default(),
            ..plan.products.conclude(totals)
        }
    }

    fn means(&self) -> Vectors {
        std::array::from_fn(|index| self.records.get(index).map_or([0.0; 3], |record| record.mean))
    }

    /// Gives each given term its values for this `stage` of the step from `time`.
    fn load_given_terms(&mut self, time: f64, stage: &Stage) -> Result<(), SolveError> {
        self.given.iter_mut().try_for_each(|term| term.load_stage(time, stage, &self.scheme.parameters, &*self.space))
    }

    /// Notes how hard the given terms that are loaded drive their unknowns.
    fn note_given_terms(&self, attempt: &mut Attempt) {
        for term in &self.given {
            let sample = term.current();
            let change = &mut attempt.unknowns[term.unknown];
            change.drive = change.drive.max(sample.acting_size);
            change.raw_drive = change.raw_drive.max(sample.size);
        }
    }

    /// The square against which the solves of each unknown are converged, shared out among the wavenumbers. It is that
    /// of the faintest part which is no round-off, so that a disturbance is solved for as well as its background.
    fn solve_scales(&self, beginning: &Beginning) -> [f64; MAX_UNKNOWNS] {
        beginning.squares.map(|[whole, by_axis @ ..]| {
            let faintest = by_axis.into_iter().filter(|&part| part > 1e-26 * whole).fold(whole, f64::min);
            faintest / self.space.sizes().wavenumbers as f64
        })
    }

    /// Completes `attempt` after its `last` stage.
    fn conclude(&self, mut attempt: Attempt, means: &Means, last: &Stage) -> Attempt {
        attempt.means = means.at_end(last);
        attempt.mean_flow = means.change(last, self.plan.motion);
        for (source, work) in self.plan.sources.iter().zip(attempt.source_works) {
            let drive = source.strength * attempt.unknowns[source.from].larger_square().sqrt();
            let change = &mut attempt.unknowns[source.target];
            change.source_work += work;
            change.drive += drive;
            change.raw_drive += drive;
        }
        for (index, change) in attempt.unknowns.iter_mut().enumerate().filter(|(_, change)| change.grip > 0.0) {
            // Walls and solids work only through their own speed, so they cannot account for a flow that outruns it.
            let driving = self.grips.as_ref().filter(|_| index == self.plan.motion).map(|grips| grips.driving_speed);
            let speed = (change.square_before + square(attempt.means[index])).sqrt();
            change.drive += change.grip * driving.map_or(1.0, |driving| (2.0 * driving / speed).min(1.0));
            change.raw_drive += change.grip;
        }
        attempt
    }
}
