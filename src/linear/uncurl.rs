//! The direct inverse of the curl on one wavenumber: velocity from vorticity, and Ψ from velocity.

use super::factored::Factored;
use super::lanes::{add_scaled, combine, dot, scale};
use super::shifted::SolveScratch;
use super::space::{ROUND_OFF, Shape};
use super::tensor::{WITHIN, mix};
use super::{Shifted, SolveError};
use crate::dg::MAX_NODES;
use crate::dg::simd::{Isa, Quad, vectorised};

/// One solve for the nearest curl, and two that refine it.
const CORRECTIONS: usize = 3;

impl<I: Isa> Factored<'_, I> {
    /// The velocity whose curl is nearest to `vorticity`. Returns whether a part of the vorticity
    /// larger than `negligible` (squared) is no curl; `remainder` then holds that part.
    pub fn uncurl(
        &self,
        vorticity: &[Quad],
        negligible: f64,
        amplitudes: &mut [Quad],
        remainder: &mut [Quad],
        correction: &mut [Quad],
        scratch: &mut SolveScratch,
    ) -> Result<bool, SolveError> {
        let negligible = negligible + ROUND_OFF * dot(vorticity, vorticity);
        remainder.copy_from_slice(vorticity);
        self.invert(remainder, amplitudes);
        for round in 0..=CORRECTIONS {
            self.curl(amplitudes, remainder);
            combine(1.0, vorticity, -1.0, remainder);
            if dot(remainder, remainder) <= negligible {
                return Ok(false);
            } else if round == CORRECTIONS || !self.correct(remainder, 0.01 * negligible, correction, scratch)? {
                break;
            }
            add_scaled(1.0, correction, amplitudes);
        }
        Ok(true)
    }

    /// The least-squares solution for what is left of a vorticity. If that is `negligible`, returns
    /// false and leaves the `remainder` as it is.
    fn correct(
        &self,
        remainder: &mut [Quad],
        negligible: f64,
        correction: &mut [Quad],
        scratch: &mut SolveScratch,
    ) -> Result<bool, SolveError> {
        let isa = self.isa;
        let modes = self.modes;
        vectorised!(isa, {
            if !self.sizes.three_components {
                // Only the few blocks with null modes get here. The normal equations are always consistent.
                self.apply::<WITHIN>(Shape::Axial, |s| &s.potential, remainder);
                mix::<true>(isa, self.sizes.modes, &modes.vorticity, remainder, correction, |_, product| product);
                return self.solve(Shifted::regularised(0.0), 0.0, correction, scratch).map(|()| true);
            }
            // With three components the curls of both meshes span the same subspace, so the polarisations project onto it.
            scratch.field.copy_from_slice(remainder);
            self.apply::<WITHIN>(Shape::Polar, |s| &s.inverse_velocity, &mut scratch.field);
            mix::<true>(isa, self.sizes.modes, &modes.velocity, &scratch.field, correction, |_, product| product);
            self.exclude(correction);
            if dot(correction, correction) <= negligible {
                return Ok(false);
            }
            self.velocity(correction, remainder);
            self.invert(remainder, correction);
            Ok(true)
        })
    }

    /// The amplitudes of a `curl`, which is overwritten.
    fn invert(&self, curl: &mut [Quad], amplitudes: &mut [Quad]) {
        vectorised!(self.isa, {
            self.apply::<WITHIN>(Shape::Axial, |s| &s.inverse_vorticity, curl);
            if self.sizes.three_components {
                self.restore_lost_modes(curl);
            }
            mix::<true>(self.isa, self.sizes.modes, &self.modes.inverse, curl, amplitudes, |_, product| product);
            self.exclude(amplitudes);
        });
    }

    /// Where a is singular, T⁻ᵀ loses the part of a component along the lost mode p of its own axis.
    /// A curl r = Bᵀû has sines · r = 0 in every mode, which gives that part back, line by line.
    #[inline(always)]
    fn restore_lost_modes(&self, field: &mut [Quad]) {
        let isa = self.isa;
        let n = self.sizes.nodes;
        let modes = self.sizes.modes;
        let strides = [1, n, n * n];
        let counts = [n, n, modes / (n * n)];
        for axis in 0..3 {
            let Some(lost) = self.axes[axis].lost_mode else { continue };
            let next = (axis + 1) % 3;
            let last = (axis + 2) % 3;
            let slopes = self.lost_slopes(axis);
            let scale = -1.0 / slopes.iter().map(|slope| slope * slope).sum::<f64>();
            for (j, k) in (0..counts[next]).flat_map(|j| (0..counts[last]).map(move |k| (j, k))) {
                let mode = |i: usize| i * strides[axis] + j * strides[next] + k * strides[last];
                let mut amount = Quad::ZERO;
                for (i, slope) in slopes.iter().enumerate().take(n) {
                    for (component, index) in [(axis, i), (next, j), (last, k)] {
                        let weight = isa.splat(scale * slope * self.axes[component].sines[index]);
                        amount = isa.mul_add(weight, field[component * modes + mode(i)], amount);
                    }
                }
                for (i, &entry) in lost.iter().enumerate().take(n) {
                    field[axis * modes + mode(i)] =
                        isa.mul_add(isa.splat(entry), amount, field[axis * modes + mode(i)]);
                }
            }
        }
        if let [Some(x), Some(y), Some(z)] = self.axes.map(|symbols| symbols.lost_mode) {
            self.settle_corner([x, y, z], field);
        }
    }

    /// sines × p along one axis.
    fn lost_slopes(&self, axis: usize) -> [f64; MAX_NODES] {
        let symbols = self.axes[axis];
        std::array::from_fn(|mode| symbols.lost_mode.map_or(0.0, |lost| lost[mode] * symbols.sines[mode]))
    }

    /// With a singular along all three axes, two choices are left. They are fixed by a component having
    /// to vanish on the line where the cosines of both other axes do.
    fn settle_corner(&self, lost: [[f64; MAX_NODES]; 3], field: &mut [Quad]) {
        let isa = self.isa;
        let n = self.sizes.nodes;
        let modes = self.sizes.modes;
        let strides = [1, n, n * n];
        let null = self.axes.map(|symbols| symbols.cosines.iter().position(|&cosine| cosine == 0.0).unwrap_or(0));
        for (axis, next, last) in [(0, 1, 2), (1, 2, 0)] {
            let mode = |i: usize, j: usize| i * strides[axis] + j * strides[next] + null[last] * strides[last];
            let own_slopes = self.lost_slopes(axis);
            let next_slopes = self.lost_slopes(next);
            let term = |sum, i: usize| {
                isa.mul_add(
                    isa.splat(lost[axis][i] / next_slopes[null[next]]),
                    field[axis * modes + mode(i, null[next])],
                    sum,
                )
            };
            let excess = (0..n).fold(Quad::ZERO, term);
            for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
                for (component, weight) in
                    [(axis, -lost[axis][i] * next_slopes[j]), (next, own_slopes[i] * lost[next][j])]
                {
                    let value = &mut field[component * modes + mode(i, j)];
                    *value = isa.mul_add(isa.splat(weight), excess, *value);
                }
            }
        }
    }

    /// The smallest Ψ with C Ψ = u, which is itself a curl.
    pub fn stream_function(
        &self,
        amplitudes: &[Quad],
        negligible: f64,
        stream: &mut [Quad],
        field: &mut [Quad],
        [potential, correction]: &mut [Vec<Quad>; 2],
        scratch: &mut SolveScratch,
    ) -> Result<(), SolveError> {
        let modes = self.modes;
        if self.sizes.three_components {
            // In these bases the two directions of the curl differ only in sign.
            self.velocity(amplitudes, field);
            self.uncurl(field, negligible, potential, stream, correction, scratch)?;
            scale(-1.0, potential);
            self.velocity(potential, stream);
        } else if modes.complete {
            vectorised!(self.isa, self.components(&modes.inverse, amplitudes, stream));
            self.apply::<WITHIN>(Shape::Axial, |s| &s.inverse_potential, stream);
        } else {
            potential.copy_from_slice(amplitudes);
            self.solve(Shifted::regularised(0.0), 0.0, potential, scratch)?;
            self.curl(potential, stream);
        }
        Ok(())
    }
}
