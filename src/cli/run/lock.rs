//! One run at a time in a folder.
//!
//! What counts is the system's lock on `.spdg.lock`, which ends with its process. So the file that a kill leaves
//! blocks nothing.

use crate::case::InputError;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

const NAME: &str = ".spdg.lock";

/// Held until it is dropped.
pub struct FolderLock {
    path: PathBuf,
    /// None where the folder takes no file. Writing the results will then say why.
    file: Option<File>,
}

impl FolderLock {
    pub fn take(folder: &Path) -> Result<Self, InputError> {
        let path = folder.join(NAME);
        let mut retries = 0..3;
        loop {
            // NFS locks only what is open for writing.
            let Ok(file) = File::options().write(true).create(true).truncate(false).open(&path) else {
                return Ok(Self { path, file: None });
            };
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    let folder = folder.display();
                    return Err(InputError::new(format!(
                        "--out: another run is writing into {folder}; wait for it, stop it, or choose another folder"
                    )));
                }
                // The last holder removed this file in the moment before it was locked.
                Ok(()) if !is_at(&file, &path) && retries.next().is_some() => continue,
                // A file system that has no locks must not stop every run.
                Ok(()) | Err(TryLockError::Error(_)) => return Ok(Self { path, file: Some(file) }),
            }
        }
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        if self.file.is_some() {
            std::fs::remove_file(&self.path).ok();
        }
    }
}

/// Whether `path` still names the open `file`.
#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|open| path.metadata().is_ok_and(|named| open.ino() == named.ino()))
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}
