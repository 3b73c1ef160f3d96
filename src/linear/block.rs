//! The operators of one wavenumber.
//!
//! A *field* here is the parity-basis coefficients of each component in turn, and *amplitudes* are a
//! velocity that is a curl (see [`super::modes`]). Both bases are orthonormal.

use super::modes::Modes;
use super::symbols::{Factor, Symbols};
use super::tensor::{WITHIN, mix, tensor_product};
use super::wave::{Sizes, Wave};
use crate::dg::simd::{Isa, Quad, vectorised};
use crate::dg::{Grid, Primal};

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
        mix::<false>(self.isa, self.sizes.modes, table, amplitudes, field, |_, product| product);
        self.apply::<G, PATH>(factor, field);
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
}
