//! The 1D two-cell stencils, for h = 1. An output cell is covered by a left and a right source cell.

use super::basis::{Basis, legendre};
use super::{MAX_NODES, Matrix};
use nalgebra::{DMatrix, DVector};
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stencil {
    pub left: Matrix,
    pub right: Matrix,
}

#[derive(Clone, Debug)]
pub struct Stencils {
    /// a: the L2 projection onto the other mesh.
    pub projection: Stencil,
    /// d: the weak derivative.
    pub derivative: Stencil,
    /// The paper's gradient matrices: the derivative inside the source cells plus their jump. Equal to d.
    pub strong_derivative: Stencil,
    /// p, which stands in for a in the compatible divergence.
    pub compatible_projection: Stencil,
    /// q, which stands in for d: q a = p d.
    pub compatible_derivative: Stencil,
}

impl Stencils {
    pub fn of_degree(degree: usize) -> &'static Self {
        static STENCILS: [OnceLock<Stencils>; MAX_NODES] = [const { OnceLock::new() }; MAX_NODES];
        STENCILS[degree].get_or_init(|| Self::new(&Basis::new(degree)))
    }

    fn new(basis: &Basis) -> Self {
        let value = |x: f64, k: usize| basis.values(x)[k];
        let slope = |x: f64, k: usize| basis.slopes(x)[k];
        // `side` is −1 for the left source cell and +1 for the right one; x − side/2 is the place in it.
        let projection = integrate(basis, |k, l, x, side| value(x, k) * value(x - side / 2.0, l), |_, _, _| 0.0);
        let derivative = integrate(
            basis,
            |k, l, x, side| -slope(x, k) * value(x - side / 2.0, l),
            |k, l, side| side * value((1.0 + side) / 2.0, k) * value(0.5, l),
        );
        let strong_derivative = integrate(
            basis,
            |k, l, x, side| value(x, k) * slope(x - side / 2.0, l),
            |k, l, side| side * value(0.5, k) * value((1.0 - side) / 2.0, l),
        );
        let (compatible_derivative, compatible_projection) = compatible_pair(basis, &projection, &derivative);
        Self { projection, derivative, strong_derivative, compatible_projection, compatible_derivative }
    }
}

/// (∫ volume + face) / w_k over each half of the output cell.
fn integrate(
    basis: &Basis,
    volume: impl Fn(usize, usize, f64, f64) -> f64,
    face: impl Fn(usize, usize, f64) -> f64,
) -> Stencil {
    let rule = &basis.rule;
    let block = |side: f64| {
        let start = (1.0 + side) / 4.0;
        let mut block = Matrix::default();
        for (k, row) in block.iter_mut().enumerate().take(rule.nodes.len()) {
            for (l, entry) in row.iter_mut().enumerate().take(rule.nodes.len()) {
                let integral: f64 = rule.on(start, start + 0.5).map(|(x, w)| w * volume(k, l, x, side)).sum();
                *entry = (integral + face(k, l, side)) / rule.weights[k];
            }
        }
        block
    };
    Stencil { left: block(-1.0), right: block(1.0) }
}

/// (q, p): row by row, the minimum-norm solution of q a = p d for which p keeps polynomials of degree N.
fn compatible_pair(basis: &Basis, a: &Stencil, d: &Stencil) -> (Stencil, Stencil) {
    let nodes = &basis.rule.nodes;
    let n = nodes.len();
    // Scaled so that the two source cells together are [−1, 1].
    let polynomial = |degree: usize, x: f64| legendre(degree, x - 0.5).0;
    // Unknowns: q_L, q_R, p_L, p_R. Equations: the three source cells of the product, then the polynomials.
    let system = DMatrix::from_fn(4 * n, 4 * n, |equation, unknown| {
        let column = equation % n;
        let l = unknown % n;
        match (equation / n, unknown / n) {
            (0, 0) | (1, 1) => a.left[l][column],
            (1, 0) | (2, 1) => a.right[l][column],
            (0, 2) | (1, 3) => -d.left[l][column],
            (1, 2) | (2, 3) => -d.right[l][column],
            (3, 2) => polynomial(column, nodes[l] - 0.5),
            (3, 3) => polynomial(column, nodes[l] + 0.5),
            _ => 0.0,
        }
    });
    let svd = system.clone().svd(true, true);
    let cut = 1e-11 * svd.singular_values.max();
    let inverse = svd.pseudo_inverse(cut).expect("both sets of singular vectors were computed");

    let mut q = Stencil::default();
    let mut p = Stencil::default();
    for (k, &node) in nodes.iter().enumerate() {
        let target = DVector::from_fn(4 * n, |row, _| if row >= 3 * n { polynomial(row % n, node) } else { 0.0 });
        let mut row = DVector::zeros(4 * n);
        // Refinement takes the residual, which is the floor of every divergence plot, down to round-off.
        for _ in 0..3 {
            row += &inverse * (&target - &system * &row);
        }
        for (block, values) in
            [&mut q.left, &mut q.right, &mut p.left, &mut p.right].into_iter().zip(row.as_slice().chunks(n))
        {
            block[k][..n].copy_from_slice(values);
        }
    }
    (q, p)
}
