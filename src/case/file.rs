//! Reading case files.

use super::array::{EXTENSIONS, Reference};
use super::boundary::{self, Boundaries};
use super::definition::Case;
use super::document::{self, Entry, LIMIT_MIB, Table};
use super::domain::{Extent, planar_entry, read_corners};
use super::expression::{Constants, Expression, Input, is_name};
use super::given::Given;
use super::input::{InputError, read_text};
use super::keys::{self, Key};
use super::settings::{self, Settings};
use super::typed_settings::Formulas;
use super::view::Viewpoint;
use crate::physics::MAGNETIC;
use std::path::Path;

pub const FORMAT: u32 = 1;
const SECTIONS: &[&str] = &[
    "format",
    "name",
    "description",
    "domain",
    "constants",
    "initial",
    "force",
    "sides",
    "solid",
    "exact",
    "settings",
    "view",
    "compare",
];
const MAX_CONSTANTS: usize = 500;
/// The intervals along each axis of the grid on which a field must be finite to be read.
const PROBE_INTERVALS: usize = 32;

/// A field with the entry that it was read from.
type Placed<'a> = (Given, &'a Entry);

impl Case {
    pub(crate) fn read(path: &Path) -> Result<Self, InputError> {
        let folder = std::path::absolute(path).unwrap_or_default().with_file_name("");
        let mut case = Self::parse_in(&read_text(path, LIMIT_MIB)?, &folder).map_err(|error| error.in_file(path))?;
        if case.name.is_empty() {
            case.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
        Ok(case)
    }

    pub(crate) fn parse(text: &str) -> Result<Self, InputError> {
        Self::parse_in(text, Path::new(""))
    }

    /// The files that it names are looked for in `folder`.
    fn parse_in(text: &str, folder: &Path) -> Result<Self, InputError> {
        let document = document::parse(text)?;
        document.check_format(FORMAT)?;
        check_places(&document)?;
        let file = document.table(SECTIONS)?;
        let constants = file.get("constants").map_or(Ok(Vec::new()), read_constants)?;
        let domain = file.get("domain").map(|domain| domain.table(&["min", "max", "cells"])).transpose()?;
        let [min, max] = read_corners(domain.as_ref(), &constants)?;

        let reader = Reader { file: &file, constants: &constants, extent: Extent::between(&min, &max), folder };
        let initial = reader.initial()?;
        let force = reader.force()?;
        let exact = reader.exact()?;
        let fields = |placed: &[Placed]| placed.iter().map(|(given, _)| given.clone()).collect::<Vec<_>>();
        let at_rest = (!initial.iter().any(|(given, _)| given.key.is_motion())).then(Given::at_rest);
        let mut case = Self {
            name: file.text("name")?,
            description: file.text("description")?,
            min,
            max,
            constants: constants.clone(),
            initial: at_rest.into_iter().chain(fields(&initial)).collect(),
            exact: fields(&exact),
            force: fields(&force).pop(),
            boundaries: Boundaries::read(&file, &constants, &reader.extent, folder)?,
            settings: Settings::default(),
            formulas: Formulas::default(),
            view: file.get("view").map(Viewpoint::read).transpose()?.unwrap_or_default(),
            compared: Vec::new(),
        };
        case.fit_to_boundaries(&file)?;
        if let Some(max) = planar_entry(domain.as_ref()).filter(|_| case.varying_axes()[2]) {
            return Err(max.error("two entries describe a planar box, but the flow depends on z: give a third"));
        }
        case.apply_entries(domain.and_then(|domain| domain.get("cells")))?;
        let entries = file.get("settings").map_or(Ok(&[][..]), Entry::entries)?;
        case.apply_entries(entries)?;
        initial.iter().chain(&force).chain(&exact).try_for_each(|placed| case.check_finite(placed))?;
        if !entries.iter().any(|entry| settings::find(&entry.key).is_ok_and(|found| found.key == "playback_speed")) {
            case.settings.playback_speed = case.fitting_playback_speed();
        }
        let others = file.get("compare").map_or(Ok(Vec::new()), |compare| case.variations(compare))?;
        Ok(case.beside(&others))
    }

    /// Gives the flow each scalar that a surface holds, and refuses what does not go with sides or solids.
    fn fit_to_boundaries(&mut self, file: &Table) -> Result<(), InputError> {
        for field in boundary::scalars() {
            if self.boundaries.holds(field) && self.initial_field(field.name).is_none() {
                self.initial.push(Given::zero(Key::direct(field)));
                self.initial.sort_by_key(|given| keys::initial().iter().position(|key| *key == given.key));
            }
        }
        if !self.boundaries.sides.is_empty() && self.initial_field(MAGNETIC.name).is_some() {
            let cause = "a magnetic field needs a periodic box: spdg has no condition for it at a side";
            return Err(file.require("sides")?.error(cause));
        }
        if !self.boundaries.solids.is_empty() && self.to_stored_toml().len() as u64 > LIMIT_MIB << 20 {
            let cause = format!("the outlines of these solids take more than the {LIMIT_MIB} MiB that a case may have");
            return Err(file.require("solid")?.error(cause + "; use plainer pictures or fewer points"));
        }
        Ok(())
    }

    fn check_finite(&self, (given, entry): &Placed) -> Result<(), InputError> {
        let intervals = given.affordable(PROBE_INTERVALS);
        let depth = if given.depends_on(Input::Z) { intervals } else { 1 };
        let points = self.extent().grid_with_faces([intervals, intervals, depth]);
        let Some((index, message)) = given.not_finite(self.moment(0.0), &points) else { return Ok(()) };
        Err(entry.items().get(index).unwrap_or(entry).error(message))
    }
}

/// Names the section for a key that was written above them all.
fn check_places(document: &Entry) -> Result<(), InputError> {
    let is_field = |key: &str| keys::initial().iter().any(|known| known.name == document::normalise(key));
    document.entries()?.iter().try_for_each(|entry| match &entry.key {
        key if settings::find(key).is_ok() => Err(entry.error(format!("\"{key}\" belongs under [settings]"))),
        key if is_field(key) => Err(entry.error(format!("\"{key}\" belongs under [initial]"))),
        _ => Ok(()),
    })
}

/// A constant may use those above it.
fn read_constants(section: &Entry) -> Result<Vec<(String, Expression)>, InputError> {
    let mut constants = Vec::new();
    for entry in section.entries()? {
        let name = &entry.key;
        if constants.len() == MAX_CONSTANTS {
            return Err(entry.error(format!("a case may have at most {MAX_CONSTANTS} constants")));
        } else if !is_name(name) {
            let rule = match name.as_str() {
                "pi" | "π" => "it is built in",
                _ => "use letters, digits and _, and none of x, y, z, t and pi",
            };
            return Err(entry.error(format!("\"{name}\" cannot name a constant: {rule}")));
        }
        let value =
            entry.read(|text| Expression::parse(text, &constants).map_err(|message| format!("{name}: {message}")))?;
        constants.push((name.clone(), value));
    }
    Ok(constants)
}

/// Reads the sections that hold fields.
struct Reader<'a> {
    file: &'a Table<'a>,
    constants: &'a Constants,
    extent: Extent,
    folder: &'a Path,
}

impl<'a> Reader<'a> {
    /// In the order of `known`.
    fn section(&self, title: &str, known: &[Key]) -> Result<Vec<Placed<'a>>, InputError> {
        let Some(section) = self.file.get(title) else { return Ok(Vec::new()) };
        let table = section.table(&known.iter().map(|key| key.name).collect::<Vec<_>>())?;
        let entries = known.iter().filter_map(|key| Some((*key, table.get(key.name)?)));
        entries.map(|(key, entry)| Ok((self.field(title, key, entry)?, entry))).collect()
    }

    fn field(&self, title: &str, key: Key, entry: &Entry) -> Result<Given, InputError> {
        let is_path = |text: &str| {
            let text = text.trim().to_lowercase();
            EXTENSIONS.iter().chain(&["csv"]).any(|extension| text.ends_with(&format!(".{extension}")))
        };
        if let Some(path) = entry.text().ok().filter(|text| is_path(text)) {
            Err(entry.error(format!("a file is given as {} = {{ file = {} }}", key.name, document::quote(path))))
        } else if entry.entries().is_err() {
            Given::read(key, entry, self.constants, &self.extent)
        } else if title == "initial" {
            let (file, components) = Reference::read(entry, key.shape, self.folder, &self.extent)?;
            Ok(Given::from_file(key, file, components))
        } else {
            Err(entry.error(format!("[{title}] takes expressions; only an initial field can come from a file")))
        }
    }

    fn initial(&self) -> Result<Vec<Placed<'a>>, InputError> {
        let fields = self.section("initial", keys::initial())?;
        let fault = |message: String| Err(self.file.require("initial")?.error(message));
        if fields.is_empty() && ["force", "sides", "solid"].iter().all(|key| self.file.get(key).is_none()) {
            let names: Vec<&str> = keys::initial().iter().map(|key| key.name).collect();
            return fault(format!("[initial] needs a field: one of {}", names.join(", ")));
        } else if let Some((message, _)) = given_twice("initial", &fields, Key::rivals) {
            return fault(message);
        }
        match fields.iter().find(|(given, _)| !given.is_steady()) {
            Some((given, entry)) => {
                let advice = match given.depends_on(Input::Time) {
                    true => "t and nu belong in [exact] and [force]",
                    false => "a coefficient such as nu must be under [constants] to be used here",
                };
                Err(entry.error(format!("{}: an initial field depends on x, y and z; {advice}", given.key.name)))
            }
            None => Ok(fields),
        }
    }

    fn force(&self) -> Result<Vec<Placed<'a>>, InputError> {
        let fields = self.distinct_fields("force", &keys::FORCE)?;
        match self.file.get("force") {
            Some(section) if fields.is_empty() => {
                let [first, second] = keys::FORCE.map(|key| key.name);
                Err(section.error(format!("{} needs \"{first}\" or \"{second}\"", section.key)))
            }
            _ => Ok(fields),
        }
    }

    fn exact(&self) -> Result<Vec<Placed<'a>>, InputError> {
        self.distinct_fields("exact", keys::initial())
    }

    /// A section that gives no field both by itself and by its potential.
    fn distinct_fields(&self, title: &str, known: &[Key]) -> Result<Vec<Placed<'a>>, InputError> {
        let fields = self.section(title, known)?;
        match given_twice(title, &fields, |first, second| first.field == second.field) {
            Some((message, entry)) => Err(entry.error(message)),
            None => Ok(fields),
        }
    }
}

/// A message about the first two of `fields` whose keys `clash`, and the entry of the later. Such keys are neighbours.
fn given_twice<'a>(title: &str, fields: &[Placed<'a>], clash: fn(&Key, &Key) -> bool) -> Option<(String, &'a Entry)> {
    let [(first, _), (second, entry)] = fields.array_windows().find(|[(a, _), (b, _)]| clash(&a.key, &b.key))?;
    Some((format!("[{title}] needs either {} or {}, and not both", first.key.name, second.key.name), *entry))
}
