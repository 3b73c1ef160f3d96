//! How the step follows a given term, such as the force, that changes in time.
//!
//! Only the part that acts counts, and it may stray from a straight line by a small share in a step. Jumps and narrow
//! pulses, which samples can miss, are found from the formula.

use super::engine::{GivenTerm, Sample};
use super::tableau::THIRD_ORDER;
use crate::case::expression::{Events, Moment};
use crate::linear::SolveError;
use crate::linear::space::Space;
use crate::physics::Parameters;

/// Below this share of its peak, how a term changes does not matter.
const FAINT: f64 = 1e-6;
/// Nor does it below this share of the term with its gradient part, or of what would undo the flow in one step.
const ROUND_OFF: f64 = 1e-13;
/// A step stands unless the term strays by this many times what is aimed at.
const REJECT_ABOVE: f64 = 1.5;

/// The third divided difference over the times of the samples. It is small on a wave, and keeps the steps at a kink short.
const KINK: [f64; 4] = [-3.1956735893093606, 14.418256114922542, -17.50701766464254, 6.284435139029356];
/// A jump this near the start of a step, as a share of the time, lies at its start.
const AT_START: f64 = 1e-15;
/// No more jumps or pulses than this are looked at for one step.
const MAX_EVENTS: usize = 8;

/// The step that is to be judged.
pub struct Outlook<'a> {
    pub time: f64,
    /// The longest step that anything else allows.
    pub longest: f64,
    /// The length to try first.
    pub dt: f64,
    /// No step is shorter than this, unless it ends on a jump.
    pub shortest: f64,
    /// How far beyond its start a step's stages look, as a share of its length.
    pub latest_stage: f64,
    /// The share by which the term may stray.
    pub tolerance: f64,
    /// The largest root mean square that the term has been seen to have.
    pub peak: f64,
    /// The root mean square of the field that it feeds.
    pub field_size: f64,
    pub parameters: &'a Parameters,
    pub space: &'a dyn Space,
}

/// A step over which the term is smooth.
pub struct Followed {
    pub dt: f64,
    /// The time of the jump on which it ends, if it does.
    pub jump: Option<f64>,
    /// The length that the term should allow the next.
    pub next_dt: f64,
    pub peak: f64,
}

impl Outlook<'_> {
    pub fn follow(&self, term: &mut GivenTerm) -> Result<Followed, SolveError> {
        let moment = Moment::of(self.time, self.parameters);
        let end = self.time + self.latest_stage * self.dt;
        let events = Events::find(&term.formula.as_written(), &term.probe_places(), moment, end);
        let pulses = events.pulses.iter().take(MAX_EVENTS).map(|&time| Ok((time, self.glimpse(term, time)?)));
        let pulses = pulses.collect::<Result<Vec<_>, SolveError>>()?;
        let mut peak = pulses.iter().fold(self.peak, |peak, (_, pulse)| higher(peak, pulse));
        // The far tail of a pulse grows fast, and only a look ahead tells that it is faint.
        if self.longest > 4.0 * self.dt {
            peak = higher(peak, &self.glimpse(term, self.time + self.longest)?);
        }
        let jump = self.confine(term, &events.jumps, peak)?;
        let until_jump = jump.map_or(f64::INFINITY, |jump| jump - self.time);

        let shortest = self.shortest.max(f64::EPSILON * self.dt);
        let mut dt = self.dt.min(until_jump);
        loop {
            let mut at = |round| term.at(self.time + dt * THIRD_ORDER.time_of(round), self.parameters, self.space);
            let samples = [at(0)?, at(1)?, at(2)?, at(3)?];
            let size = samples.iter().fold(0.0, |size, sample| higher(size, sample));
            peak = peak.max(size);
            let round_off = ROUND_OFF * (samples[0].size + self.field_size / self.longest);
            let allowed = self.tolerance * size.max(FAINT * peak) + round_off + f64::MIN_POSITIVE;
            let excess = |weighted: &[(f64, &Sample)]| {
                let stray = Sample::sum(weighted, self.space).acting_size;
                if stray.is_finite() { stray / allowed } else { f64::INFINITY }
            };
            let off_line = |share: f64, sample: &Sample| {
                excess(&[(1.0, sample), (share - 1.0, &samples[0]), (-share, &samples[3])])
            };
            let [first, second] = [1, 2].map(|round| off_line(THIRD_ORDER.time_of(round), &samples[round]));
            let kink = excess(&[0, 1, 2, 3].map(|round| (KINK[round], &*samples[round])));
            let worst = first.max(second).max(kink);
            let missed = pulses.iter().map(|(time, pulse)| ((time - self.time) / dt, pulse));
            let missed = missed.filter(|&(share, pulse)| share < 1.0 && off_line(share, pulse) > 2.0 * REJECT_ABOVE);
            let first_missed = missed.map(|(share, _)| share).reduce(f64::min);
            if dt <= shortest || (worst <= REJECT_ABOVE && first_missed.is_none()) {
                let jump = jump.filter(|_| dt == until_jump);
                return Ok(Followed { dt, jump, next_dt: dt / worst.sqrt(), peak });
            }
            let cut = (0.9 / worst.sqrt()).clamp(0.3, 0.9).min(first_missed.map_or(1.0, |share| 0.9 * share));
            dt = (dt * cut).max(shortest);
        }
    }

    /// Keeps the samples of `term` on this side of the first of `jumps` that acts, and returns the time just after it.
    fn confine(&self, term: &mut GivenTerm, jumps: &[[f64; 2]], peak: f64) -> Result<Option<f64>, SolveError> {
        let mut start = self.time;
        for (number, &[before, after]) in jumps.iter().enumerate() {
            if after - self.time <= AT_START * (self.time + self.dt) {
                start = after;
                continue;
            }
            let sides = [self.glimpse(term, before)?, self.glimpse(term, after)?];
            let height = Sample::sum(&[(1.0, &sides[0]), (-1.0, &sides[1])], self.space).acting_size;
            let size = sides.iter().fold(FAINT * peak, higher);
            if height > 0.1 * self.tolerance * size || number == MAX_EVENTS {
                term.smooth_times = start..=before.max(start);
                return Ok(Some(after));
            }
        }
        term.smooth_times = start..=f64::INFINITY;
        Ok(None)
    }

    fn glimpse(&self, term: &mut GivenTerm, time: f64) -> Result<Sample, SolveError> {
        term.glimpse(time, self.parameters, self.space)
    }
}

/// The larger of `size` and that of `sample`, unless that has no value.
fn higher(size: f64, sample: &Sample) -> f64 {
    if sample.acting_size.is_finite() { size.max(sample.acting_size) } else { size }
}
