//! The solver and the tasks in a browser's workers: the page's end of each, and the worker's.

use super::job::{Job, Task};
use super::mailbox::{Batch, Mailbox};
use super::protocol::{Command, Event, Frame, Report};
use super::worker::Worker;
use super::{Wake, wire};
use crate::platform::Instant;
use crate::platform::threads::{self, Note};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

/// The role of the solver's worker. That of a task's is the name of its type.
pub const SOLVER: &str = "solver";

/// The first byte of a message from a worker says what the rest is.
const EVENT: u8 = 0;
const FRAME: u8 = 1;
const HEARD: u8 = 2;
const PROGRESS: u8 = 3;
const RESULT: u8 = 4;

fn tell_page(kind: u8, content: &impl serde::Serialize) {
    threads::tell_page(&wire::encode(&(kind, content)));
}

#[derive(Default)]
struct Inbox {
    events: VecDeque<Event>,
    /// Not yet decoded, since a newer one may replace it.
    frame: Option<Vec<u8>>,
    /// How many commands have reached the worker; none until it has loaded.
    heard: Option<u64>,
    is_dead: bool,
}

impl Inbox {
    fn receive(&mut self, note: Note) {
        match note {
            Note::Ready => self.heard = Some(0),
            Note::Message(bytes) if bytes[0] == HEARD => self.heard = wire::decode(&bytes[1..]).ok(),
            Note::Message(bytes) if bytes[0] == FRAME => self.frame = Some(bytes),
            Note::Message(bytes) => self.events.push_back(wire::decode(&bytes[1..]).unwrap_or_else(Event::Crashed)),
            Note::Died(cause) => {
                self.is_dead = true;
                self.events.push_back(Event::Crashed(cause));
            }
        }
    }
}

pub struct Solver {
    worker: threads::Worker,
    inbox: Rc<RefCell<Inbox>>,
    /// Commands coalesce here while the worker is busy, so that it need not read every case of a drag.
    waiting: Mailbox,
}

impl Solver {
    pub fn spawn(wake: Wake) -> std::io::Result<Self> {
        let inbox = Rc::<RefCell<Inbox>>::default();
        let receiver = inbox.clone();
        let worker = threads::Worker::spawn(SOLVER, move |note| {
            receiver.borrow_mut().receive(note);
            wake();
        });
        Ok(Self { worker, inbox, waiting: Mailbox::default() })
    }

    pub fn send(&self, command: Command) {
        let is_timed = matches!(command, Command::Start { .. } | Command::Abandon);
        self.waiting.post(command);
        if is_timed { self.pass_on() } else { self.pass_on_if_heard() }
    }

    fn pass_on(&self) {
        let batch = self.waiting.take();
        self.worker.tell(&wire::encode(&(batch.posted, batch)));
    }

    fn pass_on_if_heard(&self) {
        let passed_on = self.waiting.taken();
        if passed_on < self.waiting.posted() && self.inbox.borrow().heard == Some(passed_on) {
            self.pass_on();
        }
    }

    /// Whether the command of this `number`, counted from 1, has yet to reach it for any reason but its loading.
    pub fn has_missed(&self, number: u64) -> bool {
        self.is_dead() || self.inbox.borrow().heard.is_some_and(|heard| heard < number)
    }

    pub fn is_dead(&self) -> bool {
        self.inbox.borrow().is_dead
    }

    pub fn take_frame(&self) -> Option<Frame> {
        self.pass_on_if_heard();
        let mut inbox = self.inbox.borrow_mut();
        let frame = wire::decode(&inbox.frame.take()?[1..]);
        frame.map_err(|cause| inbox.events.push_back(Event::Crashed(cause))).ok()
    }

    pub fn next_event(&self) -> Option<Event> {
        self.inbox.borrow_mut().events.pop_front()
    }
}

/// Makes this worker the solver.
pub fn serve_as_solver() {
    let outbox = |report| match report {
        Report::Event(event) => tell_page(EVENT, &event),
        Report::Frame(frame) => tell_page(FRAME, &frame),
    };
    let mailbox = Arc::<Mailbox>::default();
    let mut worker = Worker::new(mailbox.clone(), Arc::new(outbox));
    let receive = move |bytes: Vec<u8>| {
        // The count comes first, so that the page hears of it even if the commands are slow to read, or cannot be.
        let posted = wire::decode::<u64>(&bytes).unwrap_or_default();
        tell_page(HEARD, &posted);
        let unread = |cause| {
            tell_page(EVENT, &Event::Failed(cause));
            Batch { commands: Vec::new(), posted, refused: 0 }
        };
        mailbox.forward(wire::decode::<(u64, Batch)>(&bytes).map_or_else(unread, |(_, batch)| batch));
    };
    let tick = move || Some(worker.tick(Instant::now())?.saturating_duration_since(Instant::now()));
    threads::serve(receive, tick, wire::forget_cases);
}

impl<T: serde::de::DeserializeOwned + Send + 'static> Job<T> {
    pub fn start<Work: Task<Output = T>>(task: Work, wake: &Wake) -> Self {
        let (mut job, reporter) = Self::with_reporter(wake);
        let worker = threads::Worker::spawn(std::any::type_name::<Work>(), move |note| match note {
            Note::Ready => {}
            Note::Message(bytes) if bytes[0] == PROGRESS => reporter.progress(wire::decode(&bytes[1..]).unwrap_or(0.0)),
            Note::Message(bytes) => reporter.finish(wire::decode(&bytes[1..]).flatten()),
            Note::Died(cause) => reporter.finish(Err(cause)),
        });
        worker.tell(&wire::encode(&task));
        job.worker = Some(worker);
        job
    }
}

/// Makes this worker do one task.
pub fn serve_task<Work: Task>() {
    let receive = |bytes: Vec<u8>| {
        let task = wire::decode::<Work>(&bytes);
        drop(bytes);
        let run = |task: Work| task.run(&|share| tell_page(PROGRESS, &share)).map_err(|error| format!("{error:#}"));
        tell_page(RESULT, &task.and_then(run));
    };
    threads::serve(receive, || None, || {});
}
