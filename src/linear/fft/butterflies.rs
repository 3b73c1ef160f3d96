//! Complex arithmetic on four lanes, and Fourier transforms of a few values.

use super::{Complex, ZERO, root};
use crate::dg::simd::Isa;
use crate::linear::tensor::parts;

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

/// r is the odd part of the radix. Unless the butterfly `is_long`, there is one band.
pub fn roots(radix: usize, is_long: bool) -> Roots {
    let odd = radix >> radix.trailing_zeros();
    let (half, band) = (odd / 2, if is_long { BAND } else { (odd / 2).max(1) });
    let powers = (1..=half).step_by(band).flat_map(|k| (1..=half).flat_map(move |t| (k..k + band).map(move |k| k * t)));
    [0, 1].map(|part| powers.clone().map(|power| root(power, odd)[part].0[0]).collect())
}

#[inline(always)]
pub fn butterfly<const RADIX: usize>(isa: impl Isa, line: &mut [Complex; RADIX], roots: &Roots) {
    match &mut line[..] {
        [a, b] => (*a, *b) = (add(isa, *a, *b), sub(isa, *a, *b)),
        [a, b, c, d] => {
            let (even, odd) = (add(isa, *a, *c), add(isa, *b, *d));
            (*b, *d) = quarter_turns(isa, sub(isa, *a, *c), sub(isa, *b, *d));
            (*a, *c) = (add(isa, even, odd), sub(isa, even, odd));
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

/// start + Σ_t weights[t][k] inputs[t] for the first `count` rows k, which should all fit in the registers.
#[inline(always)]
fn products<const ROWS: usize>(
    isa: impl Isa,
    count: usize,
    weights: &[f64],
    inputs: &[Complex],
    start: Complex,
) -> [Complex; ROWS] {
    let (mut sums, weights) = ([start; ROWS], &weights[..count * inputs.len()]);
    for (t, input) in inputs.iter().enumerate() {
        for k in 0..count {
            let weight = isa.splat(weights[t * count + k]);
            sums[k] = [isa.mul_add(weight, input[0], sums[k][0]), isa.mul_add(weight, input[1], sums[k][1])];
        }
    }
    sums
}

/// An odd length: the sums of mirrored entries meet the cosines, and their differences the sines.
#[inline(always)]
fn odd_butterfly<const LENGTH: usize>(isa: impl Isa, line: &mut [Complex; LENGTH], [cosines, sines]: &Roots) {
    let (half, first, mut sums, mut differences) = (LENGTH / 2, line[0], [ZERO; LENGTH], [ZERO; LENGTH]);
    for t in 0..half {
        let (a, b) = (line[t + 1], line[LENGTH - 1 - t]);
        (sums[t], differences[t]) = (add(isa, a, b), sub(isa, a, b));
        line[0] = add(isa, line[0], sums[t]);
    }
    let even = products::<LENGTH>(isa, half, cosines, &sums[..half], first);
    let odd = products::<LENGTH>(isa, half, sines, &differences[..half], ZERO);
    for k in 0..half {
        (line[k + 1], line[LENGTH - 1 - k]) = quarter_turns(isa, even[k], odd[k]);
    }
}

/// The same for a long `line`, a few outputs at a time. `scratch` is as long.
#[inline(always)]
pub fn long_butterfly(isa: impl Isa, line: &mut [Complex], [cosines, sines]: &Roots, scratch: &mut [Complex]) {
    let (length, half, first) = (line.len(), line.len() / 2, line[0]);
    let ([sums, differences], mut total) = (parts(scratch, half), first);
    for t in 0..half {
        let (a, b) = (line[t + 1], line[length - 1 - t]);
        (sums[t], differences[t]) = (add(isa, a, b), sub(isa, a, b));
        total = add(isa, total, sums[t]);
    }
    line[0] = total;
    for start in (0..half).step_by(BAND) {
        let even = products::<BAND>(isa, BAND, &cosines[start * half..], sums, first);
        let odd = products::<BAND>(isa, BAND, &sines[start * half..], differences, ZERO);
        for k in 0..BAND {
            if start + k < half {
                (line[start + k + 1], line[length - 1 - start - k]) = quarter_turns(isa, even[k], odd[k]);
            }
        }
    }
}
