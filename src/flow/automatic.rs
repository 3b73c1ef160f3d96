//! The step that chooses itself: the longest that is stable and accurate.
//!
//! Stability is known beforehand, from the fastest node and the fastest wave. Accuracy is read from the step that was
//! just tried, for each field against its own size, in two ways. The second difference of the slopes tells how far the
//! field turns in a step, which sets the error of its phase. And the field's budget tells what the time stepping has
//! taken from it, which over a long run without dissipation adds up.
//!
//! A stabilisation that is too strong for the stages does not shorten the step. The excess filters the new state instead,
//! as long as that changes each field by no more than the tolerance.

use super::engine::{Attempt, Beginning, Change, Ledger};
use super::progress::BUDGET;
use super::scheme::{STABLE_TURN, stable_turn};
use super::simulation::Simulation;
use crate::physics::{Dissipation, Form, USUAL_TOLERANCE};

/// The stages may damp by this τ s Δt. The default pair is stable up to 2.79. Taken implicitly, the stabilisation would
/// allow more, but amplify the ripples in a stream.
const STABLE_DAMPING: f64 = 2.6;
/// The first step to be filtered is this many times as long as the longest that is not.
const FIRST_FILTERED: f64 = 1.2;

/// The estimate that is aimed at, over the tolerance. A wave that turns by y in a step has the estimate y³/2, and errs
/// by y⁴/120 for each radian: at the usual tolerance y = 0.3, and the wave errs by that tolerance in seven periods.
const AIM: f64 = 4.5;
/// A field that passes through zero counts as no smaller than this share of its peak.
const SHRUNK: f64 = 0.3;
/// The time stepping may take this share of a field's budget in all, at the usual tolerance. It stays below a notice.
const DRIFT: f64 = 0.9 * BUDGET;
/// While the age of the run grows by the factor e, it may use up this share of what is left of that.
const THRIFT: f64 = 0.25;
/// At the usual tolerance, accuracy never cuts a step below this share of the stable one. A field that starts from
/// nothing would otherwise ask for steps without end.
const LEAST_SHARE: f64 = 0.05;

/// How a step that was tried compares with what is aimed at.
#[derive(Clone, Copy, Default)]
pub struct Accuracy {
    /// The largest estimate of any field, as a share of that field.
    pub estimate: f64,
    /// The worst error over its aim. That estimate is left out at the shortest step which accuracy may ask for.
    pub excess: f64,
    /// The longest step that accuracy allows.
    pub longest: f64,
}

impl Simulation {
    /// The longest stable step for a flow whose fastest wave at rest has this `frequency`.
    pub(super) fn longest_stable_step(&self, beginning: &Beginning, frequency: f64) -> f64 {
        let of_advection = beginning.at_nodes.local_crossing_rate / self.stable_courant(beginning);
        let of_waves = (of_advection + frequency / STABLE_TURN).recip();

        if self.may_filter() { of_waves } else { of_waves.min(self.longest_unfiltered_step(beginning)) }
    }

    /// The longest step whose stages can take all of the stabilisation.
    pub(super) fn longest_unfiltered_step(&self, beginning: &Beginning) -> f64 {
        STABLE_DAMPING / (self.engine.scheme().stabilisation * beginning.at_nodes.crossing_rate)
    }

    /// The filter acts on coordinates, which tell the whole of a field only where nothing breaks the structure.
    fn may_filter(&self) -> bool {
        let parameters = self.parameters();
        parameters.form == Form::Curl
            && parameters.dissipation == Dissipation::Compatible
            && !parameters.implicit_stabilisation
    }

    /// The longest step after one of length `dt`, whose filter took this `excess` over its aim. What it takes grows with
    /// the part of the step that the stages do not cover.
    fn step_within_filter(&self, beginning: &Beginning, dt: f64, excess: f64) -> f64 {
        let unfiltered = self.longest_unfiltered_step(beginning);
        if dt > unfiltered { unfiltered + (dt - unfiltered) / excess } else { FIRST_FILTERED * unfiltered }
    }

    /// The local crossing rate times Δt that is stable. A wave that a flow of speed U turns at the rate ω has a
    /// wavenumber of at least ω/U, so diffusion damps it at the rate ν ω²/U² or more.
    pub(super) fn stable_courant(&self, beginning: &Beginning) -> f64 {
        let courant = self.engine.scheme().courant;
        let unknowns = self.engine.plan().unknowns.iter();
        let diffusivities = unknowns.map(|unknown| unknown.linear.diffusion + unknown.linear.artificial_diffusion);
        let least_diffusivity = diffusivities.fold(f64::INFINITY, f64::min);
        let fastest_turning = STABLE_TURN * beginning.at_nodes.local_crossing_rate / courant;
        let damping = least_diffusivity * fastest_turning / beginning.at_nodes.top_square_speed.max(f64::MIN_POSITIVE);
        courant * stable_turn(damping) / STABLE_TURN
    }

    /// Judges `attempt`, when the longest stable step was `stable_dt`.
    pub(super) fn accuracy(&self, beginning: &Beginning, attempt: &Attempt, stable_dt: f64) -> Accuracy {
        let mut estimate = self.estimate_of_mean_flow(attempt);
        let mut filtered: f64 = 0.0;
        let mut growth = f64::INFINITY;
        for (index, (change, record)) in attempt.unknowns.iter().zip(&self.engine.records).enumerate() {
            let is_watched = |part: usize| self.is_watched(index, |index| beginning.squares[index][part]);
            for part in (0..4).filter(|&part| is_watched(part)) {
                let size = change.integrals.finest_square[part].max(SHRUNK.powi(2) * record.ledger.finest_peaks[part]);
                estimate = estimate.max((change.integrals.finest_error[part] / size).sqrt());
                filtered = filtered.max((change.integrals.finest_filtered[part] / size).sqrt());
            }
            if is_watched(0) && self.has_own_budget(index) {
                growth = growth.min(self.growth_within_budget(change, &record.ledger, attempt.dt));
            }
        }
        let excess = estimate / (AIM * self.parameters().tolerance);
        let unfiltered_dt = stable_dt.min(self.longest_unfiltered_step(beginning));
        let least = LEAST_SHARE * self.parameters().relative_tolerance().min(1.0) * unfiltered_dt;
        let longest = (attempt.dt * growth.min(excess.cbrt().recip())).max(least);
        let excess = if attempt.dt > least { excess } else { 0.0 };

        // A filter errs by about half of what it takes in one step.
        let filter_excess = filtered / self.parameters().tolerance;
        let within_filter = self.step_within_filter(beginning, attempt.dt, filter_excess);
        Accuracy { estimate, excess: excess.max(filter_excess), longest: longest.min(within_filter) }
    }

    fn estimate_of_mean_flow(&self, attempt: &Attempt) -> f64 {
        let eddies = attempt.unknowns[self.engine.plan().motion].larger_square();
        let size = attempt.mean_flow.larger_square().max(SHRUNK.powi(2) * eddies);
        let [_, error] = attempt.mean_flow.integrals.differences;
        // A force drives the mean from zero and back, and is followed by its own rule.
        let plan = self.engine.plan();
        let is_turned = plan.mean_couplings.iter().any(|coupling| coupling.target[0] == plan.motion);
        if size > 0.0 && is_turned { (error / size).sqrt() } else { 0.0 }
    }

    /// The factor by which the step may grow, so that what it takes from a field never adds up to [`DRIFT`].
    fn growth_within_budget(&self, change: &Change, ledger: &Ledger, dt: f64) -> f64 {
        let whole = DRIFT * self.parameters().tolerance / USUAL_TOLERANCE * ledger.size().max(change.larger_square());
        let left = (whole - ledger.time_error.abs()).max(0.1 * whole);
        let age = self.time() - ledger.opened_at + dt;
        // The loss in unit time grows as the third to fifth power of the step.
        (THRIFT * left * dt / age / (2.0 * change.time_error().abs())).powf(0.2)
    }
}
