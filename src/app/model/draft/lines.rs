//! The lines of a case file, each with the place in the form that it comes from.

use crate::case::document::quote;
use crate::case::input::exact_number;
use toml::{Table, Value};

/// The parts of the form, under which an error can stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Corner(usize),
    Constants,
    /// A field and its component.
    Field(usize, usize),
    /// An axis and its end.
    Side(usize, usize),
    Solid(usize),
    More,
    Exact,
}

/// What is wrong with a draft, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub place: Place,
    pub message: String,
}

/// A line of a case file, and the place in the form that it comes from.
pub(super) struct Line {
    pub place: Place,
    pub text: String,
}

/// A number or an expression, as a user would type it.
pub(super) fn typed(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace('\n', " "),
        Value::Float(number) => exact_number(*number),
        other => other.to_string(),
    }
}

/// Takes `key` out of a `section` of the `file`.
pub(super) fn take(file: &mut Table, section: &str, key: &str) -> Option<Value> {
    file.get_mut(section)?.as_table_mut()?.remove(key)
}

/// The sections of `file` that have anything in them, with one key a line.
pub(super) fn written(file: &Table) -> String {
    let section = |header: String, table: &Table| {
        let lines: String = table.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        if lines.is_empty() { lines } else { format!("{header}\n{lines}") }
    };
    let mut text = String::new();
    for (key, value) in file {
        match value {
            Value::Table(table) => text += &section(format!("[{key}]"), table),
            Value::Array(items) if items.iter().all(Value::is_table) => {
                text.extend(items.iter().filter_map(Value::as_table).map(|table| section(format!("[[{key}]]"), table)));
            }
            // A key outside any section must stand above them all.
            value => text.insert_str(0, &format!("{key} = {value}\n")),
        }
    }
    text.trim_end().into()
}

/// A list with each item on a line of its own, so that the line of an error tells the item.
pub(super) fn list(key: &str, items: &[String; 3], place: impl Fn(usize) -> Place) -> Vec<Line> {
    let [x, y, z] = items.each_ref().map(|item| quote(&item.replace('\n', " ")));
    let texts = [format!("{key} = [{x},"), format!("{y},"), format!("{z}]")];
    texts.into_iter().enumerate().map(|(index, text)| Line { place: place(index), text }).collect()
}
