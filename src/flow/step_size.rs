//! How long a step may be.
//!
//! Advection gives Δt = courant / s. A step is then tried, and tried again shorter if it did not follow
//! the decay that the flow has, or if a force drove the flow past that limit. Only the decay of what the
//! flow holds counts, so stiffness alone costs nothing.

use super::engine::{Attempt, Change};
use super::simulation::Simulation;
use crate::linear::SolveError;
use crate::physics::{Parameters, Variant};

/// The share by which a field may decay in a step, at the usual CFL number. Third order then errs by
/// 1e-4 of each e-fold.
const DECAY: f64 = 0.15;
/// The share by which a force may stray from a straight line in a step, likewise: 22 steps a period.
const STRAY: f64 = 0.01;
/// A step stands unless it errs by this many times what is aimed at.
const LENIENCE: f64 = 2.5;
/// A force may take s Δt this far past its limit within a step.
const OVERRUN: f64 = 1.25;
/// The implicit solves leave about this much noise in the estimate of the error.
const NOISE: f64 = 1e-8;
/// A field is not followed below this share of its start, nor below that of the whole flow.
const DECAYED: f64 = 1e-12;
const DWARFED: f64 = 1e-9;
/// A fluid at rest, or slower than this many runs a step, takes this share of the run a step.
const AT_REST: f64 = 1e3;
const REST_SHARE: f64 = 0.1;
/// No step is tried again below this share of the time so far, which would not move the clock.
const SHORTEST: f64 = 1e-12;
const DEEPEST_CUT: f64 = 0.01;
const MAX_ATTEMPTS: usize = 100;

/// A step that may be accepted.
pub struct Step {
    pub attempt: Attempt,
    /// The length that the CFL condition allowed.
    pub stable_dt: f64,
    /// The length that the decay should allow the next.
    pub accurate_dt: Option<f64>,
}

impl Simulation {
    /// Computes a step that ends no later than `until`.
    pub(super) fn find_step(&mut self, until: f64) -> Result<Step, SolveError> {
        let scheme = *self.engine.scheme();
        let time = self.time();
        let relative_length = scheme.parameters.cfl / Parameters::default().cfl;
        let horizon = Some(self.end_time.max(if until.is_finite() { until } else { 0.0 }))
            .filter(|&time| time > 0.0)
            .unwrap_or(1.0);
        let advective_dt = scheme.courant / self.engine.begin()?.crossing_rate;
        let stable_dt = if advective_dt > AT_REST * horizon { REST_SHARE * horizon } else { advective_dt }
            .min(scheme.parameters.max_step);
        let predicted = self.progress.accurate_dt.unwrap_or(f64::INFINITY);
        let shortest = SHORTEST * time;
        let mut dt = stable_dt.min(predicted.max(shortest)).min(until - time);
        for attempts in 1.. {
            if let Some(force) = self.engine.force() {
                let smooth =
                    force.smooth_step([time, dt, horizon], STRAY * relative_length.powi(2), &scheme.parameters);
                dt = smooth.max(shortest).min(dt);
            }
            let may_retry = dt > shortest && attempts < MAX_ATTEMPTS;
            let attempt = match self.engine.attempt(time, dt) {
                // A leap from rest can overflow before it shows how far it went.
                Err(SolveError::NotFinite)
                    if may_retry && self.engine.force().is_some_and(|force| force.not_finite_at.is_none()) =>
                {
                    dt = (dt * DEEPEST_CUT).max(shortest);
                    continue;
                }
                result => result?,
            };
            let excess = self.excess_error(&attempt, DECAY * relative_length);
            let overrun = self.overrun(&attempt);
            let accurate = excess.powf(-1.0 / f64::from(scheme.tableau.order));
            if (excess > LENIENCE || overrun > OVERRUN) && may_retry {
                dt = (dt * accurate.min(overrun.powf(-0.5)).max(DEEPEST_CUT)).max(shortest);
                continue;
            }
            // A step cut short to land on a time says little about longer ones.
            let floor = if excess < 1.0 && dt == until - time && predicted.is_finite() { predicted } else { 0.0 };
            let accurate_dt = Some((dt * accurate).max(floor)).filter(|&limit| limit < AT_REST * stable_dt);
            return Ok(Step { attempt, stable_dt, accurate_dt });
        }
        unreachable!("the last attempt stands")
    }

    /// The worst error that diffusion and drag cause, over that of a field which loses the share `decay`.
    fn excess_error(&self, attempt: &Attempt, decay: f64) -> f64 {
        let scheme = self.engine.scheme();
        if scheme.parameters.variant == Variant::Published {
            return 0.0;
        }
        let [before, after] = self.energies(attempt).total;
        let whole = before.max(after).max((attempt.force * attempt.dt).powi(2));
        let floor = (DECAYED.powi(2) * self.progress.start_energy.unwrap_or(0.0)).max(DWARFED.powi(2) * whole);
        let error =
            |change: &Change, floor: f64| change.bend / change.squares[0].max(change.squares[1]).max(floor).sqrt();
        let unknowns = self.engine.equations().zip(&attempt.unknowns).zip(&self.engine.records).map(
            |((equation, change), record)| {
                error(change, if equation.is_passive() { DECAYED.powi(2) * record.start_square } else { floor })
            },
        );
        let worst =
            unknowns.chain([error(&attempt.mean_flow, floor)]).filter(|&error| error > NOISE).fold(0.0, f64::max);
        worst / (scheme.tableau.difference_factor * decay.powi(scheme.tableau.order)).max(10.0 * NOISE)
    }

    /// s Δt of the fastest flow that a force has made within the step, over its limit.
    fn overrun(&self, attempt: &Attempt) -> f64 {
        if !self.engine.is_forced() {
            return 0.0;
        }
        let scheme = self.engine.scheme();
        // No stage sees the end of a step of first order, but s is at least the mean speed over the widest cell.
        let mean_speed = (attempt.unknowns[0].squares[1] + attempt.mean_flow.squares[1]).sqrt();
        let widest = self.mesh().axes().map(|axis| self.mesh().spacing(axis)).fold(0.0, f64::max);
        let across = if self.mesh().planar { attempt.mean_velocity[self.mesh().flat_axis] } else { 0.0 };
        attempt.crossing_rate.max((mean_speed - across.abs()) / widest) * attempt.dt / scheme.courant
    }
}
