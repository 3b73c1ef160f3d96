//! Work beside the window, whose result the window collects when it is there.

use super::Wake;
use crate::platform::threads;
use crossbeam_channel::{Receiver, Sender, bounded};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

/// Runs `work`, turning a panic into its message.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        text.unwrap_or("an unknown error").to_owned()
    })
}

/// A task that a page's workers know. The list is in `app/tasks.rs`.
pub trait Listed {}

/// Long work as plain data, so that a thread can do it on a desktop, and a worker in a browser.
pub trait Task: Listed + Serialize + DeserializeOwned + Send + 'static {
    type Output: Serialize + DeserializeOwned + Send + 'static;

    /// `report` takes the share that is done. It does not return if the job has been abandoned.
    fn run(self, report: &dyn Fn(f64)) -> anyhow::Result<Self::Output>;
}

/// What a job and its work both see.
#[derive(Default)]
struct Shared {
    thousandths_done: AtomicU32,
    is_abandoned: AtomicBool,
}

/// The end of a job at which the work is done.
pub(super) struct Reporter<T> {
    result: Sender<Result<T, String>>,
    shared: Arc<Shared>,
    wake: Wake,
}

impl<T> Reporter<T> {
    pub(super) fn progress(&self, share: f64) {
        if self.shared.is_abandoned.load(Ordering::Relaxed) {
            // Unwinding frees what the work holds, and removes a file that is half written.
            std::panic::resume_unwind(Box::new("abandoned"));
        }
        self.shared.thousandths_done.store((1000.0 * share) as u32, Ordering::Relaxed);
        (self.wake)();
    }

    pub(super) fn finish(&self, result: Result<T, String>) {
        self.result.try_send(result).ok();
        (self.wake)();
    }
}

/// Dropping a job abandons it.
pub struct Job<T> {
    result: Receiver<Result<T, String>>,
    shared: Arc<Shared>,
    #[cfg(target_family = "wasm")]
    pub(super) worker: Option<threads::Worker>,
}

impl<T: Send + 'static> Job<T> {
    pub(super) fn with_reporter(wake: &Wake) -> (Self, Reporter<T>) {
        let (sender, receiver) = bounded(1);
        let shared = Arc::<Shared>::default();
        let reporter = Reporter { result: sender, shared: shared.clone(), wake: wake.clone() };
        let job = Self {
            result: receiver,
            shared,
            #[cfg(target_family = "wasm")]
            worker: None,
        };
        (job, reporter)
    }

    /// For work that is short or only waits: a page does it at once, on its own thread.
    pub fn spawn(name: &str, wake: &Wake, work: impl FnOnce() -> anyhow::Result<T> + Send + 'static) -> Self {
        Self::on_a_thread(name, wake, |_| work())
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn start(task: impl Task<Output = T>, wake: &Wake) -> Self {
        Self::on_a_thread("task", wake, |report| task.run(report))
    }

    fn on_a_thread(
        name: &str,
        wake: &Wake,
        work: impl FnOnce(&dyn Fn(f64)) -> anyhow::Result<T> + Send + 'static,
    ) -> Self {
        let (job, reporter) = Self::with_reporter(wake);
        let fallback = reporter.result.clone();
        let spawned = threads::spawn(name, move || {
            let result = catch_panic(|| work(&|share| reporter.progress(share)));
            reporter.finish(result.and_then(|result| result.map_err(|error| format!("{error:#}"))));
        });
        if let Err(error) = spawned {
            fallback.send(Err(error.to_string())).ok();
        }
        job
    }

    pub fn share_done(&self) -> f32 {
        self.shared.thousandths_done.load(Ordering::Relaxed) as f32 / 1000.0
    }

    /// The result of the job in `slot`, which is emptied, if it has finished.
    pub fn collect(slot: &mut Option<Self>) -> Option<Result<T, String>> {
        let result = slot.as_ref()?.result.try_recv().ok()?;
        *slot = None;
        Some(result)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.shared.is_abandoned.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_job_ends_at_its_next_report_and_leaves_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("film.gif");
        let (alive, signs) = bounded::<()>(0);
        let job = Job::on_a_thread("endless", &(Arc::new(|| {}) as Wake), move |report| {
            crate::export::atomic::write(&path, |_| {
                loop {
                    report(0.25);
                    alive.send(())?;
                }
            })
        });
        signs.recv().unwrap();
        assert_eq!(job.share_done(), 0.25);
        drop(job);
        assert!(signs.iter().take(10).count() <= 1);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
