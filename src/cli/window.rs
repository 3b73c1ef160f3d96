//! `spdg` with no subcommand.

use super::settings::Overrides;
use anyhow::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The name of a preset, a comparison or a lesson, a case file, a checkpoint or a link [default: shear-layer]
    case: Option<PathBuf>,
    /// Open a lesson, by its name or as a file
    #[arg(long, value_name = "NAME|FILE")]
    lesson: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
}

#[cfg(feature = "gui")]
pub fn run(arguments: &Arguments) -> Result<()> {
    use crate::app::{Opening, lesson::Lesson, link::Link};
    // Only once the input has been read, so that a complaint about that is still printed.
    let open_window = |opening| {
        super::system::leave_own_console();
        crate::app::open_window(opening)
    };
    let case = arguments.case.as_deref().unwrap_or(crate::case::presets::DEFAULT.as_ref());
    if let Some(link) = case.to_str().and_then(Link::within) {
        if arguments.overrides.given().next().is_some() {
            super::terminal::note("notice", "a link has settings of its own, as in &degree=2, so these are not used");
        }
        return open_window(Link::read(link)?.opening);
    }
    if Lesson::is_lesson_file(case) || crate::app::lesson::text(&case.to_string_lossy()).is_ok() {
        return open_window(Opening::Lesson(Lesson::open(case)?));
    }
    if let Ok(comparison) = crate::case::comparisons::find(&case.to_string_lossy()) {
        if arguments.overrides.given().next().is_some() {
            super::terminal::note("notice", "a comparison sets up its own runs, so the settings are not used");
        }
        return open_window(Opening::Comparison(comparison));
    }
    let source = arguments.overrides.open(case)?;
    let Some(lesson) = &arguments.lesson else { return open_window(Opening::Flow(source.into())) };
    let lesson = Lesson::open(lesson)?;
    if arguments.case.is_some() || arguments.overrides.given().next().is_some() {
        super::terminal::note("notice", "a lesson sets up its own scenes, so the case and the settings are not used");
    }
    open_window(Opening::Lesson(lesson))
}

#[cfg(not(feature = "gui"))]
pub fn run(_: &Arguments) -> Result<()> {
    anyhow::bail!(
        "this spdg was built without the `gui` feature, so it has no window; use `spdg run`, or install it with default features"
    )
}
