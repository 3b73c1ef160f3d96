//! What passes between the window and the solver thread.

use super::scene::Scene;
use super::timeline::Timeline;
use crate::case::Case;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::flow::BlowUp;
use crate::flow::stir::Stir;
use crate::sample::{Picture, Request};
use std::sync::Arc;

/// Work that needs the simulations, such as an export. It may return a message for the user.
pub type Errand = Box<dyn FnOnce(&mut Scene, &Timeline) -> anyhow::Result<Option<String>> + Send>;

pub enum Command {
    /// Replaces the runs: one, or two to compare.
    Start {
        sources: Vec<Source>,
        play: bool,
    },
    /// Gives the runs new settings, carrying them over to a new mesh if need be.
    Update(Vec<Case>),
    Play(bool),
    Step,
    /// Pauses at the kept state nearest to a time, with the settings that it had.
    Seek(f64),
    Stir(Stir),
    View(Request),
    Errand(Errand),
}

impl Command {
    /// Whether a `later` command makes this one pointless.
    pub fn is_superseded_by(&self, later: &Self) -> bool {
        use Command::{Seek, Start, Update, View};
        matches!(
            (self, later),
            (Start { .. } | Update(_) | Seek(_), Start { .. })
                | (Update(_), Update(_))
                | (Seek(_), Seek(_))
                | (View(_), View(_))
        )
    }
}

/// Events are never dropped.
pub enum Event {
    /// A set-up has done this share, and is now in the named phase.
    Preparing(f32, &'static str),
    /// New runs have begun, with notices about their initial fields.
    Started(Vec<String>),
    /// The measurements of each run at one time.
    Rows(Vec<Row>),
    /// A setting (or "stir") changed at this time.
    Changed {
        time: f64,
        key: &'static str,
        case: Box<Case>,
    },
    /// The run goes on from an earlier time, and what lay after it is gone.
    Rewritten(f64),
    BlewUp {
        run: usize,
        blow_up: Box<BlowUp>,
    },
    Done(String),
    /// A command was not carried out. The runs are as they were.
    Failed(String),
    /// The solver panicked, and the runs are lost.
    Crashed(String),
}

/// The state of the runs at one moment. Only the newest frame is kept.
pub struct Frame {
    /// How many commands it reflects.
    pub handled: u64,
    /// These three have an entry for each run, and none before the first start.
    pub cases: Vec<Case>,
    pub rows: Vec<Row>,
    pub pictures: Vec<Arc<Picture>>,
    pub playing: bool,
    /// The times of the first and the last kept state.
    pub span: [f64; 2],
    /// The time of the last kept state before this one.
    pub previous: f64,
    pub steps_per_second: f64,
    /// The time spent on pictures, diagnostics and the timeline since play began, as a share of the stepping time.
    pub sampling_share: f64,
}

impl Frame {
    pub fn time(&self) -> f64 {
        self.rows.first().map_or(0.0, |row| row.diagnostics.time)
    }
}
