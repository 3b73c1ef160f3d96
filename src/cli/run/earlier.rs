//! What an earlier run has left in the folder: continuing it, or moving it out of harm's way.

use super::names::{AHEAD, CHECKPOINTS, EARLIER, FINAL, LATEST, SNAPSHOTS, SUMMARY};
use crate::case::input::rounded;
use crate::case::settings::{Effect, SETTINGS};
use crate::case::{Case, InputError};
use crate::cli::terminal::note;
use crate::export::checkpoint::Checkpoint;
use crate::export::grid::SampleGrid;
use crate::export::history_file::{self, HISTORY};
use crate::export::snapshots::{self, Schedule};
use crate::export::source::Source;
use anyhow::{Context, Result};
use serde_json::{Value, json};
use std::cmp::Reverse;
use std::path::Path;

pub struct Earlier<'a> {
    folder: &'a Path,
    /// Null if there is none that can be read.
    summary: Value,
}

impl<'a> Earlier<'a> {
    pub fn look_in(folder: &'a Path) -> Self {
        let path = folder.join(SUMMARY);
        let bytes = if path.is_file() { std::fs::read(path).unwrap_or_default() } else { Vec::new() };
        Self { folder, summary: serde_json::from_slice(&bytes).unwrap_or_default() }
    }

    /// Whether `path` is one of the folder's own checkpoints.
    pub fn owns(&self, path: &Path) -> bool {
        CHECKPOINTS.iter().any(|name| is_same_file(path, &self.folder.join(name)))
    }

    /// The gaps in its records that the earlier run knew of.
    pub fn gaps(&self) -> Vec<String> {
        serde_json::from_value(self.summary["gaps"].clone()).unwrap_or_default()
    }

    /// What the earlier run said about the start of its flow.
    pub fn start_notices(&self) -> Vec<String> {
        serde_json::from_value(self.summary["start_notices"].clone()).unwrap_or_default()
    }

    /// Whether the summary tells of a run that ended well at this step, with arrays on the grid `sample`.
    pub fn was_done(&self, steps: u64, sample: Option<SampleGrid>) -> bool {
        let is_described = |grid: SampleGrid| {
            self.summary["sample"]["counts"] == json!(grid.counts)
                && self.summary["sample"]["points"] == grid.placement_name()
        };
        self.summary["status"] == "done" && self.summary["steps"] == steps && sample.is_none_or(is_described)
    }

    /// The seconds that the earlier run spent on its steps, if it took this many.
    pub fn stepping_seconds(&self, steps: u64) -> Option<f64> {
        self.summary["stepping_seconds"].as_f64().filter(|_| self.summary["steps"] == steps)
    }

    /// The checkpoint from which the run of `source` goes on: the furthest of those that leave the fewest gaps in the
    /// history and the snapshots. None if the folder holds no more than `source` itself.
    pub fn resume(&self, source: &Source, schedule: Option<Schedule>) -> Result<Option<Source>, InputError> {
        let gaps = |checkpoint: &Checkpoint| {
            let progress = checkpoint.state.progress;
            let in_snapshots = schedule.map_or(0, |schedule| {
                snapshots::gaps(&self.folder.join(SNAPSHOTS), &schedule.starting_at(progress.time)).len()
            });
            in_snapshots + usize::from(history_file::gap(self.folder, progress.steps).is_some())
        };
        let rank = |checkpoint: &Checkpoint| (Reverse(gaps(checkpoint)), checkpoint.state.progress.steps);
        let mut best: Option<Checkpoint> = None;
        let mut refusal = None;
        for name in CHECKPOINTS.into_iter().filter(|name| self.folder.join(name).is_file()) {
            match self.continuation(name, source) {
                Ok(found) => best = best.into_iter().chain(found).max_by_key(rank),
                Err(error) if name != EARLIER => refusal = refusal.or(Some(error)),
                Err(_) => {}
            }
        }
        let Some(checkpoint) = best else {
            // Checkpoints beside a run that never saved are older than that run, and beside the point.
            return refusal.filter(|_| self.summary["steps"] != 0).map_or(Ok(None), Err);
        };
        let time = checkpoint.state.progress.time;
        let end = source.case.settings.end_time;
        if time > end {
            let folder = self.folder.display();
            let message = format!("--resume: the run in {folder} is already at t = {time}, which is after {end}");
            return Err(InputError::new(message));
        }
        note("notice", &format!("continuing the run in {} from t = {}", self.folder.display(), rounded(time, 6)));
        Ok(Some(Source { case: source.case.clone(), ..checkpoint.into() }))
    }

    /// The checkpoint `name`, if it lies beyond `source`. It is an error if it is another run's.
    fn continuation(&self, name: &str, source: &Source) -> Result<Option<Checkpoint>, InputError> {
        let path = self.folder.join(name);
        let checkpoint = Checkpoint::read(&path)?;
        if has_passed(source, &checkpoint) {
            return Ok(None);
        }
        let settings: Vec<&str> = changed_settings(&source.case, &checkpoint.case).collect();
        let difference = if !is_same_flow(&source.case, &checkpoint.case) {
            "it is of another flow".into()
        } else if !settings.is_empty() {
            format!("it differs in {}; to go on with the change, give it as the case", settings.join(", "))
        } else if !self.is_summary_of(&source.case) {
            "another run has since written into its folder".into()
        } else {
            return Ok(Some(checkpoint));
        };
        Err(InputError::new(format!(
            "--resume cannot continue {}: {difference}. To start again, leave out --resume",
            path.display()
        )))
    }

    /// Whether the summary, as far as it goes, is that of a run of `case`.
    fn is_summary_of(&self, case: &Case) -> bool {
        let settings = case.settings.to_json();
        let agrees = |key: &str| self.summary["settings"].get(key).is_none_or(|value| *value == settings[key]);
        self.summary.get("name").is_none_or(|name| *name == case.name.as_str())
            && SETTINGS.iter().filter(|setting| setting.effect != Effect::Session).all(|setting| agrees(setting.key))
    }

    /// Moves an unfinished run that starting from `source` would overwrite into a folder of its own, and says so.
    pub fn set_aside_if_unfinished(&self, source: &Source) -> Result<Option<String>> {
        let states = self.unfinished_states(source);
        let Some(state) = states.first() else { return Ok(None) };
        let mut numbered = (1..).map(|number: u64| self.folder.join(format!("earlier-{number}")));
        let aside = numbered.find(|path| path.symlink_metadata().is_err()).context("no name is free")?;
        self.move_into(&aside, &states, source.checkpoint.is_some())
            .with_context(|| format!("cannot keep the unfinished run in {}", aside.display()))?;
        Ok(Some(format!(
            "{} held an unfinished run, which is kept in {2}; `spdg run \"{}\" --out \"{2}\"` continues it. \
             Add --resume to continue such a run instead of starting again",
            self.folder.display(),
            aside.join(state).display(),
            aside.display(),
        )))
    }

    /// The checkpoints of a run that was stopped or killed, unless `source` has come as far. The best is first.
    fn unfinished_states(&self, source: &Source) -> Vec<&'static str> {
        let names: &[&'static str] = match self.summary["status"].as_str() {
            Some("blew up") => &[],
            // A restart keeps the final state that it replaces.
            _ if source.checkpoint.is_some() && self.summary["name"] == source.case.name.as_str() => &[LATEST],
            Some("interrupted" | "failed") => &[FINAL, LATEST, AHEAD],
            Some("running") if self.summary["steps"] != 0 => &[LATEST, FINAL, AHEAD],
            _ => &[LATEST, AHEAD],
        };
        let is_at_risk = |path: &Path| {
            let is_passed = || Checkpoint::read(path).is_ok_and(|checkpoint| has_passed(source, &checkpoint));
            path.is_file() && !(source.checkpoint.is_some() && is_passed())
        };
        names.iter().copied().filter(|name| is_at_risk(&self.folder.join(name))).collect()
    }

    /// A restart goes on with the history and the snapshots, so it leaves them in place.
    fn move_into(&self, aside: &Path, states: &[&str], is_restart: bool) -> std::io::Result<()> {
        let relocate = |name: &str| std::fs::rename(self.folder.join(name), aside.join(name));
        std::fs::create_dir(aside)?;
        for name in [HISTORY, SUMMARY].into_iter().filter(|name| self.folder.join(name).is_file()) {
            if is_restart || self.folder.join(name).is_symlink() {
                std::fs::copy(self.folder.join(name), aside.join(name))?;
            } else {
                relocate(name)?;
            }
        }
        // A link says where the user wants the snapshots to go, and stays.
        if !is_restart && self.folder.join(SNAPSHOTS).symlink_metadata().is_ok_and(|metadata| metadata.is_dir()) {
            relocate(SNAPSHOTS)?;
        }
        states.iter().try_for_each(|name| relocate(name))
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Whether `source` is a state of the checkpoint's flow, at its step or beyond.
fn has_passed(source: &Source, checkpoint: &Checkpoint) -> bool {
    let is_as_far = |start: &Checkpoint| start.state.progress.steps >= checkpoint.state.progress.steps;
    source.checkpoint.as_deref().is_some_and(is_as_far) && is_same_flow(&source.case, &checkpoint.case)
}

/// Whether two cases differ in no more than their settings and how they are shown.
fn is_same_flow(case: &Case, other: &Case) -> bool {
    let mut case = case.clone();
    case.description = other.description.clone();
    case.settings = other.settings.clone();
    case.formulas = other.formulas.clone();
    case.view = other.view.clone();
    case.to_stored_toml() == other.to_stored_toml()
}

/// The settings that differ and have a bearing on the flow.
fn changed_settings<'a>(case: &'a Case, other: &'a Case) -> impl Iterator<Item = &'static str> + 'a {
    case.settings
        .changed(&other.settings)
        .filter(|setting| setting.effect != Effect::Session)
        .map(|setting| setting.key)
}
