//! The values at pinned points over time, in bounded memory.

use crate::case::input::exact_number;
use crate::sample::Picture;
use crate::sample::probe::Reading;
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::sync::Arc;

pub use crate::case::view::MAX_PROBES;

pub(super) const MAX_SAMPLES: usize = 2048;
/// What the exported table calls runs 1, 2 and 3.
const RUN_LETTERS: [&str; 3] = ["A", "B", "C"];

/// What one probe has read in one run.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Series {
    pub run: usize,
    pub probe: usize,
    pub position: [f64; 3],
    /// Such as "velocity_x" and "dye". A field that appears later adds to them.
    pub columns: Vec<String>,
    /// In order of time, each with a value for the columns that there were.
    samples: Vec<(f64, Arc<[f64]>)>,
}

impl Series {
    /// (time, value), wherever the column has one.
    pub fn curve(&self, column: &str) -> Vec<[f64; 2]> {
        self.samples.iter().filter_map(|(time, values)| Some([*time, self.value(values, column)?])).collect()
    }

    fn value(&self, values: &[f64], column: &str) -> Option<f64> {
        values.get(self.columns.iter().position(|name| name == column)?).copied().filter(|value| !value.is_nan())
    }

    /// A reading from before the last is one seen again on a rewind, and is not noted.
    pub(super) fn note(&mut self, time: f64, reading: &Reading) {
        self.samples.pop_if(|(last, _)| *last == time);
        if self.samples.last().is_some_and(|(last, _)| *last > time) {
            return;
        }
        for (name, _) in &reading.values {
            if !self.columns.contains(name) {
                self.columns.push(name.clone());
            }
        }
        if self.samples.len() == MAX_SAMPLES {
            self.thin(4.0 * (time - self.samples[0].0) / MAX_SAMPLES as f64);
        }
        let value =
            |column| reading.values.iter().find(|(name, _)| name == column).map_or(f64::NAN, |(_, value)| *value);
        self.samples.push((time, self.columns.iter().map(value).collect()));
    }

    /// Drops every sample whose loss leaves no more than this `gap`.
    fn thin(&mut self, gap: f64) {
        let mut following = self.samples.iter().skip(1).map(|(time, _)| *time).collect::<Vec<_>>().into_iter();
        let mut kept = f64::NEG_INFINITY;
        self.samples.retain(|(time, _)| {
            let is_needed = following.next().is_none_or(|next| next - kept > gap);
            kept = if is_needed { *time } else { kept };
            is_needed
        });
    }

    pub(super) fn forget_after(&mut self, time: f64) {
        self.samples.retain(|(taken, _)| *taken <= time);
    }
}

/// Adds the readings in `pictures` to the `log`, and drops from it the probes that are gone.
pub(super) fn record(log: &mut Vec<Series>, pictures: &[Arc<Picture>]) {
    let mut earlier = std::mem::take(log);
    for (run, picture) in pictures.iter().enumerate() {
        for (probe, reading) in picture.probes.iter().take(MAX_PROBES).enumerate() {
            let position = picture.mesh.position(reading.place);
            let known = earlier.iter().position(|series| (series.run, series.position) == (run, position));
            let mut series =
                Series { run, probe, position, ..known.map(|index| earlier.remove(index)).unwrap_or_default() };
            series.note(picture.time.unwrap_or_default(), reading);
            log.push(series);
        }
    }
}

/// The `log` for copies of the runs at these `places`.
pub(super) fn regrouped(log: &[Series], places: &[usize]) -> Vec<Series> {
    let copies = |(run, &place): (usize, &usize)| {
        log.iter().filter(move |series| series.run == place).map(move |series| Series { run, ..series.clone() })
    };
    places.iter().enumerate().flat_map(copies).collect()
}

/// A line for each reading of each probe.
pub fn write_csv(log: &[Series], mut writer: impl Write) -> std::io::Result<()> {
    let mut columns: Vec<&str> = Vec::new();
    for column in log.iter().flat_map(|series| &series.columns) {
        if !columns.contains(&column.as_str()) {
            columns.push(column);
        }
    }
    writeln!(writer, "run,probe,x,y,z,time,{}", columns.join(","))?;
    for series in log {
        let probe =
            format!("{},{},{}", RUN_LETTERS[series.run], series.probe + 1, series.position.map(exact_number).join(","));
        for (time, values) in &series.samples {
            let cells = columns.iter().map(|column| series.value(values, column).map(exact_number).unwrap_or_default());
            writeln!(writer, "{probe},{},{}", exact_number(*time), cells.collect::<Vec<_>>().join(","))?;
        }
    }
    Ok(())
}
