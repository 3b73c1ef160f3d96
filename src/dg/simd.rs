//! Four-lane arithmetic, with the instruction set chosen when the program starts.

use bytemuck::{Pod, Zeroable};

pub const CACHE_LINE: usize = 64;

/// Four values that are computed side by side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Quad(pub [f64; 4]);

impl Quad {
    pub const ZERO: Self = Self([0.0; 4]);

    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[1]) + (self.0[2] + self.0[3])
    }
}

/// An instruction set. Code that uses it must be inlined into [`Isa::run`] to be compiled for it.
pub trait Isa: Copy + Send + Sync + 'static {
    fn run<R>(self, work: impl FnOnce() -> R) -> R;
    fn splat(self, value: f64) -> Quad;
    fn add(self, a: Quad, b: Quad) -> Quad;
    fn sub(self, a: Quad, b: Quad) -> Quad;
    fn mul(self, a: Quad, b: Quad) -> Quad;
    /// Returns a b + c in each lane.
    fn mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad;
    /// Returns c − a b in each lane.
    fn neg_mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad;
    /// Returns the larger of |a| and `largest` in each lane.
    fn max_abs(self, a: Quad, largest: Quad) -> Quad;
    /// Returns the lanes in the order (a₁, a₀, a₃, a₂).
    fn swap_pairs(self, a: Quad) -> Quad;
    fn transpose(self, rows: [Quad; 4]) -> [Quad; 4];
    /// AVX-512, if this is AVX2 on a processor that has both.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn widened(self) -> Option<pulp::x86::V4> {
        None
    }
    /// Hints that a cache line will be needed. Any address will do, since nothing is read.
    #[inline(always)]
    fn prefetch_line(self, _address: *const i8) {}

    /// Hints that `count` values from `first` on will be needed.
    #[inline(always)]
    fn prefetch<T>(self, first: *const T, count: usize) {
        for line in 0..(count * size_of::<T>()).div_ceil(CACHE_LINE) {
            self.prefetch_line(first.cast::<i8>().wrapping_add(line * CACHE_LINE));
        }
    }
}

/// Plain Rust. On 64-bit ARM, where NEON is always present, it compiles to fused NEON instructions.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

#[inline(always)]
fn lanes(lane: impl Fn(usize) -> f64) -> Quad {
    Quad([lane(0), lane(1), lane(2), lane(3)])
}

#[inline(always)]
fn fused(a: f64, b: f64, c: f64) -> f64 {
    // Without hardware support, `mul_add` is a slow library call.
    if cfg!(target_arch = "aarch64") { a.mul_add(b, c) } else { a * b + c }
}

impl Isa for Portable {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Quad {
        Quad([value; 4])
    }
    #[inline(always)]
    fn add(self, a: Quad, b: Quad) -> Quad {
        lanes(|i| a.0[i] + b.0[i])
    }
    #[inline(always)]
    fn sub(self, a: Quad, b: Quad) -> Quad {
        lanes(|i| a.0[i] - b.0[i])
    }
    #[inline(always)]
    fn mul(self, a: Quad, b: Quad) -> Quad {
        lanes(|i| a.0[i] * b.0[i])
    }
    #[inline(always)]
    fn mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad {
        lanes(|i| fused(a.0[i], b.0[i], c.0[i]))
    }
    #[inline(always)]
    fn neg_mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad {
        lanes(|i| fused(-a.0[i], b.0[i], c.0[i]))
    }
    #[inline(always)]
    fn max_abs(self, a: Quad, largest: Quad) -> Quad {
        lanes(|i| a.0[i].abs().max(largest.0[i]))
    }
    #[inline(always)]
    fn swap_pairs(self, a: Quad) -> Quad {
        lanes(|i| a.0[i ^ 1])
    }
    #[inline(always)]
    fn transpose(self, rows: [Quad; 4]) -> [Quad; 4] {
        [0, 1, 2, 3].map(|column| lanes(|row| rows[row].0[column]))
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{Isa, Quad};
    use pulp::cast;
    use pulp::x86::{V3, V4};

    impl Isa for V3 {
        #[inline(always)]
        fn run<R>(self, work: impl FnOnce() -> R) -> R {
            self.vectorize(work)
        }
        #[inline(always)]
        fn widened(self) -> Option<V4> {
            V4::try_new()
        }
        #[inline(always)]
        fn splat(self, value: f64) -> Quad {
            cast(self.avx._mm256_set1_pd(value))
        }
        #[inline(always)]
        fn add(self, a: Quad, b: Quad) -> Quad {
            cast(self.avx._mm256_add_pd(cast(a), cast(b)))
        }
        #[inline(always)]
        fn sub(self, a: Quad, b: Quad) -> Quad {
            cast(self.avx._mm256_sub_pd(cast(a), cast(b)))
        }
        #[inline(always)]
        fn mul(self, a: Quad, b: Quad) -> Quad {
            cast(self.avx._mm256_mul_pd(cast(a), cast(b)))
        }
        #[inline(always)]
        fn mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad {
            cast(self.fma._mm256_fmadd_pd(cast(a), cast(b), cast(c)))
        }
        #[inline(always)]
        fn neg_mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad {
            cast(self.fma._mm256_fnmadd_pd(cast(a), cast(b), cast(c)))
        }
        #[inline(always)]
        fn max_abs(self, a: Quad, largest: Quad) -> Quad {
            let magnitude = self.avx._mm256_andnot_pd(self.avx._mm256_set1_pd(-0.0), cast(a));
            cast(self.avx._mm256_max_pd(magnitude, cast(largest)))
        }
        #[inline(always)]
        fn swap_pairs(self, a: Quad) -> Quad {
            cast(self.avx._mm256_permute_pd::<0b0101>(cast(a)))
        }
        #[inline(always)]
        fn prefetch_line(self, address: *const i8) {
            self.sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address);
        }
        #[inline(always)]
        fn transpose(self, [a, b, c, d]: [Quad; 4]) -> [Quad; 4] {
            let avx = self.avx;
            let even_ab = avx._mm256_unpacklo_pd(cast(a), cast(b));
            let odd_ab = avx._mm256_unpackhi_pd(cast(a), cast(b));
            let even_cd = avx._mm256_unpacklo_pd(cast(c), cast(d));
            let odd_cd = avx._mm256_unpackhi_pd(cast(c), cast(d));
            [
                cast(avx._mm256_permute2f128_pd::<0x20>(even_ab, even_cd)),
                cast(avx._mm256_permute2f128_pd::<0x20>(odd_ab, odd_cd)),
                cast(avx._mm256_permute2f128_pd::<0x31>(even_ab, even_cd)),
                cast(avx._mm256_permute2f128_pd::<0x31>(odd_ab, odd_cd)),
            ]
        }
    }
}

/// WebAssembly's 128-bit vectors, two to a quad. They have no fused multiplication.
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128 {
    use super::{Isa, Quad};
    use bytemuck::cast;
    use std::arch::wasm32::{f64x2_abs, f64x2_add, f64x2_mul, f64x2_pmax, f64x2_splat, f64x2_sub, i64x2_shuffle, v128};

    #[derive(Clone, Copy, Debug)]
    pub struct Simd128;

    #[inline(always)]
    fn halves(quad: Quad) -> [v128; 2] {
        cast(quad)
    }

    /// Applies an instruction to the lower halves of two quads, and to the upper.
    macro_rules! by_halves {
        ($a:expr, $b:expr, $instruction:expr) => {{
            let [a_low, a_high] = halves($a);
            let [b_low, b_high] = halves($b);
            cast::<_, Quad>([$instruction(a_low, b_low), $instruction(a_high, b_high)])
        }};
    }

    impl Isa for Simd128 {
        #[inline(always)]
        fn run<R>(self, work: impl FnOnce() -> R) -> R {
            work()
        }
        #[inline(always)]
        fn splat(self, value: f64) -> Quad {
            cast([f64x2_splat(value); 2])
        }
        #[inline(always)]
        fn add(self, a: Quad, b: Quad) -> Quad {
            by_halves!(a, b, f64x2_add)
        }
        #[inline(always)]
        fn sub(self, a: Quad, b: Quad) -> Quad {
            by_halves!(a, b, f64x2_sub)
        }
        #[inline(always)]
        fn mul(self, a: Quad, b: Quad) -> Quad {
            by_halves!(a, b, f64x2_mul)
        }
        #[inline(always)]
        fn mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad {
            self.add(self.mul(a, b), c)
        }
        #[inline(always)]
        fn neg_mul_add(self, a: Quad, b: Quad, c: Quad) -> Quad {
            self.sub(c, self.mul(a, b))
        }
        #[inline(always)]
        fn max_abs(self, a: Quad, largest: Quad) -> Quad {
            // If either is not a number this gives `largest`, as AVX does.
            let [low, high] = halves(a);
            by_halves!(largest, cast([f64x2_abs(low), f64x2_abs(high)]), f64x2_pmax)
        }
        #[inline(always)]
        fn swap_pairs(self, a: Quad) -> Quad {
            by_halves!(a, a, i64x2_shuffle::<1, 0>)
        }
        #[inline(always)]
        fn transpose(self, [a, b, c, d]: [Quad; 4]) -> [Quad; 4] {
            let even_ab = halves(by_halves!(a, b, i64x2_shuffle::<0, 2>));
            let odd_ab = halves(by_halves!(a, b, i64x2_shuffle::<1, 3>));
            let even_cd = halves(by_halves!(c, d, i64x2_shuffle::<0, 2>));
            let odd_cd = halves(by_halves!(c, d, i64x2_shuffle::<1, 3>));
            [
                cast([even_ab[0], even_cd[0]]),
                cast([odd_ab[0], odd_cd[0]]),
                cast([even_ab[1], even_cd[1]]),
                cast([odd_ab[1], odd_cd[1]]),
            ]
        }
    }
}

/// The instruction set that every processor of this target has.
#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
pub use Portable as Baseline;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub use simd128::Simd128 as Baseline;

/// AVX2 and FMA, if this processor has them.
#[cfg(target_arch = "x86_64")]
pub fn accelerated() -> Option<pulp::x86::V3> {
    pulp::x86::V3::try_new()
}

/// Other processors have nothing to detect.
#[cfg(not(target_arch = "x86_64"))]
pub fn accelerated() -> Option<Baseline> {
    None
}

/// Whether some kernels take eight lanes on this processor.
pub fn has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    return accelerated().and_then(Isa::widened).is_some();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Evaluates `$body` with `$isa` bound to the best instruction set of this processor.
macro_rules! with_best_isa {
    ($isa:ident => $body:expr) => {
        match $crate::dg::simd::accelerated() {
            Some($isa) => $body,
            None => {
                let $isa = $crate::dg::simd::Baseline;
                $body
            }
        }
    };
}
pub(crate) use with_best_isa;

/// Compiles `$body` for the instruction set `$isa`.
macro_rules! vectorised {
    ($isa:expr, $body:expr) => {
        $crate::dg::simd::Isa::run(
            $isa,
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// Compiles `$body` for every instruction set, and runs it with the best.
macro_rules! accelerate {
    ($isa:ident => $body:expr) => {
        $crate::dg::simd::with_best_isa!($isa => $crate::dg::simd::vectorised!($isa, $body))
    };
}
pub(crate) use accelerate;

/// The name of the instruction set in use.
#[cfg(not(target_family = "wasm"))]
pub fn instruction_set() -> &'static str {
    match accelerated() {
        Some(_) if has_avx512() => "AVX2 and FMA, with AVX-512 in the transforms and, from N = 4, the tensor products",
        Some(_) => "AVX2 and FMA",
        None if cfg!(target_arch = "aarch64") => "NEON",
        None => "portable",
    }
}
