//! A folder of outputs, in which a file that fails never costs the others.

use super::atomic::{self, Displaced};
use super::part;
use anyhow::{Result, anyhow};
use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

/// A full disk fails every snapshot, and the first few say it all.
const LISTED_FAULTS: usize = 20;

pub struct Folder {
    path: PathBuf,
    /// What is wrong with each file whose last write failed.
    faults: Vec<(String, String)>,
    unlisted_faults: usize,
    /// The writes whose content is nowhere, not even beside its place.
    losses: usize,
    stand_ins: HashMap<String, PathBuf>,
    /// Told of each listed fault as it arises.
    report: fn(&str),
}

impl Folder {
    /// Makes the folder if need be, and clears it of what a killed process left half written.
    pub fn open(path: &Path, report: fn(&str)) -> Result<Self> {
        atomic::create_folder(path)?;
        part::sweep(path);
        Ok(Self {
            path: path.to_owned(),
            faults: Vec::new(),
            unlisted_faults: 0,
            losses: 0,
            stand_ins: HashMap::new(),
            report,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Returns where the content now is: under `name`, beside it, or nowhere.
    pub fn write(&mut self, name: &str, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Option<PathBuf> {
        let path = self.path.join(name);
        match atomic::write_or_beside(&path, self.stand_ins.get(name).map(PathBuf::as_path), content) {
            Ok(()) => {
                self.forget_failure(name);
                Some(path)
            }
            Err(error) => {
                let Some(Displaced { stand_in, .. }) = error.downcast_ref() else {
                    self.fail(name, &error);
                    return None;
                };
                self.list_fault(name, &error);
                self.stand_ins.insert(name.to_owned(), stand_in.clone());
                Some(stand_in.clone())
            }
        }
    }

    /// Copies the file `name`, which is about to be replaced, to `copy`. Returns the notice that says so.
    pub fn keep_copy(&mut self, name: &str, copy: &str) -> Option<String> {
        let path = self.path.join(name);
        let copy = self.write(copy, |writer| Ok(std::io::copy(&mut std::fs::File::open(&path)?, writer).map(drop)?))?;
        Some(format!("what {} held before is kept as {}", path.display(), copy.display()))
    }

    pub fn remove(&mut self, name: &str) {
        std::fs::remove_file(self.path.join(name)).ok();
        self.forget_failure(name);
    }

    /// Records why `name` could not be written.
    pub fn fail(&mut self, name: &str, error: &anyhow::Error) {
        self.losses += 1;
        self.list_fault(name, error);
    }

    pub fn losses(&self) -> usize {
        self.losses
    }

    fn list_fault(&mut self, name: &str, error: &anyhow::Error) {
        let message = format!("{error:#}");
        if let Some((_, known)) = self.faults.iter_mut().find(|(faulty, _)| faulty == name) {
            *known = message;
        } else if self.faults.len() < LISTED_FAULTS {
            (self.report)(&message);
            self.faults.push((name.to_owned(), message));
        } else {
            self.unlisted_faults += 1;
        }
    }

    /// Drops what is wrong with `name`, and the file that was written in its place.
    pub fn forget_failure(&mut self, name: &str) {
        self.faults.retain(|(faulty, _)| faulty != name);
        if let Some(outdated) = self.stand_ins.remove(name) {
            std::fs::remove_file(outdated).ok();
        }
    }

    pub fn faults(&self) -> Vec<String> {
        let rest = (self.unlisted_faults > 0).then(|| format!("{} more writes failed", self.unlisted_faults));
        self.faults.iter().map(|(_, message)| message.clone()).chain(rest).collect()
    }

    /// An error unless every file is under its own name.
    pub fn outcome(&self) -> Result<()> {
        match &self.faults()[..] {
            [] => Ok(()),
            faults => Err(anyhow!("{}", faults.join("\n"))),
        }
    }
}
