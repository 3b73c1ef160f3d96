//! A flow between sides and around solids: setting them up, changing them, and reading their loads.

use super::simulation::Simulation;
use crate::case::expression::Moment;
use crate::case::{Case, InputError};
use crate::physics::VELOCITY;
use crate::solid::{Geometry, GripState, Logs, Wake};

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
            self.watched.changed_at = Some(self.progress.steps).filter(|&steps| steps > 0);
            self.changed_from_outside();
        }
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
