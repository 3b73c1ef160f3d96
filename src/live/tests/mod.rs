//! The worker is ticked by hand, on a clock that the tests hold.

mod commands;
mod memory;
mod probes;
mod random;
mod runs;
mod wire;

use super::dab::Dab;
use super::errand::{Delivery, Errand};
use super::thread::Solver;
use super::worker::Worker;
use super::{Command, Event, Frame};
use crate::case::Case;
use crate::flow::stir::{Gesture, Stir};
use crate::platform::Instant;
use crate::sample::Request;
use std::time::Duration;

struct Rig {
    live: Solver,
    worker: Worker,
    now: Instant,
    events: Vec<Event>,
    frame: Option<Frame>,
}

fn start(cases: &[Case], play: bool) -> Command {
    Command::Start { sources: cases.iter().cloned().map(Into::into).collect(), play }
}

fn push(x: f64, speed: f64) -> Command {
    Command::Stir(Stir { centre: [x, 3.0, 0.0], radius: 0.8, gesture: Gesture::Push([speed, 0.0, 0.0]) })
}

fn dab(x: f64) -> Command {
    Command::Paint(Dab { field: crate::physics::DYE, centre: [x, 3.0, 0.0], radius: 0.8, sweep: [0.0; 3], amount: 1.0 })
}

impl Rig {
    fn new(cases: &[Case], play: bool) -> Self {
        let (live, worker) = Solver::with_worker(std::sync::Arc::new(|| {}));
        live.send(Command::View(Request { traces: false, ..Request::default() }));
        live.send(start(cases, play));
        Self { live, worker, now: Instant::now(), events: Vec::new(), frame: None }
    }

    /// Ticks once and moves the clock on to the next thing due. False if there is none.
    fn tick(&mut self) -> bool {
        let next = self.worker.tick(self.now);
        self.events.extend(self.live.events.try_iter());
        self.frame = self.live.frames.try_recv().ok().or(self.frame.take());
        self.now = next.map_or(self.now + Duration::from_secs(1), |next| next.max(self.now));
        next.is_some()
    }

    /// The frame at which the solver has done all it was asked and has stopped.
    fn settle(&mut self) -> Frame {
        assert!((0..10_000).any(|_| !self.tick()), "the worker never came to rest");
        let frame = self.frame.take().expect("a frame");
        assert!(self.live.is_reflected_in(&frame) && !frame.playing);
        frame
    }

    fn after(&mut self, commands: impl IntoIterator<Item = Command>) -> Frame {
        commands.into_iter().for_each(|command| self.live.send(command));
        self.settle()
    }

    fn has_said(&self, words: &str) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Delivered(Delivery::Message(said)) if said == words))
    }

    /// The timeline as it is once the solver has come to rest.
    fn timeline(&mut self) -> super::timeline::Timeline {
        self.after([Command::Errand(Errand::FetchTimeline)]);
        let Some(Event::Delivered(Delivery::Timeline(timeline))) = self.events.pop() else { panic!("no timeline") };
        timeline
    }

    fn has_failed_with(&self, words: &str) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Failed(message) if message.contains(words)))
    }
}
