//! Where a formula may hide detail that a grid would miss.
//!
//! A narrow vortex, a thin layer or a pole lies where some part of its formula, such as (x−3)² + (y−2)², comes
//! nearest to zero. That part is smooth, so a coarse grid finds the place and a few finer ones pin it down.

use crate::case::domain::Extent;
use crate::case::expression::{Expression, Input, Moment, Plane, grows_without_bound};
use crate::case::given::Given;
use crate::dg::Formula;
use crate::dg::field::max_abs;
use rayon::prelude::*;

/// The most parts of a field that are tried.
const MAX_PARTS: usize = 256;
/// Each narrows the search fourfold, down to round-off.
const ROUNDS: usize = 23;

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub place: [f64; 3],
    /// The axes on which the place matters. Along the others it is a line or a sheet.
    pub pinned: [bool; 3],
}

/// The places worth a close look in `given`, those that are points first.
pub fn find(given: &Given, moment: Moment, extent: &Extent) -> Vec<Spot> {
    let parts = given.short_parts();
    let stride = parts.len().div_ceil(MAX_PARTS).max(1);
    let mut found: Vec<Spot> =
        parts.par_iter().step_by(stride).map(|part| nearest_zero(part, moment, extent)).collect();
    found.sort_by_key(|spot| spot.pinned.iter().filter(|pinned| !**pinned).count());
    let mut spots: Vec<Spot> = Vec::new();
    for spot in found {
        if !spots.iter().any(|known| known.pinned == spot.pinned && known.distance(spot.place, extent) < 1e-9) {
            spots.push(spot);
        }
    }
    spots
}

fn nearest_zero(part: &Expression, moment: Moment, extent: &Extent) -> Spot {
    let pinned = Input::AXES.map(|axis| part.depends_on(axis));
    let count = [1, 200, 32, 12][pinned.iter().filter(|pinned| **pinned).count()];
    let smallest = |[xs, ys, zs]: &[Vec<f64>; 3]| {
        let mut best = (f64::INFINITY, [xs[0], ys[0], zs[0]]);
        for &z in zs {
            for ((row, column), value) in part.evaluate(Plane { xs, ys, z, moment }).indexed_iter() {
                if value.abs() < best.0 {
                    best = (value.abs(), [xs[column], ys[row], z]);
                }
            }
        }
        best.1
    };
    let coarse = extent.grid(pinned.map(|pinned| if pinned { count } else { 1 }), 1.0 / std::f64::consts::E);
    let mut spot = Spot { place: smallest(&coarse), pinned };
    let mut reach = 1.0 / count as f64;
    for _ in 0..ROUNDS {
        reach /= 4.0;
        spot.place = smallest(&spot.around(&[0.0, -1.0, 1.0, -2.0, 2.0, -3.0, 3.0, -4.0, 4.0], reach, extent));
    }
    spot
}

impl Spot {
    /// In shares of the box, along the axis on which it is furthest.
    pub fn distance(&self, point: [f64; 3], extent: &Extent) -> f64 {
        let along = |axis: usize| (point[axis] - self.place[axis]).abs() / extent.size[axis];
        (0..3).filter(|&axis| self.pinned[axis]).map(along).fold(0.0, f64::max)
    }

    /// A tensor grid inside the box, at these `offsets` times the share `scale` of it along each pinned axis.
    fn around(&self, offsets: &[f64], scale: f64, extent: &Extent) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|axis| {
            let min = extent.min[axis];
            let size = extent.size[axis];
            let offsets = if self.pinned[axis] { offsets } else { &[0.0] };
            offsets.iter().map(|offset| (self.place[axis] + offset * scale * size).clamp(min, min + size)).collect()
        })
    }

    /// The largest change of `field` within a hundredth of the box from here.
    pub fn contrast(&self, field: &dyn Formula, extent: &Extent) -> f64 {
        let points = self.around(&[-1.0, -0.1, -0.01, -1e-3, 2e-3, 0.03, 0.3, 1.0], 0.01, extent);
        let range = |values: Vec<f64>| max_abs(&values.iter().map(|value| value - values[0]).collect::<Vec<_>>());
        max_abs(&[0, 1, 2].map(|component| range(field.on_grid(component, &points))))
    }

    /// Whether `field` grows without bound on the way here.
    pub fn is_pole(&self, field: &dyn Formula, extent: &Extent) -> bool {
        let size_at = |power: i32| {
            let points = self.around(&[-1.0, 0.7], 0.25f64.powi(power), extent);
            max_abs(&[0, 1, 2].map(|component| max_abs(&field.on_grid(component, &points))))
        };
        grows_without_bound(&(6..=15).map(size_at).collect::<Vec<_>>())
    }
}
