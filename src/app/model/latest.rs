//! The result of a background computation for the newest input.

use crate::live::Wake;
use crate::live::job::Job;

pub struct Latest<Input, Output> {
    input: Option<Input>,
    job: Option<Job<Output>>,
    /// It stays when a later input fails.
    pub value: Option<Output>,
    pub error: Option<String>,
}

impl<Input, Output> Default for Latest<Input, Output> {
    fn default() -> Self {
        Self { input: None, job: None, value: None, error: None }
    }
}

impl<Input: Clone + PartialEq + Send + 'static, Output: Send + 'static> Latest<Input, Output> {
    /// Starts `compute` if the input has changed, but never while it is still running.
    pub fn follow(&mut self, input: &Input, wake: &Wake, compute: fn(&Input) -> anyhow::Result<Output>) {
        match Job::collect(&mut self.job) {
            Some(Ok(value)) => {
                (self.value, self.error) = (Some(value), None);
                wake();
            }
            Some(Err(message)) => {
                self.error = Some(message);
                wake();
            }
            None => {}
        }
        if self.job.is_none() && self.input.as_ref() != Some(input) {
            let input = self.input.insert(input.clone()).clone();
            self.job = Some(Job::spawn("background", wake, move || compute(&input)));
        }
    }

    pub fn is_current(&self, input: &Input) -> bool {
        self.job.is_none() && self.input.as_ref() == Some(input)
    }
}
