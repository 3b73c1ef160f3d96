//! Guided lessons: steps that set up a scene, say what to look at, and ask for a prediction.

mod file;
mod player;
mod readings;

use crate::app::model::diagram::Diagram;
use crate::app::model::view::View;
use crate::case::Case;
use crate::case::input::{InputError, choose};
use crate::case::presets::embedded;
use crate::live::lab::Experiment;
use std::path::Path;

pub use player::Player;
pub use readings::{Piece, Readings};

const BUILT_IN: &[(&str, &str)] = embedded!["assets/lessons":
    "why-it-matters",
    "cleaning",
    "vorticity-forms",
    "why-it-works",
    "div-curl",
    "staggered-mesh",
    "involution",
    "dissipation",
    "high-order",
    "time-step",
    "roll-up",
    "vortex-stretching",
    "mixing",
    "alfven",
    "stable-layer",
    "wave-beams",
    "vortex-street",
    "convection",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Scene {
    Flow { cases: Vec<Case>, view: Box<View> },
    Lab { experiment: Experiment, studies: bool, shows_cells: bool, diagram: Option<Diagram> },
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
    /// What is said once the opening scene has run to its end.
    pub result: String,
    pub question: String,
    /// The key of the setting that it is about, if the lesson names one.
    pub control: Option<&'static str>,
    /// Words of the notices that the step is there to show, and that its text explains.
    pub explains: Vec<String>,
    pub change: Option<Change>,
}

/// What the learner tries, to see whether the prediction holds.
#[derive(Clone, Debug)]
pub struct Change {
    pub button: String,
    /// Whether it acts on the flow as it stands, which otherwise starts again.
    pub continues: bool,
    /// Its text is shown once its scene has run to its end.
    pub answer: Passage,
}

#[derive(Clone, Debug)]
pub struct Lesson {
    pub title: String,
    pub summary: String,
    pub steps: Vec<Step>,
    /// Its file.
    pub text: String,
}

pub fn built_in() -> impl Iterator<Item = (&'static str, Lesson)> {
    BUILT_IN.iter().map(|(name, text)| (*name, Lesson::parse(text, Path::new("")).expect("the lessons are tested")))
}

pub fn names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|(name, _)| *name)
}

/// The file of a built-in lesson.
pub fn text(name: &str) -> Result<&'static str, InputError> {
    choose("lesson", &name.replace('_', "-"), BUILT_IN).map_err(InputError::new)
}

impl Lesson {
    /// The runs of all its scenes.
    pub fn cases_mut(&mut self) -> impl Iterator<Item = &mut Case> {
        let passages = self
            .steps
            .iter_mut()
            .flat_map(|step| [Some(&mut step.opening), step.change.as_mut().map(|change| &mut change.answer)]);
        passages.flatten().flat_map(|passage| match &mut passage.scene {
            Scene::Flow { cases, .. } => &mut cases[..],
            Scene::Lab { .. } => &mut [],
        })
    }

    /// A built-in lesson by its name, or a lesson file.
    #[cfg(not(target_family = "wasm"))]
    pub fn open(path: &Path) -> Result<Self, InputError> {
        match text(&path.to_string_lossy()) {
            Ok(text) => Self::parse(text, Path::new("")),
            Err(_) if crate::case::input::looks_like_a_file(path) => Self::read(path),
            Err(error) => Err(error),
        }
    }
}

impl Scene {
    /// The runs of a flow; the lab has none.
    pub fn cases(&self) -> &[Case] {
        match self {
            Self::Flow { cases, .. } => cases,
            Self::Lab { .. } => &[],
        }
    }
}

impl Passage {
    /// The checks that do not hold.
    pub fn failures<'a>(&'a self, readings: &'a Readings) -> impl Iterator<Item = &'a String> {
        self.checks.iter().filter(|check| readings.evaluate(check) != Ok(1.0))
    }
}
