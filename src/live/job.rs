//! Work on a thread of its own, whose result the window collects when it is there.

use super::Wake;
use crossbeam_channel::{Receiver, bounded};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, turning a panic into its message.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        text.unwrap_or("an unknown error").to_owned()
    })
}

pub struct Job<T>(Receiver<Result<T, String>>);

impl<T: Send + 'static> Job<T> {
    pub fn spawn(name: &str, wake: &Wake, work: impl FnOnce() -> anyhow::Result<T> + Send + 'static) -> Self {
        let ((sender, receiver), wake) = (bounded(1), wake.clone());
        let fallback = sender.clone();
        let spawned = std::thread::Builder::new().name(name.into()).spawn(move || {
            sender.send(catch_panic(work).and_then(|result| result.map_err(|error| format!("{error:#}")))).ok();
            wake();
        });
        if let Err(error) = spawned {
            fallback.send(Err(error.to_string())).ok();
        }
        Self(receiver)
    }

    /// The result of the job in `slot`, which is emptied, if it has finished.
    pub fn collect(slot: &mut Option<Self>) -> Option<Result<T, String>> {
        let result = slot.as_ref()?.0.try_recv().ok()?;
        *slot = None;
        Some(result)
    }
}
