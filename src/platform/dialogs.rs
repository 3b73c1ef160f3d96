//! The system's dialogs for choosing a file or a folder.

use std::path::{Path, PathBuf};
use std::pin::Pin;

/// What a dialog belongs to.
pub type Window = winit::window::Window;

#[derive(Clone, Copy)]
pub enum Choice {
    FileToRead,
    FileToWrite,
    Folder,
}

/// Opens a dialog at `suggested`, and returns the means to wait for its answer.
///
/// macOS wants the dialog made on the window's thread; only the waiting may happen on another.
pub fn open(
    choice: Choice,
    title: &str,
    suggested: &Path,
    filters: &[(&str, &[&str])],
    parent: Option<&Window>,
) -> impl FnOnce() -> Option<PathBuf> + Send + use<> {
    let mut dialog = rfd::AsyncFileDialog::new().set_title(title);
    if let Some(parent) = parent {
        dialog = dialog.set_parent(parent);
    }
    let folder = suggested.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if let Ok(folder) = std::path::absolute(folder) {
        dialog = dialog.set_directory(folder);
    }
    for (kind, extensions) in filters {
        dialog = dialog.add_filter(*kind, extensions);
    }
    let name = suggested.file_name().unwrap_or_default().to_string_lossy();
    let chosen: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = match choice {
        Choice::FileToRead => Box::pin(dialog.pick_file()),
        Choice::FileToWrite => Box::pin(dialog.set_file_name(name).save_file()),
        Choice::Folder => Box::pin(dialog.set_can_create_directories(true).pick_folder()),
    };
    || pollster::block_on(chosen).map(|file| file.path().to_owned())
}
