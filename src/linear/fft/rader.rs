//! Rader's transform of a large prime length p: in the order of the powers of a generator g, it is a
//! cyclic convolution of length p − 1, which two shorter transforms carry out.
//!
//! The exponent q is held at (q mod 2^k, q mod m), where p − 1 = 2^k m and m is odd. The convolution is then a cyclic
//! one on two axes, with no twiddles between them (Agarwal and Cooley).

use super::butterflies::{Roots, add, butterfly, oriented, turned};
use super::{CellFft, Complex, depth_first, root};
use crate::dg::simd::{Isa, Portable, Quad, vectorised};

pub struct Rader {
    /// g^q and g^−q mod p, by the place of q.
    sources: Vec<usize>,
    targets: Vec<usize>,
    fft: CellFft,
    /// The transform of exp(−2πi g^−q / p) over p − 1, conjugated, in that transform's order.
    kernel: Vec<Complex>,
}

impl Rader {
    pub fn new(prime: usize) -> Self {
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
        fft.forward(Portable, &mut kernel, &mut vec![super::ZERO; fft.scratch_len()]);
        for [re, im] in &mut kernel {
            *re = Quad([re.0[0] / length as f64; 4]);
            *im = Quad([-im.0[0] / length as f64; 4]);
        }
        Self { sources, targets, fft, kernel }
    }

    pub fn scratch_len(&self) -> usize {
        self.kernel.len() + self.fft.scratch_len()
    }

    /// X(g^−m) = x(0) + Σ_q x(g^q) exp(−2πi g^(q−m) / p), on a `line` whose entries are `gap` apart.
    pub fn transform<const INVERSE: bool>(
        &self,
        isa: impl Isa,
        (line, gap): (&mut [Complex], usize),
        scratch: &mut [Complex],
    ) {
        let first = oriented::<INVERSE>(line[0]);
        let (cycle, scratch) = scratch.split_at_mut(self.kernel.len());
        let (narrowest, passes) = self.fft.passes.split_last().expect("p − 1 is even");
        vectorised!(isa, {
            for (value, &source) in cycle.iter_mut().zip(&self.sources) {
                *value = oriented::<INVERSE>(line[source * gap]);
            }
            depth_first::<false>(isa, passes, cycle, scratch);
            let sum = match narrowest.radix {
                2 => self.filter::<2>(isa, cycle, first),
                _ => self.filter::<4>(isa, cycle, first),
            };
            line[0] = oriented::<INVERSE>(add(isa, first, sum));
            depth_first::<true>(isa, passes, cycle, scratch);
            for (value, &target) in cycle.iter().zip(&self.targets) {
                line[target * gap] = oriented::<INVERSE>(*value);
            }
        });
    }

    /// The last forward pass, the product with the kernel and the first inverse pass, in one. Adds `constant` to the
    /// convolution, and returns the sum of its inputs.
    #[inline(always)]
    fn filter<const RADIX: usize>(&self, isa: impl Isa, cycle: &mut [Complex], constant: Complex) -> Complex {
        let mut sum = super::ZERO;
        let roots = &Roots::default();
        let groups = cycle.as_chunks_mut::<RADIX>().0.iter_mut().zip(self.kernel.as_chunks::<RADIX>().0);
        for (index, (group, factors)) in groups.enumerate() {
            let mut values = *group;
            butterfly(isa, &mut values, roots);
            let lowest = values[0];
            for (value, &factor) in values.iter_mut().zip(factors) {
                *value = oriented::<true>(turned(isa, *value, factor));
            }
            if index == 0 {
                sum = lowest;
                values[0] = add(isa, values[0], oriented::<true>(constant));
            }
            butterfly(isa, &mut values, roots);
            for (place, value) in group.iter_mut().zip(values) {
                *place = oriented::<true>(value);
            }
        }
        sum
    }
}
