//! Starting from a file alone, with no case to say what it holds.

use super::{Opened, Reference, layout};
use crate::case::Case;
use crate::case::given::Given;
use crate::case::input::{InputError, unknown};
use crate::case::keys::{self, Key};
use crate::physics::{DYE, Shape, VELOCITY};
use std::path::Path;

/// The most cells along an axis at which a planar and a 3D flow stay lively.
const LIVELY_CELLS: [usize; 2] = [48, 10];
const FEWEST_CELLS: usize = 6;

fn key_called(name: &str) -> Result<Key, InputError> {
    let found = keys::initial().iter().copied().find(|key| key.name == name);
    found.ok_or_else(|| InputError::new(unknown("field", name, keys::initial().iter().map(|key| key.name))))
}

fn open(path: &Path) -> Result<Opened, InputError> {
    Opened::new(path).map_err(|message| InputError::new(message).in_file(path))
}

/// The initial fields that the file at `path` could hold, the likeliest first. Only its header is read.
pub fn fields_for(path: &Path) -> Result<Vec<&'static str>, InputError> {
    let opened = open(path)?;
    let lengths = opened.shape();
    let mut fitting: Vec<Key> =
        keys::initial().iter().copied().filter(|key| layout::axes_of(&lengths, key.shape, None).is_ok()).collect();
    if fitting.is_empty() {
        let cause = layout::axes_of(&lengths, Shape::Polar, None).err().unwrap_or_default();
        return Err(InputError::new(cause).in_file(path));
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let usual = if matches!(opened, Opened::Picture(_)) { DYE.name } else { VELOCITY.name };
    fitting
        .sort_by_key(|key| (std::cmp::Reverse(stem.contains(key.name).then_some(key.name.len())), key.name != usual));
    Ok(fitting.into_iter().map(|key| key.name).collect())
}

impl Case {
    /// A case that starts with `field` from the file, in a box of the grid's proportions whose longest side is 2π.
    pub(crate) fn from_array(path: &Path, field: &str) -> Result<Self, InputError> {
        let lengths = open(path)?.shape();
        let axes = layout::axes_of(&lengths, key_called(field)?.shape, None)
            .map_err(|cause| InputError::new(cause).in_file(path))?;
        let points = ['x', 'y', 'z'].map(|letter| axes.find(letter).map_or(1, |index| lengths[index]));
        let most = points.into_iter().max().unwrap_or(1);
        let shares = points.map(|count| if count == 1 { 1.0 } else { count as f64 / most as f64 });
        let max = shares.map(|share| if share == 1.0 { "\"2*pi\"".into() } else { format!("\"2*pi*{share}\"") });
        let mut case = Self::parse(&format!("[domain]\nmax = [{}]\n[initial]\nvorticity = 0", max.join(", ")))?;
        case = case.with_file(field, path)?;
        case.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let lively = LIVELY_CELLS[usize::from(case.flat_axis().is_none())];
        let cells = most.div_ceil(case.settings.degree + 1).clamp(FEWEST_CELLS, lively);
        case.settings.cells = shares.map(|share| (share * cells as f64).ceil() as usize);
        case.settings.playback_speed = case.fitting_playback_speed();
        case.settings.end_time *= case.settings.playback_speed;
        Ok(case)
    }

    /// The same case with the initial `field` taken from a file, and so with no exact solution for that field.
    pub(crate) fn with_file(mut self, field: &str, path: &Path) -> Result<Self, InputError> {
        let key = key_called(field)?;
        let mut reference = Reference::new(path);
        let parts = reference.load(key.shape, &self.extent())?;
        // Only a field that does not act on the flow leaves the exact solutions of the others true.
        self.exact.retain(|exact| key.field == DYE && exact.key.field != DYE);
        self.initial.retain(|old| !old.key.rivals(&key));
        self.initial.push(Given::from_file(key, reference, parts));
        self.initial.sort_by_key(|given| keys::initial().iter().position(|key| *key == given.key));
        Ok(self)
    }
}
