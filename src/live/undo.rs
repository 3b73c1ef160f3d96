//! The states from before the user's last gestures, and from before they were undone.

use super::probes::Series;
use super::snapshot::Snapshot;
use super::timeline::Tail;
use crate::platform::Instant;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

pub const MAX_GESTURES: usize = 32;
/// The last gesture is kept whatever its size.
const BUDGET_BYTES: usize = 64 << 20;
/// Changes of one kind that follow each other this closely are one gesture, such as a drag.
const ONE_GESTURE: Duration = Duration::from_millis(600);

/// What an undo gave up.
pub struct Undone {
    /// The state at the moment of the undo.
    pub present: Arc<Snapshot>,
    pub timeline: Tail,
    pub probes: Vec<Series>,
}

#[derive(Default)]
pub struct UndoStack {
    /// What was changed, and the state before that.
    gestures: VecDeque<(&'static str, Snapshot)>,
    /// The gestures that have been undone, the latest undo last.
    undone: VecDeque<(&'static str, Snapshot, Undone)>,
    /// Of the last gesture, while it may go on.
    last_change: Option<Instant>,
}

impl UndoStack {
    /// What an undo would take back: "stir", or the key of a setting.
    pub fn next(&self) -> Option<(&'static str, &Snapshot)> {
        self.gestures.back().map(|(key, before)| (*key, before))
    }

    /// Notes that `key` was changed `now`, from the state `before`.
    pub fn note(&mut self, key: &'static str, before: Snapshot, now: Instant) {
        self.undone.clear();
        let is_recent = self.last_change.replace(now).is_some_and(|last| now - last < ONE_GESTURE);
        if is_recent && self.next().is_some_and(|(last, _)| last == key) {
            return;
        }
        self.gestures.push_back((key, before));
        let bytes = |stack: &Self| stack.gestures.iter().map(|(_, before)| before.bytes()).sum::<usize>();
        while self.gestures.len() > MAX_GESTURES || (self.gestures.len() > 1 && bytes(self) > BUDGET_BYTES) {
            self.gestures.pop_front();
        }
    }

    /// Notes that the last gesture has been undone.
    pub fn undo(&mut self, undone: Undone) {
        self.last_change = None;
        self.undone.extend(self.gestures.pop_back().map(|(key, before)| (key, before, undone)));
        // Each holds three states: before the gesture, just after it, and at the undo.
        let bytes = |stack: &Self| stack.undone.iter().map(|(_, before, _)| 3 * before.bytes()).sum::<usize>();
        while self.undone.len() > 1 && bytes(self) > BUDGET_BYTES {
            self.undone.pop_front();
        }
    }

    /// The state that a redo would return to.
    pub fn next_redo(&self) -> Option<&Snapshot> {
        self.undone.back().map(|(.., undone)| &*undone.present)
    }

    /// Notes that the last undo has been taken back. Returns the time at which its gesture began, and what it gave up.
    pub fn redo(&mut self) -> Option<(f64, Undone)> {
        let (key, before, undone) = self.undone.pop_back()?;
        let time = before.time;
        self.gestures.push_back((key, before));
        Some((time, undone))
    }

    /// Makes the states those of copies of the runs at these `places`.
    pub fn regroup(&mut self, places: &[usize]) {
        self.gestures.iter_mut().for_each(|(_, before)| *before = before.regrouped(places));
        self.undone.clear();
        self.last_change = None;
    }

    /// For a run that goes on from an earlier `time`.
    pub fn forget_after(&mut self, time: f64) {
        self.gestures.retain(|(_, before)| before.time <= time);
        self.undone.clear();
        self.last_change = None;
    }
}
