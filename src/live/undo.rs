//! The states from before the user's last gestures.

use super::timeline::Snapshot;
use crate::platform::Instant;
use std::collections::VecDeque;
use std::time::Duration;

pub const MAX_GESTURES: usize = 32;
/// The last gesture is kept whatever its size.
const BUDGET_BYTES: usize = 64 << 20;
/// Changes of one kind that follow each other this closely are one gesture, such as a drag.
const ONE_GESTURE: Duration = Duration::from_millis(600);

#[derive(Default)]
pub struct UndoStack {
    /// What was changed, and the state before that.
    gestures: VecDeque<(&'static str, Snapshot)>,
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

    pub fn pop(&mut self) {
        self.gestures.pop_back();
        self.last_change = None;
    }

    /// For a run that goes on from an earlier `time`.
    pub fn forget_after(&mut self, time: f64) {
        self.gestures.retain(|(_, before)| before.time <= time);
        self.last_change = None;
    }
}
