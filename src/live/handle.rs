//! The window's end of the solver thread. Nothing here waits.

use super::Wake;
use super::protocol::{Command, Event, Frame};
use super::worker::{Outbox, Worker};
use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Live {
    commands: Sender<Command>,
    pub events: Receiver<Event>,
    pub frames: Receiver<Frame>,
    interrupt: Arc<AtomicBool>,
    sent: u64,
}

impl Live {
    pub fn spawn(wake: Wake) -> std::io::Result<Self> {
        let ((commands, inbox), (event_sender, events), (frame_sender, frames)) =
            (unbounded(), unbounded(), bounded(1));
        let interrupt = Arc::<AtomicBool>::default();
        let outbox = Outbox { events: event_sender, frames: frame_sender, unread: frames.clone(), wake };
        let worker = Worker::new(inbox, outbox, interrupt.clone());
        std::thread::Builder::new().name("solver".into()).spawn(|| worker.run())?;
        Ok(Self { commands, events, frames, interrupt, sent: 0 })
    }

    pub fn send(&mut self, command: Command) {
        // These abandon a set-up or a long iterative solve, which starts over if it is still wanted.
        let is_urgent =
            matches!(command, Command::Start { .. } | Command::Update(_) | Command::Play(false) | Command::Seek(_));
        self.sent += u64::from(self.commands.send(command).is_ok());
        self.interrupt.fetch_or(is_urgent, Ordering::Relaxed);
    }

    /// Whether `frame` reflects every command so far.
    pub fn is_current(&self, frame: &Frame) -> bool {
        frame.handled == self.sent
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }
}
