//! Earlier states of a run, within a memory budget, and what the user did between them.

use super::scene::{Change, Scene};
use super::snapshot::{Snapshot, regrouped};
use crate::flow::Watch;
use crate::platform::IS_PAGE;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use std::sync::Arc;

/// A worker in a browser never gives memory back, and may be on a phone.
pub const BUDGET_BYTES: usize = if IS_PAGE { 64 << 20 } else { 256 << 20 };
pub const MAX_SNAPSHOTS: usize = 400;
/// About a minute of dragging. Older changes show only in the snapshots that follow them.
pub const MAX_CHANGES: usize = 4096;

/// Enough of the end of a timeline to replay it: its first state, and its changes.
pub struct Tail {
    first: Option<Arc<Snapshot>>,
    changes: Vec<(f64, Change)>,
}

/// Snapshots and changes in order of time.
#[derive(Clone, Serialize, Deserialize)]
pub struct Timeline {
    snapshots: Vec<Arc<Snapshot>>,
    changes: VecDeque<(f64, Change)>,
    /// The most bytes that the snapshots may take.
    budget: usize,
}

impl Default for Timeline {
    fn default() -> Self {
        Self::within(BUDGET_BYTES)
    }
}

impl Timeline {
    pub fn within(budget: usize) -> Self {
        Self { snapshots: Vec::new(), changes: VecDeque::new(), budget }
    }

    pub fn clear(&mut self) {
        *self = Self::within(self.budget);
    }

    pub fn bytes(&self) -> usize {
        self.snapshots.iter().map(|snapshot| snapshot.bytes()).sum()
    }

    /// Those of the latest snapshot.
    pub fn last_bytes(&self) -> usize {
        self.snapshots.last().map_or(0, |snapshot| snapshot.bytes())
    }

    pub fn times(&self) -> impl DoubleEndedIterator<Item = f64> + Clone {
        self.snapshots.iter().map(|snapshot| snapshot.time)
    }

    /// Adds `snapshot` in place of any at or after its time, and thins the rest to the budget.
    pub fn push(&mut self, snapshot: Snapshot) {
        self.snapshots.retain(|earlier| earlier.time < snapshot.time);
        self.snapshots.push(Arc::new(snapshot));
        while self.snapshots.len() > MAX_SNAPSHOTS || self.bytes() > self.budget {
            let times: Vec<f64> = self.times().collect();
            let first = times[0];
            let last = times[times.len() - 1];
            // The gap that removal would leave, against one that may grow tenfold with age.
            let loss =
                |index: usize| (times[index + 1] - times[index - 1]) / (last - times[index] + 0.1 * (last - first));
            let least = (1..times.len() - 1).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
            self.snapshots.remove(least.unwrap_or(0));
        }
    }

    /// Notes a change made at `time`, which is not before that of any other.
    pub fn log(&mut self, time: f64, change: Change) {
        self.changes.push_back((time, change));
        self.changes.drain(..self.changes.len().saturating_sub(MAX_CHANGES));
    }

    pub fn forget_after(&mut self, time: f64) {
        self.snapshots.retain(|snapshot| snapshot.time <= time);
        self.changes.retain(|(made, _)| *made <= time);
    }

    /// What [`Self::forget_after`] would take.
    pub fn tail_after(&self, time: f64) -> Tail {
        Tail {
            first: self.snapshots.iter().find(|snapshot| snapshot.time > time).cloned(),
            changes: self.changes.iter().filter(|(made, _)| *made > time).cloned().collect(),
        }
    }

    /// Puts back what was forgotten.
    pub fn append(&mut self, tail: Tail) {
        self.snapshots.extend(tail.first);
        self.changes.extend(tail.changes);
    }

    pub fn last(&self) -> Option<Arc<Snapshot>> {
        self.snapshots.last().cloned()
    }

    /// Makes it that of copies of the runs at these `places`.
    pub fn regroup(&mut self, places: &[usize]) {
        for snapshot in std::mem::take(&mut self.snapshots) {
            self.push(snapshot.regrouped(places));
        }
        for (_, change) in &mut self.changes {
            if let Change::Settings(cases) = change {
                *cases = regrouped(cases, places);
            }
        }
    }

    /// A timeline of one state, however large, from which to replay.
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub fn starting_at(snapshot: Snapshot) -> Self {
        Self { snapshots: vec![Arc::new(snapshot)], ..Self::default() }
    }

    pub fn nearest(&self, time: f64) -> Option<Arc<Snapshot>> {
        self.snapshots.iter().min_by(|a, b| (a.time - time).abs().total_cmp(&(b.time - time).abs())).cloned()
    }

    /// Brings `scene` to exactly `time`, from a snapshot if there is one on the way, making each change when it was made.
    pub fn replay(&self, scene: &mut Scene, time: f64) -> Result<()> {
        let latest = self.snapshots.iter().rfind(|snapshot| snapshot.time <= time);
        if let Some(snapshot) = latest.filter(|snapshot| scene.runs.is_empty() || snapshot.time > scene.time()) {
            scene.restore(snapshot, &Watch::default())?;
        }
        anyhow::ensure!(!scene.runs.is_empty(), "no state at or before t = {time} is kept");
        let from = scene.time();
        for (made, change) in self.changes.iter().filter(|(made, _)| from < *made && *made <= time) {
            scene.advance_to(*made)?;
            scene.apply(change, &Watch::default())?;
            scene.retry();
        }
        Ok(scene.advance_to(time)?)
    }
}
