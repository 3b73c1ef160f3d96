//! The two ends of the solver thread's channels. Nothing at the window's end waits.

use super::Wake;
use super::mailbox::Mailbox;
use super::protocol::{Command, Event, Frame};
use super::worker::Worker;
use crossbeam_channel::{Receiver, Sender, bounded};
use std::sync::Arc;

/// With this many events unread, the solver waits for the window.
const MAX_EVENTS: usize = 1024;

pub struct Live {
    mailbox: Arc<Mailbox>,
    pub events: Receiver<Event>,
    pub frames: Receiver<Frame>,
}

impl Live {
    /// A handle, and the worker that serves it whenever it is ticked.
    pub(super) fn with_worker(wake: Wake) -> (Self, Worker) {
        let ((event_sender, events), (frame_sender, frames)) = (bounded(MAX_EVENTS), bounded(1));
        let mailbox = Arc::<Mailbox>::default();
        let outbox = Outbox { events: event_sender, frames: frame_sender, unread: frames.clone(), wake };
        (Self { mailbox: mailbox.clone(), events, frames }, Worker::new(mailbox, outbox))
    }

    pub fn spawn(wake: Wake) -> std::io::Result<Self> {
        let (live, worker) = Self::with_worker(wake);
        std::thread::Builder::new().name("solver".into()).spawn(|| worker.run())?;
        Ok(live)
    }

    pub fn send(&mut self, command: Command) {
        self.mailbox.post(command);
    }

    /// Whether `frame` reflects every command so far.
    pub fn is_current(&self, frame: &Frame) -> bool {
        frame.handled == self.mailbox.posted()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        self.mailbox.close();
    }
}

#[derive(Clone)]
pub struct Outbox {
    events: Sender<Event>,
    frames: Sender<Frame>,
    /// The other end of `frames`, to take back a frame that a newer one replaces.
    unread: Receiver<Frame>,
    wake: Wake,
}

impl Outbox {
    pub fn event(&self, event: Event) {
        // This fails only once the window has gone.
        self.events.send(event).ok();
        (self.wake)();
    }

    pub fn frame(&self, frame: Frame) {
        self.unread.try_recv().ok();
        self.frames.try_send(frame).ok();
        (self.wake)();
    }
}
