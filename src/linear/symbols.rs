//! The 1D stencils at one wavenumber θ, and the factors that make the curl diagonal.
//!
//! Scale the nodal values by √w and take the even part and −i times the odd part of each mirrored pair
//! of nodes. In that *parity basis* a(θ) is real and symmetric, and d(θ) is i times such a matrix, s.
//! Their generalised SVD is a = Q diag(cosines) W and s = P diag(sines) W with Q and P orthogonal. Unlike
//! the SVD of s a⁻¹ it also exists where a is singular: for even N, at the Nyquist wavenumber.
//!
//! The curl to the dual mesh is then O B T. For each component, O is Q along its own axis and P along
//! the others, T is Pᵀa along its own axis and W along the others, and B couples only the three
//! components of one mode.

use crate::dg::stencil::{Stencil, Stencils};
use crate::dg::{MAX_NODES, Matrix, Mesh};
use nalgebra::{Complex, DMatrix};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

type Real = DMatrix<f64>;

/// Below this, a generalised singular value is zero; true ones are at least 1/cells.
const SINGULAR: f64 = 1e-11;

/// A matrix for a component along each axis but its own, and one along its own.
pub type Factor = [Matrix; 2];

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    pub cosines: [f64; MAX_NODES],
    pub sines: [f64; MAX_NODES],
    /// Pᵀz for the null vector z of a, where there is one.
    pub lost_mode: Option<[f64; MAX_NODES]>,
    /// The factor O, from modes to a velocity.
    pub velocity: Factor,
    /// Its inverse, Oᵀ.
    pub inverse_velocity: Factor,
    /// The factor T, from a potential to modes.
    pub potential: Factor,
    /// T⁻¹, with the pseudo-inverse of a.
    pub inverse_potential: Factor,
    /// Its transpose, from modes to a vorticity.
    pub vorticity: Factor,
    /// T⁻ᵀ, with the pseudo-inverse of a.
    pub inverse_vorticity: Factor,
    /// The Gram matrix T Tᵀ.
    pub gram: Factor,
    /// The way to the other mesh and back, A A.
    pub round_trip: Factor,
    /// The same among the modes of a velocity, Oᵀ A A O.
    pub velocity_round_trip: Factor,
    /// The projection A onto the other mesh.
    pub projection: Factor,
    /// N, which undoes the scaling of the parity basis. Like the next three, it comes with its adjoint,
    /// which takes sums and differences of mirrored nodes.
    pub own_nodes: [Factor; 2],
    /// N a, and N s along the axis of a derivative.
    pub other_nodes: [Factor; 2],
    /// From modes to the velocity at its nodes, N O.
    pub velocity_nodes: [Factor; 2],
    /// From modes to the vorticity at the dual nodes, N A Tᵀ.
    pub vorticity_nodes: [Factor; 2],
    /// From modes to a planar Ψ at the dual nodes, N A T⁻¹.
    pub stream_nodes: Factor,
    /// N p and N q / i, of the compatible divergence.
    pub compatible_to_nodes: Factor,
}

impl Symbols {
    pub fn new(mesh: &Mesh, axis: usize, wavenumber: usize) -> Self {
        let weights = if mesh.extends_along(axis) { &mesh.basis.rule.weights[..] } else { &[1.0] };
        let n = weights.len();
        let stencils = Stencils::of_degree(mesh.degree);
        let angle = TAU * wavenumber as f64 / mesh.cells[axis] as f64;
        let symbols = |projection: &Stencil, derivative: &Stencil| match mesh.extends_along(axis) {
            true => [
                in_parity_basis(projection, weights, angle).map(|entry| entry.re),
                in_parity_basis(derivative, weights, angle).map(|entry| entry.im),
            ],
            false => [Real::identity(1, 1), Real::zeros(1, 1)],
        };
        let [a, s] = symbols(&stencils.projection, &stencils.derivative);
        let compatible = symbols(&stencils.compatible_projection, &stencils.compatible_derivative);
        // s is of order (N+1)²; the factorisation is most accurate with a and s alike in size.
        let balance = (2 * n) as f64;
        let Gsvd { q, cosines, p, sines, w } = Gsvd::new(&a, &(&s / balance));
        let w_inverse = w.clone().try_inverse().expect("a and d have no null vector in common");
        let lost = cosines[..n].iter().position(|&cosine| cosine == 0.0).map(|mode| q.column(mode).into_owned());
        // a is symmetric, so adding z zᵀ fills exactly its null space.
        let filler = lost.as_ref().map_or(Real::zeros(n, n), |z| z * z.transpose());
        let a_inverse = (&a + &filler).try_inverse().expect("a has at most one null vector") - filler;

        let paired = |k: usize| if 2 * k + 1 == n { 1.0 } else { FRAC_1_SQRT_2 };
        let diagonal = |entry: &dyn Fn(usize) -> f64| Real::from_fn(n, n, |k, l| if k == l { entry(k) } else { 0.0 });
        let to_nodes = diagonal(&|k| paired(k) / weights[k].sqrt());
        let from_nodes = diagonal(&|k| paired(k) * weights[k].sqrt());
        let velocity = [p.clone(), q];
        let potential = [w, p.transpose() * &a];
        let inverse_potential = [w_inverse, a_inverse * &p];
        let factor = |matrix: &dyn Fn(usize) -> Real| [0, 1].map(|own| padded(&matrix(own)));
        let with_adjoint = |matrix: &dyn Fn(usize) -> Real| {
            [factor(&|own| &to_nodes * matrix(own)), factor(&|own| matrix(own).transpose() * &from_nodes)]
        };
        let per_length = [1.0, 1.0 / mesh.spacing(axis)];
        Self {
            cosines,
            sines: sines.map(|sine| sine * balance / mesh.spacing(axis)),
            lost_mode: lost.map(|z| std::array::from_fn(|mode| if mode < n { p.column(mode).dot(&z) } else { 0.0 })),
            velocity: factor(&|own| velocity[own].clone()),
            inverse_velocity: factor(&|own| velocity[own].transpose()),
            potential: factor(&|own| potential[own].clone()),
            inverse_potential: factor(&|own| inverse_potential[own].clone()),
            vorticity: factor(&|own| potential[own].transpose()),
            inverse_vorticity: factor(&|own| inverse_potential[own].transpose()),
            gram: factor(&|own| &potential[own] * potential[own].transpose()),
            round_trip: factor(&|_| &a * &a),
            velocity_round_trip: factor(&|own| velocity[own].transpose() * &a * &a * &velocity[own]),
            projection: factor(&|_| a.clone()),
            own_nodes: with_adjoint(&|_| Real::identity(n, n)),
            other_nodes: with_adjoint(&|own| [&a, &s][own] * per_length[own]),
            velocity_nodes: with_adjoint(&|own| velocity[own].clone()),
            vorticity_nodes: with_adjoint(&|own| &a * potential[own].transpose()),
            stream_nodes: factor(&|own| &to_nodes * &a * &inverse_potential[own]),
            compatible_to_nodes: factor(&|own| &to_nodes * &compatible[own] * per_length[own]),
        }
    }
}

fn padded(matrix: &Real) -> Matrix {
    std::array::from_fn(|k| std::array::from_fn(|l| matrix.get((k, l)).copied().unwrap_or(0.0)))
}

/// Sᴴ √w (left e^(−iθ/2) + right e^(iθ/2)) √w⁻¹ S. The even part of nodes k < N−k has index k, the odd part N−k.
fn in_parity_basis(stencil: &Stencil, weights: &[f64], angle: f64) -> DMatrix<Complex<f64>> {
    let n = weights.len();
    let phase = Complex::new((angle / 2.0).cos(), (angle / 2.0).sin());
    let symbol = DMatrix::from_fn(n, n, |k, l| {
        (phase.conj() * stencil.left[k][l] + phase * stencil.right[k][l]) * (weights[k] / weights[l]).sqrt()
    });
    let parity = DMatrix::from_fn(n, n, |node, part| {
        let mirror = n - 1 - part;
        match (node == part, node == mirror) {
            (false, false) => Complex::new(0.0, 0.0),
            (true, true) => Complex::new(1.0, 0.0),
            _ if part < mirror => Complex::new(FRAC_1_SQRT_2, 0.0),
            (true, false) => Complex::new(0.0, -FRAC_1_SQRT_2),
            (false, true) => Complex::new(0.0, FRAC_1_SQRT_2),
        }
    });
    parity.adjoint() * symbol * parity
}

/// a = q diag(cosines) w and s = p diag(sines) w.
struct Gsvd {
    q: Real,
    cosines: [f64; MAX_NODES],
    p: Real,
    sines: [f64; MAX_NODES],
    w: Real,
}

impl Gsvd {
    fn new(a: &Real, s: &Real) -> Self {
        let n = a.nrows();
        let stacked = Real::from_fn(2 * n, n, |k, l| if k < n { a[(k, l)] } else { s[(k - n, l)] });
        let mut columns = stacked.clone().qr().q();
        // Jacobi rotations make both halves of the columns orthogonal. Each angle comes from the half in
        // which the two columns are smaller, where it is not lost to round-off.
        for _sweep in 0..12 {
            for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))) {
                let gram = |first: usize| {
                    let u = columns.view((first, i), (n, 1));
                    let v = columns.view((first, j), (n, 1));
                    (u.dot(&u), v.dot(&v), u.dot(&v))
                };
                let upper = gram(0);
                let lower = gram(n);
                let (uu, vv, uv) = if upper.0 + upper.1 < 1.0 { upper } else { lower };
                let (sin, cos) = jacobi_angle(uu, vv, uv).sin_cos();
                for k in 0..2 * n {
                    let u = columns[(k, i)];
                    let v = columns[(k, j)];
                    columns[(k, i)] = cos * u + sin * v;
                    columns[(k, j)] = cos * v - sin * u;
                }
            }
        }
        let (q, cosines) = orthonormalise(columns.rows(0, n).into_owned());
        let (p, sines) = orthonormalise(columns.rows(n, n).into_owned());
        Self { q, cosines, p, sines, w: columns.transpose() * stacked }
    }
}

/// The smallest rotation that diagonalises [[uu, uv], [uv, vv]].
pub fn jacobi_angle(uu: f64, vv: f64, uv: f64) -> f64 {
    if uv == 0.0 { 0.0 } else { 0.5 * (2.0 * uv / (uu - vv)).atan() }
}

/// Splits orthogonal columns into an orthogonal matrix and signed lengths; zero columns get a direction.
fn orthonormalise(columns: Real) -> (Real, [f64; MAX_NODES]) {
    let mut order: Vec<usize> = (0..columns.ncols()).collect();
    order.sort_by(|&i, &j| columns.column(j).norm().total_cmp(&columns.column(i).norm()));
    let (sorted, triangle) = columns.select_columns(&order).qr().unpack();
    let mut directions = columns;
    let mut lengths = [0.0; MAX_NODES];
    for (rank, &column) in order.iter().enumerate() {
        directions.set_column(column, &sorted.column(rank));
        let length = triangle[(rank, rank)];
        lengths[column] = if length.abs() < SINGULAR { 0.0 } else { length };
    }
    (directions, lengths)
}
