//! What a wall, an inflow or a solid imposes on the fluid that touches it.

use crate::case::document::{Entry, Table, number_or_quoted};
use crate::case::expression::{Constants, Expression, Input};
use crate::case::input::InputError;
use crate::physics::{EQUATIONS, FieldId, Shape};

/// The scalars that a surface can hold at a value.
pub fn scalars() -> impl Iterator<Item = FieldId> {
    EQUATIONS.iter().map(|equation| equation.held).filter(|field| field.shape == Shape::Scalar)
}

/// Reads the formulas of one case.
#[derive(Clone, Copy)]
pub struct FormulaReader<'a> {
    pub constants: &'a Constants,
    /// The sides of the box.
    pub size: [f64; 3],
}

impl FormulaReader<'_> {
    pub fn formula(&self, entry: &Entry) -> Result<Expression, InputError> {
        let parsed = entry
            .read(|text| Expression::parse(text, self.constants).map_err(|cause| format!("{}: {cause}", entry.key)))?;
        Ok(parsed.in_box(self.size))
    }

    /// A formula that depends on nothing, and has a finite value.
    pub fn number(&self, entry: &Entry) -> Result<Expression, InputError> {
        let formula = self.formula(entry)?;
        match formula.constant() {
            Some(value) if value.abs() < 1e30 => Ok(formula),
            _ => Err(entry.error(format!("{} must be a finite number, and cannot depend on x, y, z or t", entry.key))),
        }
    }

    fn vector(&self, entry: &Entry) -> Result<[Expression; 3], InputError> {
        let items = entry.items();
        if !(2..=3).contains(&items.len()) {
            let key = &entry.key;
            let count = items.len();
            return Err(entry.error(format!(
                "{key} needs three entries, for x, y and z, or two for a planar flow, and has {count}"
            )));
        }
        let mut components = [0.0; 3].map(Expression::number);
        for (component, item) in components.iter_mut().zip(items) {
            *component = self.formula(item)?;
        }
        Ok(components)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Conditions {
    pub velocity: [Expression; 3],
    /// The scalars that it holds at a value. A wall or a solid insulates against the others.
    pub scalars: Vec<(FieldId, Expression)>,
}

impl Default for Conditions {
    /// At rest, and insulating.
    fn default() -> Self {
        Self { velocity: [0.0; 3].map(Expression::number), scalars: Vec::new() }
    }
}

impl Conditions {
    /// The velocity stands under `velocity_key`, and each scalar under its name.
    pub(super) fn read(table: &Table, velocity_key: &str, reader: FormulaReader) -> Result<Self, InputError> {
        let mut conditions = Self::default();
        if let Some(entry) = table.get(velocity_key) {
            conditions.velocity = reader.vector(entry)?;
        }
        for field in scalars() {
            if let Some(entry) = table.get(field.name) {
                conditions.scalars.push((field, reader.formula(entry)?));
            }
        }
        Ok(conditions)
    }

    /// Each key that says something, with its value as TOML.
    pub(super) fn written(&self, velocity_key: &'static str) -> Vec<(&'static str, String)> {
        let mut entries = Vec::new();
        if self.moves() {
            entries.push((velocity_key, list(&self.velocity)));
        }
        entries.extend(self.scalars.iter().map(|(field, value)| (field.name, number_or_quoted(value.source()))));
        entries
    }

    pub fn moves(&self) -> bool {
        (0..3).any(|axis| self.moves_along(axis))
    }

    pub fn moves_along(&self, axis: usize) -> bool {
        self.velocity[axis].constant() != Some(0.0)
    }

    /// The value at which it holds `field`.
    pub fn scalar(&self, field: FieldId) -> Option<&Expression> {
        self.scalars.iter().find(|(held, _)| *held == field).map(|(_, value)| value)
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Expression> {
        self.velocity.iter().chain(self.scalars.iter().map(|(_, value)| value))
    }

    pub fn depends_on(&self, input: Input) -> bool {
        self.formulas().any(|formula| formula.depends_on(input))
    }
}

/// Formulas as a TOML list.
pub(super) fn list(formulas: &[Expression]) -> String {
    let items: Vec<String> = formulas.iter().map(|formula| number_or_quoted(formula.source())).collect();
    format!("[{}]", items.join(", "))
}
