//! What stands inside the frame of a plot, as lines, markers and words. The window and an SVG file draw the same.
//!
//! All coordinates here are places on the axes.

use super::axis::Axis;
use super::colours::Ink;
use super::graph::{Graph, Pen, Series};
use super::line;

/// A long curve is thinned to its extremes in every so many points of width.
const INTERVAL: f64 = 2.0;
/// Only the last few marks are named, each on a line of its own.
const NAMED_MARKS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marker {
    Dot,
    /// Where a run blew up.
    Cross,
    /// On the lower edge of a logarithmic axis, for a zero.
    Down,
}

/// Which way words extend from their place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Towards {
    pub right: bool,
    pub up: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    /// Shades all that is below this place.
    Zone(f64),
    /// A line over the whole height.
    Upright {
        place: f64,
        pen: Pen,
        ink: Ink,
    },
    Line {
        points: Vec<[f64; 2]>,
        pen: Pen,
        ink: Ink,
    },
    Markers {
        points: Vec<[f64; 2]>,
        marker: Marker,
        ink: Ink,
    },
    Words {
        at: [f64; 2],
        towards: Towards,
        text: String,
        ink: Ink,
    },
}

struct Drawing {
    across: Axis,
    up: Axis,
    /// The width and height of the frame, in points.
    size: [f64; 2],
    elements: Vec<Element>,
}

/// From the back to the front, for a frame of this `size` in points. Lines reach `beyond` it by that share of it.
pub fn elements(graph: &Graph, [across, up]: [Axis; 2], size: [f64; 2], beyond: f64) -> Vec<Element> {
    let mut drawing = Drawing { across, up, size, elements: Vec::new() };
    drawing.zone(graph);
    drawing.marks(graph);
    graph.series.iter().for_each(|series| drawing.curve(series, beyond));
    drawing.elements
}

impl Drawing {
    fn contains(&self, [x, y]: [f64; 2]) -> bool {
        self.across.contains(x) && self.up.contains(y)
    }

    /// Words that hang from `at` towards the middle of the frame, or stand on it if they have no room to hang.
    fn words(&mut self, at: [f64; 2], text: &str, ink: Ink) {
        let towards = Towards { right: self.across.share(at[0]) < 0.5, up: self.up.share(at[1]) * self.size[1] < 18.0 };
        if self.contains(at) && !text.is_empty() {
            self.elements.push(Element::Words { at, towards, text: text.into(), ink });
        }
    }

    fn zone(&mut self, graph: &Graph) {
        let Some(zone) = graph.zone.as_ref().filter(|_| self.up.logarithmic) else { return };
        let top = self.up.place(zone.top).min(self.up.high);
        if top > self.up.low {
            self.elements.push(Element::Zone(top));
            self.words([self.across.high, top], zone.name, Ink::Muted);
        }
    }

    fn marks(&mut self, graph: &Graph) {
        let across = self.across;
        let marks: Vec<_> = graph.marks.iter().filter(|mark| across.contains(across.place(mark.time))).collect();
        for (index, mark) in marks.iter().enumerate() {
            let place = across.place(mark.time);
            self.elements.push(Element::Upright { place, pen: Pen::Guide, ink: Ink::Muted });
            if index + NAMED_MARKS >= marks.len() {
                let share = 0.75 - 15.0 * (index % NAMED_MARKS) as f64 / self.size[1];
                self.words([place, self.up.at(share)], &mark.label, Ink::Muted);
            }
        }
        if let Some(place) = graph.cursor.map(|time| across.place(time)).filter(|place| across.contains(*place)) {
            self.elements.push(Element::Upright { place, pen: Pen::Thin, ink: Ink::Text });
        }
    }

    fn curve(&mut self, series: &Series, beyond: f64) {
        let Series { ink, pen, .. } = *series;
        let mut points: Vec<[f64; 2]> =
            series.points.iter().map(|&[x, y]| [self.across.place(x), self.up.place(y)]).collect();
        self.zeros(&points, ink);
        points.retain(|point| point.iter().all(|place| place.is_finite()));
        if pen == Pen::Dots {
            points.retain(|&point| self.contains(point));
            return self.elements.push(Element::Markers { points, marker: Marker::Dot, ink });
        }
        let [min, max] = [-beyond - 1e-9, 1.0 + beyond + 1e-9].map(|share| [self.across.at(share), self.up.at(share)]);
        for piece in line::clipped(&points, min, max) {
            let width = (self.across.share(piece[piece.len() - 1][0]) - self.across.share(piece[0][0])).abs();
            let intervals = (width * self.size[0] / INTERVAL) as usize;
            self.elements.push(Element::Line { points: line::thin(&piece, intervals.max(16)), pen, ink });
        }
        if pen == Pen::Guide {
            let [min, max] = [0.01, 0.99].map(|share| [self.across.at(share), self.up.at(share)]);
            let end = line::clipped(&points, min, max).pop().and_then(|mut piece| piece.pop());
            end.into_iter().for_each(|end| self.words(end, &series.name, ink));
        } else if let Some(&end) = points.last().filter(|&&end| series.breaks_off && self.contains(end)) {
            self.elements.push(Element::Markers { points: vec![end], marker: Marker::Cross, ink: Ink::Danger });
        }
    }

    /// An exact zero has no logarithm, so it is marked on the lower edge.
    fn zeros(&mut self, points: &[[f64; 2]], ink: Ink) {
        let height = self.up.at(4.0 / self.size[1]);
        let zeros = points.iter().filter(|point| point[1] == f64::NEG_INFINITY && self.across.contains(point[0]));
        let mut points: Vec<[f64; 2]> = zeros.map(|point| [point[0], height]).collect();
        points.dedup_by(|next, kept| (self.across.share(next[0]) - self.across.share(kept[0])) * self.size[0] < 4.0);
        if let Some(first) = points.first() {
            self.words([first[0], self.up.at(7.0 / self.size[1])], "exactly 0", ink);
            self.elements.push(Element::Markers { points, marker: Marker::Down, ink });
        }
    }
}
