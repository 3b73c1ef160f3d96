//! Everything that a panel can ask for. Panels collect actions, and `perform.rs` carries them out.

use super::files::{Outcome, Purpose};
use super::lesson::Lesson;
use super::library::Opens;
use super::opening::Opening;
use super::verbs::{Description, Verb};
use crate::case::Case;
use crate::case::boundary::SolidEdit;
use crate::export::plot::graph::Graph;
use crate::flow::stir::Stir;
use crate::live::dab::Dab;
use eframe::egui::{self, Button, Ui};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Page {
    Flow,
    Lab,
}

/// What a small screen shows besides the picture.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Tab {
    Lesson,
    Controls,
    Picture,
    Plots,
}

pub enum Action {
    Do(Verb),
    TurnTo(Page),
    OpenFlow(Box<Case>),
    /// A card of the gallery.
    Open(Opens),
    BeginLesson(Lesson),
    EndLesson,
    /// Starts again with these variations of the present flow.
    Compare(Vec<Case>),
    /// Goes on with copies of the runs at these places.
    Regroup(Vec<usize>),
    /// Chooses the run that the controls act on; `None` for all.
    Target(Option<usize>),
    /// Gives a setting a value, written as in a case file.
    Set(&'static str, String),
    Seek(f64),
    Stir(Stir),
    /// Its amount is a share of what is typical of its field.
    Paint(Dab),
    AbandonSetUp,
    /// Stops reading or writing a file.
    AbandonFile,
    EditSolids(SolidEdit),
    Recover,
    Replay,
    CloseBlowUp,
    DismissNotice(String),
    DismissMessage,
    CloseEditor,
    RemoveReference,
    /// One of the two verbs that copy, for a case that is not the running one.
    Copy(Verb, Box<Case>),
    SavePlot(Box<Graph>, Purpose),
    /// Remembers where the site is, and copies a link to it.
    CopyLinkTo(String),
    LeaveEmbedding,
    File(Outcome),
}

impl From<Verb> for Action {
    fn from(verb: Verb) -> Self {
        Self::Do(verb)
    }
}

impl From<Opening> for Action {
    fn from(opening: Opening) -> Self {
        match opening {
            Opening::Flow(source) => Self::File(Outcome::Flow(source)),
            Opening::Comparison(comparison) => Self::Open(Opens::Comparison(comparison)),
            Opening::Lesson(lesson) => Self::BeginLesson(lesson),
        }
    }
}

/// What the panels asked for in one frame, in order.
#[derive(Default)]
pub struct Actions {
    pub asked: Vec<Action>,
    /// The setting whose control is under the pointer.
    pub hovered: Option<&'static str>,
}

impl Actions {
    pub fn push(&mut self, action: impl Into<Action>) {
        self.asked.push(action.into());
    }

    /// A button for `verb`, under its own label or another.
    pub fn button(&mut self, ui: &mut Ui, verb: Verb, button: Button) {
        if ui.add(button).on_hover_text(verb.hint(ui.ctx())).clicked() {
            self.push(verb);
        }
    }

    pub fn menu_entry(&mut self, ui: &mut Ui, verb: Verb) {
        let Description { label, shortcut, .. } = verb.describe();
        let shortcut = shortcut.map_or(String::new(), |shortcut| ui.ctx().format_shortcut(&shortcut));
        self.button(ui, verb, egui::Button::new(label).shortcut_text(shortcut));
    }
}
