//! The list of all equations, and what follows from it.

use super::columns::Column;
use super::equation::Equation;
use super::fields::FieldId;
use super::pressure::PRESSURE;
use super::vorticity::STREAM;
use super::{dye, induction, vorticity};
use serde::{Deserialize, Deserializer, de};

/// Every flow has the first, and may have any of the others.
pub const EQUATIONS: &[&Equation] = &[&vorticity::EQUATION, &dye::EQUATION, &induction::EQUATION];

impl Equation {
    /// The equation that holds this field.
    pub fn of(held: FieldId) -> Option<&'static Self> {
        EQUATIONS.iter().copied().find(|equation| equation.held == held)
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

const COUNT: usize = {
    let (mut count, mut equation) = (0, 0);
    while equation < EQUATIONS.len() {
        (count, equation) = (count + EQUATIONS[equation].columns.len(), equation + 1);
    }
    count
};

/// Those of all equations in turn.
pub const COLUMNS: [&Column; COUNT] = {
    let (mut columns, mut index, mut equation, mut rank) = ([&EQUATIONS[0].columns[0]; COUNT], 0, 0, 0);
    while index < COUNT {
        if rank == EQUATIONS[equation].columns.len() {
            (equation, rank) = (equation + 1, 0);
        } else {
            columns[index] = &EQUATIONS[equation].columns[rank];
            (index, rank) = (index + 1, rank + 1);
        }
    }
    columns
};
