//! The ends and the ticks of a plot's axes, at any scale of the values.

use super::graph::Graph;
use super::ticks::{multiples, power_of_ten, round_step, tick_label};
use crate::case::input::rounded;

/// About the width of a character of a tick's label, in points.
const CHARACTER: f32 = 8.0;

/// A *place* on an axis is the value itself or, on a logarithmic one, its exponent. The ends are places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub logarithmic: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    pub place: f64,
    pub label: String,
}

/// The room that the longest label of `ticks` needs, in points.
pub fn label_width(ticks: &[Tick]) -> f32 {
    CHARACTER * ticks.iter().map(|tick| tick.label.chars().count()).max().unwrap_or(0) as f32
}

fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values.filter(|value| value.is_finite()).map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

impl Axis {
    /// The horizontal and the vertical one.
    pub fn of(graph: &Graph) -> [Self; 2] {
        let across = Self::across(graph);
        [across, Self::up(graph, across)]
    }

    fn across(graph: &Graph) -> Self {
        let unit = Self { low: 0.0, high: 1.0, logarithmic: graph.logarithmic[0] };
        let places = graph.measured().flat_map(|series| &series.points).map(|point| unit.place(point[0]));
        let span = graph.span.map(|span| span.map(|end| unit.place(end)));
        let margin = if unit.logarithmic && span.is_none() { 0.04 } else { 0.0 };
        match span.or_else(|| extent(places)) {
            Some([low, high]) if high > low => Self { low: low - margin, high: high + margin, ..unit },
            Some([only, _]) => Self { low: only - margin, high: only + only.abs().max(1.0), ..unit },
            None => unit,
        }
    }

    /// It fits the points that lie within `across`.
    fn up(graph: &Graph, across: Self) -> Self {
        let unit = Self { low: 0.0, high: 1.0, logarithmic: graph.logarithmic[1] };
        if let Some([low, high]) = graph.range {
            return Self { low: unit.place(low), high: unit.place(high), ..unit };
        }
        let points = graph.measured().flat_map(|series| &series.points);
        let fills_view =
            |span: &[f64; 2]| across.place(span[0]) <= across.at(0.1) && across.place(span[1]) >= across.at(0.9);
        let impulses: Vec<&[f64; 2]> = graph.impulses.iter().filter(|span| !fills_view(span)).collect();
        let is_calm = |x: f64| impulses.iter().all(|[from, to]| x < *from || x >= *to);
        let visible =
            points.filter(|point| is_calm(point[0]) && across.contains(across.place(point[0]))).map(|point| point[1]);
        let values = visible.chain(graph.include.iter().copied()).filter(|value| !unit.logarithmic || *value > 0.0);
        let Some([low, high]) = extent(values).map(|ends| ends.map(|end| unit.place(end))) else { return unit };
        let least = if unit.logarithmic { 0.15 } else { 1e-6 * high.abs().max(low.abs()) };
        let margin = Some((0.08 * (high - low)).max(least)).filter(|margin| margin.is_normal()).unwrap_or(1.0);
        Self { low: low - margin, high: high + margin, ..unit }
    }

    pub fn place(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    pub fn value(&self, place: f64) -> f64 {
        if self.logarithmic { 10f64.powf(place) } else { place }
    }

    pub fn contains(&self, place: f64) -> bool {
        (self.low..=self.high).contains(&place)
    }

    /// Where `place` lies, from 0 at the low end to 1 at the high one.
    pub fn share(&self, place: f64) -> f64 {
        (place - self.low) / (self.high - self.low)
    }

    /// The place at this `share` of the way.
    pub fn at(&self, share: f64) -> f64 {
        self.low + share * (self.high - self.low)
    }

    /// About `count` round values. A logarithmic axis over few decades also has 2 and 5.
    fn ticks(&self, count: f32) -> Vec<Tick> {
        let decades = self.high - self.low;
        if !self.logarithmic || decades <= 0.8 {
            let [low, high] = [self.low, self.high].map(|end| self.value(end));
            let step = round_step(high - low, count);
            let tick = |value: f64| Tick { place: self.place(value), label: tick_label(value, step) };
            return multiples(low, high, step).map(tick).filter(|tick| tick.place.is_finite()).collect();
        }
        let factors: &[f64] = if decades < 0.4 * f64::from(count) { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let tick = |power: f64, factor: f64| Tick {
            place: power + factor.log10(),
            label: match factor == 1.0 && !(0.5..2.5).contains(&power) {
                true => power_of_ten(power as i64),
                false => rounded(factor * 10f64.powf(power), 1).replace('-', "−"),
            },
        };
        let powers = multiples(self.low.floor(), self.high, round_step(decades, count).max(1.0));
        let ticks = powers.flat_map(|power| factors.iter().map(move |&factor| tick(power, factor)));
        ticks.filter(|tick| self.contains(tick.place)).collect()
    }

    /// For a horizontal axis of this `width` in points: as many as leave their labels apart.
    pub fn ticks_across(&self, width: f32) -> Vec<Tick> {
        let usual = self.ticks(width / 60.0);
        let needed = label_width(&usual) + 16.0;
        if needed > 60.0 { self.ticks(width / needed) } else { usual }
    }

    /// For a vertical axis of this `height` in points.
    pub fn ticks_up(&self, height: f32) -> Vec<Tick> {
        self.ticks((height / 28.0).clamp(3.5, 14.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logarithmic_axis_has_ticks_over_any_range() {
        let labels = |low: f64, high: f64| {
            let ticks = Axis { low: low.log10(), high: high.log10(), logarithmic: true }.ticks(5.0);
            ticks.into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(1e-17, 300.0), "10⁻¹⁵ 10⁻¹⁰ 10⁻⁵ 1");
        assert_eq!(labels(0.9, 30.0), "1 2 5 10 20");
        assert_eq!(labels(0.3, 0.65), "0.3 0.4 0.5 0.6");
    }

    #[test]
    fn an_impulse_does_not_flatten_the_rest_unless_it_is_all_that_is_in_view() {
        use crate::export::plot::colours::Ink;
        use crate::export::plot::graph::{Pen, Series};
        let points = vec![[0.0, 1.0], [4.0, 2.0], [5.1, 100.0], [5.2, 50.0], [10.0, 1.0]];
        let series = vec![Series::new("", points, Ink::Series(0), Pen::Solid)];
        let graph = Graph { series, impulses: vec![[5.0, 5.5]], ..Graph::default() };
        assert!(Axis::of(&graph)[1].high < 2.1);
        assert!(Axis::of(&Graph { span: Some([5.0, 5.4]), ..graph })[1].high > 100.0);
    }

    #[test]
    fn long_labels_get_room_and_no_zoom_is_too_far() {
        let ticks = Axis { low: 1.234_567, high: 1.234_568, logarithmic: false }.ticks_across(600.0);
        assert!(ticks.len() > 2 && 600.0 / (ticks.len() - 1) as f32 > label_width(&ticks), "{ticks:?}");
        for [low, high] in [[1.0, 1.0], [-1e308, 1e308], [400.0, 400.1], [-400.1, -400.0], [0.0, 1e-320]] {
            for logarithmic in [false, true] {
                assert!(Axis { low, high, logarithmic }.ticks_across(600.0).len() <= 180);
            }
        }
    }
}
