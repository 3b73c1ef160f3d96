//! Case files: reading them, and writing a case back as one.

use super::definition::{AXIS_NAMES, Case, Variable};
use super::document::{self, Entry, LIMIT_MIB, Table, normalise, quote};
use super::expression::{Constants, Expression, Input, evaluate_number, is_name};
use super::formula::probe_points;
use super::input::{InputError, exact_number, read_text};
use super::settings::{self, KEYS, Settings};
use std::fmt::Write;
use std::path::Path;

const FORMAT: u32 = 1;
const SECTIONS: &[&str] = &["format", "name", "description", "domain", "constants", "initial", "exact", "settings"];
const VARIABLES: [Variable; 2] = [Variable::Vorticity, Variable::Velocity];
const MAX_CONSTANTS: usize = 500;
const SIDE: std::ops::RangeInclusive<f64> = 1e-6..=1e6;
/// Further from the origin than this many sides, neighbouring nodes lose most of their digits.
const MAX_OFFSET: f64 = 1e6;

impl Case {
    pub(crate) fn read(path: &Path) -> Result<Self, InputError> {
        let mut case = Self::parse(&read_text(path, LIMIT_MIB)?).map_err(|error| error.in_file(path))?;
        if case.name.is_empty() {
            case.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
        Ok(case)
    }

    pub(crate) fn parse(text: &str) -> Result<Self, InputError> {
        let document = document::parse(text)?;
        document.check_format(FORMAT)?;
        if let Some(stray) = document.entries()?.iter().find(|entry| settings::find(&entry.key).is_ok()) {
            return Err(stray.error(format!("\"{}\" belongs under [settings]", stray.key)));
        }
        let file = document.table(SECTIONS)?;
        let constants = file.get("constants").map_or(Ok(Vec::new()), read_constants)?;
        let domain = file.get("domain").map(|domain| domain.table(&["min", "max", "cells"])).transpose()?;
        let [min, max] = read_corners(domain.as_ref(), &constants)?;

        let fields = |section: Option<&Entry>, timeless: bool| -> Result<Vec<_>, InputError> {
            let Some(section) = section else { return Ok(Vec::new()) };
            let table = section.table(&VARIABLES.map(Variable::name))?;
            let entries = VARIABLES.into_iter().filter_map(|variable| Some((variable, table.get(variable.name())?)));
            entries
                .map(|(variable, entry)| Ok((variable, read_field(entry, &constants, timeless)?, entry.clone())))
                .collect()
        };
        let (initial, exact) = (fields(Some(file.require("initial")?), true)?, fields(file.get("exact"), false)?);
        let [(given, initial_field, _)] = &initial[..] else {
            return Err(file.require("initial")?.error("[initial] needs either vorticity or velocity, and not both"));
        };
        let exact_field =
            |wanted| exact.iter().find(|(variable, ..)| *variable == wanted).map(|(_, field, _)| field.clone());
        let mut case = Self {
            name: file.text("name")?,
            description: file.text("description")?,
            min,
            max,
            constants,
            given: *given,
            initial: initial_field.clone(),
            exact_vorticity: exact_field(Variable::Vorticity),
            exact_velocity: exact_field(Variable::Velocity),
            settings: Settings::default(),
        };
        case.apply_entries(domain.and_then(|domain| domain.get("cells")))?;
        if let Some(settings) = file.get("settings") {
            case.apply_entries(settings.entries()?)?;
        }
        for (variable, field, entry) in initial.iter().chain(&exact) {
            let fault = case.not_finite(*variable, field, &probe_points(&case.mesh()));
            fault.map_or(Ok(()), |(component, message)| Err(entry.items()[component].error(message)))?;
        }
        Ok(case)
    }

    /// The case as the text of a case file.
    pub fn to_toml(&self) -> String {
        let list = |items: &[Expression; 3]| {
            format!("[{}]", items.each_ref().map(|item| number_or_quoted(item.source())).join(", "))
        };
        let mut text = format!("format = {FORMAT}\n");
        let mut line = |line: String| writeln!(text, "{line}").expect("a string takes any text");
        line(format!("name = {}", quote(&self.name)));
        if !self.description.is_empty() {
            line(format!("description = {}", quote(&self.description)));
        }
        line(format!(
            "\n[domain]\nmin = {}\nmax = {}\ncells = {:?}",
            list(&self.min),
            list(&self.max),
            self.settings.cells
        ));
        if !self.constants.is_empty() {
            line("\n[constants]".into());
        }
        for (name, value) in &self.constants {
            line(format!(
                "{} = {}",
                if name.is_ascii() { name.clone() } else { quote(name) },
                number_or_quoted(value.source())
            ));
        }
        line(format!("\n[initial]\n{} = {}", self.given.name(), list(&self.initial)));
        if self.exact_vorticity.is_some() || self.exact_velocity.is_some() {
            line("\n[exact]".into());
        }
        for (variable, exact) in VARIABLES.into_iter().zip([&self.exact_vorticity, &self.exact_velocity]) {
            exact.iter().for_each(|exact| line(format!("{} = {}", variable.name(), list(exact))));
        }
        line("\n[settings]".into());
        for key in KEYS.iter().filter(|key| **key != "cells") {
            self.settings.text(key).iter().for_each(|value| line(format!("{key} = {}", number_or_quoted(value))));
        }
        text
    }
}

/// Bare where TOML reads that back as the same text.
fn number_or_quoted(text: &str) -> String {
    let is_number =
        text.parse::<f64>().is_ok_and(|value| value.is_finite() && text != "-0" && exact_number(value) == text);
    if is_number || text.parse::<bool>().is_ok() { text.into() } else { quote(text) }
}

/// A constant may use those above it.
fn read_constants(section: &Entry) -> Result<Vec<(String, Expression)>, InputError> {
    let mut constants = Vec::new();
    for entry in section.entries()? {
        let name = &entry.key;
        if constants.len() == MAX_CONSTANTS {
            return Err(entry.error(format!("a case may have at most {MAX_CONSTANTS} constants")));
        } else if !is_name(name) {
            let rule = "use letters, digits and _, and none of x, y, z, t, nu and pi";
            return Err(entry.error(format!("\"{name}\" cannot name a constant: {rule}")));
        }
        let value =
            entry.read(|text| Expression::parse(text, &constants).map_err(|message| format!("{name}: {message}")))?;
        constants.push((name.clone(), value));
    }
    Ok(constants)
}

/// The corners of the box, which is [0, 2π]³ unless the file says otherwise.
fn read_corners(domain: Option<&Table>, constants: &Constants) -> Result<[[Expression; 3]; 2], InputError> {
    let mut corners =
        ["0", "2*pi"].map(|default| [(); 3].map(|()| Expression::parse(default, &[]).expect("a valid default")));
    for (key, corner) in ["min", "max"].into_iter().zip(&mut corners) {
        let Some(entry) = domain.and_then(|domain| domain.get(key)) else { continue };
        for (item, coordinate) in entry.triple()?.iter().zip(corner) {
            *coordinate = item
                .read(|text| evaluate_number(key, text, constants).and_then(|_| Expression::parse(text, constants)))?;
        }
    }
    let Some(entry) = domain.and_then(|domain| domain.get("max").or(domain.get("min"))) else { return Ok(corners) };
    for (axis, name) in AXIS_NAMES.iter().enumerate() {
        let [min, max] = corners.each_ref().map(|corner| corner[axis].constant().unwrap_or_default());
        let (side, allowed) = (max - min, format!("{:e} to {:e}", SIDE.start(), SIDE.end()));
        let error = |message| Err(entry.items()[axis].error(message));
        if !SIDE.contains(&side) {
            return error(format!("max − min along {name} must be from {allowed}, not {}", exact_number(side)));
        } else if min.abs() > MAX_OFFSET * side {
            return error(format!(
                "along {name} the box is more than {MAX_OFFSET:e} of its sides away from the origin"
            ));
        }
    }
    Ok(corners)
}

fn read_field(entry: &Entry, constants: &Constants, timeless: bool) -> Result<[Expression; 3], InputError> {
    let [x, y, z] = [0, 1, 2].map(|axis| {
        entry.triple()?[axis].read(|text| {
            let what = format!("{} {}", normalise(&entry.key), AXIS_NAMES[axis]);
            let expression = Expression::parse(text, constants).map_err(|message| format!("{what}: {message}"))?;
            if timeless && (expression.depends_on(Input::Time) || expression.depends_on(Input::Viscosity)) {
                return Err(format!("{what}: an initial field depends on x, y and z; t and nu belong in [exact]"));
            }
            Ok(expression)
        })
    });
    Ok([x?, y?, z?])
}
