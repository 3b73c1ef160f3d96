//! A run from its start to its last file.

use super::Plan;
use crate::case::Case;
use crate::cli::signals;
use crate::cli::terminal::{Bar, note};
use crate::export::checkpoint::Checkpoint;
use crate::export::fields::Moment;
use crate::export::folder::Folder;
use crate::export::history::Row;
use crate::export::history_file::HistoryFile;
use crate::export::part;
use crate::export::snapshots::Snapshots;
use crate::export::source::Source;
use crate::export::summary::{Outcome, summary};
use crate::flow::{FlowError, Simulation, Watch};
use crate::linear::SolveError;
use anyhow::{Result, anyhow, bail};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub const SNAPSHOTS: &str = "snapshots";
const FINAL: &str = "final.spdg";
const LATEST: &str = "latest.spdg";
/// A long run gives the flow's notices this often, if there are new ones. Every run gives them at its end.
const NOTICE_INTERVAL: Duration = Duration::from_secs(10);

struct RecordedRun<'a> {
    plan: &'a Plan<'a>,
    case: &'a Case,
    simulation: Simulation,
    folder: Folder,
    history: HistoryFile,
    snapshots: Option<Snapshots>,
    /// Whether the run began from the folder's own final or latest checkpoint.
    continues_here: bool,
    /// The newest row that was measured.
    last: Row,
    notices: Vec<String>,
    setup: Duration,
    stepping: Duration,
}

pub fn run(plan: &Plan, source: &Source) -> Result<()> {
    let watch = Watch::default();
    let mut run = RecordedRun::begin(plan, source, &watch)?;
    let ended = run.advance(&watch.interrupt);
    watch.interrupt.store(false, Ordering::Relaxed);
    run.finish(ended)
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

impl<'a> RecordedRun<'a> {
    fn begin(plan: &'a Plan, source: &'a Source, watch: &Watch) -> Result<Self> {
        let (case, out, started) = (&source.case, &plan.arguments.out, Instant::now());
        let (mut simulation, mut notices) = source.start(watch)?;
        let setup = started.elapsed();
        notices.extend(case.warnings());
        let time = simulation.time();
        if source.checkpoint.is_some() && time >= case.settings.end_time {
            notices.push(format!("the checkpoint is at its end time; give an --end-time after {time} to go on"));
        }
        notices.iter().for_each(|notice| note("notice", notice));
        let last = Row::measure(case, &mut simulation)?;

        signals::hand_over_to(watch.interrupt.clone());
        let open = |path: &Path| Folder::open(path, |fault| note("warning", fault));
        let mut folder = open(out)?;
        part::sweep(&out.join(SNAPSHOTS));
        let continues_here = [FINAL, LATEST].iter().any(|name| is_same_file(&plan.arguments.case, &out.join(name)));
        let (history, set_aside) = HistoryFile::begin(&mut folder, &last, continues_here)?;
        set_aside.iter().for_each(|notice| note("notice", notice));
        let series = |schedule| Snapshots::begin(open(&out.join(SNAPSHOTS))?, schedule, plan.selection);
        let (snapshots, stepping) = (plan.snapshots.map(series).transpose()?, Duration::ZERO);
        Ok(Self { plan, case, simulation, folder, history, snapshots, continues_here, last, notices, setup, stepping })
    }

    fn advance(&mut self, interrupt: &AtomicBool) -> Result<(), FlowError> {
        let (bar, start, end) = (Bar::new(), self.simulation.time(), self.case.settings.end_time);
        let (mut saved, mut noticed, mut known_notices) = (Instant::now(), Instant::now(), 0);
        loop {
            self.snapshots.iter_mut().for_each(|series| series.take_if_due(&self.case.name, &mut self.simulation));
            if self.simulation.time() >= end {
                return Ok(());
            } else if interrupt.load(Ordering::Relaxed) {
                return Err(FlowError::Solve(SolveError::Interrupted));
            } else if saved.elapsed() >= self.plan.save_interval {
                self.save_progress()?;
                saved = Instant::now();
            }
            if noticed.elapsed() >= NOTICE_INTERVAL {
                let notices = self.simulation.notices();
                if std::mem::replace(&mut known_notices, notices.len()) < notices.len() {
                    bar.suspend(|| notices.iter().for_each(|notice| note("notice", notice)));
                }
                noticed = Instant::now();
            }
            self.step(self.snapshots.as_ref().and_then(|series| series.schedule.next_time()).unwrap_or(end))?;
            let time = self.simulation.time();
            bar.set((time - start) / (end - start), || format!("t = {time:.4}"));
        }
    }

    fn step(&mut self, until: f64) -> Result<(), FlowError> {
        let started = Instant::now();
        let stepped = self.simulation.step(until);
        self.stepping += started.elapsed();
        stepped?;
        if self.simulation.progress().steps.is_multiple_of(self.plan.arguments.record_every as u64) {
            self.measure()?;
            self.history.record(&self.last);
        }
        Ok(())
    }

    fn measure(&mut self) -> Result<(), SolveError> {
        if self.last.diagnostics.step != self.simulation.progress().steps {
            self.last = Row::measure(self.case, &mut self.simulation)?;
        }
        Ok(())
    }

    /// The lists go first: a restart drops what lies beyond its checkpoint, but could not fill a gap.
    fn save_progress(&mut self) -> Result<(), SolveError> {
        self.measure()?;
        self.publish_lists();
        self.write_checkpoint(LATEST);
        self.write_summary("running");
        Ok(())
    }

    fn publish_lists(&mut self) {
        self.history.publish(&mut self.folder, &self.last);
        self.snapshots.iter_mut().for_each(Snapshots::publish);
    }

    fn write_checkpoint(&mut self, name: &str) -> Option<PathBuf> {
        self.folder.write(name, |writer| Ok(Checkpoint::of(self.case, &mut self.simulation)?.write_to(writer)?))
    }

    /// The state from which a restart began is replaced only at the user's word, and by a good one.
    fn write_final_checkpoint(&mut self, ended_well: bool) -> Option<PathBuf> {
        let may_replace = self.plan.arguments.checkpoint && ended_well;
        if self.continues_here && !may_replace && self.folder.path().join(FINAL).is_file() {
            match self.folder.keep_copy(FINAL, "earlier.spdg") {
                Some(notice) => note("notice", &notice),
                None => return self.write_checkpoint(LATEST),
            }
        }
        self.write_checkpoint(FINAL)
    }

    fn faults(&self) -> Vec<String> {
        self.snapshots.iter().map(|series| &series.folder).chain([&self.folder]).flat_map(Folder::faults).collect()
    }

    fn write_summary(&mut self, status: &str) {
        let notices = [self.notices.clone(), self.simulation.notices(), self.faults()].concat();
        let (setup_seconds, stepping_seconds) = (self.setup.as_secs_f64(), self.stepping.as_secs_f64());
        let summary = summary(
            self.case,
            &self.last,
            &Outcome { status, setup_seconds, stepping_seconds, notices: &notices, sample: self.plan.selection.sample },
        );
        self.folder.write("summary.json", |writer| Ok(writeln!(writer, "{summary:#}")?));
    }

    fn notice(&mut self, notice: String) {
        note("notice", &notice);
        self.notices.push(notice);
    }

    fn finish(mut self, ended: Result<(), FlowError>) -> Result<()> {
        let ended = ended.and(self.measure().map_err(FlowError::Solve));
        let status = match &ended {
            Ok(()) => "done",
            Err(FlowError::BlowUp(_)) => "blew up",
            Err(FlowError::Solve(SolveError::Interrupted)) => "interrupted",
            Err(_) => "failed",
        };
        // What a stopped run leaves comes first, in case a kill follows.
        let wants_checkpoint = self.plan.arguments.checkpoint || self.continues_here || ended.is_err();
        let mut checkpoint = wants_checkpoint.then(|| self.write_final_checkpoint(ended.is_ok())).flatten();
        self.publish_lists();
        self.simulation.notices().iter().for_each(|notice| note("notice", notice));
        if let Some(notice) = self.snapshots.as_ref().and_then(Snapshots::leftovers) {
            self.notice(notice);
        }
        self.write_summary(status);
        if status != "interrupted" {
            self.plan.selection.write(&mut self.folder, Moment::Final, &self.case.name, &mut self.simulation);
        }

        let is_complete = self.faults().is_empty();
        if !is_complete {
            // With the state, what is missing can be written without computing it again.
            checkpoint = checkpoint.or_else(|| self.write_checkpoint(LATEST));
            self.write_summary(status);
        } else if ended.is_ok() {
            self.folder.remove(LATEST);
        }
        self.report(ended, checkpoint.as_deref())
    }

    fn report(&self, ended: Result<(), FlowError>, checkpoint: Option<&Path>) -> Result<()> {
        let (time, folder, faults) = (self.simulation.time(), self.folder.path().display(), self.faults());
        match (ended, checkpoint.map(Path::display)) {
            (Ok(()), _) if faults.is_empty() => Ok(()),
            (Ok(()), state) => {
                let state = state.map_or(String::new(), |path| format!(", and its state is in {path}"));
                bail!("the run is done{state}, but not every file is in its place:\n  {}", faults.join("\n  "))
            }
            (Err(FlowError::Solve(SolveError::Interrupted)), Some(path)) => {
                Err(anyhow!("interrupted at t = {time}; continue with `spdg run \"{path}\" --out DIR`"))
            }
            (Err(error), state) => {
                if state.is_some() {
                    note("notice", &format!("the history and the last good state are in {folder}"));
                }
                Err(error.into())
            }
        }
    }
}
