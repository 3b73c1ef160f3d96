//! A plot in the making: it is offered curves, and keeps those that are switched on.

use super::axis::horizon;
use super::graph::{Graph, Pen, Series};
use crate::app::model::chart::{Chart, Switches};
use crate::app::model::session::Session;
use crate::case::comparisons::{RUN_NAMES, headings};
use crate::export::history::Row;
use crate::live::Frame;
use crate::render::theme::Palette;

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
    pub palette: &'static Palette,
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
        let colours = &self.palette.series;
        if self.runs() == 1 {
            let pen = PENS[place / colours.len() % PENS.len()];
            return Series::new(name, points, colours[place % colours.len()], pen);
        }
        let pen = if (run, place) == (0, 0) { Pen::Wide } else { PENS[place % PENS.len()] };
        let name = match name {
            "" => headings(&self.frame.cases).swap_remove(run),
            _ => format!("{}: {name}", RUN_NAMES[run]),
        };
        Series::new(name, points, colours[run], pen)
    }

    /// Adds a curve for each run that has the `value`. The `reading` words the present one.
    pub fn over_time(
        &mut self,
        (name, place): (&str, usize),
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
        let (time, last) = (self.frame.time(), self.frame.span[1]);
        let first = self.session.histories.first().and_then(|history| history.rows().first());
        let first = first.map_or(time, |row| row.diagnostics.time);
        let marks = self.session.marks.iter();
        self.graph.marks =
            marks.map(|mark| (mark.time, if names_marks { mark.label.clone() } else { "".into() })).collect();
        self.graph.span = Some([first, horizon(first, last, self.frame.cases[0].settings.end_time)]);
        (self.graph.along, self.graph.cursor) = ("t", (time < last).then_some(time));
    }
}
