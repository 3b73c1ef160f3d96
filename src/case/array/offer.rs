//! Starting from a file alone, with no case to say what it holds.

use super::contents::{Contents, shape_text};
use super::grid::Placement;
use super::layout;
use super::open::open;
use super::reference::Reference;
use crate::case::definition::Case;
use crate::case::given::Given;
use crate::case::input::{InputError, unknown};
use crate::case::keys::{self, Key};
use crate::physics::{DYE, Equation, Shape, VELOCITY};
use ndarray::ArrayD;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::path::Path;

/// The most cells along an axis at which a planar and a 3D flow stay lively.
const LIVELY_CELLS: [usize; 2] = [48, 10];
const FEWEST_CELLS: usize = 6;
/// The usual names of the components of a vector.
const COMPONENT_NAMES: [[&str; 3]; 5] =
    [["u", "v", "w"], ["ux", "uy", "uz"], ["vx", "vy", "vz"], ["u_x", "u_y", "u_z"], ["bx", "by", "bz"]];

/// An array in a file, or one for each component, from which a flow could start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    /// Empty for a format that holds a single array.
    pub names: Vec<String>,
    /// Its names and its shape, for people.
    pub label: String,
    /// The keys of the initial fields that its shape allows, the likeliest first.
    pub fields: Vec<String>,
}

fn key_called(name: &str) -> Result<Key, InputError> {
    let found = keys::initial().iter().copied().find(|key| key.name == name);
    found.ok_or_else(|| InputError::new(unknown("field", name, keys::initial().iter().map(|key| key.name))))
}

fn in_file(path: &Path) -> impl Fn(String) -> InputError {
    |message| InputError::new(message).in_file(path)
}

/// What the file at `path` could hold: vectors from their components first. Of a binary array, only the header is read.
pub fn offers(path: &Path) -> Result<Vec<Offer>, InputError> {
    let contents = open(path).map_err(in_file(path))?;
    let own_name = |usual: &&str| contents.items.iter().find(|item| item.name.eq_ignore_ascii_case(usual));
    let vectors = COMPONENT_NAMES.iter().map(|usual| usual.iter().map_while(own_name).map(|item| item.name.clone()));
    let vectors = vectors.map(Vec::from_iter).filter(|names| names.len() > 1);
    let singles = contents.items.iter().map(|item| Vec::from_iter((!item.name.is_empty()).then(|| item.name.clone())));
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let tried: Vec<_> = vectors.chain(singles).map(|names| offer(&contents, names, &stem)).collect();
    let offers: Vec<Offer> = tried.iter().flatten().cloned().collect();
    match tried.into_iter().next() {
        _ if !offers.is_empty() => Ok(offers),
        Some(Err(cause)) => Err(in_file(path)(cause)),
        _ => Err(in_file(path)("holds no array".into())),
    }
}

fn offer(contents: &Contents, names: Vec<String>, stem: &str) -> Result<Offer, String> {
    let lengths = contents.shape(&names)?;
    if !names.is_empty() && lengths.iter().filter(|&&length| length > 1).count() < 2 {
        return Err(format!("has no array on a grid: \"{}\" has the shape {}", names[0], shape_text(&lengths)));
    }
    let axes_for = |shape: Shape| layout::axes_of_parts(&lengths, names.len(), shape, None);
    let mut fitting: Vec<&Key> = keys::initial().iter().filter(|key| axes_for(key.shape).is_ok()).collect();
    if fitting.is_empty() {
        axes_for(Shape::Polar)?;
    }
    let usual = if contents.is_picture { DYE.name } else { VELOCITY.name };
    let mentioned_in =
        |text: &str, key: &Key| Reverse(text.to_lowercase().contains(key.name).then_some(key.name.len()));
    fitting.sort_by_key(|key| (mentioned_in(&names.concat(), key), mentioned_in(stem, key), key.name != usual));
    let label = format!("{} {}", names.join(", "), shape_text(&lengths)).trim().into();
    Ok(Offer { names, label, fields: fitting.into_iter().map(|key| key.name.into()).collect() })
}

impl Case {
    /// A case that starts with `field` from the file, in a box of the grid's proportions whose longest side is 2π.
    pub(crate) fn from_array(path: &Path, names: &[String], field: &str) -> Result<Self, InputError> {
        let lengths = open(path).and_then(|contents| contents.shape(names)).map_err(in_file(path))?;
        let axes =
            layout::axes_of_parts(&lengths, names.len(), key_called(field)?.shape, None).map_err(in_file(path))?;
        let points = ['x', 'y', 'z'].map(|letter| axes.find(letter).map_or(1, |index| lengths[index]));
        let most = points.into_iter().max().unwrap_or(1);
        let shares = points.map(|count| if count == 1 { 1.0 } else { count as f64 / most as f64 });
        let max = shares.map(|share| if share == 1.0 { "\"2*pi\"".into() } else { format!("\"2*pi*{share}\"") });
        let mut case = Self::parse(&format!("[domain]\nmax = [{}]\n[initial]\nvorticity = 0", max.join(", ")))?;
        case = case.with_file(field, path, names)?;
        case.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let lively = LIVELY_CELLS[usize::from(case.flat_axis().is_none())];
        let cells = most.div_ceil(case.settings.degree + 1).clamp(FEWEST_CELLS, lively);
        case.settings.cells = shares.map(|share| (share * cells as f64).ceil() as usize);
        case.settings.playback_speed = case.fitting_playback_speed();
        case.settings.end_time *= case.settings.playback_speed;
        Ok(case)
    }

    /// The same case with the initial `field` taken from a file, and so with no exact solution for that field.
    pub(crate) fn with_file(self, field: &str, path: &Path, names: &[String]) -> Result<Self, InputError> {
        let key = key_called(field)?;
        let mut reference = Reference::new(path, names);
        let parts = reference.load(key.shape, &self.extent())?;
        Ok(self.with_initial(Given::from_file(key, reference, parts)))
    }

    /// The same from `values` that are in no file.
    pub(crate) fn with_array(self, field: &str, values: ArrayD<f64>, placement: Placement) -> Result<Self, InputError> {
        let key = key_called(field)?;
        let read = Reference::of_array(values, placement, key.shape, &self.extent());
        let (reference, parts) = read.map_err(|message| InputError::new(format!("the array for {field} {message}")))?;
        Ok(self.with_initial(Given::from_file(key, reference, parts)))
    }

    fn with_initial(mut self, given: Given) -> Self {
        let key = given.key;
        // Only a field that does not act on the flow leaves the exact solutions of the others true.
        let is_passive =
            Equation::of(key.field).is_some_and(|equation| !equation.has_own_energy() && !equation.lifts());
        self.exact.retain(|exact| is_passive && exact.key.field != key.field);
        self.initial.retain(|old| !old.key.rivals(&key));
        self.initial.push(given);
        self.initial.sort_by_key(|given| keys::initial().iter().position(|key| *key == given.key));
        self
    }
}
