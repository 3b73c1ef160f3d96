//! The shape of a solid as a case gives it: a condition, a distance, a picture, a polygon or a stroke.

use super::conditions::FormulaReader;
use super::mask::{Mask, SHADES, Shade};
use super::polygon::{self, Vertex};
use crate::case::array;
use crate::case::document::{Entry, Table, number_or_quoted, quote};
use crate::case::expression::{Expression, Input};
use crate::case::input::{InputError, choose, exact_number, name_of, read_text};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A solid has one of these keys.
pub const KEYS: [&str; 4] = ["inside", "distance", "polygon", "stroke"];
/// The keys that place a shape. They may also stand beside the name of its file.
pub const PLACING: [&str; 3] = ["position", "angle", "scale"];
const POLYGON_LIMIT_MIB: u64 = 1;

/// Where the data of a shape came from, which a saved case names in their place.
#[derive(Clone, Debug)]
pub enum Origin {
    /// The case file itself.
    Inline,
    File(PathBuf),
    Naca(String),
}

/// The data decide whether two shapes are the same.
impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub mask: Arc<Mask>,
    origin: Origin,
    shade: Shade,
    /// Whether the other shade might as well be the solid.
    is_doubtful: bool,
}

impl PartialEq for Picture {
    fn eq(&self, other: &Self) -> bool {
        self.mask == other.mask
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outline {
    /// True inside.
    Condition(Expression),
    /// Negative inside. It need be no true distance.
    Distance(Expression),
    /// Stretched over the box.
    Picture(Picture),
    Polygon {
        vertices: Arc<[Vertex]>,
        origin: Origin,
    },
    /// All within `radius` of a path. Points of two coordinates lie in the solid's plane, and extend across it.
    Stroke {
        points: Vec<Vec<f64>>,
        radius: f64,
    },
}

impl Outline {
    /// Reads whichever of [`KEYS`] the table of a solid has. Files are looked for in `folder`.
    pub(super) fn read(solid: &Entry, table: &Table, reader: FormulaReader, folder: &Path) -> Result<Self, InputError> {
        let given: Vec<(&str, &Entry)> = KEYS.iter().filter_map(|key| Some((*key, table.get(key)?))).collect();
        let (key, entry) = match given[..] {
            [only] => only,
            [] => return Err(solid.error("a solid needs a shape: inside, distance, polygon or stroke")),
            [(first, _), (second, entry), ..] => {
                return Err(entry.error(format!("a solid has either {first} or {second}, and not both")));
            }
        };
        if let Some(radius) = table.get("radius").filter(|_| key != "stroke") {
            return Err(radius.error("only a stroke has a radius"));
        }
        match key {
            "inside" if entry.entries().is_ok() => read_picture(entry, folder).map(Self::Picture),
            "inside" => shape_formula(entry, reader).map(Self::Condition),
            "distance" => shape_formula(entry, reader).map(Self::Distance),
            "polygon" => read_polygon(entry, reader, folder),
            _ => read_stroke(entry, table.get("radius"), reader),
        }
    }

    /// Its keys with their values as TOML. If `is_stored`, they do not depend on any file.
    pub(super) fn written(&self, is_stored: bool) -> Vec<(&'static str, String)> {
        let file = |path: &Path| format!("file = {}", quote(&path.to_string_lossy()));
        match self {
            Self::Condition(formula) => vec![("inside", number_or_quoted(formula.source()))],
            Self::Distance(formula) => vec![("distance", number_or_quoted(formula.source()))],
            Self::Picture(Picture { origin: Origin::File(path), shade, .. }) if !is_stored => {
                vec![("inside", format!("{{ {}, shade = {} }}", file(path), quote(name_of(shade, SHADES))))]
            }
            Self::Picture(picture) => vec![("inside", format!("{{ png = {} }}", quote(&picture.mask.encode())))],
            Self::Polygon { origin: Origin::File(path), .. } if !is_stored => {
                vec![("polygon", format!("{{ {} }}", file(path)))]
            }
            Self::Polygon { origin: Origin::Naca(name), .. } => vec![("polygon", quote(name))],
            Self::Polygon { vertices, .. } => vec![("polygon", point_list(vertices))],
            Self::Stroke { points, radius } => vec![("stroke", point_list(points)), ("radius", exact_number(*radius))],
        }
    }

    pub fn formula(&self) -> Option<&Expression> {
        match self {
            Self::Condition(formula) | Self::Distance(formula) => Some(formula),
            _ => None,
        }
    }

    /// The shade that was taken for the solid, if the picture left that in doubt.
    pub fn doubtful_shade(&self) -> Option<Shade> {
        match self {
            Self::Picture(picture) if picture.is_doubtful => Some(picture.shade),
            _ => None,
        }
    }
}

fn point_list(points: &[impl AsRef<[f64]>]) -> String {
    let numbers = |point: &[f64]| point.iter().copied().map(exact_number).collect::<Vec<_>>().join(", ");
    let points: Vec<String> = points.iter().map(|point| format!("[{}]", numbers(point.as_ref()))).collect();
    format!("[{}]", points.join(", "))
}

fn shape_formula(entry: &Entry, reader: FormulaReader) -> Result<Expression, InputError> {
    let key = &entry.key;
    if let Some(path) = entry.text().ok().filter(|text| text.trim().to_lowercase().ends_with(".png")) {
        return Err(entry.error(format!("a picture is given as inside = {{ file = {} }}", quote(path))));
    }
    let formula = reader.formula(entry)?;
    match Input::CHANGING.iter().any(|input| formula.depends_on(*input)) {
        true => Err(entry.error(format!(
            "{key}: the shape of a solid is fixed, and depends on x, y and z alone; its velocity may depend on t"
        ))),
        false => Ok(formula),
    }
}

/// Absolute, so that the case can be saved anywhere.
fn full_path(file: &Entry, folder: &Path) -> Result<PathBuf, InputError> {
    let path = array::locate(file, folder)?;
    Ok(std::path::absolute(&path).unwrap_or(path))
}

fn read_picture(entry: &Entry, folder: &Path) -> Result<Picture, InputError> {
    let table = entry.table(&[&["file", "shade", "png"][..], &PLACING].concat())?;
    if let Some(png) = table.get("png") {
        let mask = Mask::decode(png.text()?).ok_or_else(|| png.error("png is damaged"))?;
        return Ok(Picture { mask: mask.into(), origin: Origin::Inline, shade: Shade::Light, is_doubtful: false });
    }
    let shade = table.get("shade").map(|shade| shade.read(|name| choose("shade", name, SHADES))).transpose()?;
    let path = full_path(table.require("file")?, folder)?;
    // In an array, as in solid.npy, the solid has the higher value.
    let is_array = path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png"));
    let shade = shade.or(is_array.then_some(Shade::Light));
    let read = array::brightness(&path).and_then(|brightness| Mask::of_brightness(&brightness, shade));
    let read = read.map_err(|cause| entry.error(format!("{}: {}: {cause}", entry.key, path.display())))?;
    Ok(Picture { mask: read.mask.into(), origin: Origin::File(path), shade: read.shade, is_doubtful: read.is_doubtful })
}

fn read_polygon(entry: &Entry, reader: FormulaReader, folder: &Path) -> Result<Outline, InputError> {
    let fault = |cause: &dyn std::fmt::Display| entry.error(format!("{}: {cause}", entry.key));
    if entry.entries().is_ok() {
        let table = entry.table(&[&["file"][..], &PLACING].concat())?;
        let path = full_path(table.require("file")?, folder)?;
        let vertices = read_text(&path, POLYGON_LIMIT_MIB).and_then(|text| polygon::parse(&text));
        let vertices = vertices.map_err(|error| fault(&error.in_file(&path)))?;
        return Ok(Outline::Polygon { vertices: vertices.into(), origin: Origin::File(path) });
    }
    if let Ok(name) = entry.text() {
        let advice = format!("give a list of points, a section such as \"NACA 2412\", or {{ file = {} }}", quote(name));
        let vertices = polygon::naca(name).ok_or_else(|| fault(&advice))?;
        return Ok(Outline::Polygon { vertices: vertices.into(), origin: Origin::Naca(name.trim().into()) });
    }
    let vertex = |point: Vec<f64>| Vertex::try_from(point).map_err(|_| fault(&"each point needs two numbers"));
    let vertices = read_points(entry, reader)?.into_iter().map(vertex).collect::<Result<_, _>>()?;
    let vertices = polygon::checked(vertices).map_err(|cause| fault(&cause))?;
    Ok(Outline::Polygon { vertices: vertices.into(), origin: Origin::Inline })
}

fn read_points(entry: &Entry, reader: FormulaReader) -> Result<Vec<Vec<f64>>, InputError> {
    let coordinate = |item: &Entry| Ok(reader.number(item)?.constant().unwrap_or_default());
    entry.items().iter().map(|point| point.items().iter().map(coordinate).collect()).collect()
}

fn read_stroke(entry: &Entry, radius: Option<&Entry>, reader: FormulaReader) -> Result<Outline, InputError> {
    let radius = reader.number(radius.ok_or_else(|| entry.error("a stroke needs a radius"))?)?;
    Outline::stroke(read_points(entry, reader)?, radius.constant().unwrap_or_default())
        .map_err(|cause| entry.error(cause))
}

impl Outline {
    pub(super) fn stroke(points: Vec<Vec<f64>>, radius: f64) -> Result<Self, String> {
        let are_alike = |length: usize| points.iter().all(|point| point.len() == length);
        if points.is_empty() || !(are_alike(2) || are_alike(3)) || !points.iter().flatten().all(|x| x.is_finite()) {
            Err("a stroke is a list of points, all of two numbers or all of three, as in [[0, 0], [1, 0]]".into())
        } else if points.len() > polygon::MAX_VERTICES {
            Err(format!("a stroke may have at most {} points", polygon::MAX_VERTICES))
        } else if !radius.is_normal() || radius < 0.0 {
            Err("the radius of a stroke must be above 0".into())
        } else {
            Ok(Self::Stroke { points, radius })
        }
    }
}
