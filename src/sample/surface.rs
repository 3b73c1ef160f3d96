//! Isosurfaces by surface nets: one vertex in each cube that the surface crosses, one quad across each edge.

use super::sampled::{Sampled, Scale};
use crate::dg::Mesh;

const MAX_INTERVALS: usize = 60;
/// The grid reaches this far beyond each face, so that the surface can be cut off cleanly there.
const MARGIN: usize = 2;

/// A scalar on a uniform grid over the box and a margin.
pub struct Volume {
    intervals: [usize; 3],
    /// Reduced by `unit`.
    values: Vec<f32>,
    scale: Scale,
    unit: f64,
}

pub struct Surface {
    pub level: f64,
    /// Position and gradient, in unit coordinates.
    pub vertices: Vec<[[f32; 3]; 2]>,
    pub triangles: Vec<[u32; 3]>,
}

impl Volume {
    pub fn new(sampled: &Sampled, domain: &Mesh, unit: f64) -> Self {
        let intervals = [0, 1, 2].map(|axis| {
            if domain.extends_along(axis) { (2 * domain.shape()[axis]).clamp(32, MAX_INTERVALS) } else { 1 }
        });
        let coordinate =
            |axis: usize, i: usize| domain.coordinate(axis, (i as f64 - MARGIN as f64 + 0.5) / intervals[axis] as f64);
        let points = [0, 1, 2].map(|axis| (0..intervals[axis] + 2 * MARGIN).map(|i| coordinate(axis, i)).collect());
        Self {
            intervals,
            scale: sampled.scale,
            unit,
            values: sampled
                .on_grid(&points)
                .into_iter()
                .map(|value| sampled.scale.reduce(sampled.scale.apply(value), unit))
                .collect(),
        }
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
        let above: Vec<u8> = self.values.iter().map(|&value| u8::from(value > reduced)).collect();
        let mut vertex_of = vec![u32::MAX; self.values.len()];
        let mut surface = Surface { level, vertices: Vec::new(), triangles: Vec::new() };
        for (z, y) in (0..shape[2] - 1).flat_map(|z| (0..shape[1] - 1).map(move |y| (z, y))) {
            for x in 0..shape[0] - 1 {
                let (cube, first) = ([x, y, z], x + y * strides[1] + z * strides[2]);
                if offsets.iter().map(|offset| above[first + offset]).sum::<u8>() % 8 == 0 {
                    continue;
                }
                vertex_of[first] = surface.vertices.len() as u32;
                surface.vertices.push(self.vertex(cube, offsets.map(|offset| self.values[first + offset] - reduced)));
                for axis in 0..3 {
                    let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
                    if cube[next] > 0 && cube[last] > 0 && above[first] != above[first + strides[axis]] {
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
        let edges = || (0..24).map(|edge| (edge / 3, edge % 3)).filter(|&(corner, axis)| corner >> axis & 1 == 0);
        let (mut sum, mut count) = ([0.0; 3], 0.0);
        for (corner, axis) in edges() {
            let (from, to) = (corners[corner], corners[corner | 1 << axis]);
            if (from > 0.0) != (to > 0.0) {
                (0..3).for_each(|along| {
                    sum[along] += if along == axis { from / (from - to) } else { (corner >> along & 1) as f32 }
                });
                count += 1.0;
            }
        }
        let (place, mut gradient) = (sum.map(|sum| sum / count), [0.0; 3]);
        for (corner, axis) in edges() {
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
