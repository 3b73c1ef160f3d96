//! What the plots know of the runs' past: their rows, and the marks that the user's changes left.

use crate::case::settings;
use crate::export::history::Row;
use crate::live::history::History;
use serde::{Deserialize, Serialize};

/// A change to the running flow, shown on the plots.
#[derive(Clone, Serialize, Deserialize)]
pub struct Mark {
    pub time: f64,
    /// When the gesture ended.
    pub until: f64,
    pub label: String,
    /// That of the setting, or the name of the gesture.
    pub key: String,
}

impl Mark {
    /// Whether it is a stir or the like, and not a change of setting.
    pub fn is_by_hand(&self) -> bool {
        settings::find(&self.key).is_err()
    }
}

/// A stretch of the past that is put aside, for a redo or for another window.
#[derive(Default, Serialize, Deserialize)]
pub struct Past {
    /// For each run.
    pub rows: Vec<Vec<Row>>,
    pub marks: Vec<Mark>,
}

impl Past {
    /// The stretch that lies after `time`.
    pub fn after(time: f64, histories: &[History], marks: &[Mark]) -> Self {
        let later =
            |history: &History| history.rows().iter().filter(|row| row.diagnostics.time > time).copied().collect();
        Self {
            rows: histories.iter().map(later).collect(),
            marks: marks.iter().filter(|mark| mark.time > time).cloned().collect(),
        }
    }

    pub fn truncate_after(&mut self, time: f64) {
        self.rows.iter_mut().for_each(|rows| rows.retain(|row| row.diagnostics.time <= time));
        self.marks.retain(|mark| mark.time <= time);
    }

    pub fn append_to(self, histories: &mut Vec<History>, marks: &mut Vec<Mark>) {
        histories.resize_with(self.rows.len().max(histories.len()), History::default);
        for (history, rows) in histories.iter_mut().zip(self.rows) {
            rows.into_iter().for_each(|row| history.push(row));
        }
        marks.extend(self.marks);
    }
}
