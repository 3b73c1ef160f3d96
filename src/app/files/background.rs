//! An export beside the window, so that neither it nor the flow waits.

use super::Outcome;
use crate::app::model::session::{Message, Session};
use crate::live::Wake;
use crate::live::errand::Errand;
use crate::live::job::{Job, Task};
use crate::live::timeline::Timeline;
use anyhow::{Result, ensure};

type Starter = Box<dyn FnOnce(Timeline, &Wake) -> Job<String>>;

/// Each export ends in a sentence for the user.
#[derive(Default)]
pub struct Background {
    /// An export that waits for the timeline.
    waiting: Option<Starter>,
    job: Option<Job<String>>,
}

impl Background {
    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(Job::share_done).or(self.waiting.as_ref().map(|_| 0.0))
    }

    /// Starts an export whose timeline has come, and returns the outcome of one that has ended.
    pub fn poll(&mut self, session: &mut Session) -> Option<Message> {
        self.waiting.take_if(|_| session.crash.is_some());
        if let Some(timeline) = session.timeline.take()
            && let Some(start) = self.waiting.take()
        {
            self.job = Some(start(timeline, &session.wake));
        }
        Job::collect(&mut self.job).map(|result| result.map_or_else(Message::Failed, Message::Done))
    }

    fn require_idle(&self) -> Result<()> {
        ensure!(self.progress().is_none(), "another export is still being written");
        Ok(())
    }

    /// For a short export; see [`Job::spawn`].
    pub fn spawn(&mut self, session: &Session, write: impl FnOnce() -> Result<String> + Send + 'static) -> Result<()> {
        self.require_idle()?;
        self.job = Some(Job::spawn("export", &session.wake, write));
        Ok(())
    }

    pub fn start(&mut self, session: &Session, task: impl Task<Output = String>) -> Result<()> {
        self.require_idle()?;
        self.job = Some(Job::start(task, &session.wake));
        Ok(())
    }

    /// Starts a `task` of the timeline, which the returned errand fetches.
    pub fn replay<Work: Task<Output = String>>(
        &mut self,
        task: impl FnOnce(Timeline) -> Work + 'static,
    ) -> Result<Outcome> {
        self.require_idle()?;
        self.waiting = Some(Box::new(|timeline, wake| Job::start(task(timeline), wake)));
        Ok(Outcome::Errand(Errand::FetchTimeline))
    }
}
