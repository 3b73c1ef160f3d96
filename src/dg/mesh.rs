//! The periodic box and its two meshes: the dual one is the primal one shifted by +h/2.

use super::basis::Basis;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// One of the two staggered meshes. Every operator carries a field to the other one.
pub trait Grid: Copy + Default + Send + Sync + 'static {
    type Other: Grid<Other = Self>;
    /// The shift of the cells, in units of h.
    const SHIFT: f64;
    /// The components that a flow in the plane of x and y has on this mesh.
    const PLANAR_COMPONENTS: Range<usize>;
}

/// The mesh of vorticity and stream function.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Primal;

/// The mesh of velocity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dual;

impl Grid for Primal {
    type Other = Dual;
    const SHIFT: f64 = 0.0;
    const PLANAR_COMPONENTS: Range<usize> = 2..3;
}

impl Grid for Dual {
    type Other = Primal;
    const SHIFT: f64 = 0.5;
    const PLANAR_COMPONENTS: Range<usize> = 0..2;
}

/// Some of the axes, in rising order.
pub type Axes = std::iter::Copied<std::slice::Iter<'static, usize>>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mesh {
    pub degree: usize,
    pub cells: [usize; 3],
    pub min: [f64; 3],
    pub size: [f64; 3],
    /// Of those cells, the ones before the lower side and after the upper side of the user's box.
    pub hidden: [[usize; 2]; 3],
    /// The sides of the user's box.
    pub shown_size: [f64; 3],
    /// Whether the flat axis is reduced to a single node.
    pub planar: bool,
    /// The axis across a planar flow, and otherwise z.
    pub flat_axis: usize,
    /// Whether vectors have three components. If not, u lies in the plane and ω stands across it.
    pub three_components: bool,
    pub basis: Basis,
}

impl Mesh {
    /// A mesh in space, or a `planar` one in x and y.
    pub fn new(degree: usize, cells: [usize; 3], min: [f64; 3], size: [f64; 3], planar: bool) -> Self {
        Self::reduced(degree, cells, min, size, planar.then_some(2))
    }

    /// A mesh with a single node along `flat_axis`, if there is one.
    pub fn reduced(
        degree: usize,
        mut cells: [usize; 3],
        min: [f64; 3],
        size: [f64; 3],
        flat_axis: Option<usize>,
    ) -> Self {
        flat_axis.iter().for_each(|&axis| cells[axis] = 1);
        let planar = flat_axis.is_some();
        let flat_axis = flat_axis.unwrap_or(2);
        Self {
            degree,
            cells,
            min,
            size,
            hidden: [[0; 2]; 3],
            shown_size: size,
            planar,
            flat_axis,
            three_components: !planar,
            basis: Basis::new(degree),
        }
    }

    /// The same cells with another degree.
    pub fn with_degree(&self, degree: usize) -> Self {
        Self { degree, basis: Basis::new(degree), ..*self }
    }

    /// The axes with the flat one last. Values lie in memory in the same order as along x, y and z.
    pub fn upright_axes(&self) -> &'static [usize; 3] {
        &[[1, 2, 0], [0, 2, 1], [0, 1, 2]][self.flat_axis]
    }

    /// The whole periodic mesh with its axes renamed, so that z is the flat one.
    pub fn upright(&self) -> Self {
        let axes = self.upright_axes();
        let [min, size] = [self.min, self.size].map(|values| axes.map(|axis| values[axis]));
        let upright = Self::new(self.degree, axes.map(|axis| self.cells[axis]), min, size, self.planar);
        Self { three_components: self.three_components, ..upright }
    }

    /// −1 where that renaming is a reflection, which turns curls round.
    pub fn handedness(&self) -> f64 {
        if self.flat_axis == 1 { -1.0 } else { 1.0 }
    }

    /// The cube [0, side]³.
    pub fn cube(degree: usize, cells: usize, side: f64) -> Self {
        Self::new(degree, [cells; 3], [0.0; 3], [side; 3], false)
    }

    /// The number of axes along which fields vary.
    pub fn dimensions(&self) -> usize {
        if self.planar { 2 } else { 3 }
    }

    /// Those axes.
    pub fn axes(&self) -> Axes {
        self.upright_axes()[..self.dimensions()].iter().copied()
    }

    /// Whether `axis` is one of them.
    pub fn extends_along(&self, axis: usize) -> bool {
        !self.planar || axis != self.flat_axis
    }

    /// The components that a flow's vectors have on the mesh `G`.
    pub fn components<G: Grid>(&self) -> Axes {
        self.upright_axes()[if self.three_components { 0..3 } else { G::PLANAR_COMPONENTS }].iter().copied()
    }

    pub fn spacing(&self, axis: usize) -> f64 {
        self.size[axis] / self.cells[axis] as f64
    }

    /// The mean distance between nodes.
    pub fn node_spacing(&self, axis: usize) -> f64 {
        self.spacing(axis) / (self.degree + 1) as f64
    }

    /// The coordinate at the share `unit` of the user's box along `axis`.
    pub fn coordinate(&self, axis: usize, unit: f64) -> f64 {
        self.min[axis] + unit * self.shown_size[axis]
    }

    pub fn position(&self, unit: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.coordinate(axis, unit[axis]))
    }

    /// That of the user's box.
    pub fn volume(&self) -> f64 {
        self.shown_size.iter().product()
    }

    pub fn nodes_per_cell(&self, axis: usize) -> usize {
        if self.extends_along(axis) { self.degree + 1 } else { 1 }
    }

    /// The nodes along x, y and z. Values are stored with x running fastest.
    pub fn shape(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.cells[axis] * self.nodes_per_cell(axis))
    }

    pub fn node_count(&self) -> usize {
        self.shape().iter().product()
    }

    /// The number of vorticity values.
    pub fn unknowns(&self) -> usize {
        self.node_count() * self.components::<Primal>().len()
    }

    /// The coordinates of the points `within` [0, 1] of each cell of `G` in turn, wrapped into the box.
    /// A hidden point is moved to the nearest side.
    pub fn points<G: Grid>(&self, axis: usize, within: &[f64]) -> Vec<f64> {
        self.true_points::<G>(axis, within).into_iter().map(|x| self.nearest_shown(axis, x)).collect()
    }

    /// The same with the hidden points where they are.
    pub(super) fn true_points<G: Grid>(&self, axis: usize, within: &[f64]) -> Vec<f64> {
        if !self.extends_along(axis) {
            return vec![self.min[axis]];
        }
        let cells = self.cells[axis];
        let in_cells = (0..cells).flat_map(|cell| within.iter().map(move |x| cell as f64 + G::SHIFT + x));
        in_cells.map(|x| self.min[axis] + self.around_box(axis, x) * self.spacing(axis)).collect()
    }

    pub fn nodes<G: Grid>(&self) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|axis| self.points::<G>(axis, &self.basis.rule.nodes))
    }

    /// The weights along `axis` that turn a rule of one cell into a mean over the box.
    pub fn mean_weights(&self, axis: usize, of_cell: &[f64]) -> Vec<f64> {
        if !self.extends_along(axis) {
            return vec![1.0];
        }
        let cells = self.cells[axis];
        of_cell.iter().map(|weight| weight / cells as f64).cycle().take(cells * of_cell.len()).collect()
    }

    /// The weight of every node in a mean over the whole periodic mesh, x running fastest.
    pub fn masses(&self) -> Vec<f64> {
        let along = |axis: usize| {
            let of_cell = if self.extends_along(axis) { &self.basis.rule.weights[..] } else { &[1.0] };
            of_cell.iter().map(move |weight| weight / self.cells[axis] as f64).cycle().take(self.shape()[axis])
        };
        along(2).flat_map(|z| along(1).flat_map(move |y| along(0).map(move |x| x * (y * z)))).collect()
    }

    /// The centres of `count` equal intervals along `axis`.
    pub fn centres(&self, axis: usize, count: usize) -> Vec<f64> {
        let count = if self.extends_along(axis) { count } else { 1 };
        (0..count).map(|i| self.coordinate(axis, (i as f64 + 0.5) / count as f64)).collect()
    }

    /// The cell of `G` that holds the coordinate `x`, and the place in it on [0, 1].
    pub fn locate<G: Grid>(&self, axis: usize, x: f64) -> (usize, f64) {
        let in_cells = (x - self.min[axis]) / self.spacing(axis) - G::SHIFT;
        let cell = in_cells.floor();
        (cell.rem_euclid(self.cells[axis] as f64) as usize, in_cells - cell)
    }
}
