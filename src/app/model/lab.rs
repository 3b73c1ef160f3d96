//! The operator lab: its experiment, and the results that are computed for it in the background.

use super::diagram::Diagram;
use super::latest::Latest;
use crate::live::Wake;
use crate::live::lab::{Convergence, Experiment, Kind, Outcome, Study};
use crate::render::Look;

#[derive(Default)]
pub struct Lab {
    pub experiment: Experiment,
    /// Whether the convergence study is wanted; it then follows the field and N.
    pub studies: bool,
    pub look: Look,
    /// What is shown in the place of the maps.
    pub diagram: Option<Diagram>,
    outcome: Latest<Experiment>,
    study: Latest<Convergence>,
}

impl Lab {
    /// The part of the experiment that the study depends on, if there is to be one.
    fn study_input(&self) -> Option<Convergence> {
        let Experiment { kind, typed, degree, .. } = self.experiment.clone();
        (self.studies && kind != Kind::Random).then_some(Convergence(Experiment {
            kind,
            typed,
            degree,
            ..Experiment::default()
        }))
    }

    pub fn is_current(&self) -> bool {
        self.outcome.is_current(&self.experiment)
            && self.study_input().is_none_or(|input| self.study.is_current(&input))
    }

    pub fn results(&self) -> (Option<&Outcome>, Option<&Study>) {
        (self.outcome.value.as_ref(), self.study.value.as_ref().filter(|_| self.study_input().is_some()))
    }

    /// Collects finished work, and starts what the experiment now calls for.
    pub fn follow(&mut self, wake: &Wake) {
        self.outcome.follow(&self.experiment, wake);
        if let Some(input) = self.study_input() {
            self.study.follow(&input, wake);
        }
    }

    pub fn error(&self) -> Option<&str> {
        self.outcome.error.as_deref()
    }

    /// Whether there is a study to show, or one on its way.
    pub fn has_study(&self) -> bool {
        self.study_input().is_some()
    }

    pub fn is_studying(&self) -> bool {
        self.study_input().is_some_and(|input| !self.study.is_current(&input))
    }
}
