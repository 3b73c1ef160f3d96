//! The kernels of a block: small tensor products and mode-by-mode tables, four lanes at once.

use crate::dg::simd::{Isa, Quad, vectorised};
use crate::dg::{Matrix, with_node_count};

/// A tensor product stays in the parity basis, or ends or starts at the nodes.
pub const WITHIN: u8 = 0;
pub const TO_NODES: u8 = 1;
pub const FROM_NODES: u8 = 2;

/// Applies one matrix along each axis of `values`, a square or a cube of side `nodes`. Multiplying the
/// pairs of lanes by ±i along an axis is swapping them and multiplying by its entry of `turns`.
#[inline(always)]
pub fn tensor_product<const PATH: u8>(
    isa: impl Isa,
    nodes: usize,
    matrices: &[&Matrix; 3],
    turns: &[Quad; 3],
    values: &mut [Quad],
) {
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
        let planes = values.as_chunks_mut::<N>().0.as_chunks_mut::<N>().0;
        for plane in planes.iter_mut() {
            for row in plane.iter_mut() {
                *row = line::<N, PATH>(isa, matrices[0], turns[0], *row);
            }
            across::<N, PATH, _>(isa, matrices[1], turns[1], plane, |row| row);
        }
        // A reduced z axis has one node and no matrix; with N = 0 its matrix is 1.
        if let Ok(cube) = <&mut [[[Quad; N]; N]; N]>::try_from(planes) {
            across::<N, PATH, _>(isa, matrices[2], turns[2], cube, |plane| plane.as_flattened_mut());
        }
    });
}

/// Transforms the lines that run across `layers`.
#[inline(always)]
fn across<const N: usize, const PATH: u8, Layer>(
    isa: impl Isa,
    matrix: &Matrix,
    turn: Quad,
    layers: &mut [Layer; N],
    values: impl Fn(&mut Layer) -> &mut [Quad],
) {
    for offset in 0..size_of::<Layer>() / size_of::<Quad>() {
        let mut input = [Quad::ZERO; N];
        for (input, layer) in input.iter_mut().zip(layers.iter_mut()) {
            *input = values(layer)[offset];
        }
        for (layer, output) in layers.iter_mut().zip(line::<N, PATH>(isa, matrix, turn, input)) {
            values(layer)[offset] = output;
        }
    }
}

#[inline(always)]
fn line<const N: usize, const PATH: u8>(isa: impl Isa, matrix: &Matrix, turn: Quad, mut input: [Quad; N]) -> [Quad; N] {
    if PATH == FROM_NODES {
        for k in 0..N / 2 {
            let (node, mirror) = (input[k], input[N - 1 - k]);
            input[k] = isa.add(node, mirror);
            input[N - 1 - k] = isa.mul(turn, isa.swap_pairs(isa.sub(mirror, node)));
        }
    }
    let mut output = [Quad::ZERO; N];
    for (output, row) in output.iter_mut().zip(matrix) {
        *output = isa.mul(isa.splat(row[0]), input[0]);
        for l in 1..N {
            *output = isa.mul_add(isa.splat(row[l]), input[l], *output);
        }
    }
    if PATH == TO_NODES {
        for k in 0..N / 2 {
            let (even, odd) = (output[k], isa.swap_pairs(output[N - 1 - k]));
            output[k] = isa.mul_add(turn, odd, even);
            output[N - 1 - k] = isa.neg_mul_add(turn, odd, even);
        }
    }
    output
}

/// Multiplies each of `modes` modes by its small matrix in `table`, whose rows are the polarisations:
/// from amplitudes to components, or back with `TRANSPOSED`.
#[inline(always)]
pub fn mix<const TRANSPOSED: bool>(isa: impl Isa, modes: usize, table: &[f64], input: &[Quad], output: &mut [Quad]) {
    match (table.len() == modes, table.len() == 2 * modes, TRANSPOSED) {
        (true, _, _) => mix_unrolled::<1, 1, false>(isa, modes, table, input, output),
        (_, true, false) => mix_unrolled::<1, 2, false>(isa, modes, table, input, output),
        (_, true, true) => mix_unrolled::<2, 1, true>(isa, modes, table, input, output),
        (_, _, false) => mix_unrolled::<2, 3, false>(isa, modes, table, input, output),
        (_, _, true) => mix_unrolled::<3, 2, true>(isa, modes, table, input, output),
    }
}

#[inline(always)]
fn mix_unrolled<const INPUTS: usize, const OUTPUTS: usize, const TRANSPOSED: bool>(
    isa: impl Isa,
    modes: usize,
    table: &[f64],
    input: &[Quad],
    output: &mut [Quad],
) {
    let inputs: [&[Quad]; INPUTS] = std::array::from_fn(|i| &input[i * modes..][..modes]);
    let mut outputs = output.chunks_exact_mut(modes);
    let mut outputs: [&mut [Quad]; OUTPUTS] =
        std::array::from_fn(|_| &mut outputs.next().expect("room for each output")[..modes]);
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
            output[mode] = sum;
        }
    }
}

/// y = a x + b y
#[inline(always)]
pub fn combine(isa: impl Isa, a: f64, x: &[Quad], b: f64, y: &mut [Quad]) {
    let (a, b) = (isa.splat(a), isa.splat(b));
    for (y, &x) in y.iter_mut().zip(x) {
        *y = isa.mul_add(a, x, isa.mul(b, *y));
    }
}

/// y += a x
#[inline(always)]
pub fn add_scaled(isa: impl Isa, a: f64, x: &[Quad], y: &mut [Quad]) {
    let a = isa.splat(a);
    for (y, &x) in y.iter_mut().zip(x) {
        *y = isa.mul_add(a, x, *y);
    }
}

/// The sum of x y over all entries and lanes.
#[inline(always)]
pub fn dot(isa: impl Isa, x: &[Quad], y: &[Quad]) -> f64 {
    // Four running sums hide the latency of the additions.
    let mut sums = [Quad::ZERO; 4];
    let ((x, x_rest), (y, y_rest)) = (x.as_chunks::<4>(), y[..x.len()].as_chunks::<4>());
    for (x, y) in x.iter().zip(y) {
        for i in 0..4 {
            sums[i] = isa.mul_add(x[i], y[i], sums[i]);
        }
    }
    for (&x, &y) in x_rest.iter().zip(y_rest) {
        sums[0] = isa.mul_add(x, y, sums[0]);
    }
    isa.add(isa.add(sums[0], sums[1]), isa.add(sums[2], sums[3])).sum()
}
