//! Which points of the user's box lie in a solid.
//!
//! A shape is read in the box. If it sticks out across a periodic edge and then ends, that part comes in again
//! at the opposite edge. One that goes on for ever, such as y < 0.1, is cut off at the edge.

use super::facets::{Bounds, Point};
use crate::case::boundary::{Outline, Placement, Solid, polygon};
use crate::case::expression::{Moment, Plane};
use crate::dg::Mesh;
use rayon::prelude::*;

/// A point on a side is read this share of the box inside it.
pub const INSET: f64 = 1e-9;
/// The points across an axis, and the planes along it, on which a shape is looked for beyond the box.
const PROBES: [usize; 2] = [256, 48];
const PROBE_PLANES: i32 = 12;

pub struct Region {
    outline: Outline,
    pub placement: Placement,
    /// The axes along which the shape changes.
    pub varying: [bool; 3],
    pub min: [f64; 3],
    pub size: [f64; 3],
    pub periodic: [bool; 3],
    /// Along each axis, what is added to a coordinate to reach each copy of the shape that may be in the box.
    images: [Vec<f64>; 3],
    /// Those of a polygon, in its own plane.
    own_bounds: Bounds,
}

impl Region {
    pub fn new(solid: &Solid, mesh: &Mesh) -> Self {
        let corners: Vec<Point> = match &solid.outline {
            Outline::Polygon { vertices, .. } => vertices.iter().map(|&[x, y]| Point::new(x, y, 0.0)).collect(),
            _ => Vec::new(),
        };
        let mut region = Self {
            outline: solid.outline.clone(),
            placement: solid.placement(),
            varying: [0, 1, 2].map(|axis| solid.varies_along(axis)),
            min: mesh.min,
            size: mesh.shown_size,
            periodic: [0, 1, 2].map(|axis| mesh.is_periodic(axis)),
            images: Default::default(),
            own_bounds: Bounds::of(&corners),
        };
        region.images = [0, 1, 2].map(|axis| match region.wraps(axis) {
            true => vec![0.0, -region.size[axis], region.size[axis]],
            false => vec![0.0],
        });
        region
    }

    /// Whether the shape sticks out across the edges of `axis`, and ends within half a box of them.
    fn wraps(&self, axis: usize) -> bool {
        if !self.periodic[axis] || !self.varying[axis] || self.outline.formula().is_none() {
            return self.periodic[axis] && self.varying[axis] && matches!(self.outline, Outline::Polygon { .. });
        }
        let count = PROBES[usize::from(self.varying == [true; 3])];
        let reaches = |shares: Vec<f64>| {
            let mut points = [0, 1, 2].map(|across| {
                let count = if self.varying[across] { count } else { 0 };
                (0..=count)
                    .map(|i| self.min[across] + self.size[across] * i as f64 / count.max(1) as f64)
                    .collect::<Vec<_>>()
            });
            let beyond = shares.iter().flat_map(|share| [-share, 1.0 + share]);
            points[axis] = beyond.map(|share| self.min[axis] + share * self.size[axis]).collect();
            points[2].iter().any(|&z| self.shape_on_plane(&points[0], &points[1], z).contains(&true))
        };
        reaches((1..=PROBE_PLANES).map(|plane| 0.5f64.powi(plane)).collect())
            && !reaches((0..PROBE_PLANES).map(|plane| 0.5 + 0.5 * f64::from(plane) / f64::from(PROBE_PLANES)).collect())
    }

    /// The coordinate at which the shape is read for `x`: in the box, and without the shift.
    fn folded(&self, axis: usize, x: f64) -> f64 {
        let offset = x - self.min[axis];
        let size = self.size[axis];
        let shift = self.placement.shift[axis];
        self.min[axis]
            + match self.periodic[axis] {
                true => (offset - shift).rem_euclid(size),
                false => offset.clamp(INSET * size, (1.0 - INSET) * size) - shift,
            }
    }

    /// A formula that has no value is outside, as sqrt(x) is ahead of an aerofoil.
    fn means_inside(&self, value: f64) -> bool {
        if matches!(self.outline, Outline::Distance(_)) { value < 0.0 } else { value.abs() > 0.0 }
    }

    fn shape_contains(&self, point: [f64; 3]) -> bool {
        let own = self.placement.own(point);
        let [right, up] = self.placement.axes;
        match &self.outline {
            Outline::Condition(formula) | Outline::Distance(formula) => {
                self.means_inside(formula.as_written_at(own, Moment::default()))
            }
            Outline::Picture(picture) => {
                picture.mask.contains([right, up].map(|axis| (own[axis] - self.min[axis]) / self.size[axis]))
            }
            Outline::Polygon { vertices, .. } => {
                self.own_bounds.squared_distance(Point::new(own[right], own[up], 0.0)) == 0.0
                    && polygon::contains(vertices, [own[right], own[up]])
            }
            // A stroke is a line, which its body widens.
            Outline::Stroke { .. } => false,
        }
    }

    fn shape_on_plane(&self, xs: &[f64], ys: &[f64], z: f64) -> Vec<bool> {
        let Some(formula) = self.outline.formula().filter(|_| !self.placement.is_turned()) else {
            return ys.iter().flat_map(|&y| xs.iter().map(move |&x| self.shape_contains([x, y, z]))).collect();
        };
        let own = |axis: usize, x: f64| (x - self.placement.position[axis]) / self.placement.scale;
        let own_xs: Vec<f64> = xs.iter().map(|&x| own(0, x)).collect();
        let own_ys: Vec<f64> = ys.iter().map(|&y| own(1, y)).collect();
        let values = formula.as_written(Plane { xs: &own_xs, ys: &own_ys, z: own(2, z), moment: Moment::default() });
        let values = values.broadcast((ys.len(), xs.len())).expect("each axis is full or of length 1");
        let mut inside = Vec::with_capacity(values.len());
        values.iter().for_each(|&value| inside.push(self.means_inside(value)));
        inside
    }

    fn images(&self) -> impl Iterator<Item = [f64; 3]> {
        let [xs, ys, zs] = &self.images;
        zs.iter().flat_map(move |&z| ys.iter().flat_map(move |&y| xs.iter().map(move |&x| [x, y, z])))
    }

    /// If `point` is inside, the point of the shape as it was given that it stands for.
    pub fn source_of(&self, point: [f64; 3]) -> Option<[f64; 3]> {
        let folded = [0, 1, 2].map(|axis| self.folded(axis, point[axis]));
        let copies = self.images().map(|image| [0, 1, 2].map(|axis| folded[axis] + image[axis]));
        copies.into_iter().find(|&copy| self.shape_contains(copy))
    }

    pub fn contains(&self, point: [f64; 3]) -> bool {
        self.source_of(point).is_some()
    }

    /// The same on a tensor grid, x running fastest.
    pub fn on_grid(&self, [xs, ys, zs]: &[Vec<f64>; 3]) -> Vec<bool> {
        const ROWS: usize = 32;
        let mut inside = vec![false; xs.len() * ys.len() * zs.len()];
        inside.par_chunks_mut(xs.len() * ys.len()).zip(zs).for_each(|(plane, &z)| {
            plane.par_chunks_mut(ROWS * xs.len()).zip(ys.par_chunks(ROWS)).for_each(|(band, ys)| {
                for image in self.images() {
                    let moved = |axis: usize, x: f64| self.folded(axis, x) + image[axis];
                    let xs: Vec<f64> = xs.iter().map(|&x| moved(0, x)).collect();
                    let ys: Vec<f64> = ys.iter().map(|&y| moved(1, y)).collect();
                    let of_image = self.shape_on_plane(&xs, &ys, moved(2, z));
                    band.iter_mut().zip(of_image).for_each(|(inside, of_image)| *inside |= of_image);
                }
            });
        });
        inside
    }
}
