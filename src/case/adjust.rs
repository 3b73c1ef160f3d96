//! Changing the settings of a case, whose flow and constants give them their meaning.

use super::definition::Case;
use super::document::Entry;
use super::input::InputError;
use super::settings::{self, Traits};

impl Case {
    pub(crate) fn traits(&self) -> Traits {
        Traits { flat_axis: self.is_planar().then_some(2), varying: self.varying_axes() }
    }

    /// Sets the setting `name` from `text`, or says what is allowed and changes nothing.
    pub(crate) fn set_setting(&mut self, name: &str, text: &str) -> Result<(), String> {
        let flow = self.traits();
        self.settings.set(name, text, &flow, &self.constants)
    }

    /// Applies `key = value` entries as settings. No two may give the same one.
    pub(crate) fn apply_entries<'a>(&mut self, entries: impl IntoIterator<Item = &'a Entry>) -> Result<(), InputError> {
        let mut given: Vec<(&str, &Entry)> = Vec::new();
        for entry in entries {
            let key = settings::find(&entry.key).map_err(|message| entry.error(message))?.setting.key;
            if let Some((_, earlier)) = given.iter().find(|(earlier, _)| *earlier == key) {
                let Entry { key: name, line, .. } = earlier;
                return Err(entry.error(format!("{key} is already given on line {line}, as \"{name}\"; keep one")));
            }
            given.push((key, entry));
            self.set_setting(&entry.key, &entry.joined()?).map_err(|message| entry.error(message))?;
        }
        Ok(())
    }

    /// The cell counts with `count` on every axis that the flow depends on.
    pub(crate) fn cells_for(&self, count: usize) -> [usize; 3] {
        self.traits().cells_for(self.settings.cells, count)
    }

    /// The value of the setting `key` in a few words, such as "ν = 0.01". Anything else is left as it is.
    pub(crate) fn describe(&self, key: &str) -> String {
        settings::find(key).map_or(key.into(), |found| found.setting.describe(&self.settings, &self.traits()))
    }
}
