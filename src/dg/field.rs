//! Nodal values on one of the two meshes, and their integrals.

use super::simd::{vectorised, with_best_isa};
use super::{Grid, Mesh};
use ndarray::Array2;
use rayon::prelude::*;
use std::marker::PhantomData;

/// A vector field that can be evaluated anywhere.
pub trait Formula: Sync {
    /// One component on the grid `ys` × `xs` at height `z`. An axis on which it does not depend may have length 1.
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64>;

    /// One component on a tensor grid, x running fastest.
    fn on_grid(&self, component: usize, [xs, ys, zs]: &[Vec<f64>; 3]) -> Vec<f64> {
        let mut values = vec![0.0; xs.len() * ys.len() * zs.len()];
        values.par_chunks_mut(xs.len() * ys.len()).zip(zs).for_each(|(plane, &z)| {
            let plane = ndarray::ArrayViewMut2::from_shape((ys.len(), xs.len()), plane);
            plane.expect("one plane a chunk").assign(&self.plane(component, xs, ys, z));
        });
        values
    }
}

impl<F: Fn([f64; 3]) -> [f64; 3] + Sync> Formula for F {
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64> {
        Array2::from_shape_fn((ys.len(), xs.len()), |(j, i)| self([xs[i], ys[j], z])[component])
    }
}

/// A scalar field on the mesh `G`. No values means zero everywhere.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scalar<G> {
    pub values: Vec<f64>,
    grid: PhantomData<G>,
}

impl<G: Grid> Scalar<G> {
    pub fn new(values: Vec<f64>) -> Self {
        Self { values, grid: PhantomData }
    }

    /// Whether the field vanishes identically, as some components of a planar flow do.
    pub fn is_absent(&self) -> bool {
        self.values.is_empty()
    }

    pub fn max_abs(&self) -> f64 {
        max_abs(&self.values)
    }

    pub fn mean(&self, mesh: &Mesh) -> f64 {
        self.mean_with(self, mesh, |value, _| value)
    }

    pub fn mean_product(&self, other: &Self, mesh: &Mesh) -> f64 {
        self.mean_with(other, mesh, |a, b| a * b)
    }

    fn mean_with(&self, other: &Self, mesh: &Mesh, combine: impl Fn(f64, f64) -> f64 + Sync) -> f64 {
        if self.is_absent() || other.is_absent() {
            return 0.0;
        }
        let weights = mesh.upright_axes().map(|axis| mesh.mean_weights(axis, &mesh.basis.rule.weights));
        weighted_sum(weights.each_ref().map(Vec::as_slice), [&self.values, &other.values], combine)
    }
}

/// The largest magnitude, or NaN if there is one.
pub fn max_abs(values: &[f64]) -> f64 {
    // Without the sign bit, floats order like their bits, and NaN comes last.
    let largest = |chunk: &[f64]| with_best_isa!(isa => vectorised!(isa, chunk.iter().fold(0, |top, value| i64::max(top, value.abs().to_bits() as i64))));
    f64::from_bits(values.par_chunks(1 << 15).map(largest).max().unwrap_or(0) as u64)
}

/// Σ w_x w_y w_z combine(a, b) over a tensor grid, in an order that does not depend on the threads.
pub fn weighted_sum([wx, wy, wz]: [&[f64]; 3], [a, b]: [&[f64]; 2], combine: impl Fn(f64, f64) -> f64 + Sync) -> f64 {
    const ROWS: usize = 64;
    // Summing down the columns first leaves nothing to wait for along a row.
    let band_sum = |(band, (a, b)): (usize, (&[f64], &[f64]))| {
        let mut columns = vec![0.0; wx.len()];
        for (row, (a, b)) in (band * ROWS..).zip(a.chunks(wx.len()).zip(b.chunks(wx.len()))) {
            let weight = wy[row % wy.len()] * wz[row / wy.len()];
            columns.iter_mut().zip(a).zip(b).for_each(|((sum, &a), &b)| *sum += weight * combine(a, b));
        }
        columns.iter().zip(wx).map(|(sum, weight)| sum * weight).sum()
    };
    let bands = a.par_chunks(ROWS * wx.len()).zip(b.par_chunks(ROWS * wx.len())).enumerate().with_min_len(4);
    bands.map(band_sum).collect::<Vec<f64>>().iter().sum()
}

/// A vector field on the mesh `G`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Field<G> {
    pub components: [Scalar<G>; 3],
}

impl<G: Grid> Field<G> {
    /// Builds the components that a flow has on this mesh.
    pub fn from_components(mesh: &Mesh, mut values: impl FnMut(usize) -> Vec<f64>) -> Self {
        let mut field = Self::default();
        for component in mesh.components::<G>() {
            field.components[component] = Scalar::new(values(component));
        }
        field
    }

    /// A scalar, as the first component.
    pub fn of_scalar(scalar: Scalar<G>) -> Self {
        Self { components: [scalar, Scalar::default(), Scalar::default()] }
    }

    pub fn zeros(mesh: &Mesh) -> Self {
        Self::from_components(mesh, |_| vec![0.0; mesh.node_count()])
    }

    /// The values of `formula` at the nodes.
    pub fn sample(mesh: &Mesh, formula: &dyn Formula) -> Self {
        let nodes = mesh.nodes::<G>();
        Self::from_components(mesh, |component| formula.on_grid(component, &nodes))
    }

    /// Independent values, uniform on [0, 1).
    pub fn random(mesh: &Mesh, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        Self::from_components(mesh, |_| (0..mesh.node_count()).map(|_| random.f64()).collect())
    }

    pub fn max_abs(&self) -> f64 {
        max_abs(&self.components.each_ref().map(Scalar::max_abs))
    }

    /// The volume mean of the dot product: the mass inner product.
    pub fn mean_product(&self, other: &Self, mesh: &Mesh) -> f64 {
        self.components.iter().zip(&other.components).map(|(a, b)| a.mean_product(b, mesh)).sum()
    }

    pub fn rms(&self, mesh: &Mesh) -> f64 {
        self.mean_product(self, mesh).sqrt()
    }

    /// Adds `factor` times `other`.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        for (own, other) in self.components.iter_mut().zip(&other.components) {
            own.values.iter_mut().zip(&other.values).for_each(|(own, other)| *own += factor * other);
        }
    }

    /// Subtracts the mean of each component.
    pub fn remove_mean(&mut self, mesh: &Mesh) {
        for component in &mut self.components {
            let mean = component.mean(mesh);
            component.values.iter_mut().for_each(|value| *value -= mean);
        }
    }
}
