//! Where the learner is in a lesson.

use super::{Lesson, Passage, Readings, Scene};
use crate::app::model::lab::Lab;
use crate::app::model::session::Session;
use crate::app::model::view::View;
use crate::case::settings::Effect;

pub struct Player {
    pub lesson: Lesson,
    pub step: usize,
    /// What was measured before the step's change, once that has been made.
    pub before: Option<Readings>,
}

impl Player {
    pub fn new(lesson: Lesson) -> Self {
        Self { lesson, step: 0, before: None }
    }

    pub fn passage(&self) -> &Passage {
        let step = &self.lesson.steps[self.step];
        step.change.as_ref().filter(|_| self.before.is_some()).map_or(&step.opening, |(_, answer)| answer)
    }

    /// The setting that the step is about: the one it names, or else the first that its change alters, or in which its runs differ.
    pub fn control(&self) -> Option<&'static str> {
        let step = &self.lesson.steps[self.step];
        let passages = [&step.opening].into_iter().chain(step.change.as_ref().map(|(_, answer)| answer));
        let runs: Vec<_> = passages
            .filter_map(|passage| if let Scene::Flow { cases, .. } = &passage.scene { Some(cases) } else { None })
            .collect();
        let pairs = runs.first()?.iter().zip(*runs.last()?).chain([(&runs[0][0], runs[0].last()?)]);
        let mut changed = pairs.flat_map(|(one, other)| one.settings.changed(&other.settings));
        step.control.or(changed.find(|setting| setting.effect != Effect::Session).map(|setting| setting.key))
    }

    /// Returns whether there is such a step.
    pub fn move_by(&mut self, steps: isize) -> bool {
        let step = self.step.checked_add_signed(steps).filter(|&step| step < self.lesson.steps.len());
        if let Some(step) = step {
            (self.step, self.before) = (step, None);
        }
        step.is_some()
    }

    /// Returns whether the step's change is made. It waits for the scene to settle, since the answer compares with
    /// its final numbers.
    pub fn make_change(&mut self, session: &Session, lab: &Lab) -> bool {
        let is_open = self.before.is_none() && self.lesson.steps[self.step].change.is_some();
        let is_made = is_open && self.is_settled(session, lab);
        if is_made {
            self.before = Some(self.readings(session, lab));
        }
        is_made
    }

    /// Whether the scene has run to its end, so that its numbers are final.
    pub fn is_settled(&self, session: &Session, lab: &Lab) -> bool {
        match self.passage().scene {
            Scene::Flow { .. } => session.is_settled(),
            Scene::Lab { .. } => lab.is_current(),
        }
    }

    /// The numbers that the present passage may use.
    pub fn readings(&self, session: &Session, lab: &Lab) -> Readings {
        let now = match self.passage().scene {
            Scene::Flow { .. } => Readings::of_runs(session),
            Scene::Lab { .. } => Readings::of_lab(lab),
        };
        match &self.before {
            Some(before) => now.after(before),
            None => now,
        }
    }

    /// Whether the learner has left the scene as the lesson set it up.
    pub fn is_as_scripted(&self, session: &Session, shown: &View, lab: &Lab) -> bool {
        match &self.passage().scene {
            Scene::Flow { cases, view } => {
                *cases == session.cases && session.marks.is_empty() && view.sampling == shown.sampling
            }
            Scene::Lab { experiment, studies, .. } => (experiment, *studies) == (&lab.experiment, lab.studies),
        }
    }
}
