//! What a run has done so far, and all that its next step depends on.

use super::engine::Held;
use crate::solid::GripState;
use serde::{Deserialize, Serialize};

/// The share of a budget that may go unaccounted for without a notice.
pub const BUDGET: f64 = 0.01;

/// How far a run has come. Checkpoints store it under these names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub steps: u64,
    pub time: f64,
    /// The length of the last step.
    pub dt: f64,
    /// The length that advection and waves allowed it.
    pub stable_dt: f64,
    /// The length that accuracy should allow the next, if that is near.
    pub accurate_dt: Option<f64>,
    /// The largest root mean square that the acting part of a changing force has been seen to have.
    #[serde(default)]
    pub strongest_force: f64,
    /// The estimate of the last step's time error, if it chose itself.
    #[serde(default)]
    pub estimate: f64,
    /// The CFL number that was in effect in the last step.
    #[serde(default)]
    pub cfl: f64,
    /// The energy after the last outside change, or the most that a force has made of it since. A runaway
    /// is judged against it.
    #[serde(rename = "start_energy")]
    pub accounted_energy: Option<f64>,
    /// The energy that the start, stirring and a force have given, apart from that of the means.
    #[serde(default)]
    pub supplied_energy: f64,
    /// What the flow has of that after the last step.
    #[serde(default)]
    pub held_energy: f64,
    /// What has passed from ½ δ ⟨Ψ, Ψ⟩, which the published variant counts as energy, into motion.
    #[serde(default)]
    pub released_by_delta: f64,
    /// The change of energy that neither force nor dissipation accounts for.
    #[serde(default)]
    pub unexplained_energy: f64,
    /// ∫ν dt, so that an exact solution can follow a viscosity that changes.
    pub viscosity_integral: f64,
    /// Whether the flow was stirred, after which it has no exact solution.
    pub stirred: bool,
    /// Whether dye was painted, after which the dye has none.
    #[serde(default)]
    pub painted: bool,
}

/// All that the next step depends on, besides the case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub progress: Progress,
    pub fields: Vec<Held>,
    pub grips: GripState,
}

impl State {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn bytes(&self) -> usize {
        let memories =
            self.grips.memories.iter().map(|(_, memory)| memory.nodes.len() * size_of::<(usize, [f64; 3])>());
        self.fields.iter().map(|held| size_of_val(&held.values[..])).chain(memories).sum()
    }
}
