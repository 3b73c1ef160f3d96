//! `[sides]`: walls, an inflow and an outflow. An axis that is not named is periodic.

use super::conditions::{Conditions, FormulaReader, scalars};
use crate::case::document::{Entry, normalise};
use crate::case::domain::AXIS_NAMES;
use crate::case::input::{InputError, unknown};

/// The keys of the two ends of each axis.
pub const SIDE_NAMES: [[&str; 2]; 3] = [["x_min", "x_max"], ["y_min", "y_max"], ["z_min", "z_max"]];

#[derive(Clone, Debug, PartialEq)]
pub enum Side {
    Wall(Conditions),
    Inflow(Conditions),
    Outflow,
}

impl Side {
    /// None for `"periodic"`.
    fn read(entry: &Entry, reader: FormulaReader) -> Result<Option<Self>, InputError> {
        if entry.entries().is_err() {
            return entry.read(|word| Self::named(word, &entry.key));
        }
        let keys: Vec<&str> = ["velocity", "inflow"].into_iter().chain(scalars().map(|field| field.name)).collect();
        let table = entry.table(&keys)?;
        match (table.get("inflow"), table.get("velocity")) {
            (Some(_), Some(velocity)) => Err(velocity.error("a side has either an inflow or a velocity, and not both")),
            (Some(inflow), None) => match Conditions::read(&table, "inflow", reader)? {
                conditions if conditions.moves() => Ok(Some(Self::Inflow(conditions))),
                _ => Err(inflow.error("the inflow is zero; a side that lets nothing in is a \"wall\"")),
            },
            (None, _) => Ok(Some(Self::Wall(Conditions::read(&table, "velocity", reader)?))),
        }
    }

    fn named(word: &str, key: &str) -> Result<Option<Self>, String> {
        match normalise(word).as_str() {
            "wall" | "walls" | "no_slip" | "noslip" => Ok(Some(Self::Wall(Conditions::default()))),
            "outflow" | "outlet" => Ok(Some(Self::Outflow)),
            "periodic" => Ok(None),
            "inflow" | "inlet" => Err(format!("an inflow needs its velocity, as in {key} = {{ inflow = [1, 0, 0] }}")),
            "slip" | "free_slip" | "freeslip" | "symmetry" => Err(
                "the fluid sticks to every wall; beside a stream, leave the axis periodic or let the wall slide with \
                     velocity = [...]"
                    .into(),
            ),
            _ => Err(unknown("side", word, ["wall", "outflow", "periodic"])),
        }
    }

    fn to_toml(&self) -> String {
        let entries = match self {
            Self::Wall(conditions) => conditions.written("velocity"),
            Self::Inflow(conditions) => conditions.written("inflow"),
            Self::Outflow => return "\"outflow\"".into(),
        };
        let entries: Vec<String> = entries.iter().map(|(key, value)| format!("{key} = {value}")).collect();
        if entries.is_empty() { "\"wall\"".into() } else { format!("{{ {} }}", entries.join(", ")) }
    }

    pub fn conditions(&self) -> Option<&Conditions> {
        match self {
            Self::Wall(conditions) | Self::Inflow(conditions) => Some(conditions),
            Self::Outflow => None,
        }
    }
}

/// The flow that enters through one side and leaves through the opposite one.
#[derive(Clone, Copy, Debug)]
pub struct Stream<'a> {
    pub axis: usize,
    /// The end at which it enters: 0 for the lower, 1 for the upper.
    pub inlet: usize,
    pub inflow: &'a Conditions,
}

impl Stream<'_> {
    /// 1 if it runs up its axis, and −1 if down.
    pub fn direction(&self) -> f64 {
        if self.inlet == 0 { 1.0 } else { -1.0 }
    }
}

/// For each axis that is not periodic, its lower and its upper side.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sides(pub [Option<[Side; 2]>; 3]);

impl Sides {
    pub(super) fn read(section: &Entry, reader: FormulaReader) -> Result<Self, InputError> {
        let table = section.table(&[&AXIS_NAMES, SIDE_NAMES.as_flattened()].concat())?;
        let mut sides = Self::default();
        for (axis, names) in SIDE_NAMES.iter().enumerate() {
            let entries = names.map(|name| table.get(name).or(table.get(AXIS_NAMES[axis])));
            let Some(blamed) = entries[1].or(entries[0]) else { continue };
            let [lower, upper] = entries.map(|entry| entry.map_or(Ok(None), |entry| Side::read(entry, reader)));
            let pair = [lower?, upper?];
            let has_stream = sides.stream().is_some();
            check_pair(axis, &pair, has_stream).map_err(|cause| blamed.error(cause))?;
            let [lower, upper] = pair;
            sides.0[axis] = lower.zip(upper).map(<[Side; 2]>::from);
        }
        Ok(sides)
    }

    /// Each key with its value as TOML.
    pub(super) fn written(&self) -> Vec<(&'static str, String)> {
        let mut entries = Vec::new();
        for (axis, pair) in self.0.iter().enumerate() {
            match pair {
                None => {}
                Some([lower, upper]) if lower == upper => entries.push((AXIS_NAMES[axis], lower.to_toml())),
                Some(pair) => entries.extend(SIDE_NAMES[axis].into_iter().zip(pair.iter().map(Side::to_toml))),
            }
        }
        entries
    }

    /// Whether `axis` has sides, and so is not periodic.
    pub fn closes(&self, axis: usize) -> bool {
        self.0[axis].is_some()
    }

    pub fn is_empty(&self) -> bool {
        !(0..3).any(|axis| self.closes(axis))
    }

    /// Every side, with its axis and its end.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, &Side)> {
        let closed = self.0.iter().enumerate().filter_map(|(axis, pair)| Some((axis, pair.as_ref()?)));
        closed.flat_map(|(axis, pair)| pair.iter().enumerate().map(move |(end, side)| (axis, end, side)))
    }

    pub fn has_walls(&self, axis: usize) -> bool {
        matches!(self.0[axis], Some([Side::Wall(_), _]))
    }

    pub fn stream(&self) -> Option<Stream<'_>> {
        self.iter().find_map(|(axis, inlet, side)| match side {
            Side::Inflow(inflow) => Some(Stream { axis, inlet, inflow }),
            _ => None,
        })
    }
}

/// Refuses the two ends of an axis if they make no sense together.
fn check_pair(axis: usize, pair: &[Option<Side>; 2], has_stream: bool) -> Result<(), String> {
    for end in 0..2 {
        let this = SIDE_NAMES[axis][end];
        let opposite = SIDE_NAMES[axis][1 - end];
        match (&pair[end], &pair[1 - end]) {
            (Some(Side::Inflow(_)), Some(Side::Outflow)) if has_stream => {
                return Err(
                    "only one axis can have an inflow and an outflow; for a slanting stream, give the inflow two \
                            components and leave the other axis periodic"
                        .into(),
                );
            }
            (Some(Side::Inflow(inflow)), Some(Side::Outflow)) if !inflow.moves_along(axis) => {
                return Err(format!(
                    "the inflow at {this} has no component along {}, so nothing enters",
                    AXIS_NAMES[axis]
                ));
            }
            (Some(Side::Inflow(_)), Some(Side::Outflow)) | (Some(Side::Outflow), Some(Side::Inflow(_))) => {}
            (Some(Side::Inflow(_)), _) => {
                return Err(format!(
                    "the inflow at {this} needs an outflow opposite, since the fluid cannot be compressed: add \
                     {opposite} = \"outflow\""
                ));
            }
            (Some(Side::Outflow), _) => {
                return Err(format!(
                    "the outflow at {this} needs an inflow opposite: {opposite} = {{ inflow = [...] }}"
                ));
            }
            (Some(Side::Wall(_)), None) => {
                return Err(format!("{this} is a wall, so {opposite} cannot be periodic: add {opposite} = \"wall\""));
            }
            (Some(Side::Wall(wall)), _) if wall.moves_along(axis) => {
                return Err(format!(
                    "the wall at {this} can only slide along itself, so its velocity along {} must be 0; to let fluid in, \
                     use inflow",
                    AXIS_NAMES[axis]
                ));
            }
            _ => {}
        }
    }
    Ok(())
}
