//! The system calls of Linux and macOS for which the standard library has no safe form.

/// Ignores `signal`, and returns whether it was ignored already.
fn ignore(signal: libc::c_int) -> bool {
    // SAFETY: SIG_IGN is no function of ours, so nothing comes to run inside a signal handler.
    unsafe { libc::signal(signal, libc::SIG_IGN) == libc::SIG_IGN }
}

/// Has `on_signal` called, on a thread of its own, for each signal that asks the program to end. One that the program
/// was started with ignored, as under `nohup`, stays ignored.
pub fn handle_signals(on_signal: fn()) -> anyhow::Result<()> {
    // A file that outgrows `ulimit -f` then fails as on a full disk, and does not end the program.
    ignore(libc::SIGXFSZ);
    let ignored = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].map(|signal| ignore(signal).then_some(signal));
    ctrlc::set_handler(on_signal)?;
    for signal in ignored.into_iter().flatten() {
        ignore(signal);
    }
    Ok(())
}

/// A graphics driver's exit handlers would free what other threads are still drawing with.
pub fn exit_at_once(status: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status) }
}

/// The soft limit on a resource. A macro, since the systems do not agree on the type of its name.
macro_rules! soft_limit {
    ($resource:expr) => {{
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call writes one `rlimit`, and is given a pointer to one.
        unsafe { libc::getrlimit($resource, &mut limit) };
        (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
    }};
}

/// The most bytes that this process may write into one file, if `ulimit -f` has set a limit.
#[allow(clippy::useless_conversion, reason = "the type has 32 bits on some systems")]
pub fn file_size_limit() -> Option<u64> {
    soft_limit!(libc::RLIMIT_FSIZE).map(u64::from)
}

/// Makes all threads share one heap if `ulimit -v` has set a limit. glibc would reserve 64 MiB of addresses for each,
/// which on a machine with many cores leaves none for the flow.
pub fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if soft_limit!(libc::RLIMIT_AS).is_some() {
        // SAFETY: the call only sets a parameter of the allocator.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// Only Windows gives a program a console that nobody asked for.
#[cfg(feature = "gui")]
pub fn leave_own_console() {}
