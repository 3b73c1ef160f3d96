//! The controls of the simulation: those that matter for this flow on top, and the rest folded.

use super::setting::control;
use crate::app::actions::{Action, Actions};
use crate::app::model::session::Session;
use crate::app::widgets::{choice, section, sentence, small};
use crate::case::Case;
use crate::case::comparisons::RUN_NAMES;
use crate::case::settings::{Group, SETTINGS, Setting};
use crate::physics::Parameters;
use crate::render::theme::{self, Palette};
use eframe::egui::{CollapsingHeader, RichText, Ui};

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
    super::solids::controls(ui, session, actions);
    for warning in session.selected_case().map(Case::warnings).unwrap_or_default() {
        small(ui, &sentence(&warning), Palette::of(ui).warning);
    }
}

/// Whether a folded control has a use with these `parameters`.
fn is_of_use(setting: &Setting, parameters: &Parameters) -> bool {
    match setting.key {
        "rotation_axis" => parameters.rotation != 0.0,
        "tolerance" => parameters.is_automatic(),
        // The automatic step makes these two needless. They show only so that they can be switched off.
        "long_steps" => parameters.long_steps,
        "implicit_stabilisation" => parameters.implicit_stabilisation,
        _ => true,
    }
}

pub fn folded(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let Some(case) = session.selected_case() else { return };
    let parameters = &case.settings.parameters;
    let mut show = |ui: &mut Ui, folded: Group| {
        some(ui, session, actions, |setting| group(setting, session) == folded && is_of_use(setting, parameters));
    };
    ui.separator();
    let rotation = CollapsingHeader::new(RichText::new("Rotation").font(theme::bold(theme::BODY)));
    let turns = parameters.rotation != 0.0 || parameters.beta != 0.0;
    rotation.id_salt(("rotation", &case.name)).default_open(turns).show_unindented(ui, |ui| show(ui, Group::Rotation));
    for (title, folded) in [("Mesh and method", Group::Method), ("Break the structure", Group::Structure)] {
        section(ui, title, |ui| show(ui, folded));
    }
}
