//! The fields and the force of a draft.

use super::lines::{Line, Place, list, take, typed};
use crate::case::document::quote;
use crate::case::keys::{self, Key};
use crate::physics::{EQUATIONS, Shape};
use toml::{Table, Value};

/// Something that a case gives by formulas: its motion, a field that it carries, or its force.
#[derive(Clone, PartialEq)]
pub struct Subject {
    pub title: &'static str,
    pub section: &'static str,
    /// The keys that can give it, of which a case takes one.
    pub ways: Vec<Key>,
}

/// The motion first, and the force last.
pub(super) fn subjects() -> Vec<Subject> {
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

impl TypedField {
    /// Takes its entry out of the `file`.
    pub(super) fn take(subject: Subject, file: &mut Table) -> Self {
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
    pub(super) fn lines(&self, index: usize) -> Vec<Line> {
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
