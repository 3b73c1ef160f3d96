//! A flow as it is being typed, and the case that it stands for.
//!
//! A draft is a case file taken apart. What the form has no place for stays in it as text, so nothing is lost.

mod boundaries;
mod fields;
mod lines;

use crate::case::Case;
use crate::case::document::quote;
use fields::subjects;
use lines::{Line, list, take, typed, written};
use toml::{Table, Value};

pub use boundaries::{Ends, SHAPES, SideKind, TypedBoundaries, TypedConditions, TypedSolid};
pub use fields::TypedField;
pub use lines::{Fault, Place};

/// The nodes along an axis that a flow gets when it leaves its plane.
const NODES_IN_SPACE: usize = 45;
/// The nodes along an axis that a flow gets when it enters a plane.
const NODES_IN_A_PLANE: usize = 160;
/// The keys that the typed flow takes over from the running one, or that have a switch of their own.
const TAKEN_OVER: [&str; 4] = ["format", "settings", "view", "exact"];

#[derive(Clone, PartialEq)]
pub struct Draft {
    pub name: String,
    pub description: String,
    pub corners: [[String; 3]; 2],
    /// One `name = expression` a line.
    pub constants: String,
    pub fields: Vec<TypedField>,
    pub boundaries: TypedBoundaries,
    /// All else, as in a case file.
    pub more: String,
    pub keeps_exact: bool,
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
        let boundaries = TypedBoundaries::take(&mut file);
        take(&mut file, "domain", "cells");
        file.retain(|key, _| !TAKEN_OVER.contains(&key));
        Self {
            name,
            description,
            corners,
            constants: constants.join("\n"),
            fields,
            boundaries,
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
        add("sides", self.boundaries.side_lines());
        if self.keeps_exact {
            let texts = original
                .exact
                .iter()
                .map(|given| format!("{} = {}", given.key.name, given.to_toml().replace('\n', " ")));
            add("exact", texts.map(|text| Line { place: Place::Exact, text }).collect());
        }
        file.extend(self.boundaries.solid_lines());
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
