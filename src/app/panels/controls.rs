//! The controls of the simulation: those that matter for this flow on top, and the rest folded.

use super::setting::control;
use crate::app::actions::{Action, Actions};
use crate::app::model::session::Session;
use crate::app::widgets::{choice, section, sentence, small};
use crate::case::Case;
use crate::case::comparisons::RUN_NAMES;
use crate::case::settings::{Group, SETTINGS, Setting};
use crate::render::theme::{self, Palette};
use eframe::egui::{RichText, Ui};

pub fn title(ui: &mut Ui, case: &Case) {
    ui.label(RichText::new(&case.name).font(theme::bold(theme::HEADING)));
    if !case.description.is_empty() {
        small(ui, &case.description, Palette::of(ui).muted);
    }
    ui.separator();
}

/// The controls of the settings that are `wanted`, and of use to this flow.
pub fn some(ui: &mut Ui, session: &Session, actions: &mut Actions, wanted: impl Fn(&Setting) -> bool) {
    let (Some(case), Some(traits)) = (session.selected_case(), session.traits()) else { return };
    for setting in SETTINGS.iter().filter(|setting| wanted(setting) && (setting.relevant)(&traits)) {
        control(ui, setting, case, session, actions);
    }
}

/// In a comparison, the choice of the run that the controls act on.
pub fn target(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    if session.cases.len() > 1 {
        let runs = RUN_NAMES.into_iter().zip((0..session.cases.len()).map(Some));
        let choices = [("all", None)].into_iter().chain(runs).collect::<Vec<_>>();
        let mut target = session.target;
        choice(ui, "Change run", "Which of the runs the controls and the exports act on.", &mut target, &choices);
        if target != session.target {
            actions.push(Action::Target(target));
        }
    }
}

/// Drag is what holds a forced flow steady, so there it is on top.
fn group(setting: &Setting, session: &Session) -> Group {
    let is_forced = session.selected_case().is_some_and(|case| case.force.is_some());
    if setting.key == "drag" && is_forced { Group::Main } else { setting.group }
}

pub fn main(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    target(ui, session, actions);
    some(ui, session, actions, |setting| group(setting, session) == Group::Main);
    for warning in session.selected_case().map(Case::warnings).unwrap_or_default() {
        small(ui, &sentence(&warning), Palette::of(ui).warning);
    }
}

pub fn folded(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    for (title, folded) in [("Mesh and method", Group::Method), ("Break the structure", Group::Structure)] {
        section(ui, title, |ui| some(ui, session, actions, |setting| group(setting, session) == folded));
    }
}
