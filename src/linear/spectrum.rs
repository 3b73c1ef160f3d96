//! The energy of a field by shells of wavenumber.
//!
//! Along an axis of n cells, an FFT over the cells leaves N+1 values for each j < n. They stand for the N+1 slowest
//! waves exp(2πi m x/L) with m ≡ j (mod n). Made orthonormal at the nodes, slowest first, those waves are a basis, so
//! the transform is unitary: the shells sum to the energy to round-off, however rough the field.

use crate::dg::Mesh;
use crate::dg::basis::GaussRule;
use ndarray::{Array3, ArrayViewMut1, Axis, parallel::prelude::*};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock};

/// On a box so thin that there would be more, the shells are widened.
const MAX_SHELLS: f64 = 65536.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spectrum {
    /// Shell s holds the waves with |k| within half a width of s widths. The width is the box's lowest wavenumber.
    pub width: f64,
    /// The mean of ½|v|² in each shell. The first is that of the field's mean.
    pub energies: Vec<f64>,
    /// The last shell that the mesh holds in every direction; those after it are the corners of the box of waves.
    pub last_whole_shell: usize,
}

impl Spectrum {
    /// Of the field with these nodal `components`, on either mesh. An absent component has no values.
    pub fn of<'a>(mesh: &Mesh, components: impl IntoIterator<Item = &'a [f64]>) -> Self {
        let [nx, ny, nz] = mesh.shape();
        let transforms = [0, 1, 2].map(|axis| AxisTransform::new(mesh, axis));
        let varying = || (0..3).filter(|&axis| mesh.shape()[axis] > 1);
        let highest = |axis: usize| transforms[axis].wavenumbers.iter().copied().fold(0.0, f64::max);
        let corner = varying().map(|axis| highest(axis).powi(2)).sum::<f64>().sqrt();
        let lowest = varying().map(|axis| TAU / mesh.size[axis]).reduce(f64::min).unwrap_or(TAU / mesh.size[0]);
        let width = lowest.max(corner / MAX_SHELLS);
        let shell = |radius: f64| (radius / width + 0.5) as usize;

        let mut energies = vec![0.0; shell(corner) + 1];
        for values in components.into_iter().filter(|values| !values.is_empty()) {
            let values = values.iter().map(Complex64::from).collect();
            let mut waves = Array3::from_shape_vec((nz, ny, nx), values).expect("one value a node");
            varying().for_each(|axis| transforms[axis].apply(&mut waves, Axis(2 - axis)));
            let [kx, ky, kz] = transforms.each_ref().map(|transform| &transform.wavenumbers);
            for ((z, y, x), wave) in waves.indexed_iter() {
                energies[shell((kx[x].powi(2) + ky[y].powi(2) + kz[z].powi(2)).sqrt())] += 0.5 * wave.norm_sqr();
            }
        }
        // An even number of nodes holds only one of the sine and the cosine of its shortest wave.
        let first_missing = |axis: usize| TAU * mesh.shape()[axis].div_ceil(2) as f64 / mesh.size[axis];
        let first_incomplete = varying().map(first_missing).reduce(f64::min).map_or(0, shell);
        Self { width, energies, last_whole_shell: first_incomplete.saturating_sub(1) }
    }

    /// (k, E) of every shell.
    pub fn shells(&self) -> impl Iterator<Item = [f64; 2]> {
        self.energies.iter().enumerate().map(|(shell, &energy)| [shell as f64 * self.width, energy])
    }

    /// (k, E) for logarithmic axes: without the mean and the corners.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn curve(&self) -> Vec<[f64; 2]> {
        self.shells().skip(1).take(self.last_whole_shell).collect()
    }
}

/// From the nodes along one axis to as many waves.
struct AxisTransform {
    fft: Arc<dyn Fft<f64>>,
    nodes: usize,
    /// For each wave, its weights on the nodes of a cell.
    rows: Vec<Vec<Complex64>>,
    /// |k| of each wave.
    wavenumbers: Vec<f64>,
}

impl AxisTransform {
    fn new(mesh: &Mesh, axis: usize) -> Self {
        let cells = mesh.cells[axis];
        let nodes = mesh.nodes_per_cell(axis);
        let rule = &mesh.basis.rule;
        let inner = |a: &[Complex64], b: &[Complex64]| -> Complex64 {
            a.iter().zip(b).zip(&rule.weights).map(|((a, b), weight)| a.conj() * b * weight).sum()
        };
        let mut rows = Vec::new();
        let mut wavenumbers = Vec::new();
        for class in 0..cells as i64 {
            let mut aliases: Vec<i64> = (-(nodes as i64)..=nodes as i64).map(|p| class + p * cells as i64).collect();
            aliases.sort_by_key(|m| m.abs());
            let mut basis: Vec<Vec<Complex64>> = Vec::new();
            for &m in &aliases[..nodes] {
                let mut wave = projected_wave(mesh, TAU * m as f64 / cells as f64);
                // Twice, so that the result is orthogonal to round-off.
                for slower in basis.iter().chain(&basis) {
                    let share = inner(slower, &wave);
                    wave.iter_mut().zip(slower).for_each(|(value, slower)| *value -= share * slower);
                }
                let norm = inner(&wave, &wave).re.sqrt();
                wave.iter_mut().for_each(|value| *value /= norm);
                rows.push(wave.iter().zip(&rule.weights).map(|(value, w)| value.conj() * w / cells as f64).collect());
                wavenumbers.push(TAU * m.abs() as f64 / mesh.size[axis]);
                basis.push(wave);
            }
        }
        Self { fft: FftPlanner::new().plan_fft_forward(cells), nodes, rows, wavenumbers }
    }

    fn apply(&self, values: &mut Array3<Complex64>, along: Axis) {
        let cells = self.fft.len();
        let buffers =
            || [cells * self.nodes, self.fft.get_inplace_scratch_len()].map(|length| vec![Complex64::ZERO; length]);
        let transform = |[by_node, scratch]: &mut [Vec<Complex64>; 2], mut line: ArrayViewMut1<Complex64>| {
            for (index, value) in line.iter().enumerate() {
                by_node[index % self.nodes * cells + index / self.nodes] = *value;
            }
            self.fft.process_with_scratch(by_node, scratch);
            for (wave, (value, row)) in line.iter_mut().zip(&self.rows).enumerate() {
                *value = row.iter().zip(by_node[wave / self.nodes..].iter().step_by(cells)).map(|(a, b)| a * b).sum();
            }
        };
        let lines: Vec<_> = values.lanes_mut(along).into_iter().collect();
        lines.into_par_iter().for_each_init(buffers, transform);
    }
}

/// The nodal values of the L2 projection of exp(i `phase` ξ) on the cell 0 ≤ ξ ≤ 1.
fn projected_wave(mesh: &Mesh, phase: f64) -> Vec<Complex64> {
    /// Exact to round-off for the four periods and the degree 7 that a cell can hold.
    static RULE: LazyLock<GaussRule> = LazyLock::new(|| GaussRule::new(24));
    let mut wave = vec![Complex64::ZERO; mesh.degree + 1];
    for (x, weight) in RULE.on(0.0, 1.0) {
        let tests = mesh.basis.values(x);
        let value = Complex64::cis(phase * x) * weight;
        wave.iter_mut()
            .zip(tests)
            .zip(&mesh.basis.rule.weights)
            .for_each(|((sum, test), mass)| *sum += value * test / mass);
    }
    wave
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dg::{Dual, Field};
    use crate::testing::{any_mesh, quick};
    use proptest::prelude::*;

    fn spectrum(mesh: &Mesh, field: &Field<Dual>) -> Spectrum {
        Spectrum::of(mesh, field.components.iter().map(|component| &component.values[..]))
    }

    #[test]
    fn waves_on_a_stretched_box_fall_into_their_shells() {
        let mesh = Mesh::new(6, [12, 5, 3], [-1.0, 0.0, 2.0], [2.0 * TAU, TAU, 0.5 * TAU], false);
        let waves = |[x, y, z]: [f64; 3]| [3.0 + (4.0 * y + 1.0).sin(), 2.0 * (1.5 * x + 2.0 * z).cos(), 0.0];
        let spectrum = spectrum(&mesh, &Field::projection_of(&mesh, &waves));
        assert_eq!(spectrum.width, 0.5);
        for [wavenumber, energy] in spectrum.shells() {
            let exact = [(0.0, 4.5), (2.5, 1.0), (4.0, 0.25)]
                .iter()
                .find(|(k, _)| *k == wavenumber)
                .map_or(0.0, |shell| shell.1);
            assert!((energy - exact).abs() < 1e-5, "{energy} at {wavenumber}");
        }
        assert_eq!(spectrum.curve().last().unwrap()[0], 17.5);
    }

    #[test]
    fn a_very_thin_box_has_a_bounded_number_of_shells() {
        let mesh = Mesh::new(2, [4, 4, 4], [0.0; 3], [1e9, 1.0, 1.0], false);
        assert_eq!(spectrum(&mesh, &Field::random(&mesh, 1)).energies.len(), 65537);
    }

    proptest! {
        #![proptest_config(quick(60))]

        #[test]
        fn the_shells_of_any_field_sum_to_its_energy(mesh in any_mesh(7, 4), seed in any::<u64>()) {
            let field = Field::random(&mesh, seed);
            let sum: f64 = spectrum(&mesh, &field).energies.iter().sum();
            prop_assert!((sum / (0.5 * field.mean_product(&field, &mesh)) - 1.0).abs() < 1e-13);
        }
    }
}
