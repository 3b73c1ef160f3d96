//! A page's files, which are all in memory.
//!
//! Those that the user has picked or dropped are known by their names alone, so a case finds its arrays whatever
//! folder it names. Those that are written wait here until they are handed over as a download.

use super::host;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Cursor, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// An open file, which can be read and sought in.
pub type File = Cursor<Vec<u8>>;

/// No export grows past this, so that there is room left to pack it.
const MAX_WRITTEN_BYTES: usize = 768 << 20;

thread_local! {
    static WRITTEN: RefCell<BTreeMap<PathBuf, Vec<u8>>> = RefCell::default();
}

fn name_of(path: &Path) -> String {
    path.to_string_lossy().rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or("flow").into()
}

fn find(path: &Path) -> io::Result<js_sys::Uint8Array> {
    let advice = "a page has only the files that it is given, so pick or drop this one together with the case";
    host::file(&name_of(path)).ok_or_else(|| io::Error::new(ErrorKind::NotFound, advice))
}

pub fn open(path: &Path) -> io::Result<File> {
    Ok(Cursor::new(find(path)?.to_vec()))
}

pub fn size(path: &Path) -> io::Result<Option<u64>> {
    Ok(Some(find(path)?.length().into()))
}

pub fn is_file(path: &Path) -> bool {
    find(path).is_ok()
}

/// A file that takes at most `room` bytes.
struct Bounded {
    bytes: Vec<u8>,
    room: usize,
}

impl Write for Bounded {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + more.len() > self.room {
            let limit = MAX_WRITTEN_BYTES >> 20;
            return Err(io::Error::other(format!("a page exports at most {limit} MiB at a time")));
        }
        self.bytes.try_reserve(more.len())?;
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// On an error, the rest of the export that the file belongs to is dropped.
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let waiting: usize = WRITTEN.with_borrow(|written| written.values().map(Vec::len).sum());
    let mut file = Bounded { bytes: Vec::new(), room: MAX_WRITTEN_BYTES.saturating_sub(waiting) };
    content(&mut file).inspect_err(|_| drop(WRITTEN.take()))?;
    WRITTEN.with_borrow_mut(|written| written.insert(path.to_owned(), file.bytes));
    Ok(())
}

/// Downloads the file that has been written, or the folder as a zip archive, and returns a sentence that says so.
pub fn hand_over(path: &Path) -> String {
    let mut written = WRITTEN.take();
    let mut name = name_of(path);
    let bytes = written.remove(path).unwrap_or_else(|| {
        name += ".zip";
        written.retain(|file, _| file.starts_with(path));
        zipped(written).expect("an archive in memory can be written")
    });
    host::download(&name, &bytes);
    format!("Downloaded {name}")
}

fn zipped(files: BTreeMap<PathBuf, Vec<u8>>) -> zip::result::ZipResult<Vec<u8>> {
    let room = files.values().map(|bytes| bytes.len() + 512).sum();
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::with_capacity(room)));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (path, bytes) in files {
        archive.start_file(name_of(&path), stored)?;
        archive.write_all(&bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
