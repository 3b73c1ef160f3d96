//! Real Fourier series, summed over a plane of points one axis at a time.

use super::plane::Plane;
use ndarray::{Array2, Array3, ArrayView2};
use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::{Arc, Mutex, PoisonError};

/// The checks of a start return to the same few planes again and again.
const LAYERS_KEPT: usize = 128;

/// Σ c[k, j, i] Z_k(z) Y_j(y) X_i(x). Along each axis, the functions 2n and 2n + 1 are the cosine and the sine
/// with n waves in a period.
#[derive(Debug)]
pub struct Series {
    coefficients: Array3<f64>,
    periods: [f64; 3],
    /// Those that were last worked out, by the bits of their z and their number of derivatives.
    layers: Mutex<HashMap<(u64, u32), Layer>>,
}

type Layer = Arc<Array2<f64>>;

impl Series {
    /// Zero, with room for `most_waves` along x, y and z.
    pub fn zero(most_waves: [usize; 3], periods: [f64; 3]) -> Self {
        let [x, y, z] = most_waves.map(|waves| 2 * waves + 2);
        Self { coefficients: Array3::zeros((z, y, x)), periods, layers: Mutex::default() }
    }

    /// Adds `amplitude` cos(k·x + `phase`), where k has these numbers of `waves` in a period.
    pub fn add(&mut self, waves: [i64; 3], amplitude: f64, phase: f64) {
        let (sin, cos) = phase.sin_cos();
        // The real part of exp(i phase) iⁿ, which goes with a product that has n sines.
        let by_sines = [cos, -sin, -cos, sin];
        for choice in 0..8 {
            let is_sine = [choice & 1, choice >> 1 & 1, choice >> 2];
            let sign: i64 = (0..3).filter(|&axis| is_sine[axis] == 1).map(|axis| waves[axis].signum()).product();
            let [x, y, z] = [0, 1, 2].map(|axis| 2 * waves[axis].unsigned_abs() as usize + is_sine[axis]);
            self.coefficients[(z, y, x)] += amplitude * sign as f64 * by_sines[is_sine.iter().sum::<usize>()];
        }
    }

    /// The values by row y and column x, after `derivatives` along x, y and z.
    pub fn evaluate(&self, plane: Plane, derivatives: [u32; 3]) -> Array2<f64> {
        let (_, rows, columns) = self.coefficients.dim();
        let along_x = waves_at(plane.xs, columns, self.periods[0], derivatives[0]);
        let along_y = waves_at(plane.ys, rows, self.periods[1], derivatives[1]);
        let layer = self.layer(plane.z, derivatives[2]);
        product(product(along_y.view(), layer.view()).view(), along_x.t())
    }

    /// The coefficients by y and x that are left after the sum along z, which is the dearest of the three.
    fn layer(&self, z: f64, derivatives: u32) -> Layer {
        let (layers, rows, columns) = self.coefficients.dim();
        let has_waves = layers > 2;
        let key = (if has_waves { z.to_bits() } else { 0 }, derivatives);
        let kept = || self.layers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(layer) = kept().get(&key) {
            return layer.clone();
        }
        let mut layer = Array2::zeros((rows, columns));
        let along_z = waves_at(&[z], layers, self.periods[2], derivatives);
        for (&weight, coefficients) in along_z.iter().zip(self.coefficients.outer_iter()) {
            layer.scaled_add(weight, &coefficients);
        }
        let layer = Arc::new(layer);
        let mut kept = kept();
        if kept.len() == LAYERS_KEPT {
            kept.clear();
        }
        kept.insert(key, layer.clone());
        layer
    }
}

/// A derivative of the first `count` functions of an axis, in a row for each of the `points`.
fn waves_at(points: &[f64], count: usize, period: f64, derivatives: u32) -> Array2<f64> {
    let longest = TAU / period;
    let mut table = Vec::with_capacity(points.len() * count);
    for &x in points {
        let (turn_sin, turn_cos) = (longest * x).sin_cos();
        // Each derivative advances a wave by a quarter turn.
        let [mut cos, mut sin] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]][derivatives as usize % 4];
        for waves in 0..count / 2 {
            let factor = (0..derivatives).fold(1.0, |factor, _| factor * waves as f64 * longest);
            table.extend([factor * cos, factor * sin]);
            [cos, sin] = [cos * turn_cos - sin * turn_sin, sin * turn_cos + cos * turn_sin];
        }
    }
    Array2::from_shape_vec((points.len(), count), table).expect("one row a point")
}

/// The matrix product. Each entry is summed in one order, however many points are evaluated with it.
fn product(left: ArrayView2<f64>, right: ArrayView2<f64>) -> Array2<f64> {
    let right = right.as_standard_layout();
    let mut product = Array2::zeros((left.nrows(), right.ncols()));
    for (mut sum, weights) in product.outer_iter_mut().zip(left.outer_iter()) {
        for (&weight, row) in weights.iter().zip(right.outer_iter()) {
            sum.scaled_add(weight, &row);
        }
    }
    product
}
