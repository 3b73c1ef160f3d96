//! Solves with −div grad of a scalar, on one wavenumber.
//!
//! In the factors of [`super::symbols`], −div grad = HᵀH with H = √Λ (W⊗W⊗W) and the diagonal
//! Λ = sines²⊗cosines²⊗cosines² + …. The solves are turned round to H Hᵀ, which is nearly diagonal.

use super::factored::Factored;
use super::lanes::combine;
use super::shifted::{NearlyDiagonal, SolveScratch};
use super::space::Shape;
use super::tensor::WITHIN;
use super::{Shifted, Solved};
use crate::dg::simd::{Isa, Quad};

impl<I: Isa> Factored<'_, I> {
    /// Replaces `values` by the solution x of `operator` x = values: the smallest, if it is singular.
    pub fn solve_scalar(
        &self,
        operator: Shifted,
        tolerance: f64,
        values: &mut [Quad],
        spare: &mut [Quad],
        scratch: &mut SolveScratch,
    ) -> Solved {
        let mut tables = std::mem::take(&mut scratch.scalar_tables);
        let solved =
            self.solve_with_tables(operator, tolerance, values, &mut spare[..self.sizes.modes], &mut tables, scratch);
        scratch.scalar_tables = tables;
        solved
    }

    fn solve_with_tables(
        &self,
        operator: Shifted,
        tolerance: f64,
        values: &mut [Quad],
        inner: &mut [Quad],
        [roots, diagonal]: &mut [Vec<f64>; 2],
        scratch: &mut SolveScratch,
    ) -> Solved {
        self.tabulate(roots, diagonal);
        let Shifted { identity, double_curl: diffusion, .. } = operator;
        let is_singular = operator.identity == 0.0;
        inner.copy_from_slice(values);
        self.apply::<WITHIN>(Shape::Scalar, |s| if is_singular { &s.inverse_vorticity } else { &s.potential }, inner);
        for (value, &root) in inner.iter_mut().zip(&*roots) {
            let factor = if is_singular && root > 0.0 { 1.0 / root } else { diffusion * root };
            value.0 = value.0.map(|lane| factor * lane);
        }
        // Singular: values = Hᵀg and x = Hᵀ (μ H Hᵀ)⁺ g. Otherwise ι x = values − Hᵀ (ι + μ H Hᵀ)⁻¹ μ H values.
        let tolerance = if is_singular { 0.0 } else { tolerance / self.sizes.largest_eigenvalue };
        let system = NearlyDiagonal { shape: Shape::Scalar, table: roots, diagonal, operator };
        self.iterate(&system, tolerance, inner, scratch)?;
        inner.iter_mut().zip(&*roots).for_each(|(value, root)| value.0 = value.0.map(|lane| root * lane));
        self.apply::<WITHIN>(Shape::Scalar, |s| &s.vorticity, inner);
        match is_singular {
            true => values.copy_from_slice(inner),
            false => combine(-1.0 / identity, inner, 1.0 / identity, values),
        }
        Ok(())
    }

    /// The sum of squares of H `values`.
    pub fn gradient_square(&self, values: &[Quad], spare: &mut [Quad], scratch: &mut SolveScratch) -> f64 {
        let [roots, diagonal] = &mut scratch.scalar_tables;
        self.tabulate(roots, diagonal);
        let modes = &mut spare[..values.len()];
        modes.copy_from_slice(values);
        self.apply::<WITHIN>(Shape::Scalar, |s| &s.potential, modes);
        modes.iter().zip(&*roots).flat_map(|(mode, root)| mode.0.map(|lane| (root * lane).powi(2))).sum()
    }

    /// Writes √Λ, and the diagonal of H Hᵀ with 1 for its zeros.
    fn tabulate(&self, roots: &mut [f64], diagonal: &mut [f64]) {
        let [x, y, z] = self.axes;
        let n = self.sizes.nodes;
        for (row, (roots, diagonal)) in roots.chunks_mut(n).zip(diagonal.chunks_mut(n)).enumerate() {
            let j = row % n;
            let k = row / n;
            let along = (y.cosines[j] * z.cosines[k]).powi(2);
            let across = (y.sines[j] * z.cosines[k]).powi(2) + (y.cosines[j] * z.sines[k]).powi(2);
            for (i, (root, diagonal)) in roots.iter_mut().zip(diagonal).enumerate() {
                let eigenvalue = x.sines[i].powi(2) * along + x.cosines[i].powi(2) * across;
                let gram = x.gram[0][i][i] * y.gram[0][j][j] * z.gram[0][k][k];
                *root = eigenvalue.sqrt();
                *diagonal = if eigenvalue > 0.0 { eigenvalue * gram } else { 1.0 };
            }
        }
    }
}
