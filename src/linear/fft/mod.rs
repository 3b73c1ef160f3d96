//! An in-place Fourier transform over the cells, of four nodes at once.
//!
//! Library transforms take one sequence at a time and sort their output. Here the lanes are independent
//! sequences and the frequencies stay in digit-reversed order, which [`CellFft::position`] looks up.

mod arithmetic;
mod buffer;
mod butterflies;

use super::tensor::parts;
use crate::dg::simd::{Isa, Portable, Quad, has_avx512};
use arithmetic::{Arithmetic, ZERO};
use butterflies::{Roots, butterfly, long_butterfly, root};

pub use arithmetic::Complex;
pub use buffer::Buffer;

/// This many values fit in a first-level cache, with room to spare.
const CACHED: usize = 256;
/// In the order of preference. Larger composite ones do not fit in the registers, and are slower.
const RADICES: [usize; 8] = [4, 6, 2, 3, 5, 7, 11, 13];
/// AVX-512 has the registers for this one too, and takes it first.
const WIDE_RADIX: usize = 10;

/// From this prime on, a convolution is cheaper than the plain sums.
const CONVOLVED: usize = 31;

/// One Cooley-Tukey pass over data of shape [any][radix][span][stride].
struct Pass {
    axis: usize,
    radix: usize,
    span: usize,
    stride: usize,
    /// (cos, sin) of 2π j t / (radix × span), by j < span and then t < radix.
    twiddles: Vec<Complex>,
    /// j for each place in [span][stride] from j = 1 on, which saves a division.
    twiddle_rows: Vec<u16>,
    roots: Roots,
    rader: Option<Rader>,
}

pub struct CellFft {
    cells: [usize; 3],
    /// From the widest to the narrowest.
    passes: Vec<Pass>,
}

fn plan(cells: [usize; 3], axis: usize) -> Vec<Pass> {
    let mut length = cells[axis];
    let stride = cells[..axis].iter().product();
    let mut passes = Vec::new();
    while length > 1 {
        let divides = |radix: &usize| length.is_multiple_of(*radix);
        let radices = has_avx512().then_some(WIDE_RADIX).into_iter().chain(RADICES);
        let radix = radices.chain(13..).find(divides).expect("a number divides itself");
        let span = length / radix;
        passes.push(Pass {
            axis,
            radix,
            span,
            stride,
            twiddles: (0..length).map(|i| root(i / radix * (i % radix), length)).collect(),
            twiddle_rows: (stride..span * stride).map(|offset| (offset / stride) as u16).collect(),
            roots: if radix < CONVOLVED { butterflies::roots(radix, radix > 13) } else { Roots::default() },
            rader: (radix >= CONVOLVED).then(|| Rader::new(radix)),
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
        self.passes
            .iter()
            .map(|pass| pass.radix + pass.rader.as_ref().map_or(pass.radix, Rader::scratch_len))
            .max()
            .unwrap_or(0)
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
        self.widest::<false>(isa, data, scratch);
    }

    /// Σ_θ F(θ) exp(iθc), unscaled.
    pub fn inverse(&self, isa: impl Isa, data: &mut [Complex], scratch: &mut [Complex]) {
        self.widest::<true>(isa, data, scratch);
    }

    fn widest<const INVERSE: bool>(&self, isa: impl Isa, data: &mut [Complex], scratch: &mut [Complex]) {
        #[cfg(target_arch = "x86_64")]
        if let Some(wide) = isa.widened() {
            return depth_first::<INVERSE>(wide, &self.passes, data, scratch);
        }
        depth_first::<INVERSE>(isa, &self.passes, data, scratch);
    }
}

/// A pass splits the data into independent parts, and each part is finished while it is in the cache.
fn depth_first<const INVERSE: bool>(
    isa: impl Arithmetic,
    passes: &[Pass],
    data: &mut [Complex],
    scratch: &mut [Complex],
) {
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
    /// Decimation in frequency, or its transpose.
    fn run<const INVERSE: bool>(&self, isa: impl Arithmetic, data: &mut [Complex], scratch: &mut [Complex]) {
        match self.radix {
            2 => self.unrolled::<2, INVERSE>(isa, data),
            3 => self.unrolled::<3, INVERSE>(isa, data),
            4 => self.unrolled::<4, INVERSE>(isa, data),
            5 => self.unrolled::<5, INVERSE>(isa, data),
            6 => self.unrolled::<6, INVERSE>(isa, data),
            7 => self.unrolled::<7, INVERSE>(isa, data),
            #[cfg(target_arch = "x86_64")]
            WIDE_RADIX => self.unrolled::<WIDE_RADIX, INVERSE>(isa, data),
            11 => self.unrolled::<11, INVERSE>(isa, data),
            13 => self.unrolled::<13, INVERSE>(isa, data),
            _ => self.large_prime::<INVERSE>(isa, data, scratch),
        }
    }

    #[inline(never)]
    fn large_prime<const INVERSE: bool>(&self, isa: impl Arithmetic, data: &mut [Complex], scratch: &mut [Complex]) {
        let gap = self.span * self.stride;
        let (line, scratch) = scratch.split_at_mut(self.radix);
        isa.within(
            #[inline(always)]
            || {
                for block in data.chunks_exact_mut(self.radix * gap) {
                    for offset in 0..gap {
                        let twiddles = self.twiddles.chunks_exact(self.radix).nth(offset / self.stride);
                        let twiddles = twiddles.filter(|_| offset >= self.stride);
                        if let Some(rader) = &self.rader {
                            let line = &mut block[offset..];
                            twiddle::<INVERSE>(isa, (line, gap), twiddles.filter(|_| INVERSE));
                            rader.transform::<INVERSE>(isa, (line, gap), scratch);
                            twiddle::<INVERSE>(isa, (line, gap), twiddles.filter(|_| !INVERSE));
                            continue;
                        }
                        for (t, value) in line.iter_mut().enumerate() {
                            *value = before::<INVERSE>(isa, block[offset + t * gap], twiddles, t);
                        }
                        long_butterfly::<INVERSE>(isa, line, &self.roots, scratch);
                        for (t, value) in line.iter().enumerate() {
                            block[offset + t * gap] = after::<INVERSE>(isa, *value, twiddles, t);
                        }
                    }
                }
            },
        );
    }

    #[inline(never)]
    fn unrolled<const RADIX: usize, const INVERSE: bool>(&self, isa: impl Arithmetic, data: &mut [Complex]) {
        isa.within(
            #[inline(always)]
            || {
                let gap = self.span * self.stride;
                let roots = &self.roots;
                if gap == 1 {
                    for values in data.as_chunks_mut::<RADIX>().0 {
                        transform::<RADIX, INVERSE>(isa, &mut parts(values, 1), 0, None, roots);
                    }
                    return;
                }
                for block in data.chunks_exact_mut(RADIX * gap) {
                    let mut rows = parts::<_, RADIX>(block, gap);
                    for offset in 0..self.stride.min(gap) {
                        transform::<RADIX, INVERSE>(isa, &mut rows, offset, None, roots);
                    }
                    for (offset, &j) in (self.stride..gap).zip(&self.twiddle_rows) {
                        let twiddles = &self.twiddles.as_chunks::<RADIX>().0[usize::from(j)];
                        transform::<RADIX, INVERSE>(isa, &mut rows, offset, Some(twiddles), roots);
                    }
                }
            },
        );
    }
}

/// Turns a `line` whose entries are `gap` apart, in a pass of its own.
#[inline(always)]
fn twiddle<const INVERSE: bool>(
    isa: impl Arithmetic,
    (line, gap): (&mut [Complex], usize),
    twiddles: Option<&[Complex]>,
) {
    for (t, twiddle) in twiddles.unwrap_or_default().iter().enumerate() {
        line[t * gap] = isa.turned::<INVERSE>(line[t * gap], twiddle);
    }
}

/// Entry `t` on its way into a butterfly.
#[inline(always)]
fn before<const INVERSE: bool>(
    isa: impl Arithmetic,
    value: Complex,
    twiddles: Option<&[Complex]>,
    t: usize,
) -> Complex {
    match twiddles {
        Some(twiddles) if INVERSE && t > 0 => isa.turned::<true>(value, &twiddles[t]),
        _ => value,
    }
}

/// Entry `t` on its way out.
#[inline(always)]
fn after<const INVERSE: bool>(isa: impl Arithmetic, value: Complex, twiddles: Option<&[Complex]>, t: usize) -> Complex {
    match twiddles {
        Some(twiddles) if !INVERSE && t > 0 => isa.turned::<false>(value, &twiddles[t]),
        _ => value,
    }
}

/// Transforms the entries at `offset` in each row.
#[inline(always)]
fn transform<const RADIX: usize, const INVERSE: bool>(
    isa: impl Arithmetic,
    rows: &mut [&mut [Complex]; RADIX],
    offset: usize,
    twiddles: Option<&[Complex]>,
    roots: &Roots,
) {
    let mut line = [ZERO; RADIX];
    for t in 0..RADIX {
        line[t] = before::<INVERSE>(isa, rows[t][offset], twiddles, t);
    }
    butterfly::<RADIX, INVERSE>(isa, &mut line, roots);
    for t in 0..RADIX {
        rows[t][offset] = after::<INVERSE>(isa, line[t], twiddles, t);
    }
}

/// Swapping real and imaginary parts reverses the sign of the exponent, so both directions share one kernel.
#[inline(always)]
fn oriented<const INVERSE: bool>(isa: impl Arithmetic, value: Complex) -> Complex {
    if INVERSE { isa.swapped(value) } else { value }
}

/// Rader's transform of a large prime length p: in the order of the powers of a generator g, it is a
/// cyclic convolution of length p − 1, which two shorter transforms carry out.
///
/// The exponent q is held at (q mod 2^k, q mod m), where p − 1 = 2^k m and m is odd. The convolution is then a cyclic
/// one on two axes, with no twiddles between them (Agarwal and Cooley).
struct Rader {
    /// g^q and g^−q mod p, by the place of q.
    sources: Vec<usize>,
    targets: Vec<usize>,
    fft: CellFft,
    /// The transform of exp(−2πi g^−q / p) over p − 1, conjugated, in that transform's order.
    kernel: Vec<Complex>,
}

impl Rader {
    fn new(prime: usize) -> Self {
        let length = prime - 1;
        let powers_of =
            |base: usize| std::iter::successors(Some(1), move |power| Some(power * base % prime)).take(length);
        let generator = (2..prime).find(|&base| powers_of(base).skip(1).all(|power| power != 1));
        let even = 1 << length.trailing_zeros();
        let odd = length >> length.trailing_zeros();
        let place = |q: usize| q % odd * even + q % even;
        let mut sources = vec![0; length];
        let mut targets = vec![0; length];
        for (q, power) in powers_of(generator.expect("a prime has a generator")).enumerate() {
            sources[place(q)] = power;
            targets[place(length - q)] = power;
        }
        let fft = CellFft::new([even, odd, 1]);
        let mut kernel: Vec<Complex> = targets.iter().map(|target| root(prime - target, prime)).collect();
        fft.forward(Portable, &mut kernel, &mut vec![ZERO; fft.scratch_len()]);
        for [re, im] in &mut kernel {
            *re = Quad([re.0[0] / length as f64; 4]);
            *im = Quad([-im.0[0] / length as f64; 4]);
        }
        Self { sources, targets, fft, kernel }
    }

    fn scratch_len(&self) -> usize {
        self.kernel.len() + self.fft.scratch_len()
    }

    /// X(g^−m) = x(0) + Σ_q x(g^q) exp(−2πi g^(q−m) / p), on a `line` whose entries are `gap` apart.
    fn transform<const INVERSE: bool>(
        &self,
        isa: impl Arithmetic,
        (line, gap): (&mut [Complex], usize),
        scratch: &mut [Complex],
    ) {
        let first = oriented::<INVERSE>(isa, line[0]);
        let (cycle, scratch) = scratch.split_at_mut(self.kernel.len());
        let (narrowest, passes) = self.fft.passes.split_last().expect("p − 1 is even");
        isa.within(
            #[inline(always)]
            || {
                for (value, &source) in cycle.iter_mut().zip(&self.sources) {
                    *value = oriented::<INVERSE>(isa, line[source * gap]);
                }
                depth_first::<false>(isa, passes, cycle, scratch);
                let sum = match narrowest.radix {
                    2 => self.filter::<2>(isa, cycle, first),
                    _ => self.filter::<4>(isa, cycle, first),
                };
                line[0] = oriented::<INVERSE>(isa, isa.sum(first, sum));
                depth_first::<true>(isa, passes, cycle, scratch);
                for (value, &target) in cycle.iter().zip(&self.targets) {
                    line[target * gap] = oriented::<INVERSE>(isa, *value);
                }
            },
        );
    }

    /// The last forward pass, the product with the kernel and the first inverse pass, in one. Adds `constant` to the
    /// convolution, and returns the sum of its inputs.
    #[inline(always)]
    fn filter<const RADIX: usize>(&self, isa: impl Arithmetic, cycle: &mut [Complex], constant: Complex) -> Complex {
        let mut sum = ZERO;
        let roots = &Roots::default();
        let groups = cycle.as_chunks_mut::<RADIX>().0.iter_mut().zip(self.kernel.as_chunks::<RADIX>().0);
        for (index, (group, factors)) in groups.enumerate() {
            let mut values = *group;
            butterfly::<RADIX, false>(isa, &mut values, roots);
            let lowest = values[0];
            for (value, factor) in values.iter_mut().zip(factors) {
                *value = isa.turned::<false>(*value, factor);
            }
            if index == 0 {
                sum = lowest;
                values[0] = isa.sum(values[0], constant);
            }
            butterfly::<RADIX, true>(isa, &mut values, roots);
            *group = values;
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dg::simd::with_best_isa;

    fn assert_same_bits<const INVERSE: bool>(isa: impl Isa, length: usize) {
        let fft = CellFft::new([length, 2, 1]);
        let mut random = fastrand::Rng::with_seed(1);
        let mut quad = || Quad(std::array::from_fn(|_| random.f64()));
        let mut widest: Vec<Complex> = (0..2 * length).map(|_| [quad(), quad()]).collect();
        let mut plain = widest.clone();
        let mut scratch = Buffer::zeros(fft.scratch_len());
        fft.widest::<INVERSE>(isa, &mut widest, &mut scratch);
        depth_first::<INVERSE>(isa, &fft.passes, &mut plain, &mut scratch);
        assert_eq!(widest, plain, "{length} cells");
    }

    #[test]
    fn the_widest_arithmetic_gives_the_bits_of_that_with_four_lanes() {
        for length in 1..=101 {
            with_best_isa!(isa => {
                assert_same_bits::<false>(isa, length);
                assert_same_bits::<true>(isa, length);
            });
        }
    }
}
