//! What is kept of a held field besides its values. Checkpoints store it under these names.

use crate::linear::space::ByAxis;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    /// The volume mean of the polar field, or in the first entry that of the scalar. The values are without it.
    pub mean: [f64; 3],
    /// The mean square of the values after the last outside change, or the most that sources have made of it since.
    #[serde(rename = "start_square")]
    pub accounted_square: f64,
    /// The largest share of the field that was found at the scale of the nodes.
    pub roughness: f64,
    /// When that first became too much.
    pub outgrown_at: Option<f64>,
    /// Whether it was a disturbance that did so, and not the field as a whole.
    pub is_disturbance_outgrown: bool,
    /// The work that this field has done on the others.
    pub released_energy: f64,
    pub ledger: Ledger,
}

/// The field's own budget. Its sizes are mean squares of the polar field or the scalar, without the mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Ledger {
    /// The size when the books were opened, after the last outside change.
    pub opening: Option<f64>,
    /// The time of that.
    pub opened_at: f64,
    /// The largest size so far.
    pub peak: f64,
    /// What dissipation has taken and what the case's formulas have put in, both counted as positive.
    pub turnover: f64,
    /// What the time stepping alone has added.
    pub time_error: f64,
    /// What the transport has added, although it should only move the field about.
    pub transport_error: f64,
    /// The size of all that the field is computed from, which sets the level of its round-off.
    pub background: f64,
    /// The largest mean squares of the equation's finest field since the last outside change.
    pub finest_peaks: ByAxis,
    /// The steepest gradient of a scalar that acts on the flow, when it was last measured.
    pub steepest: Option<f64>,
}

impl Ledger {
    /// A field is round-off where its amplitude is below 10⁻¹² of its background.
    pub fn round_off(&self) -> f64 {
        1e-24 * self.background
    }

    /// What its errors are measured against.
    pub fn size(&self) -> f64 {
        self.peak + self.turnover
    }

    /// Starts afresh what a change from outside outdates.
    pub fn reopen(&mut self) {
        *self = Self { opening: None, finest_peaks: ByAxis::default(), steepest: None, ..*self };
    }
}
