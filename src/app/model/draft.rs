//! A flow as it is being typed, and the case that it stands for.

use crate::case::Case;
use crate::case::document::quote;
use crate::case::given::{CARRIED, Given, Shape};

/// The parts of the form, under which an error can stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Corner(usize),
    Constants,
    /// A field and its component.
    Field(usize, usize),
    Exact,
}

pub const MOTIONS: [&str; 3] = ["vorticity", "velocity", "stream"];
pub const FORCE: &str = "acceleration";
/// What a flow may have besides its motion: the key, the title, and what it starts as when it is switched on.
const EXTRAS: [(&str, &str, [&str; 3]); 3] = [
    ("magnetic", "Magnetic field", ["-sin(y)", "sin(2*x)", "0"]),
    ("dye", "Dye", ["sin(y)", "0", "0"]),
    (FORCE, "Force", ["0.1*sin(4*y)", "0", "0"]),
];
/// The nodes along an axis that a flow gets when it leaves its plane, and when it enters one.
const NODES: [usize; 2] = [45, 160];

#[derive(Clone, PartialEq)]
pub struct TypedField {
    pub key: &'static str,
    pub title: &'static str,
    pub is_on: bool,
    pub components: [String; 3],
    /// The path, if the values come from a file instead.
    pub file: Option<String>,
}

#[derive(Clone, PartialEq)]
pub struct Draft {
    pub name: String,
    pub corners: [[String; 3]; 2],
    /// One `name = expression` a line.
    pub constants: String,
    /// The motion first, and the force last.
    pub fields: Vec<TypedField>,
    pub keeps_exact: bool,
}

impl TypedField {
    fn new(key: &'static str, title: &'static str, given: Option<&Given>, example: [&str; 3]) -> Self {
        let mut components = if given.is_some() { ["0"; 3] } else { example }.map(String::from);
        let sources = given.map(Given::sources).unwrap_or_default();
        // A lone expression for a vector is the part across the plane.
        let first = if sources.len() == 1 && key != "dye" { 2 } else { 0 };
        components[first..].iter_mut().zip(sources).for_each(|(text, source)| *text = source);
        let file = given.and_then(Given::file).map(|path| path.display().to_string());
        Self { key, title, is_on: given.is_some(), components, file }
    }

    pub fn is_scalar(&self) -> bool {
        CARRIED.contains(&(self.key, Shape::Scalar))
    }

    /// Its lines in a case file, each with the component that it gives.
    fn lines(&self) -> Vec<(usize, String)> {
        match &self.file {
            _ if !self.is_on => Vec::new(),
            Some(path) => vec![(0, format!("{} = {{ file = {} }}", self.key, quote(path.trim().trim_matches('"'))))],
            None if self.is_scalar() => vec![(0, format!("{} = {}", self.key, quote(&self.components[0])))],
            None => list(self.key, &self.components),
        }
    }
}

fn list(key: &str, items: &[String; 3]) -> Vec<(usize, String)> {
    let items = items.iter().map(|item| format!("{},", quote(&item.replace('\n', " ")))).enumerate();
    [(0, format!("{key} = ["))].into_iter().chain(items).chain([(2, "]".into())]).collect()
}

impl Draft {
    pub fn of(case: &Case) -> Self {
        let constant = |(name, value): &(String, crate::case::expression::Expression)| {
            format!("{name} = {}", value.source().replace('\n', " "))
        };
        let motion = case.motion();
        let extras = EXTRAS.map(|(key, title, example)| {
            let given = if key == FORCE { case.force.as_ref() } else { case.initial_field(key) };
            TypedField::new(key, title, given, example)
        });
        Self {
            name: case.name.clone(),
            corners: [&case.min, &case.max].map(|corner| corner.each_ref().map(|side| side.source().into())),
            constants: case.constants.iter().map(constant).collect::<Vec<_>>().join("\n"),
            fields: [TypedField::new(motion.name, "Motion", Some(motion), ["0"; 3])]
                .into_iter()
                .chain(extras)
                .collect(),
            keeps_exact: true,
        }
    }

    /// A case file whose every line is known to come from one place.
    fn lines(&self, original: &Case) -> Result<Vec<(Place, String)>, (Place, String)> {
        let mut lines = vec![(Place::Constants, "[constants]".to_owned())];
        for line in self.constants.lines().filter(|line| !line.trim().is_empty()) {
            let (name, value) =
                line.split_once('=').ok_or((Place::Constants, format!("\"{line}\" needs the form name = value")))?;
            let line = format!("{} = {}", quote(name.trim()), quote(value.trim().trim_matches('"')));
            lines.push((Place::Constants, line));
        }
        lines.push((Place::Corner(0), "[domain]".into()));
        for (index, key) in ["min", "max"].into_iter().enumerate() {
            lines.extend(list(key, &self.corners[index]).into_iter().map(|(_, line)| (Place::Corner(index), line)));
        }
        lines.push((Place::Field(0, 0), "[initial]".into()));
        for (index, field) in self.fields.iter().enumerate().filter(|(_, field)| field.is_on) {
            lines.extend((field.key == FORCE).then(|| (Place::Field(index, 0), "[force]".into())));
            lines.extend(field.lines().into_iter().map(|(component, line)| (Place::Field(index, component), line)));
        }
        if self.keeps_exact && !original.exact.is_empty() {
            let exact = original.exact.iter().map(|given| format!("{} = {}", given.name, given.to_toml()));
            lines.extend(["[exact]".into()].into_iter().chain(exact).map(|line| (Place::Exact, line)));
        }
        Ok(lines)
    }

    /// The typed flow, with the settings of the `original`.
    pub fn parse(&self, original: &Case) -> Result<Case, (Place, String)> {
        let lines = self.lines(original)?;
        let text = lines.iter().map(|(_, line)| line.as_str()).collect::<Vec<_>>().join("\n");
        let place_of = |line: Option<usize>| {
            line.and_then(|line| lines.get(line - 1)).map_or(Place::Field(0, 0), |(place, _)| *place)
        };
        let parsed = Case::parse(&text).map_err(|error| (place_of(error.line), error.message))?;
        let mut case = Case {
            name: self.name.clone(),
            settings: original.settings.clone(),
            formulas: original.formulas.clone(),
            ..parsed
        };
        let has_the_same_fields = case.traits().carries == original.traits().carries;
        if case.flat_axis() == original.flat_axis() && has_the_same_fields {
            case.view = original.view.clone();
        } else if case.flat_axis() != original.flat_axis() {
            // The cell counts of one plane suit neither another nor 3D.
            let nodes = NODES[usize::from(case.flat_axis().is_some())];
            case.settings.cells = [nodes.div_ceil(case.settings.degree + 1); 3];
        }
        Ok(case)
    }
}
