//! A plot in the making: it is offered curves, and keeps those that are switched on.

use crate::app::model::chart::{Chart, Switches};
use crate::app::model::session::Session;
use crate::case::comparisons::{RUN_NAMES, headings};
use crate::export::history::Row;
use crate::export::plot::colours::{Ink, SERIES};
use crate::export::plot::graph::{Graph, Mark, Pen, Series, TIME};
use crate::live::Frame;

pub const PENS: [Pen; 4] = [Pen::Solid, Pen::Dashed, Pen::Dotted, Pen::Thin];

/// When a curve shows without being asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    Always,
    /// Unless runs are being compared.
    Alone,
    OnRequest,
}

/// A curve that the user can switch on or off.
pub struct Offer {
    pub name: String,
    /// What it is, in a line.
    pub about: String,
    pub is_on: bool,
}

pub struct Sheet<'a> {
    pub session: &'a Session,
    pub frame: &'a Frame,
    pub chart: Chart,
    pub switches: &'a Switches,
    pub graph: Graph,
    pub offers: Vec<Offer>,
}

impl Sheet<'_> {
    pub fn runs(&self) -> usize {
        self.frame.rows.len()
    }

    pub fn has(&self, column: &str) -> bool {
        self.frame.rows.iter().any(|row| row.get(column).is_some())
    }

    /// If the curve is on, returns how many that are on come before it.
    pub fn offer(&mut self, name: &str, about: impl Into<String>, shown: Shown) -> Option<usize> {
        let by_default = shown == Shown::Always || (shown == Shown::Alone && self.runs() == 1);
        let is_on = self.switches.get(self.chart, name).unwrap_or(by_default);
        let place = self.offers.iter().filter(|offer| offer.is_on).count();
        self.offers.push(Offer { name: name.into(), about: about.into(), is_on });
        is_on.then_some(place)
    }

    /// In a comparison the colour tells the runs apart, and the pen the curves.
    pub fn series(&self, run: usize, name: &str, place: usize, points: Vec<[f64; 2]>) -> Series {
        if self.runs() == 1 {
            let pen = PENS[place / SERIES % PENS.len()];
            return Series::new(name, points, Ink::Series(place), pen);
        }
        let pen = if run == 0 && place == 0 { Pen::Wide } else { PENS[place % PENS.len()] };
        let name = match name {
            "" => headings(&self.frame.cases).swap_remove(run),
            _ => format!("{}: {name}", RUN_NAMES[run]),
        };
        Series::new(name, points, Ink::Series(run), pen)
    }

    /// Adds a curve for each run that has the `value`. The `reading` words the present one.
    pub fn over_time(
        &mut self,
        name: &str,
        place: usize,
        value: impl Fn(&Row) -> Option<f64>,
        reading: impl Fn(f64) -> String,
    ) {
        for (run, (history, now)) in self.session.histories.iter().zip(&self.frame.rows).enumerate() {
            let points = history.rows().iter().filter_map(|row| Some([row.diagnostics.time, value(row)?]));
            let series = self.series(run, name, place, points.collect());
            if !series.points.is_empty() {
                let breaks_off = self.frame.blow_ups[run].is_some();
                self.graph.series.push(Series { reading: value(now).map(&reading), breaks_off, ..series });
            }
        }
    }

    /// Makes the horizontal axis that of time, with the user's changes marked.
    pub fn along_time(&mut self, names_marks: bool) {
        let now = self.frame.time();
        let last = self.frame.span[1];
        let first = self.session.histories.first().and_then(|history| history.rows().first());
        let first = first.map_or(now, |row| row.diagnostics.time);
        for mark in &self.session.marks {
            let label = if names_marks { mark.label.clone() } else { String::new() };
            self.graph.marks.push(Mark { time: mark.time, label });
        }
        self.graph.span = Some([first, horizon(first, last, self.frame.cases[0].settings.end_time)]);
        self.graph.along = TIME;
        self.graph.cursor = (now < last).then_some(now);
    }
}

/// Where the time axis ends: a round way beyond the present, so that the run always fills most of it.
pub fn horizon(first: f64, last: f64, end_time: f64) -> f64 {
    let done = last - first;
    if done <= 0.0 {
        return if end_time > first { end_time } else { first + first.abs().max(1.0) };
    }
    let decade = 10f64.powf(done.log10().floor());
    let lengths = [1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0].map(|factor| factor * decade);
    let soon = first + lengths.into_iter().find(|&length| length >= done).unwrap_or(done);
    if last <= end_time { soon.min(end_time) } else { soon }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_run_fills_most_of_the_time_axis_in_any_unit() {
        for unit in [1e-9, 1.0, 1e9] {
            for last in [1e-4, 0.013, 0.7, 5.0, 11.9, 12.0, 100.0] {
                let share = last * unit / super::horizon(0.0, last * unit, 12.0 * unit);
                assert!((0.66..=1.0 + 1e-12).contains(&share), "{unit} {last}: {share}");
            }
        }
    }
}
