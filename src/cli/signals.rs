//! Ctrl-C, a termination, a hang-up and a console that closes.

use super::system;
use super::terminal::note;
use crate::export::part;
use anyhow::Result;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

static INTERRUPT: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on a signal ends the program at once, leaving no file half written.
pub fn listen() -> Result<()> {
    system::handle_signals(|| match INTERRUPT.get() {
        Some(interrupt) => interrupt.store(true, Ordering::Relaxed),
        None => part::discard_all_and(|| {
            note("error", "interrupted");
            system::exit_at_once(1);
        }),
    })
}

/// From now on a signal only sets `interrupt`, for a command that has work to save.
pub fn hand_over_to(interrupt: Arc<AtomicBool>) {
    INTERRUPT.set(interrupt).ok();
}
