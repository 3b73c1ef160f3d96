//! `noise(seed, k)` and `noise3(seed, k)`: smooth random functions with the periods of the box, mean 0 and
//! mean square 1. The first varies in x and y, the second in z too.

use super::plane::{Input, Plane};
use super::program::Pattern;
use ndarray::{Array2, Array3, Axis, concatenate};
use std::f64::consts::TAU;
use std::sync::OnceLock;

/// Fourier modes with random phases and the amplitudes (|k|/peak)² exp(−|k|²/peak²), where |k| counts the
/// waves that would fit into the longest side.
#[derive(Debug)]
pub struct Noise {
    seed: u64,
    peak: f64,
    dimensions: usize,
    /// For the box that it was first evaluated in, which is the only one in the life of a case.
    modes: OnceLock<([f64; 3], Modes)>,
}

/// Real and imaginary parts by kz, ky and kx. The first two run from −reach to reach, and kx from 0.
type Modes = [Array3<f64>; 2];

impl Noise {
    pub fn new(seed: f64, peak: f64, dimensions: usize) -> Result<Self, String> {
        let highest = if dimensions == 2 { 64.0 } else { 16.0 };
        if !(1.0..=highest).contains(&peak) || !(0.0..1e15).contains(&seed) || seed.fract() != 0.0 {
            let name = if dimensions == 2 { "noise" } else { "noise3" };
            return Err(format!("{name}(seed, k) needs a whole seed from 0 and a wavenumber k from 1 to {highest}"));
        }
        Ok(Self { seed: seed as u64, peak, dimensions, modes: OnceLock::new() })
    }

    /// A SplitMix64 hash, not a library's generator: a stored case must give the same flow for good.
    fn phase(&self, waves: [i64; 3]) -> f64 {
        let mix = |state: u64, word: u64| {
            let state = (state ^ word).wrapping_add(0x9E37_79B9_7F4A_7C15);
            let state = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            let state = (state ^ (state >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
            state ^ (state >> 31)
        };
        let words = waves[..self.dimensions].iter().map(|&count| count as u64);
        TAU * ([self.seed].into_iter().chain(words).fold(0, mix) as f64 / 2f64.powi(64))
    }

    fn modes(&self, sides: [f64; 3]) -> Modes {
        let longest = sides[..self.dimensions].iter().copied().fold(0.0, f64::max);
        let shares = sides.map(|side| side / longest);
        // Round-off in a side must not add a row of modes.
        let along = |axis: usize| (3.0 * self.peak * shares[axis] - 1e-9).ceil() as usize;
        let reach = [0, 1, 2].map(|axis| if axis < self.dimensions { along(axis) } else { 0 });
        let waves =
            |(z, y, x): (usize, usize, usize)| [x as i64, y as i64 - reach[1] as i64, z as i64 - reach[2] as i64];
        let shape = (2 * reach[2] + 1, 2 * reach[1] + 1, reach[0] + 1);
        let amplitude = Array3::from_shape_fn(shape, |index| {
            let waves = waves(index);
            let square: f64 = (0..3).map(|axis| (waves[axis] as f64 / shares[axis] / self.peak).powi(2)).sum();
            // Of the modes k and −k, one is enough.
            if waves < [0; 3] { 0.0 } else { square * (-square).exp() }
        });
        let amplitude = &amplitude / (amplitude.pow2().sum() / 2.0).sqrt();
        let phase = Array3::from_shape_fn(shape, |index| self.phase(waves(index)));
        [&amplitude * phase.cos(), &amplitude * phase.sin()]
    }
}

/// Σ cos(kx x + ky y + kz z + φ), split by the addition theorem into products of matrices.
fn sum([real, imaginary]: &Modes, plane: Plane, sides: [f64; 3]) -> Array2<f64> {
    let (layers, rows, columns) = real.dim();
    let angle =
        |axis: usize, index: usize, reach: usize, x: f64| (index as f64 - reach as f64) * (TAU / sides[axis]) * x;
    let [mut re, mut im] = [(); 2].map(|()| Array2::<f64>::zeros((rows, columns)));
    for (layer, (real, imaginary)) in real.outer_iter().zip(imaginary.outer_iter()).enumerate() {
        let (sin, cos) = angle(2, layer, layers / 2, plane.z).sin_cos();
        re.scaled_add(cos, &real);
        re.scaled_add(-sin, &imaginary);
        im.scaled_add(sin, &real);
        im.scaled_add(cos, &imaginary);
    }
    let along_x = Array2::from_shape_fn((columns, plane.xs.len()), |(column, i)| angle(0, column, 0, plane.xs[i]));
    let along_y = Array2::from_shape_fn((plane.ys.len(), rows), |(j, row)| angle(1, row, rows / 2, plane.ys[j]));
    let (cos_y, sin_y) = (along_y.cos(), along_y.sin());
    let by_row = concatenate![Axis(1), cos_y.dot(&re) - sin_y.dot(&im), -(sin_y.dot(&re) + cos_y.dot(&im))];
    by_row.dot(&concatenate![Axis(0), along_x.cos(), along_x.sin()])
}

impl Pattern for Noise {
    fn evaluate(&self, plane: Plane, sides: [f64; 3]) -> Array2<f64> {
        match self.modes.get_or_init(|| (sides, self.modes(sides))) {
            (first, modes) if *first == sides => sum(modes, plane, sides),
            _ => sum(&self.modes(sides), plane, sides),
        }
    }

    fn depends_on(&self, input: Input) -> bool {
        Input::AXES[..self.dimensions].contains(&input)
    }
}
