//! Linear maps along one axis between any two sets of points: evaluation, quadrature, change of mesh.

use super::basis::GaussRule;
use super::kernel::TASK_SIZE;
use super::simd::accelerate;
use super::{Field, Formula, Grid, Mesh, Primal, Scalar, with_node_count};
use rayon::prelude::*;
use std::borrow::Borrow;

const LINES: usize = 4;

/// Each output is a weighted sum of a few inputs.
pub struct AxisMap {
    inputs: usize,
    rows: Vec<Vec<(usize, f64)>>,
}

impl AxisMap {
    /// The map of `mesh` along `axis` with these rows; a reduced axis is copied to `copies` outputs.
    fn of_mesh(mesh: &Mesh, axis: usize, copies: usize, rows: impl FnOnce() -> Vec<Vec<(usize, f64)>>) -> Self {
        let rows = if mesh.extends_along(axis) { rows() } else { vec![vec![(0, 1.0)]; copies] };
        Self { inputs: mesh.shape()[axis], rows }
    }

    fn in_cell(mesh: &Mesh, cell: usize, weights: [f64; super::MAX_NODES]) -> Vec<(usize, f64)> {
        let nodes = mesh.degree + 1;
        (cell * nodes..).zip(weights).take(nodes).collect()
    }

    /// From the nodes to the values at `places`, each a cell and a point of [0, 1] in it.
    pub fn at_places(mesh: &Mesh, axis: usize, places: &[(usize, f64)]) -> Self {
        let row = |&(cell, place): &(usize, f64)| Self::in_cell(mesh, cell, mesh.basis.values(place));
        Self::of_mesh(mesh, axis, places.len(), || places.iter().map(row).collect())
    }

    /// From the nodes of `G` to the values at `points`.
    pub fn evaluation<G: Grid>(mesh: &Mesh, axis: usize, points: &[f64]) -> Self {
        Self::at_places(mesh, axis, &points.iter().map(|&x| mesh.locate::<G>(axis, x)).collect::<Vec<_>>())
    }

    /// As [`Self::evaluation`], but a point on a face, where the polynomials jump, gets the mean of both sides.
    pub fn two_sided_evaluation<G: Grid>(mesh: &Mesh, axis: usize, points: &[f64]) -> Self {
        /// The distance from a face, in cells, that counts as round-off.
        const ON_FACE: f64 = 1e-7;
        let nudge = ON_FACE * mesh.spacing(axis);
        let row = |&x: &f64| {
            // On a side of the user's box, only the cell within counts.
            let inward = |x: f64| mesh.nearest_shown(axis, x) - x;
            let x = x + 2.0 * (inward(x - nudge) + inward(x + nudge));
            let (before, place_before) = mesh.locate::<G>(axis, x - nudge);
            let (after, place_after) = mesh.locate::<G>(axis, x + nudge);
            if place_before < place_after {
                return Self::in_cell(mesh, after, mesh.basis.values(mesh.locate::<G>(axis, x).1));
            }
            let half = |cell, place| Self::in_cell(mesh, cell, mesh.basis.values(place).map(|weight| 0.5 * weight));
            [half(before, 1.0), half(after, 0.0)].concat()
        };
        Self::of_mesh(mesh, axis, points.len(), || points.iter().map(row).collect())
    }

    /// From the nodes to the values at the points `within` [0, 1] of each cell in turn.
    pub fn within_cells(mesh: &Mesh, axis: usize, within: &[f64]) -> Self {
        let within = if mesh.extends_along(axis) { within } else { &[0.0] };
        let places = (0..mesh.cells[axis]).flat_map(|cell| within.iter().map(move |&x| (cell, x)));
        Self::at_places(mesh, axis, &places.collect::<Vec<_>>())
    }

    /// The exact L2 projection between two meshes `G` of one box.
    fn transfer<G: Grid>(from: &Mesh, to: &Mesh, axis: usize) -> Self {
        if !to.extends_along(axis) {
            let weights = from.mean_weights(axis, &from.basis.rule.weights);
            return Self { inputs: weights.len(), rows: vec![weights.into_iter().enumerate().collect()] };
        }
        let rule = GaussRule::new(from.degree.max(to.degree) + 1);
        // In units of the new cells, the old ones have this width.
        let width = to.shown_cells(axis) as f64 / from.shown_cells(axis) as f64;
        let row = |node: usize| {
            let cell = to.around_box(axis, (node / (to.degree + 1)) as f64);
            let k = node % (to.degree + 1);
            let in_old_cells = |x: f64| (x + G::SHIFT) / width - G::SHIFT;
            let overlapped = in_old_cells(cell).floor() as isize..in_old_cells(cell + 1.0).ceil() as isize;
            let integrals = |old: isize| {
                let start = (old as f64 + G::SHIFT) * width - G::SHIFT;
                let mut integrals = [0.0; super::MAX_NODES];
                for (x, weight) in rule.on(start.max(cell), (start + width).min(cell + 1.0)) {
                    let test = weight * to.basis.values(x - cell)[k] / to.basis.rule.weights[k];
                    let trials = from.basis.values((x - start) / width);
                    integrals.iter_mut().zip(trials).for_each(|(sum, trial)| *sum += test * trial);
                }
                Self::in_cell(from, old.rem_euclid(from.cells[axis] as isize) as usize, integrals)
            };
            overlapped.flat_map(integrals).collect()
        };
        let outputs = to.shape()[axis];
        Self::of_mesh(from, axis, outputs, || (0..outputs).map(row).collect())
    }

    /// From values at each cell's left face and the nodes of `rule` to the L2 projection of the
    /// function or, integrating by parts, of its derivative.
    fn moments(mesh: &Mesh, axis: usize, rule: &GaussRule, of_derivative: bool) -> Self {
        let basis = &mesh.basis;
        let points = rule.nodes.len() + 1;
        let inputs = points * mesh.cells[axis];
        let row = |node: usize| {
            let face = node / (mesh.degree + 1) * points;
            let k = node % (mesh.degree + 1);
            let test = |x: f64| if of_derivative { -basis.slopes(x)[k] } else { basis.values(x)[k] };
            let mut row: Vec<(usize, f64)> = (face + 1..).zip(rule.on(0.0, 1.0).map(|(x, w)| w * test(x))).collect();
            if of_derivative {
                row.extend([(face, -basis.values(0.0)[k]), ((face + points) % inputs, basis.values(1.0)[k])]);
            }
            let mass = basis.rule.weights[k] * if of_derivative { mesh.spacing(axis) } else { 1.0 };
            row.into_iter().map(|(input, weight)| (input, weight / mass)).collect()
        };
        let map = Self::of_mesh(mesh, axis, 1, || (0..mesh.shape()[axis]).map(row).collect());
        Self { inputs: if mesh.extends_along(axis) { inputs } else { 1 }, ..map }
    }

    /// Applies the map to data of shape [any][inputs][stride].
    fn apply(&self, input: &[f64], stride: usize) -> Vec<f64> {
        let slab = self.inputs * stride;
        let outputs = self.rows.len();
        let mut output = vec![0.0; input.len() / self.inputs * outputs];
        if stride == 1 {
            let bands = output.par_chunks_mut(LINES * outputs).zip(input.par_chunks(LINES * slab));
            bands
                .with_min_len(TASK_SIZE.div_ceil(LINES * outputs))
                .for_each(|(output, input)| self.apply_to_lines(input, output));
        } else {
            let lines = output.par_chunks_mut(stride).enumerate().with_min_len(TASK_SIZE.div_ceil(stride));
            lines.for_each(|(line, output)| {
                let input = &input[line / outputs * slab..];
                let row = &self.rows[line % outputs];
                accelerate!(_isa => for &(index, weight) in row {
                    output.iter_mut().zip(&input[index * stride..]).for_each(|(sum, value)| *sum += weight * value);
                });
            });
        }
        output
    }

    /// Applies it to up to [`LINES`] lines, whose sums do not wait for each other.
    fn apply_to_lines(&self, input: &[f64], output: &mut [f64]) {
        let count = input.len() / self.inputs;
        let lines: [&[f64]; LINES] =
            std::array::from_fn(|line| &input[line.min(count - 1) * self.inputs..][..self.inputs]);
        for (place, row) in self.rows.iter().enumerate() {
            let mut sums = [0.0; LINES];
            for &(index, weight) in row {
                sums.iter_mut().zip(lines).for_each(|(sum, line)| *sum += weight * line[index]);
            }
            for (line, sum) in sums.into_iter().enumerate().take(count) {
                output[line * self.rows.len() + place] = sum;
            }
        }
    }
}

/// Applies one map along each axis, x running fastest. No values give zeros.
pub fn map_axes(maps: &[impl Borrow<AxisMap>; 3], values: &[f64]) -> Vec<f64> {
    let maps: [&AxisMap; 3] = maps.each_ref().map(Borrow::borrow);
    if values.is_empty() {
        return vec![0.0; maps.iter().map(|map| map.rows.len()).product()];
    }
    // The axis that shrinks most goes first, so that a slice never touches the whole volume twice.
    // Among equals x, which is the dearest, goes last.
    let mut order = [2, 1, 0];
    let growth = |axis: usize| maps[axis].rows.len() as f64 / maps[axis].inputs as f64;
    order.sort_by(|&a, &b| growth(a).total_cmp(&growth(b)));
    let mut shape = maps.each_ref().map(|map| map.inputs);
    let mut current = std::borrow::Cow::Borrowed(values);
    for axis in order {
        if maps[axis].inputs > 1 || maps[axis].rows != [[(0, 1.0)]] {
            current = maps[axis].apply(&current, shape[..axis].iter().product()).into();
            shape[axis] = maps[axis].rows.len();
        }
    }
    current.into_owned()
}

impl<G: Grid> Scalar<G> {
    /// The L2 projection onto another mesh of the same box.
    pub fn transfer(&self, from: &Mesh, to: &Mesh) -> Self {
        Self::new(map_axes(&[0, 1, 2].map(|axis| AxisMap::transfer::<G>(from, to, axis)), &self.values))
    }

    /// The polynomials evaluated on a tensor grid, x running fastest.
    pub fn on_grid(&self, mesh: &Mesh, points: &[Vec<f64>; 3]) -> Vec<f64> {
        map_axes(&[0, 1, 2].map(|axis| AxisMap::evaluation::<G>(mesh, axis, &points[axis])), &self.values)
    }
}

impl<G: Grid> Field<G> {
    /// The L2 projection of `formula`. An even number of points leaves none on a face of the other mesh.
    pub fn projection_of(mesh: &Mesh, formula: &dyn Formula) -> Self {
        let rule = GaussRule::new((mesh.degree + 2).next_multiple_of(2));
        let points = moment_points::<G>(mesh, &rule);
        let maps = [0, 1, 2].map(|axis| AxisMap::moments(mesh, axis, &rule, false));
        Self::from_components(mesh, |component| map_axes(&maps, &formula.on_grid(component, &points)))
    }

    /// The L2 projection onto another mesh of the same box.
    pub fn transfer(&self, from: &Mesh, to: &Mesh) -> Self {
        Self::from_components(to, |component| self.components[component].transfer(from, to).values)
    }

    /// The polynomials evaluated at one point.
    pub fn at(&self, mesh: &Mesh, point: [f64; 3]) -> [f64; 3] {
        let [(x, along_x), (y, along_y), (z, along_z)] = [0, 1, 2].map(|axis| {
            let (cell, place) = mesh.locate::<G>(axis, point[axis]);
            if mesh.extends_along(axis) {
                (cell * (mesh.degree + 1), mesh.basis.values(place))
            } else {
                (0, [1.0; super::MAX_NODES])
            }
        });
        let shape = mesh.shape();
        let nodes = [0, 1, 2].map(|axis| mesh.nodes_per_cell(axis));
        let first = (z * shape[1] + y) * shape[0] + x;
        let weights = [&along_y[..nodes[1]], &along_z[..nodes[2]]];
        self.components.each_ref().map(|component| match component.values.get(first..) {
            None | Some([]) => 0.0,
            Some(values) => with_node_count!(nodes[0], N => in_cell::<N>(values, shape, &along_x, weights)),
        })
    }
}

/// The weighted sum over the cell at the start of `values`. Its rows are summed first, side by side.
fn in_cell<const N: usize>(values: &[f64], shape: [usize; 3], along_x: &[f64], [along_y, along_z]: [&[f64]; 2]) -> f64 {
    let mut sums = [0.0; N];
    for (k, z_weight) in along_z.iter().enumerate() {
        for (j, y_weight) in along_y.iter().enumerate() {
            let row = &values[(k * shape[1] + j) * shape[0]..][..N];
            let weight = z_weight * y_weight;
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
        }
    }
    sums.iter().zip(along_x).map(|(sum, weight)| sum * weight).sum()
}

/// A cell's left face and the nodes of `rule`, as [`AxisMap::moments`] takes them.
fn moment_points<G: Grid>(mesh: &Mesh, rule: &GaussRule) -> [Vec<f64>; 3] {
    let within = [&[0.0], &rule.nodes[..]].concat();
    [0, 1, 2].map(|axis| mesh.points::<G>(axis, &within))
}

impl Field<Primal> {
    /// The L2 projection of the curl of `formula`, on N+3 points an axis. Unlike the discrete curl of
    /// samples it has full order, and it sees a jump in the formula as a vortex sheet.
    pub fn curl_of(mesh: &Mesh, formula: &dyn Formula) -> Self {
        let rule = GaussRule::new(mesh.degree + 3);
        let points = moment_points::<Primal>(mesh, &rule);
        let mut curl = Self::zeros(mesh);
        for component in mesh.components::<super::Dual>() {
            let samples = formula.on_grid(component, &points);
            for (offset, sign) in [(1, -1.0), (2, 1.0)] {
                let along = (component + offset) % 3;
                if mesh.extends_along(along) {
                    let maps = [0, 1, 2].map(|axis| AxisMap::moments(mesh, axis, &rule, axis == along));
                    let target = &mut curl.components[3 - component - along].values;
                    target.iter_mut().zip(map_axes(&maps, &samples)).for_each(|(sum, term)| *sum += sign * term);
                }
            }
        }
        curl
    }
}
