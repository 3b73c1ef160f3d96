//! The step of a flow with walls or solids, whose grip must know its length beforehand.
//!
//! The memory λ of a grip trails a force that changes, and meanwhile the fluid slips by Δλ/σ. That *lag* is the time error
//! that a grip adds. It vanishes under a steady force however stiff the grip is, so the automatic step goes by it.

use super::engine::Attempt;
use super::scheme::automatic_cfl;
use super::simulation::Simulation;
use crate::linear::Solved;
use crate::physics::Parameters;
use crate::solid::Pace;

/// The share of the largest stable CFL number that the automatic step takes, which leaves room for the grip.
const STABLE_SHARE: f64 = 0.8;
/// The τ s Δt of the stabilisation that leaves a grip its whole strength.
const GRIPPED_DAMPING: f64 = 1.0;
/// The step is shortened, but not below this share, while the lag exceeds so many tolerances of the eddies' speed.
const LEAST_SHARE: f64 = 0.58;
const LAG: f64 = 0.067;
/// A wall gives way by F Δt² while it learns a force F, so the first step is only this share of what it could be.
const FIRST_SHARE: f64 = 0.05;
/// A step is at most this many times as long as the one before could have been.
const GROWTH: f64 = 1.05;

impl Simulation {
    /// A grip is as stiff as its step allows, which the differences of the slopes would take for an error. So the
    /// automatic step gets a fixed CFL number, and follows the lag within that.
    pub(super) fn suit_to_grips(&mut self, mut parameters: Parameters) -> Parameters {
        self.follows_lag = self.engine.grips().is_some() && parameters.is_automatic();
        if self.follows_lag {
            let scheme = self.engine.scheme().with(parameters);
            let stable = self.gripped_cfl().min(scheme.cfl_of(GRIPPED_DAMPING / scheme.stabilisation));
            parameters.cfl = Some(stable * parameters.relative_tolerance().min(1.0));
        }
        parameters
    }

    /// That CFL number, at the usual tolerance and stabilisation.
    fn gripped_cfl(&self) -> f64 {
        STABLE_SHARE * automatic_cfl(self.mesh().degree)
    }

    /// The step that it would give a flow with this `crossing_rate`.
    fn automatic_gripped_step(&self, crossing_rate: f64) -> f64 {
        let cfl = self.gripped_cfl();
        let of_advection = cfl / ((self.mesh().degree + 1) as f64 * crossing_rate);
        let stable = of_advection.min(self.step_of_waves(cfl));
        self.unless_at_rest(stable, f64::INFINITY).min(self.longest_gripped_step())
    }

    /// Grips that have no step behind them take their pace from the flow as it is.
    pub(super) fn set_first_pace(&mut self) -> Solved {
        let Some(grips) = self.engine.grips().filter(|grips| grips.pace.is_none()) else { return Ok(()) };
        // Targets that change may start from rest, which says nothing of the steps to come.
        let caution = if grips.is_unsteady() && self.end_time > 0.0 { 1e-3 * self.end_time } else { f64::INFINITY };
        let beginning = self.engine.begin()?;
        let automatic_step = self.automatic_gripped_step(beginning.at_nodes.crossing_rate);
        let step = self.stable_step(&beginning, f64::INFINITY).min(FIRST_SHARE * automatic_step).min(caution);
        self.set_pace(Pace { step, automatic_step, speed: beginning.at_nodes.top_speed });
        Ok(())
    }

    /// The longest step in which walls and solids hold every field well.
    pub(super) fn longest_gripped_step(&self) -> f64 {
        let Some(grips) = self.engine.grips() else { return f64::INFINITY };
        let unknowns = self.engine.plan().holds.iter().map(|hold| self.engine.plan().unknowns[hold.unknown].linear);
        grips.longest_step(unknowns.map(|linear| linear.diffusion + linear.artificial_diffusion).fold(0.0, f64::max))
    }

    /// The step for which the grips are set, and which therefore may not be exceeded.
    pub(super) fn paced_step(&self) -> f64 {
        self.engine.grips().and_then(|grips| grips.pace).map_or(f64::INFINITY, |pace| pace.step)
    }

    /// Keeps what the grips have learnt in a step that is being accepted, and which could have lasted `stable_dt`.
    pub(super) fn accept_grips(&mut self, attempt: &Attempt, stable_dt: f64) {
        let paced = self.paced_step();
        let Some(grips) = self.engine.grips_mut() else { return };
        self.watched.logs.note(grips, self.progress.time);
        let renewal = grips.accept(attempt.dt / paced);
        let accurate_dt = self.step_within_lag(attempt, renewal).max(LEAST_SHARE * stable_dt);
        let step = stable_dt.min(accurate_dt).min(GROWTH * paced);
        let automatic_step = self.automatic_gripped_step(attempt.crossing_rate);
        self.set_pace(Pace { step, automatic_step, speed: attempt.top_speed });
    }

    /// The next step that the automatic choice allows, after one in which λ was renewed by this root mean square.
    fn step_within_lag(&self, attempt: &Attempt, renewal: f64) -> f64 {
        let lag = renewal * self.paced_step();
        if !self.follows_lag || lag == 0.0 {
            return f64::INFINITY;
        }
        let eddies = attempt.unknowns[self.engine.plan().motion].larger_square().sqrt();
        let aim = LAG * self.parameters().tolerance * eddies;
        // The lag goes as Δt². Going half of the way at a time keeps the step from swinging.
        self.paced_step() * (aim / lag).powf(0.25)
    }

    fn set_pace(&mut self, pace: Pace) {
        if let Some(grips) = self.engine.grips_mut() {
            grips.pace = Some(pace);
        }
    }
}
