//! The pace of playback, and the share of the solver thread that frames may take.

use crate::platform::Instant;
use std::time::Duration;

/// While the solver has no time to spare, frames that come this far apart may take this share of its stepping
/// time: a little for smoothness, and more for the rate below which a flow no longer looks alive.
const BUDGETS: [(Duration, f64); 2] = [(Duration::from_millis(15), 0.1), (Duration::from_millis(36), 0.41)];
const SNAPSHOT_INTERVAL: Duration = Duration::from_millis(60);
/// Large snapshots are kept more rarely, since fresh memory is slow.
const SNAPSHOT_BYTES_A_SECOND: f64 = 16e6;
const HOLD: Duration = Duration::from_millis(1500);
/// The pace forgets a backlog of more than this.
const MAX_BACKLOG: Duration = Duration::from_millis(100);
/// No step stays on screen for longer, in seconds, whatever the playback speed is in the flow's units.
const MAX_WAIT: f64 = 2.0;

/// A step that lasts no longer than this on screen, in seconds, looks smooth.
const SMOOTH: f64 = 0.02;

/// Bookkeeping since play began. It never reads the time itself.
pub struct Clock {
    /// When the next step is due.
    pub due: Instant,
    last_frame: Instant,
    last_snapshot: Instant,
    /// For each budget, the seconds that steps have earned and frames have not spent.
    credits: [f64; 2],
    frame_cost: f64,
    step_cost: f64,
    stepping: Duration,
    /// The seconds that the steps should have lasted on screen.
    played: f64,
    sampling: Duration,
    /// The start and the steps of the interval over which the rate is being counted.
    counting: (Instant, u32),
    pub steps_per_second: f64,
}

impl Clock {
    pub fn new(now: Instant) -> Self {
        Self {
            due: now,
            last_frame: now,
            last_snapshot: now,
            credits: [0.0; 2],
            frame_cost: 0.0,
            step_cost: 0.0,
            stepping: Duration::ZERO,
            played: 0.0,
            sampling: Duration::ZERO,
            counting: (now, 0),
            steps_per_second: 0.0,
        }
    }

    /// Notes time spent on a step.
    pub fn worked(&mut self, cost: Duration) {
        self.stepping += cost;
        self.credits.iter_mut().zip(BUDGETS).for_each(|(credit, (_, share))| *credit += share * cost.as_secs_f64());
    }

    /// Notes a step that ended `now`, took `cost`, and should last `seconds` on screen.
    pub fn stepped(&mut self, now: Instant, cost: Duration, seconds: f64) {
        self.worked(cost);
        self.step_cost = cost.as_secs_f64();
        let wait = Duration::try_from_secs_f64(seconds.min(MAX_WAIT)).unwrap_or_default();
        self.played += wait.as_secs_f64();
        self.due = (self.due + wait).max(now.checked_sub(MAX_BACKLOG).unwrap_or(now));
        self.counting.1 += 1;
        let counted = (now - self.counting.0).as_secs_f64();
        if counted > 0.5 {
            self.steps_per_second = f64::from(self.counting.1) / counted;
            self.counting = (now, 0);
        }
    }

    /// Whether steps and frames take most of the time, as they do when the solver cannot keep the pace.
    pub fn is_behind(&self) -> bool {
        2.0 * (self.stepping + self.sampling).as_secs_f64() > self.played
    }

    /// How long a step should last on screen, in seconds: no longer than looks smooth, if the solver can keep that pace.
    pub fn smooth_step(&self) -> f64 {
        SMOOTH.max(1.25 * (self.step_cost + self.frame_cost))
    }

    pub fn frame_is_due(&self, now: Instant) -> bool {
        let has_time_to_spare = now < self.due;
        BUDGETS.iter().zip(self.credits).any(|((interval, _), credit)| {
            now - self.last_frame >= *interval && (has_time_to_spare || credit >= self.frame_cost)
        })
    }

    /// Notes a frame whose sampling began `now` and took `cost`.
    pub fn sampled(&mut self, now: Instant, cost: Duration) {
        self.last_frame = now;
        self.frame_cost = cost.as_secs_f64();
        self.credits = self.credits.map(|credit| (credit - self.frame_cost).clamp(0.0, self.frame_cost));
        self.sampling += cost;
    }

    pub fn sampling_share(&self) -> f64 {
        self.sampling.as_secs_f64() / self.stepping.as_secs_f64().max(1e-9)
    }

    /// Whether a snapshot of about so many `bytes` is due; if so, the caller takes it.
    pub fn claim_snapshot(&mut self, now: Instant, bytes: usize) -> bool {
        let interval = SNAPSHOT_INTERVAL.max(Duration::from_secs_f64(bytes as f64 / SNAPSHOT_BYTES_A_SECOND));
        let is_due = now - self.last_snapshot >= interval;
        if is_due {
            self.last_snapshot = now;
        }
        is_due
    }

    /// Lets the last picture of a run stay for a while.
    pub fn hold(&mut self, now: Instant) {
        self.due = now + HOLD;
    }

    /// Ends any wait for the next step, so that a change shows at once.
    pub fn hurry(&mut self, now: Instant) {
        self.due = self.due.min(now);
    }
}
