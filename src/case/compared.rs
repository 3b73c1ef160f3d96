//! The `[[compare]]` tables of a case file: the settings in which further runs differ from the first.

use super::definition::Case;
use super::document::Entry;
use super::input::InputError;
use super::settings::SETTINGS;

pub const MAX_RUNS: usize = 3;

impl Case {
    /// A copy of this case for each table in `compare`, with that table's settings.
    pub(crate) fn variations(&self, compare: &Entry) -> Result<Vec<Self>, InputError> {
        if compare.items().len() >= MAX_RUNS {
            return Err(compare.error(format!("at most {MAX_RUNS} runs can be compared")));
        }
        let varied = |differences: &Entry| {
            let mut case = self.clone();
            case.apply_entries(differences.entries()?).map(|()| case)
        };
        compare.items().iter().map(varied).collect()
    }

    /// One case that stands for the `others` too, which differ from this one only in their settings.
    pub(crate) fn beside(mut self, others: &[Self]) -> Self {
        let differences = |other: &Self| {
            let differing =
                SETTINGS.iter().filter(|setting| setting.get(&other.settings) != setting.get(&self.settings));
            differing.map(|setting| (setting.key, setting.get(&other.settings).to_string())).collect()
        };
        self.compared = others.iter().map(differences).collect();
        self
    }

    /// The runs that it stands for, itself first.
    #[cfg(feature = "gui")]
    pub(crate) fn runs(&self) -> Vec<Self> {
        let first = Self { compared: Vec::new(), ..self.clone() };
        let varied = |differences: &Vec<(&str, String)>| {
            let mut case = first.clone();
            for (key, text) in differences {
                // Each was the value of this setting in this flow, so none is refused.
                case.set_setting(key, text).ok();
            }
            case
        };
        [first.clone()].into_iter().chain(self.compared.iter().map(varied)).collect()
    }
}
