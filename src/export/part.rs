//! The temporary `.spdg-*.part` file under which an output is written, and its removal however a process ends.
//!
//! A part is held while its writer lives. One that nobody holds was left by a kill, and is swept away.
//!
//! On Unix the writer holds a lock, which binds only those who ask for it. A lock on Windows would keep readers from
//! the file even after its renaming, so there it is enough to have the part open.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

const PREFIX: &str = ".spdg-";
const SUFFIX: &str = ".part";

/// The parts that this process is writing.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removed when dropped, unless it has been renamed.
pub struct Part {
    pub file: File,
    pub path: PathBuf,
}

impl Part {
    /// Opened as any other file is, so that it gets the usual permissions.
    pub fn create(folder: &Path) -> io::Result<Self> {
        let mut unfinished = unfinished();
        loop {
            let name: String = std::iter::repeat_with(fastrand::alphanumeric).take(12).collect();
            let path = folder.join(format!("{PREFIX}{name}{SUFFIX}"));
            let file = File::create_new(&path)?;
            // Another process may have swept the file away in the moment before it was held.
            if hold(&file) && path.exists() {
                unfinished.push(path.clone());
                return Ok(Self { file, path });
            }
        }
    }
}

impl Drop for Part {
    fn drop(&mut self) {
        std::fs::remove_file(&self.path).ok();
        unfinished().retain(|path| *path != self.path);
    }
}

/// Removes this process's parts and calls `exit`, during which no new one can be made.
pub fn discard_all_and(exit: impl FnOnce()) {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        std::fs::remove_file(path).ok();
    }
    exit();
}

/// Removes the parts in `folder` whose writers are gone.
pub fn sweep(folder: &Path) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_part = entry.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        if is_part && entry.file_type().is_ok_and(|kind| kind.is_file()) {
            remove_if_abandoned(&entry.path());
        }
    }
}

/// Returns false if a sweep holds the file already.
fn hold(file: &File) -> bool {
    cfg!(windows) || !matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock))
}

#[cfg(windows)]
fn remove_if_abandoned(part: &Path) {
    use std::os::windows::fs::OpenOptionsExt;
    // To share a file with nobody is refused while anybody has it open.
    if File::options().read(true).share_mode(0).open(part).is_ok() {
        std::fs::remove_file(part).ok();
    }
}

#[cfg(not(windows))]
fn remove_if_abandoned(part: &Path) {
    use std::fs::TryLockError;
    /// Where the file system has no locks, a part is taken for abandoned after this long without a write.
    const ABANDONED: std::time::Duration = std::time::Duration::from_secs(3600);
    // NFS locks only what is open for writing.
    let Ok(file) = File::options().write(true).open(part).or_else(|_| File::open(part)) else { return };
    let age = || file.metadata().ok()?.modified().ok()?.elapsed().ok();
    let is_abandoned = match file.try_lock() {
        Ok(()) => true,
        Err(TryLockError::WouldBlock) => false,
        Err(TryLockError::Error(_)) => age().is_some_and(|age| age > ABANDONED),
    };
    if is_abandoned {
        std::fs::remove_file(part).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_takes_abandoned_parts_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let [abandoned, download] = [".spdg-abc.part", "film.part"].map(|name| folder.path().join(name));
        [&abandoned, &download].into_iter().for_each(|path| std::fs::write(path, "half").unwrap());
        let in_use = Part::create(folder.path()).unwrap();
        sweep(folder.path());
        assert_eq!([&abandoned, &download, &in_use.path].map(|path| path.exists()), [false, true, true]);
    }
}
