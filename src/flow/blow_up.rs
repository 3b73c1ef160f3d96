//! Recognising a flow that has blown up, and saying what most likely did it.

use super::engine::Step;
use crate::linear::SolveError;
use crate::physics::{Dissipation, Parameters, Variant};
use std::fmt;

/// Without forcing, energy only falls; this many times its start is an instability.
const RUNAWAY_FACTOR: f64 = 2.0;
/// A time step this much shorter than the time so far will not get anywhere.
const COLLAPSED_STEP: f64 = 1e-13;

/// Why a simulation could not advance. It still holds its last good state.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FlowError {
    #[error("{0}")]
    BlowUp(Box<BlowUp>),
    #[error(transparent)]
    Solve(#[from] SolveError),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symptom {
    NotFinite,
    RunawayEnergy,
    CollapsingStep,
}

impl Symptom {
    pub fn description(self) -> &'static str {
        match self {
            Self::NotFinite => "its values are no longer finite",
            Self::RunawayEnergy => "its energy more than doubled",
            Self::CollapsingStep => "its time step collapsed",
        }
    }

    /// What is wrong with `step`, taken at `time` in a run that began with `start_energy`.
    pub fn of(step: &Step, time: f64, start_energy: f64) -> Option<Self> {
        if !step.energy[1].is_finite() || step.stable_dt.is_nan() {
            Some(Self::NotFinite)
        } else if step.energy[1] > RUNAWAY_FACTOR * start_energy + f64::MIN_POSITIVE {
            Some(Self::RunawayEnergy)
        } else if step.stable_dt <= COLLAPSED_STEP * time {
            Some(Self::CollapsingStep)
        } else {
            None
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct BlowUp {
    pub symptom: Symptom,
    /// The time of the last good state.
    pub time: f64,
    pub cause: String,
    /// What to do, in the imperative.
    pub remedy: String,
    /// The parameters with the remedy applied.
    pub remedied: Parameters,
}

impl BlowUp {
    pub fn diagnose(symptom: Symptom, time: f64, parameters: &Parameters, degree: usize) -> Self {
        let Parameters { cfl, variant, .. } = *parameters;
        let mut remedied = *parameters;
        let order = parameters.time_order(degree);
        let nodes = (degree + 1) as f64;
        let safe_cfl = if variant == Variant::Published { (90.0 / nodes).floor() / 100.0 } else { 0.9 };
        let (cause, remedy) = if order == 1 {
            remedied.time_order = Some(3);
            ("first-order time stepping is unstable without enough viscosity".into(), "use time order 3".into())
        } else if cfl > safe_cfl * parameters.stabilisation().max(1.0) {
            remedied.cfl = safe_cfl;
            (
                format!("CFL {cfl} is too large for the explicit terms at N = {degree}"),
                format!("lower CFL to {safe_cfl}"),
            )
        } else if parameters.stabilisation() > 1.0 {
            remedied.stabilisation = Some(1.0);
            (
                "the stabilisation is explicit, and too strong for this time step".into(),
                "lower the stabilisation to 1".into(),
            )
        } else if parameters.dissipation == Dissipation::Incompatible {
            remedied.dissipation = Dissipation::Compatible;
            ("incompatible dissipation can feed the flow".into(), "use compatible dissipation".into())
        } else {
            remedied.cfl = cfl / 2.0;
            (
                "the time step is too long for what this mesh fails to resolve".into(),
                format!("lower CFL to {}", remedied.cfl),
            )
        };
        Self { symptom, time, cause, remedy, remedied }
    }
}

impl fmt::Display for BlowUp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { symptom, time, cause, remedy, .. } = self;
        write!(
            f,
            "the flow blew up after t = {time:.4}: {}. Likely cause: {cause}. Remedy: {remedy}",
            symptom.description()
        )
    }
}
