//! The middle factor B = −diag(cosines) (sines ×) of the curl, mode by mode.
//!
//! The range of B is spanned by two orthonormal *polarisations* e (one in the plane). Coordinates
//! along them are the *amplitudes* of a velocity; every set of amplitudes is a discrete curl.

use super::symbols::{Factor, Symbols, jacobi_angle};
use crate::dg::{Dual, Mesh, Primal};
use nalgebra::{Matrix3, Vector3};

/// The tables of one wavenumber. The first three are ordered by mode, polarisation and component.
#[derive(Clone, Debug, Default)]
pub struct Modes {
    /// The polarisations e.
    pub velocity: Vec<f64>,
    /// Their curls, g = Bᵀe.
    pub vorticity: Vec<f64>,
    /// The basis dual to g, which takes a vorticity back to amplitudes.
    pub inverse: Vec<f64>,
    /// The diagonal of L, by polarisation and mode; 1 for an amplitude that does not exist.
    pub diagonal: Vec<f64>,
    /// That of I − A A, likewise.
    pub roughness: Vec<f64>,
    /// Orthonormal sets of amplitudes that are no curl after all, where a is singular along two axes.
    pub excluded: Vec<Vec<f64>>,
    /// Whether every amplitude exists.
    pub complete: bool,
}

impl Modes {
    pub fn new(mesh: &Mesh, axes: [&Symbols; 3]) -> Self {
        let polarisations = mesh.components::<Dual>().len() - 1;
        let indices = mode_indices(mesh);
        let count = indices.len() * polarisations;
        let mut modes = Self {
            velocity: Vec::with_capacity(count * mesh.components::<Dual>().len()),
            vorticity: Vec::with_capacity(count * mesh.components::<Primal>().len()),
            inverse: Vec::with_capacity(count * mesh.components::<Primal>().len()),
            diagonal: vec![1.0; count],
            roughness: vec![0.0; count],
            excluded: Vec::new(),
            complete: true,
        };
        for (mode, index) in indices.iter().enumerate() {
            let cosines = Vector3::from_fn(|axis, _| axes[axis].cosines[index[axis]]);
            let sines = Vector3::from_fn(|axis, _| axes[axis].sines[index[axis]]);
            let diagonal_of = |factor: fn(&Symbols) -> &Factor| {
                Vector3::<f64>::from_fn(|component, _| {
                    (0..3)
                        .map(|axis| factor(axes[axis])[usize::from(axis == component)][index[axis]][index[axis]])
                        .product()
                })
            };
            let gram = diagonal_of(|s| &s.gram);
            let round_trip = diagonal_of(|s| &s.velocity_round_trip);
            let transposed = sines.cross_matrix() * Matrix3::from_diagonal(&cosines);
            let double_curl = transposed.transpose() * Matrix3::from_diagonal(&gram) * transposed;
            let velocity = polarise(cosines, sines, &double_curl, !mesh.three_components);
            let vorticity = velocity.map(|e| transposed * e);
            let inverse = dual_basis(vorticity);
            for p in 0..polarisations {
                modes.velocity.extend(mesh.components::<Dual>().map(|axis| velocity[p][axis]));
                modes.vorticity.extend(mesh.components::<Primal>().map(|axis| vorticity[p][axis]));
                modes.inverse.extend(mesh.components::<Primal>().map(|axis| inverse[p][axis]));
                modes.roughness[p * indices.len() + mode] =
                    1.0 - velocity[p].dot(&round_trip.component_mul(&velocity[p]));
                match velocity[p].dot(&(double_curl * velocity[p])) {
                    0.0 => modes.complete = false,
                    diagonal => modes.diagonal[p * indices.len() + mode] = diagonal,
                }
            }
        }
        if mesh.three_components {
            modes.exclude_checkerboards(axes, &indices);
        }
        modes
    }

    /// A velocity component that a annihilates along both other axes has no curl.
    fn exclude_checkerboards(&mut self, axes: [&Symbols; 3], indices: &[[usize; 3]]) {
        for component in 0..3 {
            let next = (component + 1) % 3;
            let last = (component + 2) % 3;
            let (Some(along_next), Some(along_last)) = (axes[next].lost_mode, axes[last].lost_mode) else { continue };
            for own in 0..=indices[indices.len() - 1][component] {
                let mut amplitudes = vec![0.0; 2 * indices.len()];
                for (mode, index) in indices.iter().enumerate().filter(|(_, index)| index[component] == own) {
                    for p in 0..2 {
                        amplitudes[p * indices.len() + mode] = along_next[index[next]]
                            * along_last[index[last]]
                            * self.velocity[(2 * mode + p) * 3 + component];
                    }
                }
                self.exclude(amplitudes);
            }
        }
    }

    /// Gram-Schmidt, twice for full accuracy.
    fn exclude(&mut self, mut amplitudes: Vec<f64>) {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for earlier in self.excluded.iter().chain(&self.excluded) {
            let overlap = dot(earlier, &amplitudes);
            amplitudes.iter_mut().zip(earlier).for_each(|(value, earlier)| *value -= overlap * earlier);
        }
        let length = dot(&amplitudes, &amplitudes).sqrt();
        if length > 1e-9 {
            self.excluded.push(amplitudes.iter().map(|value| value / length).collect());
        }
    }
}

/// The index along each axis of every mode, x running fastest.
fn mode_indices(mesh: &Mesh) -> Vec<[usize; 3]> {
    let n = mesh.degree + 1;
    (0..n * n * mesh.nodes_per_cell(2)).map(|mode| [mode % n, mode / n % n, mode / (n * n)]).collect()
}

/// An orthonormal basis of the range of B that diagonalises `double_curl`, padded with zero vectors.
fn polarise(cosines: Vector3<f64>, sines: Vector3<f64>, double_curl: &Matrix3<f64>, planar: bool) -> [Vector3<f64>; 2] {
    let unit = |vector: Vector3<f64>| vector.try_normalize(0.0).unwrap_or_default();
    let normal = unit(Vector3::from_fn(|axis, _| sines[axis] * cosines[(axis + 1) % 3] * cosines[(axis + 2) % 3]));
    if planar {
        return [normal.cross(&Vector3::z()), Vector3::zeros()];
    }
    if normal == Vector3::zeros() {
        return [unit(double_curl.column(double_curl.diagonal().imax()).into_owned()), Vector3::zeros()];
    }
    let first = unit(normal.cross(&Vector3::ith(normal.iamin(), 1.0)));
    let second = normal.cross(&first);
    let entry = |u: Vector3<f64>, v: Vector3<f64>| u.dot(&(double_curl * v));
    let (sin, cos) = jacobi_angle(entry(first, first), entry(second, second), entry(first, second)).sin_cos();
    [cos * first + sin * second, cos * second - sin * first]
}

/// h with h_p · g_q = δ_pq, in the span of g.
fn dual_basis([first, second]: [Vector3<f64>; 2]) -> [Vector3<f64>; 2] {
    let reciprocal =
        |vector: Vector3<f64>| if vector == Vector3::zeros() { vector } else { vector / vector.norm_squared() };
    if second == Vector3::zeros() {
        return [reciprocal(first), second];
    }
    let normal = reciprocal(first.cross(&second));
    [second.cross(&normal), normal.cross(&first)]
}
