//! Starting from a file alone, with no case to say what it holds.

use super::{Opened, Reference, layout};
use crate::case::given::{CARRIED, Given, MOTIONS, Named, is_motion};
use crate::case::input::{InputError, unknown};
use crate::case::{Case, Variable};
use std::path::Path;

/// The most cells along an axis at which a planar and a 3D flow stay lively.
const LIVELY_CELLS: [usize; 2] = [48, 10];
const FEWEST_CELLS: usize = 6;

fn fields() -> impl Iterator<Item = Named> {
    MOTIONS.iter().chain(CARRIED).copied()
}

fn named(field: &str) -> Result<Named, InputError> {
    let found = fields().find(|(name, _)| *name == field);
    found.ok_or_else(|| InputError::new(unknown("field", field, fields().map(|(name, _)| name))))
}

fn open(path: &Path) -> Result<Opened, InputError> {
    Opened::new(path).map_err(|message| InputError::new(message).in_file(path))
}

/// The initial fields that the file at `path` could hold, the likeliest first. Only its header is read.
pub fn fields_for(path: &Path) -> Result<Vec<&'static str>, InputError> {
    let opened = open(path)?;
    let lengths = opened.shape();
    let mut fitting: Vec<Named> =
        fields().filter(|(_, shape)| layout::axes_of(&lengths, *shape, None).is_ok()).collect();
    if fitting.is_empty() {
        let cause = layout::axes_of(&lengths, named(Variable::Velocity.name())?.1, None).err().unwrap_or_default();
        return Err(InputError::new(cause).in_file(path));
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let usual = if matches!(opened, Opened::Picture(_)) { "dye" } else { Variable::Velocity.name() };
    fitting.sort_by_key(|(name, _)| (!stem.contains(name), *name != usual));
    Ok(fitting.into_iter().map(|(name, _)| name).collect())
}

impl Case {
    /// A case that starts with `field` from the file, in a box of the grid's proportions whose longest side is 2π.
    pub(crate) fn from_array(path: &Path, field: &str) -> Result<Self, InputError> {
        let lengths = open(path)?.shape();
        let axes =
            layout::axes_of(&lengths, named(field)?.1, None).map_err(|cause| InputError::new(cause).in_file(path))?;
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
        let (named, mut reference) = (named(field)?, Reference::new(path));
        let parts = reference.load(named.1, &self.extent())?;
        let given = Given::from_file(named, reference, parts);
        self.exact.retain(|exact| field == "dye" && exact.name != field);
        self.initial.retain(|old| old.name != field && !(is_motion(old) && is_motion(&given)));
        self.initial.push(given);
        self.initial.sort_by_key(|given| fields().position(|(name, _)| name == given.name));
        Ok(self)
    }
}
