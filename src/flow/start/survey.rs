//! A quadrature over the box that owes nothing to the mesh: a scattered grid, and finer and finer points towards
//! each narrow feature. On it, what any mesh misses of a field can be measured without building that mesh.

use super::spots::Spot;
use crate::case::domain::Extent;
use crate::dg::Formula;
use crate::dg::basis::Basis;

/// The intervals along an axis, by the number of axes that the field depends on.
const INTERVALS: [usize; 4] = [1, 1000, 72, 14];
/// The points around a spot lie between these shares of the box from it.
const REACH: [f64; 2] = [3e-5, 0.06];

/// A tensor grid, and the share of the box that each of its points stands for, x running fastest.
struct Patch {
    points: [Vec<f64>; 3],
    weights: Vec<f64>,
}

pub struct Survey {
    extent: Extent,
    patches: Vec<Patch>,
}

/// A point in each interval between `edges`, with its width. The golden ratio scatters them, so that no wave
/// can hide in their spacing.
fn scattered(edges: &[f64], axis: usize) -> (Vec<f64>, Vec<f64>) {
    let within = |index: usize| 0.05 + 0.9 * ((index + 7 * axis + 1) as f64 * 0.618_033_988_749_895).fract();
    let intervals = edges.windows(2).enumerate().filter(|(_, ends)| ends[1] > ends[0]);
    intervals.map(|(index, ends)| (ends[0] + within(index) * (ends[1] - ends[0]), ends[1] - ends[0])).unzip()
}

/// Edges on [0, 1] that close in on `centre`, each interval `ratio` times the next.
fn graded(centre: f64, ratio: f64) -> Vec<f64> {
    let offsets = std::iter::successors(Some(REACH[1]), |offset| Some(offset / ratio));
    let offsets: Vec<f64> = offsets.take_while(|offset| *offset > REACH[0]).collect();
    let both_sides = offsets.iter().map(|offset| -offset).chain([0.0]).chain(offsets.iter().rev().copied());
    both_sides.map(|offset| (centre + offset).clamp(0.0, 1.0)).collect()
}

impl Survey {
    /// For a field that depends on the axes `varying`, and is narrow at `spots`.
    pub fn new(extent: Extent, varying: [bool; 3], spots: &[Spot]) -> Self {
        let dimensions = varying.iter().filter(|varies| **varies).count();
        // Each point of the box belongs to the nearest spot within reach, or else to none.
        let owner = |point: [f64; 3]| {
            let near = spots.iter().map(|spot| spot.distance(point, &extent)).enumerate();
            // A spot that is a point goes before a sheet through it.
            let rank = |&(index, distance): &(usize, f64)| (spots[index].pinned != varying, distance.to_bits());
            near.filter(|(_, distance)| *distance < REACH[1]).min_by_key(rank).map(|(index, _)| index)
        };
        let patch = |own: Option<usize>| {
            let [(xs, wx), (ys, wy), (zs, wz)] = [0, 1, 2].map(|axis| {
                let min = extent.min[axis];
                let size = extent.size[axis];
                let count = INTERVALS[dimensions * usize::from(varying[axis])];
                let edges = match own.map(|index| spots[index]).filter(|spot| spot.pinned[axis] && varying[axis]) {
                    Some(spot) => graded((spot.place[axis] - min) / size, [1.1, 1.1, 1.3, 2.2][dimensions]),
                    None => (0..=count).map(|edge| edge as f64 / count as f64).collect(),
                };
                let (shares, widths) = scattered(&edges, axis);
                (shares.iter().map(|share| min + share * size).collect::<Vec<_>>(), widths)
            });
            let weight = |(k, j, i): (usize, usize, usize)| {
                f64::from(owner([xs[i], ys[j], zs[k]]) == own) * wx[i] * wy[j] * wz[k]
            };
            let weights = ndarray::indices((zs.len(), ys.len(), xs.len())).into_iter().map(weight).collect();
            Patch { points: [xs, ys, zs], weights }
        };
        Self { extent, patches: [None].into_iter().chain((0..spots.len()).map(Some)).map(patch).collect() }
    }

    pub fn grids(&self) -> impl Iterator<Item = &[Vec<f64>; 3]> {
        self.patches.iter().map(|patch| &patch.points)
    }

    /// The mean over the box of `function` of the `values` on each grid.
    fn mean(&self, values: &[Vec<f64>], function: impl Fn(f64) -> f64) -> f64 {
        let weights = || self.patches.iter().flat_map(|patch| &patch.weights);
        let terms = values.iter().flatten().zip(weights()).map(|(value, weight)| function(*value) * weight);
        terms.sum::<f64>() / weights().sum::<f64>()
    }

    /// The root mean square of `field`, and the same without its mean.
    pub fn size(&self, field: &dyn Formula) -> [f64; 2] {
        let squares = (0..3).map(|component| {
            let values: Vec<Vec<f64>> = self.grids().map(|points| field.on_grid(component, points)).collect();
            let mean = self.mean(&values, |value| value);
            let variance = self.mean(&values, |value| (value - mean).powi(2));
            [variance + mean * mean, variance]
        });
        squares.fold([0.0; 2], |sum, squares| [sum[0] + squares[0], sum[1] + squares[1]]).map(f64::sqrt)
    }

    /// The root mean square by which `field` differs from its interpolant along `axis`, on that many `cells`.
    pub fn missed(&self, field: &dyn Formula, axis: usize, cells: usize, basis: &Basis) -> f64 {
        let min = self.extent.min[axis];
        let spacing = self.extent.size[axis] / cells as f64;
        let nodes = &basis.rule.nodes;
        let errors = |component: usize, points: &[Vec<f64>; 3]| {
            let places: Vec<f64> = points[axis].iter().map(|x| (x - min) / spacing).collect();
            let weights: Vec<_> = places.iter().map(|place| basis.values(place.fract())).collect();
            let stride: usize = points[..axis].iter().map(Vec::len).product();
            let mut errors = field.on_grid(component, points);
            let mut moved = points.clone();
            for (node, within) in nodes.iter().enumerate() {
                moved[axis] = places.iter().map(|place| min + (place.floor() + within) * spacing).collect();
                for (index, (error, value)) in errors.iter_mut().zip(field.on_grid(component, &moved)).enumerate() {
                    *error -= weights[index / stride % places.len()][node] * value;
                }
            }
            errors
        };
        let on_all_grids = |component: usize| self.grids().map(|points| errors(component, points)).collect::<Vec<_>>();
        (0..3).map(|component| self.mean(&on_all_grids(component), |error| error * error)).sum::<f64>().sqrt()
    }
}
