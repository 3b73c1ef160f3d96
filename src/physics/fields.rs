//! The names of the fields, by which pictures, files and lessons ask for them.

use crate::linear::space::Shape;
use serde::{Serialize, Serializer};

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
