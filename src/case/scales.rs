//! The length and the time that are typical of a flow, which defaults and sliders follow.

use super::definition::Case;
use super::expression::{Input, Moment};
use super::given::{Given, Shape};
use crate::dg::Formula;
use std::f64::consts::{E, TAU};

/// The points along an axis, by the number of axes that a field depends on.
const POINTS: [usize; 4] = [1, 96, 48, 12];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scales {
    /// One over the wavenumber of the longest wave in the box.
    pub length: f64,
    /// The time in which the flow moves that far; 1 for a fluid that stays at rest.
    pub time: f64,
}

impl Case {
    pub(crate) fn scales(&self) -> Scales {
        let (size, varying) = (self.extent().size, self.varying_axes());
        let length = (0..3).filter(|&axis| varying[axis]).map(|axis| size[axis]).fold(0.0, f64::max) / TAU;
        let of_start = self.initial.iter().map(|given| match given.shape() {
            Shape::Scalar => 0.0,
            Shape::Vector => self.root_mean_square(given, Moment::default()) / length,
            Shape::Axial => self.root_mean_square(given, Moment::default()),
        });
        // A force may be zero at first.
        let times = [0.0, 1.0 / E, 1.0].map(|share| self.moment(share * self.settings.end_time));
        let of_force = self.force.iter().flat_map(|force| {
            let moments = times.into_iter().take(if force.is_steady() { 1 } else { times.len() });
            moments.map(move |moment| (self.root_mean_square(force, moment) / length).sqrt())
        });
        let time = of_start.chain(of_force).fold(0.0, f64::max).recip();
        Scales { length, time: if time.is_normal() { time } else { 1.0 } }
    }

    /// The power of ten that shows the flow, or the whole run if that is shorter, over a few seconds.
    pub(super) fn fitting_playback_speed(&self) -> f64 {
        let end = Some(self.settings.end_time).filter(|end| *end > 0.0).unwrap_or(f64::INFINITY);
        let decades = self.scales().time.min(end).log10().trunc().clamp(-30.0, 30.0);
        format!("1e{}", decades as i32).parse().unwrap_or(1.0)
    }

    fn root_mean_square(&self, given: &Given, moment: Moment) -> f64 {
        let varies = Input::AXES.map(|axis| given.depends_on(axis));
        let count = POINTS[varies.iter().filter(|varies| **varies).count()];
        let [xs, ys, zs] = self.extent().grid(varies.map(|varies| if varies { count } else { 1 }), 1.0 / E);
        let on_plane = |component: usize, z: f64| given.at(moment).plane(component, &xs, &ys, z).pow2().mean();
        let squares = (0..3).flat_map(|component| zs.iter().filter_map(move |&z| on_plane(component, z)));
        (squares.sum::<f64>() / zs.len() as f64).sqrt()
    }
}
