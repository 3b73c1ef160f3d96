//! The value of a formula where it is 0/0 or the like: its limit, if it stays bounded on the way there.

use super::plane::Plane;
use ndarray::{Array2, Axis};

/// The distances of approach are 4⁻ᵏ of the box. Nearer than this, cancellation leaves no digits.
const POWERS: std::ops::RangeInclusive<i32> = 5..=11;
/// Each with its opposite. None lies along an axis or a diagonal, as the lines of a 0/0 do.
const DIRECTIONS: [[f64; 3]; 4] = [[0.8, 0.6, 0.3], [-0.8, -0.6, -0.3], [-0.6, 0.8, 0.7], [0.6, -0.8, -0.7]];

/// The values around a point at one distance.
#[derive(Clone, Copy, Default)]
struct Ring {
    sum: f64,
    finite: f64,
    largest: f64,
}

/// Replaces each of `values` that is not finite by the limit of `formula` there, where that exists.
pub fn fill_gaps(values: &mut Array2<f64>, plane: Plane, sides: [f64; 3], formula: &dyn Fn(Plane) -> Array2<f64>) {
    let with_gaps = |axis: usize| -> Vec<usize> {
        let lanes = values.axis_iter(Axis(axis)).enumerate();
        lanes.filter(|(_, lane)| lane.iter().any(|value| !value.is_finite())).map(|(index, _)| index).collect()
    };
    let rows = with_gaps(0);
    let columns = with_gaps(1);
    let pick = |points: &[f64], indices: &[usize]| indices.iter().map(|&index| points[index]).collect::<Vec<_>>();
    let gaps = Plane { xs: &pick(plane.xs, &columns), ys: &pick(plane.ys, &rows), ..plane };
    let rings_at = |power: i32| {
        let mut rings = Array2::<Ring>::default((rows.len(), columns.len()));
        for direction in DIRECTIONS {
            let shift = [0, 1, 2].map(|axis| direction[axis] * sides[axis] * 0.25f64.powi(power));
            rings.zip_mut_with(&gaps.shifted(shift, formula), |ring, &value| {
                if value.is_finite() {
                    let largest = ring.largest.max(value.abs());
                    *ring = Ring { sum: ring.sum + value, finite: ring.finite + 1.0, largest };
                }
            });
        }
        rings
    };
    let rings: Vec<Array2<Ring>> = POWERS.map(rings_at).collect();
    for (j, i) in ndarray::indices((rows.len(), columns.len())) {
        let value = &mut values[(rows[j], columns[i])];
        if !value.is_finite() {
            *value = limit(&rings.iter().map(|rings| rings[(j, i)]).collect::<Vec<_>>()).unwrap_or(*value);
        }
    }
}

/// Whether magnitudes taken at distances that shrink by a fixed factor grow as those of log r do, or faster.
pub fn grows_without_bound(magnitudes: &[f64]) -> bool {
    magnitudes.windows(3).all(|sizes| {
        let earlier = sizes[1] - sizes[0];
        let later = sizes[2] - sizes[1];
        earlier > 1e-6 * sizes[1] && later > 0.8 * earlier
    })
}

/// The mean over the ring at which the means have settled most, before round-off takes over.
fn limit(rings: &[Ring]) -> Option<f64> {
    let magnitudes: Vec<f64> = rings.iter().map(|ring| ring.largest).collect();
    if rings.iter().any(|ring| ring.finite == 0.0) || grows_without_bound(&magnitudes) {
        return None;
    }
    let means: Vec<f64> = rings.iter().map(|ring| ring.sum / ring.finite).collect();
    let change = |ring: usize| (means[ring] - means[ring - 1]).abs();
    let settled = (1..means.len() - 1).find(|&ring| change(ring + 1) >= change(ring));
    Some(means[settled.unwrap_or(means.len() - 1)])
}
