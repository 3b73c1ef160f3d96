//! Where the learner is in a lesson.

use super::{Change, Lesson, Passage, Readings, Scene, Step};
use crate::app::model::lab::Lab;
use crate::app::model::past::Mark;
use crate::app::model::session::Session;
use crate::app::model::view::View;
use crate::case::settings::Effect;

pub struct Player {
    pub lesson: Lesson,
    pub step: usize,
    /// What was measured before the step's change, once that has been made.
    pub before: Option<Readings>,
    /// Whether the present scene has been at its end, so that what is said of its outcome has come true.
    pub has_run: bool,
    /// Whether the learner has asked for the change, which has yet to be made.
    is_change_asked: bool,
}

impl Player {
    pub fn new(lesson: Lesson) -> Self {
        Self { lesson, step: 0, before: None, has_run: false, is_change_asked: false }
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.step]
    }

    pub fn is_on_last_step(&self) -> bool {
        self.step + 1 == self.lesson.steps.len()
    }

    /// The step's change, once it has been made.
    pub fn change_made(&self) -> Option<&Change> {
        self.step().change.as_ref().filter(|_| self.before.is_some())
    }

    /// Whether the step has no change left to make.
    pub fn is_answered(&self) -> bool {
        self.step().change.is_none() || self.before.is_some()
    }

    pub fn passage(&self) -> &Passage {
        self.change_made().map_or(&self.step().opening, |change| &change.answer)
    }

    /// The key of what the step is about: the setting that it names, or else the first that its change alters, or in
    /// which its runs differ. In the lab it is the gradient or the degree, if the change alters that.
    pub fn control(&self) -> Option<&'static str> {
        let step = self.step();
        let opening = &step.opening.scene;
        let changed = step.change.as_ref().map_or(opening, |change| &change.answer.scene);
        if let (Scene::Lab { experiment: before, .. }, Scene::Lab { experiment: after, .. }) = (opening, changed) {
            let gradient = (before.gradient != after.gradient).then_some("gradient");
            return gradient.or((before.degree != after.degree).then_some("degree"));
        }
        let first_and_last = opening.cases().first().zip(opening.cases().last());
        let pairs = opening.cases().iter().zip(changed.cases()).chain(first_and_last);
        let mut differing = pairs.flat_map(|(one, other)| one.settings.changed(&other.settings));
        step.control.or(differing.find(|setting| setting.effect != Effect::Session).map(|setting| setting.key))
    }

    /// Returns whether there is such a step.
    pub fn move_by(&mut self, steps: isize) -> bool {
        let step = self.step.checked_add_signed(steps).filter(|&step| step < self.lesson.steps.len());
        let Some(step) = step else { return false };
        self.step = step;
        self.before = None;
        self.has_run = false;
        self.is_change_asked = false;
        true
    }

    /// Notes when the scene reaches its end. A flow in a loop does, though it never settles.
    pub fn follow(&mut self, session: &Session, lab: &Lab) {
        let end_time = self.passage().scene.cases().first().map(|case| case.settings.end_time);
        let has_passed_end = session.is_current() && end_time.is_some_and(|end| session.time() >= end);
        self.has_run |= has_passed_end || self.is_settled(session, lab);
    }

    /// Counts from the end of the run on, even if a last frame is still on its way.
    pub fn ask_for_change(&mut self, session: &Session) {
        let is_in_lab = matches!(self.passage().scene, Scene::Lab { .. });
        self.is_change_asked = !self.is_answered() && (is_in_lab || (self.has_run && session.has_ended()));
    }

    /// Returns whether the change that was asked for is made. It waits for the scene to settle, since the answer
    /// compares with its final numbers.
    pub fn make_change(&mut self, session: &Session, lab: &Lab) -> bool {
        let is_made = self.is_change_asked && self.is_settled(session, lab);
        if is_made {
            self.before = Some(self.readings(session, lab));
            self.has_run = false;
            self.is_change_asked = false;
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
                let changed_at = self.before.as_ref().and_then(|before| before.evaluate("time").ok());
                let is_the_lessons = |mark: &Mark| Some(mark.time) == changed_at && !mark.is_by_hand();
                *cases == session.cases && session.marks.iter().all(is_the_lessons) && view.sampling == shown.sampling
            }
            Scene::Lab { experiment, studies, .. } => *experiment == lab.experiment && *studies == lab.studies,
        }
    }
}
