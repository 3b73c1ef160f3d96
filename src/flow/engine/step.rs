//! The IMEX loop, for every equation and both spaces.

use super::mean_flow::{MeanFlow, square};
use super::plan::MAX_UNKNOWNS;
use super::stage::{Stage, Tally};
use super::state::{Beginning, Engine, Readiness};
use crate::linear::SolveError;

type Tallies = [Tally; MAX_UNKNOWNS];

/// What a step does to one unknown apart from its mean, or to the mean velocity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Change {
    /// [`Tally::square`] before and after.
    pub squares: [f64; 2],
    /// The size of the time error that diffusion and drag cause, up to the tableau's factor.
    pub bend: f64,
    pub work: f64,
    pub loss: f64,
}

/// A step that has been computed, and may be accepted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attempt {
    pub dt: f64,
    pub unknowns: [Change; MAX_UNKNOWNS],
    pub mean_flow: Change,
    /// The largest s of its stages.
    pub crossing_rate: f64,
    /// The largest root mean square of their forces.
    pub force: f64,
    pub mean_velocity: [f64; 3],
    value_squares: [f64; MAX_UNKNOWNS],
}

impl Engine {
    /// Computes a step from `time`, leaving the state as it is.
    pub fn attempt(&mut self, time: f64, dt: f64) -> Result<Attempt, SolveError> {
        let Beginning { crossing_rate, squares } = self.begin()?;
        self.readiness = Readiness::Split;
        let scales = squares.map(|square| square / self.space.sizes().wavenumbers as f64);
        let mut mean_flow = MeanFlow::new(self.records[0].mean, self.scheme.parameters.drag);
        let mut stage = Stage::first(&self.scheme, dt, crossing_rate);
        let mut attempt = Attempt { dt, ..Attempt::default() };
        loop {
            let force = self.load_force(time + dt * stage.explicit_row().iter().sum::<f64>())?;
            mean_flow.compute_slope(&stage, force.mean);
            let next = stage.next();
            let tallies = self.for_each_block(|task, tallies: &mut Tallies| {
                task.each_field(|unknown, part| part.compute_slope(&stage, scales[unknown], &mut tallies[unknown]))?;
                task.each_field(|unknown, part| match &next {
                    Some(next) => part.send_stage(next, &mut tallies[unknown]),
                    None => part.propose(&stage, &mut tallies[unknown]),
                })
            })?;
            attempt.note_stage(&stage, force.size, &tallies);
            let Some(next) = next else {
                attempt.conclude(&stage, squares, &tallies, &mean_flow);
                return Ok(attempt);
            };
            let crossing_rate = self.multiply_at_nodes(mean_flow.advanced(dt, next.explicit_row()));
            stage = Stage { crossing_rate, ..next };
        }
    }

    /// Makes the last attempt the state.
    pub fn accept(&mut self, attempt: &Attempt) {
        std::mem::swap(&mut self.store.values, &mut self.store.proposed);
        self.records[0].mean = attempt.mean_velocity;
        self.mean_squares = attempt.value_squares;
        self.readiness = Readiness::Nothing;
    }

    /// The products of the first stage, which do not depend on Δt.
    pub fn begin(&mut self) -> Result<Beginning, SolveError> {
        let needs_split = match self.readiness {
            Readiness::Begun(beginning) => return Ok(beginning),
            readiness => readiness == Readiness::Nothing,
        };
        let stage = Stage::first(&self.scheme, 0.0, 0.0);
        let tallies = self.for_each_block(|task, tallies: &mut Tallies| {
            task.each_field(|unknown, part| {
                if needs_split {
                    part.split()?;
                }
                part.send_stage(&stage, &mut tallies[unknown])
            })
        })?;
        let mut squares = self.mean_squares;
        squares[0] = tallies[0].square;
        let beginning = Beginning { crossing_rate: self.multiply_at_nodes(self.records[0].mean), squares };
        self.readiness = Readiness::Begun(beginning);
        Ok(beginning)
    }

    /// Turns what the blocks have sent into the products, and returns s.
    fn multiply_at_nodes(&mut self, mean_velocity: [f64; 3]) -> f64 {
        let mut means = [mean_velocity; MAX_UNKNOWNS];
        means.iter_mut().zip(&self.records).skip(1).for_each(|(mean, record)| *mean = record.mean);
        let means = means.map(|mean| self.mesh.upright_axes().map(|axis| mean[axis]));
        let plan = &self.plan;
        let multiply = |arrays: &mut _, length| plan.products.apply(&means, arrays, length);
        let speeds = self.space.through_nodes(&mut self.store.tiles, &plan.inputs, &plan.outputs, &multiply);
        self.mesh.axes().zip(speeds).map(|(axis, speed)| speed / self.mesh.spacing(axis)).sum()
    }
}

/// A slope that hardly bends is followed well, however its implicit part bends; and the other way round,
/// the bend is advection's, which the CFL number looks after.
fn bend([implicit, whole]: [f64; 2]) -> f64 {
    implicit.min(whole).sqrt()
}

impl Attempt {
    fn note_stage(&mut self, stage: &Stage, force: f64, tallies: &Tallies) {
        self.crossing_rate = self.crossing_rate.max(stage.crossing_rate);
        self.force = self.force.max(force);
        for (change, tally) in self.unknowns.iter_mut().zip(tallies) {
            change.work = change.work + tally.work;
            change.loss = change.loss + tally.loss;
        }
    }

    fn conclude(&mut self, stage: &Stage, before: [f64; MAX_UNKNOWNS], tallies: &Tallies, mean_flow: &MeanFlow) {
        for ((change, before), tally) in self.unknowns.iter_mut().zip(before).zip(tallies) {
            change.squares = [before, tally.square];
            change.bend = bend(tally.bends);
        }
        self.value_squares = tallies.map(|tally| tally.value_square);
        self.mean_velocity = mean_flow.advanced(stage.dt, stage.tableau.weights);
        self.mean_flow.squares = [mean_flow.advanced(0.0, &[]), self.mean_velocity].map(square);
        self.mean_flow.bend = bend(mean_flow.bends(stage));
    }
}
