//! An in-place Fourier transform over the cells, of four nodes at once.
//!
//! Library transforms take one sequence at a time and sort their output. Here the lanes are independent
//! sequences and the frequencies stay in digit-reversed order, which [`CellFft::position`] looks up.

use crate::dg::simd::{Isa, Quad, vectorised};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// Real and imaginary parts.
pub type Complex = [Quad; 2];

const ZERO: Complex = [Quad::ZERO; 2];
/// This many values fit in a first-level cache, with room to spare.
const CACHED: usize = 256;

/// One Cooley-Tukey pass over data of shape [any][radix][span][stride].
struct Pass {
    axis: usize,
    radix: usize,
    span: usize,
    stride: usize,
    /// (cos, sin) of 2π j t / (radix × span), by j < span and then t < radix.
    twiddles: Vec<[f64; 2]>,
    /// (cos, sin) of 2π k t / r for k and t in 1..=r/2, with r the odd part of the radix.
    roots: Vec<[f64; 2]>,
}

pub struct CellFft {
    cells: [usize; 3],
    /// From the widest to the narrowest.
    passes: Vec<Pass>,
}

fn root(numerator: usize, denominator: usize) -> [f64; 2] {
    let (sin, cos) = (TAU * (numerator % denominator) as f64 / denominator as f64).sin_cos();
    [cos, sin]
}

fn plan(cells: [usize; 3], axis: usize) -> Vec<Pass> {
    let (mut length, stride, mut passes) = (cells[axis], cells[..axis].iter().product(), Vec::new());
    while length > 1 {
        let unrolled = [8, 6, 10, 4, 2, 9, 3, 5, 7, 11, 13];
        let fits = |radix: &usize| length.is_multiple_of(*radix) && (*radix, length) != (8, 16);
        let radix = unrolled.into_iter().chain(17..).find(fits).expect("a number divides itself");
        let (span, odd) = (length / radix, radix >> radix.trailing_zeros());
        passes.push(Pass {
            axis,
            radix,
            span,
            stride,
            twiddles: (0..length).map(|i| root(i / radix * (i % radix), length)).collect(),
            roots: (1..=odd / 2).flat_map(|k| (1..=odd / 2).map(move |t| root(k * t, odd))).collect(),
        });
        length = span;
    }
    passes
}

impl CellFft {
    pub fn new(cells: [usize; 3]) -> Self {
        Self { cells, passes: [2, 1, 0].into_iter().flat_map(|axis| plan(cells, axis)).collect() }
    }

    /// The length of the `scratch` that the transforms need.
    pub fn scratch_len(&self) -> usize {
        self.passes.iter().map(|pass| 2 * pass.radix).max().unwrap_or(0)
    }

    /// Where the transformed data holds a wavenumber.
    pub fn position(&self, wavenumber: [isize; 3]) -> usize {
        let mut rest = [0, 1, 2].map(|axis| wavenumber[axis].rem_euclid(self.cells[axis] as isize) as usize);
        let digit = |pass: &Pass| {
            let digit = rest[pass.axis] % pass.radix;
            rest[pass.axis] /= pass.radix;
            digit * pass.span * pass.stride
        };
        self.passes.iter().map(digit).sum()
    }

    /// Σ_c f(c) exp(−iθc), unscaled.
    pub fn forward(&self, isa: impl Isa, data: &mut [Complex], scratch: &mut [Complex]) {
        depth_first::<false>(isa, &self.passes, data, scratch);
    }

    /// Σ_θ F(θ) exp(iθc), unscaled.
    pub fn inverse(&self, isa: impl Isa, data: &mut [Complex], scratch: &mut [Complex]) {
        depth_first::<true>(isa, &self.passes, data, scratch);
    }
}

/// A pass splits the data into independent parts, and each part is finished while it is in the cache.
fn depth_first<const INVERSE: bool>(isa: impl Isa, passes: &[Pass], data: &mut [Complex], scratch: &mut [Complex]) {
    let Some((pass, finer)) = passes.split_first() else { return };
    if !INVERSE {
        pass.run::<INVERSE>(isa, data, scratch);
    }
    let part = pass.span * pass.stride;
    for parts in data.chunks_mut(part * (CACHED / part).max(1)) {
        depth_first::<INVERSE>(isa, finer, parts, scratch);
    }
    if INVERSE {
        pass.run::<INVERSE>(isa, data, scratch);
    }
}

impl Pass {
    fn run<const INVERSE: bool>(&self, isa: impl Isa, data: &mut [Complex], scratch: &mut [Complex]) {
        match self.radix {
            2 => self.unrolled::<2, INVERSE>(isa, data),
            3 => self.unrolled::<3, INVERSE>(isa, data),
            4 => self.unrolled::<4, INVERSE>(isa, data),
            5 => self.unrolled::<5, INVERSE>(isa, data),
            6 => self.unrolled::<6, INVERSE>(isa, data),
            7 => self.unrolled::<7, INVERSE>(isa, data),
            8 => self.unrolled::<8, INVERSE>(isa, data),
            9 => self.unrolled::<9, INVERSE>(isa, data),
            10 => self.unrolled::<10, INVERSE>(isa, data),
            11 => self.unrolled::<11, INVERSE>(isa, data),
            13 => self.unrolled::<13, INVERSE>(isa, data),
            radix => {
                let (line, pairs) = scratch.split_at_mut(radix);
                vectorised!(isa, {
                    let butterfly =
                        |line: &mut [Complex]| vectorised!(isa, odd_butterfly(isa, line, pairs, &self.roots));
                    self.sweep::<INVERSE>(isa, data, line, butterfly)
                });
            }
        }
    }

    #[inline(never)]
    fn unrolled<const RADIX: usize, const INVERSE: bool>(&self, isa: impl Isa, data: &mut [Complex]) {
        vectorised!(
            isa,
            self.sweep::<INVERSE>(
                isa,
                data,
                &mut [ZERO; RADIX],
                #[inline(always)]
                |line| match RADIX {
                    2 => (line[0], line[1]) = (add(isa, line[0], line[1]), sub(isa, line[0], line[1])),
                    4 => line.copy_from_slice(&four(isa, [line[0], line[1], line[2], line[3]])),
                    6 => doubled::<3>(isa, line, &self.roots),
                    8 => eight(isa, line),
                    10 => doubled::<5>(isa, line, &self.roots),
                    _ => odd_butterfly(isa, line, &mut [ZERO; RADIX], &self.roots),
                },
            )
        );
    }

    /// Decimation in frequency, or its transpose. Swapping real and imaginary parts reverses the sign
    /// of the exponent, so both directions share the butterflies.
    #[inline(always)]
    fn sweep<const INVERSE: bool>(
        &self,
        isa: impl Isa,
        data: &mut [Complex],
        line: &mut [Complex],
        mut butterfly: impl FnMut(&mut [Complex]),
    ) {
        let (radix, gap) = (line.len(), self.span * self.stride);
        let oriented = |[re, im]: Complex| if INVERSE { [im, re] } else { [re, im] };
        for block in data.chunks_exact_mut(radix * gap) {
            for (j, twiddles) in self.twiddles.chunks_exact(radix).enumerate() {
                for offset in j * self.stride..(j + 1) * self.stride {
                    for (t, value) in line.iter_mut().enumerate() {
                        *value = oriented(block[offset + t * gap]);
                    }
                    if INVERSE && j > 0 {
                        rotate(isa, line, twiddles);
                    }
                    butterfly(line);
                    if !INVERSE && j > 0 {
                        rotate(isa, line, twiddles);
                    }
                    for (t, value) in line.iter().enumerate() {
                        block[offset + t * gap] = oriented(*value);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add(isa: impl Isa, a: Complex, b: Complex) -> Complex {
    [isa.add(a[0], b[0]), isa.add(a[1], b[1])]
}

#[inline(always)]
fn sub(isa: impl Isa, a: Complex, b: Complex) -> Complex {
    [isa.sub(a[0], b[0]), isa.sub(a[1], b[1])]
}

/// (a − ib, a + ib)
#[inline(always)]
fn quarter_turns(isa: impl Isa, a: Complex, b: Complex) -> (Complex, Complex) {
    ([isa.add(a[0], b[1]), isa.sub(a[1], b[0])], [isa.sub(a[0], b[1]), isa.add(a[1], b[0])])
}

/// value × (cos − i sin)
#[inline(always)]
fn turned(isa: impl Isa, [re, im]: Complex, [cos, sin]: [f64; 2]) -> Complex {
    let (cos, sin) = (isa.splat(cos), isa.splat(sin));
    [isa.mul_add(im, sin, isa.mul(re, cos)), isa.neg_mul_add(re, sin, isa.mul(im, cos))]
}

#[inline(always)]
fn rotate(isa: impl Isa, line: &mut [Complex], twiddles: &[[f64; 2]]) {
    for t in 1..line.len() {
        line[t] = turned(isa, line[t], twiddles[t]);
    }
}

#[inline(always)]
fn four(isa: impl Isa, [a, b, c, d]: [Complex; 4]) -> [Complex; 4] {
    let (even, odd) = (add(isa, a, c), add(isa, b, d));
    let (first, third) = quarter_turns(isa, sub(isa, a, c), sub(isa, b, d));
    [add(isa, even, odd), first, sub(isa, even, odd), third]
}

#[inline(always)]
fn eight(isa: impl Isa, line: &mut [Complex]) {
    let even = four(isa, [line[0], line[2], line[4], line[6]]);
    let odd = four(isa, [line[1], line[3], line[5], line[7]]);
    let (first, third) = (turned(isa, odd[1], [FRAC_1_SQRT_2; 2]), turned(isa, odd[3], [FRAC_1_SQRT_2; 2]));
    (line[0], line[4]) = (add(isa, even[0], odd[0]), sub(isa, even[0], odd[0]));
    (line[1], line[5]) = (add(isa, even[1], first), sub(isa, even[1], first));
    (line[2], line[6]) = quarter_turns(isa, even[2], odd[2]);
    (line[3], line[7]) = quarter_turns(isa, even[3], third);
}

/// Twice an odd length, by the prime-factor mapping, which needs no twiddles.
#[inline(always)]
fn doubled<const HALF: usize>(isa: impl Isa, line: &mut [Complex], roots: &[[f64; 2]]) {
    let mut halves = [[ZERO; HALF]; 2];
    for t in 0..HALF {
        let (a, b) = (line[2 * t], line[(2 * t + HALF) % (2 * HALF)]);
        (halves[0][t], halves[1][t]) = (add(isa, a, b), sub(isa, a, b));
    }
    odd_butterfly(isa, &mut halves[0], &mut [ZERO; HALF], roots);
    odd_butterfly(isa, &mut halves[1], &mut [ZERO; HALF], roots);
    for k in 0..2 * HALF {
        line[k] = halves[k % 2][k % HALF];
    }
}

/// Any odd length, from the sums and differences of mirrored entries.
#[inline(always)]
fn odd_butterfly(isa: impl Isa, line: &mut [Complex], pairs: &mut [Complex], roots: &[[f64; 2]]) {
    let (length, half) = (line.len(), line.len() / 2);
    let (pairs, roots) = (&mut pairs.as_chunks_mut::<2>().0[..half], &roots[..half * half]);
    let first = line[0];
    for (t, pair) in pairs.iter_mut().enumerate() {
        let (a, b) = (line[t + 1], line[length - 1 - t]);
        *pair = [add(isa, a, b), sub(isa, a, b)];
        line[0] = add(isa, line[0], pair[0]);
    }
    for k in 0..half {
        let (mut even, mut odd) = (first, ZERO);
        for (t, [sum, difference]) in pairs.iter().enumerate() {
            let [cos, sin] = roots[k * half + t];
            let (cos, sin) = (isa.splat(cos), isa.splat(sin));
            even = [isa.mul_add(cos, sum[0], even[0]), isa.mul_add(cos, sum[1], even[1])];
            odd = match t {
                0 => [isa.mul(sin, difference[0]), isa.mul(sin, difference[1])],
                _ => [isa.mul_add(sin, difference[0], odd[0]), isa.mul_add(sin, difference[1], odd[1])],
            };
        }
        (line[k + 1], line[length - 1 - k]) = quarter_turns(isa, even, odd);
    }
}
