//! Complex arithmetic on four lanes, and Fourier transforms of a few values.

use crate::dg::simd::{Isa, Quad};
use crate::linear::tensor::parts;
use std::f64::consts::TAU;

/// Real and imaginary parts.
pub type Complex = [Quad; 2];

pub const ZERO: Complex = [Quad::ZERO; 2];

/// (cos, sin) of this share of a turn.
pub fn root(numerator: usize, denominator: usize) -> Complex {
    let (sin, cos) = (TAU * (numerator % denominator) as f64 / denominator as f64).sin_cos();
    [Quad([cos; 4]), Quad([sin; 4])]
}

/// Swapping real and imaginary parts reverses the sign of the exponent, so both directions share all else.
#[inline(always)]
pub fn oriented<const INVERSE: bool>([re, im]: Complex) -> Complex {
    if INVERSE { [im, re] } else { [re, im] }
}

#[inline(always)]
pub fn add(isa: impl Isa, a: Complex, b: Complex) -> Complex {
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
pub fn turned(isa: impl Isa, [re, im]: Complex, [cos, sin]: Complex) -> Complex {
    [isa.mul_add(im, sin, isa.mul(re, cos)), isa.neg_mul_add(re, sin, isa.mul(im, cos))]
}

/// The outputs that a long butterfly computes together.
const BAND: usize = 5;

/// The cosines and the sines of 2π k t / r for k and t in 1..=r/2, by band of k, then t, then k.
pub type Roots = [Vec<f64>; 2];

/// r is the odd part of the radix. Unless the butterfly `is_long`, t is 1 alone.
pub fn roots(radix: usize, is_long: bool) -> Roots {
    let odd = radix >> radix.trailing_zeros();
    let half = odd / 2;
    let (band, last) = if is_long { (BAND, half) } else { (half.max(1), 1) };
    let powers = (1..=half).step_by(band).flat_map(|k| (1..=last).flat_map(move |t| (k..k + band).map(move |k| k * t)));
    [0, 1].map(|part| powers.clone().map(|power| root(power, odd)[part].0[0]).collect())
}

#[inline(always)]
pub fn butterfly<const RADIX: usize>(isa: impl Isa, line: &mut [Complex; RADIX], roots: &Roots) {
    match &mut line[..] {
        [a, b] => (*a, *b) = (add(isa, *a, *b), sub(isa, *a, *b)),
        [a, b, c, d] => {
            let even = add(isa, *a, *c);
            let odd = add(isa, *b, *d);
            (*b, *d) = quarter_turns(isa, sub(isa, *a, *c), sub(isa, *b, *d));
            *a = add(isa, even, odd);
            *c = sub(isa, even, odd);
        }
        // The prime-factor mapping of 2 × 3, which needs no twiddles.
        [a, b, c, d, e, f] => {
            let mut sums = [add(isa, *a, *d), add(isa, *c, *f), add(isa, *e, *b)];
            let mut differences = [sub(isa, *a, *d), sub(isa, *c, *f), sub(isa, *e, *b)];
            odd_butterfly(isa, &mut sums, roots);
            odd_butterfly(isa, &mut differences, roots);
            ([*a, *e, *c], [*d, *b, *f]) = (sums, differences);
        }
        _ => odd_butterfly(isa, line, roots),
    }
}

/// start + Σ_t r(2π k t / `LENGTH`) inputs[t − 1] for k and t in 1..=`LENGTH`/2, where r is the cosine or the
/// `SINE`. Its few distinct values are the `roots`, which stay in the registers.
#[inline(always)]
fn mirrored_products<const LENGTH: usize, const SINE: bool>(
    isa: impl Isa,
    roots: &[f64],
    inputs: &[Quad; LENGTH],
    start: Quad,
) -> [Quad; LENGTH] {
    let mut sums = [start; LENGTH];
    let roots = &roots[..LENGTH / 2];
    for (t, &input) in inputs[..LENGTH / 2].iter().enumerate() {
        for (k, sum) in sums[..LENGTH / 2].iter_mut().enumerate() {
            let power = (k + 1) * (t + 1) % LENGTH;
            let root = isa.splat(roots[power.min(LENGTH - power) - 1]);
            *sum = match SINE {
                true if t == 0 => isa.mul(root, input),
                true if 2 * power > LENGTH => isa.neg_mul_add(root, input, *sum),
                _ => isa.mul_add(root, input, *sum),
            };
        }
    }
    sums
}

/// An odd length: the sums of mirrored entries meet the cosines, and their differences the sines.
#[inline(always)]
fn odd_butterfly<const LENGTH: usize>(isa: impl Isa, line: &mut [Complex; LENGTH], [cosines, sines]: &Roots) {
    let first = line[0];
    let [mut sums, mut differences] = [[[Quad::ZERO; LENGTH]; 2]; 2];
    for t in 0..LENGTH / 2 {
        let a = line[t + 1];
        let b = line[LENGTH - 1 - t];
        ([sums[0][t], sums[1][t]], [differences[0][t], differences[1][t]]) = (add(isa, a, b), sub(isa, a, b));
        line[0] = add(isa, line[0], [sums[0][t], sums[1][t]]);
    }
    let even_re = mirrored_products::<LENGTH, false>(isa, cosines, &sums[0], first[0]);
    let odd_im = mirrored_products::<LENGTH, true>(isa, sines, &differences[1], Quad::ZERO);
    let even_im = mirrored_products::<LENGTH, false>(isa, cosines, &sums[1], first[1]);
    let odd_re = mirrored_products::<LENGTH, true>(isa, sines, &differences[0], Quad::ZERO);
    for k in 0..LENGTH / 2 {
        (line[k + 1], line[LENGTH - 1 - k]) = quarter_turns(isa, [even_re[k], even_im[k]], [odd_re[k], odd_im[k]]);
    }
}

/// start + Σ_t weights[t][k] inputs[t] for a band of k.
#[inline(always)]
fn band_products(isa: impl Isa, weights: &[f64], inputs: &[Complex], start: Complex) -> [Complex; BAND] {
    let mut sums = [start; BAND];
    for (weights, input) in weights.as_chunks::<BAND>().0.iter().zip(inputs) {
        for k in 0..BAND {
            let weight = isa.splat(weights[k]);
            sums[k] = [isa.mul_add(weight, input[0], sums[k][0]), isa.mul_add(weight, input[1], sums[k][1])];
        }
    }
    sums
}

/// The same for a long `line`, a few outputs at a time. `scratch` is as long.
#[inline(always)]
pub fn long_butterfly(isa: impl Isa, line: &mut [Complex], [cosines, sines]: &Roots, scratch: &mut [Complex]) {
    let length = line.len();
    let half = line.len() / 2;
    let first = line[0];
    let [sums, differences] = parts(scratch, half);
    let mut total = first;
    for t in 0..half {
        let a = line[t + 1];
        let b = line[length - 1 - t];
        sums[t] = add(isa, a, b);
        differences[t] = sub(isa, a, b);
        total = add(isa, total, sums[t]);
    }
    line[0] = total;
    for start in (0..half).step_by(BAND) {
        let even = band_products(isa, &cosines[start * half..], sums, first);
        let odd = band_products(isa, &sines[start * half..], differences, ZERO);
        for k in 0..BAND {
            if start + k < half {
                (line[start + k + 1], line[length - 1 - start - k]) = quarter_turns(isa, even[k], odd[k]);
            }
        }
    }
}
