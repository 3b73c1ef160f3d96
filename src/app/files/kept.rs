//! A flow that is kept for another window: its runs, and how the user had left them.
//!
//! The bytes are [`MAGIC`], the [`Surroundings`] after their length as 8 little-endian bytes, and the checkpoints of the
//! runs. Earlier releases kept the checkpoints alone.

use crate::app::model::past::Past;
use crate::app::model::session::Session;
use crate::app::model::view::View;
use crate::case::document;
use crate::case::view::Viewpoint;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::live::errand::read_kept;
use crate::live::probes::Series;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

const MAGIC: &[u8; 8] = b"spdgkept";
/// Enough for a plot, and few enough to be written every second.
const ROWS: usize = 400;

/// What a flow has besides its fields.
#[derive(Default, Serialize, Deserialize)]
pub struct Surroundings {
    pub is_playing: bool,
    /// The lines of a `[view]`.
    view: String,
    pub probes: Vec<Series>,
    /// The names of the columns in `past`, which another release may lay out differently.
    columns: Vec<String>,
    /// Encoded by itself, so that the rest can be read without it.
    past: Vec<u8>,
}

fn columns() -> Vec<String> {
    Row::default().columns().map(|(name, _)| name.into()).collect()
}

impl Surroundings {
    pub fn of(session: &Session, view: &View) -> Self {
        let rows = session.histories.iter().map(|history| history.abridged(ROWS)).collect();
        Self {
            is_playing: session.playing,
            view: view.viewpoint().to_toml(),
            probes: session.frame.as_ref().map(|frame| frame.probes.clone()).unwrap_or_default(),
            columns: columns(),
            past: postcard::to_stdvec(&Past { rows, marks: session.marks.clone() }).unwrap_or_default(),
        }
    }

    pub fn viewpoint(&self) -> Option<Viewpoint> {
        Viewpoint::read(&document::parse(&self.view).ok()?).ok()
    }

    /// Up to `time`, which is that of the checkpoints.
    pub fn past(&self, time: f64) -> Past {
        let past = (self.columns == columns()).then(|| postcard::from_bytes(&self.past).ok());
        let mut past: Past = past.flatten().unwrap_or_default();
        past.truncate_after(time);
        past
    }

    /// The bytes to keep, given those of the `checkpoints`.
    pub fn with(&self, checkpoints: &[u8]) -> Result<Vec<u8>> {
        let own = postcard::to_stdvec(self)?;
        Ok([MAGIC, &(own.len() as u64).to_le_bytes(), &own[..], checkpoints].concat())
    }
}

pub struct Kept {
    pub runs: Vec<Source>,
    pub surroundings: Surroundings,
}

impl Kept {
    /// Surroundings that cannot be read are left out, since the runs matter more.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (own, checkpoints) = match bytes.strip_prefix(MAGIC) {
            Some(rest) => rest
                .split_first_chunk()
                .and_then(|(length, rest)| rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?))
                .context("the file is truncated")?,
            None => (&[][..], bytes),
        };
        let runs = read_kept(checkpoints)?.into_iter().map(Source::from).collect();
        Ok(Self { runs, surroundings: postcard::from_bytes(own).unwrap_or_default() })
    }
}
