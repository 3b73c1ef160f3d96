//! The line cut and the energy spectrum.

use super::slice::Plane;
use crate::dg::{Dual, Field, Formula, Mesh};
use ndarray::{Array3, Axis};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex;

/// As in the paper's cuts.
const CUT_POINTS: usize = 200;

/// The two in-plane components of velocity along a line, as (distance, value).
pub struct Cut {
    pub axes: [usize; 2],
    pub computed: [Vec<[f64; 2]>; 2],
    pub exact: Option<[Vec<[f64; 2]>; 2]>,
}

impl Cut {
    pub fn new(
        mesh: &Mesh,
        velocity: &Field<Dual>,
        exact: Option<&dyn Formula>,
        plane: &Plane,
        ends: [[f64; 2]; 2],
    ) -> Self {
        let [from, to] = ends.map(|end| mesh.position(plane.point(end)));
        let length = (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum::<f64>().sqrt();
        let curves = |value: &dyn Fn(usize, [f64; 3]) -> f64| {
            let point = |component: usize, share: f64| {
                [share * length, value(component, [0, 1, 2].map(|i| from[i] + share * (to[i] - from[i])))]
            };
            plane.axes().map(|component| {
                (0..CUT_POINTS).map(|i| point(component, i as f64 / (CUT_POINTS - 1) as f64)).collect()
            })
        };
        Self {
            axes: plane.axes(),
            computed: curves(&|component, point| velocity.at(mesh, point)[component]),
            exact: exact.map(|exact| curves(&|component, [x, y, z]| exact.plane(component, &[x], &[y], z)[(0, 0)])),
        }
    }
}

/// (k, E) for shells whose width is the lowest wavenumber of the box. The E sum to the energy, less what
/// lies beyond the last whole shell of a uniform grid with as many points as the mesh has nodes.
pub fn spectrum(mesh: &Mesh, velocity: &Field<Dual>) -> Vec<[f64; 2]> {
    let axes = 0..mesh.dimensions();
    let shape = mesh.shape().map(|nodes| nodes.min(if mesh.planar { 512 } else { 96 }));
    let points = [0, 1, 2].map(|axis| mesh.centres(axis, shape[axis]));
    let longest = axes.clone().map(|axis| mesh.size[axis]).fold(0.0, f64::max);
    let in_shells = |axis: usize, index: usize| index.min(shape[axis] - index) as f64 * longest / mesh.size[axis];
    let shells = axes.map(|axis| in_shells(axis, shape[axis] / 2)).fold(f64::INFINITY, f64::min) as usize;

    let (mut planner, mut energies) = (FftPlanner::new(), vec![0.0; shells + 1]);
    for component in velocity.components.iter().filter(|component| !component.is_absent()) {
        let values = component.on_grid(mesh, &points).into_iter().map(Complex::from).collect();
        let mut modes = Array3::from_shape_vec((shape[2], shape[1], shape[0]), values).expect("one value a point");
        for (axis, length) in shape.into_iter().enumerate().take(mesh.dimensions()) {
            let fft = planner.plan_fft_forward(length);
            let (mut line, mut scratch) =
                (vec![Complex::ZERO; length], vec![Complex::ZERO; fft.get_inplace_scratch_len()]);
            for mut lane in modes.lanes_mut(Axis(2 - axis)) {
                line.iter_mut().zip(&lane).for_each(|(copy, value)| *copy = *value);
                fft.process_with_scratch(&mut line, &mut scratch);
                lane.iter_mut().zip(&line).for_each(|(value, transformed)| *value = *transformed);
            }
        }
        for ((z, y, x), mode) in modes.indexed_iter() {
            let radius = (in_shells(0, x).powi(2) + in_shells(1, y).powi(2) + in_shells(2, z).powi(2)).sqrt();
            if let Some(energy) = energies.get_mut((radius + 0.5) as usize) {
                *energy += 0.5 * mode.norm_sqr() / (modes.len() as f64).powi(2);
            }
        }
    }
    energies
        .into_iter()
        .enumerate()
        .skip(1)
        .map(|(shell, energy)| [shell as f64 * std::f64::consts::TAU / longest, energy])
        .collect()
}
