//! A flow as it is being typed, and the case that it stands for.
//!
//! A draft is a case file taken apart. What the form has no place for stays in it as text, so nothing is lost.

use crate::case::Case;
use crate::case::document::quote;
use crate::case::input::exact_number;
use crate::case::keys::{self, Key};
use crate::physics::{EQUATIONS, Shape};
use toml::{Table, Value};

/// The nodes along an axis that a flow gets when it leaves its plane.
const NODES_IN_SPACE: usize = 45;
/// The nodes along an axis that a flow gets when it enters a plane.
const NODES_IN_A_PLANE: usize = 160;
/// The keys that the typed flow takes over from the running one, or that have a switch of their own.
const TAKEN_OVER: [&str; 4] = ["format", "settings", "view", "exact"];

/// The parts of the form, under which an error can stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Corner(usize),
    Constants,
    /// A field and its component.
    Field(usize, usize),
    More,
    Exact,
}

/// What is wrong with a draft, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub place: Place,
    pub message: String,
}

/// Something that a case gives by formulas: its motion, a field that it carries, or its force.
#[derive(Clone, PartialEq)]
pub struct Subject {
    pub title: &'static str,
    pub section: &'static str,
    /// The keys that can give it, of which a case takes one.
    pub ways: Vec<Key>,
}

/// The motion first, and the force last.
fn subjects() -> Vec<Subject> {
    let initial = EQUATIONS.iter().map(|equation| {
        let ways = keys::of(equation);
        let title = if ways[0].is_motion() { "Motion" } else { equation.held.title };
        Subject { title, section: "initial", ways }
    });
    initial.chain([Subject { title: "Force", section: "force", ways: keys::FORCE.into() }]).collect()
}

impl Subject {
    pub fn is_force(&self) -> bool {
        self.section == "force"
    }

    /// What it starts as when it is switched on.
    fn example(&self) -> [&'static str; 3] {
        match self.ways[0].shape {
            _ if self.is_force() => ["0.1*sin(4*y)", "0", "0"],
            Shape::Scalar => ["sin(y)", "0", "0"],
            Shape::Polar => ["-sin(y)", "sin(2*x)", "0"],
            Shape::Axial => ["0", "0", "cos(x) + cos(y)"],
        }
    }
}

#[derive(Clone, PartialEq)]
pub struct TypedField {
    pub subject: Subject,
    /// One of the subject's ways.
    pub way: Key,
    pub is_on: bool,
    pub components: [String; 3],
    /// The path, if the values come from a file instead.
    pub file: Option<String>,
    /// How that file is to be read: the rest of its table.
    reading: Table,
}

#[derive(Clone, PartialEq)]
pub struct Draft {
    pub name: String,
    pub description: String,
    pub corners: [[String; 3]; 2],
    /// One `name = expression` a line.
    pub constants: String,
    pub fields: Vec<TypedField>,
    /// All else, as in a case file.
    pub more: String,
    pub keeps_exact: bool,
}

/// A line of a case file, and the place in the form that it comes from.
struct Line {
    place: Place,
    text: String,
}

/// A number or an expression, as a user would type it.
fn typed(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace('\n', " "),
        Value::Float(number) => exact_number(*number),
        other => other.to_string(),
    }
}

/// Takes `key` out of a `section` of the `file`.
fn take(file: &mut Table, section: &str, key: &str) -> Option<Value> {
    file.get_mut(section)?.as_table_mut()?.remove(key)
}

/// The sections of `file` that have anything in them, with one key a line.
fn written(file: &Table) -> String {
    let section = |header: String, table: &Table| {
        let lines: String = table.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        if lines.is_empty() { lines } else { format!("{header}\n{lines}") }
    };
    let mut text = String::new();
    for (key, value) in file {
        match value {
            Value::Table(table) => text += &section(format!("[{key}]"), table),
            Value::Array(items) if items.iter().all(Value::is_table) => {
                text.extend(items.iter().filter_map(Value::as_table).map(|table| section(format!("[[{key}]]"), table)));
            }
            // A key outside any section must stand above them all.
            value => text.insert_str(0, &format!("{key} = {value}\n")),
        }
    }
    text.trim_end().into()
}

impl TypedField {
    /// Takes its entry out of the `file`.
    fn take(subject: Subject, file: &mut Table) -> Self {
        let given = subject.ways.iter().find_map(|&way| Some((way, take(file, subject.section, way.name)?)));
        let mut field = Self {
            way: subject.ways[0],
            is_on: false,
            components: subject.example().map(String::from),
            file: None,
            reading: Table::new(),
            subject,
        };
        let Some((way, value)) = given else { return field };
        field.way = way;
        field.is_on = true;
        field.components = ["0"; 3].map(String::from);
        match value {
            Value::Table(mut table) => {
                field.file = table.remove("file").as_ref().map(typed);
                field.reading = table;
            }
            Value::Array(items) => field.components.iter_mut().zip(&items).for_each(|(text, item)| *text = typed(item)),
            // A lone expression for a vector is the part across the plane.
            lone => field.components[if way.shape == Shape::Scalar { 0 } else { 2 }] = typed(&lone),
        }
        field
    }

    pub fn key(&self) -> &'static str {
        self.way.name
    }

    pub fn is_scalar(&self) -> bool {
        self.way.shape == Shape::Scalar
    }

    /// Its lines in a case file, if it is the field of this `index`.
    fn lines(&self, index: usize) -> Vec<Line> {
        let single =
            |value: String| vec![Line { place: Place::Field(index, 0), text: format!("{} = {value}", self.key()) }];
        match &self.file {
            _ if !self.is_on => Vec::new(),
            Some(path) => {
                let mut table = self.reading.clone();
                table.insert("file".into(), path.trim().trim_matches('"').into());
                single(Value::Table(table).to_string())
            }
            None if self.is_scalar() => single(quote(&self.components[0].replace('\n', " "))),
            None => list(self.key(), &self.components, |component| Place::Field(index, component)),
        }
    }
}

/// A list with each item on a line of its own, so that the line of an error tells the item.
fn list(key: &str, items: &[String; 3], place: impl Fn(usize) -> Place) -> Vec<Line> {
    let [x, y, z] = items.each_ref().map(|item| quote(&item.replace('\n', " ")));
    let texts = [format!("{key} = [{x},"), format!("{y},"), format!("{z}]")];
    texts.into_iter().enumerate().map(|(index, text)| Line { place: place(index), text }).collect()
}

impl Draft {
    pub fn of(case: &Case) -> Self {
        Self::of_file(case.to_toml().parse().expect("a case is written as TOML"))
    }

    fn of_file(mut file: Table) -> Self {
        let mut text = |key: &str| file.remove(key).as_ref().map(typed).unwrap_or_default();
        let name = text("name");
        let description = text("description");
        let corners = ["min", "max"].map(|key| {
            let corner = take(&mut file, "domain", key);
            [0, 1, 2].map(|axis| corner.as_ref().and_then(|corner| corner.get(axis)).map(typed).unwrap_or_default())
        });
        let constants = file.remove("constants");
        let constants = constants.iter().filter_map(Value::as_table).flatten();
        let constants: Vec<String> = constants.map(|(name, value)| format!("{name} = {}", typed(value))).collect();
        let fields = subjects().into_iter().map(|subject| TypedField::take(subject, &mut file)).collect();
        take(&mut file, "domain", "cells");
        file.retain(|key, _| !TAKEN_OVER.contains(&key));
        Self {
            name,
            description,
            corners,
            constants: constants.join("\n"),
            fields,
            more: written(&file),
            keeps_exact: true,
        }
    }

    fn constant_lines(&self) -> Result<Vec<Line>, Fault> {
        let place = Place::Constants;
        let line = |line: &str| match line.split_once('=') {
            Some((name, value)) => {
                Ok(Line { place, text: format!("{} = {}", quote(name.trim()), quote(value.trim().trim_matches('"'))) })
            }
            None => Err(Fault { place, message: format!("\"{line}\" needs the form name = value") }),
        };
        self.constants.lines().filter(|line| !line.trim().is_empty()).map(line).collect()
    }

    /// A case file whose every line is known to come from one place.
    fn lines(&self, original: &Case) -> Result<Vec<Line>, Fault> {
        let mut file: Vec<Line> =
            self.more.lines().map(|text| Line { place: Place::More, text: text.into() }).collect();
        // The text under "More" may have begun a section already.
        let mut add = |section: &str, lines: Vec<Line>| {
            let Some(first) = lines.first() else { return };
            let header = format!("[{section}]");
            let start = file.iter().position(|line| line.text.trim() == header).unwrap_or_else(|| {
                file.push(Line { place: first.place, text: header });
                file.len() - 1
            });
            file.splice(start + 1..start + 1, lines);
        };
        add("constants", self.constant_lines()?);
        for (index, key) in ["min", "max"].into_iter().enumerate() {
            add("domain", list(key, &self.corners[index], |_| Place::Corner(index)));
        }
        for (index, field) in self.fields.iter().enumerate() {
            add(field.subject.section, field.lines(index));
        }
        if self.keeps_exact {
            let texts = original
                .exact
                .iter()
                .map(|given| format!("{} = {}", given.key.name, given.to_toml().replace('\n', " ")));
            add("exact", texts.map(|text| Line { place: Place::Exact, text }).collect());
        }
        Ok(file)
    }

    /// The typed flow, with the settings of the `original`, and with its view if that still suits.
    pub fn parse(&self, original: &Case) -> Result<Case, Fault> {
        if self.more.lines().any(|line| ["[settings]", "[view]"].contains(&line.trim())) {
            let message = "the settings and the view are those of the window: change them there".into();
            return Err(Fault { place: Place::More, message });
        }
        let lines = self.lines(original)?;
        let text = lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n");
        let parsed = Case::parse(&text).map_err(|error| {
            let line = error.line.and_then(|line| lines.get(line - 1));
            Fault { place: line.map_or(Place::Field(0, 0), |line| line.place), message: error.message }
        })?;
        let mut case = Case {
            name: self.name.clone(),
            description: self.description.clone(),
            settings: original.settings.clone(),
            formulas: original.formulas.clone(),
            ..parsed
        };
        if case.flat_axis() != original.flat_axis() {
            // The cell counts of one plane suit neither another nor 3D.
            let nodes = if case.is_planar() { NODES_IN_A_PLANE } else { NODES_IN_SPACE };
            case.settings.cells = [nodes.div_ceil(case.settings.degree + 1); 3];
        } else if case.traits().carries == original.traits().carries {
            case.view = original.view.clone();
        }
        Ok(case)
    }
}

/// A sentence on what the `typed` flow does not take over from the `original`, if anything.
pub fn left_behind(original: &Case, typed: &Case) -> Option<String> {
    if typed.settings.cells != original.settings.cells {
        let shape = if typed.is_planar() { "lies in another plane" } else { "is three-dimensional" };
        Some(format!("This flow {shape}, so it gets {} and a view that suits it.", typed.describe("cells")))
    } else {
        (typed.view != original.view).then(|| "This flow has other fields, so it gets a view that suits it.".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_the_form_does_not_know_come_back_where_they_were() {
        let file: Table = r#"
            later = 1
            domain = { min = ["0", "0", "0"], max = ["1", "2", "3"], stretch = "2" }
            initial = { dye = { file = "c.npy", points = "corners" }, salt = "x" }
            force = { pull = ["y", "0"] }
            edges = { top = { speed = [1, 0] } }
            body = [{ inside = "x < 1" }, { inside = "y < 1" }]
        "#
        .parse()
        .unwrap();
        let draft = Draft { keeps_exact: false, ..Draft::of_file(file.clone()) };
        let lines = draft.lines(&crate::testing::preset("taylor-green", "")).unwrap();
        let text: Vec<String> = lines.into_iter().map(|line| line.text).collect();
        assert_eq!(text.join("\n").parse::<Table>().unwrap(), file);
    }
}
