//! Where the panels go, and what each of them is shown: on a desk, in a lecture, or on a phone.

mod desk;
mod embedded;
mod lecture;
mod parts;
mod phone;

use super::actions::{Action, Actions, Page};
use super::panels::{editor, gallery, help, menu, study};
use super::preferences::is_small_screen;
use super::state::State;
use crate::render::Gpu;
use crate::render::theme::Palette;
use eframe::egui::{self, CentralPanel, Panel, Ui};
use parts::frame;

pub fn show(ui: &mut Ui, state: &mut State, mut gpu: Option<&mut Gpu>) -> Actions {
    let mut actions = Actions::default();
    // A lesson and the lab are nothing without their panels.
    if state.is_embedded && state.page == Page::Flow && state.lesson.is_none() && state.gallery.is_none() {
        embedded::page(ui, state, gpu.as_deref_mut(), &mut actions);
        dialogs(ui.ctx(), state, gpu, &mut actions);
        return actions;
    }
    let is_small = is_small_screen(ui.ctx());
    if !state.is_embedded && (is_small || !state.preferences.presenting) {
        let page = state.gallery.is_none().then_some(state.page);
        let bar = if is_small { menu::folded } else { menu::show };
        Panel::top("menu").frame(frame(ui, 10, 5)).show(ui, |ui| bar(ui, page, &state.session, &mut actions));
    }
    if let Some(open) = &mut state.gallery {
        let margin = if is_small { 8 } else { 20 };
        let page = CentralPanel::default().frame(frame(ui, margin, 10).fill(Palette::of(ui).background));
        page.show(ui, |ui| gallery::show(ui, open, &state.library, &mut actions));
    } else {
        let page = match state.page {
            _ if is_small => phone::page,
            _ if state.preferences.presenting && state.lesson.is_some() => lecture::page,
            Page::Lab => desk::lab_page,
            Page::Flow => desk::flow_page,
        };
        page(ui, state, gpu.as_deref_mut(), &mut actions);
    }
    dialogs(ui.ctx(), state, gpu, &mut actions);
    actions
}

fn dialogs(context: &egui::Context, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    if let Some(open) = state.editor.as_mut().filter(|_| state.gallery.is_none()) {
        editor::show(context, open, gpu, actions);
    }
    if let Some(open) = state.study.as_mut().filter(|_| state.gallery.is_none())
        && !study::show(context, open, &state.session.wake, actions)
    {
        state.study = None;
    }
    if let Some(outcome) = state.files.dialog(context, &state.session, &state.view) {
        actions.push(Action::File(outcome));
    }
    state.typed_site.take_if(|typed| !super::panels::site::show(context, typed, actions));
    if state.shows_help {
        state.shows_help = help::show(context);
    }
}
