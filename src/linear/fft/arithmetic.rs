//! Complex arithmetic on four lanes: in two registers, or with AVX-512 in one. Both give the same bits.

use crate::dg::simd::{Isa, Quad};

/// Real and imaginary parts.
pub type Complex = [Quad; 2];

pub const ZERO: Complex = [Quad::ZERO; 2];

/// Code that uses it must be inlined into [`Self::within`], as for an [`Isa`].
pub trait Arithmetic: Copy {
    /// What one register holds of a value.
    type Part: Copy;

    fn within<R>(self, work: impl FnOnce() -> R) -> R;
    fn sum(self, a: Complex, b: Complex) -> Complex;
    fn difference(self, a: Complex, b: Complex) -> Complex;
    /// The real and the imaginary part. If a register holds both, that is the first, and the second is not used.
    fn parts(self, a: Complex) -> [Self::Part; 2];
    fn joined(self, parts: [Self::Part; 2]) -> Complex;
    fn scaled(self, weight: f64, a: Self::Part) -> Self::Part;
    /// Returns `start` + `weight` a.
    fn plus_scaled(self, start: Self::Part, weight: f64, a: Self::Part) -> Self::Part;
    /// Returns `start` − `weight` a.
    fn minus_scaled(self, start: Self::Part, weight: f64, a: Self::Part) -> Self::Part;
    /// Exchanges the real and the imaginary part.
    fn swapped(self, a: Complex) -> Complex;
    /// Returns (a − ib, a + ib).
    fn quarter_turns(self, a: Complex, b: Complex) -> (Complex, Complex);
    /// Multiplies by cos − i sin, or for the `INVERSE` by cos + i sin. All lanes of the `root` are alike.
    fn turned<const INVERSE: bool>(self, value: Complex, root: &Complex) -> Complex;
}

impl<I: Isa> Arithmetic for I {
    type Part = Quad;

    #[inline(always)]
    fn within<R>(self, work: impl FnOnce() -> R) -> R {
        self.run(work)
    }
    #[inline(always)]
    fn sum(self, a: Complex, b: Complex) -> Complex {
        [self.add(a[0], b[0]), self.add(a[1], b[1])]
    }
    #[inline(always)]
    fn difference(self, a: Complex, b: Complex) -> Complex {
        [self.sub(a[0], b[0]), self.sub(a[1], b[1])]
    }
    #[inline(always)]
    fn parts(self, a: Complex) -> [Quad; 2] {
        a
    }
    #[inline(always)]
    fn joined(self, parts: [Quad; 2]) -> Complex {
        parts
    }
    #[inline(always)]
    fn scaled(self, weight: f64, a: Quad) -> Quad {
        self.mul(self.splat(weight), a)
    }
    #[inline(always)]
    fn plus_scaled(self, start: Quad, weight: f64, a: Quad) -> Quad {
        self.mul_add(self.splat(weight), a, start)
    }
    #[inline(always)]
    fn minus_scaled(self, start: Quad, weight: f64, a: Quad) -> Quad {
        self.neg_mul_add(self.splat(weight), a, start)
    }
    #[inline(always)]
    fn swapped(self, [re, im]: Complex) -> Complex {
        [im, re]
    }
    #[inline(always)]
    fn quarter_turns(self, a: Complex, b: Complex) -> (Complex, Complex) {
        ([self.add(a[0], b[1]), self.sub(a[1], b[0])], [self.sub(a[0], b[1]), self.add(a[1], b[0])])
    }
    #[inline(always)]
    fn turned<const INVERSE: bool>(self, [re, im]: Complex, &[cos, sin]: &Complex) -> Complex {
        if INVERSE {
            [self.neg_mul_add(im, sin, self.mul(re, cos)), self.mul_add(re, sin, self.mul(im, cos))]
        } else {
            [self.mul_add(im, sin, self.mul(re, cos)), self.neg_mul_add(re, sin, self.mul(im, cos))]
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use super::{Arithmetic, Complex, Quad};
    use pulp::cast;
    use pulp::x86::V4;
    use std::arch::x86_64::__m512d;

    /// Swaps the parts, and changes the sign of the new imaginary one.
    #[inline(always)]
    fn times_minus_i(isa: V4, value: Complex) -> __m512d {
        isa.avx512dq._mm512_xor_pd(cast(isa.swapped(value)), cast([Quad::ZERO, Quad([-0.0; 4])]))
    }

    impl Arithmetic for V4 {
        type Part = __m512d;

        #[inline(always)]
        fn within<R>(self, work: impl FnOnce() -> R) -> R {
            self.vectorize(work)
        }
        #[inline(always)]
        fn sum(self, a: Complex, b: Complex) -> Complex {
            cast(self.avx512f._mm512_add_pd(cast(a), cast(b)))
        }
        #[inline(always)]
        fn difference(self, a: Complex, b: Complex) -> Complex {
            cast(self.avx512f._mm512_sub_pd(cast(a), cast(b)))
        }
        #[inline(always)]
        fn parts(self, a: Complex) -> [__m512d; 2] {
            [cast(a); 2]
        }
        #[inline(always)]
        fn joined(self, [whole, _]: [__m512d; 2]) -> Complex {
            cast(whole)
        }
        #[inline(always)]
        fn scaled(self, weight: f64, a: __m512d) -> __m512d {
            self.avx512f._mm512_mul_pd(self.avx512f._mm512_set1_pd(weight), a)
        }
        #[inline(always)]
        fn plus_scaled(self, start: __m512d, weight: f64, a: __m512d) -> __m512d {
            self.avx512f._mm512_fmadd_pd(self.avx512f._mm512_set1_pd(weight), a, start)
        }
        #[inline(always)]
        fn minus_scaled(self, start: __m512d, weight: f64, a: __m512d) -> __m512d {
            self.avx512f._mm512_fnmadd_pd(self.avx512f._mm512_set1_pd(weight), a, start)
        }
        #[inline(always)]
        fn swapped(self, a: Complex) -> Complex {
            cast(self.avx512f._mm512_shuffle_f64x2::<0b01_00_11_10>(cast(a), cast(a)))
        }
        #[inline(always)]
        fn quarter_turns(self, a: Complex, b: Complex) -> (Complex, Complex) {
            let turned = cast(times_minus_i(self, b));
            (self.sum(a, turned), self.difference(a, turned))
        }
        #[inline(always)]
        fn turned<const INVERSE: bool>(self, value: Complex, [cos, sin]: &Complex) -> Complex {
            let along = self.scaled(cos.0[0], cast(value));
            let across = times_minus_i(self, value);
            let sin = sin.0[0];
            cast(if INVERSE { self.minus_scaled(along, sin, across) } else { self.plus_scaled(along, sin, across) })
        }
    }
}
