//! `spdg lessons` lists the lessons, or prints one.

use super::terminal::print;
use crate::app::lesson;
use anyhow::Result;

#[derive(clap::Args)]
pub struct Arguments {
    /// The lesson to print, as a start for your own
    name: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    match &arguments.name {
        Some(name) => print(lesson::text(name)?.trim_end()),
        None => lesson::built_in()
            .try_for_each(|(name, lesson)| print(format!("{name:<18} {}. {}", lesson.title, lesson.summary))),
    }
}
