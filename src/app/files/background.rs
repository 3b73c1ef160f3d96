//! An export on a thread of its own, so that neither the window nor the flow waits.

use super::Outcome;
use crate::app::model::session::{Message, Session};
use crate::live::job::Job;
use crate::live::timeline::Timeline;
use anyhow::{Context, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

#[derive(Default)]
pub struct Background {
    job: Option<Job<String>>,
    /// In thousandths.
    done: Arc<AtomicU32>,
}

impl Background {
    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(|_| self.done.load(Ordering::Relaxed) as f32 / 1000.0)
    }

    pub fn collect(&mut self) -> Option<Message> {
        Job::collect(&mut self.job).map(|result| result.map_or_else(Message::Failed, Message::Done))
    }

    pub fn spawn(&mut self, session: &Session, write: impl FnOnce() -> Result<String> + Send + 'static) -> Result<()> {
        anyhow::ensure!(self.job.is_none(), "another export is still being written");
        self.done.store(0, Ordering::Relaxed);
        self.job = Some(Job::spawn("export", &session.wake, write));
        Ok(())
    }

    /// `write` is given the timeline, which the returned errand fetches, and a way to report the share done.
    pub fn replay(
        &mut self,
        session: &Session,
        write: impl FnOnce(&Timeline, &dyn Fn(f64)) -> Result<String> + Send + 'static,
    ) -> Result<Outcome> {
        let ((sender, receiver), done, wake) = (crossbeam_channel::bounded(1), self.done.clone(), session.wake.clone());
        let report = move |share: f64| {
            done.store((1000.0 * share) as u32, Ordering::Relaxed);
            wake();
        };
        self.spawn(session, move || write(&receiver.recv().context("the run has gone")?, &report))?;
        Ok(Outcome::Errand(Box::new(move |_, timeline| Ok(sender.send(timeline.clone()).ok().and(None)))))
    }
}
