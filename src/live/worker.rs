//! The loop of the solver thread.

use super::Wake;
use super::clock::Clock;
use super::job::catch_panic;
use super::protocol::{Command, Event, Frame};
use super::scene::Scene;
use super::timeline::Timeline;
use crate::case::Case;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::flow::{FlowError, StartError, Watch, thread_pool};
use crate::linear::SolveError;
use crate::sample::Request;
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

#[derive(Clone)]
pub struct Outbox {
    pub events: Sender<Event>,
    pub frames: Sender<Frame>,
    /// The other end of `frames`, to take back a frame that a newer one replaces.
    pub unread: Receiver<Frame>,
    pub wake: Wake,
}

impl Outbox {
    fn event(&self, event: Event) {
        // This fails only once the window has gone.
        self.events.send(event).ok();
        (self.wake)();
    }

    fn frame(&self, frame: Frame) {
        self.unread.try_recv().ok();
        self.frames.try_send(frame).ok();
        (self.wake)();
    }
}

pub struct Worker {
    inbox: Receiver<Command>,
    queue: VecDeque<Command>,
    handled: u64,
    outbox: Outbox,
    watch: Watch,
    scene: Scene,
    timeline: Timeline,
    request: Request,
    /// The measurements of the present state, once they are taken.
    rows: Option<Vec<Row>>,
    /// Whether the state is one that the timeline and the history already hold.
    is_recorded: bool,
    is_rewound: bool,
    needs_frame: bool,
    playing: bool,
    clock: Clock,
    threads: Option<usize>,
}

/// Why the loop inside a thread pool ends.
enum Exit {
    Closed,
    OtherThreads,
}

impl Worker {
    pub fn new(inbox: Receiver<Command>, outbox: Outbox, interrupt: Arc<AtomicBool>) -> Self {
        let reporter = outbox.clone();
        Self {
            inbox,
            queue: VecDeque::new(),
            handled: 0,
            outbox,
            watch: Watch {
                interrupt,
                report: Some(Arc::new(move |done, phase| reporter.event(Event::Preparing(done, phase)))),
            },
            scene: Scene::default(),
            timeline: Timeline::default(),
            request: Request::default(),
            rows: None,
            is_recorded: true,
            is_rewound: false,
            needs_frame: false,
            playing: false,
            clock: Clock::new(),
            threads: None,
        }
    }

    pub fn run(mut self) {
        loop {
            let pool = match thread_pool(self.threads).build() {
                Ok(pool) => pool,
                Err(error) => return self.outbox.event(Event::Crashed(error.to_string())),
            };
            match catch_panic(|| pool.install(|| self.serve())) {
                Ok(Exit::Closed) => return,
                Ok(Exit::OtherThreads) => {}
                Err(message) => {
                    (self.scene, self.timeline, self.rows) = Default::default();
                    (self.playing, self.is_recorded, self.needs_frame) = (false, true, true);
                    self.outbox.event(Event::Crashed(message));
                }
            }
        }
    }

    fn serve(&mut self) -> Exit {
        loop {
            self.watch.interrupt.store(false, Ordering::Relaxed);
            if !self.receive() {
                return Exit::Closed;
            }
            match self.queue.front() {
                Some(Command::Start { sources, .. }) if sources[0].case.settings.threads != self.threads => {
                    self.threads = sources[0].case.settings.threads;
                    return Exit::OtherThreads;
                }
                Some(_) => self.handle_next(),
                None if self.needs_frame => self.publish(),
                None if self.playing && Instant::now() >= self.clock.due => self.step(),
                None => {}
            }
        }
    }

    /// Fills the queue, waiting if there is nothing to do. False once the window has gone.
    fn receive(&mut self) -> bool {
        if self.queue.is_empty() && !self.needs_frame {
            let received = if self.playing {
                self.inbox.recv_deadline(self.clock.due)
            } else {
                self.inbox.recv().map_err(Into::into)
            };
            match received {
                Ok(command) => self.queue.push_back(command),
                Err(error) => return error == RecvTimeoutError::Timeout,
            }
            self.watch.interrupt.store(false, Ordering::Relaxed);
        }
        loop {
            match self.inbox.try_recv() {
                Ok(command) => self.queue.push_back(command),
                Err(error) => return error == TryRecvError::Empty,
            }
        }
    }

    fn handle_next(&mut self) {
        let Some(command) = self.queue.pop_front() else { return };
        self.handled += 1;
        self.needs_frame = true;
        if self.queue.iter().any(|later| command.is_superseded_by(later)) {
            return;
        }
        let result = match command {
            Command::View(request) => return self.request = request,
            Command::Start { ref sources, play } => self.start(sources, play),
            _ if self.scene.runs.is_empty() => return,
            Command::Update(ref cases) => self.update(cases),
            Command::Seek(time) => self.seek(time),
            Command::Play(playing) => return self.set_playing(playing),
            Command::Step => {
                self.playing = false;
                return self.step();
            }
            Command::Stir(stir) => {
                for run in &mut self.scene.runs {
                    run.simulation.add_impulse(&stir.impulse(run.simulation.mesh()));
                }
                self.clock.hurry();
                return self.changed("stir", 0);
            }
            Command::Errand(errand) => {
                let outcome =
                    errand(&mut self.scene, &self.timeline).map_err(|error| Event::Failed(format!("{error:#}")));
                return outcome
                    .map_or_else(Some, |message| message.map(Event::Done))
                    .into_iter()
                    .for_each(|event| self.outbox.event(event));
            }
        };
        match result {
            Ok(()) => {}
            Err(StartError::Solve(SolveError::Interrupted)) => {
                self.handled -= 1;
                self.queue.push_front(command);
            }
            Err(error) => self.outbox.event(Event::Failed(error.to_string())),
        }
    }

    fn set_playing(&mut self, playing: bool) {
        self.playing = playing;
        self.clock = Clock::new();
    }

    fn start(&mut self, sources: &[Source], play: bool) -> Result<(), StartError> {
        let (scene, notices) = Scene::start(sources, &self.watch)?;
        (self.scene, self.timeline, self.is_rewound) = (scene, Timeline::default(), false);
        self.outbox.event(Event::Started(notices));
        self.state_changed();
        self.set_playing(play && self.scene.time() < sources[0].case.settings.end_time);
        Ok(())
    }

    fn update(&mut self, cases: &[Case]) -> Result<(), StartError> {
        let before = self.scene.cases();
        self.scene.update(cases, &self.watch)?;
        let mut marked = vec!["playback_speed", "end_time", "threads"];
        for (run, (before, after)) in before.iter().zip(cases).enumerate() {
            for key in before.settings.differences(&after.settings) {
                if !marked.contains(&key) {
                    marked.push(key);
                    self.changed(key, run);
                }
            }
        }
        self.clock.hurry();
        Ok(())
    }

    fn seek(&mut self, time: f64) -> Result<(), StartError> {
        self.playing = false;
        // The present is kept too, so that one can scrub forward to it again.
        if !self.is_rewound && self.timeline.times().next_back() != Some(self.scene.time()) {
            self.timeline.push(self.scene.snapshot());
        }
        if let Some(snapshot) = self.timeline.nearest(time) {
            self.scene.restore(&snapshot, &self.watch)?;
            (self.rows, self.is_recorded, self.is_rewound) = (None, true, true);
        }
        Ok(())
    }

    fn changed(&mut self, key: &'static str, run: usize) {
        self.leave_the_past();
        self.state_changed();
        self.outbox.event(Event::Changed {
            time: self.scene.time(),
            key,
            case: Box::new(self.scene.runs[run].case.clone()),
        });
    }

    /// After a rewind, any change gives up what lay ahead.
    fn leave_the_past(&mut self) {
        if std::mem::take(&mut self.is_rewound) {
            self.timeline.push(self.scene.snapshot());
            self.outbox.event(Event::Rewritten(self.scene.time()));
        }
    }

    /// For a change that must be in the timeline, however recent the last snapshot.
    fn state_changed(&mut self) {
        (self.rows, self.is_recorded) = (None, false);
        self.timeline.push(self.scene.snapshot());
    }

    fn step(&mut self) {
        let (started, before) = (Instant::now(), self.scene.time());
        self.leave_the_past();
        let settings = &self.scene.runs[0].case.settings;
        let (speed, until) =
            (settings.playback_speed, if before < settings.end_time { settings.end_time } else { f64::INFINITY });
        let result = self.scene.step(until);
        self.clock.stepped(started, (self.scene.time() - before) / speed);
        (self.rows, self.is_recorded) = (None, false);
        match result {
            Ok(()) => self.playing &= self.scene.time() < until,
            Err((_, FlowError::Solve(SolveError::Interrupted))) => {}
            Err((run, error)) => {
                self.playing = false;
                self.outbox.event(match error {
                    FlowError::BlowUp(blow_up) => Event::BlewUp { run, blow_up },
                    FlowError::Solve(error) => Event::Failed(error.to_string()),
                });
            }
        }
        self.needs_frame |= !self.playing || self.clock.frame_is_due();
    }

    fn publish(&mut self) {
        let started = Instant::now();
        match self.frame() {
            Ok(frame) => self.outbox.frame(frame),
            Err(SolveError::Interrupted) => return,
            Err(error) => {
                self.playing = false;
                self.outbox.event(Event::Failed(error.to_string()));
            }
        }
        self.needs_frame = false;
        self.clock.sampled(started);
    }

    fn frame(&mut self) -> Result<Frame, SolveError> {
        let rows = self.rows.take().map_or_else(|| self.scene.rows(), Ok)?;
        self.rows = Some(rows.clone());
        let time = self.scene.time();
        if !std::mem::replace(&mut self.is_recorded, true) {
            self.outbox.event(Event::Rows(rows.clone()));
            let is_due = !self.playing || self.clock.claim_snapshot();
            if is_due && self.timeline.times().next_back() != Some(time) {
                self.timeline.push(self.scene.snapshot());
            }
        }
        Ok(Frame {
            handled: self.handled,
            cases: self.scene.cases(),
            rows,
            pictures: self.scene.pictures(&self.request)?,
            playing: self.playing,
            span: [self.timeline.times().next().unwrap_or(time), self.timeline.times().fold(time, f64::max)],
            previous: self.timeline.times().rfind(|&kept| kept < time).unwrap_or(time),
            steps_per_second: if self.playing { self.clock.steps_per_second } else { 0.0 },
            sampling_share: self.clock.sampling_share(),
        })
    }
}
