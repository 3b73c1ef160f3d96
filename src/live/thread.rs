//! The solver on a thread, as on a desktop. Nothing at the window's end waits.

use super::Wake;
use super::job::catch_panic;
use super::mailbox::Mailbox;
use super::protocol::{Command, Event, Frame, Report};
use super::worker::Worker;
use crate::flow::thread_pool;
use crate::platform::{Instant, threads, unwanted};
use crossbeam_channel::{Receiver, bounded};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// With this many events unread, the solver waits for the window.
const MAX_EVENTS: usize = 1024;

pub struct Solver {
    mailbox: Arc<Mailbox>,
    is_unwanted: Arc<AtomicBool>,
    pub(super) events: Receiver<Event>,
    pub(super) frames: Receiver<Frame>,
}

impl Solver {
    /// The window's end, and the worker that serves it whenever it is ticked.
    pub(super) fn with_worker(wake: Wake) -> (Self, Worker) {
        let (event_sender, events) = bounded(MAX_EVENTS);
        let (frame_sender, frames) = bounded(1);
        let unread = frames.clone();
        let outbox = move |report| {
            // Sending fails only once the window has gone.
            match report {
                Report::Event(event) => drop(event_sender.send(event)),
                Report::Frame(frame) => {
                    unread.try_recv().ok();
                    frame_sender.try_send(frame).ok();
                }
            }
            wake();
        };
        let mailbox = Arc::<Mailbox>::default();
        (
            Self { mailbox: mailbox.clone(), is_unwanted: Arc::default(), events, frames },
            Worker::new(mailbox, Arc::new(outbox)),
        )
    }

    pub fn spawn(wake: Wake) -> std::io::Result<Self> {
        let (solver, worker) = Self::with_worker(wake);
        let mailbox = solver.mailbox.clone();
        let is_unwanted = solver.is_unwanted.clone();
        threads::spawn("solver", move || serve(worker, &mailbox, &is_unwanted))?;
        Ok(solver)
    }

    pub fn send(&self, command: Command) {
        self.mailbox.post(command);
    }

    /// Whether it is too busy to have looked at the command of this `number`, counted from 1.
    pub fn has_missed(&self, number: u64) -> bool {
        self.mailbox.taken() < number
    }

    /// A thread outlives a panic.
    pub fn is_dead(&self) -> bool {
        false
    }

    pub fn take_frame(&self) -> Option<Frame> {
        self.frames.try_recv().ok()
    }

    pub fn next_event(&self) -> Option<Event> {
        self.events.try_recv().ok()
    }

    #[cfg(test)]
    pub(super) fn is_reflected_in(&self, frame: &Frame) -> bool {
        frame.handled == self.mailbox.posted()
    }
}

/// The thread ends when it next looks for an interrupt, or evaluates an expression.
impl Drop for Solver {
    fn drop(&mut self) {
        self.is_unwanted.store(true, Ordering::Relaxed);
        self.mailbox.close();
    }
}

/// Ticks until the window has gone, on a new pool whenever the number of threads changes.
fn serve(mut worker: Worker, mailbox: &Mailbox, is_unwanted: &Arc<AtomicBool>) {
    let mut wakes_at = None;
    while mailbox.wait(wakes_at) {
        let threads = worker.threads();
        let flag = is_unwanted.clone();
        let pool = match thread_pool(threads).start_handler(move |_| unwanted::obey(flag.clone())).build() {
            Ok(pool) => pool,
            Err(error) => return worker.lose_runs(error.to_string()),
        };
        let tick_on = || loop {
            let next = worker.tick(Instant::now());
            if worker.threads() != threads || !mailbox.wait(next) {
                break;
            }
        };
        if let Err(message) = catch_panic(|| pool.install(tick_on)) {
            worker.lose_runs(message);
        }
        wakes_at = Some(Instant::now());
    }
}
