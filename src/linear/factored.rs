//! The factored operators of one wavenumber.
//!
//! A *field* here is the parity-basis coefficients of each component in turn, and *amplitudes* are a
//! velocity that is a curl (see [`super::modes`]). Both bases are orthonormal.

use super::modes::Modes;
use super::space::{Shape, Sizes};
use super::symbols::{Factor, Symbols};
use super::tensor::{WITHIN, mix, tensor_product};
use super::upcoming::Upcoming;
use super::wave::Wave;
use crate::dg::simd::{Isa, Quad, vectorised};

#[derive(Clone, Copy)]
pub struct Factored<'a, I> {
    pub isa: I,
    pub sizes: &'a Sizes,
    pub wave: &'a Wave,
    pub axes: [&'a Symbols; 3],
    pub modes: &'a Modes,
    pub upcoming: &'a Upcoming,
}

impl<I: Isa> Factored<'_, I> {
    /// Applies a tensor-product factor to one component, with the factor's second matrix along `own_axis`.
    #[inline(always)]
    pub fn apply_along<const PATH: u8>(
        &self,
        own_axis: usize,
        factor: impl Fn(&Symbols) -> &Factor,
        values: &mut [Quad],
    ) {
        self.upcoming.fetch_during(self.isa, size_of_val(values));
        let along = |axis: usize| &factor(self.axes[axis])[usize::from(axis == own_axis)];
        tensor_product::<PATH>(self.isa, self.sizes.nodes, &[along(0), along(1), along(2)], &self.wave.turns, values);
    }

    /// Applies it to each component of a field.
    #[inline(always)]
    pub fn apply<const PATH: u8>(&self, shape: Shape, factor: impl Fn(&Symbols) -> &Factor, field: &mut [Quad]) {
        let modes = self.sizes.modes;
        for (rank, direction) in self.sizes.directions(shape).enumerate() {
            self.apply_along::<PATH>(direction, &factor, &mut field[rank * modes..][..modes]);
        }
    }

    /// From amplitudes to components, through a table of the modes.
    #[inline(always)]
    pub fn components(&self, table: &[f64], amplitudes: &[Quad], field: &mut [Quad]) {
        mix::<false>(self.isa, self.sizes.modes, table, amplitudes, field, |_, product| product);
    }

    /// Adds the transpose of that to `amplitudes`.
    #[inline(always)]
    pub fn add_amplitudes(&self, table: &[f64], field: &[Quad], amplitudes: &mut [Quad]) {
        let isa = self.isa;
        mix::<true>(
            isa,
            self.sizes.modes,
            table,
            field,
            amplitudes,
            #[inline(always)]
            |sum, product| isa.add(sum, product),
        );
    }

    /// Writes the velocity u that the amplitudes stand for.
    pub fn velocity(&self, amplitudes: &[Quad], velocity: &mut [Quad]) {
        vectorised!(self.isa, self.components(&self.modes.velocity, amplitudes, velocity));
        self.apply::<WITHIN>(Shape::Polar, |s| &s.velocity, velocity);
    }

    /// Writes its curl, C u.
    pub fn curl(&self, amplitudes: &[Quad], vorticity: &mut [Quad]) {
        vectorised!(self.isa, self.components(&self.modes.vorticity, amplitudes, vorticity));
        self.apply::<WITHIN>(Shape::Axial, |s| &s.vorticity, vorticity);
    }

    /// Completes the orthogonal projection onto curls, where the polarisations alone do not.
    pub fn exclude(&self, amplitudes: &mut [Quad]) {
        let isa = self.isa;
        for excluded in &self.modes.excluded {
            vectorised!(isa, {
                let mut overlap = Quad::ZERO;
                for (&amplitude, &entry) in amplitudes.iter().zip(excluded) {
                    overlap = isa.mul_add(isa.splat(entry), amplitude, overlap);
                }
                for (amplitude, &entry) in amplitudes.iter_mut().zip(excluded) {
                    *amplitude = isa.neg_mul_add(isa.splat(entry), overlap, *amplitude);
                }
            });
        }
    }
}
