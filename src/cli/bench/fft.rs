//! `spdg bench --fft`: the solver's transform over the cells beside rustfft's.

use super::timing::{PARTS, one_part};
use crate::cli::terminal::print;
use crate::dg::simd::Isa;
use crate::linear::fft::{Buffer, CellFft};
use anyhow::Result;
use rustfft::num_complex::Complex64;
use rustfft::{FftPlanner, FftPlannerAvx};
use std::hint::black_box;

/// Cells along an axis, and axes.
const MESHES: [(usize, u32); 9] = [(16, 2), (19, 2), (32, 2), (100, 2), (101, 2), (9, 3), (11, 3), (19, 3), (20, 3)];
const LANES: usize = 4;
/// So that reading the clock does not count.
const REPEATS: usize = 8;

/// rustfft is spared the transposes between the axes, and gets all lines of an axis in one call.
pub fn compare(isa: impl Isa) -> Result<()> {
    if cfg!(target_arch = "x86_64") && FftPlannerAvx::<f64>::new().is_err() {
        print("rustfft runs without AVX here; for its best speed, build with --features rustfft/avx\n")?;
    }
    print("Cells   ns a value: ours   rustfft   ours / rustfft")?;
    for (side, axes) in MESHES {
        let count = side.pow(axes);
        let ours = CellFft::new([side, side, side.pow(axes - 2)]);
        let theirs = FftPlanner::<f64>::new().plan_fft_forward(side);
        // Zeros take as long as other values, and stay finite however often they are transformed.
        let mut quads = Buffer::zeros(count);
        let mut quad_scratch = Buffer::zeros(ours.scratch_len());
        let [mut values, mut scratch] =
            [count, theirs.get_inplace_scratch_len()].map(|length| vec![Complex64::ZERO; length]);
        let mut best = [f64::INFINITY; 2];
        for _ in 0..PARTS {
            best[0] = best[0].min(one_part(|| {
                (0..REPEATS).for_each(|_| ours.forward(isa, black_box(&mut quads), &mut quad_scratch));
                Ok(())
            })?);
            best[1] = best[1].min(one_part(|| {
                (0..REPEATS * LANES * axes as usize)
                    .for_each(|_| theirs.process_with_scratch(black_box(&mut values), &mut scratch));
                Ok(())
            })?);
        }
        let [ours, theirs] = best.map(|seconds| 1e9 * seconds / (REPEATS * LANES * count) as f64);
        let power = if axes == 2 { '²' } else { '³' };
        print(format!("{side:>4}{power} {ours:>18.2} {theirs:>9.2} {:>16.2}", ours / theirs))?;
    }
    Ok(())
}
