//! The flags that override a case's settings: one for each way to give a row of the table.

use crate::case::settings::{self, Kind, MISTAKEN, Spelling};
use crate::case::{Case, InputError};
use crate::export::source::Source;
use clap::{Arg, ArgMatches, Command};
use std::path::Path;

/// The keys whose flags were given, with their values.
#[derive(Default)]
pub struct Overrides(Vec<(&'static str, String)>);

/// Clap keeps its names for good.
fn long(key: &str) -> &'static str {
    key.replace('_', "-").leak()
}

fn flag(key: &str) -> String {
    format!("--{}", key.replace('_', "-"))
}

fn mistaken() -> impl Iterator<Item = &'static str> {
    MISTAKEN.iter().flat_map(|(names, _)| names.iter().copied())
}

fn argument(Spelling { setting, key, aliases, placeholder, help }: Spelling) -> Arg {
    let argument = Arg::new(key).long(long(key)).aliases(aliases.iter().map(|alias| long(alias))).help(help);
    match &setting.kind {
        Kind::Switch => argument.value_name("BOOL").num_args(0..=1).require_equals(true).default_missing_value("true"),
        Kind::Choice => argument.value_name(&*setting.choices().join("|").leak()),
        _ if key != setting.key => {
            argument.value_name(placeholder).allow_hyphen_values(true).conflicts_with(setting.key)
        }
        _ => argument.value_name(placeholder).allow_hyphen_values(true),
    }
}

impl clap::Args for Overrides {
    fn augment_args(command: Command) -> Command {
        // Taken only to be answered with advice, where the nearest flag would mislead.
        let mistaken =
            mistaken().map(|name| Arg::new(name).long(long(name)).hide(true).num_args(0..=1).default_missing_value(""));
        command.args(settings::spellings().map(|spelling| argument(spelling).help_heading("Settings"))).args(mistaken)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Overrides {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let keys = mistaken().chain(settings::spellings().map(|spelling| spelling.key));
        Ok(Self(keys.filter_map(|key| Some((key, matches.get_one::<String>(key)?.clone()))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| self.0.extend(given.0))
    }
}

impl Overrides {
    /// The keys whose flags were given, with their values.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.0.iter().map(|(key, value)| (*key, value.as_str()))
    }

    pub fn apply(&self, case: &mut Case) -> Result<(), InputError> {
        self.given().try_for_each(|(key, value)| {
            let outcome = settings::advice(key, flag).map_or_else(|| case.set_setting(key, value), Err);
            outcome.map_err(|message| InputError::new(format!("{}: {message}", flag(key))))
        })
    }

    /// Opens a preset, case file or checkpoint with these settings on top.
    pub fn open(&self, name: &Path) -> Result<Source, InputError> {
        let mut source = Source::open(name)?;
        self.apply(&mut source.case)?;
        let start = source.start_time();
        let end = source.case.settings.end_time;
        if self.given().any(|(key, _)| key == "end_time") && end < start {
            return Err(InputError::new(format!(
                "--end-time: the checkpoint is already at t = {start}, which is after {end}"
            )));
        }
        crate::flow::memory::check(&source.case)?;
        Ok(source)
    }
}
