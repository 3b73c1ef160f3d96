//! The results of a sweep as plain data, and as sweep.csv.

use crate::case::input::{exact_number, rounded};
use crate::export::history::Row;
use serde::{Deserialize, Serialize};
use std::io::Write;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Status {
    Done,
    BlewUp,
    Failed,
    Interrupted,
}

impl Status {
    /// As the summary of a run has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::BlewUp => "blew up",
            Self::Failed => "failed",
            Self::Interrupted => "interrupted",
        }
    }
}

/// What the error of a run is measured against.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reference {
    Exact,
    Finest,
    /// The run is the finest, so its error of zero says nothing.
    Itself,
}

impl Reference {
    fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Finest => "finest",
            Self::Itself => "itself",
        }
    }
}

/// One run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// Those of the varied settings, as they were typed.
    pub values: Vec<String>,
    /// The number of cells, the CFL number or the longest step: what its order is taken against.
    pub refinement: Option<f64>,
    pub status: Status,
    pub stepping_seconds: f64,
    /// The last row of its history; none if it did not start.
    pub last: Option<Row>,
    /// The relative L2 error of the velocity.
    pub error: Option<f64>,
    pub reference: Option<Reference>,
    pub notices: Vec<String>,
}

impl Entry {
    pub(super) fn new(values: Vec<String>, refinement: Option<f64>) -> Self {
        Self {
            values,
            refinement,
            status: Status::Done,
            stepping_seconds: 0.0,
            last: None,
            error: None,
            reference: None,
            notices: Vec::new(),
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.status == Status::Done
    }

    /// Its refinement and its error, if it has a place on logarithmic axes.
    pub(super) fn point(&self) -> Option<[f64; 2]> {
        Some([self.refinement?, self.error.filter(|&error| error > 0.0)?])
    }

    /// Whether both have the same settings, apart from the one at `place`.
    pub(super) fn is_in_line_with(&self, other: &Self, place: usize) -> bool {
        self.values.iter().zip(&other.values).enumerate().all(|(index, (a, b))| index == place || a == b)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// Of the varied settings.
    pub keys: Vec<String>,
    /// The place among them of the one that orders are taken against.
    pub refined: Option<usize>,
    pub entries: Vec<Entry>,
}

impl Table {
    /// What is proportional to h or to Δt.
    pub(super) fn spacing(&self, refinement: f64) -> f64 {
        if self.refined.is_some_and(|refined| self.keys[refined] == "cells") { refinement.recip() } else { refinement }
    }

    /// The order p for which the error is proportional to hᵖ or to Δtᵖ, from the next coarser run that has an error.
    pub fn order(&self, entry: &Entry) -> Option<f64> {
        let refined = self.refined?;
        let spacing = |refinement: f64| self.spacing(refinement);
        let [own, error] = entry.point()?;
        let line = self.entries.iter().filter(|other| other.is_in_line_with(entry, refined)).filter_map(Entry::point);
        let coarser = line.filter(|point| spacing(point[0]) > spacing(own));
        let [next, next_error] = coarser.min_by(|a, b| spacing(a[0]).total_cmp(&spacing(b[0])))?;
        Some((next_error / error).ln() / (spacing(next) / spacing(own)).ln())
    }

    /// The gist for people: a line of headings, and then one for each run.
    pub fn summary(&self) -> Vec<Vec<String>> {
        let headings = [&self.keys[..], &["status", "seconds", "error", "order"].map(String::from)].concat();
        let line = |entry: &Entry| {
            let error = match entry.reference {
                Some(Reference::Itself) => "reference".into(),
                _ => entry.error.map_or(String::new(), |error| format!("{error:.2e}")),
            };
            let order = self.order(entry).map_or(String::new(), |order| format!("{order:.2}"));
            [&entry.values[..], &[entry.status.name().into(), rounded(entry.stepping_seconds, 2), error, order]]
                .concat()
        };
        std::iter::once(headings).chain(self.entries.iter().map(line)).collect()
    }

    /// A cell is empty where a run has no value.
    pub fn write_csv(&self, writer: impl Write) -> csv::Result<()> {
        let measured = |entry: &Entry, name: &str| entry.last.as_ref()?.get(name);
        let columns = Row::columns_used(self.entries.iter().flat_map(|entry| &entry.last));

        let mut csv = csv::Writer::from_writer(writer);
        let mut header = self.keys.clone();
        header.extend(["status", "stepping_seconds"].map(String::from));
        // `dissipation` names both a setting and a column of the history.
        let is_taken = |name: &str| self.keys.iter().any(|key| key == name);
        header.extend(columns.iter().map(|&name| if is_taken(name) { format!("history_{name}") } else { name.into() }));
        header.extend(["error", "order", "reference", "notices"].map(String::from));
        csv.write_record(header)?;

        let number = |value: Option<f64>| value.map(exact_number).unwrap_or_default();
        for entry in &self.entries {
            let mut cells = entry.values.clone();
            cells.extend([entry.status.name().into(), exact_number(entry.stepping_seconds)]);
            cells.extend(columns.iter().map(|&name| match measured(entry, name) {
                Some(step) if name == "step" => step.to_string(),
                value => number(value),
            }));
            cells.extend([number(entry.error), number(self.order(entry))]);
            cells.push(entry.reference.map_or("", Reference::name).into());
            // Without commas, a reader that knows no quoting still finds the columns.
            cells.push(entry.notices.join(" | ").replace(',', ";").replace('\n', " "));
            csv.write_record(cells)?;
        }
        Ok(csv.flush()?)
    }
}
