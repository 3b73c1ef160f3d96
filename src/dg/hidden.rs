//! The cells of a mesh that lie beyond the user's box.
//!
//! A box with sides is computed inside a larger periodic one. Both start at `min`, and the hidden cells follow the
//! shown ones: first those beyond the upper side, then those that the period brings round before the lower side.
//! Whatever goes through [`Mesh::coordinate`] sees the user's box alone, and whatever reads a formula at
//! [`Mesh::points`] reads it at the nearest point of that box.

use super::basis::GaussRule;
use super::mesh::{Grid, Mesh};

impl Mesh {
    /// This box with more cells before its lower side and after its upper one, along each axis.
    pub fn with_hidden(self, hidden: [[usize; 2]; 3]) -> Self {
        let mut mesh = Self { hidden, ..self.clone() };
        for axis in (0..3).filter(|&axis| hidden[axis] != [0; 2]) {
            mesh.cells[axis] += hidden[axis][0] + hidden[axis][1];
            mesh.size[axis] = mesh.cells[axis] as f64 * self.spacing(axis);
        }
        mesh
    }

    /// The user's box alone. It describes a picture, and holds no field of this mesh.
    pub fn shown(&self) -> Self {
        let cells = [0, 1, 2].map(|axis| self.shown_cells(axis));
        Self { cells, size: self.shown_size, hidden: [[0; 2]; 3], ..self.clone() }
    }

    pub fn shown_cells(&self, axis: usize) -> usize {
        self.cells[axis] - self.hidden[axis][0] - self.hidden[axis][1]
    }

    /// Whether the user's box is periodic along `axis`.
    pub fn is_periodic(&self, axis: usize) -> bool {
        self.hidden[axis] == [0; 2]
    }

    pub fn has_sides(&self) -> bool {
        !(0..3).all(|axis| self.is_periodic(axis))
    }

    /// A place that is `in_cells` from `min`, moved by a period if it belongs before the lower side.
    pub(super) fn around_box(&self, axis: usize, in_cells: f64) -> f64 {
        let cells = self.cells[axis] as f64;
        let within_period = in_cells % cells;
        if within_period < cells - self.hidden[axis][0] as f64 { within_period } else { within_period - cells }
    }

    /// The nodes of `G` where they really are, with the hidden ones outside the user's box.
    pub fn true_nodes<G: Grid>(&self) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|axis| self.true_points::<G>(axis, &self.basis.rule.nodes))
    }

    /// The coordinate of the user's box that is nearest to `x`, or on a periodic axis `x` itself.
    pub fn nearest_shown(&self, axis: usize, x: f64) -> f64 {
        if self.is_periodic(axis) { x } else { x.clamp(self.min[axis], self.coordinate(axis, 1.0)) }
    }

    /// The nearest point of the user's box. One on an upper side is moved just inside, so that it is in a shown cell.
    pub fn within_box(&self, point: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| match self.is_periodic(axis) {
            true => point[axis],
            false => point[axis].clamp(self.min[axis], self.coordinate(axis, 1.0 - 1e-9)),
        })
    }

    /// Whether each node of `G` along `axis` lies in the user's box.
    pub fn are_shown<G: Grid>(&self, axis: usize) -> Vec<bool> {
        let round_off = 1e-9 * self.spacing(axis);
        let nodes = self.true_points::<G>(axis, &self.basis.rule.nodes);
        nodes.into_iter().map(|x| (x - self.nearest_shown(axis, x)).abs() < round_off).collect()
    }

    /// The weights along `axis` that give the mean of the polynomials over the user's box, which halves two dual cells.
    pub fn shown_weights<G: Grid>(&self, axis: usize) -> Vec<f64> {
        let GaussRule { weights, .. } = &self.basis.rule;
        if self.is_periodic(axis) {
            return self.mean_weights(axis, weights);
        }
        let shown = self.shown_cells(axis) as f64;
        let of_cell = |cell: usize| {
            let start = self.around_box(axis, cell as f64) + G::SHIFT;
            let [from, to] = [-start, shown - start].map(|end| end.clamp(0.0, 1.0));
            let integral =
                move |node| self.basis.rule.on(from, to).map(|(x, w)| w * self.basis.values(x)[node]).sum::<f64>();
            (0..weights.len()).map(move |node| integral(node) / shown)
        };
        (0..self.cells[axis]).flat_map(of_cell).collect()
    }

    /// Along x, y and z, the rank of a node among those of its axis.
    pub fn place_of(&self, node: usize) -> [usize; 3] {
        let [columns, rows, _] = self.shape();
        [node % columns, node / columns % rows, node / (columns * rows)]
    }
}
