//! Sums and products of whole vectors of quads.

use crate::dg::simd::{Isa, Quad, accelerate};
use std::ops::Range;

/// Sets `sum` to start + scale Σ_j row_j terms_j, for terms that follow each other. Without `start`, from zero.
pub fn sum_terms(start: Option<&[Quad]>, scale: f64, row: &[f64], terms: &[Quad], sum: &mut [Quad]) {
    let skipped = row.iter().take_while(|&&coefficient| coefficient == 0.0).count();
    let terms = &terms[skipped * sum.len()..];
    match row[skipped..] {
        [] => sum_unrolled(start, [], terms, sum),
        [a] => sum_unrolled(start, [scale * a], terms, sum),
        [a, b] => sum_unrolled(start, [a, b].map(|weight| scale * weight), terms, sum),
        [a, b, c] => sum_unrolled(start, [a, b, c].map(|weight| scale * weight), terms, sum),
        [a, b, c, d] => sum_unrolled(start, [a, b, c, d].map(|weight| scale * weight), terms, sum),
        _ => unreachable!("no tableau has more than four stages"),
    }
}

fn sum_unrolled<const TERMS: usize>(start: Option<&[Quad]>, row: [f64; TERMS], terms: &[Quad], sum: &mut [Quad]) {
    accelerate!(isa => {
        let length = sum.len();
        let terms: [&[Quad]; TERMS] = std::array::from_fn(|j| &terms[j * length..][..length]);
        let start = start.map(|start| &start[..length]);
        for index in 0..length {
            let mut value = start.map_or(Quad::ZERO, |start| start[index]);
            for (coefficient, term) in row.into_iter().zip(terms) {
                value = isa.mul_add(isa.splat(coefficient), term[index], value);
            }
            sum[index] = value;
        }
    });
}

/// Sets y to a x + b y.
pub fn combine(a: f64, x: &[Quad], b: f64, y: &mut [Quad]) {
    accelerate!(isa => {
        let a = isa.splat(a);
        let b = isa.splat(b);
        for (y, &x) in y.iter_mut().zip(x) {
            *y = isa.mul_add(a, x, isa.mul(b, *y));
        }
    });
}

/// Adds a x to y.
pub fn add_scaled(a: f64, x: &[Quad], y: &mut [Quad]) {
    accelerate!(isa => {
        let a = isa.splat(a);
        for (y, &x) in y.iter_mut().zip(x) {
            *y = isa.mul_add(a, x, *y);
        }
    });
}

/// Multiplies x by a.
pub fn scale(a: f64, x: &mut [Quad]) {
    accelerate!(isa => {
        for x in x {
            *x = isa.mul(isa.splat(a), *x);
        }
    });
}

/// The sum of x y over all entries and lanes.
pub fn dot(x: &[Quad], y: &[Quad]) -> f64 {
    accelerate!(isa => {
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
    })
}

/// As [`dot`], with one of `weights` for each equal piece of the vectors.
pub fn weighted_dot(weights: &[f64], x: &[Quad], y: &[Quad]) -> f64 {
    runs(weights, x.len()).map(|(weight, run)| weight * dot(&x[run.clone()], &y[run])).sum()
}

/// The parts of a vector of `length` over which `weights`, one for each equal piece of it, stay the same.
fn runs(weights: &[f64], length: usize) -> impl Iterator<Item = (f64, Range<usize>)> {
    let piece = length / weights.len();
    let mut end = 0;
    weights.chunk_by(|a, b| a == b).map(move |run| {
        end += run.len() * piece;
        (run[0], end - run.len() * piece..end)
    })
}

/// What an implicit solve has added to a slope.
pub struct Implicit<'a> {
    /// The solution is `known` + `weight` × the whole slope.
    pub solution: &'a [Quad],
    pub known: &'a [Quad],
    pub weight: f64,
    pub explicit_slope: &'a [Quad],
}

impl Implicit<'_> {
    /// In one pass: replaces `stage` by the whole slope, adds `share` of the implicit part to `sum`, and
    /// returns that part's product with `stage`, with these `weights` as for [`runs`].
    pub fn write_slope(&self, weights: &[f64], stage: &mut [Quad], share: f64, sum: &mut [Quad]) -> f64 {
        let write_run = |(weight, run): (f64, Range<usize>)| {
            let inputs =
                self.solution[run.clone()].iter().zip(&self.known[run.clone()]).zip(&self.explicit_slope[run.clone()]);
            let outputs = stage[run.clone()].iter_mut().zip(&mut sum[run]);
            accelerate!(isa => {
                let rate = isa.splat(1.0 / self.weight);
                let share = isa.splat(share);
                let mut product = Quad::ZERO;
                for ((stage, sum), ((&solution, &known), &explicit)) in outputs.zip(inputs) {
                    let slope = isa.mul(rate, isa.sub(solution, known));
                    let implicit = isa.sub(slope, explicit);
                    product = isa.add(product, isa.mul(*stage, implicit));
                    *stage = slope;
                    *sum = isa.mul_add(share, implicit, *sum);
                }
                weight * product.sum()
            })
        };
        runs(weights, self.known.len()).map(write_run).sum()
    }
}
