//! The settings of a case. Flags, case files, lessons and controls all go through [`Settings::set`].

mod setting;
mod table;
mod value;
mod values;

#[cfg(test)]
mod tests;

#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use setting::{Effect, Group, Kind, MAX_CELLS, Setting, Slider, Traits};
pub use table::{MISTAKEN, SETTINGS};
pub use value::Value;
pub use values::Settings;

use super::document::normalise;
use super::expression::Constants;
use super::input::unknown;

/// The key of every row.
pub const KEYS: &[&str] = &{
    let mut keys = [""; SETTINGS.len()];
    let mut row = 0;
    while row < keys.len() {
        keys[row] = SETTINGS[row].key;
        row += 1;
    }
    keys
};

/// One way to give a setting: by its key, or as its inverse.
#[derive(Clone, Copy)]
#[cfg_attr(target_family = "wasm", allow(dead_code))]
pub struct Spelling {
    pub setting: &'static Setting,
    pub key: &'static str,
    pub aliases: &'static [&'static str],
    pub placeholder: &'static str,
    pub help: &'static str,
}

pub fn spellings() -> impl Iterator<Item = Spelling> {
    SETTINGS.iter().flat_map(|setting| {
        let &Setting { key, aliases, placeholder, help, .. } = setting;
        let inverse = setting.inverse.as_ref().map(|&setting::Inverse { key, aliases, placeholder, help }| Spelling {
            setting,
            key,
            aliases,
            placeholder,
            help,
        });
        [Spelling { setting, key, aliases, placeholder, help }].into_iter().chain(inverse)
    })
}

/// Every name by which a setting can be given.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn names() -> Vec<&'static str> {
    spellings().flat_map(|spelling| [spelling.key].into_iter().chain(spelling.aliases.iter().copied())).collect()
}

/// As [`find`], without the work of saying what else may have been meant.
pub fn named(name: &str) -> Option<Spelling> {
    let name = normalise(name);
    spellings().find(|spelling| spelling.key == name || spelling.aliases.contains(&name.as_str()))
}

/// The setting that a user means by `name`, in any letter case and with hyphens or underscores.
pub fn find(name: &str) -> Result<Spelling, String> {
    named(name).ok_or_else(|| {
        let name = normalise(name);
        advice(&name, str::to_owned).unwrap_or_else(|| unknown("setting", &name, spellings().map(|known| known.key)))
    })
}

/// What to tell one who asks for a setting that other solvers have. `spell` writes a key as they would give it.
pub fn advice(name: &str, spell: impl Fn(&str) -> String) -> Option<String> {
    let (_, advice) = MISTAKEN.iter().find(|(names, _)| names.contains(&name))?;
    Some(KEYS.iter().fold((*advice).to_owned(), |text, key| text.replace(&format!("{{{key}}}"), &spell(key))))
}

impl Settings {
    /// Sets the setting `name` from `text`, or says what is allowed and changes nothing.
    pub fn set(&mut self, name: &str, text: &str, flow: &Traits, constants: &Constants) -> Result<(), String> {
        let Spelling { setting, key, .. } = find(name)?;
        let value = setting.parse(key, text, self, flow, constants)?;
        (setting.holder)(self).put(value);
        Ok(())
    }

    /// The value of one of [`KEYS`] as a flag takes it; `None` where it is left to the variant or machine.
    pub fn text(&self, key: &str) -> Option<String> {
        let value = SETTINGS.iter().find(|setting| setting.key == key)?.get(self);
        (value != Value::Auto).then(|| value.to_string())
    }

    /// The rows whose values differ from those of `other`.
    pub fn changed<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'static Setting> + 'a {
        SETTINGS.iter().filter(|setting| setting.get(self) != setting.get(other))
    }

    /// The keys of those rows.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'static str> + 'a {
        self.changed(other).map(|setting| setting.key)
    }

    /// Every setting as it is in force. JSON has no infinity, so that is the string "inf".
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub fn to_json(&self) -> serde_json::Map<String, serde_json::Value> {
        let json = |value: Value| match value {
            Value::Cells(cells) => cells.into(),
            _ => serde_json::from_str(&value.to_string()).unwrap_or_else(|_| value.to_string().into()),
        };
        SETTINGS.iter().map(|setting| (setting.key.into(), json(setting.in_force(self)))).collect()
    }
}
