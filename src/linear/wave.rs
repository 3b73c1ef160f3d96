//! The wavenumbers that are solved together.
//!
//! A *wave* holds the wavenumbers (kx, ±ky, kz) with kx, ky ≥ 0 in four lanes: the real and imaginary
//! parts for +ky, then for −ky. Negative wavenumbers hold the mirror image of the field, and the axial
//! fields carry a factor i, so that all lanes and both signs of kz share the same real matrices.

use super::space::{Component, Evaluation, Shape};
use crate::dg::simd::{Isa, Quad};
use std::f64::consts::PI;

/// A complex number for each pair of lanes.
#[derive(Clone, Copy, Debug)]
pub struct Phase {
    real: Quad,
    /// (−im, im) for each pair.
    imaginary: Quad,
}

impl Phase {
    #[inline(always)]
    pub fn times<const COUNT: usize>(self, isa: impl Isa, mut values: [Quad; COUNT]) -> [Quad; COUNT] {
        for value in &mut values {
            *value = isa.mul_add(self.imaginary, isa.swap_pairs(*value), isa.mul(self.real, *value));
        }
        values
    }

    #[inline(always)]
    pub fn conjugate(self, isa: impl Isa) -> Self {
        Self { imaginary: isa.swap_pairs(self.imaginary), ..self }
    }
}

#[derive(Clone, Debug)]
pub struct Wave {
    /// Multiplies swapped pairs of lanes by i times the sign of the wavenumber along each axis.
    pub turns: [Quad; 3],
    /// What the sum of squares over the lanes counts towards the mean square over the box.
    pub weight: f64,
    /// |k| along each axis.
    pub wavenumber: [usize; 3],
    sign_z: f64,
    /// The phase of half a cell, as the two parts of a [`Phase`].
    half_shift: [Quad; 2],
}

impl Wave {
    pub fn new(cells: [usize; 3], [kx, ky, kz]: [isize; 3]) -> Self {
        let sign_z = if kz < 0 { -1.0 } else { 1.0 };
        let own_mirror = |k: isize, axis: usize| k == 0 || 2 * k == cells[axis] as isize;
        let [x, y, z] = [(kx, 0), (ky, 1), (kz, 2)].map(|(k, axis)| -PI * k as f64 / cells[axis] as f64);
        let (plus_sin, plus_cos) = (x + y + z).sin_cos();
        let (minus_sin, minus_cos) = (x - y + z).sin_cos();
        Self {
            turns: [[-1.0, 1.0, -1.0, 1.0], [-1.0, 1.0, 1.0, -1.0], [-sign_z, sign_z, -sign_z, sign_z]].map(Quad),
            weight: if own_mirror(kx, 0) { 1.0 } else { 2.0 } * if own_mirror(ky, 1) { 0.5 } else { 1.0 },
            wavenumber: [kx, ky, kz].map(isize::unsigned_abs),
            sign_z,
            half_shift: [
                Quad([plus_cos, plus_cos, minus_cos, minus_cos]),
                Quad([-plus_sin, plus_sin, -minus_sin, minus_sin]),
            ],
        }
    }

    /// The factor from the lanes of one component of an evaluation to its Fourier coefficients, times `scale`.
    #[inline(always)]
    pub fn phase(&self, isa: impl Isa, evaluation: Evaluation, component: Component, scale: f64) -> Phase {
        // What a mirror image does to a direction; the last is that of a scalar.
        let signs = [isa.splat(1.0), Quad([1.0, 1.0, -1.0, -1.0]), isa.splat(self.sign_z), isa.splat(1.0)];
        let mut factor = isa.mul(signs[component.direction], isa.splat(scale));
        let mut powers_of_i = 0;
        if evaluation.shape == Shape::Axial {
            factor = isa.mul(factor, isa.mul(signs[1], signs[2]));
            powers_of_i = 1;
        }
        if let Some(axis) = component.derivative {
            factor = isa.mul(factor, signs[axis]);
            powers_of_i += 1;
        }
        let [cos, sin] = if evaluation.ends_on_primal() { self.half_shift } else { [isa.splat(1.0), Quad::ZERO] };
        if powers_of_i == 1 {
            let times_i = isa.mul(factor, self.turns[0]);
            return Phase { real: isa.neg_mul_add(times_i, sin, Quad::ZERO), imaginary: isa.mul(times_i, cos) };
        }
        let factor = if powers_of_i == 2 { isa.sub(Quad::ZERO, factor) } else { factor };
        Phase { real: isa.mul(factor, cos), imaginary: isa.mul(factor, sin) }
    }
}
