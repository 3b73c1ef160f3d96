//! A sweep under way, run by run.

use super::distance::Velocity;
use super::plan::Plan;
use super::table::{Entry, Reference, Status, Table};
use crate::case::Case;
use crate::export::history::Row;
use crate::flow::{FieldRef, FlowError, Simulation, StartError, Watch};
use crate::linear::SolveError;
use crate::physics::VELOCITY;
use std::sync::atomic::Ordering;

pub struct Study {
    plan: Plan,
    /// Those of the runs so far, in the order of the plan.
    entries: Vec<Entry>,
    /// For each entry, the velocity at the end time if there is no exact one to measure it by.
    velocities: Vec<Option<Velocity>>,
}

impl Study {
    pub fn new(plan: Plan) -> Self {
        Self { plan, entries: Vec::new(), velocities: Vec::new() }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The place in the plan of the run that comes next.
    pub fn next_run(&self) -> Option<usize> {
        Some(self.entries.len()).filter(|&next| next < self.plan.runs.len())
    }

    /// Computes the next run, and returns what has to be said about it. `clock` reads seconds, and `report` is told the
    /// share of the whole study that is done after each step.
    ///
    /// It is an error if the first run's input is bad, since all will be. Any other end makes a row of the table.
    pub fn run_next(
        &mut self,
        watch: &Watch,
        clock: &dyn Fn() -> f64,
        report: &dyn Fn(f64),
    ) -> Result<&[String], StartError> {
        let Some(run) = self.next_run() else { return Ok(&[]) };
        let work = |runs: std::ops::Range<usize>| runs.map(|run| self.plan.work(run)).sum::<f64>();
        let all_work = work(0..self.plan.runs.len());
        let share_before = work(0..run) / all_work;
        let own_share = self.plan.work(run) / all_work;

        let source = &self.plan.runs[run].source;
        let mut entry = Entry::new(self.plan.runs[run].values.clone(), self.plan.refinement(run));
        let velocity = match source.start(watch) {
            Ok((mut simulation, notices)) => {
                entry.notices = [notices, source.case.warnings()].concat();
                let report = |done: f64| report(share_before + own_share * done);
                let ended = advance(&source.case, &mut simulation, &mut entry, watch, clock, &report);
                conclude(&source.case, &mut simulation, &mut entry, ended)
            }
            Err(error @ StartError::Input(_)) if run == 0 => return Err(error),
            Err(error) => {
                let is_interrupted = error == StartError::Solve(SolveError::Interrupted);
                entry.status = if is_interrupted { Status::Interrupted } else { Status::Failed };
                entry.notices.push(error.to_string());
                None
            }
        };
        self.entries.push(entry);
        self.velocities.push(velocity);
        Ok(&self.entries[run].notices)
    }

    /// The runs so far. Those with no exact solution have no error yet.
    pub fn interim_table(&self) -> Table {
        self.table_of(self.entries.clone())
    }

    /// The runs so far, with those that have no exact solution measured against the finest of their kind.
    pub fn table(&self) -> Table {
        let mut entries = self.entries.clone();
        let kept = || self.velocities.iter().enumerate().filter_map(|(run, kept)| Some((run, kept.as_ref()?)));
        let by_fineness = |a: usize, b: usize| self.plan.fineness(a).partial_cmp(&self.plan.fineness(b));
        for (run, velocity) in kept() {
            let peers = kept().filter(|(other, _)| self.plan.share_their_limit(run, *other));
            let finest = peers.max_by(|(a, _), (b, _)| by_fineness(*a, *b).unwrap_or(a.cmp(b)));
            if let Some((finest, reference)) = finest.filter(|(finest, _)| *finest != run) {
                entries[run].error = velocity.distance_from(reference);
                entries[run].reference = Some(Reference::Finest);
                entries[finest].error = Some(0.0);
                entries[finest].reference = Some(Reference::Itself);
            }
        }
        self.table_of(entries)
    }

    fn table_of(&self, entries: Vec<Entry>) -> Table {
        let keys = self.plan.variations.iter().map(|variation| variation.key.into()).collect();
        Table { keys, refined: self.plan.refined(), entries }
    }
}

/// Steps to the end time, and tells `report` the share of that which has passed.
fn advance(
    case: &Case,
    simulation: &mut Simulation,
    entry: &mut Entry,
    watch: &Watch,
    clock: &dyn Fn() -> f64,
    report: &dyn Fn(f64),
) -> Result<(), FlowError> {
    let start = simulation.time();
    let end = case.settings.end_time;
    while simulation.time() < end {
        if watch.interrupt.load(Ordering::Relaxed) {
            return Err(SolveError::Interrupted.into());
        }
        let before = clock();
        let stepped = simulation.step(end);
        entry.stepping_seconds += clock() - before;
        stepped?;
        report((simulation.time() - start) / (end - start));
    }
    Ok(())
}

/// Fills in how the run ended. Returns its velocity, if that is still to be compared.
fn conclude(
    case: &Case,
    simulation: &mut Simulation,
    entry: &mut Entry,
    ended: Result<(), FlowError>,
) -> Option<Velocity> {
    let measured = Row::measure(case, simulation).map(|row| entry.last = Some(row));
    entry.notices.extend(simulation.notices());
    if let Err(error) = ended.and(measured.map_err(FlowError::Solve)) {
        entry.status = match error {
            FlowError::BlowUp(_) => Status::BlewUp,
            FlowError::Solve(SolveError::Interrupted) => Status::Interrupted,
            FlowError::Solve(_) => Status::Failed,
        };
        entry.notices.push(error.to_string());
        return None;
    }
    let mesh = simulation.mesh().clone();
    let Ok(Some(FieldRef::Dual(field))) = simulation.field(VELOCITY) else { return None };
    let velocity = Velocity { mesh, field: field.clone() };
    if let Some(exact) = simulation.exact(case, VELOCITY, &velocity.mesh) {
        entry.error = velocity.distance_from_exact(&*exact);
        entry.reference = Some(Reference::Exact);
        return None;
    }
    Some(velocity)
}
