//! Fields as NumPy arrays of shape [component, z, y, x], or [z, y, x] for a scalar. A planar flow has one entry
//! along its flat axis.

use super::named::Named;
use crate::case::{InputError, memory};
use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::{Dual, Mesh, Primal};
use anyhow::Result;
use std::io::Write;

pub const MAX_SAMPLES: usize = 16384;

/// Refuses a sample grid that is out of range or would not fit in memory.
pub fn check_samples(mesh: &Mesh, count: usize) -> Result<(), InputError> {
    if !(1..=MAX_SAMPLES).contains(&count) {
        return Err(InputError::new(format!("sample must be a whole number from 1 to {MAX_SAMPLES}, not {count}")));
    }
    memory::require(
        &format!("sampling on {count} points an axis"),
        16.0 * (count as f64).powi(mesh.dimensions() as i32),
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

/// NumPy's format 1.0, one component at a time.
fn write(
    mut writer: impl Write,
    field: &Named,
    [x, y, z]: [usize; 3],
    values: impl Fn(&[f64]) -> Vec<f64>,
) -> Result<()> {
    const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
    /// With the ten bytes before it, a multiple of 64.
    const HEADER: usize = 118;
    let order = if cfg!(target_endian = "big") { '>' } else { '<' };
    let components = if field.components.len() > 1 { format!("{}, ", field.components.len()) } else { String::new() };
    let header = format!("{{'descr': '{order}f8', 'fortran_order': False, 'shape': ({components}{z}, {y}, {x}), }}");
    writer.write_all(&[MAGIC_AND_VERSION, &(HEADER as u16).to_le_bytes()].concat())?;
    writeln!(writer, "{header:<0$}", HEADER - 1)?;
    for nodal in &field.components {
        let values = if nodal.is_empty() { vec![0.0; x * y * z] } else { values(nodal) };
        writer.write_all(bytemuck::cast_slice(&values))?;
    }
    Ok(())
}
