//! Restarted matrix-free GMRES without a preconditioner: the paper's solver.

use super::lanes::{add_scaled, combine, dot, scale};
use super::{SolveError, Solved};
use crate::dg::simd::Quad;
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

/// A x = `target`
pub struct System<'a> {
    /// Writes A times its first argument into the second.
    pub multiply: &'a mut dyn FnMut(&[Quad], &mut [Quad]),
    /// An upper estimate of the norm of A.
    pub norm: f64,
    pub target: &'a [Quad],
    /// The size of the round-off in the target, below which a singular system has no solution.
    pub noise: f64,
}

pub struct Gmres {
    pub max_iterations: usize,
    /// Grows on demand and is kept.
    basis: Vec<Vec<Quad>>,
    /// The columns of the Hessenberg matrix, made triangular by the rotations.
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    residuals: Vec<f64>,
    interrupt: Arc<AtomicBool>,
}

impl Gmres {
    /// For systems of up to `values` unknowns.
    pub fn new(values: usize, interrupt: Arc<AtomicBool>) -> Self {
        let restart = restart_length(values);
        Self {
            max_iterations: MAX_ITERATIONS,
            basis: vec![Vec::new(); restart + 1],
            columns: (0..restart).map(|column| vec![0.0; column + 2]).collect(),
            rotations: vec![(0.0, 0.0); restart],
            residuals: vec![0.0; restart + 1],
            interrupt,
        }
    }

    /// Improves `solution` until it solves `system`.
    pub fn solve(&mut self, mut system: System, solution: &mut [Quad]) -> Solved {
        let target_norm = dot(system.target, system.target).sqrt();
        let mut iterations = 0;
        loop {
            let first = &mut self.basis[0];
            first.resize(solution.len(), Quad::ZERO);
            (system.multiply)(solution, first);
            combine(1.0, system.target, -1.0, first);
            let residual = dot(first, first).sqrt();
            let round_off = system.noise + f64::EPSILON * system.norm * dot(solution, solution).sqrt();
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
            let length = self.build_basis(&mut system, residual, goal, self.max_iterations - iterations)?;
            self.add_best_combination(length, solution);
            iterations += length;
        }
    }

    /// The Arnoldi process with modified Gram-Schmidt. Returns the number of iterations.
    fn build_basis(
        &mut self,
        system: &mut System,
        residual: f64,
        goal: f64,
        limit: usize,
    ) -> Result<usize, SolveError> {
        scale(1.0 / residual, &mut self.basis[0]);
        self.residuals[0] = residual;
        let limit = limit.min(self.columns.len());
        for j in 0..limit {
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(SolveError::Interrupted);
            }
            let (earlier, later) = self.basis.split_at_mut(j + 1);
            let column = &mut self.columns[j];
            let next = &mut later[0];
            next.resize(system.target.len(), Quad::ZERO);
            (system.multiply)(&earlier[j], next);
            for (entry, vector) in column.iter_mut().zip(&*earlier) {
                *entry = dot(next, vector);
                add_scaled(-*entry, vector, next);
            }
            let norm = dot(next, next).sqrt();
            scale(if norm > 0.0 { 1.0 / norm } else { 0.0 }, next);

            for (i, &(cos, sin)) in self.rotations[..j].iter().enumerate() {
                (column[i], column[i + 1]) =
                    (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
            }
            let pivot = column[j].hypot(norm);
            let cos = column[j] / pivot;
            let sin = norm / pivot;
            column[j] = pivot;
            self.rotations[j] = (cos, sin);
            (self.residuals[j], self.residuals[j + 1]) = (cos * self.residuals[j], -sin * self.residuals[j]);
            if self.residuals[j + 1].abs() <= 0.5 * goal {
                return Ok(j + 1);
            }
        }
        Ok(limit)
    }

    fn add_best_combination(&mut self, length: usize, solution: &mut [Quad]) {
        for j in (0..length).rev() {
            let coefficient = self.residuals[j] / self.columns[j][j];
            self.residuals[..j]
                .iter_mut()
                .zip(&self.columns[j])
                .for_each(|(residual, entry)| *residual -= coefficient * entry);
            add_scaled(coefficient, &self.basis[j], solution);
        }
    }
}
