//! The pace of playback, and the share of the solver thread that frames may take.

use std::time::{Duration, Instant};

const FRAME_INTERVAL: Duration = Duration::from_millis(15);
const SNAPSHOT_INTERVAL: Duration = Duration::from_millis(60);
/// While the solver has no time to spare, frames take at most this share of its stepping time.
const SAMPLING_BUDGET: f64 = 0.1;
/// The pace forgets a backlog of more than this many seconds.
const MAX_BACKLOG: f64 = 0.1;

/// Wall-clock bookkeeping since play began.
pub struct Clock {
    /// When the next step is due.
    pub due: Instant,
    last_frame: Instant,
    last_snapshot: Instant,
    frame_cost: Duration,
    stepping_since_frame: Duration,
    stepping: Duration,
    sampling: Duration,
    /// The start and the steps of the interval over which the rate is being counted.
    counting: (Instant, u32),
    pub steps_per_second: f64,
}

impl Clock {
    pub fn new() -> Self {
        let (now, zero) = (Instant::now(), Duration::ZERO);
        Self {
            due: now,
            last_frame: now,
            last_snapshot: now,
            frame_cost: zero,
            stepping_since_frame: zero,
            stepping: zero,
            sampling: zero,
            counting: (now, 0),
            steps_per_second: 0.0,
        }
    }

    /// Notes a step that began at `started` and should last `seconds` on screen.
    pub fn stepped(&mut self, started: Instant, seconds: f64) {
        let now = Instant::now();
        self.stepping += now - started;
        self.stepping_since_frame += now - started;
        let earliest = now.checked_sub(Duration::from_secs_f64(MAX_BACKLOG)).unwrap_or(now);
        self.due = (self.due + Duration::from_secs_f64(seconds.min(3600.0))).max(earliest);
        self.counting.1 += 1;
        let counted = (now - self.counting.0).as_secs_f64();
        if counted > 0.5 {
            self.steps_per_second = f64::from(self.counting.1) / counted;
            self.counting = (now, 0);
        }
    }

    pub fn frame_is_due(&self) -> bool {
        let has_time_to_spare = Instant::now() < self.due;
        let is_earned = self.stepping_since_frame.mul_f64(SAMPLING_BUDGET) >= self.frame_cost;
        self.last_frame.elapsed() >= FRAME_INTERVAL && (has_time_to_spare || is_earned)
    }

    /// Notes a frame whose sampling began at `started`.
    pub fn sampled(&mut self, started: Instant) {
        (self.last_frame, self.frame_cost, self.stepping_since_frame) = (started, started.elapsed(), Duration::ZERO);
        self.sampling += self.frame_cost;
    }

    pub fn sampling_share(&self) -> f64 {
        self.sampling.as_secs_f64() / self.stepping.as_secs_f64().max(1e-9)
    }

    /// Whether a snapshot is due; if so, the caller takes it.
    pub fn claim_snapshot(&mut self) -> bool {
        let is_due = self.last_snapshot.elapsed() >= SNAPSHOT_INTERVAL;
        if is_due {
            self.last_snapshot = Instant::now();
        }
        is_due
    }

    /// Ends any wait for the next step, so that a change shows at once.
    pub fn hurry(&mut self) {
        self.due = self.due.min(Instant::now());
    }
}
