//! The periodic box and its two meshes: the dual one is the primal one shifted by +h/2.

use super::basis::Basis;
use std::ops::Range;

/// One of the two staggered meshes. Every operator carries a field to the other one.
pub trait Grid: Copy + Default + Send + Sync + 'static {
    type Other: Grid<Other = Self>;
    /// The shift of the cells, in units of h.
    const SHIFT: f64;
    /// The components that a planar flow has on this mesh.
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

#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub degree: usize,
    pub cells: [usize; 3],
    pub min: [f64; 3],
    pub size: [f64; 3],
    /// Whether z is reduced to a single node.
    pub planar: bool,
    pub basis: Basis,
}

impl Mesh {
    pub fn new(degree: usize, mut cells: [usize; 3], min: [f64; 3], size: [f64; 3], planar: bool) -> Self {
        if planar {
            cells[2] = 1;
        }
        Self { degree, cells, min, size, planar, basis: Basis::new(degree) }
    }

    /// The cube [0, side]³.
    pub fn cube(degree: usize, cells: usize, side: f64) -> Self {
        Self::new(degree, [cells; 3], [0.0; 3], [side; 3], false)
    }

    /// The number of axes along which fields vary.
    pub fn dimensions(&self) -> usize {
        if self.planar { 2 } else { 3 }
    }

    /// The components that a flow's fields have on the mesh `G`.
    pub fn components<G: Grid>(&self) -> Range<usize> {
        if self.planar { G::PLANAR_COMPONENTS } else { 0..3 }
    }

    pub fn spacing(&self, axis: usize) -> f64 {
        self.size[axis] / self.cells[axis] as f64
    }

    /// The coordinate at the share `unit` of the box along `axis`.
    pub fn coordinate(&self, axis: usize, unit: f64) -> f64 {
        self.min[axis] + unit * self.size[axis]
    }

    pub fn position(&self, unit: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.coordinate(axis, unit[axis]))
    }

    pub fn volume(&self) -> f64 {
        self.size.iter().product()
    }

    pub fn nodes_per_cell(&self, axis: usize) -> usize {
        if axis < self.dimensions() { self.degree + 1 } else { 1 }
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
    pub fn points<G: Grid>(&self, axis: usize, within: &[f64]) -> Vec<f64> {
        if axis >= self.dimensions() {
            return vec![self.min[axis]];
        }
        let cells = self.cells[axis];
        let in_cells = (0..cells).flat_map(|cell| within.iter().map(move |x| cell as f64 + G::SHIFT + x));
        in_cells.map(|x| self.min[axis] + (x % cells as f64) * self.spacing(axis)).collect()
    }

    pub fn nodes<G: Grid>(&self) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|axis| self.points::<G>(axis, &self.basis.rule.nodes))
    }

    /// The weights along `axis` that turn a rule of one cell into a mean over the box.
    pub fn mean_weights(&self, axis: usize, of_cell: &[f64]) -> Vec<f64> {
        if axis >= self.dimensions() {
            return vec![1.0];
        }
        let cells = self.cells[axis];
        of_cell.iter().map(|weight| weight / cells as f64).cycle().take(cells * of_cell.len()).collect()
    }

    /// The centres of `count` equal intervals along `axis`.
    pub fn centres(&self, axis: usize, count: usize) -> Vec<f64> {
        let count = if axis < self.dimensions() { count } else { 1 };
        (0..count).map(|i| self.coordinate(axis, (i as f64 + 0.5) / count as f64)).collect()
    }

    /// The cell of `G` that holds the coordinate `x`, and the place in it on [0, 1].
    pub fn locate<G: Grid>(&self, axis: usize, x: f64) -> (usize, f64) {
        let in_cells = (x - self.min[axis]) / self.spacing(axis) - G::SHIFT;
        let cell = in_cells.floor();
        (cell.rem_euclid(self.cells[axis] as f64) as usize, in_cells - cell)
    }
}
