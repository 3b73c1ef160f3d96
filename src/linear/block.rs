//! The operators and solves of one wavenumber.
//!
//! A *field* here is the parity-basis coefficients of each component in turn, and *amplitudes* are a
//! velocity that is a curl (see [`super::modes`]). Both bases are orthonormal.

use super::modes::Modes;
use super::symbols::{Factor, Symbols};
use super::tensor::{WITHIN, add_scaled, combine, dot, mix, tensor_product};
use super::waves::{Sizes, Wave};
use super::{Shifted, SolveError};
use crate::dg::simd::{Isa, Quad, vectorised};
use crate::dg::{Dual, Grid, Primal};

const MAX_ITERATIONS: usize = 2000;
/// The squared relative change at which an iteration has reached round-off.
const ROUND_OFF: f64 = 1e-30;
/// Squares below this underflow in the products of an iteration.
const UNDERFLOW: f64 = 1e-250;
/// The part of a vorticity that the direct solve may miss through round-off alone, squared.
const DIRECT_ROUND_OFF: f64 = 1e-26;

/// The work space of [`Block::solve`].
pub struct SolveScratch {
    residual: Vec<Quad>,
    correction: Vec<Quad>,
    direction: Vec<Quad>,
    product: Vec<Quad>,
    preconditioner: Vec<f64>,
    field: Vec<Quad>,
}

impl SolveScratch {
    pub fn new(sizes: &Sizes) -> Self {
        let amplitudes = || vec![Quad::ZERO; sizes.amplitudes];
        Self {
            residual: amplitudes(),
            correction: amplitudes(),
            direction: amplitudes(),
            product: amplitudes(),
            preconditioner: vec![0.0; sizes.amplitudes],
            field: vec![Quad::ZERO; sizes.vorticity],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Block<'a, I> {
    pub isa: I,
    pub sizes: &'a Sizes,
    pub wave: &'a Wave,
    pub axes: [&'a Symbols; 3],
    pub modes: &'a Modes,
}

impl<I: Isa> Block<'_, I> {
    /// Applies a tensor-product factor to each component of a field on `G`.
    #[inline(always)]
    pub fn apply<G: Grid, const PATH: u8>(&self, factor: impl Fn(&Symbols) -> &Factor, field: &mut [Quad]) {
        let [x, y, z] = self.axes;
        let (x, y, z) = (factor(x), factor(y), factor(z));
        for (component, values) in self.sizes.components::<G>().zip(field.chunks_exact_mut(self.sizes.modes)) {
            let own = |axis: usize| usize::from(axis == component);
            let matrices = [&x[own(0)], &y[own(1)], &z[own(2)]];
            tensor_product::<PATH>(self.isa, self.sizes.nodes, &matrices, &self.wave.turns, values);
        }
    }

    /// From amplitudes to a field, through a table of the modes and then a factor.
    #[inline(always)]
    pub fn expand<G: Grid, const PATH: u8>(
        &self,
        table: &[f64],
        factor: impl Fn(&Symbols) -> &Factor,
        amplitudes: &[Quad],
        field: &mut [Quad],
    ) {
        mix::<false>(self.isa, self.sizes.modes, table, amplitudes, field);
        self.apply::<G, PATH>(factor, field);
    }

    /// From a field, which is overwritten, to amplitudes.
    #[inline(always)]
    pub fn contract<G: Grid, const PATH: u8>(
        &self,
        factor: impl Fn(&Symbols) -> &Factor,
        table: &[f64],
        field: &mut [Quad],
        amplitudes: &mut [Quad],
    ) {
        self.apply::<G, PATH>(factor, field);
        mix::<true>(self.isa, self.sizes.modes, table, field, amplitudes);
    }

    /// C u
    pub fn curl(&self, amplitudes: &[Quad], vorticity: &mut [Quad]) {
        vectorised!(
            self.isa,
            self.expand::<Primal, WITHIN>(&self.modes.vorticity, |s| &s.vorticity, amplitudes, vorticity)
        );
    }

    /// Completes the orthogonal projection onto curls, where the polarisations alone do not.
    #[inline(always)]
    pub fn exclude(&self, amplitudes: &mut [Quad]) {
        let isa = self.isa;
        for excluded in &self.modes.excluded {
            let mut overlap = Quad::ZERO;
            for (&amplitude, &entry) in amplitudes.iter().zip(excluded) {
                overlap = isa.mul_add(isa.splat(entry), amplitude, overlap);
            }
            for (amplitude, &entry) in amplitudes.iter_mut().zip(excluded) {
                *amplitude = isa.neg_mul_add(isa.splat(entry), overlap, *amplitude);
            }
        }
    }

    /// The velocity whose curl is nearest to `vorticity`. Returns whether a part of the vorticity
    /// larger than `negligible` (squared) is no curl; `remainder` then holds that part.
    ///
    /// The separable solve is exact for a curl if a is invertible. What it misses otherwise is found by
    /// iterating on the least-squares form, which is always consistent.
    pub fn uncurl(
        &self,
        vorticity: &[Quad],
        negligible: f64,
        amplitudes: &mut [Quad],
        remainder: &mut [Quad],
        [correction, _]: &mut [Vec<Quad>; 2],
        scratch: &mut SolveScratch,
    ) -> Result<bool, SolveError> {
        let isa = self.isa;
        vectorised!(isa, {
            let negligible = negligible + DIRECT_ROUND_OFF * dot(isa, vorticity, vorticity);
            remainder.copy_from_slice(vorticity);
            self.contract::<Primal, WITHIN>(|s| &s.inverse_vorticity, &self.modes.inverse, remainder, amplitudes);
            self.exclude(amplitudes);
            self.curl(amplitudes, remainder);
            combine(isa, 1.0, vorticity, -1.0, remainder);
            if dot(isa, remainder, remainder) <= negligible {
                return Ok(false);
            }
            self.contract::<Primal, WITHIN>(|s| &s.potential, &self.modes.vorticity, remainder, correction);
            self.exclude(correction);
            let tolerance = 1e-4 * negligible / self.sizes.largest_eigenvalue;
            self.solve(Shifted::regularised(0.0), tolerance, correction, scratch)?;
            add_scaled(isa, 1.0, correction, amplitudes);
            self.curl(amplitudes, remainder);
            combine(isa, 1.0, vorticity, -1.0, remainder);
            Ok(dot(isa, remainder, remainder) > negligible)
        })
    }

    /// The smallest Ψ with C Ψ = u, which is itself a curl.
    pub fn stream_function(
        &self,
        amplitudes: &[Quad],
        negligible: f64,
        stream: &mut [Quad],
        field: &mut [Quad],
        spare: &mut [Vec<Quad>; 2],
        scratch: &mut SolveScratch,
    ) -> Result<(), SolveError> {
        let modes = self.modes;
        if !self.sizes.planar {
            // In these bases the two directions of the curl differ only in sign.
            let mut potential = std::mem::take(&mut spare[1]);
            self.expand::<Dual, WITHIN>(&modes.velocity, |s| &s.velocity, amplitudes, field);
            let solved = self.uncurl(field, negligible, &mut potential, stream, spare, scratch);
            combine(self.isa, 0.0, amplitudes, -1.0, &mut potential);
            self.expand::<Dual, WITHIN>(&modes.velocity, |s| &s.velocity, &potential, stream);
            spare[1] = potential;
            solved?;
        } else if modes.complete {
            self.expand::<Primal, WITHIN>(&modes.inverse, |s| &s.inverse_potential, amplitudes, stream);
        } else {
            spare[0].copy_from_slice(amplitudes);
            self.solve(Shifted::regularised(0.0), 0.0, &mut spare[0], scratch)?;
            self.curl(&spare[0], stream);
        }
        Ok(())
    }

    /// Replaces `values` by the solution x of `operator` x = values, until a correction is below
    /// `tolerance` (squared).
    ///
    /// On amplitudes L = eᵀ B (T Tᵀ) Bᵀ e is nearly diagonal, so conjugate gradients preconditioned by
    /// that diagonal need a few iterations, whatever the mesh and the shift.
    pub fn solve(
        &self,
        operator: Shifted,
        tolerance: f64,
        values: &mut [Quad],
        scratch: &mut SolveScratch,
    ) -> Result<(), SolveError> {
        let isa = self.isa;
        let SolveScratch { residual, correction, direction, product, preconditioner, field } = scratch;
        vectorised!(isa, {
            for (entry, diagonal) in preconditioner.iter_mut().zip(&self.modes.diagonal) {
                *entry = 1.0 / (operator.identity + operator.double_curl * diagonal);
            }
            residual.copy_from_slice(values);
            self.precondition(preconditioner, residual, values);
            let start = dot(isa, values, values);
            let tolerance = tolerance + ROUND_OFF * start + UNDERFLOW;
            if start <= tolerance {
                return Ok(());
            }
            self.multiply(operator, values, product, field);
            add_scaled(isa, -1.0, product, residual);

            let (mut previous, mut change) = (0.0, start);
            for iteration in 0..MAX_ITERATIONS {
                self.precondition(preconditioner, residual, correction);
                change = dot(isa, correction, correction);
                if change <= tolerance {
                    add_scaled(isa, 1.0, correction, values);
                    return Ok(());
                } else if !change.is_finite() {
                    return Err(SolveError::NotFinite);
                }
                let current = dot(isa, residual, correction);
                if iteration > 0 {
                    add_scaled(isa, current / previous, direction, correction);
                }
                std::mem::swap(direction, correction);
                previous = current;
                self.multiply(operator, direction, product, field);
                let length = current / dot(isa, direction, product);
                add_scaled(isa, length, direction, values);
                add_scaled(isa, -length, product, residual);
            }
            let residual = (change / start).sqrt();
            Err(SolveError::NotConverged { method: "the block solver", iterations: MAX_ITERATIONS, residual })
        })
    }

    #[inline(always)]
    fn precondition(&self, preconditioner: &[f64], residual: &[Quad], correction: &mut [Quad]) {
        mix::<false>(self.isa, preconditioner.len(), preconditioner, residual, correction);
        self.exclude(correction);
    }

    #[inline(always)]
    fn multiply(&self, operator: Shifted, amplitudes: &[Quad], product: &mut [Quad], field: &mut [Quad]) {
        self.expand::<Primal, WITHIN>(&self.modes.vorticity, |s| &s.gram, amplitudes, field);
        mix::<true>(self.isa, self.sizes.modes, &self.modes.vorticity, field, product);
        combine(self.isa, operator.identity, amplitudes, operator.double_curl, product);
    }
}
