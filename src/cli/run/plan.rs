//! The flags of `spdg run`, and what is checked before anything is written.

use super::names::SNAPSHOTS;
use crate::case::array::{PLACEMENTS, Placement};
use crate::case::expression::evaluate_number;
use crate::case::input::choose;
use crate::case::{Case, InputError};
use crate::cli::settings::Overrides;
use crate::cli::system;
use crate::export::checkpoint::Checkpoint;
use crate::export::fields::Selection;
use crate::export::grid::SampleGrid;
use crate::export::snapshots::{Schedule, Snapshots};
use crate::export::source::Source;
use crate::flow::Simulation;
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    /// A preset's name, a case file or a checkpoint
    pub case: PathBuf,
    /// The folder for history.csv, summary.json and the files below
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Record every K-th step; 0 keeps only the first and the last
    #[arg(long, value_name = "K", default_value_t = 1, allow_hyphen_values = true, value_parser = clap::value_parser!(i64).range(0..))]
    pub record_every: i64,
    /// Write the fields as .npy on a uniform grid: M points on every axis, or a count for each, as in 128,64
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    sample: Option<String>,
    /// Where those points lie: centres, corners (x = iL/M, as in a spectral code) or both-ends (as in linspace)
    #[arg(long, value_name = "WHERE", default_value = "centres", requires = "sample", value_parser = placement)]
    points: Placement,
    /// Write the nodal values of the fields as .npy
    #[arg(long)]
    nodes: bool,
    /// Write final.vtu, for ParaView
    #[arg(long)]
    vtk: bool,
    /// Write spectrum.csv, the energy by shells of wavenumber
    #[arg(long)]
    spectrum: bool,
    /// Also write the files of --sample, --nodes, --vtk and --spectrum into snapshots/ at t = 0, T, 2T …
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    snapshot_every: Option<String>,
    /// Write final.spdg, from which a run can continue
    #[arg(long)]
    checkpoint: bool,
    /// The wall time between saves of latest.spdg and the history; inf for never
    #[arg(long, value_name = "SECONDS", default_value = "300", allow_hyphen_values = true)]
    checkpoint_every: String,
    /// Continue this run if the folder holds a checkpoint of it, and otherwise start it; implies --checkpoint
    #[arg(long)]
    pub resume: bool,
    #[command(flatten)]
    pub overrides: Overrides,
}

/// What to run, what to write and when, known to be possible.
pub struct Plan<'a> {
    pub arguments: &'a Arguments,
    pub source: Source,
    /// Whether `--resume` found the source in the folder.
    pub is_resumed: bool,
    pub selection: Selection,
    pub snapshots: Option<Schedule>,
    pub save_interval: Duration,
    /// The most bytes that the system allows this process in one file.
    pub file_limit: Option<u64>,
}

impl<'a> Plan<'a> {
    pub fn new(arguments: &'a Arguments, source: Source) -> Result<Self, InputError> {
        let mesh = source.case.mesh();
        let sample = arguments.sample.as_deref().map(|text| SampleGrid::parse(text, arguments.points, &mesh));
        let sample = sample.transpose().map_err(|message| InputError::new(format!("--sample: {message}")))?;
        let plan = Self {
            arguments,
            is_resumed: false,
            selection: Selection { sample, nodes: arguments.nodes, vtu: arguments.vtk, spectrum: arguments.spectrum },
            snapshots: arguments.snapshot_every.as_deref().map(|text| schedule(text, &source)).transpose()?,
            save_interval: save_interval(&arguments.checkpoint_every, &source.case)?,
            file_limit: system::file_size_limit(),
            source,
        };
        plan.all_field_files().check(&mesh)?;
        let innermost = if plan.snapshots.is_some() { arguments.out.join(SNAPSHOTS) } else { arguments.out.clone() };
        require_folder(&innermost)?;
        Ok(plan)
    }

    pub fn resume_from(&mut self, source: Source) {
        self.snapshots = self.snapshots.map(|schedule| schedule.starting_at(source.start_time()));
        self.source = source;
        self.is_resumed = true;
    }

    /// `--resume` needs the final state too, to know later that the run is done.
    pub fn wants_checkpoint(&self) -> bool {
        self.arguments.checkpoint || self.arguments.resume
    }

    /// Whether the history has a row for this step.
    pub fn records(&self, step: u64) -> bool {
        step.is_multiple_of(self.arguments.record_every as u64)
    }

    fn all_field_files(&self) -> Selection {
        if self.snapshots.is_some() { Snapshots::files_for(self.selection) } else { self.selection }
    }

    /// Refuses files that are too large for the memory that `simulation` has left, or for the limit on a file.
    /// Returns a notice if only the checkpoints that nobody asked for are.
    pub fn check_room(&self, simulation: &mut Simulation) -> Result<Option<String>> {
        let files = self.all_field_files();
        files.check(simulation.mesh())?;
        let Some(limit) = self.file_limit else { return Ok(None) };
        let too_large = |what: &str, bytes: u64| {
            format!("{what} would take {bytes} bytes, and the limit on the size of a file (ulimit -f) is {limit}")
        };
        let sizes = files.file_sizes(simulation.mesh(), &simulation.field_list());
        if let Some((what, bytes)) = sizes.into_iter().find(|(_, bytes)| *bytes > limit) {
            bail!(InputError::new(too_large(what, bytes)));
        }
        let bytes = Checkpoint::of(&self.source.case, simulation)?.file_size()?;
        if bytes <= limit {
            Ok(None)
        } else if self.wants_checkpoint() {
            bail!(InputError::new(too_large("a checkpoint", bytes)))
        } else {
            Ok(Some(format!("{}, so a run that is stopped cannot go on", too_large("a checkpoint", bytes))))
        }
    }
}

/// Refuses a `folder` that cannot be made because a file is in the way.
pub fn require_folder(folder: &Path) -> Result<(), InputError> {
    match folder.ancestors().find(|path| path.exists() && !path.is_dir()) {
        Some(file) => Err(InputError::new(format!("--out: {} exists and is not a folder", file.display()))),
        None => Ok(()),
    }
}

fn placement(name: &str) -> Result<Placement, String> {
    choose("place for the points", name, PLACEMENTS)
}

fn schedule(text: &str, source: &Source) -> Result<Schedule, InputError> {
    let fail = |message: String| InputError::new(format!("--snapshot-every: {message}"));
    let interval = evaluate_number("the time between snapshots", text, &source.case.constants).map_err(fail)?;
    Schedule::new(interval, [source.start_time(), source.case.settings.end_time]).map_err(|error| fail(error.message))
}

fn save_interval(text: &str, case: &Case) -> Result<Duration, InputError> {
    let fail = |message: String| InputError::new(format!("--checkpoint-every: {message}"));
    if text.trim().eq_ignore_ascii_case("inf") {
        return Ok(Duration::MAX);
    }
    match evaluate_number("the seconds between saves", text, &case.constants).map_err(fail)? {
        seconds if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err(fail(format!("the seconds between saves must be 0 or more, or inf, not {text}"))),
    }
}
