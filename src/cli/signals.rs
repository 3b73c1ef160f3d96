//! Ctrl-C, a termination and a hang-up.

use super::terminal::note;
use crate::export::part;
use anyhow::Result;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

pub use system::exit_at_once;

static INTERRUPT: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on a signal ends the program at once, leaving no file half written.
/// One that the program was started with ignored, as under `nohup`, stays ignored.
pub fn listen() -> Result<()> {
    system::keeping_ignored(|| {
        ctrlc::set_handler(|| match INTERRUPT.get() {
            Some(interrupt) => interrupt.store(true, Ordering::Relaxed),
            None => part::discard_all_and(|| {
                note("error", "interrupted");
                exit_at_once(1);
            }),
        })
    })?;
    Ok(())
}

/// From now on a signal only sets `interrupt`, for a command that has work to save.
pub fn hand_over_to(interrupt: Arc<AtomicBool>) {
    INTERRUPT.set(interrupt).ok();
}

/// No safe interface tells whether a signal is ignored, or ends a process without its exit handlers.
#[cfg(unix)]
#[allow(unsafe_code)]
mod system {
    /// Ignores `signal`, and returns whether it was ignored already.
    fn ignore(signal: libc::c_int) -> bool {
        // SAFETY: SIG_IGN is no function of ours, so nothing comes to run inside a signal handler.
        unsafe { libc::signal(signal, libc::SIG_IGN) == libc::SIG_IGN }
    }

    pub fn keeping_ignored<T>(install_handlers: impl FnOnce() -> T) -> T {
        let ignored = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].map(|signal| ignore(signal).then_some(signal));
        let installed = install_handlers();
        for signal in ignored.into_iter().flatten() {
            ignore(signal);
        }
        installed
    }

    /// A graphics driver's exit handlers would free what other threads are still drawing with.
    pub fn exit_at_once(status: i32) -> ! {
        // SAFETY: `_exit` has no preconditions.
        unsafe { libc::_exit(status) }
    }
}

#[cfg(not(unix))]
mod system {
    pub fn keeping_ignored<T>(install_handlers: impl FnOnce() -> T) -> T {
        install_handlers()
    }

    pub fn exit_at_once(status: i32) -> ! {
        std::process::exit(status)
    }
}
