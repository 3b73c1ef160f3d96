//! The wavenumbers that are solved together.
//!
//! A *wave* holds the wavenumbers (kx, ±ky, kz) with kx, ky ≥ 0 in four lanes: the real and imaginary
//! parts for +ky, then for −ky. Negative wavenumbers hold the mirror image of the field, and the primal
//! fields carry a factor i, so that all lanes and both signs of kz share the same real matrices.

use crate::dg::simd::{Isa, Quad};
use crate::dg::{Dual, Grid, Mesh, Operators, Primal};
use std::f64::consts::PI;
use std::ops::Range;

/// The lengths, in quads, of what a wave holds.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub planar: bool,
    /// Nodes of a cell along one axis.
    pub nodes: usize,
    /// Nodes of a cell, which is also the number of modes.
    pub modes: usize,
    pub groups: usize,
    pub amplitudes: usize,
    pub velocity: usize,
    pub vorticity: usize,
    /// An upper estimate for L.
    pub largest_eigenvalue: f64,
}

impl Sizes {
    pub fn new(mesh: &Mesh) -> Self {
        let modes: usize = (0..3).map(|axis| mesh.nodes_per_cell(axis)).product();
        Self {
            planar: mesh.planar,
            nodes: mesh.degree + 1,
            modes,
            groups: modes.div_ceil(4),
            amplitudes: modes * (mesh.dimensions() - 1),
            velocity: modes * mesh.components::<Dual>().len(),
            vorticity: modes * mesh.components::<Primal>().len(),
            largest_eigenvalue: Operators::new(mesh).curl_norm().powi(2),
        }
    }

    #[inline(always)]
    pub fn components<G: Grid>(&self) -> Range<usize> {
        if self.planar { G::PLANAR_COMPONENTS } else { 0..3 }
    }

    /// The components of velocity and vorticity together.
    #[inline(always)]
    pub fn slots(&self) -> usize {
        self.components::<Dual>().len() + self.components::<Primal>().len()
    }
}

/// A complex number for each pair of lanes. A part that is `None` is zero, and costs nothing.
#[derive(Clone, Copy, Debug)]
pub struct Phase {
    real: Option<Quad>,
    /// (−im, im) for each pair.
    imaginary: Option<Quad>,
}

impl Phase {
    #[inline(always)]
    pub fn times(self, isa: impl Isa, mut values: [Quad; 4]) -> [Quad; 4] {
        for value in &mut values {
            *value = match (self.real, self.imaginary) {
                (Some(real), Some(imaginary)) => isa.mul_add(imaginary, isa.swap_pairs(*value), isa.mul(real, *value)),
                (Some(real), None) => isa.mul(real, *value),
                (None, Some(imaginary)) => isa.mul(imaginary, isa.swap_pairs(*value)),
                (None, None) => Quad::ZERO,
            };
        }
        values
    }

    #[inline(always)]
    pub fn conjugate(self, isa: impl Isa) -> Self {
        Self {
            imaginary: self.imaginary.map(
                #[inline(always)]
                |imaginary| isa.swap_pairs(imaginary),
            ),
            ..self
        }
    }
}

/// How the lanes of a field relate to its Fourier coefficients.
#[derive(Clone, Copy)]
pub enum Kind {
    /// A polar vector on the dual mesh.
    Velocity,
    /// An axial vector on the dual mesh.
    ProjectedVorticity,
    /// An axial vector on the primal mesh, half a cell away.
    Vorticity,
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
        let ((plus_sin, plus_cos), (minus_sin, minus_cos)) = ((x + y + z).sin_cos(), (x - y + z).sin_cos());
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

    /// The factor from the lanes of one component to its Fourier coefficients, times `scale`.
    #[inline(always)]
    pub fn phase(&self, isa: impl Isa, kind: Kind, component: usize, scale: f64) -> Phase {
        let mirror_y = Quad([1.0, 1.0, -1.0, -1.0]);
        let signs = [isa.splat(1.0), mirror_y, isa.splat(self.sign_z)];
        let polar = isa.mul(signs[component], isa.splat(scale));
        let axial = isa.mul(polar, isa.mul(signs[1], signs[2]));
        let times_i = isa.mul(axial, self.turns[0]);
        match kind {
            Kind::Velocity => Phase { real: Some(polar), imaginary: None },
            Kind::ProjectedVorticity => Phase { real: None, imaginary: Some(times_i) },
            Kind::Vorticity => Phase {
                real: Some(isa.sub(Quad::ZERO, isa.mul(times_i, self.half_shift[1]))),
                imaginary: Some(isa.mul(times_i, self.half_shift[0])),
            },
        }
    }
}
