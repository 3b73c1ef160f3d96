//! The result of the newest of a series of tasks.

use crate::live::Wake;
use crate::live::job::{Job, Task};
use crate::platform::Instant;
use std::time::Duration;

/// A task that is outdated may finish within this, so that a drag shows results on its way.
const GRACE: Duration = Duration::from_secs(1);

pub struct Latest<Work: Task> {
    /// The last that was started, and when.
    task: Option<(Work, Instant)>,
    job: Option<Job<Work::Output>>,
    /// It stays when a later task fails.
    pub value: Option<Work::Output>,
    pub error: Option<String>,
}

impl<Work: Task> Default for Latest<Work> {
    fn default() -> Self {
        Self { task: None, job: None, value: None, error: None }
    }
}

impl<Work: Task + Clone + PartialEq> Latest<Work> {
    /// Collects a result, and starts `task` if it is new.
    pub fn follow(&mut self, task: &Work, wake: &Wake) {
        match Job::collect(&mut self.job) {
            Some(Ok(value)) => {
                self.value = Some(value);
                self.error = None;
                wake();
            }
            Some(Err(message)) => {
                self.error = Some(message);
                wake();
            }
            None => {}
        }
        match &self.task {
            Some((last, _)) if last == task => {}
            Some((_, began)) if self.job.is_some() && began.elapsed() < GRACE => wake(),
            _ => {
                self.task = Some((task.clone(), Instant::now()));
                self.job = Some(Job::start(task.clone(), wake));
            }
        }
    }

    pub fn is_current(&self, task: &Work) -> bool {
        self.job.is_none() && self.task.as_ref().is_some_and(|(last, _)| last == task)
    }
}
