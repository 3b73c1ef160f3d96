//! A flow between sides and around solids: setting them up, changing them, and keeping their grip in step.

use super::engine::Attempt;
use super::scheme::automatic_cfl;
use super::simulation::Simulation;
use crate::case::expression::Moment;
use crate::case::{Case, InputError};
use crate::linear::Solved;
use crate::physics::{Parameters, USUAL_TOLERANCE, VELOCITY};
use crate::solid::{Geometry, GripState, Logs, Pace, Wake};

/// The share of the largest stable CFL number that the automatic step takes, which leaves room for the grip.
const STABLE_SHARE: f64 = 0.8;
/// A step is at most this many times as long as the one before could have been.
const GROWTH: f64 = 1.2;
/// The shares of the run at which an inflow that changes is tried.
const MOMENTS: [f64; 5] = [0.0, 0.013, 0.11, 0.37, 1.0];

impl Simulation {
    /// The sides and solids, if the flow has any.
    pub fn geometry(&self) -> Option<&Geometry> {
        self.engine.grips().map(|grips| &grips.geometry)
    }

    fn has_boundaries_of(&self, case: &Case) -> bool {
        self.geometry().map_or(case.boundaries.is_empty(), |geometry| geometry.describes(&case.boundaries))
    }

    fn moment(&self) -> Moment {
        Moment::of(self.time(), self.parameters())
    }

    fn measure_boundaries(&self, case: &Case) -> (Geometry, Result<Vec<String>, String>) {
        let geometry = Geometry::new(&case.boundaries, self.mesh(), self.geometry());
        let survey = geometry.survey(&MOMENTS.map(|share| case.moment(share * case.settings.end_time)));
        (geometry, survey)
    }

    /// Refuses the sides and solids of `case` if they leave no flow. Otherwise [`Self::adopt`] will find them measured.
    pub fn check_boundaries(&mut self, case: &Case) -> Result<(), InputError> {
        if !self.has_boundaries_of(case) && !case.boundaries.is_empty() {
            let (geometry, survey) = self.measure_boundaries(case);
            self.watched.checked = Some((geometry, survey.map_err(InputError::new)?));
        }
        Ok(())
    }

    /// Takes on the sides and solids of `case`, whose mesh must be this one.
    pub(super) fn adopt_boundaries(&mut self, case: &Case) {
        let checked = self.watched.checked.take().filter(|(geometry, _)| geometry.describes(&case.boundaries));
        if !self.has_boundaries_of(case) {
            let measured = || {
                let (geometry, survey) = self.measure_boundaries(case);
                (geometry, survey.unwrap_or_else(|refusal| vec![refusal]))
            };
            let (geometry, notices) = (!case.boundaries.is_empty()).then(|| checked.unwrap_or_else(measured)).unzip();
            self.engine.set_geometry(geometry, self.moment());
            self.watched.notices = notices.unwrap_or_default();
            let logs = self.engine.grips().map(|grips| Logs::new(grips, &self.watched.logs));
            self.watched.logs = logs.unwrap_or_default();
            self.changed_from_outside();
        }
    }

    /// A grip is as stiff as its step allows, so no estimate of the time error can choose that step. It gets a fixed CFL
    /// number instead.
    pub(super) fn suited_to_grips(&self, mut parameters: Parameters) -> Parameters {
        if self.engine.grips().is_some() && parameters.is_automatic() {
            let usual = STABLE_SHARE * automatic_cfl(self.mesh().degree);
            parameters.cfl = Some(usual * (parameters.tolerance / USUAL_TOLERANCE).cbrt().min(1.0));
        }
        parameters
    }

    /// Gives the grips the targets of the present time, and the flow the mean velocity that the sides hold.
    pub(super) fn aim_grips(&mut self) {
        let moment = self.moment();
        let mut mean = self.mean(VELOCITY);
        let Some(grips) = self.engine.grips_mut() else { return };
        grips.aim(moment);
        (0..3).for_each(|axis| mean[axis] = grips.held_mean(axis).unwrap_or(mean[axis]));
        if mean != self.mean(VELOCITY) {
            self.set_mean(VELOCITY, mean);
        }
    }

    /// Grips that have no step behind them take their pace from the flow as it is.
    pub(super) fn set_first_pace(&mut self) -> Solved {
        let Some(grips) = self.engine.grips().filter(|grips| grips.pace.is_none()) else { return Ok(()) };
        // Targets that change may start from rest, which says nothing of the steps to come.
        let caution = if grips.is_unsteady() && self.end_time > 0.0 { 1e-3 * self.end_time } else { f64::INFINITY };
        let beginning = self.engine.begin()?;
        let step = self.stable_step(&beginning, f64::INFINITY).min(caution);
        if let Some(grips) = self.engine.grips_mut() {
            grips.pace = Some(Pace { step, speed: beginning.at_nodes.top_speed });
        }
        Ok(())
    }

    /// The longest step in which walls and solids hold every field well.
    pub(super) fn longest_gripped_step(&self) -> f64 {
        let Some(grips) = self.engine.grips() else { return f64::INFINITY };
        let unknowns = self.engine.plan().holds.iter().map(|hold| self.engine.plan().unknowns[hold.unknown].linear);
        grips.longest_step(unknowns.map(|linear| linear.diffusion + linear.artificial_diffusion).fold(0.0, f64::max))
    }

    /// The step for which the grips are set, and which therefore may not be exceeded.
    pub(super) fn paced_step(&self) -> f64 {
        self.engine.grips().and_then(|grips| grips.pace).map_or(f64::INFINITY, |pace| pace.step)
    }

    /// Keeps what the grips have learnt in a step that is being accepted, and which could have lasted `stable_dt`.
    pub(super) fn accept_grips(&mut self, attempt: &Attempt, stable_dt: f64) {
        let paced = self.paced_step();
        let Some(grips) = self.engine.grips_mut() else { return };
        self.watched.logs.note(grips, self.progress.time);
        grips.accept(attempt.dt / paced);
        grips.pace = Some(Pace { step: stable_dt.min(GROWTH * paced), speed: attempt.top_speed });
    }

    /// Gives the grips a state that they had on this mesh.
    pub fn restore_grips(&mut self, state: &GripState) {
        if let Some(grips) = self.engine.grips_mut() {
            grips.restore(state);
        }
        self.watched.logs.forget_from(self.progress.time);
        self.aim_grips();
    }

    /// The coefficients of each solid that faces a stream.
    pub fn wakes(&self) -> Vec<Wake> {
        self.engine.grips().map_or(Vec::new(), |grips| self.watched.logs.wakes(grips))
    }

    /// What the mesh cannot hold of the solids, and of the boundary layers of the present flow.
    pub fn boundary_notices(&self) -> Vec<String> {
        let about_layers = self
            .engine
            .grips()
            .and_then(|grips| grips.geometry.boundary_layer_notice(grips.pace?.speed, self.parameters().viscosity));
        self.watched.notices.iter().cloned().chain(about_layers).collect()
    }
}
