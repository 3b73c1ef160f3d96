//! The names of the fields, by which pictures, files and lessons ask for them.

use super::{EQUATIONS, Equation, PRESSURE, STREAM, Shape};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

#[derive(Debug, PartialEq)]
pub struct FieldInfo {
    /// In files and on the command line.
    pub name: &'static str,
    pub title: &'static str,
    pub symbol: &'static str,
    pub shape: Shape,
}

pub type FieldId = &'static FieldInfo;

/// A field travels by its name.
impl Serialize for FieldInfo {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name)
    }
}

impl<'de> Deserialize<'de> for FieldId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        field(&name).ok_or_else(|| de::Error::custom(format!("there is no field \"{name}\"")))
    }
}

/// The fields of a flow with these equations.
pub fn fields_of(equations: impl IntoIterator<Item = &'static Equation>) -> impl Iterator<Item = FieldId> {
    let own = equations.into_iter().flat_map(|equation| [Some(equation.held), equation.across_curl]);
    own.flatten().chain([STREAM, PRESSURE])
}

/// The field of this name, which some flow may have.
pub fn field(name: &str) -> Option<FieldId> {
    fields_of(EQUATIONS.iter().copied()).find(|field| field.name == name)
}
