//! The fields as a VTK unstructured grid.
//!
//! Every half cell has its own points, on which both meshes' polynomials are smooth, so the file keeps
//! the jumps of vorticity at primal faces and those of velocity at dual ones.

use super::named::{Named, PRESSURE_DEFINITION};
use crate::case::{InputError, memory};
use crate::dg::Mesh;
use crate::dg::axis_map::{AxisMap, map_axes};
use anyhow::Result;
use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use std::io::Write;

const QUAD: u8 = 9;
const HEXAHEDRON: u8 = 12;
/// The corners of a cell in VTK's order, as steps along the axes on which the flow varies.
const CORNERS: [[usize; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];

/// The linear pieces of a half cell along an axis.
fn pieces(mesh: &Mesh) -> usize {
    mesh.degree.div_ceil(2).max(1)
}

/// Each point along `axis` as its half cell and its distance from that half's start, in cells.
fn points(mesh: &Mesh, axis: usize) -> Vec<(usize, f64)> {
    if !mesh.extends_along(axis) {
        return vec![(0, 0.0)];
    }
    let pieces = pieces(mesh);
    (0..2 * mesh.shown_cells(axis))
        .flat_map(|half| (0..=pieces).map(move |i| (half, 0.5 * i as f64 / pieces as f64)))
        .collect()
}

/// Refuses a file whose arrays would not fit in memory.
pub fn check(mesh: &Mesh) -> Result<(), InputError> {
    memory::require("the VTU file", 80.0 * (0..3).map(|axis| points(mesh, axis).len() as f64).product::<f64>())
}

/// The linear cells between so many points along each axis.
fn cell_count(mesh: &Mesh, shape: [usize; 3]) -> usize {
    shape.map(|count| count - count / (pieces(mesh) + 1)).iter().product()
}

/// The size of a file whose fields have so many `components` in all, apart from its tags.
pub fn least_bytes(mesh: &Mesh, components: usize) -> u64 {
    let shape = [0, 1, 2].map(|axis| points(mesh, axis).len());
    let of_points = shape.iter().product::<usize>() * (components + 3) * size_of::<f64>();
    // A cell has its corners, an offset and one byte for its type.
    let of_cells = cell_count(mesh, shape) * (((1 << mesh.dimensions()) + 1) * size_of::<i64>() + 1);
    // Base64 writes four characters for three bytes.
    (of_points + of_cells) as u64 * 4 / 3
}

/// The values of `field` point by point, with the components running fastest.
fn point_values(mesh: &Mesh, field: &Named) -> Vec<f64> {
    let maps = [0, 1, 2].map(|axis| {
        let halves = 2 * mesh.cells[axis];
        let place = |(half, distance): (usize, f64)| {
            let half = (half + halves - usize::from(field.is_dual)) % halves;
            (half / 2, 0.5 * (half % 2) as f64 + distance)
        };
        AxisMap::at_places(mesh, axis, &points(mesh, axis).into_iter().map(place).collect::<Vec<_>>())
    });
    let components: Vec<_> = field.components.iter().map(|nodal| map_axes(&maps, nodal)).collect();
    let count = components.len();
    (0..count * components[0].len()).map(|index| components[index % count][index / count]).collect()
}

/// Every triple of the three lists, the first running fastest.
fn grid<T: Copy>([xs, ys, zs]: &[Vec<T>; 3]) -> impl Iterator<Item = [T; 3]> {
    zs.iter().flat_map(move |&z| ys.iter().flat_map(move |&y| xs.iter().map(move |&x| [x, y, z])))
}

/// The points of every linear cell in turn, and how many a cell has.
fn connectivity(mesh: &Mesh, shape: [usize; 3]) -> (Vec<i64>, usize) {
    let strides = [1, shape[0], shape[0] * shape[1]];
    let steps: Vec<usize> = (0..3).filter(|&axis| shape[axis] > 1).map(|axis| strides[axis]).collect();
    let offset = |place: &[usize; 3], strides: &[usize]| place.iter().zip(strides).map(|(i, stride)| i * stride).sum();
    let corners: Vec<usize> = CORNERS[..1 << steps.len()].iter().map(|corner| offset(corner, &steps)).collect();
    let first_corners =
        shape.map(|count| (0..count).filter(|point| point % (pieces(mesh) + 1) < pieces(mesh)).collect::<Vec<_>>());
    let firsts = grid(&first_corners).map(|first| offset(&first, &strides));
    (firsts.flat_map(|first| corners.iter().map(move |corner| (first + corner) as i64)).collect(), corners.len())
}

fn array<T: bytemuck::Pod>(mut writer: impl Write, kind: &str, name: &str, size: &str, values: &[T]) -> Result<()> {
    write!(writer, r#"<DataArray type="{kind}" Name="{name}"{size} format="binary">"#)?;
    let mut encoder = EncoderWriter::new(writer, &STANDARD);
    encoder.write_all(&(size_of_val(values) as u64).to_ne_bytes())?;
    encoder.write_all(bytemuck::cast_slice(values))?;
    Ok(writeln!(encoder.finish()?, "</DataArray>")?)
}

pub fn write(mut writer: impl Write, title: &str, time: f64, mesh: &Mesh, fields: &[Named]) -> Result<()> {
    const VECTORS: &str = r#" NumberOfComponents="3""#;
    let coordinates = [0, 1, 2].map(|axis| {
        let coordinate =
            |(half, distance): (usize, f64)| mesh.min[axis] + (0.5 * half as f64 + distance) * mesh.spacing(axis);
        points(mesh, axis).into_iter().map(coordinate).collect::<Vec<_>>()
    });
    let shape = coordinates.each_ref().map(Vec::len);
    let point_count: usize = shape.iter().product();
    let cell_count = cell_count(mesh, shape);
    let order = if cfg!(target_endian = "big") { "BigEndian" } else { "LittleEndian" };

    writeln!(writer, r#"<?xml version="1.0"?>"#)?;
    writeln!(writer, r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{order}" header_type="UInt64">"#)?;
    writeln!(writer, "<!-- pressure: {PRESSURE_DEFINITION} -->\n<UnstructuredGrid>\n<FieldData>")?;
    array(&mut writer, "Float64", "TimeValue", r#" NumberOfTuples="1""#, &[time])?;
    if !title.is_empty() {
        // As UTF-8 bytes: VTK's own string arrays stop other readers.
        array(&mut writer, "UInt8", "case", &format!(r#" NumberOfTuples="{}""#, title.len()), title.as_bytes())?;
    }
    writeln!(writer, "</FieldData>")?;
    writeln!(writer, r#"<Piece NumberOfPoints="{point_count}" NumberOfCells="{cell_count}">"#)?;
    writeln!(writer, r#"<PointData Vectors="velocity">"#)?;
    for field in fields {
        let size = if field.components.len() == 3 { VECTORS } else { "" };
        array(&mut writer, "Float64", field.name, size, &point_values(mesh, field))?;
    }
    writeln!(writer, "</PointData>\n<Points>")?;
    array(&mut writer, "Float64", "Points", VECTORS, &grid(&coordinates).collect::<Vec<_>>())?;
    writeln!(writer, "</Points>\n<Cells>")?;
    let (connectivity, corners) = connectivity(mesh, shape);
    array(&mut writer, "Int64", "connectivity", "", &connectivity)?;
    array(
        &mut writer,
        "Int64",
        "offsets",
        "",
        &(1..=cell_count).map(|cell| (cell * corners) as i64).collect::<Vec<_>>(),
    )?;
    array(&mut writer, "UInt8", "types", "", &vec![if corners == 4 { QUAD } else { HEXAHEDRON }; cell_count])?;
    Ok(writeln!(writer, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")?)
}
