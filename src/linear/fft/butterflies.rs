//! Fourier transforms of a few values.

use super::arithmetic::{Arithmetic, Complex, ZERO};
use crate::dg::simd::Quad;
use crate::linear::tensor::parts;
use std::f64::consts::TAU;

/// (cos, sin) of this share of a turn.
pub fn root(numerator: usize, denominator: usize) -> Complex {
    let (sin, cos) = (TAU * (numerator % denominator) as f64 / denominator as f64).sin_cos();
    [Quad([cos; 4]), Quad([sin; 4])]
}

/// (a − ib, a + ib), or for the `INVERSE` the other way round.
#[inline(always)]
fn quarter_turns<const INVERSE: bool>(isa: impl Arithmetic, a: Complex, b: Complex) -> (Complex, Complex) {
    let (minus, plus) = isa.quarter_turns(a, b);
    if INVERSE { (plus, minus) } else { (minus, plus) }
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
pub fn butterfly<const RADIX: usize, const INVERSE: bool>(
    isa: impl Arithmetic,
    line: &mut [Complex; RADIX],
    roots: &Roots,
) {
    match &mut line[..] {
        [a, b] => (*a, *b) = (isa.sum(*a, *b), isa.difference(*a, *b)),
        [a, b, c, d] => {
            let even = isa.sum(*a, *c);
            let odd = isa.sum(*b, *d);
            (*b, *d) = quarter_turns::<INVERSE>(isa, isa.difference(*a, *c), isa.difference(*b, *d));
            *a = isa.sum(even, odd);
            *c = isa.difference(even, odd);
        }
        line if RADIX == 6 => twice_odd_butterfly::<3, INVERSE>(isa, line, roots),
        line if RADIX == 10 => twice_odd_butterfly::<5, INVERSE>(isa, line, roots),
        _ => odd_butterfly::<_, INVERSE>(isa, line, roots),
    }
}

/// The prime-factor mapping of 2 × `ODD`, which needs no twiddles.
#[inline(always)]
fn twice_odd_butterfly<const ODD: usize, const INVERSE: bool>(
    isa: impl Arithmetic,
    line: &mut [Complex],
    roots: &Roots,
) {
    let mut sums = [ZERO; ODD];
    let mut differences = [ZERO; ODD];
    for t in 0..ODD {
        let opposite = line[(2 * t + ODD) % (2 * ODD)];
        sums[t] = isa.sum(line[2 * t], opposite);
        differences[t] = isa.difference(line[2 * t], opposite);
    }
    odd_butterfly::<ODD, INVERSE>(isa, &mut sums, roots);
    odd_butterfly::<ODD, INVERSE>(isa, &mut differences, roots);
    for k in 0..ODD {
        line[2 * k] = sums[2 * k % ODD];
        line[2 * k + 1] = differences[(2 * k + 1) % ODD];
    }
}

/// start + Σ_t r(2π k t / `LENGTH`) inputs[t − 1] for k and t in 1..=`LENGTH`/2, where r is the cosine or the
/// `SINE`. Its few distinct values are the `roots`, which stay in the registers.
#[inline(always)]
fn mirrored_products<A: Arithmetic, const LENGTH: usize, const SINE: bool>(
    isa: A,
    roots: &[f64],
    inputs: &[A::Part; LENGTH],
    start: A::Part,
) -> [A::Part; LENGTH] {
    let mut sums = [start; LENGTH];
    let roots = &roots[..LENGTH / 2];
    for (t, &input) in inputs[..LENGTH / 2].iter().enumerate() {
        for (k, sum) in sums[..LENGTH / 2].iter_mut().enumerate() {
            let power = (k + 1) * (t + 1) % LENGTH;
            let root = roots[power.min(LENGTH - power) - 1];
            *sum = match SINE {
                true if t == 0 => isa.scaled(root, input),
                true if 2 * power > LENGTH => isa.minus_scaled(*sum, root, input),
                _ => isa.plus_scaled(*sum, root, input),
            };
        }
    }
    sums
}

/// An odd length: the sums of mirrored entries meet the cosines, and their differences the sines. Sixteen registers hold
/// that only a part at a time.
#[inline(always)]
fn odd_butterfly<const LENGTH: usize, const INVERSE: bool>(
    isa: impl Arithmetic,
    line: &mut [Complex; LENGTH],
    [cosines, sines]: &Roots,
) {
    let first = isa.parts(line[0]);
    let [zero, _] = isa.parts(ZERO);
    let mut sums = [[zero; LENGTH]; 2];
    let mut differences = [[zero; LENGTH]; 2];
    for t in 0..LENGTH / 2 {
        let a = line[t + 1];
        let b = line[LENGTH - 1 - t];
        let sum = isa.sum(a, b);
        [sums[0][t], sums[1][t]] = isa.parts(sum);
        [differences[0][t], differences[1][t]] = isa.parts(isa.difference(a, b));
        line[0] = isa.sum(line[0], sum);
    }
    let even_re = mirrored_products::<_, LENGTH, false>(isa, cosines, &sums[0], first[0]);
    let odd_im = mirrored_products::<_, LENGTH, true>(isa, sines, &differences[1], zero);
    let even_im = mirrored_products::<_, LENGTH, false>(isa, cosines, &sums[1], first[1]);
    let odd_re = mirrored_products::<_, LENGTH, true>(isa, sines, &differences[0], zero);
    for k in 0..LENGTH / 2 {
        let even = isa.joined([even_re[k], even_im[k]]);
        let odd = isa.joined([odd_re[k], odd_im[k]]);
        (line[k + 1], line[LENGTH - 1 - k]) = quarter_turns::<INVERSE>(isa, even, odd);
    }
}

/// start + Σ_t weights[t][k] inputs[t] for a band of k.
#[inline(always)]
fn band_products(isa: impl Arithmetic, weights: &[f64], inputs: &[Complex], start: Complex) -> [Complex; BAND] {
    let mut sums = [start; BAND];
    for (weights, input) in weights.as_chunks::<BAND>().0.iter().zip(inputs) {
        let [re, im] = isa.parts(*input);
        for k in 0..BAND {
            let [sum_re, sum_im] = isa.parts(sums[k]);
            sums[k] = isa.joined([isa.plus_scaled(sum_re, weights[k], re), isa.plus_scaled(sum_im, weights[k], im)]);
        }
    }
    sums
}

/// The same for a long `line`, a few outputs at a time. `scratch` is as long.
#[inline(always)]
pub fn long_butterfly<const INVERSE: bool>(
    isa: impl Arithmetic,
    line: &mut [Complex],
    [cosines, sines]: &Roots,
    scratch: &mut [Complex],
) {
    let length = line.len();
    let half = line.len() / 2;
    let first = line[0];
    let [sums, differences] = parts(scratch, half);
    let mut total = first;
    for t in 0..half {
        let a = line[t + 1];
        let b = line[length - 1 - t];
        sums[t] = isa.sum(a, b);
        differences[t] = isa.difference(a, b);
        total = isa.sum(total, sums[t]);
    }
    line[0] = total;
    for start in (0..half).step_by(BAND) {
        let even = band_products(isa, &cosines[start * half..], sums, first);
        let odd = band_products(isa, &sines[start * half..], differences, ZERO);
        for k in 0..BAND {
            if start + k < half {
                (line[start + k + 1], line[length - 1 - start - k]) = quarter_turns::<INVERSE>(isa, even[k], odd[k]);
            }
        }
    }
}
