//! Timing the solver thread as the window uses it.

use super::{Command, Live};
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
    (case.settings.playback_speed, case.settings.end_time) = (f64::INFINITY, 1e9);
    let mut live = Live::spawn(std::sync::Arc::new(|| {}))?;
    live.send(Command::View(Request { volume, ..Request::default() }));
    live.send(Command::Start { sources: vec![case.into()], play: true });
    let next = || {
        live.events.try_iter().for_each(drop);
        live.frames
            .iter()
            .find(|frame| live.is_current(frame))
            .filter(|frame| frame.playing)
            .context("the flow stopped")
    };
    let (mut last, began, mut frames) = (next()?, Instant::now(), 0.0);
    while began.elapsed() < duration {
        (last, frames) = (next()?, frames + 1.0);
    }
    let seconds = began.elapsed().as_secs_f64();
    Ok(Throughput {
        frames_per_second: frames / seconds,
        steps_per_second: last.rows[0].diagnostics.step as f64 / seconds,
        stepping_share: 1.0 / (1.0 + last.sampling_share),
    })
}
