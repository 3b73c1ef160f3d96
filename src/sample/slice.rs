//! The polynomials of a quantity on one plane.

use super::sampled::{Sampled, Scale};
use crate::dg::{MAX_NODES, Mesh, Primal};
use serde::{Deserialize, Serialize};

/// The most values that a slice has along an axis; a finer mesh is decimated to this.
pub const MAX_SLICE_NODES: usize = 2048;
const THINNEST: f64 = 0.125;

/// A plane across one axis of the box.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plane {
    pub normal: usize,
    pub position: f64,
}

impl Default for Plane {
    /// Off the symmetry planes of the usual flows, on which components vanish.
    fn default() -> Self {
        Self { normal: 2, position: 0.1 }
    }
}

impl Plane {
    /// The axes that run to the right and upwards.
    pub fn axes(&self) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][self.normal]
    }

    /// The sides of the slice as it is drawn, as shares of the longer one. A very thin box is stretched.
    pub fn drawn_sides(&self, mesh: &Mesh) -> [f64; 2] {
        let [right, up] = self.axes().map(|axis| mesh.shown_size[axis]);
        [right, up].map(|side| (side / right.max(up)).max(THINNEST))
    }

    /// By how much each side is stretched.
    pub fn stretch(&self, mesh: &Mesh) -> [f64; 2] {
        let [right, up] = self.axes().map(|axis| mesh.shown_size[axis]);
        let drawn = self.drawn_sides(mesh);
        [drawn[0] / right, drawn[1] / up].map(|scale| scale * right.max(up))
    }

    /// What belongs to the two axes and to the normal, in the order x, y, z.
    pub fn arrange<T>(&self, [right, up]: [T; 2], normal: T) -> [T; 3] {
        match self.normal {
            0 => [normal, right, up],
            1 => [right, normal, up],
            _ => [right, up, normal],
        }
    }

    pub fn point(&self, in_plane: [f64; 2]) -> [f64; 3] {
        self.arrange(in_plane, self.position)
    }

    /// A tensor grid in the plane, in the coordinates of `mesh`.
    pub fn grid(&self, mesh: &Mesh, along: [Vec<f64>; 2]) -> [Vec<f64>; 3] {
        self.arrange(along, vec![mesh.coordinate(self.normal, self.position)])
    }
}

/// The part of a plane that is in view.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Window {
    pub corner: [f64; 2],
    /// The share of the box, the same along both axes.
    pub extent: f64,
}

impl Default for Window {
    fn default() -> Self {
        Self { corner: [0.0; 2], extent: 1.0 }
    }
}

impl Window {
    pub const MAX_ZOOM: f64 = crate::case::view::MAX_ZOOM;

    /// The window of this `extent`, kept inside the box, that shows `point` at the share `at` of its sides.
    pub fn placed(extent: f64, point: [f64; 2], at: [f64; 2]) -> Self {
        let extent = extent.clamp(1.0 / Self::MAX_ZOOM, 1.0);
        Self { corner: [0, 1].map(|side| (point[side] - at[side] * extent).clamp(0.0, 1.0 - extent)), extent }
    }

    pub fn centre(&self) -> [f64; 2] {
        [0, 1].map(|side| self.unit(side, 0.5))
    }

    /// The unit coordinate at the share `at` of a side.
    pub fn unit(&self, side: usize, at: f64) -> f64 {
        self.corner[side] + at * self.extent
    }
}

#[derive(Serialize, Deserialize)]
pub struct Slice {
    /// A planar mesh in unit coordinates, whose x and y are the plane's axes.
    pub mesh: Mesh,
    /// Up to three components at each node, in multiples of `unit`.
    pub values: Vec<[f32; 4]>,
    /// Near the top of the colour range, so that single precision holds a flow in any units.
    pub unit: f64,
    pub scale: Scale,
}

impl Slice {
    /// The slice of `sampled`, which lives in the box of `domain`.
    pub fn new(sampled: &Sampled, domain: &Mesh, plane: &Plane, unit: f64) -> Self {
        let source = &sampled.mesh;
        let axes = plane.axes();
        let [right, up] = axes.map(|axis| source.cells[axis]);
        let fits = right.max(up) * (source.degree + 1) <= MAX_SLICE_NODES;
        let (degree, cells) = if fits { (source.degree, [right, up, 1]) } else { (0, [MAX_SLICE_NODES; 3]) };
        let [left, bottom] = axes.map(|axis| (source.min[axis] - domain.min[axis]) / domain.shown_size[axis]);
        // With hidden cells, the period is longer than the box.
        let [width, height] = axes.map(|axis| source.size[axis] / domain.shown_size[axis]);
        let mesh = Mesh::new(degree, cells, [left, bottom, 0.0], [width, height, 1.0], true);
        let nodes = mesh.nodes::<Primal>();
        let along = [0, 1].map(|side| nodes[side].iter().map(|&at| domain.coordinate(axes[side], at)).collect());
        let values = sampled
            .on_grid(&plane.grid(domain, along))
            .into_iter()
            .map(|[x, y, z]| [x, y, z, 0.0].map(|value| (value / unit) as f32));
        Self { values: values.collect(), unit, mesh, scale: sampled.scale }
    }

    /// The first node and the weights that evaluate the polynomials at a unit coordinate along one side.
    pub fn weights(&self, side: usize, unit: f64) -> (usize, [f64; MAX_NODES]) {
        let (cell, place) = self.mesh.locate::<Primal>(side, unit);
        (cell * (self.mesh.degree + 1), self.mesh.basis.values(place))
    }

    pub fn value(&self, point: [f64; 2]) -> f64 {
        let [(column, along), (row, up)] = [0, 1].map(|side| self.weights(side, point[side]));
        let nodes = self.mesh.degree + 1;
        let mut sum = [0.0; 3];
        for (j, i) in (0..nodes * nodes).map(|node| (node / nodes, node % nodes)) {
            let values = self.values[(row + j) * self.mesh.shape()[0] + column + i];
            sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += up[j] * along[i] * f64::from(value));
        }
        self.scale.apply(sum.map(|sum| sum * self.unit))
    }

    /// The largest jump, on a few rows, across the upright faces of `cells` equal cells moved by `shift` of one.
    pub fn largest_jump(&self, cells: usize, shift: f64) -> f64 {
        const ROWS: usize = 23;
        let jump = |index: usize| {
            let face = ((index / ROWS) as f64 + shift) / cells as f64;
            let row = ((index % ROWS) as f64 + 0.4) / ROWS as f64;
            (self.value([face + 1e-12, row]) - self.value([face - 1e-12, row])).abs()
        };
        (0..cells * ROWS).map(jump).fold(0.0, f64::max)
    }
}
