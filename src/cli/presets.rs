//! `spdg presets` lists the presets, or prints one.

use super::terminal::print;
use crate::case::presets;
use anyhow::Result;

#[derive(clap::Args)]
pub struct Arguments {
    /// The preset to print
    name: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    match &arguments.name {
        Some(name) => print(presets::text(name)?.trim_end()),
        None => presets::all().try_for_each(|(name, case)| print(format!("{name:<33} {}", case.description))),
    }
}
