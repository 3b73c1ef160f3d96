//! Files that appear whole or not at all, so that a kill or a full disk never damages an earlier one.

use super::part::{self, Part};
use anyhow::{Context, Result, bail};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The pauses between tries to replace a file, in milliseconds. A virus scanner or an indexer lets go within them.
const PAUSES: [u64; 5] = [10, 30, 100, 250, 600];

/// A file could not be replaced, and its content was saved under another name.
#[derive(Debug, thiserror::Error)]
#[error("cannot replace {}: {cause}; wrote {} instead", wanted.display(), stand_in.display())]
pub struct Displaced {
    wanted: PathBuf,
    cause: io::Error,
    pub stand_in: PathBuf,
}

/// Writes `content` to `path`, or beside it with the error [`Displaced`].
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    part::sweep(folder_of(path));
    write_or_beside(path, None, content)
}

/// As [`write`], for a folder that has been swept. The `stand_in` that `path` was given before is used again.
pub fn write_or_beside(
    path: &Path,
    stand_in: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    #[cfg(target_family = "wasm")]
    if crate::platform::IS_PAGE {
        return crate::platform::files::write(path, content);
    }
    // Writing through a link replaces what it points to, not the link.
    let target = path.canonicalize().ok().filter(|target| target.is_file()).unwrap_or_else(|| path.to_owned());
    let cannot_write = || format!("cannot write {}", path.display());
    let part = fill(&target, content).with_context(cannot_write)?;
    let Err(cause) = replace(&part.path, &target) else { return Ok(()) };
    let stand_in = match stand_in {
        Some(stand_in) if replace(&part.path, stand_in).is_ok() => stand_in.to_owned(),
        _ => {
            let free = free_name(&target);
            std::fs::rename(&part.path, &free).with_context(cannot_write)?;
            free
        }
    };
    Err(Displaced { wanted: path.to_owned(), cause, stand_in }.into())
}

pub fn create_folder(path: &Path) -> Result<()> {
    if crate::platform::IS_PAGE {
        return Ok(());
    }
    std::fs::create_dir_all(path).with_context(|| format!("cannot create the folder {}", path.display()))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A part beside `target` that holds `content`, safely on the disk.
fn fill(target: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Part> {
    let folder = folder_of(target);
    if !folder.is_dir() {
        bail!("there is no folder {}", folder.display());
    }
    let part = Part::create(folder)?;
    #[cfg(unix)]
    inherit_permissions(&part.file, target);
    let mut writer = BufWriter::new(&part.file);
    content(&mut writer)?;
    writer.into_inner().map_err(|error| error.into_error())?;
    unless_unsupported(part.file.sync_all())?;
    Ok(part)
}

/// Gives `file` the owner and the permissions of `earlier`, as far as the user's rights and the file system allow.
#[cfg(unix)]
fn inherit_permissions(file: &std::fs::File, earlier: &Path) {
    use std::os::unix::fs::{MetadataExt, fchown};
    if let Some(earlier) = earlier.metadata().ok().filter(|earlier| earlier.is_file()) {
        let group = Some(earlier.gid());
        fchown(file, Some(earlier.uid()), group).or_else(|_| fchown(file, None, group)).ok();
        file.set_permissions(earlier.permissions()).ok();
    }
}

/// Network shares and FUSE mounts may be unable to flush to the disk, which says nothing against the data.
fn unless_unsupported(flushed: io::Result<()>) -> io::Result<()> {
    #[cfg(unix)]
    const CODES: [i32; 2] = [libc::ENOTSUP, libc::ENOTTY];
    /// Windows calls these ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    const CODES: [i32; 2] = [1, 50];
    match flushed {
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => Ok(()),
        Err(error) if error.raw_os_error().is_some_and(|code| CODES.contains(&code)) => Ok(()),
        flushed => flushed,
    }
}

fn replace(part: &Path, target: &Path) -> io::Result<()> {
    if target.exists() && !target.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    patiently(|| std::fs::rename(part, target))
}

/// Tries again while the file is held by another program, which Windows reports as a denied access.
fn patiently(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    let is_held = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy)
            || (cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION))
    };
    for pause in PAUSES {
        match attempt() {
            Err(error) if is_held(&error) => std::thread::sleep(Duration::from_millis(pause)),
            result => return result,
        }
    }
    attempt()
        .map_err(|error| io::Error::new(error.kind(), format!("it is protected, or open in another program: {error}")))
}

/// The first of `history-1.csv`, `history-2.csv` … that does not exist.
fn free_name(path: &Path) -> PathBuf {
    let numbered = |number: u64| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    (1..).map(numbered).find(|path| path.symlink_metadata().is_err()).expect("a folder holds finitely many files")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write_text(path: &Path, text: &str) -> Result<()> {
        write(path, |writer| Ok(writer.write_all(text.as_bytes())?))
    }

    #[test]
    fn a_file_that_is_held_for_a_moment_is_tried_again_and_a_full_disk_is_not() {
        let tries_until_success = |kind: ErrorKind| {
            let mut tries = 0;
            let attempt = || {
                tries += 1;
                if tries < 3 { Err(kind.into()) } else { Ok(()) }
            };
            (patiently(attempt).is_ok(), tries)
        };
        assert_eq!(tries_until_success(ErrorKind::PermissionDenied), (true, 3));
        assert_eq!(tries_until_success(ErrorKind::StorageFull), (false, 1));
    }

    #[test]
    fn what_cannot_be_replaced_gets_a_neighbour_that_replaces_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        std::fs::create_dir(path("history.csv")).unwrap();
        write_text(&path("history-1.csv"), "the user's").unwrap();
        let message = write_text(&path("history.csv"), "new").unwrap_err().to_string();
        assert!(message.contains("history-2.csv instead"), "{message}");
        assert_eq!(std::fs::read(path("history-1.csv")).unwrap(), b"the user's");
        assert_eq!(std::fs::read(path("history-2.csv")).unwrap(), b"new");
    }

    #[cfg(unix)]
    #[test]
    fn a_share_that_cannot_flush_is_no_failure_but_a_disk_that_fails_to_is() {
        let flushed = |code| unless_unsupported(Err(io::Error::from_raw_os_error(code))).is_ok();
        assert_eq!([libc::ENOTSUP, libc::EINVAL, libc::EIO, libc::ENOSPC].map(flushed), [true, true, false, false]);
    }

    #[cfg(unix)]
    #[test]
    fn replacing_a_file_keeps_its_permissions_and_the_links_to_it() {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        write_text(&file, "earlier").unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        for mode in [0o600, 0o664] {
            std::fs::set_permissions(&file, PermissionsExt::from_mode(mode)).unwrap();
            write_text(&link, "later").unwrap();
            assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, mode);
        }
        assert!(link.is_symlink() && std::fs::read(&file).unwrap() == b"later");
    }
}
