//! Stopping a thread whose work nobody waits for any more. A browser ends such a worker from outside.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static IS_UNWANTED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Has this thread stop at the next [`stop_if_unwanted`] after the `flag` is raised.
#[cfg(all(feature = "gui", not(target_family = "wasm")))]
pub fn obey(flag: Arc<AtomicBool>) {
    IS_UNWANTED.with(|own| own.set(flag).ok());
}

/// For loops that may take minutes and have no way to fail. It unwinds, and prints nothing.
pub fn stop_if_unwanted() {
    if IS_UNWANTED.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        std::panic::resume_unwind(Box::new("unwanted"));
    }
}
