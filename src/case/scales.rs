//! The length and the time that are typical of a flow, which defaults and sliders follow.

use super::definition::Case;
use super::expression::{Input, Moment};
use super::given::Given;
use crate::dg::Formula;
use crate::physics::{Equation, Shape};
use std::f64::consts::{E, TAU};

/// The points along an axis, by the number of axes that a field depends on.
const POINTS: [usize; 4] = [1, 96, 48, 12];
/// As shares of the run. A force may be zero at first, and need not last.
const MOMENTS: [f64; 6] = [0.0, 0.013, 0.11, 1.0 / E, 0.5, 1.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scales {
    /// One over the wavenumber of the longest wave in the box.
    pub length: f64,
    /// The time in which the flow moves that far; 1 for a fluid that stays at rest.
    pub time: f64,
}

/// Whether a scalar is an acceleration, as a buoyancy is.
fn lifts(scalar: &Given) -> bool {
    Equation::of(scalar.key.field).is_some_and(Equation::lifts)
}

impl Case {
    pub(crate) fn scales(&self) -> Scales {
        let size = self.extent().size;
        let varying = self.varying_axes();
        let length = (0..3).filter(|&axis| varying[axis]).map(|axis| size[axis]).fold(0.0, f64::max) / TAU;
        let rates = self.causes().map(|given| match (given.shape(), self.strongest(given).1) {
            (_, size) if given.key.is_force() => (size / length).sqrt(),
            (Shape::Scalar, size) if lifts(given) => (size / length).sqrt(),
            (Shape::Scalar, _) => 0.0,
            (Shape::Polar, size) => size / length,
            (Shape::Axial, size) => size,
        });
        let driven = self.boundaries.speed(&self.extent(), self.moment(0.5 * self.settings.end_time)) / length;
        let time = rates.fold(self.frequency(length).max(driven), f64::max).recip();
        Scales { length, time: if time.is_normal() { time } else { 1.0 } }
    }

    /// The power of ten that shows the flow, or the whole run if that is shorter, over a few seconds.
    pub(super) fn fitting_playback_speed(&self) -> f64 {
        let end = Some(self.settings.end_time).filter(|end| *end > 0.0).unwrap_or(f64::INFINITY);
        let decades = self.scales().time.min(end).log10().trunc().clamp(-30.0, 30.0);
        format!("1e{}", decades as i32).parse().unwrap_or(1.0)
    }

    /// Of a few moments of the run, that at which `given` is largest, with its root mean square then.
    pub(crate) fn strongest(&self, given: &Given) -> (Moment, f64) {
        let shares = if given.depends_on(Input::Time) { &MOMENTS[..] } else { &MOMENTS[..1] };
        let moments = shares.iter().map(|share| self.moment(share * self.settings.end_time));
        let sized = moments.map(|moment| (moment, self.root_mean_square(given, moment)));
        sized.reduce(|best, next| if next.1 > best.1 { next } else { best }).unwrap_or_default()
    }

    fn root_mean_square(&self, given: &Given, moment: Moment) -> f64 {
        let varies = Input::AXES.map(|axis| given.depends_on(axis));
        let count = given.affordable(POINTS[varies.iter().filter(|varies| **varies).count()]);
        let [xs, ys, zs] = self.extent().grid(varies.map(|varies| if varies { count } else { 1 }), 1.0 / E);
        let on_plane = |component: usize, z: f64| given.at(moment).plane(component, &xs, &ys, z).pow2().mean();
        let squares = (0..3).flat_map(|component| zs.iter().filter_map(move |&z| on_plane(component, z)));
        (squares.sum::<f64>() / zs.len() as f64).sqrt()
    }
}
