//! What passes between the window and the solver. It is plain data, since a worker shares no memory with its page.

use super::dab::Dab;
use super::errand::{Delivery, Errand};
use super::probes::Series;
use crate::case::Case;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::flow::BlowUp;
use crate::flow::stir::Stir;
use crate::sample::{Picture, Request};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub enum Command {
    /// Replaces the runs: one, or up to three to compare.
    Start {
        sources: Vec<Source>,
        play: bool,
    },
    /// Gives the runs new settings, carrying them over to a new mesh if need be. Like a stir, it sets a run going
    /// that has ended.
    Update(Vec<Case>),
    /// A run that has ended goes on past its end time, and one that has blown up tries again.
    Play(bool),
    /// Whether a run that has ended starts again, with its present settings.
    Loop(bool),
    Step,
    /// Pauses at the kept state nearest to a time, with the settings that it had.
    Seek(f64),
    Stir(Stir),
    /// Gives a flow dye if it has none.
    Paint(Dab),
    /// Returns to the moment before the last stir or change of setting.
    Undo,
    /// Returns to the moment of the last undo, unless something has been changed since.
    Redo,
    /// Goes on with copies of the runs at these places, each with its past.
    Regroup(Vec<usize>),
    /// Gives runs that were kept the readings that their probes had made.
    RecallProbes(Vec<Series>),
    /// Gives up the starts and changes of settings that have not been made yet.
    Abandon,
    View(Request),
    Errand(Errand),
}

impl Command {
    /// Whether it abandons a set-up or a long iterative solve, which starts over if it is still wanted.
    pub(super) fn is_urgent(&self) -> bool {
        matches!(
            self,
            Self::Start { .. }
                | Self::Update(_)
                | Self::Play(false)
                | Self::Seek(_)
                | Self::Undo
                | Self::Redo
                | Self::Abandon
        )
    }
}

/// Events are never dropped: the solver waits rather.
#[derive(Serialize, Deserialize)]
pub enum Event {
    /// A set-up has done this share, and is now in the named phase.
    Preparing(f32, String),
    /// New runs have begun, with notices about their initial fields.
    Started(Vec<String>),
    /// The measurements of each run at one time.
    Rows(Vec<Row>),
    /// A setting (or "stir") changed at this time.
    Changed {
        time: f64,
        key: String,
        /// Such as "ν = 0.01".
        label: String,
    },
    /// The run goes on from an earlier time, and what lay after it is gone.
    Rewritten(f64),
    /// What lies after this time is about to be undone.
    Undoing(f64),
    /// What was last undone holds again.
    Redone,
    /// The runs are now copies of those that were at these places.
    Regrouped(Vec<usize>),
    Delivered(Delivery),
    /// A command was not carried out. The runs are as they were.
    Failed(String),
    /// The solver panicked, and the runs are lost.
    Crashed(String),
}

/// The state of the runs at one moment. Only the newest frame is kept.
#[derive(Serialize, Deserialize)]
pub struct Frame {
    /// How many commands it reflects.
    pub handled: u64,
    /// These four have an entry for each run, and none before the first start.
    pub cases: Vec<Case>,
    pub rows: Vec<Row>,
    pub pictures: Vec<Arc<Picture>>,
    pub blow_ups: Vec<Option<Arc<BlowUp>>>,
    /// For each run in turn, each probe of the request.
    pub probes: Vec<Series>,
    /// What the runs have to say about their present state.
    pub notices: Vec<String>,
    pub playing: bool,
    /// What an undo would take back: "stir", "paint", or the key of a setting.
    pub undoable: Option<String>,
    pub can_redo: bool,
    /// The times of the first and the last kept state.
    pub span: [f64; 2],
    /// The time of the last kept state before this one.
    pub previous: f64,
    /// For each run, the CFL number of its last step; zero before the first.
    pub cfl_numbers: Vec<f64>,
    pub steps_per_second: f64,
    /// The time spent on pictures, diagnostics and the timeline since play began, as a share of the stepping time.
    pub sampling_share: f64,
}

/// What the solver sends.
pub(super) enum Report {
    Event(Event),
    Frame(Frame),
}

impl Frame {
    /// The time of the runs that have not blown up.
    pub fn time(&self) -> f64 {
        self.rows.iter().map(|row| row.diagnostics.time).fold(0.0, f64::max)
    }
}
