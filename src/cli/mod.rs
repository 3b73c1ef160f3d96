//! The command line: one file a subcommand.

mod bench;
#[cfg(feature = "gui")]
mod gallery;
#[cfg(feature = "gui")]
mod lessons;
mod presets;
#[cfg(feature = "gui")]
mod render;
mod run;
mod settings;
mod signals;
mod sweep;
mod system;
mod terminal;
mod verify;
mod verify_solids;
mod window;

use crate::case::InputError;
use crate::flow::{FlowError, StartError};
use anyhow::Result;
use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Live simulation of incompressible flow with a structure-preserving discontinuous Galerkin method.
///
/// Without a command, opens the window. Exit status: 0 done, 2 bad input, 3 the flow blew up, 1 anything else.
#[derive(Parser)]
#[command(name = "spdg", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: window::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Run a case without a window and write its results into a folder
    Run(Box<run::Arguments>),
    /// Run a case with every combination of some settings, and give the errors and orders
    Sweep(Box<sweep::Arguments>),
    /// Draw a case as a picture or a film, with no display
    #[cfg(feature = "gui")]
    Render(Box<render::Arguments>),
    /// Recompute the published tables
    Verify(verify::Arguments),
    /// Time the kernels and the presets
    Bench(bench::Arguments),
    /// List the presets, or print one as a case file
    Presets(presets::Arguments),
    /// List the lessons, or print one as a lesson file
    #[cfg(feature = "gui")]
    Lessons(lessons::Arguments),
    /// Draw the gallery's pictures, which the next build embeds
    #[cfg(feature = "gui")]
    #[command(hide = true)]
    Gallery(gallery::Arguments),
}

/// Runs the `spdg` program.
pub fn command_line() -> ExitCode {
    let arguments = Cli::parse();
    #[cfg(feature = "gui")]
    if matches!(arguments.command, Some(Command::Render(_))) {
        // A software driver can abort as it is taken down, after the picture is safely written.
        system::exit_at_once(report(dispatch(arguments)).into());
    }
    report(dispatch(arguments)).into()
}

/// Prints any error, and returns the exit status.
fn report(outcome: Result<()>) -> u8 {
    let Err(error) = outcome else { return 0 };
    terminal::note("error", &format!("{error:#}"));
    if error.is::<InputError>() || matches!(error.downcast_ref(), Some(StartError::Input(_))) {
        2
    } else if matches!(error.downcast_ref(), Some(FlowError::BlowUp(_))) {
        3
    } else {
        1
    }
}

fn dispatch(arguments: Cli) -> Result<()> {
    system::spare_address_space();
    signals::listen()?;
    match arguments.command {
        Some(Command::Run(arguments)) => run::run(&arguments),
        Some(Command::Sweep(arguments)) => sweep::run(&arguments),
        Some(Command::Verify(arguments)) => verify::run(&arguments),
        Some(Command::Bench(arguments)) => bench::run(&arguments),
        Some(Command::Presets(arguments)) => presets::run(&arguments),
        #[cfg(feature = "gui")]
        Some(Command::Render(arguments)) => render::run(&arguments),
        #[cfg(feature = "gui")]
        Some(Command::Lessons(arguments)) => lessons::run(&arguments),
        #[cfg(feature = "gui")]
        Some(Command::Gallery(arguments)) => gallery::run(&arguments),
        None => window::run(&arguments.window),
    }
}
