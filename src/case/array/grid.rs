//! Values on a uniform periodic grid, between which Lagrange's polynomials interpolate.

use crate::case::expression::{Input, Pattern, Plane};
use ndarray::{Array2, Array3, ArrayView, Axis, RemoveAxis};

/// The points along an axis that each value is taken from. A wave of four points is then right to 0.1%.
pub const STENCIL: usize = 16;

/// Where the points of a grid lie in its intervals.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Placement {
    Centres,
    /// At the start of each, as in a spectral code.
    Corners,
    /// The same, and at the far face too, as `linspace` has them.
    Both,
}

pub const PLACEMENTS: &[(&str, Placement)] = &[
    ("centres", Placement::Centres),
    ("corners", Placement::Corners),
    ("both-ends", Placement::Both),
    ("centers", Placement::Centres),
];

#[derive(Debug)]
pub struct Grid {
    /// By z, y and x.
    pub values: Array3<f64>,
    pub min: [f64; 3],
    pub placement: Placement,
    /// An even number.
    pub stencil: usize,
}

impl Grid {
    fn length(&self, axis: usize) -> usize {
        self.values.len_of(Axis(2 - axis))
    }

    /// Whether the values run on smoothly from one box to the next only if the last of each axis is left out.
    pub fn repeats_its_ends(&self) -> bool {
        const FOURTH_DIFFERENCE: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];
        let across_seam = |axis: usize, period: usize| {
            let weights: Vec<_> = (period - 2..).map(|index| index % period).zip(FOURTH_DIFFERENCE).collect();
            let mut values = self.values.view();
            values.swap_axes(0, 2 - axis);
            combine(values, &weights).pow2().sum()
        };
        let mut axes = (0..3).filter(|&axis| self.length(axis) > 8).peekable();
        self.placement == Placement::Centres
            && axes.peek().is_some()
            && axes.all(|axis| 100.0 * across_seam(axis, self.length(axis) - 1) < across_seam(axis, self.length(axis)))
    }

    /// The indices and weights that give the value at the coordinate `x` of an axis whose period is `side`.
    fn weights(&self, axis: usize, x: f64, side: f64) -> Vec<(usize, f64)> {
        let period = match (self.length(axis), self.placement) {
            (1, _) => return vec![(0, 1.0)],
            (length, Placement::Both) => length - 1,
            (length, _) => length,
        };
        let offset = if self.placement == Placement::Centres { 0.5 } else { 0.0 };
        let place = (x - self.min[axis]) / side * period as f64 - offset;
        let first = place.floor() - (self.stencil / 2 - 1) as f64;
        let nodes = || (0..self.stencil).map(|node| node as f64);
        let weight = |node: f64| -> f64 {
            let others = || nodes().filter(|other| *other != node);
            others().map(|other| place - first - other).product::<f64>()
                / others().map(|other| node - other).product::<f64>()
        };
        nodes().map(|node| ((first + node).rem_euclid(period as f64) as usize, weight(node))).collect()
    }
}

/// The weighted sum of some of the outermost slices of `values`.
fn combine<D: RemoveAxis>(values: ArrayView<f64, D>, weights: &[(usize, f64)]) -> ndarray::Array<f64, D::Smaller> {
    let mut sum = ndarray::Array::zeros(values.raw_dim().remove_axis(Axis(0)));
    weights.iter().for_each(|&(index, weight)| sum.scaled_add(weight, &values.index_axis(Axis(0), index)));
    sum
}

impl Pattern for Grid {
    fn evaluate(&self, plane: Plane, sides: [f64; 3]) -> Array2<f64> {
        let along = |axis: usize, points: &[f64]| -> Vec<Vec<(usize, f64)>> {
            let points = if self.length(axis) == 1 { &points[..1] } else { points };
            points.iter().map(|&x| self.weights(axis, x, sides[axis])).collect()
        };
        let layer = match self.length(2) {
            1 => ndarray::CowArray::from(self.values.index_axis(Axis(0), 0)),
            _ => combine(self.values.view(), &self.weights(2, plane.z, sides[2])).into(),
        };
        let along_x = along(0, plane.xs);
        let along_y = along(1, plane.ys);
        let mut values = Array2::zeros((along_y.len(), along_x.len()));
        for (mut values, weights) in values.outer_iter_mut().zip(&along_y) {
            let row = combine(layer.view(), weights);
            for (value, weights) in values.iter_mut().zip(&along_x) {
                *value = weights.iter().map(|&(index, weight)| weight * row[index]).sum();
            }
        }
        values
    }

    fn depends_on(&self, input: Input) -> bool {
        (0..3).any(|axis| Input::AXES[axis] == input && self.length(axis) > 1)
    }
}
