//! Changing the settings of a case, whose flow and constants give them their meaning.

use super::definition::Case;
use super::document::Entry;
use super::input::InputError;
use super::settings::{self, Setting, Settings, Traits};
use super::typed_settings::Written;

impl Case {
    pub(crate) fn traits(&self) -> Traits {
        Traits {
            flat_axis: self.flat_axis(),
            varying: self.varying_axes(),
            three_components: self.has_three_components(),
            carries: self
                .equations()
                .filter(|equation| !equation.is_motion())
                .map(|equation| equation.held.name)
                .collect(),
        }
    }

    /// Sets the setting `name` from `text`, or says what is allowed and changes nothing.
    pub(crate) fn set_setting(&mut self, name: &str, text: &str) -> Result<(), String> {
        let had_three_components = self.has_three_components();
        self.set_alone(name, text)?;
        // A running flow keeps the third component that a term has given it.
        let is_asked_for = settings::find(name)?.setting.key == "three_components";
        self.settings.three_components |= had_three_components && !self.has_three_components() && !is_asked_for;
        Ok(())
    }

    /// The same without a change to any other setting.
    fn set_alone(&mut self, name: &str, text: &str) -> Result<(), String> {
        let flow = self.traits();
        let before = self.settings.clone();
        self.settings.set(name, text, &flow, &self.constants)?;
        self.check_effects().inspect_err(|_| self.settings = before)?;
        self.formulas.note(settings::find(name)?, text, &self.constants);
        Ok(())
    }

    /// The key and text that give `setting` its value, in terms of the user's constants if they still do.
    /// There are none for a value that is left to the program.
    pub(super) fn written(&self, setting: &Setting) -> Option<(&'static str, String)> {
        let still_holds = |written: &&Written| {
            let mut settings = Settings::default();
            settings.set(written.key, &written.text, &self.traits(), &self.constants).is_ok()
                && setting.get(&settings) == setting.get(&self.settings)
        };
        match self.formulas.get(setting.key).filter(still_holds) {
            Some(written) => Some((written.key, written.text.clone())),
            None => Some((setting.key, self.settings.text(setting.key)?)),
        }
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
            self.set_alone(&entry.key, &entry.joined()?).map_err(|message| entry.error(message))?;
        }
        Ok(())
    }

    /// The cell counts with `count` on every axis that the flow depends on.
    pub(crate) fn cells_for(&self, count: usize) -> [usize; 3] {
        self.traits().cells_for(self.settings.cells, count)
    }

    /// The value of the setting `key` in a few words, such as "ν = 0.01". Anything else is left as it is.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn describe(&self, key: &str) -> String {
        settings::find(key).map_or(key.into(), |found| found.setting.describe(&self.settings, &self.traits()))
    }
}
