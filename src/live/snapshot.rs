//! The state of all runs at one time.

use crate::case::Case;
use crate::flow::{BlowUp, State};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub struct KeptRun {
    pub case: Case,
    pub state: State,
    pub blow_up: Option<Arc<BlowUp>>,
}

/// It includes the changes made at its time.
#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    pub time: f64,
    pub runs: Vec<KeptRun>,
}

impl Snapshot {
    pub fn bytes(&self) -> usize {
        self.runs.iter().map(|run| run.state.bytes()).sum()
    }

    /// With copies of the runs at these `places`.
    pub fn regrouped(&self, places: &[usize]) -> Self {
        Self { time: self.time, runs: regrouped(&self.runs, places) }
    }
}

/// Copies of the `items` at these `places`.
pub fn regrouped<T: Clone>(items: &[T], places: &[usize]) -> Vec<T> {
    places.iter().filter_map(|&place| items.get(place).cloned()).collect()
}
