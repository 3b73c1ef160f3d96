//! Reading files from the disk.

use std::io;
use std::path::Path;

/// An open file, which can be read and sought in.
pub type File = std::fs::File;

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// The bytes in a regular file; none for a folder, a pipe or a device.
pub fn size(path: &Path) -> io::Result<Option<u64>> {
    path.metadata().map(|metadata| metadata.is_file().then_some(metadata.len()))
}

/// Whether there is a regular file.
pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

/// Gives the user the file or folder that has been written, and returns a sentence that says so.
#[cfg(feature = "gui")]
pub fn hand_over(path: &Path) -> String {
    format!("Wrote {}", std::path::absolute(path).as_deref().unwrap_or(path).display())
}
