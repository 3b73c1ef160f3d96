//! Text that grows line by line in constant memory, and can be copied out whole at any moment.

use anyhow::{Context, Result};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;

/// The bytes that gather in memory before they go to the disk.
const BATCH: usize = 1 << 16;

#[cfg(not(target_family = "wasm"))]
type Spool = std::fs::File;
/// A page has no disk.
#[cfg(target_family = "wasm")]
type Spool = std::io::Cursor<Vec<u8>>;

pub struct Journal {
    /// Has no name, so not even a kill leaves it behind.
    spool: Spool,
    spooled: u64,
    pending: String,
    next_batch: usize,
}

impl Journal {
    pub fn new(folder: &Path) -> Result<Self> {
        #[cfg(not(target_family = "wasm"))]
        let spool = tempfile::tempfile_in(folder);
        #[cfg(target_family = "wasm")]
        let spool = std::io::Result::Ok(Spool::default());
        let spool = spool.with_context(|| format!("cannot write in {}", folder.display()))?;
        Ok(Self { spool, spooled: 0, pending: String::new(), next_batch: BATCH })
    }

    /// While the disk is full the lines stay in memory, so none is lost.
    pub fn add(&mut self, line: &str) {
        self.pending.extend([line, "\n"]);
        if self.pending.len() >= self.next_batch {
            let written = self
                .spool
                .seek(SeekFrom::Start(self.spooled))
                .and_then(|_| self.spool.write_all(self.pending.as_bytes()));
            if written.is_ok() {
                self.spooled += self.pending.len() as u64;
                self.pending.clear();
            }
            self.next_batch = self.pending.len() + BATCH;
        }
    }

    pub fn bytes(&self) -> u64 {
        self.spooled + self.pending.len() as u64
    }

    pub fn is_empty(&self) -> bool {
        self.bytes() == 0
    }

    pub fn copy_to(&mut self, mut writer: impl Write) -> Result<()> {
        self.spool.rewind()?;
        std::io::copy(&mut (&mut self.spool).take(self.spooled), &mut writer)?;
        Ok(writer.write_all(self.pending.as_bytes())?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_journal_comes_out_whole_at_any_moment_and_is_not_in_memory() {
        let folder = tempfile::tempdir().unwrap();
        let mut journal = Journal::new(folder.path()).unwrap();
        let mut expected = String::new();
        for number in 0..100_000 {
            journal.add(&number.to_string());
            expected += &format!("{number}\n");
            if number % 33_333 == 0 {
                let mut copy = Vec::new();
                journal.copy_to(&mut copy).unwrap();
                assert!(copy == expected.as_bytes());
            }
        }
        assert!(journal.pending.capacity() <= 4 * BATCH && expected.len() > 8 * BATCH);
    }
}
