//! The length and the speed on which a flow's Reynolds number is based.

use crate::case::input::rounded;
use crate::case::scales::Scales;
use serde::{Deserialize, Serialize};

/// A flow that starts slower than this share of its typical speed is set moving by something else.
const AT_REST: f64 = 0.01;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measure {
    /// Rounded, so that a reader can redo the sum.
    pub value: f64,
    /// What it is, in a few words.
    pub meaning: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Yardstick {
    pub length: Measure,
    pub speed: Measure,
}

impl Measure {
    fn new(value: f64, digits: usize, meaning: &str) -> Self {
        Self { value: rounded(value, digits).parse().unwrap_or(value), meaning: meaning.into() }
    }
}

impl Yardstick {
    /// For a flow of these `scales`, whose largest speed at the start is given.
    pub fn new(scales: Scales, top_speed: f64) -> Self {
        let typical = scales.length / scales.time;
        let speed = match top_speed < AT_REST * typical {
            true => Measure::new(typical, 2, "a typical speed"),
            // The nodes miss the very top, so a speed just under a power of ten is taken as that.
            false => Measure::new(
                top_speed,
                if top_speed.log10().rem_euclid(1.0) > 0.97 { 1 } else { 2 },
                "the top speed at the start",
            ),
        };
        Self { length: Measure::new(scales.length, 3, "the longest side ÷ 2π"), speed }
    }

    /// U L, which is Re ν.
    pub fn product(&self) -> f64 {
        self.speed.value * self.length.value
    }
}
