//! The folder in which each window keeps its flow for the next.
//!
//! `NAME.kept` holds a flow, as `kept.rs` lays it out. `NAME.lock` is locked while its window is open, and the system
//! lets go of it however the window ends.

#![allow(clippy::disallowed_types, clippy::disallowed_methods, reason = "a page has a shelf of its own")]

use crate::case::memory;
use crate::export::atomic;
use anyhow::Result;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::SystemTime;

/// The flows of older windows are removed.
const MAX_KEPT: usize = 3;

/// One window's place in the folder.
pub struct Shelf {
    pub path: PathBuf,
    lock: OnceLock<Option<File>>,
}

impl Shelf {
    /// Nothing is made until there is something to keep.
    pub fn new(folder: &Path) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self { path: folder.join(format!("{}-{}.kept", now.as_nanos(), std::process::id())), lock: OnceLock::new() }
    }

    pub fn keep(&self, bytes: &[u8]) -> Result<()> {
        atomic::create_folder(atomic::folder_of(&self.path))?;
        self.lock
            .get_or_init(|| File::create(self.path.with_extension("lock")).ok().filter(|file| file.try_lock().is_ok()));
        atomic::write(&self.path, |writer| Ok(writer.write_all(bytes)?))
    }

    /// Removes what this window has kept, and holds on to its place.
    pub fn clear(&self) {
        std::fs::remove_file(&self.path).ok();
    }
}

/// What windows that have ended left in `folder`, newest first.
pub fn left_behind(folder: &Path) -> Vec<PathBuf> {
    crate::export::part::sweep(folder);
    let is_in_use = |path: &Path| {
        let lock = File::options().write(true).open(path.with_extension("lock"));
        lock.is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)))
    };
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut kept: Vec<_> = paths.filter(|path| path.extension() == Some("kept".as_ref()) && !is_in_use(path)).collect();
    kept.sort_by_cached_key(|path| std::cmp::Reverse(path.metadata().and_then(|data| data.modified()).ok()));
    kept.drain(MAX_KEPT.min(kept.len())..).for_each(|old| discard(&old));
    kept
}

pub fn discard(path: &Path) {
    for file in [path, &path.with_extension("lock")] {
        std::fs::remove_file(file).ok();
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    memory::require("reading it", 2.0 * path.metadata()?.len() as f64)?;
    Ok(std::fs::read(path)?)
}
