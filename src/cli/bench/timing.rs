//! Timing work on a machine that does other things too.

use anyhow::Result;
use std::time::{Duration, Instant};

/// Each measurement runs this long and reports its fastest part, since other programs only ever slow it.
pub const PATIENCE: Duration = Duration::from_millis(500);
pub const PARTS: u32 = 5;

/// The seconds that one call of `work` takes, over one part of a measurement.
pub fn one_part<T>(mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let started = Instant::now();
    let mut calls = 0u32;
    while started.elapsed() < PATIENCE / PARTS {
        work()?;
        calls += 1;
    }
    Ok(started.elapsed().as_secs_f64() / f64::from(calls))
}
