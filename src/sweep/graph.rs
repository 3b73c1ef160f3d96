//! The plot of a sweep.

use super::table::{Entry, Reference, Table};
use crate::case::settings;
use crate::export::plot::colours::{Ink, SERIES};
use crate::export::plot::graph::{Graph, Pen, Series};

/// Once the colours are used up, the pen changes.
const PENS: [Pen; 3] = [Pen::Solid, Pen::Dashed, Pen::Dotted];

impl Table {
    /// The error against what is refined, or else against the first setting, with a curve for each choice of the
    /// others. Where no run has an error, the energy at the end time takes its place.
    pub fn graph(&self) -> Graph {
        let shows_error = self.entries.iter().any(|entry| entry.error.is_some());
        let along = self.refined.unwrap_or(0);
        let number = |entry: &Entry| match self.refined {
            Some(_) => entry.refinement,
            None => entry.values.get(along)?.parse().ok().filter(|value: &f64| value.is_finite()),
        };
        let has_numbers = self.entries.iter().any(|entry| number(entry).is_some());
        let height = |entry: &Entry| match shows_error {
            true => entry.error.filter(|&error| error > 0.0),
            false => entry.last.filter(|_| entry.is_done()).map(|row| row.diagnostics.energy),
        };

        let mut series = Vec::new();
        for (index, line) in self.lines(along).into_iter().enumerate() {
            let point = |(place, entry): (usize, &&Entry)| {
                Some([if has_numbers { number(entry)? } else { place as f64 + 1.0 }, height(entry)?])
            };
            let mut points: Vec<[f64; 2]> = line.iter().enumerate().filter_map(point).collect();
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let ink = Ink::Series(index);
            let curve =
                Series::new(self.name_of(line[0], along), points.clone(), ink, PENS[index / SERIES % PENS.len()]);
            series.push(Series { reading: self.finest_order(&line).map(|order| format!("order {order:.1}")), ..curve });
            series.push(Series::new("", points, ink, Pen::Dots));
        }

        let key = self.keys.get(along).and_then(|key| settings::find(key).ok()).filter(|_| has_numbers);
        let is_against_finest = self.entries.iter().any(|entry| entry.reference == Some(Reference::Finest));
        Graph {
            title: if shows_error { "Relative L2 error of the velocity" } else { "Energy at the end time" }.into(),
            tooltip: "With an order of p, twice the cells or half the step divide the error by 2 to the power p.",
            note: is_against_finest
                .then_some("Against the finest run, which flatters the order of those near it.".into()),
            along: key.map_or("value, in the order given", |found| found.key),
            logarithmic: [self.refined.is_some(), shows_error],
            series,
            ..Graph::default()
        }
    }

    /// The runs in sets that differ only in the setting at `place`.
    fn lines(&self, place: usize) -> Vec<Vec<&Entry>> {
        let mut lines: Vec<Vec<&Entry>> = Vec::new();
        for entry in &self.entries {
            match lines.iter_mut().find(|line| line[0].is_in_line_with(entry, place)) {
                Some(line) => line.push(entry),
                None => lines.push(vec![entry]),
            }
        }
        lines
    }

    /// The settings of `entry` but the one at `place`, such as "degree 2".
    fn name_of(&self, entry: &Entry, place: usize) -> String {
        let others = self.keys.iter().zip(&entry.values).enumerate().filter(|(index, _)| *index != place);
        // In a plot, an underscore would begin a subscript.
        others.map(|(_, (key, value))| format!("{key} {value}").replace('_', " ")).collect::<Vec<_>>().join(", ")
    }

    fn finest_order(&self, line: &[&Entry]) -> Option<f64> {
        let ordered = line.iter().filter_map(|entry| Some((self.spacing(entry.refinement?), self.order(entry)?)));
        ordered.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, order)| order)
    }
}
