//! Files that appear whole or not at all, so that a kill or a full disk never damages an earlier one.

use anyhow::{Context, Result, bail};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A temporary file beside its target, which it replaces on [`Self::commit`].
pub struct AtomicFile {
    writer: BufWriter<NamedTempFile>,
    target: PathBuf,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        // Writing through a link replaces what it points to, not the link.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if target.exists() && !target.is_file() {
            bail!("{}: it exists and is not a regular file", cannot_write(path));
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            bail!("{}: there is no folder {}", cannot_write(path), folder.display());
        }
        // Opened as any other file is, so that it gets the usual permissions.
        let open = |path: &Path| std::fs::File::create_new(path);
        let file = tempfile::Builder::new().prefix(".spdg-").suffix(".part").make_in(folder, open);
        Ok(Self { writer: BufWriter::new(file.with_context(|| cannot_write(path))?), target })
    }

    /// Runs `write`, naming the file in any error.
    pub fn append(&mut self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        write(&mut self.writer).with_context(|| cannot_write(&self.target))
    }

    pub fn commit(self) -> Result<()> {
        let finish = || -> Result<()> {
            let file = self.writer.into_inner().map_err(|error| error.into_error())?;
            file.as_file().sync_all()?;
            file.persist(&self.target).map_err(|error| error.error)?;
            Ok(())
        };
        finish().with_context(|| cannot_write(&self.target))
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

pub fn write(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.append(write)?;
    file.commit()
}

pub fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).with_context(|| format!("cannot create the folder {}", path.display()))
}
