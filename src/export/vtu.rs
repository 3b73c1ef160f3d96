//! The fields as a VTK unstructured grid.
//!
//! Every half cell has its own points, on which both meshes' polynomials are smooth, so the file keeps
//! the jumps of vorticity at primal faces and those of velocity at dual ones.

use super::atomic;
use crate::case::{InputError, memory};
use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::{Field, Grid, Mesh};
use crate::flow::Fields;
use anyhow::Result;
use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use std::io::Write;
use std::path::Path;

const QUAD: u8 = 9;
const HEXAHEDRON: u8 = 12;
const CORNERS: [[usize; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];

/// The linear pieces of a half cell along an axis.
fn pieces(mesh: &Mesh) -> usize {
    mesh.degree.div_ceil(2).max(1)
}

/// Each point along `axis` as its half cell and its distance from that half's start, in cells.
fn points(mesh: &Mesh, axis: usize) -> Vec<(usize, f64)> {
    if axis >= mesh.dimensions() {
        return vec![(0, 0.0)];
    }
    let pieces = pieces(mesh);
    (0..2 * mesh.cells[axis])
        .flat_map(|half| (0..=pieces).map(move |i| (half, 0.5 * i as f64 / pieces as f64)))
        .collect()
}

/// Refuses a file whose arrays would not fit in memory.
pub fn check(mesh: &Mesh) -> Result<(), InputError> {
    memory::require("the VTU file", 80.0 * (0..3).map(|axis| points(mesh, axis).len() as f64).product::<f64>())
}

fn point_values<G: Grid>(mesh: &Mesh, field: &Field<G>) -> Vec<[f64; 3]> {
    let maps = [0, 1, 2].map(|axis| {
        let halves = 2 * mesh.cells[axis];
        let place = |(half, distance): (usize, f64)| {
            let half = (half + halves - (2.0 * G::SHIFT) as usize) % halves;
            (half / 2, 0.5 * (half % 2) as f64 + distance)
        };
        AxisMap::at_places(mesh, axis, &points(mesh, axis).into_iter().map(place).collect::<Vec<_>>())
    });
    let [x, y, z] = field.components.each_ref().map(|component| map_axes(&maps, &component.values));
    x.into_iter().zip(y).zip(z).map(|((x, y), z)| [x, y, z]).collect()
}

/// Every triple of the three lists, the first running fastest.
fn grid<T: Copy>([xs, ys, zs]: &[Vec<T>; 3]) -> impl Iterator<Item = [T; 3]> {
    zs.iter().flat_map(move |&z| ys.iter().flat_map(move |&y| xs.iter().map(move |&x| [x, y, z])))
}

fn array<T: bytemuck::Pod>(
    writer: &mut dyn Write,
    kind: &str,
    name: &str,
    components: usize,
    values: &[T],
) -> Result<()> {
    write!(writer, r#"<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" format="binary">"#)?;
    let mut encoder = EncoderWriter::new(writer, &STANDARD);
    encoder.write_all(&(size_of_val(values) as u64).to_ne_bytes())?;
    encoder.write_all(bytemuck::cast_slice(values))?;
    Ok(writeln!(encoder.finish()?, "</DataArray>")?)
}

pub fn write(path: &Path, name: &str, time: f64, mesh: &Mesh, fields: &Fields) -> Result<()> {
    let coordinates = [0, 1, 2].map(|axis| {
        let coordinate =
            |(half, distance): (usize, f64)| mesh.min[axis] + (0.5 * half as f64 + distance) * mesh.spacing(axis);
        points(mesh, axis).into_iter().map(coordinate).collect::<Vec<_>>()
    });
    let shape = coordinates.each_ref().map(Vec::len);
    let first_corners =
        shape.map(|count| (0..count).filter(|point| point % (pieces(mesh) + 1) < pieces(mesh)).collect::<Vec<_>>());
    let cell_count: usize = first_corners.iter().map(Vec::len).product();
    let (kind, corners) = if mesh.planar { (QUAD, &CORNERS[..4]) } else { (HEXAHEDRON, &CORNERS[..]) };
    // VTK stores a string as its bytes in decimal, so no name can be mistaken for markup.
    let name: String = name.bytes().filter(|&byte| byte != 0).map(|byte| format!("{} ", byte as i8)).collect();
    let byte_order = if cfg!(target_endian = "big") { "BigEndian" } else { "LittleEndian" };

    atomic::write(path, |writer| {
        writeln!(writer, r#"<?xml version="1.0"?>"#)?;
        writeln!(
            writer,
            r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{byte_order}" header_type="UInt64">"#
        )?;
        writeln!(writer, "<UnstructuredGrid>\n<FieldData>")?;
        writeln!(
            writer,
            r#"<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{time:e}</DataArray>"#
        )?;
        writeln!(writer, r#"<Array type="String" Name="case" NumberOfTuples="1" format="ascii">{name}0</Array>"#)?;
        writeln!(writer, "</FieldData>")?;
        writeln!(
            writer,
            r#"<Piece NumberOfPoints="{}" NumberOfCells="{cell_count}">"#,
            shape.iter().product::<usize>()
        )?;
        writeln!(writer, r#"<PointData Vectors="velocity">"#)?;
        array(writer, "Float64", "vorticity", 3, &point_values(mesh, &fields.vorticity))?;
        array(writer, "Float64", "velocity", 3, &point_values(mesh, &fields.velocity))?;
        array(writer, "Float64", "stream", 3, &point_values(mesh, &fields.stream))?;
        writeln!(writer, "</PointData>\n<Points>")?;
        array(writer, "Float64", "Points", 3, &grid(&coordinates).collect::<Vec<_>>())?;
        writeln!(writer, "</Points>\n<Cells>")?;
        let cell = |[x, y, z]: [usize; 3]| {
            corners.iter().map(move |[i, j, k]| (((z + k) * shape[1] + y + j) * shape[0] + x + i) as i64)
        };
        array(writer, "Int64", "connectivity", 1, &grid(&first_corners).flat_map(cell).collect::<Vec<_>>())?;
        array(
            writer,
            "Int64",
            "offsets",
            1,
            &(1..=cell_count).map(|cell| (cell * corners.len()) as i64).collect::<Vec<_>>(),
        )?;
        array(writer, "UInt8", "types", 1, &vec![kind; cell_count])?;
        Ok(writeln!(writer, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")?)
    })
}
