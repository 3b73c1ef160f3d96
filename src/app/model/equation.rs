//! The equations that a run solves, line by line, from what each of them declares.

use super::columns::held_fields;
use crate::case::Case;
use crate::case::input::rounded;
use crate::dg::Mesh;
use crate::export::history::Row;
use crate::flow::scheme::Scheme;
use crate::physics::text::{Role, Written};
use crate::physics::{EQUATIONS, FieldId, effects};

/// These choose how the rate on the left is stepped.
const IN_TIME: &[&str] = &["cfl", "tolerance", "time_order", "long_steps", "variant"];
/// These choose the discrete operators, which are in every term with a ∇.
const IN_SPACE: &[&str] = &["degree", "cells"];

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// With its sign and its coefficient.
    pub text: String,
    pub meaning: String,
    /// None for the rate on the left.
    pub role: Option<Role>,
    /// Whether its coefficient is zero.
    pub is_absent: bool,
    settings: &'static [&'static str],
}

impl Term {
    fn rate_of(field: FieldId) -> Self {
        Self {
            text: format!("∂{}/∂t", field.symbol),
            meaning: format!("How fast the {} {} changes at a fixed point.", field.title.to_lowercase(), field.symbol),
            role: None,
            is_absent: false,
            settings: IN_TIME,
        }
    }

    fn of(written: Written) -> Self {
        let text = match (written.coefficient, written.text.split_once(' ')) {
            (Some(coefficient), Some((sign, operand))) => {
                let is_negative = (sign == "−") != (coefficient < 0.0);
                let size = rounded(coefficient.abs(), 3).replace('-', "−");
                format!("{} {size} {operand}", if is_negative { '−' } else { '+' })
            }
            _ => written.text,
        };
        Self {
            text,
            meaning: written.meaning.into(),
            role: Some(written.role),
            is_absent: written.coefficient == Some(0.0),
            settings: written.settings,
        }
    }

    /// Whether `setting` acts on it.
    pub fn follows(&self, setting: &str) -> bool {
        self.settings.contains(&setting) || (IN_SPACE.contains(&setting) && self.text.contains('∇') && !self.is_absent)
    }
}

/// The rate of one field, and then the terms that add to it.
pub type Line = Vec<Term>;

/// One line for each field that is stepped in time. The newest `row` tells of fields that were painted on.
pub fn equations(case: &Case, mesh: &Mesh, row: &Row) -> Vec<Line> {
    let scheme = Scheme::of(case, mesh);
    let held = held_fields(row);
    let setup = scheme.setup(case.force.is_some());
    let present = EQUATIONS.iter().copied().filter(|equation| held.contains(&equation.held));
    let mut terms: Vec<Written> = effects(present, &setup).flat_map(|effect| (effect.text)(&setup)).collect();
    terms.sort_by_key(|term| term.role);
    let line = |field: FieldId| {
        let own = terms.iter().filter(|term| term.line == field).cloned().map(Term::of);
        [Term::rate_of(field)].into_iter().chain(own).collect()
    };
    held.iter().copied().map(line).collect()
}
