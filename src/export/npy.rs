//! Fields as NumPy arrays of shape [component, z, y, x]. A planar flow has one entry along z.

use super::atomic;
use crate::case::{InputError, memory};
use crate::dg::{Field, Grid, Mesh, Scalar};
use crate::flow::Fields;
use anyhow::Result;
use ndarray::Array4;
use ndarray_npy::WriteNpyExt;
use std::path::Path;

pub const MAX_SAMPLES: usize = 16384;

fn write<G: Grid>(
    path: &Path,
    field: &Field<G>,
    [x, y, z]: [usize; 3],
    values: impl Fn(&Scalar<G>) -> Vec<f64>,
) -> Result<()> {
    let mut array = Array4::zeros((3, z, y, x));
    for (mut target, component) in
        array.outer_iter_mut().zip(&field.components).filter(|(_, component)| !component.is_absent())
    {
        target.iter_mut().zip(values(component)).for_each(|(target, value)| *target = value);
    }
    atomic::write(path, |writer| Ok(array.write_npy(writer)?))
}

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

/// vorticity.npy and velocity.npy: the polynomials at the centres of a uniform grid.
pub fn write_samples(folder: &Path, mesh: &Mesh, fields: &Fields, count: usize) -> Result<()> {
    let points = [0, 1, 2].map(|axis| mesh.centres(axis, count));
    let shape = points.each_ref().map(Vec::len);
    write(&folder.join("vorticity.npy"), &fields.vorticity, shape, |component| component.on_grid(mesh, &points))?;
    write(&folder.join("velocity.npy"), &fields.velocity, shape, |component| component.on_grid(mesh, &points))
}

/// The nodal values, cell by cell along each axis.
pub fn write_nodes(folder: &Path, mesh: &Mesh, fields: &Fields) -> Result<()> {
    write(&folder.join("vorticity_nodes.npy"), &fields.vorticity, mesh.shape(), |component| component.values.clone())?;
    write(&folder.join("velocity_nodes.npy"), &fields.velocity, mesh.shape(), |component| component.values.clone())?;
    write(&folder.join("stream_nodes.npy"), &fields.stream, mesh.shape(), |component| component.values.clone())
}
