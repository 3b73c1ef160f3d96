//! Fields as NumPy arrays of shape [component, z, y, x], or [z, y, x] for a scalar. A planar flow has one entry
//! along its flat axis.

use super::fields::Named;
use crate::case::{InputError, memory};
use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::{Dual, Mesh, Primal};
use anyhow::Result;
use ndarray::ArrayD;
use ndarray_npy::WriteNpyExt;
use std::io::Write;

pub const MAX_SAMPLES: usize = 16384;

/// Refuses a sample grid that is out of range or would not fit in memory.
pub fn check_samples(mesh: &Mesh, count: usize) -> Result<(), InputError> {
    if !(1..=MAX_SAMPLES).contains(&count) {
        return Err(InputError::new(format!("sample must be a whole number from 1 to {MAX_SAMPLES}, not {count}")));
    }
    memory::require(
        &format!("sampling on {count} points an axis"),
        40.0 * (count as f64).powi(mesh.dimensions() as i32),
    )
}

/// The polynomials at the centres of a uniform grid of `count` points an axis.
pub fn write_samples(writer: impl Write, mesh: &Mesh, field: &Named, count: usize) -> Result<()> {
    let points = [0, 1, 2].map(|axis| mesh.centres(axis, count));
    let evaluation = if field.is_dual { AxisMap::evaluation::<Dual> } else { AxisMap::evaluation::<Primal> };
    let maps = [0, 1, 2].map(|axis| evaluation(mesh, axis, &points[axis]));
    write(writer, field, points.each_ref().map(Vec::len), |nodal| map_axes(&maps, nodal))
}

/// The nodal values, cell by cell along each axis.
pub fn write_nodes(writer: impl Write, mesh: &Mesh, field: &Named) -> Result<()> {
    write(writer, field, mesh.shape(), <[f64]>::to_vec)
}

fn write(writer: impl Write, field: &Named, [x, y, z]: [usize; 3], values: impl Fn(&[f64]) -> Vec<f64>) -> Result<()> {
    let mut all = vec![0.0; field.components.len() * x * y * z];
    for (target, nodal) in all.chunks_mut(x * y * z).zip(&field.components).filter(|(_, nodal)| !nodal.is_empty()) {
        target.copy_from_slice(&values(nodal));
    }
    let shape = match field.components.len() {
        1 => vec![z, y, x],
        components => vec![components, z, y, x],
    };
    Ok(ArrayD::from_shape_vec(shape, all)?.write_npy(writer)?)
}
