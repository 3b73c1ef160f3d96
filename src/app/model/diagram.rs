//! What the diagrams of "Why it works" show: the solver's own stencils, on a periodic line and on products of two lines.

use crate::dg::basis::Basis;
use crate::dg::field::max_abs;
use crate::dg::stencil::{Stencil, Stencils};
use crate::dg::{Field, Mesh, Primal};
use crate::live::lab::{Experiment, Kind};
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Diagram {
    Projection,
    Derivative,
    /// A projection and a derivative, in both orders.
    Orders(Pair),
    /// The two terms of the divergence of a curl in the plane, and their sum.
    Divergence(Pair),
    /// u and u × ω at the nodes.
    Work,
}

/// The maps that take a field back from the dual cells: a and d, or p and q.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pair {
    Plain,
    Compatible,
}

/// By their names in a lesson file.
pub const DIAGRAMS: &[(&str, Option<Diagram>)] = &[
    ("none", None),
    ("projection", Some(Diagram::Projection)),
    ("derivative", Some(Diagram::Derivative)),
    ("plain-orders", Some(Diagram::Orders(Pair::Plain))),
    ("compatible-orders", Some(Diagram::Orders(Pair::Compatible))),
    ("plain-divergence", Some(Diagram::Divergence(Pair::Plain))),
    ("compatible-divergence", Some(Diagram::Divergence(Pair::Compatible))),
    ("work", Some(Diagram::Work)),
];

/// The names of [`Board::readings`], in their order.
pub const READINGS: [&str; 9] = [
    "projection_error",
    "slope_error",
    "slope_max",
    "plain_gap",
    "compatible_gap",
    "term_max",
    "plain_sum",
    "compatible_sum",
    "work",
];

/// The smooth F.
pub fn profile(x: f64) -> f64 {
    (TAU * x).sin()
}

pub fn profile_slope(x: f64) -> f64 {
    TAU * (TAU * x).cos()
}

/// A polynomial in each of the equal cells of the periodic interval [0, 1].
#[derive(Clone)]
pub struct Line {
    pub basis: Basis,
    /// The dual cells lie half a cell to the right of the primal ones.
    pub is_dual: bool,
    /// At the nodes, cell after cell.
    pub values: Vec<f64>,
}

impl Line {
    fn nodes_per_cell(&self) -> usize {
        self.basis.rule.nodes.len()
    }

    pub fn cells(&self) -> usize {
        self.values.len() / self.nodes_per_cell()
    }

    /// The values of a cell, which may lie outside the interval.
    fn cell(&self, cell: isize) -> &[f64] {
        let first = cell.rem_euclid(self.cells() as isize) as usize * self.nodes_per_cell();
        &self.values[first..first + self.nodes_per_cell()]
    }

    /// The x at the share `within` of a cell.
    pub fn place(&self, cell: isize, within: f64) -> f64 {
        (cell as f64 + within + if self.is_dual { 0.5 } else { 0.0 }) / self.cells() as f64
    }

    pub fn at(&self, cell: isize, within: f64) -> f64 {
        self.cell(cell).iter().zip(self.basis.values(within)).map(|(value, weight)| value * weight).sum()
    }

    /// The x of every node.
    pub fn nodes(&self) -> impl Iterator<Item = f64> {
        let cells = 0..self.cells() as isize;
        cells.flat_map(move |cell| self.basis.rule.nodes.iter().map(move |&within| self.place(cell, within)))
    }

    /// Each cell of the other mesh takes its values from the two cells that it straddles.
    fn mapped(&self, stencil: &Stencil, scale: f64) -> Self {
        let product = |row: &[f64], cell: isize| row.iter().zip(self.cell(cell)).map(|(a, b)| a * b).sum::<f64>();
        let mut values = Vec::new();
        for cell in 0..self.cells() as isize {
            let left = cell - isize::from(self.is_dual);
            for node in 0..self.nodes_per_cell() {
                values.push(scale * (product(&stencil.left[node], left) + product(&stencil.right[node], left + 1)));
            }
        }
        Self { basis: self.basis.clone(), is_dual: !self.is_dual, values }
    }

    fn stencils(&self) -> &'static Stencils {
        Stencils::of_degree(self.nodes_per_cell() - 1)
    }

    /// The map a, or p.
    pub fn projected(&self, pair: Pair) -> Self {
        match pair {
            Pair::Plain => self.mapped(&self.stencils().projection, 1.0),
            Pair::Compatible => self.mapped(&self.stencils().compatible_projection, 1.0),
        }
    }

    /// The map d, or q.
    pub fn derived(&self, pair: Pair) -> Self {
        match pair {
            Pair::Plain => self.mapped(&self.stencils().derivative, self.cells() as f64),
            Pair::Compatible => self.mapped(&self.stencils().compatible_derivative, self.cells() as f64),
        }
    }

    /// d a and a d of this line, or q a and p d.
    pub fn both_orders(&self, pair: Pair) -> [Self; 2] {
        [self.projected(Pair::Plain).derived(pair), self.derived(Pair::Plain).projected(pair)]
    }

    /// The largest difference at a node from what is `expected` there.
    fn distance(&self, expected: impl Iterator<Item = f64>) -> f64 {
        self.values.iter().zip(expected).map(|(value, expected)| (value - expected).abs()).fold(0.0, f64::max)
    }
}

/// A field in the plane: a sum of terms, each a sign times a line along x times a line along y.
#[derive(Clone)]
pub struct Products(pub Vec<(f64, Line, Line)>);

impl Products {
    /// Its derivative along x or y, which projects along the other axis.
    pub fn partial(&self, axis: Option<usize>, pair: Pair) -> Self {
        let along = |own: usize, line: &Line| if axis == Some(own) { line.derived(pair) } else { line.projected(pair) };
        Self(self.0.iter().map(|(sign, x, y)| (*sign, along(0, x), along(1, y))).collect())
    }

    fn negated(self) -> Self {
        Self(self.0.into_iter().map(|(sign, x, y)| (-sign, x, y)).collect())
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat())
    }

    /// A line with its cells and nodes, which are the same along both axes.
    pub fn mesh(&self) -> &Line {
        &self.0[0].1
    }

    /// At every node, with x running fastest.
    pub fn values(&self) -> Vec<f64> {
        let count = self.mesh().values.len();
        let value = |node: usize| {
            self.0.iter().map(|(sign, x, y)| sign * x.values[node % count] * y.values[node / count]).sum()
        };
        (0..count * count).map(value).collect()
    }
}

/// Two functions on the primal cells, F(x) and G(y), and the flow whose stream function is their product.
pub struct Board {
    pub along_x: Line,
    along_y: Line,
}

impl Board {
    pub fn new(experiment: &Experiment) -> Self {
        let Experiment { degree, cells, kind, .. } = *experiment;
        let line = |seed: u64, shift: f64| {
            let mut line = Line { basis: Basis::new(degree), is_dual: false, values: vec![0.0; cells * (degree + 1)] };
            line.values = if kind == Kind::Random {
                let strip = Mesh::new(degree, [cells, 1, 1], [0.0; 3], [1.0; 3], true);
                let values = &Field::<Primal>::random(&strip, seed).components[2].values[..line.values.len()];
                let mean = values.iter().sum::<f64>() / values.len() as f64;
                values.iter().map(|value| value - mean).collect()
            } else {
                line.nodes().map(|x| profile(x + shift)).collect()
            };
            line
        };
        Self { along_x: line(1, 0.0), along_y: line(2, 0.25) }
    }

    pub fn stream(&self) -> Products {
        Products(vec![(1.0, self.along_x.clone(), self.along_y.clone())])
    }

    /// The curl of the stream function: ∂Ψ/∂y and −∂Ψ/∂x.
    pub fn velocity(&self) -> [Products; 2] {
        [self.stream().partial(Some(1), Pair::Plain), self.stream().partial(Some(0), Pair::Plain).negated()]
    }

    /// ∂u_x/∂x and ∂u_y/∂y.
    pub fn divergence_terms(&self, pair: Pair) -> [Products; 2] {
        let velocity = self.velocity();
        [0, 1].map(|axis| velocity[axis].partial(Some(axis), pair))
    }

    /// The curl of the velocity, projected to the velocity's own nodes.
    pub fn vorticity(&self) -> Products {
        let [along_x, along_y] = self.velocity();
        let curl = along_y.partial(Some(0), Pair::Plain).plus(&along_x.partial(Some(1), Pair::Plain).negated());
        curl.partial(None, Pair::Plain)
    }

    /// u and u × ω at every node of the dual cells.
    pub fn arrows(&self) -> Vec<[[f64; 2]; 2]> {
        let [along_x, along_y] = self.velocity().map(|component| component.values());
        let nodes = along_x.into_iter().zip(along_y).zip(self.vorticity().values());
        nodes.map(|((x, y), vorticity)| [[x, y], [y * vorticity, -x * vorticity]]).collect()
    }

    /// The largest difference between the two orders.
    pub fn gap(&self, pair: Pair) -> f64 {
        let [one, other] = self.along_x.both_orders(pair);
        one.distance(other.values.into_iter())
    }

    pub fn largest_divergence(&self, pair: Pair) -> f64 {
        let [first, second] = self.divergence_terms(pair);
        max_abs(&first.plus(&second).values())
    }

    /// The largest |u · (u × ω)|.
    pub fn largest_work(&self) -> f64 {
        self.arrows().iter().map(|[u, force]| (u[0] * force[0] + u[1] * force[1]).abs()).fold(0.0, f64::max)
    }

    /// The numbers that [`READINGS`] names. The two errors are against the smooth F.
    pub fn readings(&self) -> [f64; READINGS.len()] {
        let projected = self.along_x.projected(Pair::Plain);
        let derived = self.along_x.derived(Pair::Plain);
        [
            projected.distance(projected.nodes().map(profile)),
            derived.distance(derived.nodes().map(profile_slope)),
            max_abs(&self.along_x.both_orders(Pair::Plain)[0].values),
            self.gap(Pair::Plain),
            self.gap(Pair::Compatible),
            max_abs(&self.divergence_terms(Pair::Plain)[0].values()),
            self.largest_divergence(Pair::Plain),
            self.largest_divergence(Pair::Compatible),
            self.largest_work(),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dg::{Operators, Scalar};

    #[test]
    fn the_diagrams_show_what_the_solvers_operators_give() {
        for degree in 0..=4 {
            let board = Board::new(&Experiment { degree, cells: 5, kind: Kind::Random, ..Experiment::default() });
            let mut operators = Operators::new(&Mesh::new(degree, [5, 5, 1], [0.0; 3], [1.0; 3], true));
            let mut stream = Field::<Primal>::default();
            stream.components[2] = Scalar::new(board.stream().values());
            let velocity = operators.curl(&stream);
            let curl = operators.curl(&velocity);
            let [first, second] = board.divergence_terms(Pair::Plain);
            for (drawn, computed) in [
                (board.velocity()[1].values(), velocity.components[1].values.clone()),
                (first.plus(&second).values(), operators.plain_divergence(&velocity).values),
                (board.vorticity().values(), operators.project(&curl).components[2].values.clone()),
            ] {
                assert_eq!(drawn.len(), computed.len());
                assert!(drawn.iter().zip(computed).all(|(a, b)| (a - b).abs() < 1e-10), "N = {degree}");
            }
            assert_eq!(board.gap(Pair::Plain) < 1e-12, degree == 0);
            assert!(board.gap(Pair::Compatible) < 1e-12 && board.largest_divergence(Pair::Compatible) < 1e-10);
        }
    }
}
