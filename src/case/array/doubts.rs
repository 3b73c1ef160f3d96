//! Signs that an array was not read as it was meant.

use crate::case::domain::{AXIS_NAMES, Extent};
use crate::case::expression::{Difference, Expression, Input, Moment, Plane};
use ndarray::{Array2, ArrayD, Axis, Zip};
use std::f64::consts::E;

/// An axis is plainly not periodic if its ends differ this many times more than any neighbours do.
const PLAIN_JUMP: f64 = 1.9;
/// The terms of the divergence of a solenoidal field from a file cancel to this share.
const SOLENOIDAL: f64 = 0.05;
const PROBES: usize = 12;
/// Every other order of three axes.
const ORDERS: [[usize; 3]; 5] = [[1, 0, 2], [2, 1, 0], [0, 2, 1], [1, 2, 0], [2, 0, 1]];

/// How many times more the ends of `axis` differ than any neighbours along it, if that rules out a periodic field.
pub fn jump_along(array: &ArrayD<f64>, axis: Axis) -> Option<f64> {
    let last = array.len_of(axis).checked_sub(1).filter(|last| *last >= 2)?;
    let distance = |first: usize, second: usize| {
        let slices = Zip::from(array.index_axis(axis, first)).and(array.index_axis(axis, second));
        slices.fold(0.0, |sum, a, b| sum + (a - b) * (a - b)).sqrt()
    };
    let across_ends = distance(last, 0);
    let size = array.index_axis(axis, 0).fold(0.0, |sum, value| sum + value * value).sqrt();
    let is_small = |index: usize| PLAIN_JUMP * distance(index, index + 1) < across_ends;
    // Less than a millionth may be the round-off of single precision.
    (across_ends > 1e-6 * size && (0..last).all(is_small))
        .then(|| across_ends / (0..last).map(|index| distance(index, index + 1)).fold(0.0, f64::max))
}

/// The derivative of each component of a vector along each axis, at a few points, per side of the box.
struct Gradient {
    slopes: [[Vec<f64>; 3]; 3],
    /// The sum of the squares of the vector there.
    square: f64,
    sides: [f64; 3],
}

impl Gradient {
    fn of(components: &[Expression; 3], extent: &Extent) -> Self {
        let varies = Input::AXES.map(|axis| components.iter().any(|component| component.depends_on(axis)));
        let [xs, ys, zs] = extent.grid(varies.map(|varies| if varies { PROBES } else { 1 }), 1.0 / E);
        let on_grid = |evaluate: &dyn Fn(Plane) -> Array2<f64>| -> Vec<f64> {
            let plane = |&z: &f64| Plane { xs: &xs, ys: &ys, z, moment: Moment::default() };
            zs.iter().flat_map(|z| Array2::<f64>::zeros((ys.len(), xs.len())) + evaluate(plane(z))).collect()
        };
        let slopes = components.each_ref().map(|component| {
            [0, 1, 2].map(|axis| on_grid(&|plane| Difference::SHORT.slope(component, axis, plane) * extent.size[axis]))
        });
        let values = components.iter().flat_map(|component| on_grid(&|plane| component.evaluate(plane)));
        Self { slopes, square: values.map(|value| value * value).sum(), sides: extent.size }
    }

    /// Whether the divergence vanishes if the axis that was read as `a` is really `order[a]`, and runs the way
    /// `signs[a]`.
    fn is_solenoidal(&self, order: [usize; 3], signs: [f64; 3]) -> bool {
        let longest = self.sides.into_iter().fold(0.0, f64::max);
        // The field itself gives a scale where each term is zero but for round-off.
        let mut scale = self.square * (0.1 / longest).powi(2);
        let mut divergence = 0.0;
        for point in 0..self.slopes[0][0].len() {
            let term = |read: usize| signs[read] * self.slopes[order[read]][read][point] / self.sides[order[read]];
            let terms = [0, 1, 2].map(term);
            divergence += terms.iter().sum::<f64>().powi(2);
            scale += terms.iter().map(|term| term * term).sum::<f64>();
        }
        divergence <= SOLENOIDAL.powi(2) * scale
    }
}

/// How a vector that was read with these `axes`, and is not solenoidal, could be read so that it is.
pub fn solenoidal_reading(components: &[Expression; 3], extent: &Extent, axes: &str) -> Option<String> {
    let gradient = Gradient::of(components, extent);
    let renamed = |order: [usize; 3]| -> String {
        let rename = |letter: char| "xyz".find(letter).map_or(letter.into(), |axis| AXIS_NAMES[order[axis]].to_owned());
        axes.chars().map(rename).collect()
    };
    let mut fitting: Vec<String> =
        ORDERS.into_iter().filter(|order| gradient.is_solenoidal(*order, [1.0; 3])).map(renamed).collect();
    // Another plane is far less likely than another order in the same one.
    let is_in_same_plane = |other: &String| other.chars().all(|letter| axes.contains(letter));
    if fitting.iter().any(is_in_same_plane) {
        fitting.retain(is_in_same_plane);
    }
    let quoted: Vec<String> = fitting.iter().map(|axes| format!("axes = \"{axes}\"")).collect();
    if !quoted.is_empty() {
        Some(format!("it is solenoidal if its array is read with {}", quoted.join(" or ")))
    } else if gradient.is_solenoidal([0, 1, 2], [1.0, -1.0, 1.0]) {
        Some("it is solenoidal if its rows run from the top down, as in a picture; flip the array along y".into())
    } else {
        None
    }
}
