//! Taking a step, or finding that the flow has blown up.

use super::blow_up::{BlowUp, FlowError, Symptom};
use super::progress::Progress;
use super::simulation::Simulation;
use crate::linear::SolveError;
use crate::physics::Shape;

impl Simulation {
    /// Takes one step, shortened if need be to end at `until`. On an error the fields are unchanged.
    pub fn step(&mut self, until: f64) -> Result<(), FlowError> {
        // Entering the thread pool once is cheaper than once for each parallel loop.
        let step = match rayon::scope(|_| {
            self.patrol().and_then(|()| self.set_first_pace()).and_then(|()| self.find_step(until))
        }) {
            Err(SolveError::NotFinite) => return Err(self.blow_up(Symptom::NotFinite)),
            result => result?,
        };
        if let Some(symptom) = self.symptom(&step) {
            return Err(self.blow_up(symptom));
        }
        self.keep_books(&step.attempt);
        self.accept_grips(&step.attempt, step.stable_dt);
        self.engine.accept(&step.attempt);
        self.fields.outdate();
        let dt = step.attempt.dt;
        self.progress = Progress {
            steps: self.progress.steps + 1,
            time: step.end,
            dt,
            stable_dt: step.stable_dt,
            accurate_dt: step.accurate_dt,
            strongest_force: step.strongest_force,
            estimate: step.estimate,
            cfl: step.cfl,
            viscosity_integral: self.progress.viscosity_integral + self.parameters().viscosity * dt,
            ..self.progress
        };
        self.aim_grips();
        Ok(())
    }

    fn blow_up(&mut self, symptom: Symptom) -> FlowError {
        let symptom = self.force_not_finite_at().map_or(symptom, Symptom::ForceNotFinite);
        let has_divergence =
            self.mesh().three_components || self.held_fields().iter().any(|field| field.shape == Shape::Polar);
        FlowError::BlowUp(
            BlowUp::diagnose(symptom, self.time(), self.parameters(), self.mesh().degree, has_divergence).into(),
        )
    }

    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub fn advance_to(&mut self, time: f64) -> Result<(), FlowError> {
        rayon::scope(|_| {
            while self.progress.time < time {
                self.step(time)?;
            }
            Ok(())
        })
    }
}
