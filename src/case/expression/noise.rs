//! `noise(seed, k)`: a smooth random function of x and y with period 2π, mean 0 and mean square 1.

use ndarray::{Array2, Axis, concatenate};
use std::f64::consts::TAU;

const MAX_PEAK: f64 = 64.0;

/// Fourier modes with random phases and the amplitudes (|k|/peak)² exp(−|k|²/peak²).
#[derive(Debug)]
pub struct Noise {
    seed: u64,
    peak: f64,
}

impl Noise {
    pub fn new(seed: f64, peak: f64) -> Result<Self, String> {
        if !(1.0..=MAX_PEAK).contains(&peak) || !(0.0..1e15).contains(&seed) || seed.fract() != 0.0 {
            return Err(format!("noise(seed, k) needs a whole seed from 0 and a wavenumber k from 1 to {MAX_PEAK}"));
        }
        Ok(Self { seed: seed as u64, peak })
    }

    /// A SplitMix64 hash, not a library's generator: a stored case must give the same flow for good.
    fn phase(&self, kx: i64, ky: i64) -> f64 {
        let mix = |state: u64, word: u64| {
            let state = (state ^ word).wrapping_add(0x9E37_79B9_7F4A_7C15);
            let state = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            let state = (state ^ (state >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
            state ^ (state >> 31)
        };
        TAU * ([self.seed, kx as u64, ky as u64].into_iter().fold(0, mix) as f64 / 2f64.powi(64))
    }

    pub fn evaluate(&self, xs: &[f64], ys: &[f64]) -> Array2<f64> {
        let reach = (3.0 * self.peak).ceil() as usize;
        let ky = |row: usize| row as i64 - reach as i64;
        let amplitude = Array2::from_shape_fn((2 * reach + 1, reach + 1), |(row, kx)| {
            let square = ((kx * kx) as f64 + (ky(row) * ky(row)) as f64) / self.peak.powi(2);
            // Of the modes k and −k, one is enough.
            if kx == 0 && ky(row) < 0 { 0.0 } else { square * (-square).exp() }
        });
        let amplitude = &amplitude / (amplitude.pow2().sum() / 2.0).sqrt();
        let phase = Array2::from_shape_fn(amplitude.dim(), |(row, kx)| self.phase(kx as i64, ky(row)));
        let along_x = Array2::from_shape_fn((reach + 1, xs.len()), |(kx, i)| kx as f64 * xs[i]);
        let along_y = Array2::from_shape_fn((ys.len(), 2 * reach + 1), |(j, row)| ky(row) as f64 * ys[j]);
        // cos(ky y + φ + kx x), split by the addition theorem into products of matrices.
        let (re, im) = (&amplitude * phase.cos(), &amplitude * phase.sin());
        let (cos_y, sin_y) = (along_y.cos(), along_y.sin());
        let rows = concatenate![Axis(1), cos_y.dot(&re) - sin_y.dot(&im), -(sin_y.dot(&re) + cos_y.dot(&im))];
        rows.dot(&concatenate![Axis(0), along_x.cos(), along_x.sin()])
    }
}
