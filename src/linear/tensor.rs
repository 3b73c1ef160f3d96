//! The kernels of a block: small tensor products and mode-by-mode tables, four lanes at once.

pub use super::paths::{FROM_NODES, TO_NODES, WITHIN};
use crate::dg::simd::{Isa, Quad, vectorised};
use crate::dg::{Matrix, with_node_count};

/// Beyond this, two lines no longer fit in the registers. Those of WebAssembly hold only half a quad.
const MOST_PAIRED_NODES: usize = if cfg!(target_family = "wasm") { 3 } else { 6 };

/// Applies one matrix along each axis of `values`, a square or a cube of side `nodes`. Multiplying the
/// pairs of lanes by ±i along an axis is swapping them and multiplying by its entry of `turns`.
#[inline]
pub fn tensor_product<const PATH: u8>(
    isa: impl Isa,
    nodes: usize,
    matrices: &[&Matrix; 3],
    turns: &[Quad; 3],
    values: &mut [Quad],
) {
    // With fewer nodes, joining the lines costs as much as it saves.
    #[cfg(target_arch = "x86_64")]
    if nodes >= 5
        && let Some(wide) = isa.widened()
    {
        return with_node_count!(nodes, N => super::wide_tensor::unrolled::<N, PATH>(wide, matrices, turns, values));
    }
    with_node_count!(nodes, N => unrolled::<N, PATH>(isa, matrices, turns, values));
}

#[inline(never)]
fn unrolled<const N: usize, const PATH: u8>(
    isa: impl Isa,
    matrices: &[&Matrix; 3],
    turns: &[Quad; 3],
    values: &mut [Quad],
) {
    vectorised!(isa, {
        // With N = 0 a square is also a cube, and the matrix of its reduced z axis is 1.
        let is_cube = values.len() == N * N * N;
        for plane in values.chunks_exact_mut(N * N) {
            sweep::<N, PATH>(isa, matrices[0], turns[0], [N, 1], plane);
            sweep::<N, PATH>(isa, matrices[1], turns[1], [1, N], plane);
        }
        if is_cube {
            sweep::<N, PATH>(isa, matrices[2], turns[2], [1, N * N], &mut values[..N * N * N]);
        }
    });
}

/// Transforms lines that start `gap` apart and have entries `stride` apart, two for each load of the matrix.
#[inline(always)]
fn sweep<const N: usize, const PATH: u8>(
    isa: impl Isa,
    matrix: &Matrix,
    turn: Quad,
    [gap, stride]: [usize; 2],
    values: &mut [Quad],
) {
    let count = values.len() / N;
    let pairs = if N <= MOST_PAIRED_NODES { count / 2 } else { 0 };
    for pair in 0..pairs {
        // Left alone, the compiler copies a large matrix to the stack, which costs more than it saves.
        let matrix = if N > 5 { std::hint::black_box(matrix) } else { matrix };
        lines::<N, PATH, 2>(isa, matrix, turn, [2 * pair * gap, (2 * pair + 1) * gap], stride, values);
    }
    for line in 2 * pairs..count {
        lines::<N, PATH, 1>(isa, matrix, turn, [line * gap], stride, values);
    }
}

#[inline(always)]
fn lines<const N: usize, const PATH: u8, const LINES: usize>(
    isa: impl Isa,
    matrix: &Matrix,
    turn: Quad,
    starts: [usize; LINES],
    stride: usize,
    values: &mut [Quad],
) {
    let mut sums = [[Quad::ZERO; N]; LINES];
    // With six nodes, the sums of two lines fit in the registers only half at a time.
    if N > 5 && LINES > 1 {
        multiply::<N, PATH, LINES, 1>(isa, matrix, turn, starts, stride, values, &mut sums);
        multiply::<N, PATH, LINES, 2>(isa, matrix, turn, starts, stride, values, &mut sums);
    } else {
        multiply::<N, PATH, LINES, 3>(isa, matrix, turn, starts, stride, values, &mut sums);
    }
    for (sums, start) in sums.iter().zip(starts) {
        for k in 0..N {
            values[start + k * stride] = match PATH {
                TO_NODES if 2 * k + 1 < N => isa.mul_add(turn, isa.swap_pairs(sums[N - 1 - k]), sums[k]),
                TO_NODES if 2 * k + 1 > N => isa.neg_mul_add(turn, isa.swap_pairs(sums[k]), sums[N - 1 - k]),
                _ => sums[k],
            };
        }
    }
}

/// The bits of `HALVES` choose the lower and the upper rows of the matrix.
#[inline(always)]
fn multiply<const N: usize, const PATH: u8, const LINES: usize, const HALVES: u8>(
    isa: impl Isa,
    matrix: &Matrix,
    turn: Quad,
    starts: [usize; LINES],
    stride: usize,
    values: &[Quad],
    sums: &mut [[Quad; N]; LINES],
) {
    let (first, end) = const { (if HALVES & 1 > 0 { 0 } else { N / 2 }, if HALVES & 2 > 0 { N } else { N / 2 }) };
    for l in 0..N {
        for (sums, start) in sums.iter_mut().zip(starts) {
            let own = values[start + l * stride];
            let mirror = values[start + (N - 1 - l) * stride];
            let input = match PATH {
                FROM_NODES if 2 * l + 1 < N => isa.add(own, mirror),
                FROM_NODES if 2 * l + 1 > N => isa.mul(turn, isa.swap_pairs(isa.sub(own, mirror))),
                _ => own,
            };
            for k in first..end {
                let entry = isa.splat(matrix[k][l]);
                sums[k] = if l == 0 { isa.mul(entry, input) } else { isa.mul_add(entry, input, sums[k]) };
            }
        }
    }
}

/// `values` as `PARTS` slices of `length`.
#[inline(always)]
pub fn parts<T, const PARTS: usize>(values: &mut [T], length: usize) -> [&mut [T]; PARTS] {
    let (mut rest, mut parts): (_, [&mut [T]; PARTS]) = (values, std::array::from_fn(|_| Default::default()));
    // Within `from_fn` this would be too long to be inlined.
    for part in &mut parts {
        (*part, rest) = rest.split_at_mut(length);
    }
    parts
}

/// Multiplies each of `modes` modes by its small matrix in `table`, whose rows are the polarisations:
/// from amplitudes to components, or back with `TRANSPOSED`. `merge` takes the old output and the product.
#[inline(always)]
pub fn mix<const TRANSPOSED: bool>(
    isa: impl Isa,
    modes: usize,
    table: &[f64],
    input: &[Quad],
    output: &mut [Quad],
    merge: impl Fn(Quad, Quad) -> Quad,
) {
    match (table.len() == modes, table.len() == 2 * modes, TRANSPOSED) {
        (true, _, _) => mix_unrolled::<1, 1, false>(isa, modes, table, input, output, merge),
        (_, true, false) => mix_unrolled::<1, 2, false>(isa, modes, table, input, output, merge),
        (_, true, true) => mix_unrolled::<2, 1, true>(isa, modes, table, input, output, merge),
        (_, _, false) => mix_unrolled::<2, 3, false>(isa, modes, table, input, output, merge),
        (_, _, true) => mix_unrolled::<3, 2, true>(isa, modes, table, input, output, merge),
    }
}

#[inline(always)]
fn mix_unrolled<const INPUTS: usize, const OUTPUTS: usize, const TRANSPOSED: bool>(
    isa: impl Isa,
    modes: usize,
    table: &[f64],
    input: &[Quad],
    output: &mut [Quad],
    merge: impl Fn(Quad, Quad) -> Quad,
) {
    let inputs: [&[Quad]; INPUTS] = std::array::from_fn(|i| &input[i * modes..][..modes]);
    let mut outputs = parts::<_, OUTPUTS>(output, modes);
    let table = &table.as_chunks::<INPUTS>().0.as_chunks::<OUTPUTS>().0[..modes];
    for (mode, entries) in table.iter().enumerate() {
        let entry =
            |i: usize, o: usize| entries.as_flattened()[if TRANSPOSED { o * INPUTS + i } else { i * OUTPUTS + o }];
        let mut values = [Quad::ZERO; INPUTS];
        for (value, input) in values.iter_mut().zip(inputs) {
            *value = input[mode];
        }
        for (o, output) in outputs.iter_mut().enumerate() {
            let mut sum = isa.mul(isa.splat(entry(0, o)), values[0]);
            for (i, &value) in values.iter().enumerate().skip(1) {
                sum = isa.mul_add(isa.splat(entry(i, o)), value, sum);
            }
            output[mode] = merge(output[mode], sum);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dg::MAX_NODES;
    use crate::dg::simd::with_best_isa;

    fn assert_same_bits<const PATH: u8>(isa: impl Isa, nodes: usize, axes: u32) {
        let mut random = fastrand::Rng::with_seed(1);
        let matrices: [Matrix; 3] =
            std::array::from_fn(|_| std::array::from_fn(|_| std::array::from_fn(|_| random.f64())));
        let turns = [[-1.0, 1.0, -1.0, 1.0], [-1.0, 1.0, 1.0, -1.0], [1.0, -1.0, 1.0, -1.0]].map(Quad);
        let mut widest: Vec<Quad> = (0..nodes.pow(axes)).map(|_| Quad(std::array::from_fn(|_| random.f64()))).collect();
        let mut plain = widest.clone();
        tensor_product::<PATH>(isa, nodes, &matrices.each_ref(), &turns, &mut widest);
        with_node_count!(nodes, N => unrolled::<N, PATH>(isa, &matrices.each_ref(), &turns, &mut plain));
        assert_eq!(widest, plain, "path {PATH}, {nodes} nodes, {axes} axes");
    }

    #[test]
    fn the_widest_kernel_gives_the_bits_of_that_with_four_lanes() {
        for nodes in 1..=MAX_NODES {
            for axes in [2, 3] {
                with_best_isa!(isa => {
                    assert_same_bits::<WITHIN>(isa, nodes, axes);
                    assert_same_bits::<TO_NODES>(isa, nodes, axes);
                    assert_same_bits::<FROM_NODES>(isa, nodes, axes);
                });
            }
        }
    }
}
