//! The tensor product of [`super::tensor`] with AVX-512, which holds the quads of two lines in one register.
//!
//! It does the same operations in the same order, and so gives the same bits.

use super::paths::{FROM_NODES, TO_NODES};
use crate::dg::Matrix;
use crate::dg::simd::Quad;
use pulp::cast;
use pulp::x86::V4;
use std::arch::x86_64::__m512d;

/// Applies one matrix along each axis of `values`, a square or a cube of side `N`.
#[inline(never)]
pub fn unrolled<const N: usize, const PATH: u8>(
    isa: V4,
    matrices: &[&Matrix; 3],
    turns: &[Quad; 3],
    values: &mut [Quad],
) {
    isa.vectorize(
        #[inline(always)]
        || {
            for plane in values.chunks_exact_mut(N * N) {
                sweep::<N, PATH>(isa, matrices[0], turns[0], [N, 1], plane);
                sweep::<N, PATH>(isa, matrices[1], turns[1], [1, N], plane);
            }
            if values.len() == N * N * N {
                sweep::<N, PATH>(isa, matrices[2], turns[2], [1, N * N], &mut values[..N * N * N]);
            }
        },
    );
}

/// Transforms lines that start `gap` apart and have entries `stride` apart. An odd last line is paired with itself.
#[inline(always)]
fn sweep<const N: usize, const PATH: u8>(
    isa: V4,
    matrix: &Matrix,
    turn: Quad,
    [gap, stride]: [usize; 2],
    values: &mut [Quad],
) {
    let count = values.len() / N;
    let turn = joined(isa, turn, turn);
    let starts = |pair: usize| [2 * pair * gap, (2 * pair + 1).min(count - 1) * gap];
    let pairs = count.div_ceil(2);
    for couple in 0..pairs / 2 {
        // Left alone, the compiler copies the matrix to the stack.
        let matrix = std::hint::black_box(matrix);
        lines::<N, PATH, 2>(isa, matrix, turn, [starts(2 * couple), starts(2 * couple + 1)], stride, values);
    }
    if pairs % 2 == 1 {
        lines::<N, PATH, 1>(isa, std::hint::black_box(matrix), turn, [starts(pairs - 1)], stride, values);
    }
}

#[inline(always)]
fn joined(isa: V4, low: Quad, high: Quad) -> __m512d {
    isa.avx512f._mm512_insertf64x4::<1>(isa.avx512f._mm512_castpd256_pd512(cast(low)), cast(high))
}

#[inline(always)]
fn swap_pairs(isa: V4, value: __m512d) -> __m512d {
    isa.avx512f._mm512_permute_pd::<0b0101_0101>(value)
}

#[inline(always)]
fn lines<const N: usize, const PATH: u8, const PAIRS: usize>(
    isa: V4,
    matrix: &Matrix,
    turn: __m512d,
    starts: [[usize; 2]; PAIRS],
    stride: usize,
    values: &mut [Quad],
) {
    let wide = isa.avx512f;
    let mut sums = [[wide._mm512_setzero_pd(); N]; PAIRS];
    for l in 0..N {
        for (sums, [low, high]) in sums.iter_mut().zip(starts) {
            let own = joined(isa, values[low + l * stride], values[high + l * stride]);
            let mirror = joined(isa, values[low + (N - 1 - l) * stride], values[high + (N - 1 - l) * stride]);
            let input = match PATH {
                FROM_NODES if 2 * l + 1 < N => wide._mm512_add_pd(own, mirror),
                FROM_NODES if 2 * l + 1 > N => {
                    wide._mm512_mul_pd(turn, swap_pairs(isa, wide._mm512_sub_pd(own, mirror)))
                }
                _ => own,
            };
            for (sum, row) in sums.iter_mut().zip(matrix) {
                let entry = wide._mm512_set1_pd(row[l]);
                *sum = if l == 0 { wide._mm512_mul_pd(entry, input) } else { wide._mm512_fmadd_pd(entry, input, *sum) };
            }
        }
    }
    for (sums, [low, high]) in sums.iter().zip(starts) {
        for k in 0..N {
            let output = match PATH {
                TO_NODES if 2 * k + 1 < N => wide._mm512_fmadd_pd(turn, swap_pairs(isa, sums[N - 1 - k]), sums[k]),
                TO_NODES if 2 * k + 1 > N => wide._mm512_fnmadd_pd(turn, swap_pairs(isa, sums[k]), sums[N - 1 - k]),
                _ => sums[k],
            };
            let [first, second]: [Quad; 2] = cast(output);
            values[low + k * stride] = first;
            values[high + k * stride] = second;
        }
    }
}
