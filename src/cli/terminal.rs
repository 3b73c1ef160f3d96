//! Writing to the terminal.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{ErrorKind, Write};

const BAR_STEPS: f64 = 1000.0;

/// Prints a line of results. A reader that has gone, as `head` does, is no error.
pub fn print(text: impl std::fmt::Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Prints a message to standard error, if that is open.
pub fn note(kind: &str, message: &str) {
    writeln!(std::io::stderr(), "{kind}: {message}").ok();
}

/// A bar on standard error, drawn only on a terminal and cleared when dropped.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{bar:36} {percent:>3}%  {elapsed}  {wide_msg}").expect("a valid template");
        Self(ProgressBar::new(BAR_STEPS as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear))
    }

    /// Takes the bar away while `print` writes.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }

    pub fn set(&self, done: f64, message: impl FnOnce() -> String) {
        if !self.0.is_hidden() {
            self.0.set_position((done * BAR_STEPS) as u64);
            self.0.set_message(message());
        }
    }
}

/// Runs `work` on a pool of `threads` threads, or one for each core.
pub fn on_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let mut handles = Vec::new();
    let pool = crate::flow::thread_pool(threads).spawn_handler(|thread| {
        let builder = std::thread::Builder::new().name(thread.name().unwrap_or_default().into());
        handles.push(builder.spawn(|| thread.run())?);
        Ok(())
    });
    let result = pool.build()?.install(work);
    // A graphics driver can crash if a thread that used it ends while the process does.
    for handle in handles {
        handle.join().ok();
    }
    result
}
