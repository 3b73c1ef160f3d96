//! The moments at which a formula does something sudden, found from its operations and not from its values.
//!
//! A kick may be too short for any sampling to meet. But it is made of slow parts: `5 < t < 5.001` of two steps, and
//! `exp(-((t - 5)/1e-6)^2)` of a difference that passes through zero. So every operation is followed in time. Where one
//! jumps, changes sign or turns round, the formula is looked at closely.

use super::compiled::Expression;
use super::plane::{Input, Moment};
use super::program;

/// The operations are first looked at on this many intervals.
const INTERVALS: usize = 8;
/// Around a suspect time they are looked at this often on each side, each time four times as near.
const APPROACHES: i32 = 22;
/// An operation that leaves the line between two looks by this share of its size has a pulse there.
const SURPRISE: f64 = 0.3;
/// One that changes by this share of its size in no time has a jump.
const JUMP: f64 = 1e-4;
/// The share of the time for which round-off can keep an operation at exactly zero.
const INSTANT: f64 = 8.0 * program::ROUND_OFF;

#[derive(Debug, Default, PartialEq)]
pub struct Events {
    /// The times just before and just after each jump of an operation, in order. The formula itself need not jump.
    pub jumps: Vec<[f64; 2]>,
    /// The times at which a narrow pulse may stand, in order.
    pub pulses: Vec<f64>,
}

impl Events {
    /// What `formulas` do at these `places`, from the time of `moment` to `end`.
    pub fn find(formulas: &[Expression], places: &[[f64; 3]], moment: Moment, end: f64) -> Self {
        let mut events = Self::default();
        for formula in formulas.iter().filter(|formula| formula.depends_on(Input::Time)) {
            for &place in places {
                let trace = |time: f64| program::trace(&formula.program, place, moment.at(time), formula.sides);
                Looks::new(&trace, moment.time, end).search(&mut events.jumps, &mut events.pulses);
            }
        }
        events.jumps.retain(|&[_, after]| moment.time < after && after <= end);
        events.jumps.sort_by(|a, b| a[1].total_cmp(&b[1]));
        events.jumps.dedup_by(|later, earlier| later[0] < earlier[1]);
        events.pulses.retain(|&time| moment.time < time && time < end);
        events.pulses.sort_by(f64::total_cmp);
        events.pulses.dedup();
        events
    }
}

/// The value of every operation at even times, from one interval before the start to one after the end.
struct Looks<'a> {
    trace: &'a dyn Fn(f64) -> Vec<f64>,
    times: Vec<f64>,
    values: Vec<Vec<f64>>,
    /// The largest magnitude of each operation.
    sizes: Vec<f64>,
}

impl<'a> Looks<'a> {
    fn new(trace: &'a dyn Fn(f64) -> Vec<f64>, start: f64, end: f64) -> Self {
        let interval = (end - start) / INTERVALS as f64;
        let times: Vec<f64> = (0..INTERVALS + 3).map(|look| start + (look as f64 - 1.0) * interval).collect();
        let values: Vec<Vec<f64>> = times.iter().map(|&time| trace(time)).collect();
        let size = |operation: usize| values.iter().fold(0.0, |size: f64, look| size.max(look[operation].abs()));
        Self { trace, sizes: (0..values[0].len()).map(size).collect(), times, values }
    }

    fn search(&self, jumps: &mut Vec<[f64; 2]>, pulses: &mut Vec<f64>) {
        let mut suspects = Vec::new();
        for operation in 0..self.sizes.len() {
            let value = |look: usize| self.values[look][operation];
            let change = |look: usize| value(look + 1) - value(look);
            for look in 1..=INTERVALS + 1 {
                let [earlier, time, later] = [look - 1, look, look + 1].map(|look| self.times[look]);
                if value(look) * value(look + 1) <= 0.0 && change(look) != 0.0 {
                    suspects.push(self.zero(operation, [time, later]));
                }
                if change(look - 1) * change(look) <= 0.0 && change(look - 1) != 0.0 {
                    suspects.push(self.turn(operation, [earlier, later], change(look - 1).signum()));
                }
                // A smooth operation changes about as much in one interval as in the last.
                if (change(look) - change(look - 1)).abs() > 0.25 * change(look).abs() && change(look) != 0.0 {
                    jumps.extend(self.jump(operation, [time, later]));
                }
            }
        }
        suspects.sort_by(f64::total_cmp);
        suspects.dedup();
        for suspect in suspects {
            self.approach(suspect, jumps, pulses);
        }
    }

    fn value(&self, operation: usize, time: f64) -> f64 {
        (self.trace)(time)[operation]
    }

    /// Where an operation changes sign.
    fn zero(&self, operation: usize, ends: [f64; 2]) -> f64 {
        let first = self.value(operation, ends[0]);
        bisect(ends, |middle| first * self.value(operation, middle) <= 0.0)[1]
    }

    /// Where `sign` times an operation is largest.
    fn turn(&self, operation: usize, [mut low, mut high]: [f64; 2], sign: f64) -> f64 {
        for _ in 0..60 {
            let left = low + 0.45 * (high - low);
            let right = high - 0.45 * (high - low);
            if sign * self.value(operation, left) < sign * self.value(operation, right) {
                low = left;
            } else {
                high = right;
            }
        }
        0.5 * (low + high)
    }

    /// Closes in on the steepest change of an operation between two times, if that is a jump.
    fn jump(&self, operation: usize, ends: [f64; 2]) -> Option<[f64; 2]> {
        let mut values = ends.map(|time| self.value(operation, time));
        let least = JUMP * values[0].abs().max(values[1].abs());
        let times = bisect(ends, |middle| {
            let value = self.value(operation, middle);
            let is_in_first_half = (value - values[0]).abs() > (values[1] - value).abs();
            values[usize::from(is_in_first_half)] = value;
            is_in_first_half
        });
        ((values[1] - values[0]).abs() > least).then(|| self.whole_jump(operation, times, least))
    }

    /// `sign` and `heaviside` pass through a middle value for an instant, so the jump at `times` may be half of one.
    fn whole_jump(&self, operation: usize, [before, after]: [f64; 2], least: f64) -> [f64; 2] {
        let widened = |time: f64, direction: f64| {
            let further = time + direction * INSTANT * time.abs();
            let goes_on = (self.value(operation, further) - self.value(operation, time)).abs() > least;
            if goes_on { further } else { time }
        };
        [widened(before, -1.0), widened(after, 1.0)]
    }

    /// Looks nearer and nearer to `suspect`, for operations that do there what the even looks did not show.
    fn approach(&self, suspect: f64, jumps: &mut Vec<[f64; 2]>, pulses: &mut Vec<f64>) {
        let interval = self.times[1] - self.times[0];
        let offsets = (0..APPROACHES).flat_map(|power| [-1.0, 1.0].map(|side| side * interval * 0.25f64.powi(power)));
        // For each operation, how far it has been found from the line, and when.
        let mut furthest = vec![(0.0, suspect); self.sizes.len()];
        for time in [0.0].into_iter().chain(offsets).map(|offset| suspect + offset) {
            let look = self.times.partition_point(|&known| known <= time).clamp(1, self.times.len() - 1);
            let share = (time - self.times[look - 1]) / interval;
            for (operation, value) in (self.trace)(time).into_iter().enumerate() {
                let on_line = (1.0 - share) * self.values[look - 1][operation] + share * self.values[look][operation];
                let distance = (value - on_line).abs();
                if distance > SURPRISE * self.sizes[operation] && distance > furthest[operation].0 {
                    furthest[operation] = (distance, time);
                }
            }
        }
        for (operation, &(_, time)) in furthest.iter().enumerate().filter(|(_, (distance, _))| *distance > 0.0) {
            pulses.push(time);
            let look = self.times.partition_point(|&known| known < time).clamp(1, self.times.len() - 1);
            jumps.extend(self.jump(operation, [self.times[look - 1], time]));
            jumps.extend(self.jump(operation, [time, self.times[look]]));
        }
    }
}

/// Halves an interval down to round-off. `keeps_first_half` is given its middle.
fn bisect([mut low, mut high]: [f64; 2], mut keeps_first_half: impl FnMut(f64) -> bool) -> [f64; 2] {
    for _ in 0..64 {
        let middle = 0.5 * (low + high);
        if middle <= low || middle >= high {
            break;
        } else if keeps_first_half(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    [low, high]
}
