//! The parts that all layouts are made of, each given what it needs of the state.

use crate::app::actions::{Action, Actions, Page};
use crate::app::panels::lesson::{Card, TextSize};
use crate::app::panels::stage::Staging;
use crate::app::panels::{banners, controls, diagram, lab, picture, plots, stage};
use crate::app::plots::Data;
use crate::app::state::State;
use crate::app::widgets::section;
use crate::render::Gpu;
use crate::render::figure::Margins;
use crate::render::theme::Palette;
use eframe::egui::{self, Frame, ScrollArea, Ui};

/// That of a panel, with margins `x` and `y`.
pub fn frame(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::new().fill(Palette::of(ui).panel).inner_margin(egui::Margin::symmetric(x, y))
}

/// That of the panel which holds the figures.
pub fn stage_frame(ui: &Ui) -> Frame {
    frame(ui, 8, 6).fill(Palette::of(ui).background)
}

fn lesson_card(state: &State) -> Option<Card<'_>> {
    let player = state.lesson.as_ref()?;
    let following = state.library.lesson_after(&player.lesson);
    Some(Card { player, following, session: &state.session, view: &state.view, lab: &state.lab })
}

/// Scrolls `contents`. Each step of a lesson, each answer and each flow is read from its top.
pub fn scrolled(ui: &mut Ui, state: &mut State, contents: impl FnOnce(&mut Ui, &mut State)) {
    let passage = state.lesson.as_ref().map(|player| (&player.lesson.title, player.step, player.before.is_some()));
    let subject = (passage, state.session.cases.first().map(|case| &case.name), state.tab);
    ScrollArea::vertical().id_salt(subject).auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width() - 6.0);
        contents(ui, state);
    });
}

pub fn lesson_heading(ui: &mut Ui, state: &State, actions: &mut Actions) {
    if let Some(card) = lesson_card(state) {
        card.heading(ui, actions);
    }
}

pub fn lesson_text(ui: &mut Ui, state: &State, size: TextSize, actions: &mut Actions) {
    if let Some(card) = lesson_card(state) {
        card.text(ui, size, actions);
    }
}

/// The control of what the lesson's step is about.
pub fn lesson_control(ui: &mut Ui, state: &mut State, actions: &mut Actions) {
    let Some(key) = state.lesson.as_ref().and_then(|player| player.control()) else { return };
    match (state.page, key) {
        (Page::Lab, "gradient") => diagram::gradient_dial(ui, &mut state.lab.experiment),
        (Page::Lab, _) => diagram::degree_dial(ui, &mut state.lab.experiment),
        (Page::Flow, _) => {
            controls::target(ui, &state.session, actions);
            controls::some(ui, &state.session, actions, |setting| setting.key == key);
        }
    }
}

pub fn plots(ui: &mut Ui, state: &mut State, limit: usize, actions: &mut Actions) {
    if let Some(data) = Data::of(&state.session, state.reference.as_ref()) {
        plots::show(ui, data, &mut state.view, limit, actions);
    }
}

/// The figures of the flow, with the cards that cover them when something has gone wrong.
pub fn figures(ui: &mut Ui, state: &mut State, margins: Margins, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    let area = ui.available_rect_before_wrap();
    let staging = Staging { margins, lit: state.hovered, invites_stirring: !state.has_stirred };
    let card_places = stage::show(ui, &state.session, &mut state.view, staging, gpu, actions);
    // A lesson says for itself why a run has blown up.
    let is_explained = state.lesson.is_some() && (margins != Margins::AxesAndColourBar || card_places.len() > 1);
    banners::alerts(ui, area, if is_explained { &[] } else { &card_places }, &state.session, actions);
}

/// The lab's diagram, or else its maps.
pub fn lab_figures(ui: &mut Ui, state: &mut State, margins: Margins, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    banners::show(ui, &[], &state.session, state.files.progress(), actions);
    match state.lab.diagram {
        Some(shown) => diagram::show(ui, shown, &state.lab.experiment),
        None => lab::show(ui, &mut state.lab, gpu, margins, actions),
    }
}

pub fn lab_controls(ui: &mut Ui, state: &mut State) {
    diagram::picker(ui, &mut state.lab.diagram);
    match state.lab.diagram {
        Some(_) => diagram::controls(ui, &mut state.lab.experiment),
        None => lab::controls(ui, &mut state.lab),
    }
}

/// The name of the flow and its main controls.
pub fn main_controls(ui: &mut Ui, state: &State, actions: &mut Actions) {
    if let Some(case) = state.session.selected_case().filter(|_| state.lesson.is_none()) {
        controls::title(ui, case);
    }
    controls::main(ui, &state.session, actions);
}

pub fn picture_at_hand(ui: &mut Ui, state: &mut State) {
    if let Some(frame) = &state.session.frame {
        picture::at_hand(ui, frame, &mut state.view);
    }
}

pub fn picture_options(ui: &mut Ui, state: &mut State) {
    if let Some(frame) = &state.session.frame {
        picture::folded(ui, frame, &mut state.view);
    }
}

pub fn reference_controls(ui: &mut Ui, state: &mut State, actions: &mut Actions) {
    if let Some(reference) = &mut state.reference {
        section(ui, "Reference curve", |ui| {
            if !reference.controls(ui) {
                actions.push(Action::RemoveReference);
            }
        });
    }
}
