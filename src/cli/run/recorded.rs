//! A run from its start to its last file.

use super::earlier::Earlier;
use super::lock::FolderLock;
use super::names::{AHEAD, EARLIER, FINAL, LATEST, SNAPSHOTS, SUMMARY};
use super::plan::Plan;
use crate::case::Case;
use crate::cli::signals;
use crate::cli::terminal::{Bar, note};
use crate::export::checkpoint::Checkpoint;
use crate::export::fields::Moment;
use crate::export::folder::Folder;
use crate::export::history::Row;
use crate::export::history_file::{self, HistoryFile, Restart};
use crate::export::snapshots::{self, Snapshots};
use crate::export::summary::{Outcome, add_wakes, summary};
use crate::export::{atomic, part};
use crate::flow::{FlowError, Simulation, Watch};
use crate::linear::SolveError;
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A long run gives the flow's notices this often, if there are new ones. Every run gives them at its end.
const NOTICE_INTERVAL: Duration = Duration::from_secs(10);

/// Why a run ended before its end time.
enum Stop {
    Interrupted,
    /// Another row would take the history past this limit on the bytes in a file.
    FileLimit(u64),
    Flow(FlowError),
}

impl From<FlowError> for Stop {
    fn from(error: FlowError) -> Self {
        if matches!(error, FlowError::Solve(SolveError::Interrupted)) { Self::Interrupted } else { Self::Flow(error) }
    }
}

impl From<SolveError> for Stop {
    fn from(error: SolveError) -> Self {
        FlowError::Solve(error).into()
    }
}

struct RecordedRun<'a> {
    plan: &'a Plan<'a>,
    case: &'a Case,
    simulation: Simulation,
    folder: Folder,
    history: HistoryFile,
    snapshots: Option<Snapshots>,
    /// Whether the run began from one of the folder's own checkpoints.
    continues_here: bool,
    /// Whether the history and the snapshots were whole on the disk when they were last written.
    has_whole_records: bool,
    /// The newest row that was measured.
    last: Row,
    start_notices: Vec<String>,
    /// Those about the folder and its files.
    notices: Vec<String>,
    /// Whether `--resume` found the run done. Its summary then knows more than the checkpoint does, and stays.
    keeps_summary: bool,
    /// What the history and the snapshots lack from before the run began.
    gaps: Vec<String>,
    setup: Duration,
    stepping: Duration,
    _lock: FolderLock,
}

/// `lock` is that of the folder, if that exists.
pub fn run(plan: &Plan, lock: Option<FolderLock>) -> Result<()> {
    let watch = Watch::default();
    let mut run = RecordedRun::begin(plan, lock, &watch)?;
    // From here on, no earlier summary may pass for this run's.
    run.write_summary("running");
    let ended = run.advance(&watch.interrupt);
    watch.interrupt.store(false, Ordering::Relaxed);
    run.finish(ended)
}

fn open_folder(path: &Path) -> Result<Folder> {
    Folder::open(path, |fault| note("warning", fault))
}

/// The simulation at its start, and the notices about that.
fn start(plan: &Plan, watch: &Watch) -> Result<(Simulation, Vec<String>)> {
    let source = &plan.source;
    let (simulation, mut notices) = source.start(watch)?;
    notices.extend(source.case.warnings());
    let time = simulation.time();
    if !plan.is_resumed && source.checkpoint.is_some() && time >= source.case.settings.end_time {
        notices.push(format!("the checkpoint is at its end time; give an --end-time after {time} to go on"));
    }
    Ok((simulation, notices))
}

/// What the folder's history and snapshots lack before the step at which a restart begins.
fn gaps_before(plan: &Plan, earlier: &Earlier, step: u64) -> Vec<String> {
    let out = &plan.arguments.out;
    let in_snapshots = plan.snapshots.iter().flat_map(|schedule| snapshots::gaps(&out.join(SNAPSHOTS), schedule));
    let mut gaps = earlier.gaps();
    for gap in history_file::gap(out, step).into_iter().chain(in_snapshots) {
        if !gaps.contains(&gap) {
            gaps.push(gap);
        }
    }
    gaps
}

/// With `--record-every 0`, the ends of the runs in a chain of restarts are all that its history holds.
fn records_first_row(plan: &Plan, step: u64) -> bool {
    let is_an_end = |checkpoint: &Checkpoint| checkpoint.state.progress.time >= checkpoint.case.settings.end_time;
    plan.records(step) || (plan.arguments.record_every == 0 && plan.source.checkpoint.as_deref().is_some_and(is_an_end))
}

impl<'a> RecordedRun<'a> {
    fn begin(plan: &'a Plan, lock: Option<FolderLock>, watch: &Watch) -> Result<Self> {
        let case = &plan.source.case;
        let started = Instant::now();
        let (mut simulation, mut start_notices) = start(plan, watch)?;
        let setup = started.elapsed();
        let mut notices = Vec::from_iter(plan.check_room(&mut simulation)?);
        start_notices.iter().chain(&notices).for_each(|notice| note("notice", notice));
        let last = Row::measure(case, &mut simulation)?;
        let step = last.diagnostics.step;

        signals::hand_over_to(watch.interrupt.clone());
        let out = &plan.arguments.out;
        atomic::create_folder(out)?;
        let lock = lock.map_or_else(|| FolderLock::take(out), Ok)?;
        let earlier = Earlier::look_in(out);
        let continues_here = plan.is_resumed || earlier.owns(&plan.arguments.case);
        if plan.is_resumed {
            let inherited = earlier.start_notices();
            start_notices.retain(|notice| !inherited.contains(notice));
            start_notices = [inherited, start_notices].concat();
        } else if let Some(notice) = earlier.set_aside_if_unfinished(&plan.source)? {
            note("notice", &notice);
            notices.push(notice);
        }
        let gaps = if continues_here { gaps_before(plan, &earlier, step) } else { Vec::new() };
        gaps.iter().for_each(|gap| note("warning", gap));
        let stepping_seconds = earlier.stepping_seconds(step).filter(|_| plan.is_resumed).unwrap_or(0.0);
        let has_nothing_to_do = plan.is_resumed && simulation.time() >= case.settings.end_time;
        let keeps_summary = has_nothing_to_do && gaps.is_empty() && earlier.was_done(step, plan.selection.sample);

        let mut folder = open_folder(out)?;
        part::sweep(&out.join(SNAPSHOTS));
        let restart = Restart { is_from_here: continues_here, is_at_recorded_step: records_first_row(plan, step) };
        let (history, copy_notice) = HistoryFile::begin(&mut folder, &last, restart)?;
        copy_notice.iter().for_each(|notice| note("notice", notice));
        let series = |schedule| Snapshots::begin(open_folder(&out.join(SNAPSHOTS))?, schedule, plan.selection);
        Ok(Self {
            plan,
            case,
            simulation,
            folder,
            history,
            snapshots: plan.snapshots.map(series).transpose()?,
            continues_here,
            has_whole_records: true,
            last,
            start_notices,
            notices,
            keeps_summary,
            gaps,
            setup,
            stepping: Duration::try_from_secs_f64(stepping_seconds).unwrap_or_default(),
            _lock: lock,
        })
    }

    fn advance(&mut self, interrupt: &AtomicBool) -> Result<(), Stop> {
        let bar = Bar::new();
        let start = self.simulation.time();
        let end = self.case.settings.end_time;
        let mut saved = Instant::now();
        let mut noticed = Instant::now();
        let mut known_notices = 0;
        loop {
            self.snapshots.iter_mut().for_each(|series| series.take_if_due(&self.case.name, &mut self.simulation));
            if self.simulation.time() >= end {
                return Ok(());
            } else if interrupt.load(Ordering::Relaxed) {
                return Err(Stop::Interrupted);
            } else if let Some(limit) = self.plan.file_limit.filter(|&limit| self.history.may_outgrow(limit)) {
                return Err(Stop::FileLimit(limit));
            } else if saved.elapsed() >= self.plan.save_interval {
                self.save_progress()?;
                saved = Instant::now();
            }
            if noticed.elapsed() >= NOTICE_INTERVAL {
                let notices = self.simulation.notices();
                if notices.len() > known_notices {
                    bar.suspend(|| notices.iter().for_each(|notice| note("notice", notice)));
                }
                known_notices = notices.len();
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
        if self.plan.records(self.simulation.progress().steps) {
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

    fn save_progress(&mut self) -> Result<(), SolveError> {
        self.measure()?;
        self.publish_records();
        self.write_interim_checkpoint();
        self.write_summary("running");
        Ok(())
    }

    /// This comes before any checkpoint: a restart drops what lies beyond its state, but cannot fill a gap.
    fn publish_records(&mut self) {
        let has_history = self.history.publish(&mut self.folder, &self.last);
        let has_snapshots = self.snapshots.as_mut().is_none_or(Snapshots::publish);
        self.has_whole_records = has_history && has_snapshots;
    }

    fn write_checkpoint(&mut self, name: &str) -> Option<PathBuf> {
        self.folder.write(name, |writer| Ok(Checkpoint::of(self.case, &mut self.simulation)?.write_to(writer)?))
    }

    /// While records are missing, [`LATEST`] stays at the state from which they can be computed again.
    fn write_interim_checkpoint(&mut self) -> Option<PathBuf> {
        if self.has_whole_records {
            self.write_checkpoint(LATEST).inspect(|_| self.folder.remove(AHEAD))
        } else {
            self.write_checkpoint(AHEAD)
        }
    }

    /// The state from which a restart began is replaced only at the user's word, and by a good one.
    fn write_final_checkpoint(&mut self, ended_well: bool) -> Option<PathBuf> {
        let may_replace = self.plan.wants_checkpoint() && ended_well && self.has_whole_records;
        if self.continues_here && !may_replace && self.folder.path().join(FINAL).is_file() {
            match self.folder.keep_copy(FINAL, EARLIER) {
                Some(notice) => note("notice", &notice),
                None => return self.write_interim_checkpoint(),
            }
        }
        self.write_checkpoint(FINAL).inspect(|_| self.folder.remove(AHEAD))
    }

    fn faults(&self) -> Vec<String> {
        self.snapshots.iter().map(|series| &series.folder).chain([&self.folder]).flat_map(Folder::faults).collect()
    }

    fn write_summary(&mut self, status: &str) {
        if self.keeps_summary && self.faults().is_empty() {
            return;
        }
        let of_flow = self.simulation.notices();
        let outcome = Outcome {
            status,
            setup_seconds: self.setup.as_secs_f64(),
            stepping_seconds: self.stepping.as_secs_f64(),
            notices: &[&self.start_notices[..], &self.notices, &self.gaps, &of_flow, &self.faults()].concat(),
            start_notices: &self.start_notices,
            gaps: &self.gaps,
            sample: self.plan.selection.sample,
        };
        let mut summary = summary(self.case, &self.last, &outcome);
        add_wakes(&mut summary, &self.simulation.wakes());
        self.folder.write(SUMMARY, |writer| Ok(writeln!(writer, "{summary:#}")?));
    }

    fn finish(mut self, ended: Result<(), Stop>) -> Result<()> {
        let ended = ended.and(self.measure().map_err(Stop::from));
        let status = match &ended {
            Ok(()) => "done",
            Err(Stop::Interrupted) => "interrupted",
            Err(Stop::Flow(FlowError::BlowUp(_))) => "blew up",
            Err(Stop::Flow(_) | Stop::FileLimit(_)) => "failed",
        };
        // A save that failed on the way is made good by what follows.
        [LATEST, AHEAD, SUMMARY].into_iter().for_each(|name| self.folder.forget_failure(name));
        self.publish_records();
        // The history is not written again, and on a full disk the state and the summary need its room.
        self.history.release(&self.folder);
        let needs_checkpoint =
            self.plan.wants_checkpoint() || self.continues_here || ended.is_err() || !self.has_whole_records;
        let mut checkpoint = needs_checkpoint.then(|| self.write_final_checkpoint(ended.is_ok())).flatten();
        self.simulation.notices().iter().for_each(|notice| note("notice", notice));
        if let Some(notice) = self.snapshots.as_ref().and_then(Snapshots::leftovers) {
            note("notice", &notice);
            self.notices.push(notice);
        }
        // A kill may follow a stop. A run is called done only when its last file has been written.
        if ended.is_err() {
            self.write_summary(status);
        }
        if matches!(ended, Ok(()) | Err(Stop::Flow(_))) {
            self.plan.selection.write(&mut self.folder, Moment::Final, &self.case.name, &mut self.simulation);
        }
        self.write_summary(status);

        if !self.faults().is_empty() {
            // With the state, what is missing can be written without computing it again.
            checkpoint = checkpoint.or_else(|| self.write_interim_checkpoint());
        } else if ended.is_ok() {
            self.folder.remove(LATEST);
            self.folder.remove(AHEAD);
        }
        self.report(ended, checkpoint.as_deref())
    }

    fn report(&self, ended: Result<(), Stop>, checkpoint: Option<&Path>) -> Result<()> {
        let time = self.simulation.time();
        let folder = self.folder.path().display();
        let faults = self.faults();
        let advice = match checkpoint.map(Path::display) {
            _ if !self.has_whole_records && (self.continues_here || self.folder.path().join(LATEST).is_file()) => {
                "; when there is room, the same command with --resume goes back for what is missing".into()
            }
            _ if !self.has_whole_records => "; only a new start can make up the rows or snapshots that are lost".into(),
            Some(path) => format!("; continue by adding --resume, or with `spdg run \"{path}\" --out \"{folder}\"`"),
            None => String::new(),
        };
        match ended {
            Ok(()) if faults.is_empty() => Ok(()),
            Ok(()) => {
                let state = checkpoint.map_or(String::new(), |path| format!(" and its state is in {}", path.display()));
                bail!("the run is done{state}, but not every file is in its place{advice}\n  {}", faults.join("\n  "))
            }
            Err(Stop::Interrupted) => bail!("interrupted at t = {time}{advice}"),
            Err(Stop::FileLimit(limit)) => bail!(
                "stopped at t = {time}, as history.csv has reached the limit of {limit} bytes on the size of a file \
                 (ulimit -f). Start again with a larger --record-every, or raise the limit{advice}"
            ),
            Err(Stop::Flow(error)) => {
                if checkpoint.is_some() && self.has_whole_records {
                    note("notice", &format!("the history and the last good state are in {folder}"));
                }
                Err(error.into())
            }
        }
    }
}
