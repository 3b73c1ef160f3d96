//! Solves with I + μL or L + δ on one wavenumber.
//!
//! On amplitudes L = gᵀ (T Tᵀ) g is nearly diagonal. Jacobi's iteration, which needs one pass over the
//! vectors, therefore mostly ends in one to three turns. Where it is slow, conjugate gradients take over.
//! Only in 3D, near the Nyquist wavenumber of a high even degree, does their number grow with μ.

use super::factored::Factored;
use super::space::{Shape, Sizes};
use super::tensor::{WITHIN, parts};
use super::{Shifted, SolveError, Solved};
use crate::dg::simd::{Isa, Quad, vectorised};

const MAX_ITERATIONS: usize = 20_000;
/// The squared relative change at which an iteration has reached round-off.
const ROUND_OFF: f64 = 1e-30;
/// Squares below this underflow in the products of an iteration.
const UNDERFLOW: f64 = 1e-250;

/// Jacobi's iteration goes on while each squared correction is at most this share of the last.
const BRISK: f64 = 0.04;

/// The vectors of conjugate gradients at one amplitude, side by side for the cache.
#[derive(Clone, Copy, Default)]
struct Entry {
    residual: Quad,
    direction: Quad,
    product: Quad,
}

pub struct SolveScratch {
    entries: Vec<Entry>,
    /// The right-hand side, and Jacobi's last correction.
    target: Vec<Quad>,
    correction: Vec<Quad>,
    /// The diagonal that is added to L, and the inverse of the whole diagonal.
    shifts: Vec<f64>,
    preconditioner: Vec<f64>,
    pub(super) field: Vec<Quad>,
    pub(super) scalar_tables: [Vec<f64>; 2],
}

impl SolveScratch {
    pub fn new(sizes: &Sizes) -> Self {
        Self {
            entries: vec![Entry::default(); sizes.amplitudes],
            target: vec![Quad::ZERO; sizes.amplitudes],
            correction: vec![Quad::ZERO; sizes.amplitudes],
            shifts: vec![0.0; sizes.amplitudes],
            preconditioner: vec![0.0; sizes.amplitudes],
            field: vec![Quad::ZERO; sizes.values(Shape::Axial)],
            scalar_tables: [(); 2].map(|()| vec![0.0; sizes.modes]),
        }
    }
}

/// `operator`, with tableᵀ (T Tᵀ) table for its L.
pub struct NearlyDiagonal<'a> {
    /// Of the field that the table gives.
    pub shape: Shape,
    pub table: &'a [f64],
    /// The diagonal of that L.
    pub diagonal: &'a [f64],
    pub operator: Shifted,
}

impl<I: Isa> Factored<'_, I> {
    /// Replaces the amplitudes `values` by the solution x of `operator` x = values, iterating until a
    /// correction is below `tolerance` (squared).
    pub fn solve(&self, operator: Shifted, tolerance: f64, values: &mut [Quad], scratch: &mut SolveScratch) -> Solved {
        let table = &self.modes.vorticity;
        let diagonal = &self.modes.diagonal;
        self.iterate(&NearlyDiagonal { shape: Shape::Axial, table, diagonal, operator }, tolerance, values, scratch)?;
        self.exclude(values);
        Ok(())
    }

    /// As [`super::space::Block::lumped_slope`].
    pub fn lumped_slope(
        &self,
        rates: Shifted,
        weight: f64,
        [known, explicit]: [&[Quad]; 2],
        slope: &mut [Quad],
        SolveScratch { shifts, preconditioner, .. }: &mut SolveScratch,
    ) {
        let isa = self.isa;
        vectorised!(isa, {
            // In a loop of their own, the divisions are done four at a time.
            let diagonals = self.modes.diagonal.iter().zip(&self.modes.roughness);
            for ((rate, scale), (diagonal, roughness)) in shifts.iter_mut().zip(&mut *preconditioner).zip(diagonals) {
                *rate = rates.identity + rates.double_curl * diagonal + rates.roughness * roughness;
                *scale = 1.0 / (1.0 + weight * *rate);
            }
            let terms = known.iter().zip(explicit);
            let factors = shifts.iter().zip(&*preconditioner);
            for ((slope, (&known, &explicit)), (&rate, &scale)) in slope.iter_mut().zip(terms).zip(factors) {
                *slope = isa.mul(isa.splat(scale), isa.neg_mul_add(isa.splat(rate), known, explicit));
            }
        });
    }

    pub fn iterate(
        &self,
        system: &NearlyDiagonal,
        tolerance: f64,
        values: &mut [Quad],
        scratch: &mut SolveScratch,
    ) -> Solved {
        vectorised!(self.isa, {
            match self.sizes.directions(system.shape).len() {
                1 => self.converge::<1, 1>(system, tolerance, values, scratch),
                _ => self.converge::<2, 3>(system, tolerance, values, scratch),
            }
        })
    }

    #[inline(always)]
    fn converge<const POLARISATIONS: usize, const COMPONENTS: usize>(
        &self,
        system: &NearlyDiagonal,
        tolerance: f64,
        values: &mut [Quad],
        scratch: &mut SolveScratch,
    ) -> Solved {
        let operator = system.operator;
        let diagonals = system.diagonal.iter().zip(&self.modes.roughness);
        for ((shift, inverse), (diagonal, roughness)) in
            scratch.shifts.iter_mut().zip(&mut scratch.preconditioner).zip(diagonals)
        {
            *shift = operator.identity + operator.roughness * roughness;
            *inverse = 1.0 / (*shift + operator.double_curl * diagonal);
        }
        let start = self.jacobi_turn::<POLARISATIONS, COMPONENTS, true>(system, values, scratch);
        let tolerance = tolerance + ROUND_OFF * start + UNDERFLOW;
        let mut change = start;
        while change > tolerance {
            self.apply::<WITHIN>(system.shape, |s| &s.gram, &mut scratch.field);
            let previous = std::mem::replace(
                &mut change,
                self.jacobi_turn::<POLARISATIONS, COMPONENTS, false>(system, values, scratch),
            );
            if change > tolerance && change > BRISK * previous {
                return self.conjugate_gradients::<POLARISATIONS, COMPONENTS>(
                    system,
                    [start, tolerance],
                    values,
                    scratch,
                );
            }
        }
        if change.is_finite() { Ok(()) } else { Err(SolveError::NotFinite) }
    }

    /// Adds the preconditioned residual to the solution in `values`, and returns its squared size. The scratch
    /// field has the solution's T Tᵀ g x before, and its g x after. The `FIRST` turn starts from zero.
    #[inline(always)]
    fn jacobi_turn<const POLARISATIONS: usize, const COMPONENTS: usize, const FIRST: bool>(
        &self,
        system: &NearlyDiagonal,
        values: &mut [Quad],
        scratch: &mut SolveScratch,
    ) -> f64 {
        let isa = self.isa;
        let modes = self.sizes.modes;
        let mut change = [Quad::ZERO; POLARISATIONS];
        let table = &system.table.as_chunks::<COMPONENTS>().0.as_chunks::<POLARISATIONS>().0[..modes];
        let values = parts::<_, POLARISATIONS>(values, modes);
        let field = parts::<_, COMPONENTS>(&mut scratch.field, modes);
        let target = parts::<_, POLARISATIONS>(&mut scratch.target, modes);
        let corrections = parts::<_, POLARISATIONS>(&mut scratch.correction, modes);
        let shifts = parts::<_, POLARISATIONS>(&mut scratch.shifts, modes);
        let scales = parts::<_, POLARISATIONS>(&mut scratch.preconditioner, modes);
        let diffusion = isa.splat(system.operator.double_curl);
        for (mode, table) in table.iter().enumerate() {
            let mut sums = [Quad::ZERO; COMPONENTS];
            for (p, row) in table.iter().enumerate() {
                let mut value = values[p][mode];
                let scale = isa.splat(scales[p][mode]);
                let correction;
                if FIRST {
                    target[p][mode] = value;
                    correction = isa.mul(scale, value);
                    value = correction;
                } else {
                    let mut product = isa.mul(isa.splat(row[0]), field[0][mode]);
                    for component in 1..COMPONENTS {
                        product = isa.mul_add(isa.splat(row[component]), field[component][mode], product);
                    }
                    let residual = isa.neg_mul_add(isa.splat(shifts[p][mode]), value, target[p][mode]);
                    correction = isa.mul(scale, isa.neg_mul_add(diffusion, product, residual));
                    corrections[p][mode] = correction;
                    value = isa.add(value, correction);
                }
                values[p][mode] = value;
                change[p] = isa.add(change[p], isa.mul(correction, correction));
                for (sum, &weight) in sums.iter_mut().zip(row) {
                    *sum = isa.mul_add(isa.splat(weight), value, *sum);
                }
            }
            for (component, sum) in sums.into_iter().enumerate() {
                field[component][mode] = sum;
            }
        }
        change.iter().map(|lanes| lanes.sum()).sum()
    }

    /// Goes on from before Jacobi's last correction. `start` is the squared size of the first.
    #[inline(always)]
    fn conjugate_gradients<const POLARISATIONS: usize, const COMPONENTS: usize>(
        &self,
        system: &NearlyDiagonal,
        [start, tolerance]: [f64; 2],
        values: &mut [Quad],
        scratch: &mut SolveScratch,
    ) -> Solved {
        let isa = self.isa;
        let last = scratch.correction.iter().zip(&scratch.preconditioner);
        for ((entry, value), (&correction, scale)) in scratch.entries.iter_mut().zip(&mut *values).zip(last) {
            *entry = Entry { residual: isa.mul(isa.splat(1.0 / scale), correction), ..Entry::default() };
            *value = isa.sub(*value, correction);
        }
        let (mut alignment, mut change) = scratch.update(isa, values, |_, _| ());
        let mut momentum = 0.0;
        for _ in 0..MAX_ITERATIONS {
            if change <= tolerance {
                for ((value, entry), &scale) in values.iter_mut().zip(&scratch.entries).zip(&scratch.preconditioner) {
                    *value = isa.mul_add(isa.splat(scale), entry.residual, *value);
                }
                return Ok(());
            } else if !change.is_finite() {
                return Err(SolveError::NotFinite);
            }
            let length =
                isa.splat(alignment / self.next_direction::<POLARISATIONS, COMPONENTS>(system, momentum, scratch));
            let previous = alignment;
            (alignment, change) = scratch.update(
                isa,
                values,
                #[inline(always)]
                |entry, value| {
                    *value = isa.mul_add(length, entry.direction, *value);
                    entry.residual = isa.neg_mul_add(length, entry.product, entry.residual);
                },
            );
            momentum = alignment / previous;
        }
        Err(SolveError::NotConverged {
            method: "the block solver",
            iterations: MAX_ITERATIONS,
            residual: (change / start).sqrt(),
        })
    }

    /// Sets d = z + momentum × d and the product A d. Returns d · A d.
    #[inline(always)]
    fn next_direction<const POLARISATIONS: usize, const COMPONENTS: usize>(
        &self,
        system: &NearlyDiagonal,
        momentum: f64,
        scratch: &mut SolveScratch,
    ) -> f64 {
        let isa = self.isa;
        let modes = self.sizes.modes;
        let operator = system.operator;
        let table = &system.table.as_chunks::<COMPONENTS>().0.as_chunks::<POLARISATIONS>().0[..modes];
        let entries = parts::<_, POLARISATIONS>(&mut scratch.entries, modes);
        let scales = parts::<_, POLARISATIONS>(&mut scratch.preconditioner, modes);
        let shifts = parts::<_, POLARISATIONS>(&mut scratch.shifts, modes);

        let field = parts::<_, COMPONENTS>(&mut scratch.field, modes);
        for (mode, table) in table.iter().enumerate() {
            let mut sums = [Quad::ZERO; COMPONENTS];
            for (p, row) in table.iter().enumerate() {
                let entry = &mut entries[p][mode];
                entry.direction = isa.mul_add(
                    isa.splat(momentum),
                    entry.direction,
                    isa.mul(isa.splat(scales[p][mode]), entry.residual),
                );
                for (sum, &weight) in sums.iter_mut().zip(row) {
                    *sum = isa.mul_add(isa.splat(weight), entry.direction, *sum);
                }
            }
            for (component, sum) in sums.into_iter().enumerate() {
                field[component][mode] = sum;
            }
        }
        self.apply::<WITHIN>(system.shape, |s| &s.gram, &mut scratch.field);

        let field = parts::<_, COMPONENTS>(&mut scratch.field, modes);
        let mut curvature = [Quad::ZERO; POLARISATIONS];
        for (mode, table) in table.iter().enumerate() {
            for (p, row) in table.iter().enumerate() {
                let mut sum = isa.mul(isa.splat(row[0]), field[0][mode]);
                for component in 1..COMPONENTS {
                    sum = isa.mul_add(isa.splat(row[component]), field[component][mode], sum);
                }
                let entry = &mut entries[p][mode];
                entry.product = isa.mul_add(
                    isa.splat(operator.double_curl),
                    sum,
                    isa.mul(isa.splat(shifts[p][mode]), entry.direction),
                );
                curvature[p] = isa.mul_add(entry.direction, entry.product, curvature[p]);
            }
        }
        curvature.iter().map(|lanes| lanes.sum()).sum()
    }
}

impl SolveScratch {
    /// Applies `change` to each entry, and returns r · z and z · z for the preconditioned residual z.
    #[inline(always)]
    fn update(&mut self, isa: impl Isa, values: &mut [Quad], change: impl Fn(&mut Entry, &mut Quad)) -> (f64, f64) {
        // Two sets of running sums, used in turn, hide the latency of the additions.
        let mut sums = [Quad::ZERO; 2];
        let mut resting = [Quad::ZERO; 2];
        for ((entry, value), &scale) in self.entries.iter_mut().zip(values).zip(&self.preconditioner) {
            change(entry, value);
            let correction = isa.mul(isa.splat(scale), entry.residual);
            (sums, resting) = (
                resting,
                [isa.mul_add(entry.residual, correction, sums[0]), isa.mul_add(correction, correction, sums[1])],
            );
        }
        (isa.add(sums[0], resting[0]).sum(), isa.add(sums[1], resting[1]).sum())
    }
}
