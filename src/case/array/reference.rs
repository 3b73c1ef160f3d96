//! `{ file = … }` in a case: which array of which file, and how to read it.

use super::contents::{Contents, shape_text};
use super::doubts;
use super::grid::{self, Grid, PLACEMENTS, Placement};
use super::layout;
use super::open::open;
use crate::case::document::{Entry, quote};
use crate::case::domain::{AXIS_NAMES, Extent};
use crate::case::expression::{Expression, Input, Pattern, Plane};
use crate::case::input::{InputError, choose, exact_number, name_of, rounded};
use crate::physics::Shape;
use crate::platform::files;
use ndarray::{Array2, ArrayD, Axis};
use std::path::{Path, PathBuf};

/// A file, and how to read it.
#[derive(Clone, Debug, PartialEq)]
pub struct Reference {
    /// Absolute, so that the case can be saved anywhere.
    pub path: PathBuf,
    /// Of an array in the file, or of one for each component. None is needed for the only array.
    names: Vec<String>,
    /// A letter for each axis of the array, where its shape is not left to tell.
    axes: Option<String>,
    /// The index along the axis t. A negative one counts from the end.
    frame: Option<i64>,
    placement: Placement,
    /// Why it could not be read, if the case came from a checkpoint, which goes on without it.
    pub fault: Option<InputError>,
    /// How it was read.
    pub reading: Option<Reading>,
    /// Signs that it was meant otherwise, each with its remedy.
    pub doubts: Vec<String>,
}

/// How an array was read. The summary of a run holds it under these names.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Reading {
    file: String,
    names: Vec<String>,
    shape: Vec<usize>,
    axes: String,
    points: &'static str,
    frame: Option<i64>,
}

impl Reference {
    pub(in crate::case) fn new(path: &Path, names: &[String]) -> Self {
        Self {
            path: std::path::absolute(path).unwrap_or(path.into()),
            names: names.into(),
            axes: None,
            frame: None,
            placement: Placement::Centres,
            fault: None,
            reading: None,
            doubts: Vec::new(),
        }
    }

    /// Reads `{ file = … }` and the file that it names, relative to `folder`.
    pub(in crate::case) fn read(
        entry: &Entry,
        shape: Shape,
        folder: &Path,
        extent: &Extent,
    ) -> Result<(Self, [Expression; 3]), InputError> {
        let table = entry.table(&["file", "name", "axes", "frame", "points", "outline"])?;
        let names = table.get("name").map_or(&[][..], Entry::items).iter().map(|name| name.text().map(String::from));
        let placement = table.get("points").map(|points| points.read(|name| choose("points", name, PLACEMENTS)));
        let mut reference = Self {
            axes: table.get("axes").map(|axes| axes.read(layout::parse_axes)).transpose()?,
            frame: table.get("frame").map(|frame| frame.read(layout::parse_frame)).transpose()?,
            placement: placement.transpose()?.unwrap_or(Placement::Centres),
            ..Self::new(&locate(table.require("file")?, folder)?, &names.collect::<Result<Vec<_>, _>>()?)
        };
        let loaded = reference.load(shape, extent).map_err(|error| entry.error(format!("{}: {error}", entry.key)));
        let Some(outline) = table.get("outline") else { return Ok((reference, loaded?)) };
        let [x, y, z] = outline.triple()?.each_ref().map(|item| item.text().map(Absent::outlined));
        let absent = [x?, y?, z?];
        let fault = match loaded {
            Ok(loaded) if loaded.iter().zip(&absent).all(|(a, b)| outline_of(a) == outline_of(b)) => {
                return Ok((reference, loaded));
            }
            Ok(_) => format!("{} now holds another kind of flow", reference.path.display()),
            Err(error) => error.message,
        };
        reference.fault = Some(InputError::new(format!("the start of this flow needs its file: {fault}")));
        reference.reading = None;
        reference.doubts.clear();
        Ok((reference, absent))
    }

    /// The components along x, y and z of a field of this `shape`.
    pub(in crate::case) fn load(&mut self, shape: Shape, extent: &Extent) -> Result<[Expression; 3], InputError> {
        let components = open(&self.path).and_then(|contents| self.components(contents, shape, extent));
        components.map_err(|message| InputError::new(message).in_file(&self.path))
    }

    /// For `values` that a program holds. Four axes are the component, z, y and x.
    pub(in crate::case) fn of_array(
        values: ArrayD<f64>,
        placement: Placement,
        shape: Shape,
        extent: &Extent,
    ) -> Result<(Self, [Expression; 3]), String> {
        let path = PathBuf::from("(an array in memory)");
        let axes = (values.ndim() == 4).then(|| "czyx".into());
        let mut reference = Self { axes, placement, path: path.clone(), ..Self::new(&path, &[]) };
        let components = reference.components(Contents::of_array(values), shape, extent)?;
        Ok((reference, components))
    }

    fn components(&mut self, contents: Contents, shape: Shape, extent: &Extent) -> Result<[Expression; 3], String> {
        let lengths = contents.shape(&self.names)?;
        let axes = layout::axes_of_parts(&lengths, self.names.len(), shape, self.axes.as_deref())?;
        let is_picture = contents.is_picture;
        let all_axes = if self.names.len() > 1 { format!("c{axes}") } else { axes.clone() };
        let array = layout::checked_frame(contents.values(&self.names)?, &all_axes, self.frame)?;
        if !is_picture {
            self.doubts = self.open_ends(&array, &lengths, &axes, shape);
        }
        // A picture has edges, at which a high order would ring.
        let stencil = if is_picture { 2 } else { grid::STENCIL };
        let mut repeats_its_ends = false;
        let components = layout::components(array, &all_axes, shape).map(|values| match values.as_slice() {
            Some(&[value]) => Expression::number(value),
            _ => {
                let grid = Grid { values, min: extent.min, placement: self.placement, stencil };
                repeats_its_ends |= !is_picture && grid.repeats_its_ends();
                Expression::pattern(self.path.display().to_string(), grid).in_box(extent.size)
            }
        });
        if repeats_its_ends {
            let remedy = "if it was made with linspace(0, L, M), add points = \"both-ends\" beside its file";
            self.doubts.push(format!("its last points seem to repeat its first; {remedy}"));
        }
        self.reading = Some(Reading {
            file: self.path.display().to_string(),
            names: self.names.clone(),
            shape: lengths,
            axes,
            points: name_of(&self.placement, PLACEMENTS),
            frame: self.frame,
        });
        Ok(components)
    }

    /// A doubt for each axis that is plainly not periodic. `array` may have the components before the `axes`.
    fn open_ends(&self, array: &ArrayD<f64>, lengths: &[usize], axes: &str, shape: Shape) -> Vec<String> {
        let doubt = |(index, letter): (usize, char)| {
            let jump = doubts::jump_along(array, Axis(array.ndim() - axes.len() + index))?;
            let place = match index {
                0 => "the first axis".into(),
                _ if index + 1 == axes.len() => "the last axis".into(),
                _ => format!("axis {index}"),
            };
            let fact = format!(
                "{place} of its array {}, read as {letter}, is not periodic: its ends differ {} times as much as any neighbours",
                shape_text(lengths),
                rounded(jump, 2)
            );
            let shape = if self.names.len() > 1 { Shape::Scalar } else { shape };
            Some(match layout::with_time_at(index, lengths, shape).filter(|_| self.frame.is_none()) {
                Some(axes) => format!("{fact}. It may be time: then pick a frame with axes = \"{axes}\", frame = 0"),
                None => fact,
            })
        };
        axes.char_indices().filter(|(_, letter)| "xyz".contains(*letter)).filter_map(doubt).collect()
    }

    /// How to read the vector with these `components`, which is not solenoidal, so that it is.
    pub(in crate::case) fn solenoidal_reading(&self, components: &[Expression; 3], extent: &Extent) -> Option<String> {
        let axes = self.reading.as_ref()?.axes.trim_start_matches(layout::SPARE);
        doubts::solenoidal_reading(components, extent, axes)
    }

    /// With the outline of `components`, the text can be read when the file is gone.
    pub(in crate::case) fn to_toml(&self, components: Option<&[Expression; 3]>) -> String {
        let mut keys = vec![format!("file = {}", quote(&self.path.to_string_lossy()))];
        match &self.names.iter().map(|name| quote(name)).collect::<Vec<_>>()[..] {
            [] => {}
            [name] => keys.push(format!("name = {name}")),
            names => keys.push(format!("name = [{}]", names.join(", "))),
        }
        keys.extend(self.axes.iter().map(|axes| format!("axes = {}", quote(axes))));
        keys.extend(self.frame.map(|frame| format!("frame = {frame}")));
        if self.placement != Placement::Centres {
            keys.push(format!("points = {}", quote(name_of(&self.placement, PLACEMENTS))));
        }
        let outline =
            |components: &[Expression; 3]| components.each_ref().map(|part| quote(&outline_of(part))).join(", ");
        keys.extend(components.map(|components| format!("outline = [{}]", outline(components))));
        format!("{{ {} }}", keys.join(", "))
    }
}

/// The file that `entry` names, relative to `folder`. One that is no longer where a saved case left it may have
/// moved along with that case, and a case from Windows may have backslashes.
pub fn locate(entry: &Entry, folder: &Path) -> Result<PathBuf, InputError> {
    let written = entry.text()?;
    let named = folder.join(written.trim());
    if files::is_file(&named) {
        return Ok(named);
    } else if written.contains(char::is_control) {
        let typed = written.replace('\u{8}', "\\b").replace('\u{c}', "\\f").replace('\u{1b}', "\\e");
        let typed = typed.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t");
        return Err(entry.error(format!(
            "between double quotes a backslash starts an escape; a path with backslashes needs single quotes, as in '{typed}'"
        )));
    }
    let is_saved = (Path::new(written).has_root() || written.contains(":\\")) && folder != Path::new("");
    let beside = written.trim().rsplit(['/', '\\']).next().filter(|_| is_saved);
    let others = [Some(written.trim().replace('\\', "/")), beside.map(String::from)];
    Ok(others.into_iter().flatten().map(|other| folder.join(other)).find(|path| files::is_file(path)).unwrap_or(named))
}

/// What the mesh of a flow needs to know of a component: its value if constant, or else the axes that it depends on.
fn outline_of(component: &Expression) -> String {
    let axes = (0..3).filter(|&axis| component.depends_on(Input::AXES[axis])).map(|axis| AXIS_NAMES[axis]);
    component.constant().map_or_else(|| axes.collect(), exact_number)
}

/// A component of which only the outline is known.
#[derive(Debug)]
struct Absent(String);

impl Absent {
    fn outlined(outline: &str) -> Expression {
        outline.parse().map_or_else(|_| Expression::pattern(outline.into(), Self(outline.into())), Expression::number)
    }
}

impl Pattern for Absent {
    fn evaluate(&self, _: Plane, _: [f64; 3]) -> Array2<f64> {
        Array2::zeros((1, 1))
    }

    fn depends_on(&self, input: Input) -> bool {
        Input::AXES.iter().zip(AXIS_NAMES).any(|(axis, name)| *axis == input && self.0.contains(name))
    }
}
