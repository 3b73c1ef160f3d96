//! What a run starts from: a preset, a case file or a checkpoint.

use super::checkpoint::{Checkpoint, MAGIC};
use super::one_line;
use crate::case::input::looks_like_a_file;
use crate::case::settings::Effect;
use crate::case::{Case, InputError, presets};
use crate::flow::{Simulation, StartError, Watch};
use crate::platform::files;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub case: Case,
    pub checkpoint: Option<Arc<Checkpoint>>,
}

impl From<Case> for Source {
    fn from(case: Case) -> Self {
        Self { case, checkpoint: None }
    }
}

impl From<Checkpoint> for Source {
    fn from(checkpoint: Checkpoint) -> Self {
        Self { case: checkpoint.case.clone(), checkpoint: Some(Arc::new(checkpoint)) }
    }
}

impl Source {
    /// A preset's name wins over a file of the same name, which `./name` reaches.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        if let Some(line) =
            path.to_str().and_then(|text| text.strip_prefix(one_line::PREFIX)).filter(|_| !path.exists())
        {
            return Case::parse(&one_line::decode(line)?).map(Self::from);
        }
        match presets::load(&path.to_string_lossy()) {
            Ok(case) => Ok(case.into()),
            Err(error) if !looks_like_a_file(path) => Err(error),
            Err(_) if is_checkpoint(path) => Checkpoint::read(path).map(Self::from),
            Err(_) => Case::read(path).map(Self::from),
        }
    }

    pub fn start_time(&self) -> f64 {
        self.checkpoint.as_ref().map_or(0.0, |checkpoint| checkpoint.state.progress.time)
    }

    /// The simulation, and notices about its initial field.
    pub fn start(&self, watch: &Watch) -> Result<(Simulation, Vec<String>), StartError> {
        let Some(checkpoint) = &self.checkpoint else { return Simulation::start(&self.case, watch) };
        let changed = self.case.settings.changed(&checkpoint.case.settings);
        let too_late = changed.filter(|setting| setting.effect == Effect::Restart).map(|setting| {
            format!("{} acts only on the start of a flow, so the checkpoint goes on as it was", setting.key)
        });
        Ok((checkpoint.resume(&self.case, watch)?, too_late.collect()))
    }
}

fn is_checkpoint(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    // Only a regular file is peeked at: a pipe would lose the bytes.
    let has_magic = files::is_file(path)
        && files::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *MAGIC;
    has_magic || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("spdg"))
}
