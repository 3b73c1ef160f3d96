//! The solver at work. Each tick carries out the commands that wait, sends a frame if one is due, and takes a step.

use super::clock::Clock;
use super::errand::Errand;
use super::mailbox::Mailbox;
use super::probes::{self, Series};
use super::protocol::{Command, Event, Frame, Report};
use super::scene::{Change, MAX_RUNS, Run, Scene};
use super::snapshot::regrouped;
use super::timeline::Timeline;
use super::undo::{UndoStack, Undone};
use crate::case::InputError;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::flow::{StartError, Watch};
use crate::linear::SolveError;
use crate::platform::Instant;
use crate::sample::Request;
use std::sync::Arc;

/// No step is cut below this share of its length for a smoother picture. That is about the usual CFL number.
const LEAST_SHARE: f64 = 0.3;

/// Takes reports to the window.
pub type Outbox = Arc<dyn Fn(Report) + Send + Sync>;

#[derive(Clone, Copy, PartialEq)]
enum Playback {
    Paused,
    Playing,
    /// Stopped by itself, at the end time or because every run has blown up.
    Ended,
}

/// A step that is shorter than the solver would choose.
#[derive(Clone, Copy)]
struct Shortened {
    length: f64,
    share: f64,
}

pub struct Worker {
    mailbox: Arc<Mailbox>,
    outbox: Outbox,
    watch: Watch,
    handled: u64,
    /// What the runs started from.
    sources: Vec<Source>,
    request: Request,
    scene: Scene,
    timeline: Timeline,
    undo: UndoStack,
    probes: Vec<Series>,
    /// The measurements of the present state, once they are taken.
    rows: Option<Vec<Row>>,
    /// Whether the state is one that the timeline and the history already hold.
    is_recorded: bool,
    is_rewound: bool,
    needs_frame: bool,
    /// The share of its length to which the last step was cut for a smoother picture.
    step_share: f64,
    playback: Playback,
    loops: bool,
    clock: Clock,
}

impl Worker {
    pub fn new(mailbox: Arc<Mailbox>, outbox: Outbox) -> Self {
        let reporter = outbox.clone();
        Self {
            watch: Watch {
                interrupt: mailbox.interrupt.clone(),
                report: Some(Arc::new(move |done, phase| {
                    reporter(Report::Event(Event::Preparing(done, phase.into())))
                })),
            },
            mailbox,
            outbox,
            handled: 0,
            sources: Vec::new(),
            request: Request::default(),
            scene: Scene::default(),
            timeline: Timeline::default(),
            undo: UndoStack::default(),
            probes: Vec::new(),
            rows: None,
            is_recorded: true,
            is_rewound: false,
            needs_frame: false,
            step_share: 1.0,
            playback: Playback::Paused,
            loops: false,
            clock: Clock::new(Instant::now()),
        }
    }

    /// After a panic, which may have left the runs in any state.
    #[cfg(not(target_family = "wasm"))]
    pub fn lose_runs(&mut self, cause: String) {
        self.scene = Scene::default();
        self.timeline.clear();
        self.undo = UndoStack::default();
        self.rows = None;
        self.is_recorded = true;
        self.is_rewound = false;
        self.needs_frame = true;
        self.playback = Playback::Paused;
        self.announce(Event::Crashed(cause));
    }

    /// How many the runs ask for.
    #[cfg(not(target_family = "wasm"))]
    pub fn threads(&self) -> Option<usize> {
        self.sources.first()?.case.settings.threads
    }

    #[cfg(test)]
    pub fn limit_timeline(&mut self, bytes: usize) {
        self.timeline = Timeline::within(bytes);
    }

    fn announce(&self, event: Event) {
        (self.outbox)(Report::Event(event));
    }

    fn is_playing(&self) -> bool {
        self.playback == Playback::Playing || (self.playback == Playback::Ended && self.loops)
    }

    /// Does what is due at `now`, and returns when more will be, unless that takes a command.
    pub fn tick(&mut self, now: Instant) -> Option<Instant> {
        let began = Instant::now();
        if !self.obey(now) {
            return Some(now);
        }
        if self.needs_frame {
            self.publish(now + began.elapsed());
        }
        if self.is_playing() && !self.needs_frame && now >= self.clock.due {
            match self.playback {
                Playback::Ended => self.start_again(now),
                _ => self.step(now + began.elapsed()),
            }
        }
        if self.needs_frame { Some(now) } else { self.is_playing().then_some(self.clock.due) }
    }

    /// Carries out the commands that wait. False if a newer one interrupted them.
    fn obey(&mut self, now: Instant) -> bool {
        let batch = self.mailbox.take();
        if batch.refused > 0 {
            self.announce(Event::Failed("the solver is busy, and your last changes were not made".into()));
        }
        let mut commands = batch.commands.into_iter();
        while let Some(command) = commands.next() {
            if let Some(interrupted) = self.carry_out(command, now) {
                self.mailbox.put_back(std::iter::once(interrupted).chain(commands));
                return false;
            }
        }
        self.needs_frame |= std::mem::replace(&mut self.handled, batch.posted) != batch.posted;
        true
    }

    /// Gives the command back if it was interrupted, which leaves the runs as they were.
    fn carry_out(&mut self, command: Command, now: Instant) -> Option<Command> {
        let result = match command {
            Command::View(request) => {
                self.request = request;
                return None;
            }
            Command::Loop(loops) => {
                self.loops = loops;
                return None;
            }
            Command::Start { ref sources, play } => self.start(sources, play, now),
            Command::Errand(errand) => {
                self.run_errand(errand);
                return None;
            }
            Command::Abandon => return None,
            _ if self.scene.runs.is_empty() => return None,
            Command::Update(ref cases) => self.change(Change::Settings(cases.clone()), now),
            Command::Stir(stir) => self.change(Change::Stir(stir), now),
            Command::Paint(dab) => self.change(Change::Paint(dab), now),
            Command::Seek(time) => self.seek(time),
            Command::Undo => self.undo(now),
            Command::Redo => self.redo(now),
            Command::Regroup(ref places) => self.regroup(places, now),
            Command::RecallProbes(probes) => {
                self.probes = probes;
                return None;
            }
            Command::Play(playing) => {
                self.set_playing(playing, now);
                return None;
            }
            Command::Step => {
                self.playback = Playback::Paused;
                self.step(now);
                return None;
            }
        };
        match result {
            Ok(()) => {}
            Err(StartError::Solve(SolveError::Interrupted)) => return Some(command),
            Err(error) => self.announce(Event::Failed(error.to_string())),
        }
        None
    }

    fn run_errand(&mut self, errand: Errand) {
        if matches!(errand, Errand::Write { .. }) {
            self.announce(Event::Preparing(0.5, "Writing the fields".into()));
        }
        match errand.carry_out(&mut self.scene, &self.timeline) {
            Ok(delivery) => self.announce(Event::Delivered(delivery)),
            Err(error) => self.announce(Event::Failed(format!("{error:#}"))),
        }
    }

    fn set_playing(&mut self, playing: bool, now: Instant) {
        self.playback = if playing { Playback::Playing } else { Playback::Paused };
        self.clock = Clock::new(now);
    }

    fn start(&mut self, sources: &[Source], play: bool, now: Instant) -> Result<(), StartError> {
        let (scene, notices) = Scene::start(sources, &self.watch)?;
        self.timeline.clear();
        self.undo = UndoStack::default();
        self.probes.clear();
        self.scene = scene;
        self.sources = sources.to_vec();
        self.is_rewound = false;
        self.announce(Event::Started(notices));
        self.state_changed();
        self.set_playing(play && self.scene.time() < self.scene.end_time(), now);
        Ok(())
    }

    fn start_again(&mut self, now: Instant) {
        let mut sources = self.sources.clone();
        sources.iter_mut().zip(self.scene.cases()).for_each(|(source, case)| source.case = case);
        match self.start(&sources, true, now) {
            Ok(()) | Err(StartError::Solve(SolveError::Interrupted)) => {}
            Err(error) => self.fail(&error),
        }
        self.needs_frame = true;
    }

    fn fail(&mut self, error: &dyn std::error::Error) {
        self.playback = Playback::Paused;
        self.announce(Event::Failed(error.to_string()));
    }

    fn change(&mut self, change: Change, now: Instant) -> Result<(), StartError> {
        let before = self.scene.snapshot();
        let keys = change.keys(&self.scene);
        let end = self.scene.end_time();
        self.scene.apply(&change, &self.watch)?;
        let is_cut_short = self.scene.end_time() < end;
        if (self.playback == Playback::Ended || before.time == end) && !is_cut_short {
            self.set_playing(true, now);
        }
        self.clock.hurry(now);
        let Some(&(first_key, _)) = keys.first() else { return Ok(()) };
        self.leave_the_past();
        self.undo.note(first_key, before, now);
        self.state_changed();
        let time = self.scene.time();
        self.timeline.log(time, change);
        for (key, run) in keys {
            self.announce(Event::Changed { time, key: key.into(), label: self.scene.runs[run].case.describe(key) });
        }
        Ok(())
    }

    fn seek(&mut self, time: f64) -> Result<(), StartError> {
        self.playback = Playback::Paused;
        // The present is kept too, so that one can scrub forward to it again.
        if !self.is_rewound {
            self.timeline.push(self.scene.snapshot());
        }
        if let Some(snapshot) = self.timeline.nearest(time) {
            self.scene.restore(&snapshot, &self.watch)?;
            self.rows = None;
            self.is_recorded = true;
            self.is_rewound = true;
        }
        Ok(())
    }

    /// Returns to the moment before the last gesture, and puts the gesture and what followed aside.
    fn undo(&mut self, now: Instant) -> Result<(), StartError> {
        let Some((_, before)) = self.undo.next() else { return Ok(()) };
        let present = self.timeline.last().filter(|_| self.is_rewound).unwrap_or_else(|| self.scene.snapshot().into());
        self.scene.restore(before, &self.watch)?;
        let last_kept = self.scene.time().next_down();
        self.undo.undo(Undone { present, timeline: self.timeline.tail_after(last_kept), probes: self.probes.clone() });
        self.announce(Event::Undoing(last_kept));
        self.forget_after(last_kept);
        self.arrive(now);
        Ok(())
    }

    fn redo(&mut self, now: Instant) -> Result<(), StartError> {
        let Some(present) = self.undo.next_redo() else { return Ok(()) };
        self.scene.restore(present, &self.watch)?;
        let Some((began, Undone { timeline, probes, .. })) = self.undo.redo() else { return Ok(()) };
        self.forget_after(began.next_down());
        self.timeline.append(timeline);
        self.probes = probes;
        self.announce(Event::Redone);
        self.arrive(now);
        Ok(())
    }

    /// Makes the state that an undo or a redo has restored the present.
    fn arrive(&mut self, now: Instant) {
        self.is_rewound = false;
        if self.scene.time() == self.scene.end_time() && self.playback == Playback::Playing {
            self.playback = Playback::Ended;
        }
        self.state_changed();
        self.clock.hurry(now);
    }

    fn regroup(&mut self, places: &[usize], now: Instant) -> Result<(), StartError> {
        let is_present =
            |&place: &usize| self.scene.runs.get(place).is_some_and(|run| run.simulation.time() == self.scene.time());
        let exists = |&place: &usize| place < self.scene.runs.len();
        if places.len() > MAX_RUNS || !places.iter().all(exists) || !places.iter().any(is_present) {
            return Err(InputError::new("there is no such run to go on with").into());
        }
        self.scene.restore(&self.scene.snapshot().regrouped(places), &self.watch)?;
        self.scene.runs.truncate(places.len());
        self.sources = regrouped(&self.sources, places);
        self.timeline.regroup(places);
        self.undo.regroup(places);
        self.probes = probes::regrouped(&self.probes, places);
        self.rows = None;
        self.announce(Event::Regrouped(places.into()));
        self.clock.hurry(now);
        Ok(())
    }

    /// After a rewind, any change gives up what lay ahead.
    fn leave_the_past(&mut self) {
        if std::mem::take(&mut self.is_rewound) {
            self.forget_after(self.scene.time());
            self.undo.forget_after(self.scene.time());
        }
    }

    fn forget_after(&mut self, time: f64) {
        self.timeline.forget_after(time);
        self.probes.iter_mut().for_each(|series| series.forget_after(time));
        self.announce(Event::Rewritten(time));
    }

    /// For a change that must be in the timeline, however recent the last snapshot.
    fn state_changed(&mut self) {
        self.rows = None;
        self.is_recorded = false;
        self.timeline.push(self.scene.snapshot());
    }

    /// Past its end time a run goes on for ever or, in a loop, for as long again.
    fn next_stop(&self) -> f64 {
        let time = self.scene.time();
        let end = self.scene.end_time();
        let lap_end = ((time / end + 1e-9).floor() + 1.0) * end;
        if time < end {
            end
        } else if self.loops && lap_end > time {
            lap_end
        } else {
            f64::INFINITY
        }
    }

    /// A step that chooses itself may stay so long on screen that the picture jerks. While the solver has time to
    /// spare, it takes shorter ones.
    fn shortened_step(&self, speed: f64) -> Option<Shortened> {
        let chosen = |run: &Run| {
            let progress = run.simulation.progress();
            let is_known = run.simulation.parameters().is_automatic() && progress.steps > 0;
            is_known.then(|| progress.stable_dt.min(progress.accurate_dt.unwrap_or(f64::INFINITY)))
        };
        let chosen: Vec<f64> = self.scene.runs.iter().map(chosen).collect::<Option<_>>()?;
        let chosen = chosen.into_iter().fold(f64::INFINITY, f64::min);
        let share = (speed * self.clock.smooth_step() / chosen).max(LEAST_SHARE);
        (self.playback == Playback::Playing && share < 1.0).then_some(Shortened { length: share * chosen, share })
    }

    fn step(&mut self, now: Instant) {
        let began = Instant::now();
        let before = self.scene.time();
        self.leave_the_past();
        self.scene.retry();
        let speed = self.scene.runs[0].case.settings.playback_speed;
        let until = self.next_stop();
        let shortened = self.shortened_step(speed);
        self.step_share = shortened.map_or(1.0, |step| step.share);
        let result = self.scene.step(shortened.map_or(until, |step| until.min(before + step.length)));
        let cost = began.elapsed();
        self.clock.stepped(now + cost, cost, (self.scene.time() - before) / speed);
        self.rows = None;
        self.is_recorded = false;
        match result {
            Ok(blow_ups) => {
                if self.playback == Playback::Playing && (self.scene.time() >= until || self.scene.has_blown_up()) {
                    self.playback = Playback::Ended;
                    self.clock.hold(now + cost);
                }
                self.needs_frame |= !blow_ups.is_empty();
            }
            Err(SolveError::Interrupted) => {}
            Err(error) => self.fail(&error),
        }
        self.needs_frame |= self.playback != Playback::Playing || self.clock.frame_is_due(now + cost);
    }

    fn publish(&mut self, now: Instant) {
        let began = Instant::now();
        match self.frame(now) {
            Ok(frame) => (self.outbox)(Report::Frame(frame)),
            Err(SolveError::Interrupted) => return,
            Err(error) => self.fail(&error),
        }
        self.needs_frame = false;
        let head_start = self.scene.take_head_start();
        self.clock.worked(head_start);
        self.clock.sampled(now, began.elapsed().saturating_sub(head_start));
    }

    fn frame(&mut self, now: Instant) -> Result<Frame, SolveError> {
        self.request.is_hurried = self.playback == Playback::Playing && self.clock.is_behind();
        let pictures = self.scene.pictures(&self.request)?;
        // The rows come last, since they leave the next step begun and a picture would undo that.
        let rows = self.rows.take().map_or_else(|| self.scene.rows(), Ok)?;
        self.rows = Some(rows.clone());
        let time = self.scene.time();
        if !std::mem::replace(&mut self.is_recorded, true) {
            self.announce(Event::Rows(rows.clone()));
            let is_due =
                self.playback != Playback::Playing || self.clock.claim_snapshot(now, self.timeline.last_bytes());
            if is_due && self.timeline.times().next_back() != Some(time) {
                self.timeline.push(self.scene.snapshot());
            }
        }
        probes::record(&mut self.probes, &pictures);
        Ok(Frame {
            handled: self.handled,
            cases: self.scene.cases(),
            rows,
            pictures,
            probes: self.probes.clone(),
            notices: self.scene.notices(),
            blow_ups: self.scene.runs.iter().map(|run| run.blow_up.clone()).collect(),
            playing: self.is_playing(),
            undoable: self.undo.next().map(|(key, _)| key.into()),
            can_redo: self.undo.next_redo().is_some(),
            span: [self.timeline.times().next().unwrap_or(time), self.timeline.times().fold(time, f64::max)],
            previous: self.timeline.times().rfind(|&kept| kept < time).unwrap_or(time),
            cfl_numbers: self.scene.runs.iter().map(|run| self.step_share * run.simulation.progress().cfl).collect(),
            steps_per_second: if self.playback == Playback::Playing { self.clock.steps_per_second } else { 0.0 },
            sampling_share: self.clock.sampling_share(),
        })
    }
}
