//! How the terms of the equations are written on screen.
//!
//! Each held field has a line, `∂v/∂t = …`, and any equation may add terms to any line.

use super::fields::FieldId;
use super::setup::Setup;

/// What a term is for. A line has its terms in this order, and leaves out the last first when room is short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The flow carries the field along.
    Transport,
    /// A force, or what another field does to this one.
    Source,
    /// Friction and diffusion.
    Loss,
    /// It belongs to the method, and not to the physics.
    Numerical,
}

/// One term, as it stands on screen.
#[derive(Clone, Debug, PartialEq)]
pub struct Written {
    /// The held field to whose rate it adds.
    pub line: FieldId,
    pub role: Role,
    /// It opens with its sign and a space, as in "+ ∇×f".
    pub text: String,
    /// What it does to the flow, in a sentence that a student can follow.
    pub meaning: &'static str,
    /// The keys of the settings that act on it.
    pub settings: &'static [&'static str],
    /// Its coefficient, which is shown between the sign and the rest. At zero the term is not shown.
    pub coefficient: Option<f64>,
}

impl Written {
    pub fn new(line: FieldId, role: Role, text: impl Into<String>, meaning: &'static str) -> Self {
        Self { line, role, text: text.into(), meaning, settings: &[], coefficient: None }
    }

    pub fn times(self, coefficient: f64) -> Self {
        Self { coefficient: Some(coefficient), ..self }
    }

    pub fn set_by(self, settings: &'static [&'static str]) -> Self {
        Self { settings, ..self }
    }
}

/// `coefficient` ∇² of the field itself.
pub fn diffusion(line: FieldId, coefficient: f64, meaning: &'static str) -> Written {
    Written::new(line, Role::Loss, format!("+ ∇²{}", line.symbol), meaning).times(coefficient)
}

/// The stabilisation, by its name. At its usual strength of 1 it has no coefficient.
pub fn stabilisation(line: FieldId, setup: &Setup) -> Written {
    let meaning = "Part of the method: it damps ripples as small as the mesh's nodes, and barely touches larger ones.";
    let term = Written::new(line, Role::Numerical, "+ stabilisation", meaning).set_by(&["stabilisation", "variant"]);
    if setup.stabilisation == 1.0 { term } else { term.times(setup.stabilisation) }
}
