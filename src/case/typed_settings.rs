//! Settings as they were typed, so that a saved case keeps them in terms of the user's constants.

use super::expression::{Constants, Expression};
use super::settings;
use std::collections::BTreeMap;

/// The settings that were given in terms of the user's constants, by their keys.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formulas(BTreeMap<&'static str, Written>);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Written {
    /// The key of the setting or of its inverse.
    pub key: &'static str,
    pub text: String,
    uses: Vec<String>,
}

impl Formulas {
    pub(super) fn get(&self, key: &str) -> Option<&Written> {
        self.0.get(key)
    }

    pub fn uses(&self, constant: &str) -> bool {
        self.0.values().flat_map(|written| &written.uses).any(|name| name == constant)
    }

    pub(super) fn note(&mut self, spelling: settings::Spelling, text: &str, constants: &Constants) {
        // The cell counts are a list, which is no expression as a whole.
        let parts = text.split(',').chain([text]).filter_map(|part| Expression::parse(part, constants).ok());
        let parts: Vec<Expression> = parts.collect();
        let used = constants.iter().map(|(name, _)| name).filter(|name| parts.iter().any(|part| part.uses(name)));
        match used.cloned().collect::<Vec<_>>() {
            uses if uses.is_empty() => self.0.remove(spelling.setting.key),
            uses => self.0.insert(spelling.setting.key, Written { key: spelling.key, text: text.trim().into(), uses }),
        };
    }
}
