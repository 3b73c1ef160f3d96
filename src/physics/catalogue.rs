//! The list of all equations, and what follows from it.

use super::columns::Column;
use super::equation::{Effect, Equation};
use super::fields::FieldId;
use super::pressure::PRESSURE;
use super::setup::Setup;
use super::vorticity::STREAM;
use super::{buoyancy, dye, force, induction, rotation, vorticity};
use serde::{Deserialize, Deserializer, de};

/// The equation that every flow has.
pub const MOTION: &Equation = &vorticity::EQUATION;
/// The equations of the fields that a flow may carry besides.
pub const CARRIED: &[&Equation] = &[
    &dye::EQUATION,
    &induction::EQUATION,
    &buoyancy::EQUATION,
    #[cfg(test)]
    &super::salt::EQUATION,
];
/// The terms that hold no field of their own.
pub const EFFECTS: &[&Effect] = &[&force::EFFECT, &rotation::CORIOLIS, &rotation::BETA];

/// The motion, and then what is carried.
pub const EQUATIONS: &[&Equation] = &{
    let mut equations = [MOTION; 1 + CARRIED.len()];
    equations.split_at_mut(1).1.copy_from_slice(CARRIED);
    equations
};

impl Equation {
    /// Whether it is that of the fluid's own motion.
    pub fn is_motion(&self) -> bool {
        self.held == MOTION.held
    }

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

/// The effects of a flow that holds the fields of these `equations`.
pub fn effects<'a>(
    equations: impl IntoIterator<Item = &'static Equation> + 'a,
    setup: &'a Setup,
) -> impl Iterator<Item = &'static Effect> + 'a {
    let all = equations.into_iter().map(|equation| &equation.effect).chain(EFFECTS.iter().copied());
    all.filter(|effect| (effect.applies)(setup))
}

/// The columns of effect number `index`, in the order of the history: the motion, the other effects, the other fields.
const fn columns_of(index: usize) -> &'static [Column] {
    match index {
        0 => MOTION.effect.columns,
        _ if index <= EFFECTS.len() => EFFECTS[index - 1].columns,
        _ => CARRIED[index - 1 - EFFECTS.len()].effect.columns,
    }
}

const COLUMN_COUNT: usize = {
    let mut count = 0;
    let mut effect = 0;
    while effect < EQUATIONS.len() + EFFECTS.len() {
        count += columns_of(effect).len();
        effect += 1;
    }
    count
};

/// The columns of all effects in turn.
pub const COLUMNS: [&Column; COLUMN_COUNT] = {
    let mut columns = [&MOTION.effect.columns[0]; COLUMN_COUNT];
    let mut filled = 0;
    let mut effect = 0;
    while filled < COLUMN_COUNT {
        let mut rest = columns_of(effect);
        while let [column, others @ ..] = rest {
            columns[filled] = column;
            filled += 1;
            rest = others;
        }
        effect += 1;
    }
    columns
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::terms::{cross, curl, gains};
    use crate::physics::{Form, Parameters, VELOCITY, VORTICITY};

    #[test]
    fn the_factors_of_every_term_lie_on_one_mesh() {
        for form in [Form::Curl, Form::Advective, Form::Cleaned] {
            let parameters = &Parameters { form, ..Parameters::default() };
            let setup = Setup {
                parameters,
                is_forced: true,
                widest_cell: 1.0,
                lowest_wavenumber: 1.0,
                stabilisation: 1.0,
                up: 1,
                plane_across: None,
            };
            // Whether they apply or not.
            for effect in EQUATIONS.iter().map(|equation| &equation.effect).chain(EFFECTS.iter().copied()) {
                let terms = (effect.terms)(&setup);
                assert!(!terms.is_empty() && terms.iter().all(|term| term.lies_on_one_mesh()), "{terms:?}");
            }
        }
        assert!(!gains(VORTICITY, curl(cross(VELOCITY, VORTICITY))).lies_on_one_mesh());
    }
}
