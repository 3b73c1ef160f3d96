//! `[[solid]]`: a shape, where it stands, and what it imposes.

use super::conditions::{Conditions, FormulaReader, list, scalars};
use super::outline::{KEYS, Outline, PLACING};
use crate::case::document::{Entry, Table, normalise, number_or_quoted, quote};
use crate::case::expression::{Expression, Input};
use crate::case::input::{InputError, choose, name_of};
use std::path::Path;

/// Each plane by the axis across it.
const PLANES: &[(&str, usize)] = &[("xy", 2), ("xz", 1), ("yz", 0)];
const LONGEST_NAME: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    pub name: String,
    pub outline: Outline,
    /// The axis across the plane in which a flat shape lies, and in which the angle turns.
    pub normal: usize,
    /// The shape is scaled and turned about its own origin, which is then put here. These are constant.
    pub position: [Expression; 3],
    /// In degrees and clockwise, so that it is the angle of attack of a wing.
    pub angle: Expression,
    pub scale: Expression,
    /// Moves the whole solid, with the formulas of its conditions.
    pub shift: [Expression; 3],
    pub conditions: Conditions,
}

/// The numbers that place a solid.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The axes of its plane.
    pub axes: [usize; 2],
    pub position: [f64; 3],
    pub scale: f64,
    pub shift: [f64; 3],
    sin: f64,
    cos: f64,
}

impl Placement {
    pub fn is_turned(&self) -> bool {
        self.sin != 0.0
    }

    fn turned(&self, mut vector: [f64; 3], sin: f64) -> [f64; 3] {
        let [right, up] = self.axes.map(|axis| vector[axis]);
        vector[self.axes[0]] = self.cos * right + sin * up;
        vector[self.axes[1]] = self.cos * up - sin * right;
        vector
    }

    /// Where a point of the shape stands, before the shift.
    pub fn placed(&self, own: [f64; 3]) -> [f64; 3] {
        let turned = self.turned(own, self.sin);
        [0, 1, 2].map(|axis| self.position[axis] + self.scale * turned[axis])
    }

    /// The inverse of [`Self::placed`].
    pub fn own(&self, placed: [f64; 3]) -> [f64; 3] {
        self.turned([0, 1, 2].map(|axis| (placed[axis] - self.position[axis]) / self.scale), -self.sin)
    }

    /// The point with these two coordinates in the plane, or with these three.
    pub fn in_space(&self, coordinates: &[f64]) -> [f64; 3] {
        coordinates.try_into().unwrap_or_else(|_| {
            let mut point = [0.0; 3];
            self.axes.iter().zip(coordinates).for_each(|(&axis, &coordinate)| point[axis] = coordinate);
            point
        })
    }
}

fn value(constant: &Expression) -> f64 {
    constant.constant().unwrap_or_default()
}

fn origin() -> [Expression; 3] {
    [0.0; 3].map(Expression::number)
}

impl Solid {
    /// At rest and insulating, where its outline puts it.
    pub(super) fn new(name: String, outline: Outline, normal: usize) -> Self {
        Self {
            name,
            outline,
            normal,
            position: origin(),
            angle: Expression::number(0.0),
            scale: Expression::number(1.0),
            shift: origin(),
            conditions: Conditions::default(),
        }
    }

    /// Its name is left empty if it has none.
    pub(super) fn read(entry: &Entry, reader: FormulaReader, folder: &Path) -> Result<Self, InputError> {
        if entry.entries().is_err() {
            return Err(entry.error("each solid is a table of its own, headed [[solid]]"));
        }
        let mut keys = [&KEYS[..], &PLACING, &["name", "radius", "plane", "shift", "velocity"]].concat();
        keys.extend(scalars().map(|field| field.name));
        let table = entry.table(&keys)?;
        let name = table.get("name").map(|name| name.read(checked_name)).transpose()?.unwrap_or_default();
        let normal = table.get("plane").map(|plane| plane.read(|name| choose("plane", name, PLANES))).transpose()?;
        let mut solid = Self::new(name, Outline::read(entry, &table, reader, folder)?, normal.unwrap_or(2));
        solid.conditions = Conditions::read(&table, "velocity", reader)?;
        if let Some(position) = placing(&table, "position")? {
            solid.position = solid.read_point(position, reader)?;
        }
        if let Some(shift) = table.get("shift") {
            solid.shift = solid.read_point(shift, reader)?;
        }
        if let Some(angle) = placing(&table, "angle")? {
            solid.angle = reader.number(angle)?;
        }
        if let Some(scale) = placing(&table, "scale")? {
            solid.scale = reader.number(scale)?;
            if value(&solid.scale) < 1e-30 {
                return Err(scale.error("scale must be above 0"));
            }
        }
        Ok(solid)
    }

    fn read_point(&self, entry: &Entry, reader: FormulaReader) -> Result<[Expression; 3], InputError> {
        let axes = match entry.items().len() {
            2 => &self.placement().axes[..],
            3 => &[0, 1, 2],
            count => return Err(entry.error(format!("{} needs two numbers or three, and has {count}", entry.key))),
        };
        let mut point = origin();
        for (&axis, item) in axes.iter().zip(entry.items()) {
            point[axis] = reader.number(item)?;
        }
        Ok(point)
    }

    /// Each key that says something, with its value as TOML. If `is_stored`, they do not depend on any file.
    pub(super) fn written(&self, is_stored: bool) -> Vec<(&'static str, String)> {
        let plain = Self::new(String::new(), self.outline.clone(), 2);
        let mut entries = vec![("name", quote(&self.name))];
        entries.extend(self.outline.written(is_stored));
        let placing = [
            (self.normal != plain.normal, "plane", quote(name_of(&self.normal, PLANES))),
            (self.position != plain.position, "position", list(&self.position)),
            (self.angle != plain.angle, "angle", number_or_quoted(self.angle.source())),
            (self.scale != plain.scale, "scale", number_or_quoted(self.scale.source())),
            (self.shift != plain.shift, "shift", list(&self.shift)),
        ];
        entries.extend(placing.into_iter().filter(|(differs, ..)| *differs).map(|(_, key, text)| (key, text)));
        entries.extend(self.conditions.written("velocity"));
        entries
    }

    pub fn placement(&self) -> Placement {
        let (sin, cos) = value(&self.angle).to_radians().sin_cos();
        Placement {
            axes: [[1, 2], [0, 2], [0, 1]][self.normal],
            position: self.position.each_ref().map(value),
            scale: value(&self.scale),
            shift: self.shift.each_ref().map(value),
            sin,
            cos,
        }
    }

    /// Whether its shape changes along `axis`.
    pub fn varies_along(&self, axis: usize) -> bool {
        let placement = self.placement();
        match &self.outline {
            Outline::Condition(formula) | Outline::Distance(formula) => {
                let depends_on = |axis: &usize| formula.depends_on(Input::AXES[*axis]);
                depends_on(&axis)
                    || (axis != self.normal && placement.is_turned() && placement.axes.iter().any(depends_on))
            }
            Outline::Stroke { points, .. } if points[0].len() == 3 => true,
            Outline::Picture(_) | Outline::Polygon { .. } | Outline::Stroke { .. } => axis != self.normal,
        }
    }

    pub fn uses(&self, constant: &str) -> bool {
        let placing = self.position.iter().chain(&self.shift).chain([&self.angle, &self.scale]);
        placing.chain(self.outline.formula()).chain(self.conditions.formulas()).any(|formula| formula.uses(constant))
    }
}

/// The entry `key` of a solid, which may also stand beside the name of its file.
fn placing<'a>(table: &Table<'a>, key: &str) -> Result<Option<&'a Entry>, InputError> {
    let mut beside_file = KEYS.iter().filter_map(|shape| table.get(shape)?.entries().ok()).flatten();
    match (table.get(key), beside_file.find(|entry| normalise(&entry.key) == key)) {
        (Some(entry), Some(other)) => Err(entry.error(format!("\"{key}\" is already given on line {}", other.line))),
        (entry, other) => Ok(entry.or(other)),
    }
}

/// The name heads columns of the history.
fn checked_name(name: &str) -> Result<String, String> {
    let name = name.trim();
    let is_plain = name.chars().all(|letter| letter.is_alphanumeric() || " _-.".contains(letter));
    match is_plain && name.chars().count() <= LONGEST_NAME {
        true => Ok(name.into()),
        false => Err(format!("the name of a solid is up to {LONGEST_NAME} letters, digits, spaces, dots, _ and -")),
    }
}
