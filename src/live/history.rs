//! The rows that the window plots, in bounded memory.

use crate::export::history::Row;
use crate::flow::Diagnostics;

pub const MAX_ROWS: usize = 4096;

#[derive(Clone, Default)]
pub struct History {
    rows: Vec<Row>,
}

fn worst_divergence(row: &Row) -> f64 {
    let Diagnostics { div_vorticity, div_velocity, div_stream, .. } = row.diagnostics;
    div_vorticity.max(div_velocity).max(div_stream).max(row.get("div_magnetic").unwrap_or(0.0))
}

fn worst(rows: &[Row]) -> Option<&Row> {
    rows.iter().max_by(|a, b| worst_divergence(a).total_cmp(&worst_divergence(b)))
}

impl History {
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// A row that repeats the last, as that of a run which has blown up does, is left out.
    pub fn push(&mut self, row: Row) {
        if self.rows.last() == Some(&row) {
            return;
        }
        if self.rows.len() == MAX_ROWS {
            self.thin(row.diagnostics.time);
        }
        self.rows.push(row);
    }

    pub fn truncate_after(&mut self, time: f64) {
        self.rows.retain(|row| row.diagnostics.time <= time);
    }

    /// The first row, and at most `count` others: of each run of neighbours, that with the largest divergence.
    pub fn abridged(&self, count: usize) -> Vec<Row> {
        let Some((first, others)) = self.rows.split_first() else { return Vec::new() };
        let kept = others.chunks(others.len().div_ceil(count).max(1)).filter_map(worst);
        [first].into_iter().chain(kept).copied().collect()
    }

    /// Keeps the first row and, of each short interval up to `end`, the row with the largest
    /// divergence, so that thinning never hides a spike.
    fn thin(&mut self, end: f64) {
        let start = self.rows[0].diagnostics.time;
        let interval = |row: &Row| ((row.diagnostics.time - start) / (end - start) * (MAX_ROWS / 2) as f64) as usize;
        let groups = self.rows[1..].chunk_by(|a, b| interval(a) == interval(b));
        let kept = groups.filter_map(worst);
        self.rows = self.rows[..1].iter().chain(kept).copied().collect();
    }
}
