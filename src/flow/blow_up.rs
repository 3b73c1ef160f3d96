//! A flow that has blown up, and what most likely did it.

use crate::case::input::rounded;
use crate::linear::SolveError;
use crate::physics::{Dissipation, Form, Parameters, USUAL_CFL, Variant};
use serde::{Deserialize, Serialize};
use std::fmt;

/// Why a simulation could not advance. It still holds its last good state.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FlowError {
    #[error("{0}")]
    BlowUp(Box<BlowUp>),
    #[error(transparent)]
    Solve(#[from] SolveError),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Symptom {
    NotFinite,
    RunawayEnergy,
    RunawayScalar,
    CollapsingStep,
    /// At this time.
    ForceNotFinite(f64),
}

impl Symptom {
    pub fn description(self) -> &'static str {
        match self {
            Self::NotFinite => "its values are no longer finite",
            Self::RunawayEnergy => "its energy more than doubled",
            Self::RunawayScalar => "what it carries has more than doubled in size",
            Self::CollapsingStep => "its time step collapsed",
            Self::ForceNotFinite(_) => "its force is no longer finite",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
    /// A planar flow without a magnetic field has no divergence that it could lose.
    pub fn diagnose(symptom: Symptom, time: f64, parameters: &Parameters, degree: usize, has_divergence: bool) -> Self {
        let Parameters { variant, form, .. } = *parameters;
        let cfl = parameters.fixed_cfl();
        let mut remedied = *parameters;
        let order = parameters.time_order(degree);
        let nodes = (degree + 1) as f64;
        let safe_cfl = if variant == Variant::Published { (90.0 / nodes).floor() / 100.0 } else { USUAL_CFL };
        let (cause, remedy) = if let Symptom::ForceNotFinite(when) = symptom {
            (
                format!("the formula of the force has no value at t = {}", rounded(when, 5)),
                "mend it, or end the run before that time".into(),
            )
        } else if order == 1 {
            remedied.time_order = Some(3);
            ("first-order time stepping is unstable without enough viscosity".into(), "use time order 3".into())
        } else if cfl > safe_cfl * parameters.stabilisation().max(1.0) {
            remedied.cfl = Some(safe_cfl);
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
        } else if parameters.long_steps && form == Form::Curl {
            remedied.long_steps = false;
            ("long steps are too long for this flow".into(), "switch them off".into())
        } else if form != Form::Curl {
            remedied.form = Form::Curl;
            let lost = match form {
                Form::Cleaned => "cleaning keeps the divergence at round-off, but loses the energy balance",
                _ if has_divergence => "the advective form loses both the zero divergence and the energy balance",
                _ => "the advective form loses the energy balance",
            };
            (format!("{lost} once the mesh no longer resolves the flow"), "use the curl form".into())
        } else if parameters.dissipation == Dissipation::Incompatible {
            remedied.dissipation = Dissipation::Compatible;
            ("incompatible dissipation can feed the flow".into(), "use compatible dissipation".into())
        } else if variant == Variant::Default && degree > 0 && parameters.stabilisation() == 0.0 {
            remedied.stabilisation = Some(1.0);
            (
                "without the stabilisation, ripples as small as the nodes can grow at any time step".into(),
                "raise the stabilisation to 1".into(),
            )
        } else {
            remedied.cfl = Some(cfl / 2.0);
            (
                "the time step is too long for what this mesh fails to resolve".into(),
                format!("lower CFL to {}", cfl / 2.0),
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
            "the flow blew up after t = {}: {}. Likely cause: {cause}. Remedy: {remedy}",
            rounded(*time, 5),
            symptom.description()
        )
    }
}
