//! How a flow is best looked at: the `[view]` of a case, and of a lesson's step.

use super::document::{Entry, normalise, quote};
use super::domain::AXIS_NAMES;
use super::expression::evaluate_number;
use super::input::{InputError, choose, exact_number, name_of, unknown};
use std::ops::RangeInclusive;

pub const KEYS: &[&str] = &[
    "field",
    "view",
    "plots",
    "overlays",
    "zoom",
    "centre",
    "axis",
    "position",
    "levels",
    "range",
    "colour_map",
    "tool",
    "probes",
];
pub const OVERLAYS: &[&str] =
    &["traces", "field-lines", "particles", "iso-lines", "streaks", "primal-mesh", "dual-mesh", "nodes", "slice-plane"];
pub const TOOLS: &[&str] = &["pan", "stir", "seed", "dye", "heat", "solid", "probe"];
pub const MAX_ZOOM: f64 = 512.0;
pub const MAX_PROBES: usize = 6;
pub const MAX_LEVELS: usize = 8;
const VIEWS: &[(&str, bool)] = &[("slice", false), ("volume", true)];
const FINITE: RangeInclusive<f64> = -1e100..=1e100;

/// A name that only the code that draws can judge, with the line to blame if it is wrong.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Name {
    pub text: String,
    line: Option<usize>,
}

impl Name {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn read<T>(&self, interpret: impl FnOnce(&str) -> Result<T, String>) -> Result<T, InputError> {
        interpret(&self.text).map_err(|message| InputError { line: self.line, ..InputError::new(message) })
    }

    fn of(entry: &Entry) -> Result<Self, InputError> {
        Ok(Self { text: entry.text()?.trim().into(), line: Some(entry.line) })
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self { text: text.into(), line: None }
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

/// What is `None` is left as it is, or to the program's choice.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Viewpoint {
    pub field: Option<Name>,
    /// The key `view`: isosurfaces rather than a slice.
    pub volume: Option<bool>,
    pub plots: Option<Vec<Name>>,
    /// Those of [`OVERLAYS`] that are on.
    pub overlays: Option<Vec<&'static str>>,
    pub zoom: Option<f64>,
    /// As shares of the slice.
    pub centre: Option<[f64; 2]>,
    pub axis: Option<usize>,
    /// As a share of the box along `axis`.
    pub position: Option<f64>,
    pub levels: Option<Vec<f64>>,
    pub range: Option<[f64; 2]>,
    pub colour_map: Option<Name>,
    /// One of [`TOOLS`].
    pub tool: Option<&'static str>,
    /// As shares of the box.
    pub probes: Option<Vec<[f64; 3]>>,
}

fn number(entry: &Entry, range: RangeInclusive<f64>) -> Result<f64, InputError> {
    entry.read(|text| {
        let value = evaluate_number(&entry.key, text, &[])?;
        let [low, high] = [*range.start(), *range.end()].map(exact_number);
        range.contains(&value).then_some(value).ok_or(format!("{} must be from {low} to {high}", entry.key))
    })
}

fn pair(entry: &Entry, range: RangeInclusive<f64>) -> Result<[f64; 2], InputError> {
    let [first, second] = entry.items() else { return Err(entry.error(format!("{} needs two numbers", entry.key))) };
    Ok([number(first, range.clone())?, number(second, range)?])
}

fn one_of(entry: &Entry, what: &str, names: &[&'static str]) -> Result<&'static str, InputError> {
    let choices: Vec<_> = names.iter().map(|name| (*name, *name)).collect();
    entry.read(|name| choose(what, &name.replace('_', "-"), &choices))
}

/// A list of numbers, or one text with commas or spaces between them.
fn levels(entry: &Entry) -> Result<Vec<f64>, InputError> {
    let text = entry.joined()?;
    let level = |text: &str| match evaluate_number("levels", text, &[])? {
        level if FINITE.contains(&level) => Ok(level),
        _ => Err(format!("the level {text} is not finite")),
    };
    let levels: Result<Vec<f64>, String> =
        text.split([',', ';', ' ']).filter(|text| !text.is_empty()).map(level).collect();
    match levels.map_err(|message| entry.error(message))? {
        levels if levels.len() > MAX_LEVELS => Err(entry.error(format!("at most {MAX_LEVELS} levels can be shown"))),
        levels => Ok(levels),
    }
}

fn probes(entry: &Entry) -> Result<Vec<[f64; 3]>, InputError> {
    if entry.items().len() > MAX_PROBES {
        return Err(entry.error(format!("at most {MAX_PROBES} probes can be pinned")));
    }
    let share = |entry: &Entry| number(entry, 0.0..=1.0);
    let point = |item: &Entry| match item.items() {
        [x, y] => Ok([share(x)?, share(y)?, 0.5]),
        [x, y, z] => Ok([share(x)?, share(y)?, share(z)?]),
        _ => Err(item.error("probes is a list of points, as in [[0.25, 0.5], [0.75, 0.5]]")),
    };
    entry.items().iter().map(point).collect()
}

impl Viewpoint {
    /// Reads a table with any of [`KEYS`].
    pub fn read(table: &Entry) -> Result<Self, InputError> {
        let mut viewpoint = Self::default();
        table.table(KEYS)?.entries.iter().try_for_each(|entry| viewpoint.set(entry))?;
        Ok(viewpoint)
    }

    pub fn set(&mut self, entry: &Entry) -> Result<(), InputError> {
        let items = entry.items().iter();
        match normalise(&entry.key).as_str() {
            "field" => self.field = Some(Name::of(entry)?),
            "view" => self.volume = Some(entry.read(|name| choose("view", name, VIEWS))?),
            "plots" => self.plots = Some(items.map(Name::of).collect::<Result<_, _>>()?),
            "overlays" => {
                self.overlays = Some(items.map(|item| one_of(item, "overlay", OVERLAYS)).collect::<Result<_, _>>()?)
            }
            "zoom" => self.zoom = Some(number(entry, 1.0..=MAX_ZOOM)?),
            "centre" => self.centre = Some(pair(entry, 0.0..=1.0)?),
            "axis" => self.axis = Some(entry.read(|name| choose("axis", name, &[("x", 0), ("y", 1), ("z", 2)]))?),
            "position" => self.position = Some(number(entry, 0.0..=1.0)?),
            "levels" => self.levels = Some(levels(entry)?),
            "range" => match pair(entry, FINITE)? {
                [low, high] if low < high => self.range = Some([low, high]),
                _ => return Err(entry.error("range must rise from its first number to its second")),
            },
            "colour_map" => self.colour_map = Some(Name::of(entry)?),
            "tool" => self.tool = Some(one_of(entry, "tool", TOOLS)?),
            "probes" => self.probes = Some(probes(entry)?),
            _ => return Err(entry.error(unknown("key", &entry.key, KEYS.iter().copied()))),
        }
        Ok(())
    }

    /// The lines of a `[view]`, without its title.
    #[cfg(feature = "gui")]
    pub fn to_toml(&self) -> String {
        self.written().iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
    }

    /// Each key that is set, with its value as TOML.
    pub(super) fn written(&self) -> Vec<(&'static str, String)> {
        let list = |items: Vec<String>| format!("[{}]", items.join(", "));
        let numbers = |numbers: &[f64]| list(numbers.iter().copied().map(exact_number).collect());
        let name = |name: &Name| quote(&name.text);
        let values = [
            ("field", self.field.as_ref().map(name)),
            ("view", self.volume.map(|volume| quote(name_of(&volume, VIEWS)))),
            ("plots", self.plots.as_ref().map(|plots| list(plots.iter().map(name).collect()))),
            ("overlays", self.overlays.as_ref().map(|overlays| list(overlays.iter().copied().map(quote).collect()))),
            ("zoom", self.zoom.map(exact_number)),
            ("centre", self.centre.map(|centre| numbers(&centre))),
            ("axis", self.axis.map(|axis| quote(AXIS_NAMES[axis]))),
            ("position", self.position.map(exact_number)),
            ("levels", self.levels.as_deref().map(numbers)),
            ("range", self.range.map(|range| numbers(&range))),
            ("colour_map", self.colour_map.as_ref().map(name)),
            ("tool", self.tool.map(quote)),
            ("probes", self.probes.as_ref().map(|points| list(points.iter().map(|point| numbers(point)).collect()))),
        ];
        values.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }
}
