//! One run, or two that are held at the same simulated time.

use super::timeline::Snapshot;
use crate::case::Case;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::flow::{FlowError, Simulation, StartError, Watch};
use crate::linear::SolveError;
use crate::sample::{Picture, Request, Sampler};
use std::sync::Arc;

/// A run whose step is up to this many times another's shortens it to keep pace; beyond, the other takes several.
const SIMILAR_STEPS: f64 = 1.5;

pub struct Run {
    pub case: Case,
    pub simulation: Simulation,
    sampler: Sampler,
}

impl Run {
    fn new(case: &Case, simulation: Simulation) -> Self {
        Self { case: case.clone(), simulation, sampler: Sampler::default() }
    }

    /// Whether `case` needs another simulation, and not just other parameters.
    fn needs_set_up(&self, case: &Case) -> bool {
        self.case.mesh() != case.mesh() || self.case.settings.solver != case.settings.solver
    }

    fn carried_to(&mut self, case: &Case, watch: &Watch) -> Result<Simulation, StartError> {
        let progress = *self.simulation.progress();
        if progress.steps == 0 && !progress.stirred {
            return Ok(Simulation::start(case, watch)?.0);
        }
        Simulation::carry_over(case, &self.case.mesh(), &self.simulation.fields()?.vorticity, progress, watch)
    }

    fn adopt(&mut self, case: &Case, replacement: Option<Simulation>) {
        if let Some(simulation) = replacement {
            self.simulation = simulation;
        }
        self.simulation.set_parameters(case.settings.parameters);
        self.case = case.clone();
    }

    fn step(&mut self, until: f64) -> Result<(), FlowError> {
        self.simulation.step(until)?;
        Ok(self.sampler.follow_step(&mut self.simulation)?)
    }
}

#[derive(Default)]
pub struct Scene {
    pub runs: Vec<Run>,
}

impl Scene {
    /// The runs, and the notices about their initial fields.
    pub fn start(sources: &[Source], watch: &Watch) -> Result<(Self, Vec<String>), StartError> {
        let (mut scene, mut all_notices) = (Self::default(), Vec::new());
        for source in sources {
            let (simulation, mut notices) = source.start(watch)?;
            scene.runs.push(Run::new(&source.case, simulation));
            notices.retain(|notice| !all_notices.contains(notice));
            all_notices.extend(notices);
        }
        Ok((scene, all_notices))
    }

    /// The earliest time of the runs. They differ only after one of them has failed.
    pub fn time(&self) -> f64 {
        self.runs.iter().map(|run| run.simulation.time()).reduce(f64::min).unwrap_or(0.0)
    }

    pub fn cases(&self) -> Vec<Case> {
        self.runs.iter().map(|run| run.case.clone()).collect()
    }

    /// Changes all runs or, on an error, none.
    pub fn update(&mut self, cases: &[Case], watch: &Watch) -> Result<(), StartError> {
        let pairs = self.runs.iter_mut().zip(cases);
        let replacements =
            pairs.map(|(run, case)| run.needs_set_up(case).then(|| run.carried_to(case, watch)).transpose());
        let replacements = replacements.collect::<Result<Vec<_>, _>>()?;
        self.runs
            .iter_mut()
            .zip(cases)
            .zip(replacements)
            .for_each(|((run, case), replacement)| run.adopt(case, replacement));
        Ok(())
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            time: self.time(),
            runs: self.runs.iter().map(|run| (run.case.clone(), run.simulation.state())).collect(),
        }
    }

    pub fn restore(&mut self, snapshot: &Snapshot, watch: &Watch) -> Result<(), StartError> {
        for (index, (case, state)) in snapshot.runs.iter().enumerate() {
            if index == self.runs.len() {
                self.runs.push(Run::new(case, Simulation::at_rest(case, watch)?));
            }
            let run = &mut self.runs[index];
            let mut case = case.clone();
            // These two do not shape the flow, so they stay as the user last set them.
            (case.settings.playback_speed, case.settings.end_time) =
                (run.case.settings.playback_speed, run.case.settings.end_time);
            run.adopt(&case, run.needs_set_up(&case).then(|| Simulation::at_rest(&case, watch)).transpose()?);
            run.sampler.forget_particles();
            assert!(run.simulation.restore(state), "a snapshot fits the case that is stored with it");
        }
        Ok(())
    }

    /// One run takes a step and the other catches up. An error names the run that failed.
    pub fn step(&mut self, until: f64) -> Result<(), (usize, FlowError)> {
        let mut target = self.runs.iter().map(|run| run.simulation.time()).fold(0.0, f64::max);
        if target == self.time() {
            let steps: Vec<f64> = self.runs.iter().map(|run| run.simulation.progress().stable_dt).collect();
            let leader = match steps[..] {
                [first, second] if first.max(second) > SIMILAR_STEPS * first.min(second) => usize::from(second > first),
                [first, second] => usize::from(second < first),
                _ => 0,
            };
            self.runs[leader].step(until).map_err(|error| (leader, error))?;
            target = self.runs[leader].simulation.time();
        }
        for (index, run) in self.runs.iter_mut().enumerate() {
            while run.simulation.time() < target {
                run.step(target).map_err(|error| (index, error))?;
            }
        }
        Ok(())
    }

    pub fn rows(&mut self) -> Result<Vec<Row>, SolveError> {
        self.runs.iter_mut().map(|run| Row::measure(&run.case, &mut run.simulation)).collect()
    }

    /// The second run takes the isosurface levels of the first.
    pub fn pictures(&mut self, request: &Request) -> Result<Vec<Arc<Picture>>, SolveError> {
        let mut request = request.clone();
        let picture = |run: &mut Run| {
            let picture = run.sampler.picture(&run.case, &mut run.simulation, &request)?;
            request.levels = picture.surfaces.iter().map(|surface| surface.level).collect();
            Ok(Arc::new(picture))
        };
        self.runs.iter_mut().map(picture).collect()
    }
}
