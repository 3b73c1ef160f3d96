//! A convergence study of the present flow: the same sweep that `spdg sweep` runs, as a job beside the window.

use crate::case::Case;
use crate::case::input::{exact_number, rounded};
use crate::flow::Watch;
use crate::live::Wake;
use crate::live::job::{Job, Task};
use crate::platform::Instant;
use crate::sweep::{self, Plan, Table};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::time::Duration;

/// Each report repaints the window, so not every step makes one.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// What the runs of a study refine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refined {
    Mesh,
    Step,
}

/// The work of a study.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sweep {
    case: Case,
    /// Such as "cells=8,16,32".
    variations: Vec<String>,
}

impl Sweep {
    fn plan(&self) -> Result<Plan, String> {
        Plan::new(&self.case.clone().into(), &self.variations).map_err(|error| error.message)
    }
}

impl Task for Sweep {
    type Output = Table;

    fn run(self, report: &dyn Fn(f64)) -> anyhow::Result<Table> {
        let mut study = sweep::Study::new(self.plan().map_err(anyhow::Error::msg)?);
        let began = Instant::now();
        let reported = Cell::new(began);
        let report_at_times = |done: f64| {
            if reported.get().elapsed() >= REPORT_INTERVAL {
                reported.set(Instant::now());
                report(done);
            }
        };
        while study.next_run().is_some() {
            study.run_next(&Watch::default(), &|| began.elapsed().as_secs_f64(), &report_at_times)?;
        }
        Ok(study.table())
    }
}

/// The form as it is typed, the job, and the last result.
pub struct Study {
    /// As it was when the form was opened.
    pub case: Case,
    pub refined: Refined,
    pub cells: String,
    pub cfl: String,
    pub degrees: String,
    /// The one CFL number for all meshes.
    pub mesh_cfl: String,
    pub end_time: String,
    job: Option<Job<Table>>,
    pub table: Option<Table>,
    pub error: Option<String>,
}

/// Meshes around the case's own. A finer one in 3D costs sixteen times as much for twice the cells.
fn suggested_cells(case: &Case) -> String {
    let factors = if case.mesh().planar { [0.5, 0.75, 1.0, 2.0] } else { [0.5, 0.75, 1.0, 1.5] };
    let varying = case.varying_axes();
    let scaled = |factor: f64| {
        let count = |axis: usize| match varying[axis] {
            true => (factor * case.settings.cells[axis] as f64).ceil() as usize,
            false => case.settings.cells[axis],
        };
        let mut counts: Vec<usize> = (0..3).filter(|&axis| varying[axis]).map(count).collect();
        counts.dedup();
        match counts[..] {
            [same] => same.to_string(),
            _ => format!("{}x{}x{}", count(0), count(1), count(2)),
        }
    };
    let mut meshes: Vec<String> = factors.map(scaled).into();
    meshes.dedup();
    meshes.join(", ")
}

impl Study {
    pub fn of(case: &Case) -> Self {
        // A tenth of the run shows the order, and is soon done.
        let end_time = Some(case.settings.end_time / 10.0).filter(|time| time.is_finite()).unwrap_or(1.0);
        Self {
            case: case.clone(),
            refined: Refined::Mesh,
            cells: suggested_cells(case),
            cfl: [0.8, 0.4, 0.2, 0.05].map(exact_number).join(", "),
            degrees: case.settings.degree.to_string(),
            // The error of an automatic step would not fall with that of the mesh.
            mesh_cfl: exact_number(case.settings.parameters.cfl.unwrap_or(0.4)),
            end_time: rounded(end_time, 2),
            job: None,
            table: None,
            error: None,
        }
    }

    fn sweep(&self) -> Result<Sweep, String> {
        let mut case = self.case.clone();
        case.set_setting("end_time", &self.end_time)?;
        let variations = match self.refined {
            Refined::Mesh => {
                case.set_setting("cfl", &self.mesh_cfl)?;
                vec![format!("degree={}", self.degrees), format!("cells={}", self.cells)]
            }
            Refined::Step => {
                // Against an exact solution, the error of the mesh would hide that of the step.
                case.exact.clear();
                vec![format!("cfl={}", self.cfl)]
            }
        };
        let sweep = Sweep { case, variations };
        sweep.plan().map(|_| sweep)
    }

    pub fn start(&mut self, wake: &Wake) {
        match self.sweep() {
            Ok(sweep) => {
                self.job = Some(Job::start(sweep, wake));
                self.error = None;
            }
            Err(message) => self.error = Some(message),
        }
    }

    pub fn abandon(&mut self) {
        self.job = None;
    }

    /// The share that is done, while it runs.
    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(Job::share_done)
    }

    /// Collects the result, if it has come.
    pub fn poll(&mut self) {
        match Job::collect(&mut self.job) {
            Some(Ok(table)) => self.table = Some(table),
            Some(Err(message)) => self.error = Some(message),
            None => {}
        }
    }
}
