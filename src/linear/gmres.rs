//! Restarted matrix-free GMRES on nodal fields, without a preconditioner: the paper's solver.

use super::{Shifted, SolveError};
use crate::dg::{Field, Grid, Mesh, Operators};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const TOLERANCE: f64 = 1e-13;
const MAX_ITERATIONS: usize = 50_000;
/// The Krylov basis is restarted when it holds this many values, or [`RESTART_RANGE`] says so.
const BASIS_VALUES: usize = 1 << 26;
const RESTART_RANGE: (usize, usize) = (20, 300);

/// The number of Krylov vectors kept for fields of `values` values.
pub fn restart_length(values: usize) -> usize {
    (BASIS_VALUES / values).clamp(RESTART_RANGE.0, RESTART_RANGE.1)
}

pub struct Gmres<G: Grid> {
    pub max_iterations: usize,
    /// Grows on demand and is kept, so that later solves do not allocate.
    basis: Vec<Field<G>>,
    curl: Field<G::Other>,
    /// The mass of each node, for the inner product in which L is symmetric.
    mass: Vec<f64>,
    /// The columns of the Hessenberg matrix, made triangular by the rotations.
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    residuals: Vec<f64>,
    interrupt: Arc<AtomicBool>,
}

impl<G: Grid> Gmres<G> {
    pub fn new(mesh: &Mesh, interrupt: Arc<AtomicBool>) -> Self {
        let restart = restart_length(mesh.node_count() * mesh.components::<G>().len());
        let [wx, wy, wz] = [0, 1, 2].map(|axis| mesh.mean_weights(axis, &mesh.basis.rule.weights));
        let rows = wz.iter().flat_map(|z| wy.iter().map(move |y| y * z));
        Self {
            max_iterations: MAX_ITERATIONS,
            basis: vec![Field::zeros(mesh)],
            curl: Field::zeros(mesh),
            mass: rows.flat_map(|row| wx.iter().map(move |x| x * row)).collect(),
            columns: (0..restart).map(|column| vec![0.0; column + 2]).collect(),
            rotations: vec![(0.0, 0.0); restart],
            residuals: vec![0.0; restart + 1],
            interrupt,
        }
    }

    /// The volume mean of a·b.
    pub fn dot(&self, a: &Field<G>, b: &Field<G>) -> f64 {
        let mut sums = [0.0; 8];
        for (a, b) in a.components.iter().zip(&b.components) {
            for ((a, b), mass) in a.values.chunks(8).zip(b.values.chunks(8)).zip(self.mass.chunks(8)) {
                for (((sum, a), b), mass) in sums.iter_mut().zip(a).zip(b).zip(mass) {
                    *sum += a * b * mass;
                }
            }
        }
        sums.iter().sum()
    }

    /// Improves `solution` until it solves `operator` x = `target`. `noise` is the size of the round-off
    /// in the target, below which a singular system has no solution.
    pub fn solve(
        &mut self,
        operators: &mut Operators,
        operator: Shifted,
        target: &Field<G>,
        noise: f64,
        solution: &mut Field<G>,
    ) -> Result<(), SolveError> {
        let target_norm = self.dot(target, target).sqrt();
        let operator_norm = operator.identity + operator.double_curl * operators.curl_norm().powi(2);
        let mut iterations = 0;
        loop {
            multiply(operators, operator, solution, &mut self.curl, &mut self.basis[0]);
            self.basis[0].scale(-1.0);
            self.basis[0].add_scaled(1.0, target);
            let residual = self.dot(&self.basis[0], &self.basis[0]).sqrt();
            let round_off = noise + f64::EPSILON * operator_norm * self.dot(solution, solution).sqrt();
            let tolerance = TOLERANCE * target_norm + round_off;
            if !residual.is_finite() {
                return Err(SolveError::NotFinite);
            } else if residual <= tolerance {
                return Ok(());
            } else if iterations >= self.max_iterations {
                return Err(SolveError::NotConverged { method: "GMRES", iterations, residual: residual / target_norm });
            }
            // From zero, the size of the solution and so the round-off are not known yet.
            let goal = tolerance.max(1e-8 * residual);
            let length = self.build_basis(operators, operator, residual, goal, self.max_iterations - iterations)?;
            self.add_best_combination(length, solution);
            iterations += length;
        }
    }

    /// The Arnoldi process with modified Gram-Schmidt. Returns the number of iterations.
    fn build_basis(
        &mut self,
        operators: &mut Operators,
        operator: Shifted,
        residual: f64,
        goal: f64,
        limit: usize,
    ) -> Result<usize, SolveError> {
        self.basis[0].scale(1.0 / residual);
        self.residuals[0] = residual;
        let limit = limit.min(self.columns.len());
        for j in 0..limit {
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(SolveError::Interrupted);
            }
            if self.basis.len() == j + 1 {
                self.basis.push(Field::zeros(&operators.mesh));
            }
            let mut next = std::mem::take(&mut self.basis[j + 1]);
            multiply(operators, operator, &self.basis[j], &mut self.curl, &mut next);
            for i in 0..=j {
                self.columns[j][i] = self.dot(&next, &self.basis[i]);
                next.add_scaled(-self.columns[j][i], &self.basis[i]);
            }
            let norm = self.dot(&next, &next).sqrt();
            next.scale(if norm > 0.0 { 1.0 / norm } else { 0.0 });
            self.basis[j + 1] = next;

            let column = &mut self.columns[j];
            for (i, &(cos, sin)) in self.rotations[..j].iter().enumerate() {
                (column[i], column[i + 1]) =
                    (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
            }
            let pivot = column[j].hypot(norm);
            let (cos, sin) = (column[j] / pivot, norm / pivot);
            (column[j], self.rotations[j]) = (pivot, (cos, sin));
            (self.residuals[j], self.residuals[j + 1]) = (cos * self.residuals[j], -sin * self.residuals[j]);
            if self.residuals[j + 1].abs() <= 0.5 * goal {
                return Ok(j + 1);
            }
        }
        Ok(limit)
    }

    fn add_best_combination(&mut self, length: usize, solution: &mut Field<G>) {
        for j in (0..length).rev() {
            let coefficient = self.residuals[j] / self.columns[j][j];
            self.residuals[..j]
                .iter_mut()
                .zip(&self.columns[j])
                .for_each(|(residual, entry)| *residual -= coefficient * entry);
            solution.add_scaled(coefficient, &self.basis[j]);
        }
    }
}

fn multiply<G: Grid>(
    operators: &mut Operators,
    operator: Shifted,
    field: &Field<G>,
    curl: &mut Field<G::Other>,
    product: &mut Field<G>,
) {
    operators.curl_into(field, curl);
    operators.curl_into(curl, product);
    product.scale(operator.double_curl);
    product.add_scaled(operator.identity, field);
}
