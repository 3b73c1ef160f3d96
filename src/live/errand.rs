//! Work that needs the simulations, and so is done between two of their steps.

use super::scene::{Run, Scene};
use super::timeline::Timeline;
use crate::case::Case;
use crate::export::checkpoint::Checkpoint;
use crate::export::fields::{Moment, Selection};
use crate::export::folder::Folder;
use crate::export::named::named;
use crate::export::{atomic, spectrum, vtu};
use crate::platform::files;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, Serialize, Deserialize)]
pub enum Errand {
    /// Copies the runs, unless each is one of the `pristine` cases running its course.
    Keep {
        pristine: Vec<Case>,
    },
    FetchTimeline,
    Write {
        run: usize,
        path: PathBuf,
        content: Content,
    },
    #[cfg(test)]
    #[serde(skip)]
    Inspect(fn(&mut Scene, &Timeline) -> String),
}

/// What is written of the present state of a run.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Content {
    Checkpoint,
    Vtu,
    Spectrum,
    /// Into a folder.
    Arrays(Selection),
}

/// What an errand brings back.
#[derive(Serialize, Deserialize)]
pub enum Delivery {
    /// For each run a checkpoint, after its length as 8 little-endian bytes. Empty if none needs keeping.
    Kept(Vec<u8>),
    Timeline(Timeline),
    Message(String),
}

impl Errand {
    pub(super) fn carry_out(self, scene: &mut Scene, timeline: &Timeline) -> Result<Delivery> {
        Ok(match self {
            // A solve that a newer command cuts short leaves the earlier copy in place.
            Self::Keep { pristine } => Delivery::Kept(copy_if_precious(scene, &pristine).unwrap_or_default()),
            Self::FetchTimeline => Delivery::Timeline(timeline.clone()),
            Self::Write { run, path, content } => {
                content.write(&path, scene.runs.get_mut(run).context("the run has gone")?)?;
                Delivery::Message(files::hand_over(&path))
            }
            #[cfg(test)]
            Self::Inspect(inspect) => Delivery::Message(inspect(scene, timeline)),
        })
    }
}

impl Content {
    fn write(self, path: &Path, Run { case, simulation, .. }: &mut Run) -> Result<()> {
        let mesh = case.mesh();
        let time = simulation.time();
        match self {
            Self::Checkpoint => Checkpoint::of(case, simulation)?.write(path),
            Self::Vtu => {
                vtu::check(&mesh)?;
                let wanted = simulation.field_list();
                let fields = named(simulation, &wanted)?;
                atomic::write(path, |writer| vtu::write(writer, &case.name, time, &mesh, &fields))
            }
            Self::Spectrum => {
                let fields = named(simulation, &spectrum::FIELDS)?;
                atomic::write(path, |writer| spectrum::write(writer, &mesh, &fields))
            }
            Self::Arrays(arrays) => {
                let mut folder = Folder::open(path, |_| {})?;
                arrays.write(&mut folder, Moment::Final, &case.name, simulation);
                folder.outcome()
            }
        }
    }
}

/// Whether `run` is anything but one of the `pristine` cases running its course.
fn is_precious(run: &Run, pristine: &[Case]) -> bool {
    let is_this_run = |case: &Case| {
        let mut case = case.clone();
        case.settings.end_time = run.case.settings.end_time;
        case.settings.playback_speed = run.case.settings.playback_speed;
        case == run.case
    };
    let progress = run.simulation.progress();
    progress.stirred || progress.painted || !pristine.iter().any(is_this_run)
}

fn copy_if_precious(scene: &mut Scene, pristine: &[Case]) -> Result<Vec<u8>> {
    let mut kept = Vec::new();
    if scene.runs.iter().any(|run| is_precious(run, pristine)) {
        for run in &mut scene.runs {
            let mut bytes = Vec::new();
            Checkpoint::of(&run.case, &mut run.simulation)?.write_to(&mut bytes)?;
            kept.extend((bytes.len() as u64).to_le_bytes());
            kept.append(&mut bytes);
        }
    }
    Ok(kept)
}

/// The checkpoints of a [`Delivery::Kept`]; at least one.
pub fn read_kept(mut bytes: &[u8]) -> Result<Vec<Checkpoint>> {
    let mut runs = Vec::new();
    while !bytes.is_empty() || runs.is_empty() {
        let next = bytes
            .split_first_chunk()
            .and_then(|(length, rest)| rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?));
        let (run, rest) = next.context("the file is truncated")?;
        runs.push(Checkpoint::from_bytes(run)?);
        bytes = rest;
    }
    Ok(runs)
}
