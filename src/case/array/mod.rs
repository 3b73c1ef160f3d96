//! Initial fields from files: `{ file = "u.npy" }`, values on a uniform grid over the box.

mod grid;
mod layout;
mod npy;
mod offer;
mod picture;

#[cfg(test)]
mod tests;

pub use grid::{PLACEMENTS, Placement};
pub use offer::fields_for;

use super::document::{Entry, quote};
use super::domain::{AXIS_NAMES, Extent};
use super::expression::{Expression, Input, Pattern, Plane};
use super::input::{InputError, choose, exact_number, name_of};
use crate::physics::Shape;
use crate::platform::files::{self, File};
use grid::Grid;
use ndarray::{Array2, ArrayD};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

pub const LIMIT_MIB: u64 = 2048;

/// A file, and how to read it.
#[derive(Clone, Debug, PartialEq)]
pub struct Reference {
    /// Absolute, so that the case can be saved anywhere.
    pub path: PathBuf,
    /// A letter for each axis of the array, where its shape is not left to tell.
    axes: Option<String>,
    placement: Placement,
    /// Why it could not be read, if the case came from a checkpoint, which goes on without it.
    pub fault: Option<InputError>,
    /// Whether the array looks as if it should have been read with [`Placement::Both`].
    pub repeats_its_ends: bool,
}

/// An open file whose header has been read.
enum Opened {
    Array(npy::Header, BufReader<File>),
    Picture(Box<picture::Picture>),
}

impl Opened {
    fn new(path: &Path) -> Result<Self, String> {
        let unreadable = |error: std::io::Error| format!("cannot be read: {error}");
        let size = files::size(path).map_err(unreadable)?.ok_or("is not a regular file")?;
        if size > LIMIT_MIB << 20 {
            return Err(format!("is larger than the limit of {LIMIT_MIB} MiB for a field"));
        }
        let mut file = BufReader::new(files::open(path).map_err(unreadable)?);
        match file.fill_buf().map_err(unreadable)? {
            [] => Err("is empty".into()),
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Picture(picture::Picture::open(file)?.into())),
            [b'P', b'K', 3, 4, ..] => {
                Err("is a zip archive, as np.savez writes; save the one array with np.save".into())
            }
            [0xff, 0xd8, ..] => Err("is a JPEG; save the picture as a PNG".into()),
            _ => Ok(Self::Array(npy::Header::read(&mut file, size)?, file)),
        }
    }

    fn shape(&self) -> Vec<usize> {
        match self {
            Self::Array(header, _) => header.shape.clone(),
            Self::Picture(picture) => picture.shape().into(),
        }
    }

    fn values(self) -> Result<ArrayD<f64>, String> {
        // Once as they come, and once in order.
        let bytes = 16.0 * self.shape().iter().map(|&length| length as f64).product::<f64>();
        super::memory::require("reading it", bytes).map_err(|error| error.message)?;
        match self {
            Self::Array(header, file) => header.values(file),
            Self::Picture(picture) => picture.brightness().map(Array2::into_dyn),
        }
    }
}

impl Reference {
    pub(super) fn new(path: &Path) -> Self {
        let path = std::path::absolute(path).unwrap_or(path.into());
        Self { path, axes: None, placement: Placement::Centres, fault: None, repeats_its_ends: false }
    }

    /// Reads `{ file = … }` and the file that it names, relative to `folder`.
    pub(super) fn read(
        entry: &Entry,
        shape: Shape,
        folder: &Path,
        extent: &Extent,
    ) -> Result<(Self, [Expression; 3]), InputError> {
        let table = entry.table(&["file", "axes", "points", "outline"])?;
        let placement = table.get("points").map(|points| points.read(|name| choose("points", name, PLACEMENTS)));
        let mut reference = Self {
            axes: table.get("axes").map(|axes| axes.read(layout::parse_axes)).transpose()?,
            placement: placement.transpose()?.unwrap_or(Placement::Centres),
            ..Self::new(&locate(table.require("file")?.text()?, folder))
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
        Ok((reference, absent))
    }

    /// The components along x, y and z of a field of this `shape`.
    pub(super) fn load(&mut self, shape: Shape, extent: &Extent) -> Result<[Expression; 3], InputError> {
        let mut repeats_its_ends = false;
        let mut load = || {
            let opened = Opened::new(&self.path)?;
            let axes = layout::axes_of(&opened.shape(), shape, self.axes.as_deref())?;
            // A picture has edges, at which a high order would ring.
            let stencil = if matches!(opened, Opened::Picture(_)) { 2 } else { grid::STENCIL };
            let components = layout::components(opened.values()?, &axes, shape)?;
            Ok(components.map(|values| match values.as_slice() {
                Some(&[value]) => Expression::number(value),
                _ => {
                    let grid = Grid { values, min: extent.min, placement: self.placement, stencil };
                    repeats_its_ends |= stencil == grid::STENCIL && grid.repeats_its_ends();
                    Expression::pattern(self.path.display().to_string(), grid).in_box(extent.size)
                }
            }))
        };
        let components = load().map_err(|message: String| InputError::new(message).in_file(&self.path));
        self.repeats_its_ends = repeats_its_ends;
        components
    }

    /// With the outline of `components`, the text can be read when the file is gone.
    pub(super) fn to_toml(&self, components: Option<&[Expression; 3]>) -> String {
        let mut keys = vec![format!("file = {}", quote(&self.path.to_string_lossy()))];
        keys.extend(self.axes.iter().map(|axes| format!("axes = {}", quote(axes))));
        if self.placement != Placement::Centres {
            keys.push(format!("points = {}", quote(name_of(&self.placement, PLACEMENTS))));
        }
        let outline =
            |components: &[Expression; 3]| components.each_ref().map(|part| quote(&outline_of(part))).join(", ");
        keys.extend(components.map(|components| format!("outline = [{}]", outline(components))));
        format!("{{ {} }}", keys.join(", "))
    }
}

/// A file that is no longer where a saved case left it may have moved along with that case.
fn locate(written: &str, folder: &Path) -> PathBuf {
    let named = folder.join(written.trim());
    let beside = folder.join(written.trim().rsplit(['/', '\\']).next().unwrap_or_default());
    let is_saved = Path::new(written).has_root() || written.contains(":\\");
    if is_saved && !named.exists() && files::is_file(&beside) && folder != Path::new("") { beside } else { named }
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
