//! Rader's transform of a large prime length p: in the order of the powers of a generator g, it is a
//! cyclic convolution of length p − 1, which two shorter transforms carry out.

use super::butterflies::{add, oriented, turned};
use super::{CellFft, Complex, after, before, root};
use crate::dg::simd::{Isa, Portable, Quad, vectorised};

pub struct Rader {
    /// g^q mod p, for q < p − 1.
    powers: Vec<usize>,
    fft: CellFft,
    /// The transform of exp(−2πi g^−q / p) over p − 1, conjugated, in that transform's order.
    kernel: Vec<Complex>,
}

impl Rader {
    pub fn new(prime: usize) -> Self {
        let powers_of =
            |base: usize| std::iter::successors(Some(1), move |power| Some(power * base % prime)).take(prime - 1);
        let generator = (2..prime).find(|&base| powers_of(base).skip(1).all(|power| power != 1));
        let powers: Vec<usize> = powers_of(generator.expect("a prime has a generator")).collect();
        let (fft, length) = (CellFft::new([prime - 1, 1, 1]), prime - 1);
        let mut kernel: Vec<Complex> =
            (0..length).map(|q| root(prime - powers[(length - q) % length], prime)).collect();
        fft.forward(Portable, &mut kernel, &mut vec![super::ZERO; fft.scratch_len()]);
        for [re, im] in &mut kernel {
            (*re, *im) = (Quad([re.0[0] / length as f64; 4]), Quad([-im.0[0] / length as f64; 4]));
        }
        Self { powers, fft, kernel }
    }

    pub fn scratch_len(&self) -> usize {
        self.powers.len() + self.fft.scratch_len()
    }

    /// X(g^−m) = x(0) + Σ_q x(g^q) exp(−2πi g^(q−m) / p), on a `line` whose entries are `gap` apart.
    pub fn transform<const INVERSE: bool>(
        &self,
        isa: impl Isa,
        (line, gap): (&mut [Complex], usize),
        twiddles: Option<&[Complex]>,
        scratch: &mut [Complex],
    ) {
        let (first, (cycle, scratch)) = (oriented::<INVERSE>(line[0]), scratch.split_at_mut(self.powers.len()));
        vectorised!(isa, {
            for (value, &power) in cycle.iter_mut().zip(&self.powers) {
                *value = before::<INVERSE>(isa, line[power * gap], twiddles, power);
            }
            self.fft.forward(isa, cycle, scratch);
            line[0] = oriented::<INVERSE>(add(isa, first, cycle[0]));
            for (value, &factor) in cycle.iter_mut().zip(&self.kernel) {
                *value = turned(isa, *value, factor);
            }
            cycle[0] = add(isa, first, cycle[0]);
            self.fft.inverse(isa, cycle, scratch);
            line[gap] = after::<INVERSE>(isa, cycle[0], twiddles, 1);
            for (value, &power) in cycle[1..].iter().zip(self.powers.iter().rev()) {
                line[power * gap] = after::<INVERSE>(isa, *value, twiddles, power);
            }
        });
    }
}
