//! `spdg run`

use super::settings::Overrides;
use super::terminal::{Bar, note, on_threads};
use crate::case::{Case, InputError};
use crate::export::atomic::{self, AtomicFile};
use crate::export::checkpoint::Checkpoint;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::export::summary::{Outcome, summary};
use crate::export::{npy, vtu};
use crate::flow::{FlowError, Simulation, Watch};
use crate::linear::SolveError;
use anyhow::{Result, anyhow};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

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
    /// Write vorticity.npy and velocity.npy on a uniform grid of M points an axis
    #[arg(long, value_name = "M", allow_hyphen_values = true, value_parser = clap::value_parser!(u32).range(1..=npy::MAX_SAMPLES as i64))]
    sample: Option<u32>,
    /// Write the nodal values of vorticity, velocity and stream function as .npy
    #[arg(long)]
    nodes: bool,
    /// Write final.vtu, for ParaView
    #[arg(long)]
    vtk: bool,
    /// Write final.spdg, from which a run can continue
    #[arg(long)]
    checkpoint: bool,
    #[command(flatten)]
    overrides: Overrides,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let source = arguments.overrides.open(&arguments.case)?;
    let mesh = source.case.mesh();
    arguments.sample.map_or(Ok(()), |count| npy::check_samples(&mesh, count as usize))?;
    if arguments.vtk {
        vtu::check(&mesh)?;
    }
    if let Some(file) = arguments.out.ancestors().find(|path| path.exists() && !path.is_dir()) {
        return Err(InputError::new(format!("--out: {} exists and is not a folder", file.display())).into());
    }
    on_threads(source.case.settings.threads, || run_source(arguments, &source))
}

fn run_source(arguments: &Arguments, source: &Source) -> Result<()> {
    let (case, folder, watch) = (&source.case, &arguments.out, Watch::default());
    let started = Instant::now();
    let (mut simulation, mut notices) = source.start(&watch)?;
    let setup_seconds = started.elapsed().as_secs_f64();
    notices.extend(case.warnings());
    if source.checkpoint.is_some() && simulation.time() >= case.settings.end_time {
        notices.push(format!(
            "the checkpoint is at its end time; give an --end-time after {} to go on",
            simulation.time()
        ));
    }
    notices.iter().for_each(|notice| note("notice", notice));

    let interrupt = watch.interrupt.clone();
    ctrlc::set_handler(move || interrupt.store(true, Ordering::Relaxed))?;
    atomic::create_folder(folder)?;
    let mut history = History::begin(&folder.join("history.csv"), Row::measure(case, &mut simulation)?)?;
    let mut stepping = Duration::ZERO;
    let ended =
        advance(case, &mut simulation, &mut history, arguments.record_every as u64, &watch.interrupt, &mut stepping);
    watch.interrupt.store(false, Ordering::Relaxed);

    // What a stopped run leaves comes first, in case the rest fails.
    let checkpoint = folder.join("final.spdg");
    let continues_here = is_same_file(&arguments.case, &checkpoint);
    let mut save = || {
        let state = Checkpoint::of(case, &mut simulation)?;
        if continues_here && (!arguments.checkpoint || ended.is_err()) {
            keep_copy(&checkpoint, "earlier.spdg")?;
        }
        state.write(&checkpoint)
    };
    let saved = if arguments.checkpoint || continues_here || ended.is_err() { save() } else { Ok(()) };
    let last = history.finish(case, &mut simulation)?;
    saved?;
    let status = match ended.as_ref().map_err(anyhow::Error::downcast_ref) {
        Ok(()) => "done",
        Err(Some(FlowError::BlowUp(_))) => "blew up",
        Err(Some(FlowError::Solve(SolveError::Interrupted))) => "interrupted",
        Err(_) => "failed",
    };
    let outcome = Outcome { status, setup_seconds, stepping_seconds: stepping.as_secs_f64(), notices: &notices };
    atomic::write(&folder.join("summary.json"), |writer| {
        Ok(writeln!(writer, "{:#}", summary(case, &last, &outcome))?)
    })?;
    if status == "interrupted" {
        return Err(anyhow!(
            "interrupted at t = {}; continue with `spdg run \"{}\" --out DIR`",
            simulation.time(),
            checkpoint.display()
        ));
    }
    write_fields(arguments, case, &mut simulation)?;
    if ended.is_err() {
        note("notice", &format!("the history and the last good state are in {}", folder.display()));
    }
    ended
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Copies a file that a restart is about to replace to `name` beside it.
fn keep_copy(path: &Path, name: &str) -> Result<()> {
    let copy = path.with_file_name(name);
    atomic::write(&copy, |writer| Ok(std::io::copy(&mut std::fs::File::open(path)?, writer).map(drop)?))?;
    note("notice", &format!("what {} held before is kept as {}", path.display(), copy.display()));
    Ok(())
}

fn advance(
    case: &Case,
    simulation: &mut Simulation,
    history: &mut History,
    every: u64,
    interrupt: &AtomicBool,
    stepping: &mut Duration,
) -> Result<()> {
    let (bar, start, end) = (Bar::new(), simulation.time(), case.settings.end_time);
    while simulation.time() < end {
        if interrupt.load(Ordering::Relaxed) {
            return Err(FlowError::Solve(SolveError::Interrupted).into());
        }
        let started = Instant::now();
        let stepped = simulation.step(end);
        *stepping += started.elapsed();
        stepped?;
        if simulation.progress().steps.is_multiple_of(every) {
            history.record(Row::measure(case, simulation).map_err(FlowError::Solve)?)?;
        }
        bar.set((simulation.time() - start) / (end - start), || format!("t = {:.4}", simulation.time()));
    }
    Ok(())
}

fn write_fields(arguments: &Arguments, case: &Case, simulation: &mut Simulation) -> Result<()> {
    let (folder, mesh, time) = (&arguments.out, case.mesh(), simulation.time());
    let fields = simulation.fields()?;
    if let Some(count) = arguments.sample {
        npy::write_samples(folder, &mesh, fields, count as usize)?;
    }
    if arguments.nodes {
        npy::write_nodes(folder, &mesh, fields)?;
    }
    if arguments.vtk {
        vtu::write(&folder.join("final.vtu"), &case.name, time, &mesh, fields)?;
    }
    Ok(())
}

/// history.csv while it is being written.
struct History {
    file: AtomicFile,
    first: Row,
    last: Row,
}

impl History {
    /// A restart into the folder of the run that it continues keeps that run's rows.
    fn begin(path: &Path, first: Row) -> Result<Self> {
        let (header, line) = (first.csv_header(), first.csv_line(&first));
        let earlier =
            if first.diagnostics.step > 0 { std::fs::read_to_string(path).unwrap_or_default() } else { String::new() };
        let step_and_time: String = line.split_inclusive(',').take(2).collect();
        let joint = earlier.find(&format!("\n{step_and_time}")).filter(|_| earlier.lines().next() == Some(&header));
        if joint.is_some_and(|joint| earlier[joint..].trim().contains('\n')) {
            keep_copy(path, "earlier.csv")?;
        }
        let mut file = AtomicFile::create(path)?;
        file.append(|writer| Ok(writeln!(writer, "{}\n{line}", joint.map_or(&*header, |joint| &earlier[..joint]))?))?;
        Ok(Self { file, first, last: first })
    }

    fn record(&mut self, row: Row) -> Result<()> {
        self.last = row;
        self.file.append(|writer| Ok(writeln!(writer, "{}", row.csv_line(&self.first))?))
    }

    /// Returns the last row, which is always that of the final state.
    fn finish(mut self, case: &Case, simulation: &mut Simulation) -> Result<Row> {
        let recorded = match self.last.diagnostics.step == simulation.progress().steps {
            true => Ok(()),
            false => Row::measure(case, simulation).map_err(Into::into).and_then(|row| self.record(row)),
        };
        self.file.commit()?;
        recorded.map(|()| self.last)
    }
}
