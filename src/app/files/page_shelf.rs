//! The browser's storage, in which each visit to the page keeps its flow for the next.

use crate::platform::host;
use anyhow::{Context, Result, anyhow};
use std::path::{Path, PathBuf};

/// One visit's place in the storage.
pub struct Shelf {
    pub path: PathBuf,
}

impl Shelf {
    /// A page has no folder, and its names sort by time.
    pub fn new(_: &Path) -> Self {
        Self { path: js_sys::Date::now().to_string().into() }
    }

    pub fn keep(&self, bytes: &[u8]) -> Result<()> {
        host::keep(&self.path.to_string_lossy(), bytes).map_or(Ok(()), |cause| Err(anyhow!(cause)))
    }

    pub fn clear(&self) {
        discard(&self.path);
    }
}

/// What earlier visits left, newest first.
pub fn left_behind(_: &Path) -> Vec<PathBuf> {
    host::kept_names().into_iter().map(PathBuf::from).collect()
}

pub fn discard(path: &Path) {
    host::discard(&path.to_string_lossy());
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    host::kept(&path.to_string_lossy()).context("nothing is kept")
}
