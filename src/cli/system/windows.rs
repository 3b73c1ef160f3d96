//! The calls to the console of Windows, for which the standard library has no safe form.

use std::sync::OnceLock;
use windows_sys::Win32::System::Console::{self, CTRL_BREAK_EVENT, CTRL_C_EVENT};
use windows_sys::core::BOOL;

static ON_SIGNAL: OnceLock<fn()> = OnceLock::new();

/// Windows calls this on a new thread. When the console closes, it ends the process as soon as this returns, or else
/// after five seconds. So the thread then waits for the program to save its work and end by itself.
extern "system" fn on_event(event: u32) -> BOOL {
    if let Some(on_signal) = ON_SIGNAL.get() {
        on_signal();
    }
    if matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
        return true.into();
    }
    loop {
        std::thread::park();
    }
}

/// Has `on_signal` called, on a thread of its own, for Ctrl-C, Ctrl-Break and the closing of the console.
pub fn handle_signals(on_signal: fn()) -> anyhow::Result<()> {
    ON_SIGNAL.set(on_signal).ok();
    // SAFETY: `on_event` has the signature of a handler, and lives as long as the process.
    if unsafe { Console::SetConsoleCtrlHandler(Some(on_event), true.into()) } == 0 {
        return Err(std::io::Error::last_os_error().into());
    }
    Ok(())
}

pub fn exit_at_once(status: i32) -> ! {
    std::process::exit(status)
}

/// Windows sets a process no limit on the size of a file.
pub fn file_size_limit() -> Option<u64> {
    None
}

/// Windows sets a process no limit on its addresses.
pub fn spare_address_space() {}

/// Closes the console if Windows made it for this program alone, as on a double click. One that is shared with a
/// shell stays.
#[cfg(feature = "gui")]
pub fn leave_own_console() {
    use std::io::{IsTerminal, stderr, stdout};
    let mut processes = [0; 2];
    // SAFETY: the call writes at most as many numbers as it is told that the array holds.
    if unsafe { Console::GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) } != 1 {
        return;
    }
    // The console's handles are about to be closed, and a file may later get the number of one.
    let streams =
        [(Console::STD_OUTPUT_HANDLE, stdout().is_terminal()), (Console::STD_ERROR_HANDLE, stderr().is_terminal())];
    for (stream, _) in streams.into_iter().filter(|(_, is_console)| *is_console) {
        // SAFETY: a null handle stands for no stream, and the standard library discards what is written to that.
        unsafe { Console::SetStdHandle(stream, std::ptr::null_mut()) };
    }
    // SAFETY: the call has no preconditions.
    unsafe { Console::FreeConsole() };
}
