//! The length and the speed on which a flow's Reynolds number is based.

use crate::case::Case;
use crate::case::input::rounded;
use crate::case::scales::Scales;
use crate::solid::Wake;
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
    pub fn new(case: &Case, scales: Scales, top_speed: f64) -> Self {
        let extent = case.extent();
        let sides = &case.boundaries.sides;
        let typical = scales.length / scales.time;
        let speed = match case.boundaries.speed(&extent, case.moment(0.0)) {
            // The points at which a profile is tried miss its very top, so there is one digit to be had.
            driving if driving > 0.0 && sides.stream().is_some() => Measure::new(driving, 1, "about the top inflow"),
            driving if driving > 0.0 && case.boundaries.solids.is_empty() => {
                Measure::new(driving, 2, "the speed of the wall")
            }
            _ if top_speed < AT_REST * typical => Measure::new(typical, 2, "a typical speed"),
            // The nodes miss the very top too, so a speed just under a power of ten is taken as that.
            _ => Measure::new(
                top_speed,
                if top_speed.log10().rem_euclid(1.0) > 0.97 { 1 } else { 2 },
                "the top speed at the start",
            ),
        };
        let gap = (0..3).filter(|&axis| sides.has_walls(axis)).map(|axis| extent.size[axis]).reduce(f64::min);
        let length = match gap {
            Some(gap) => Measure::new(gap, 3, "the gap between the walls"),
            None => Measure::new(scales.length, 3, "the longest side ÷ 2π"),
        };
        Self { length, speed }
    }

    /// That of a solid in a stream.
    pub fn of_wake(wake: &Wake) -> Self {
        let length = Measure::new(wake.length, 3, &format!("the {}", wake.meaning));
        Self { length, speed: Measure::new(wake.speed, 3, "the mean inflow") }
    }

    /// U L, which is Re ν.
    pub fn product(&self) -> f64 {
        self.speed.value * self.length.value
    }
}
