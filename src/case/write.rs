//! Writing a case back as a case file.

use super::definition::Case;
use super::document::{number_or_quoted, quote};
use super::expression::Expression;
use super::file::FORMAT;
use super::given::Given;
use super::settings::SETTINGS;

impl Case {
    /// The case as the text of a case file.
    pub fn to_toml(&self) -> String {
        self.write(false)
    }

    /// The same for a checkpoint, which must open even if a file that the flow started from is gone.
    pub(crate) fn to_stored_toml(&self) -> String {
        self.write(true)
    }

    fn write(&self, is_stored: bool) -> String {
        let value = if is_stored { Given::to_stored_toml } else { Given::to_toml };
        let list = |items: &mut dyn Iterator<Item = &str>| {
            format!("[{}]", items.map(number_or_quoted).collect::<Vec<_>>().join(", "))
        };
        let corner = |corner: &[Expression; 3]| list(&mut corner.iter().map(Expression::source));
        let fields = |fields: &[Given]| fields.iter().map(|given| (given.key.name, value(given))).collect::<Vec<_>>();

        let mut head = vec![("format", FORMAT.to_string()), ("name", quote(&self.name))];
        head.extend((!self.description.is_empty()).then(|| ("description", quote(&self.description))));
        let mut domain = vec![("min", corner(&self.min)), ("max", corner(&self.max))];
        let constants = self.constants.iter().map(|(name, value)| (name.as_str(), number_or_quoted(value.source())));
        let mut settings = Vec::new();
        for (key, text) in SETTINGS.iter().filter_map(|setting| self.written(setting)) {
            match key {
                "cells" => domain.push((key, list(&mut text.split(',')))),
                _ => settings.push((key, number_or_quoted(&text))),
            }
        }
        let mut sections = vec![
            ("", head),
            ("domain", domain),
            ("constants", constants.collect()),
            ("initial", fields(&self.initial)),
            ("force", fields(self.force.as_slice())),
        ];
        sections.extend(self.boundaries.written(is_stored));
        sections.extend([("exact", fields(&self.exact)), ("settings", settings), ("view", self.view.written())]);
        let compared = self.compared.iter().map(|differences| {
            let entries: Vec<_> = differences.iter().map(|(key, text)| (*key, number_or_quoted(text))).collect();
            section("[compare]", &entries)
        });
        let filled = sections.iter().filter(|(_, entries)| !entries.is_empty());
        filled.map(|(title, entries)| section(title, entries)).chain(compared).collect()
    }
}

fn section(title: &str, entries: &[(&str, String)]) -> String {
    let line = |(key, value): &(&str, String)| {
        format!("{} = {value}\n", if key.is_ascii() { (*key).into() } else { quote(key) })
    };
    let lines: String = entries.iter().map(line).collect();
    if title.is_empty() { lines } else { format!("\n[{title}]\n{lines}") }
}
