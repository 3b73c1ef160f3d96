//! Timing the solver thread as the window uses it.

use super::Command;
use super::thread::Solver;
use crate::case::Case;
use crate::platform::Instant;
use crate::sample::Request;
use anyhow::{Context, Result};
use std::time::Duration;

pub struct Throughput {
    pub frames_per_second: f64,
    pub steps_per_second: f64,
    /// The share of the thread's time that is spent stepping.
    pub stepping_share: f64,
}

/// Plays `case` at full speed for this `duration`, in the slice or in the 3D view.
pub fn throughput(mut case: Case, volume: bool, duration: Duration) -> Result<Throughput> {
    case.settings.playback_speed = f64::INFINITY;
    case.settings.end_time = 1e9;
    let live = Solver::spawn(std::sync::Arc::new(|| {}))?;
    live.send(Command::View(Request { volume, ..Request::default() }));
    live.send(Command::Start { sources: vec![case.into()], play: true });
    let next = || {
        live.events.try_iter().for_each(drop);
        live.frames
            .iter()
            .find(|frame| !frame.rows.is_empty())
            .filter(|frame| frame.playing)
            .context("the flow stopped")
    };
    let mut last = next()?;
    let began = Instant::now();
    let mut frames = 0.0;
    while began.elapsed() < duration {
        last = next()?;
        frames += 1.0;
    }
    let seconds = began.elapsed().as_secs_f64();
    Ok(Throughput {
        frames_per_second: frames / seconds,
        steps_per_second: last.rows[0].diagnostics.step as f64 / seconds,
        stepping_share: 1.0 / (1.0 + last.sampling_share),
    })
}
