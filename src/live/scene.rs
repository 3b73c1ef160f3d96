//! Up to three runs, held at the same simulated time. One that blows up stays behind on its last state.

use super::dab::Dab;
use super::snapshot::{KeptRun, Snapshot};
use crate::case::comparisons::{RUN_NAMES, headings};
use crate::case::{Case, InputError};
use crate::export::history::Row;
use crate::export::source::Source;
use crate::flow::stir::Stir;
use crate::flow::{BlowUp, FlowError, Simulation, StartError, Watch};
use crate::linear::SolveError;
use crate::physics::Form;
use crate::platform::Instant;
use crate::sample::{Picture, Request, Sampler};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

pub use crate::case::compared::MAX_RUNS;

/// Runs whose steps differ by less than this share take the same one, which spares some a second, tiny step.
const SIMILAR_STEPS: f64 = 0.04;
/// A run takes at most this many steps to catch up, so that commands are never kept waiting for long.
const MAX_CATCH_UP: u32 = 256;

pub struct Run {
    pub case: Case,
    pub simulation: Simulation,
    pub blow_up: Option<Arc<BlowUp>>,
    sampler: Sampler,
}

impl Run {
    fn new(case: &Case, simulation: Simulation) -> Self {
        Self { case: case.clone(), simulation, blow_up: None, sampler: Sampler::new(case) }
    }

    /// Whether `case` needs another simulation, and not just other parameters.
    fn needs_set_up(&self, case: &Case) -> bool {
        self.case.mesh() != case.mesh() || self.case.settings.solver != case.settings.solver
    }

    fn carried_to(&mut self, case: &Case, watch: &Watch) -> Result<Simulation, StartError> {
        let progress = *self.simulation.progress();
        if progress.steps == 0 && !progress.stirred && !progress.painted {
            return Ok(Simulation::start(case, watch)?.0);
        }
        Simulation::carry_over(case, &mut self.simulation, watch)
    }

    fn adopt(&mut self, case: &Case, replacement: Option<Simulation>) {
        if let Some(simulation) = replacement {
            self.simulation = simulation;
        }
        self.simulation.adopt(case);
        self.case = case.clone();
    }

    fn step(&mut self, until: f64) -> Result<(), FlowError> {
        self.simulation.step(until)?;
        Ok(self.sampler.follow_step(&mut self.simulation)?)
    }

    /// Steps towards `time`, and stops short of it if that takes too many.
    fn catch_up(&mut self, time: f64) -> Result<(), FlowError> {
        (0..MAX_CATCH_UP).try_for_each(|_| if self.simulation.time() < time { self.step(time) } else { Ok(()) })
    }

    /// How little its values can be trusted to stay in bounds.
    fn frailty(&self) -> u8 {
        2 * u8::from(self.blow_up.is_some()) + u8::from(self.case.settings.parameters.form != Form::Curl)
    }
}

/// What a user can do to running flows.
#[derive(Clone, Serialize, Deserialize)]
pub enum Change {
    Settings(Vec<Case>),
    Stir(Stir),
    Paint(Dab),
}

impl Change {
    /// The names of what it would change in the flows of `scene`, each with the first run concerned.
    pub fn keys(&self, scene: &Scene) -> Vec<(&'static str, usize)> {
        let cases = match self {
            Self::Settings(cases) => cases,
            Self::Stir(_) => return vec![("stir", 0)],
            Self::Paint(_) => return vec![("paint", 0)],
        };
        let mut keys: Vec<(&str, usize)> = Vec::new();
        for (index, (run, case)) in scene.runs.iter().zip(cases).enumerate() {
            let solids = (run.case.boundaries != case.boundaries).then_some("solids");
            for key in run.case.settings.differences(&case.settings).chain(solids) {
                let shapes_the_flow = !["playback_speed", "end_time", "threads"].contains(&key);
                if shapes_the_flow && keys.iter().all(|(known, _)| *known != key) {
                    keys.push((key, index));
                }
            }
        }
        keys
    }
}

/// The runs that blew up in a step, by their places in the scene.
pub type BlowUps = Vec<(usize, Box<BlowUp>)>;

#[derive(Default)]
pub struct Scene {
    pub runs: Vec<Run>,
    /// How long the last rows worked on the next step.
    head_start: Duration,
}

impl Scene {
    /// The runs, and the notices about their initial fields.
    pub fn start(sources: &[Source], watch: &Watch) -> Result<(Self, Vec<String>), StartError> {
        if !(1..=MAX_RUNS).contains(&sources.len()) {
            return Err(InputError::new(format!("from 1 to {MAX_RUNS} runs can be shown side by side")).into());
        }
        let mut scene = Self::default();
        let mut all_notices = Vec::new();
        for source in sources {
            let (simulation, mut notices) = source.start(watch)?;
            scene.runs.push(Run::new(&source.case, simulation));
            notices.retain(|notice| !all_notices.contains(notice));
            all_notices.extend(notices);
        }
        Ok((scene, all_notices))
    }

    /// The time of the runs that go on, or else of the one that lasted longest.
    pub fn time(&self) -> f64 {
        self.runs.iter().map(|run| run.simulation.time()).fold(0.0, f64::max)
    }

    pub fn end_time(&self) -> f64 {
        self.runs.first().map_or(0.0, |run| run.case.settings.end_time)
    }

    /// Whether no run is left to go on.
    pub fn has_blown_up(&self) -> bool {
        self.runs.iter().all(|run| run.blow_up.is_some())
    }

    /// Once all runs have blown up, lets the one that lasted longest try again.
    pub fn retry(&mut self) {
        if self.has_blown_up() {
            let time = self.time();
            self.runs.iter_mut().filter(|run| run.simulation.time() == time).for_each(|run| run.blow_up = None);
        }
    }

    pub fn cases(&self) -> Vec<Case> {
        self.runs.iter().map(|run| run.case.clone()).collect()
    }

    /// Changes all runs or, on an error, none.
    pub fn apply(&mut self, change: &Change, watch: &Watch) -> Result<(), StartError> {
        let time = self.time();
        let present = self.runs.iter_mut().filter(|run| run.simulation.time() == time);
        match change {
            Change::Settings(cases) => return self.update(cases, watch),
            Change::Paint(dab) => {
                present.for_each(|run| run.simulation.paint(dab.field, dab.on(run.simulation.mesh())))
            }
            Change::Stir(stir) => {
                present.for_each(|run| run.simulation.add_impulse(&stir.impulse(run.simulation.mesh())))
            }
        }
        Ok(())
    }

    fn update(&mut self, cases: &[Case], watch: &Watch) -> Result<(), StartError> {
        // Settings can be on their way for runs whose start has meanwhile failed.
        let is_same_flow = |(run, case): (&Run, &Case)| {
            run.case.name == case.name && (&run.case.min, &run.case.max) == (&case.min, &case.max)
        };
        if cases.len() != self.runs.len() || !self.runs.iter().zip(cases).all(is_same_flow) {
            return Err(InputError::new("the settings were meant for a flow that did not start").into());
        }
        for (run, case) in self.runs.iter_mut().zip(cases).filter(|(run, case)| !run.needs_set_up(case)) {
            run.simulation.check_boundaries(case)?;
        }
        let pairs = self.runs.iter_mut().zip(cases);
        let replacements =
            pairs.map(|(run, case)| run.needs_set_up(case).then(|| run.carried_to(case, watch)).transpose());
        let replacements = replacements.collect::<Result<Vec<_>, _>>()?;
        for ((run, case), replacement) in self.runs.iter_mut().zip(cases).zip(replacements) {
            run.adopt(case, replacement);
        }
        Ok(())
    }

    pub fn snapshot(&self) -> Snapshot {
        let kept =
            |run: &Run| KeptRun { case: run.case.clone(), state: run.simulation.state(), blow_up: run.blow_up.clone() };
        Snapshot { time: self.time(), runs: self.runs.iter().map(kept).collect() }
    }

    /// Rewinds all runs or, on an error, none.
    pub fn restore(&mut self, snapshot: &Snapshot, watch: &Watch) -> Result<(), StartError> {
        let set_up = |(index, kept): (usize, &KeptRun)| {
            let is_needed = self.runs.get(index).is_none_or(|run| run.needs_set_up(&kept.case));
            is_needed.then(|| Simulation::at_rest(&kept.case, watch)).transpose()
        };
        let replacements = snapshot.runs.iter().enumerate().map(set_up).collect::<Result<Vec<_>, _>>()?;
        for (index, (kept, mut replacement)) in snapshot.runs.iter().zip(replacements).enumerate() {
            if let Some(simulation) = replacement.take_if(|_| index == self.runs.len()) {
                self.runs.push(Run::new(&kept.case, simulation));
            }
            let run = &mut self.runs[index];
            let mut case = kept.case.clone();
            // These two do not shape the flow, so they stay as the user last set them.
            case.settings.playback_speed = run.case.settings.playback_speed;
            case.settings.end_time = run.case.settings.end_time;
            run.adopt(&case, replacement);
            run.blow_up = kept.blow_up.clone();
            run.sampler.forget_particles();
            assert!(run.simulation.restore(&kept.state), "a snapshot fits the case that is stored with it");
        }
        Ok(())
    }

    /// The run with the longest step takes one, and the others catch up. On an error, none has moved.
    pub fn step(&mut self, mut until: f64) -> Result<BlowUps, SolveError> {
        if self.runs.len() == 1 {
            return self.step_each(until);
        }
        let before = self.snapshot();
        loop {
            let result = self.step_each(until);
            let earliest = self.going().map(|run| run.simulation.time()).fold(self.time(), f64::min);
            if result.is_ok() && earliest == self.time() {
                return result;
            }
            self.restore(&before, &Watch::default()).expect("the same meshes need no set-up");
            result?;
            // One run fell behind, so all go again, and only halfway to where it got.
            until = before.time.midpoint(earliest);
        }
    }

    fn going(&self) -> impl Iterator<Item = &Run> {
        self.runs.iter().filter(|run| run.blow_up.is_none())
    }

    /// How long a step the runs can share, to judge by their last ones.
    fn shared_step(&self) -> f64 {
        let steps: Vec<f64> = self.going().map(|run| run.simulation.progress().stable_dt).collect();
        let (shortest, longest) = steps.iter().fold((f64::INFINITY, 0.0), |(a, b), &dt| (dt.min(a), dt.max(b)));
        if steps.len() < 2 || shortest == 0.0 {
            f64::INFINITY
        } else if shortest > (1.0 - SIMILAR_STEPS) * longest {
            (1.0 - SIMILAR_STEPS) * longest
        } else {
            0.5 * f64::from(MAX_CATCH_UP) * shortest
        }
    }

    fn step_each(&mut self, until: f64) -> Result<BlowUps, SolveError> {
        let until = until.min(self.time() + self.shared_step());
        let mut order: Vec<_> = self.runs.iter_mut().enumerate().filter(|(_, run)| run.blow_up.is_none()).collect();
        let stable_dt = |run: &Run| run.simulation.progress().stable_dt;
        order.sort_by(|(_, a), (_, b)| stable_dt(b).total_cmp(&stable_dt(a)));
        let mut target = None;
        let mut blow_ups = Vec::new();
        for (index, run) in order {
            let result = match target {
                Some(time) => run.catch_up(time),
                None => run.step(until),
            };
            match result {
                Ok(()) => target = target.or(Some(run.simulation.time())),
                Err(FlowError::Solve(error)) => return Err(error),
                Err(FlowError::BlowUp(blow_up)) => {
                    run.blow_up = Some(Arc::new((*blow_up).clone()));
                    blow_ups.push((index, blow_up));
                }
            }
        }
        Ok(blow_ups)
    }

    /// Steps to exactly `time`, or for as long as any run lasts.
    pub fn advance_to(&mut self, time: f64) -> Result<(), SolveError> {
        while self.time() < time && !self.has_blown_up() {
            self.step(time)?;
        }
        Ok(())
    }

    /// What the runs that go on have to say about their state.
    pub fn notices(&self) -> Vec<String> {
        let going = RUN_NAMES.iter().zip(&self.runs).filter(|(_, run)| run.blow_up.is_none());
        let named = |name: &str, notice| if self.runs.len() > 1 { format!("run {name}: {notice}") } else { notice };
        going
            .flat_map(|(name, run)| run.simulation.notices().into_iter().map(move |notice| named(name, notice)))
            .collect()
    }

    pub fn rows(&mut self) -> Result<Vec<Row>, SolveError> {
        let measure = |run: &mut Run| {
            let mut next_step_began = None;
            let row = Row::measure_noting(&run.case, &mut run.simulation, || next_step_began = Some(Instant::now()));
            self.head_start += next_step_began.map_or(Duration::ZERO, |began| began.elapsed());
            row
        };
        self.runs.iter_mut().map(measure).collect()
    }

    /// How long the rows have worked on the first stage of the next step, which that step is spared.
    pub fn take_head_start(&mut self) -> Duration {
        std::mem::take(&mut self.head_start)
    }

    /// All runs take the plane and the isosurface levels of the first healthy one.
    pub fn pictures(&mut self, request: &Request) -> Result<Vec<Arc<Picture>>, SolveError> {
        let mut request = request.clone();
        let mut pictures = vec![None; self.runs.len()];
        let headings = headings(&self.cases());
        let mut runs: Vec<_> = self.runs.iter_mut().enumerate().collect();
        runs.sort_by_key(|(_, run)| run.frailty());
        let least = runs.first().map(|(_, run)| run.frailty());
        for (index, run) in runs {
            let mut picture = run.sampler.picture(&run.case, &mut run.simulation, &request)?;
            picture.sets_colours = Some(run.frailty()) == least || request.quantity.is_defect();
            picture.heading = headings.get(index).cloned();
            picture.has_blown_up = run.blow_up.is_some();
            request.levels = picture.surfaces.iter().map(|surface| surface.level).collect();
            request.plane = picture.plane.into();
            pictures[index] = Some(Arc::new(picture));
        }
        Ok(pictures.into_iter().flatten().collect())
    }
}
