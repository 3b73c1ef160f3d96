//! The sides and the solids of a draft.

use super::lines::{Line, Place, take, typed};
use crate::case::boundary::{SIDE_NAMES, scalars};
use crate::case::document::quote;
use crate::case::domain::AXIS_NAMES;
use crate::case::expression::evaluate_number;
use crate::case::input::rounded;
use crate::physics::FieldId;
use toml::{Table, Value};

/// The keys that can give the shape of a solid.
pub const SHAPES: [&str; 4] = ["inside", "distance", "polygon", "stroke"];

/// What a side or a solid imposes.
#[derive(Clone, PartialEq)]
pub struct TypedConditions {
    pub velocity: [String; 3],
    /// The value at which it holds each scalar; empty if it insulates.
    pub scalars: Vec<(FieldId, String)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SideKind {
    Wall,
    Inflow,
    Outflow,
}

#[derive(Clone, PartialEq)]
pub struct TypedSide {
    pub kind: SideKind,
    pub conditions: TypedConditions,
}

/// What closes an axis.
#[derive(Clone, Copy, PartialEq)]
pub enum Ends {
    Periodic,
    Walls,
    Stream,
}

#[derive(Clone, PartialEq)]
pub struct TypedSolid {
    pub name: String,
    /// One of [`SHAPES`].
    pub way: &'static str,
    /// A formula or a name, or else a list or a table as in a case file.
    pub shape: String,
    pub conditions: TypedConditions,
    /// Its other keys, one a line as in a case file.
    pub placing: String,
}

#[derive(Clone, PartialEq)]
pub struct TypedBoundaries {
    /// The lower and the upper side of each axis that is not periodic.
    pub sides: [Option<[TypedSide; 2]>; 3],
    pub solids: Vec<TypedSolid>,
}

impl TypedConditions {
    /// Takes them out of `table`, where the velocity stands under `velocity_key`.
    fn take(table: &mut Table, velocity_key: &str) -> Self {
        let velocity = table.remove(velocity_key);
        let part = |axis: usize| velocity.as_ref().and_then(|velocity| velocity.get(axis)).map_or("0".into(), typed);
        let scalar = |field: FieldId| (field, table.remove(field.name).as_ref().map(typed).unwrap_or_default());
        Self { velocity: [0, 1, 2].map(part), scalars: scalars().map(scalar).collect() }
    }

    fn at_rest() -> Self {
        Self::take(&mut Table::new(), "")
    }

    /// Each as `key = value`.
    fn entries(&self, velocity_key: &str) -> Vec<String> {
        let velocity = format!("{velocity_key} = [{}]", self.velocity.each_ref().map(|part| quote(part)).join(", "));
        let held = self.scalars.iter().filter(|(_, value)| !value.trim().is_empty());
        [velocity].into_iter().chain(held.map(|(field, value)| format!("{} = {}", field.name, quote(value)))).collect()
    }
}

impl TypedSide {
    fn new(kind: SideKind) -> Self {
        Self { kind, conditions: TypedConditions::at_rest() }
    }

    fn of(value: Value) -> Self {
        let Value::Table(mut table) = value else {
            return Self::new(if value.as_str() == Some("outflow") { SideKind::Outflow } else { SideKind::Wall });
        };
        match table.contains_key("inflow") {
            true => Self { kind: SideKind::Inflow, conditions: TypedConditions::take(&mut table, "inflow") },
            false => Self { kind: SideKind::Wall, conditions: TypedConditions::take(&mut table, "velocity") },
        }
    }

    fn to_toml(&self) -> String {
        match self.kind {
            SideKind::Wall => format!("{{ {} }}", self.conditions.entries("velocity").join(", ")),
            SideKind::Inflow => format!("{{ {} }}", self.conditions.entries("inflow").join(", ")),
            SideKind::Outflow => quote("outflow"),
        }
    }
}

impl TypedSolid {
    /// A disc in the middle of the box between these `corners`, as they are typed.
    pub fn example(corners: &[[String; 3]; 2]) -> Self {
        let [min, max] = corners;
        let value = |text: &String| evaluate_number("", text, &[]).ok();
        let ends = |axis: usize| value(&min[axis]).zip(value(&max[axis])).unwrap_or((0.0, 1.0));
        let [x, y] = [0, 1].map(ends).map(|(low, high)| rounded(low.midpoint(high), 3));
        let side = [0, 1].map(ends).map(|(low, high)| high - low).into_iter().fold(f64::INFINITY, f64::min);
        let shape = format!("hypot(x - {x}, y - {y}) < {}", rounded(0.1 * side, 1));
        let shape = shape.replace("- -", "+ ");
        Self {
            name: String::new(),
            way: SHAPES[0],
            shape,
            conditions: TypedConditions::at_rest(),
            placing: String::new(),
        }
    }

    fn of(mut table: Table) -> Self {
        let name = table.remove("name").as_ref().map(typed).unwrap_or_default();
        let way = SHAPES.into_iter().find(|way| table.contains_key(*way)).unwrap_or(SHAPES[0]);
        let shape = table.remove(way).as_ref().map(typed).unwrap_or_default();
        let conditions = TypedConditions::take(&mut table, "velocity");
        let placing: Vec<String> = table.iter().map(|(key, value)| format!("{key} = {value}")).collect();
        Self { name, way, shape, conditions, placing: placing.join("\n") }
    }

    fn texts(&self) -> Vec<String> {
        let is_toml = self.shape.trim_start().starts_with(['[', '{']);
        let shape = if is_toml { self.shape.clone() } else { quote(&self.shape) };
        let mut texts =
            vec!["[[solid]]".into(), format!("name = {}", quote(&self.name)), format!("{} = {shape}", self.way)];
        texts.extend(self.conditions.entries("velocity"));
        texts.extend(self.placing.lines().map(String::from));
        texts
    }
}

impl TypedBoundaries {
    /// Takes them out of the `file`.
    pub(super) fn take(file: &mut Table) -> Self {
        let sides = [0, 1, 2].map(|axis| {
            let both = take(file, "sides", AXIS_NAMES[axis]);
            let [lower, upper] = SIDE_NAMES[axis].map(|name| take(file, "sides", name).or(both.clone()));
            Some([lower?, upper?].map(TypedSide::of))
        });
        let solids = file.remove("solid");
        let solids = solids.iter().filter_map(Value::as_array).flatten().filter_map(Value::as_table);
        Self { sides, solids: solids.cloned().map(TypedSolid::of).collect() }
    }

    pub fn ends(&self, axis: usize) -> Ends {
        match &self.sides[axis] {
            None => Ends::Periodic,
            Some([lower, _]) if lower.kind == SideKind::Wall => Ends::Walls,
            Some(_) => Ends::Stream,
        }
    }

    /// Gives `axis` walls at rest, or a stream of speed 1 up that axis.
    pub fn close(&mut self, axis: usize, ends: Ends) {
        let mut inflow = TypedSide::new(SideKind::Inflow);
        inflow.conditions.velocity[axis] = "1".into();
        self.sides[axis] = match ends {
            Ends::Periodic => None,
            Ends::Walls => Some([SideKind::Wall; 2].map(TypedSide::new)),
            Ends::Stream => Some([inflow, TypedSide::new(SideKind::Outflow)]),
        };
    }

    pub(super) fn side_lines(&self) -> Vec<Line> {
        let mut lines = Vec::new();
        for (axis, pair) in self.sides.iter().enumerate() {
            for (end, side) in pair.iter().flatten().enumerate() {
                let text = format!("{} = {}", SIDE_NAMES[axis][end], side.to_toml());
                lines.push(Line { place: Place::Side(axis, end), text });
            }
        }
        lines
    }

    pub(super) fn solid_lines(&self) -> impl Iterator<Item = Line> {
        let lines = |(index, solid): (usize, &TypedSolid)| {
            solid.texts().into_iter().map(move |text| Line { place: Place::Solid(index), text })
        };
        self.solids.iter().enumerate().flat_map(lines)
    }
}
