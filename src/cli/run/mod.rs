//! `spdg run`: its flags, and what is checked before anything is written.

mod recorded;

use super::settings::Overrides;
use super::terminal::on_threads;
use crate::case::array::{PLACEMENTS, Placement};
use crate::case::expression::evaluate_number;
use crate::case::input::choose;
use crate::case::{Case, InputError};
use crate::export::fields::Selection;
use crate::export::grid::SampleGrid;
use crate::export::snapshots::{Schedule, Snapshots};
use crate::export::source::Source;
use anyhow::Result;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Arguments {
    /// A preset's name, a case file or a checkpoint
    case: PathBuf,
    /// The folder for history.csv, summary.json and the files below
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Record every K-th step; 0 keeps only the first and the last
    #[arg(long, value_name = "K", default_value_t = 1, allow_hyphen_values = true, value_parser = clap::value_parser!(i64).range(0..))]
    record_every: i64,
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
    #[command(flatten)]
    overrides: Overrides,
}

/// What to write and when, known to be possible.
struct Plan<'a> {
    arguments: &'a Arguments,
    selection: Selection,
    snapshots: Option<Schedule>,
    save_interval: Duration,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let source = arguments.overrides.open(&arguments.case)?;
    let plan = Plan::new(arguments, &source)?;
    on_threads(source.case.settings.threads, || recorded::run(&plan, &source))
}

impl<'a> Plan<'a> {
    fn new(arguments: &'a Arguments, source: &Source) -> Result<Self, InputError> {
        let mesh = source.case.mesh();
        let sample = arguments.sample.as_deref().map(|text| SampleGrid::parse(text, arguments.points, &mesh));
        let sample = sample.transpose().map_err(|message| InputError::new(format!("--sample: {message}")))?;
        let selection = Selection { sample, nodes: arguments.nodes, vtu: arguments.vtk, spectrum: arguments.spectrum };
        let snapshots = arguments.snapshot_every.as_deref().map(|text| schedule(text, source)).transpose()?;
        let (largest, innermost) = match snapshots {
            Some(_) => (Snapshots::files_for(selection), arguments.out.join(recorded::SNAPSHOTS)),
            None => (selection, arguments.out.clone()),
        };
        largest.check(&mesh)?;
        if let Some(file) = innermost.ancestors().find(|path| path.exists() && !path.is_dir()) {
            return Err(InputError::new(format!("--out: {} exists and is not a folder", file.display())));
        }
        let save_interval = save_interval(&arguments.checkpoint_every, &source.case)?;
        Ok(Self { arguments, selection, snapshots, save_interval })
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
