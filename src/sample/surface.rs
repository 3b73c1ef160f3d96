//! Isosurfaces by surface nets: one vertex in each cube that the surface crosses, one quad across each edge.

use super::sampled::{Sampled, Scale};
use crate::dg::Mesh;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// A row of the grid, with its margins, is the bits of one `u64`.
const MAX_INTERVALS: usize = 60;
/// For a flow in motion, whose solver needs the time.
const HURRIED_INTERVALS: usize = 36;
/// The grid reaches this far beyond each face, so that the surface can be cut off cleanly there.
const MARGIN: usize = 2;
/// Those of a cube, each from a corner along an axis. A corner's bits are its x, y and z.
pub const EDGES: [(usize, usize); 12] =
    [(0, 0), (2, 0), (4, 0), (6, 0), (0, 1), (1, 1), (4, 1), (5, 1), (0, 2), (1, 2), (2, 2), (3, 2)];

/// A scalar on a uniform grid over the box and a margin.
pub struct Volume {
    intervals: [usize; 3],
    /// Reduced by `unit`.
    values: Vec<f32>,
    scale: Scale,
    unit: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Surface {
    pub level: f64,
    /// Position and gradient, in unit coordinates.
    pub vertices: Vec<[[f32; 3]; 2]>,
    pub triangles: Vec<[u32; 3]>,
}

/// The middles of so many `intervals` along each side of the box, and those of the margins.
fn grid(domain: &Mesh, intervals: [usize; 3]) -> [Vec<f64>; 3] {
    let coordinate =
        |axis: usize, i: usize| domain.coordinate(axis, (i as f64 - MARGIN as f64 + 0.5) / intervals[axis] as f64);
    [0, 1, 2].map(|axis| (0..intervals[axis] + 2 * MARGIN).map(|i| coordinate(axis, i)).collect())
}

impl Volume {
    /// `distances` gives a signed distance on a tensor grid, and may cut it off at the reach that it is given.
    pub fn of_distances(domain: &Mesh, distances: impl Fn(&[Vec<f64>; 3], f64) -> Vec<f64>) -> Self {
        let intervals = [0, 1, 2].map(|axis| if domain.extends_along(axis) { MAX_INTERVALS } else { 1 });
        let widest = domain.axes().map(|axis| domain.shown_size[axis]).fold(0.0, f64::max) / MAX_INTERVALS as f64;
        let values =
            distances(&grid(domain, intervals), 2.0 * widest).into_iter().map(|distance| (distance / widest) as f32);
        Self { intervals, values: values.collect(), scale: Scale::Signed, unit: widest }
    }

    pub fn new(sampled: &Sampled, domain: &Mesh, unit: f64, is_hurried: bool) -> Self {
        let most = if is_hurried { HURRIED_INTERVALS } else { MAX_INTERVALS };
        let intervals = [0, 1, 2]
            .map(|axis| if domain.extends_along(axis) { (2 * domain.shape()[axis]).clamp(32, most) } else { 1 });
        let points = grid(domain, intervals);
        let components: Vec<_> =
            sampled.components.par_iter().map(|part| part.on_grid(&sampled.mesh, &points)).collect();
        let scale = sampled.scale;
        let per_unit = unit.recip();
        let values = match scale {
            Scale::Magnitude => {
                let mut squares = vec![0.0; components[0].len()];
                for component in components {
                    squares
                        .iter_mut()
                        .zip(component)
                        .for_each(|(sum, value)| *sum += ((value * per_unit) as f32).powi(2));
                }
                squares.into_iter().map(f32::sqrt).collect()
            }
            _ => components[0].iter().map(|&value| scale.reduce(scale.apply([value; 3]), unit)).collect(),
        };
        Self { intervals, values, scale, unit }
    }

    /// About the value that this `share` of the box exceeds, on a linear scale.
    pub fn exceeded_by(&self, share: f64) -> f64 {
        let mut values: Vec<f32> = self.values.iter().step_by(7).copied().collect();
        let rank = ((1.0 - share) * (values.len() - 1) as f64) as usize;
        self.unit * f64::from(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
    }

    pub fn surface(&self, level: f64) -> Surface {
        let shape = self.intervals.map(|intervals| intervals + 2 * MARGIN);
        let strides = [1, shape[0], shape[0] * shape[1]];
        let offsets: [usize; 8] =
            std::array::from_fn(|corner| (0..3).map(|axis| (corner >> axis & 1) * strides[axis]).sum());
        let reduced = self.scale.reduce(level, self.unit);
        let bits = |row: &[f32]| row.iter().rev().fold(0, |bits, &value| bits << 1 | u64::from(value > reduced));
        let above: Vec<u64> = self.values.chunks(shape[0]).map(bits).collect();
        let mut vertex_of = vec![0; self.values.len()];
        let mut surface = Surface { level, vertices: Vec::new(), triangles: Vec::new() };
        for (z, y) in (0..shape[2] - 1).flat_map(|z| (0..shape[1] - 1).map(move |y| (z, y))) {
            let rows = [0, 1, shape[1], shape[1] + 1].map(|offset| above[y + z * shape[1] + offset]);
            let [any, all] = rows.iter().fold([0, !0], |[any, all], row| [any | row | row >> 1, all & row & row >> 1]);
            let crossed_edges = [rows[0] >> 1, rows[1], rows[2]].map(|neighbours| rows[0] ^ neighbours);
            let mut crossed_cubes = any & !all & ((1 << (shape[0] - 1)) - 1);
            while crossed_cubes != 0 {
                let x = crossed_cubes.trailing_zeros() as usize;
                crossed_cubes &= crossed_cubes - 1;
                let cube = [x, y, z];
                let first = x + y * strides[1] + z * strides[2];
                vertex_of[first] = surface.vertices.len() as u32;
                surface.vertices.push(self.vertex(cube, offsets.map(|offset| self.values[first + offset] - reduced)));
                for axis in (0..3).filter(|&axis| crossed_edges[axis] >> x & 1 == 1) {
                    let next = (axis + 1) % 3;
                    let last = (axis + 2) % 3;
                    if cube[next] > 0 && cube[last] > 0 {
                        let [a, b, c, d] = [0, strides[next], strides[next] + strides[last], strides[last]]
                            .map(|back| vertex_of[first - back]);
                        surface.triangles.extend([[a, b, c], [a, c, d]]);
                    }
                }
            }
        }
        surface
    }

    /// The mean of the crossings on the edges of a cube, and the gradient of the trilinear function there.
    fn vertex(&self, cube: [usize; 3], corners: [f32; 8]) -> [[f32; 3]; 2] {
        let mut sum = [0.0; 3];
        let mut count = 0.0;
        for (corner, axis) in EDGES {
            let from = corners[corner];
            let to = corners[corner | 1 << axis];
            if (from > 0.0) != (to > 0.0) {
                (0..3).for_each(|along| {
                    sum[along] += if along == axis { from / (from - to) } else { (corner >> along & 1) as f32 }
                });
                count += 1.0;
            }
        }
        let place = sum.map(|sum| sum / count);
        let mut gradient = [0.0; 3];
        for (corner, axis) in EDGES {
            let weight = |along: usize| if corner >> along & 1 == 1 { place[along] } else { 1.0 - place[along] };
            let difference = (corners[corner | 1 << axis] - corners[corner]) * self.intervals[axis] as f32;
            gradient[axis] += weight((axis + 1) % 3) * weight((axis + 2) % 3) * difference;
        }
        [
            [0, 1, 2].map(|axis| (cube[axis] as f32 + place[axis] - MARGIN as f32 + 0.5) / self.intervals[axis] as f32),
            gradient,
        ]
    }
}
