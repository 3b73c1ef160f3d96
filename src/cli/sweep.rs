//! `spdg sweep` gives a study its clock, its threads, a progress bar and its files.

use super::run::{FolderLock, require_folder};
use super::settings::Overrides;
use super::signals;
use super::terminal::{Bar, note, on_threads, print};
use crate::case::InputError;
use crate::export::folder::Folder;
use crate::export::plot::svg;
use crate::flow::Watch;
use crate::sweep::{Plan, Status, Study, Table};
use anyhow::{Result, ensure};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// A preset's name, a case file or a checkpoint
    case: PathBuf,
    /// A setting and its values, as in cells=8,16,32; with several, every combination is run
    #[arg(long, value_name = "KEY=A,B,C", required = true)]
    vary: Vec<String>,
    /// The folder for sweep.csv and sweep.svg
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The colours of the plot
    #[arg(long, default_value = "light", value_parser = ["dark", "light"])]
    theme: String,
    #[command(flatten)]
    overrides: Overrides,
}

/// The folder of a sweep, held against other writers.
struct Output {
    folder: Folder,
    _lock: FolderLock,
}

impl Output {
    fn open(path: &Path) -> Result<Self> {
        let folder = Folder::open(path, |fault| note("warning", fault))?;
        Ok(Self { folder, _lock: FolderLock::take(path)? })
    }

    fn write_table(&mut self, table: &Table) {
        self.folder.write("sweep.csv", |writer| Ok(table.write_csv(writer)?));
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let source = arguments.overrides.open(&arguments.case)?;
    let plan = Plan::new(&source, &arguments.vary).map_err(|error| InputError::new(format!("--vary {error}")))?;
    require_folder(&arguments.out)?;
    // A new folder is made only after the first run, so that bad input leaves nothing behind.
    let mut output = arguments.out.is_dir().then(|| Output::open(&arguments.out)).transpose()?;
    let watch = Watch::default();
    signals::hand_over_to(watch.interrupt.clone());

    plan.warning().iter().for_each(|warning| note("notice", warning));
    let mut study = Study::new(plan);
    let bar = Bar::new();
    while let Some(run) = study.next_run().filter(|_| !watch.interrupt.load(Ordering::Relaxed)) {
        compute(&mut study, run, &watch, &bar)?;
        let mut open = output.map_or_else(|| Output::open(&arguments.out), Ok)?;
        open.write_table(&study.interim_table());
        output = Some(open);
    }
    drop(bar);

    let table = on_threads(source.case.settings.threads, || Ok(study.table()))?;
    let mut output = output.map_or_else(|| Output::open(&arguments.out), Ok)?;
    output.write_table(&table);
    let plot = svg::text(&table.graph(), arguments.theme == "dark");
    output.folder.write("sweep.svg", |writer| Ok(writer.write_all(plot.as_bytes())?));
    print(in_columns(&table.summary()))?;
    output.folder.outcome()?;
    let is_whole = study.next_run().is_none() && table.entries.iter().all(|entry| entry.status != Status::Interrupted);
    ensure!(is_whole, "interrupted; the runs so far are in {}", arguments.out.join("sweep.csv").display());
    Ok(())
}

/// Computes the next run, which has the place `run`, and says how it goes.
fn compute(study: &mut Study, run: usize, watch: &Watch, bar: &Bar) -> Result<()> {
    let label = study.plan().label(run);
    let position = format!("run {} of {}", run + 1, study.plan().runs.len());
    // A log file shows no bar.
    if !std::io::stderr().is_terminal() {
        note(&position, &label);
    }
    on_threads(study.plan().runs[run].source.case.settings.threads, || {
        let began = Instant::now();
        let report = |done: f64| bar.set(done, || format!("{position}: {label}"));
        let notices = study.run_next(watch, &|| began.elapsed().as_secs_f64(), &report)?;
        bar.suspend(|| notices.iter().for_each(|notice| note("notice", &format!("{label}: {notice}"))));
        Ok(())
    })
}

fn in_columns(lines: &[Vec<String>]) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let padded = |line: &Vec<String>| {
        let cells = line.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}", width(column)));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    lines.iter().map(padded).collect::<Vec<_>>().join("\n")
}
