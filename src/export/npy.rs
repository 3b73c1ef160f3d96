//! Fields as NumPy arrays of shape [component, z, y, x], or [z, y, x] for a scalar. A planar flow has one entry
//! along its flat axis.

use super::grid::SampleGrid;
use super::named::Named;
use crate::dg::{Dual, Mesh, Primal, Scalar};
use crate::solid::Geometry;
use anyhow::Result;
use std::io::Write;

const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
/// The bytes before the header: those, and two for its length.
const PREFIX: usize = MAGIC_AND_VERSION.len() + 2;
/// The bytes of the header. With the prefix, they are a multiple of 64.
const HEADER: usize = 118;

/// The size of the file of a vector at so many points.
pub fn vector_bytes(points: u64) -> u64 {
    (PREFIX + HEADER) as u64 + 3 * points * size_of::<f64>() as u64
}

/// The polynomials at the points of `grid`.
pub fn write_samples(writer: impl Write, mesh: &Mesh, field: &Named, grid: &SampleGrid) -> Result<()> {
    write(writer, field, grid.counts, grid.sampler(mesh, field))
}

/// 1 at the points of `grid` that are in a solid, and 0 at the others.
pub fn write_solids(writer: impl Write, geometry: &Geometry, grid: &SampleGrid) -> Result<()> {
    let mesh = &geometry.mesh;
    let distances = geometry.distances(&[0, 1, 2].map(|axis| grid.points(mesh, axis)), 1e-3 * mesh.node_spacing(0));
    let field = Named { name: "solid", components: vec![&distances], is_dual: false };
    write(writer, &field, grid.counts, |distances| {
        distances.iter().map(|&distance| f64::from(distance < 0.0)).collect()
    })
}

/// The nodal values in the user's box, cell by cell along each axis.
pub fn write_nodes(writer: impl Write, mesh: &Mesh, field: &Named) -> Result<()> {
    let shown = mesh.shown();
    write(writer, field, shown.shape(), |nodal| match (mesh.has_sides(), field.is_dual) {
        (false, _) => nodal.to_vec(),
        (true, false) => Scalar::<Primal>::new(nodal.into()).on_grid(mesh, &shown.nodes::<Primal>()),
        (true, true) => Scalar::<Dual>::new(nodal.into()).on_grid(mesh, &shown.nodes::<Dual>()),
    })
}

/// NumPy's format 1.0, one component at a time.
fn write(
    mut writer: impl Write,
    field: &Named,
    [x, y, z]: [usize; 3],
    values: impl Fn(&[f64]) -> Vec<f64>,
) -> Result<()> {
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
