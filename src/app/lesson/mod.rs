//! Guided lessons: steps that set up a scene, say what to look at, and ask for a prediction.

mod file;
mod panel;
mod readings;

use super::{App, Page};
use crate::app::model::view::View;
use crate::case::Case;
use crate::case::input::{InputError, choose};
use crate::case::presets::embedded;
use crate::live::Command;
use crate::live::lab::Experiment;
use readings::Readings;
use std::path::Path;

const BUILT_IN: &[(&str, &str)] = embedded!["assets/lessons":
    "div-curl",
    "staggered-mesh",
    "involution",
    "dissipation",
    "high-order",
    "time-step",
    "roll-up",
    "vortex-stretching",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Scene {
    Flow { cases: Vec<Case>, view: Box<View> },
    Lab { experiment: Experiment, studies: bool, shows_cells: bool },
}

/// A scene and what is said about it.
#[derive(Clone, Debug)]
pub struct Passage {
    pub scene: Scene,
    /// With `{expression}` for each number.
    pub text: String,
    /// Conditions that must hold once the scene has run to its end.
    pub checks: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub title: String,
    pub opening: Passage,
    pub question: String,
    /// The label of the button, and what follows when it is pressed.
    pub change: Option<(String, Passage)>,
}

#[derive(Clone, Debug)]
pub struct Lesson {
    pub title: String,
    pub summary: String,
    pub steps: Vec<Step>,
}

pub fn built_in() -> impl Iterator<Item = (&'static str, Lesson)> {
    BUILT_IN.iter().map(|(name, text)| (*name, Lesson::parse(text, Path::new("")).expect("the lessons are tested")))
}

/// The file of a built-in lesson.
pub fn text(name: &str) -> Result<&'static str, InputError> {
    choose("lesson", &name.replace('_', "-"), BUILT_IN).map_err(InputError::new)
}

impl Lesson {
    /// A built-in lesson by its name, or a lesson file.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        match text(&path.to_string_lossy()) {
            Ok(text) => Self::parse(text, Path::new("")),
            Err(_) if crate::case::input::looks_like_a_file(path) => Self::read(path),
            Err(error) => Err(error),
        }
    }
}

/// Where the learner is in a lesson.
pub struct Player {
    pub lesson: Lesson,
    pub step: usize,
    /// What was measured before the step's change, once that has been made.
    before: Option<Readings>,
}

impl Player {
    pub fn passage(&self) -> &Passage {
        let step = &self.lesson.steps[self.step];
        step.change.as_ref().filter(|_| self.before.is_some()).map_or(&step.opening, |(_, answer)| answer)
    }
}

impl App {
    pub(super) fn begin_lesson(&mut self, lesson: Lesson) {
        self.lesson = Some(Player { lesson, step: 0, before: None });
        self.set_scene(true);
    }

    pub(super) fn move_in_lesson(&mut self, by: isize) {
        let Some(player) = &mut self.lesson else { return };
        if let Some(step) = player.step.checked_add_signed(by).filter(|&step| step < player.lesson.steps.len()) {
            (player.step, player.before) = (step, None);
            self.set_scene(true);
        }
    }

    /// Waits for the scene to settle, since the answer compares with its final numbers.
    pub(super) fn make_change(&mut self) {
        let (readings, is_settled) = (self.readings(), self.is_settled());
        let is_open =
            |player: &&mut Player| player.before.is_none() && player.lesson.steps[player.step].change.is_some();
        if let Some(player) = self.lesson.as_mut().filter(is_open).filter(|_| is_settled) {
            player.before = Some(readings);
            self.set_scene(false);
        }
    }

    /// Shows the present passage. Unless it `restarts`, a change of view alone leaves the runs as they are.
    fn set_scene(&mut self, restarts: bool) {
        match self.lesson.as_ref().map(|player| player.passage().scene.clone()) {
            Some(Scene::Flow { cases, view }) => {
                (self.page, self.view, self.target) = (Page::Flow, *view, None);
                self.session.request(self.view.request());
                if restarts || cases != self.session.cases {
                    self.session.start(cases.into_iter().map(Into::into).collect(), true);
                }
            }
            Some(Scene::Lab { experiment, studies, shows_cells }) => {
                (self.page, self.lab.experiment, self.lab.studies, self.lab.look) =
                    (Page::Lab, experiment, studies, Default::default());
                self.lab.look.overlays.primal_mesh = shows_cells;
                self.session.send(Command::Play(false));
            }
            None => {}
        }
    }

    /// Whether the scene has run to its end, so that its numbers are final.
    pub(super) fn is_settled(&self) -> bool {
        match self.page {
            Page::Flow => self.session.is_current() && self.session.has_ended(),
            Page::Lab => self.lab.is_current(),
        }
    }
}
