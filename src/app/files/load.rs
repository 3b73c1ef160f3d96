//! Reading a file of any kind that the window knows.

use super::Outcome;
use super::array::Array;
use super::purpose::TABLE_EXTENSIONS;
use crate::app::lesson::Lesson;
use crate::app::plots::reference::Reference;
use crate::case::array::is_field_file;
use crate::case::table::Table;
use crate::export::source::Source;
use anyhow::Result;
use std::path::Path;

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub enum Loaded {
    Ready(Outcome),
    /// The user has yet to say what it is.
    Array(Array),
}

pub fn load(path: &Path, as_reference: bool) -> Result<Loaded> {
    if !as_reference && is_field_file(path) {
        return Array::open(path).map(Loaded::Array);
    }
    read(path, as_reference).map(Loaded::Ready)
}

fn read(path: &Path, as_reference: bool) -> Result<Outcome> {
    anyhow::ensure!(path != Path::new(crate::case::input::STANDARD_INPUT), "the window cannot read standard input");
    Ok(if as_reference || has_extension(path, TABLE_EXTENSIONS) {
        Outcome::Reference(Reference::new(
            path.file_name().unwrap_or_default().to_string_lossy().into(),
            Table::read(path)?,
        ))
    } else if Lesson::is_lesson_file(path) {
        Outcome::Lesson(Lesson::read(path)?)
    } else {
        let source = Source::open(path)?;
        crate::flow::memory::check(&source.case)?;
        Outcome::Flow(source.into())
    })
}
