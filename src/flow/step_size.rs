//! How long a step may be.
//!
//! Advection and waves limit it beforehand, and so does a force that changes. A step is then tried, and tried again
//! shorter if it did not follow the decay that the flow has, or if a source drove the flow past those limits. Only the
//! decay of what the flow holds counts, so stiffness alone costs nothing. [`super::automatic`] adds what the step needs to
//! choose itself.

use super::automatic::Accuracy;
use super::engine::{Attempt, Beginning, Change, Treatment};
use super::given_in_time::{Followed, Outlook};
use super::simulation::Simulation;
use crate::linear::SolveError;
use crate::physics::{USUAL_CFL, Variant, effects};

/// The share by which a field may decay in a step, at the usual CFL number. Third order then errs by
/// 1e-4 of each e-fold.
const DECAY: f64 = 0.15;
/// The share by which a force may stray from a straight line in a step, likewise: 22 steps a period.
const STRAY: f64 = 0.01;
/// The angle by which the fastest wave may turn in a step, over the CFL number.
const TURN: f64 = 0.3;
/// A step stands unless it errs by this many times what is aimed at.
const REJECT_ABOVE: f64 = 2.5;
/// A source may take s Δt this far past its limit within a step.
const OVERRUN: f64 = 1.25;
/// The last correction of an implicit solve, relative to the root mean square of the field. It is applied too, so the
/// error left is one to two orders smaller.
const SOLVE_TOLERANCE: f64 = 1e-9;
/// A step beyond the usual CFL number has a time error that dwarfs that, so it solves less exactly, up to this.
/// A wave that is fainter than the tolerance is then only divided by the diagonal.
const LOOSEST_TOLERANCE: f64 = 0.5;
/// The automatic step solves to this share of the estimate of its time error.
const SHARE_OF_ESTIMATE: f64 = 0.02;
/// With walls or solids it has no such estimate, and solves to this share of its tolerance.
const SHARE_OF_TOLERANCE: f64 = 0.003;
/// The implicit solves leave about this much noise in the estimate of the error.
const NOISE: f64 = 1e-8;
/// A field is not followed below this share of its start, nor below that of the whole flow.
const DECAYED: f64 = 1e-12;
const DWARFED: f64 = 1e-9;
/// A limit of accuracy that is this many times the stable step is not worth keeping.
const FAR: f64 = 1e3;
/// If the stable step is longer than this many runs, the fluid counts as at rest.
const AT_REST: f64 = 1e3;
/// It then takes this share of the run in a step.
const REST_SHARE: f64 = 0.1;
/// No step is tried again below this share of the time so far, which would not move the clock.
const SHORTEST: f64 = 1e-13;
const DEEPEST_CUT: f64 = 0.01;
const MAX_ATTEMPTS: usize = 100;

/// A step that may be accepted.
pub struct Step {
    pub attempt: Attempt,
    /// The time at which it ends.
    pub end: f64,
    /// The length that advection and waves allowed.
    pub stable_dt: f64,
    /// The length that accuracy should allow the next.
    pub accurate_dt: Option<f64>,
    /// The largest root mean square that the force has been seen to have.
    pub strongest_force: f64,
    /// The estimate of its time error, if it chose itself.
    pub estimate: f64,
    /// The CFL number that would have given its length, had it not been cut short.
    pub cfl: f64,
}

impl Simulation {
    /// Computes a step that ends no later than `until`.
    pub(super) fn find_step(&mut self, until: f64) -> Result<Step, SolveError> {
        let time = self.time();
        let beginning = self.engine.begin()?;
        self.open_books(&beginning);
        let stable_dt = self.stable_step(&beginning, until);
        let longest = stable_dt.min(self.paced_step()).min(until - time);
        let shortest = SHORTEST * time;
        let predicted = self.progress.accurate_dt.unwrap_or(f64::INFINITY);
        let mut dt = longest.min(predicted.max(shortest));
        for attempts in 1.. {
            let followed = self.follow_given_term(&beginning, [shortest, dt, longest])?;
            dt = followed.dt;
            let may_retry = dt > shortest && attempts < MAX_ATTEMPTS;
            let attempt = match self.engine.attempt(time, dt, self.treatment(&beginning, dt)) {
                // A leap from rest can overflow before it shows how far it went.
                Err(SolveError::NotFinite) if may_retry && self.is_driven() && self.force_not_finite_at().is_none() => {
                    dt = (dt * DEEPEST_CUT).max(shortest);
                    continue;
                }
                result => result?,
            };
            let Accuracy { estimate, excess, longest: accurate_dt } = self.judge(&beginning, &attempt, stable_dt);
            let overrun = self.overrun(&beginning, &attempt);
            if (excess > REJECT_ABOVE || overrun > OVERRUN) && may_retry {
                dt = accurate_dt.min(dt / overrun.sqrt()).max(dt * DEEPEST_CUT).max(shortest);
                continue;
            }
            // A remainder of round-off size is not worth a step of its own.
            let arrives = until - (time + dt) <= 1e-9 * dt;
            let landing = if arrives { Some(until) } else { followed.jump };
            let mut accurate_dt = accurate_dt.min(followed.next_dt);
            if excess < 1.0 && landing.is_some() && predicted.is_finite() {
                // A step that was cut short to land on a time says little about longer ones, so the prediction stays.
                accurate_dt = accurate_dt.max(predicted);
            }
            let usual_dt = if landing.is_some() { stable_dt.min(predicted) } else { dt };
            return Ok(Step {
                attempt,
                end: landing.unwrap_or(time + dt),
                stable_dt,
                accurate_dt: Some(accurate_dt).filter(|&limit| limit > 0.0 && limit < FAR * stable_dt),
                strongest_force: followed.peak,
                estimate,
                cfl: self.engine.scheme().cfl_of(beginning.at_nodes.crossing_rate * usual_dt),
            });
        }
        unreachable!("the last attempt stands")
    }

    /// The longest step that advection, waves and the settings allow, in a run that may go on to `until`.
    pub(super) fn stable_step(&self, beginning: &Beginning, until: f64) -> f64 {
        let scheme = self.engine.scheme();
        let stable = if scheme.parameters.is_automatic() {
            self.longest_stable_step(beginning, self.fastest_frequency())
        } else {
            let of_waves = self.step_of_waves(scheme.tableau.step_factor * scheme.parameters.fixed_cfl());
            of_waves.min(scheme.courant / beginning.at_nodes.crossing_rate)
        };
        self.unless_at_rest(stable, until)
            .min(scheme.parameters.max_step)
            .min(self.longest_gripped_step() * self.step_scale().min(1.0))
    }

    /// The step that the fastest wave allows at this `cfl` number.
    pub(super) fn step_of_waves(&self, cfl: f64) -> f64 {
        TURN * cfl / self.fastest_frequency()
    }

    /// The `stable` step or, for a fluid at rest, a share of a run that may go on to `until`.
    pub(super) fn unless_at_rest(&self, stable: f64, until: f64) -> f64 {
        let last_time = self.end_time.max(if until.is_finite() { until } else { 0.0 });
        let horizon = if last_time > 0.0 { last_time } else { 1.0 };
        if stable > AT_REST * horizon { REST_SHARE * horizon } else { stable }
    }

    /// The frequency of the fastest wave that the fluid would carry at rest.
    fn fastest_frequency(&self) -> f64 {
        let setup = self.engine.scheme().setup(self.engine.is_forced());
        let of_fields = self.engine.equations().zip(&self.engine.records);
        let of_fields = of_fields
            .map(|(equation, record)| (equation.effect.frequency)(&setup, record.ledger.steepest.unwrap_or(0.0)));
        let of_others = effects([], &setup).map(|effect| (effect.frequency)(&setup, 0.0));
        of_fields.chain(of_others).fold(0.0, f64::max)
    }

    /// How many times as long as at the usual CFL number the steps may be.
    fn step_scale(&self) -> f64 {
        if self.parameters().is_automatic() {
            self.parameters().relative_tolerance()
        } else {
            self.parameters().fixed_cfl() / USUAL_CFL
        }
    }

    /// Shortens the step `dt` until the given term is smooth over it. Only the force is given.
    fn follow_given_term(
        &mut self,
        beginning: &Beginning,
        [shortest, dt, longest]: [f64; 3],
    ) -> Result<Followed, SolveError> {
        let time = self.time();
        let peak = self.progress.strongest_force;
        let tolerance = STRAY * self.step_scale().powi(2);
        let tableau = self.engine.scheme().tableau;
        let parameters = *self.parameters();
        let latest_stage = (0..tableau.rounds()).map(|round| tableau.time_of(round)).fold(1.0, f64::max);
        let (terms, space) = self.engine.given_terms();
        let Some(term) = terms.iter_mut().find(|term| term.is_unsteady()) else {
            return Ok(Followed { dt, jump: None, next_dt: f64::INFINITY, peak });
        };
        let field_size = beginning.squares[term.unknown][0].sqrt();
        Outlook {
            time,
            longest,
            dt,
            shortest,
            latest_stage,
            tolerance,
            peak,
            field_size,
            parameters: &parameters,
            space,
        }
        .follow(term)
    }

    fn treatment(&self, beginning: &Beginning, dt: f64) -> Treatment {
        let scheme = self.engine.scheme();
        let is_asked = scheme.parameters.implicit_stabilisation && scheme.stabilisation > 0.0;
        if scheme.parameters.is_automatic() {
            return Treatment {
                damps_implicitly: is_asked,
                filtered_share: (1.0 - self.longest_unfiltered_step(beginning) / dt).max(0.0),
                solve_tolerance: (SHARE_OF_ESTIMATE * self.progress.estimate.min(1.0)).max(SOLVE_TOLERANCE),
                estimates_error: true,
            };
        }
        if self.follows_lag {
            let solve_tolerance = (SHARE_OF_TOLERANCE * scheme.parameters.tolerance).max(SOLVE_TOLERANCE);
            return Treatment { damps_implicitly: is_asked, solve_tolerance, ..Treatment::default() };
        }
        let is_published = scheme.parameters.variant == Variant::Published;
        let relative_length =
            if is_published { 1.0 } else { scheme.cfl_of(beginning.at_nodes.crossing_rate * dt) / USUAL_CFL };
        let solve_tolerance = (SOLVE_TOLERANCE * relative_length.max(1.0).powi(8)).min(LOOSEST_TOLERANCE);
        Treatment { damps_implicitly: is_asked, solve_tolerance, ..Treatment::default() }
    }

    /// How well `attempt` has followed the decay and, if it chose itself, all else.
    fn judge(&self, beginning: &Beginning, attempt: &Attempt, stable_dt: f64) -> Accuracy {
        let excess = self.excess_decay_error(attempt);
        let longest = attempt.dt * excess.powf(-1.0 / f64::from(self.engine.scheme().tableau.order));
        if !self.parameters().is_automatic() {
            return Accuracy { estimate: 0.0, excess, longest };
        }
        let whole = self.accuracy(beginning, attempt, stable_dt);
        Accuracy { estimate: whole.estimate, excess: whole.excess.max(excess), longest: whole.longest.min(longest) }
    }

    /// The worst error that diffusion and drag cause, over what is aimed at.
    fn excess_decay_error(&self, attempt: &Attempt) -> f64 {
        let scheme = self.engine.scheme();
        if scheme.parameters.variant == Variant::Published {
            return 0.0;
        }
        let [before, after] = self.energies(attempt).total;
        let whole = before.max(after).max((self.acceleration(attempt) * attempt.dt).powi(2));
        let least_energy =
            (DECAYED.powi(2) * self.progress.accounted_energy.unwrap_or(0.0)).max(DWARFED.powi(2) * whole);
        let error = |change: &Change, floor: f64| change.decay_error() / change.larger_square().max(floor).sqrt();
        let unknowns = self.engine.equations().zip(&attempt.unknowns).zip(&self.engine.records);
        let errors = unknowns.map(|((equation, change), record)| {
            let least_variance =
                (DECAYED.powi(2) * record.accounted_square).max((DWARFED * change.drive * attempt.dt).powi(2));
            error(change, if equation.has_own_energy() { least_energy } else { least_variance })
        });
        let errors = errors.chain([error(&attempt.mean_flow, least_energy)]);
        let worst = errors.filter(|&error| error > NOISE).fold(0.0, f64::max);
        let aim = scheme.tableau.difference_factor * (DECAY * self.step_scale()).powi(scheme.tableau.order);
        worst / aim.max(10.0 * NOISE)
    }

    /// Whether anything feeds the flow.
    fn is_driven(&self) -> bool {
        self.engine.is_forced() || !self.engine.plan().sources.is_empty() || self.engine.grips().is_some()
    }

    /// The time at which the force was just found to have no value.
    pub(super) fn force_not_finite_at(&mut self) -> Option<f64> {
        self.engine.given_terms().0.iter().find_map(|term| term.not_finite_at)
    }

    /// The s Δt of the fastest flow that a source has made within the step, over its limit.
    fn overrun(&self, beginning: &Beginning, attempt: &Attempt) -> f64 {
        if !self.is_driven() {
            return 0.0;
        }
        // No stage sees the end of a step of first order, but s is at least the mean speed over the widest cell.
        let mesh = self.mesh();
        let motion = self.engine.plan().motion;
        let eddies = attempt.unknowns[motion].square_after();
        let drift: f64 = mesh.axes().map(|axis| attempt.means[motion][axis].powi(2)).sum();
        let widest = mesh.axes().map(|axis| mesh.spacing(axis)).fold(0.0, f64::max);
        let (crossing_rate, limit) = if self.parameters().is_automatic() {
            (attempt.local_crossing_rate, self.stable_courant(beginning))
        } else {
            (attempt.crossing_rate, self.engine.scheme().courant)
        };
        crossing_rate.max((eddies + drift).sqrt() / widest) * attempt.dt / limit
    }
}
