//! The true signed distance to one solid, which is positive in the fluid.

use super::contour;
use super::facets::{Facet, Facets, Point};
use super::region::Region;
use crate::case::boundary::{Outline, Solid};
use crate::dg::Mesh;
use rayon::prelude::*;

pub struct Surface {
    pub region: Region,
    facets: Facets,
    /// By which the facets of a stroke are widened.
    pub radius: f64,
    /// The widest mean distance between nodes, over the axes along which it varies.
    pub spacing: f64,
}

impl Surface {
    pub fn new(solid: &Solid, mesh: &Mesh) -> Self {
        let region = Region::new(solid, mesh);
        let spacings = mesh.axes().filter(|&axis| region.varying[axis]).map(|axis| mesh.node_spacing(axis));
        let spacing = spacings.reduce(f64::max).unwrap_or(mesh.node_spacing(0));
        let (facets, radius) = match &solid.outline {
            Outline::Polygon { vertices, .. } => (contour::of_polygon(&region, vertices, spacing), 0.0),
            Outline::Stroke { points, radius } => {
                (contour::of_stroke(&region, points), radius * region.placement.scale)
            }
            _ => (contour::of_region(&region, spacing), 0.0),
        };
        Self { region, facets: Facets::new(facets), radius, spacing }
    }

    pub fn facets(&self) -> &[Facet] {
        self.facets.all()
    }

    /// 1 on the axes along which it varies, and 0 on the others.
    pub fn varying(&self) -> Point {
        self.region.varying.map(f64::from).into()
    }

    /// The coordinates that stand for `x`, across periodic edges, and that come within `reach` of the facets.
    fn copies(&self, axis: usize, x: f64, reach: f64) -> Vec<f64> {
        let Region { min, size, periodic, varying, .. } = self.region;
        let mut copies = match (varying[axis], periodic[axis]) {
            (false, _) => vec![0.0],
            (true, false) => vec![x],
            (true, true) => {
                let in_box = min[axis] + (x - min[axis]).rem_euclid(size[axis]);
                vec![in_box, in_box - size[axis], in_box + size[axis]]
            }
        };
        copies.retain(|&copy| self.facets.bounds().gap(axis, copy) < reach + self.radius);
        copies
    }

    fn signed(&self, is_inside: bool, [xs, ys, zs]: [&[f64]; 3], reach: f64) -> f64 {
        let mut nearest = reach + self.radius;
        for &z in zs {
            for &y in ys {
                for &x in xs {
                    nearest = self.facets.distance(Point::new(x, y, z), nearest);
                }
            }
        }
        match is_inside {
            true => -nearest,
            false if nearest == reach + self.radius => reach,
            false => (nearest - self.radius).max(-reach),
        }
    }

    /// At one point, and cut off at ±`reach`.
    pub fn distance(&self, point: [f64; 3], reach: f64) -> f64 {
        let copies = [0, 1, 2].map(|axis| self.copies(axis, point[axis], reach));
        self.signed(self.region.contains(point), copies.each_ref().map(Vec::as_slice), reach)
    }

    pub fn contains(&self, point: [f64; 3]) -> bool {
        if self.radius > 0.0 { self.distance(point, self.radius) < 0.0 } else { self.region.contains(point) }
    }

    /// On a tensor grid, x running fastest, and cut off at ±`reach`.
    pub fn distances(&self, points: &[Vec<f64>; 3], reach: f64) -> Vec<f64> {
        let inside = self.region.on_grid(points);
        let [xs, ys, zs] =
            [0, 1, 2].map(|axis| points[axis].iter().map(|&x| self.copies(axis, x, reach)).collect::<Vec<_>>());
        let mut distances = vec![0.0; inside.len()];
        let rows = distances.par_chunks_mut(xs.len()).zip(inside.par_chunks(xs.len())).enumerate();
        rows.for_each(|(row, (distances, inside))| {
            for ((distance, &is_inside), x) in distances.iter_mut().zip(inside).zip(&xs) {
                *distance = self.signed(is_inside, [x, &ys[row % ys.len()], &zs[row / ys.len()]], reach);
            }
        });
        distances
    }
}
