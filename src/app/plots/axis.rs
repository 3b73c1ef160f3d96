//! The ends and the ticks of a plot's axes, at any scale of the values.

use super::graph::Graph;
use crate::case::input::rounded;
use crate::render::axes::{power_of_ten, round_step, tick_label};

/// On a logarithmic axis the ends are exponents.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub logarithmic: bool,
}

fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values.filter(|value| value.is_finite()).map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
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

impl Axis {
    /// The horizontal and the vertical one.
    pub fn of(graph: &Graph) -> [Self; 2] {
        let [mut across, mut up] = graph.logarithmic.map(|logarithmic| Self { low: 0.0, high: 1.0, logarithmic });
        let points = || graph.measured().flat_map(|series| &series.points);
        let span = graph.span.map(|span| span.map(|end| across.scaled(end)));
        if let Some([low, high]) = span.or_else(|| extent(points().map(|point| across.scaled(point[0])))) {
            let margin = if across.logarithmic { 0.04 } else { 0.0 };
            (across.low, across.high) = (low - margin, if high > low { high } else { low + 1.0 } + margin);
        }
        let visible = points().filter(|point| (0.0..=1.0).contains(&across.share(point[0]))).map(|point| point[1]);
        if let Some([low, high]) = extent(visible.chain(graph.include.iter().copied()).map(|value| up.scaled(value))) {
            let least = if up.logarithmic { 0.15 } else { 1e-6 * high.abs().max(low.abs()) };
            let margin = Some((0.08 * (high - low)).max(least)).filter(|margin| margin.is_normal()).unwrap_or(1.0);
            (up.low, up.high) = (low - margin, high + margin);
        }
        [across, up]
    }

    fn scaled(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high one.
    pub fn share(&self, value: f64) -> f64 {
        (self.scaled(value) - self.low) / (self.high - self.low)
    }

    pub fn value(&self, share: f64) -> f64 {
        let scaled = self.low + share * (self.high - self.low);
        if self.logarithmic { 10f64.powf(scaled) } else { scaled }
    }

    /// About `count` round values with their labels. A logarithmic axis over few decades also has 2 and 5.
    pub fn ticks(&self, count: f32) -> Vec<(f64, String)> {
        let multiples = |low: f64, high: f64, step: f64| {
            ((low / step).floor() as i64..=(high / step).ceil() as i64).take(60).map(move |index| index as f64 * step)
        };
        let decades = self.high - self.low;
        let mut ticks: Vec<(f64, String)> = if self.logarithmic && decades > 0.8 {
            let within: &[f64] = if decades < 0.4 * f64::from(count) { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let tick = |power: f64, factor: f64| match factor * 10f64.powf(power) {
                value if factor == 1.0 && !(0.5..2.5).contains(&power) => (value, power_of_ten(power as i64)),
                value => (value, rounded(value, 1).replace('-', "−")),
            };
            let powers = multiples(self.low, self.high, round_step(decades, count).max(1.0));
            powers.flat_map(|power| within.iter().map(move |&factor| tick(power, factor))).collect()
        } else {
            let [low, high] = [0.0, 1.0].map(|share| self.value(share));
            let step = round_step(high - low, count);
            multiples(low, high, step).map(|value| (value, tick_label(value, step))).collect()
        };
        ticks.retain(|(value, _)| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value)));
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_fills_most_of_the_time_axis_in_any_unit() {
        for unit in [1e-9, 1.0, 1e9] {
            for last in [1e-4, 0.013, 0.7, 5.0, 11.9, 12.0, 100.0] {
                let share = last * unit / horizon(0.0, last * unit, 12.0 * unit);
                assert!((0.66..=1.0 + 1e-12).contains(&share), "{unit} {last}: {share}");
            }
        }
    }

    #[test]
    fn a_logarithmic_axis_has_ticks_over_any_range() {
        let labels = |low: f64, high: f64| {
            let ticks = Axis { low: low.log10(), high: high.log10(), logarithmic: true }.ticks(5.0);
            ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(1e-17, 300.0), "10⁻¹⁵ 10⁻¹⁰ 10⁻⁵ 1");
        assert_eq!(labels(0.9, 30.0), "1 2 5 10 20");
        assert_eq!(labels(0.3, 0.65), "0.3 0.4 0.5 0.6");
    }
}
