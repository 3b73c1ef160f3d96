//! Where the panels go, and what each of them is shown.

use super::actions::{Action, Actions, Page};
use super::panels::{banners, controls, editor, help, lab, lesson, menu, picture, stage, transport};
use super::plots;
use super::state::State;
use super::widgets::section;
use crate::render::Gpu;
use crate::render::theme::Palette;
use eframe::egui::{self, CentralPanel, Frame, Panel, ScrollArea, Ui};

pub fn show(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>) -> Actions {
    let mut actions = Actions::default();
    panels(ui, state, gpu, &mut actions);
    dialogs(ui.ctx(), state, &mut actions);
    actions
}

fn panels(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    let (palette, width, height) = (Palette::of(ui), ui.available_width(), ui.available_height());
    let presenting = state.preferences.presenting;
    let frame = |x: i8, y: i8| Frame::new().fill(palette.panel).inner_margin(egui::Margin::symmetric(x, y));
    if !presenting {
        Panel::top("menu")
            .frame(frame(10, 5))
            .show(ui, |ui| menu::show(ui, state.page, state.session.cases.len(), &state.library, actions));
    }
    if state.page == Page::Flow {
        Panel::bottom("transport").frame(frame(10, 6)).show(ui, |ui| transport::show(ui, &state.session, actions));
    }
    let side =
        if state.lesson.is_some() { (0.25 * width).clamp(290.0, 400.0) } else { (0.19 * width).clamp(232.0, 290.0) };
    if !presenting || state.lesson.is_some() || state.page == Page::Lab {
        Panel::left("controls")
            .frame(frame(12, 8))
            .resizable(false)
            .exact_size(side)
            .show(ui, |ui| side_panel(ui, state, actions));
    } else {
        Panel::top("main controls").frame(frame(14, 6)).show(ui, |ui| controls::in_a_row(ui, &state.session, actions));
    }

    let is_comparing = state.session.cases.len() > 1;
    if state.page == Page::Flow && is_comparing {
        let panel = Panel::bottom("plots below").exact_size((0.32 * height).clamp(190.0, 360.0));
        panel.frame(frame(12, 6)).resizable(false).show(ui, |ui| plot_panel(ui, state, true));
    } else if state.page == Page::Flow {
        let panel = Panel::right("plots").exact_size((0.27 * width).clamp(280.0, 520.0));
        panel.frame(frame(12, 6)).resizable(false).show(ui, |ui| plot_panel(ui, state, false));
    }
    CentralPanel::default().frame(frame(8, 6).fill(palette.background)).show(ui, |ui| {
        banners::show(ui, &state.session, state.files.progress(), actions);
        match state.page {
            Page::Flow => flow_page(ui, state, gpu, actions),
            Page::Lab => lab::show(ui, &mut state.lab, gpu),
        }
    });
}

fn flow_page(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    if !state.preferences.presenting {
        picture::toolbar(ui, &mut state.view, actions);
    }
    let area = ui.available_rect_before_wrap();
    if let Some(frame) = &state.session.frame {
        stage::show(ui, frame, &mut state.view, gpu, actions);
    }
    banners::alerts(ui, area, &state.session, actions);
}

fn plot_panel(ui: &mut Ui, state: &mut State, side_by_side: bool) {
    if !state.preferences.presenting {
        plots::picker(ui, &mut state.view.charts);
    }
    plots::show(ui, &state.session, state.reference.as_ref(), &state.view.charts, side_by_side);
}

fn side_panel(ui: &mut Ui, state: &mut State, actions: &mut Actions) {
    if let Some(player) = &state.lesson {
        lesson::heading(ui, player, &state.library.lessons, actions);
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width() - 4.0);
        if let Some(player) = &state.lesson {
            lesson::text(ui, player, &state.session, &state.view, &state.lab, actions);
        }
        if state.page == Page::Lab {
            return lab::controls(ui, &mut state.lab);
        }
        if let Some(case) = state.session.selected_case().filter(|_| state.lesson.is_none()) {
            controls::title(ui, case);
        }
        controls::show(ui, &state.session, actions);
        if let Some(frame) = &state.session.frame {
            picture::controls(ui, frame, &mut state.view);
        }
        if let Some(reference) = &mut state.reference {
            section(ui, "Reference curve", |ui| {
                if !reference.controls(ui) {
                    actions.push(Action::RemoveReference);
                }
            });
        }
    });
}

fn dialogs(context: &egui::Context, state: &mut State, actions: &mut Actions) {
    if let Some(open) = &mut state.editor {
        editor::show(context, open, state.session.selected_case(), actions);
    }
    if let Some(outcome) = state.files.dialog(context, &state.session, &state.view) {
        actions.push(Action::File(outcome));
    }
    if state.shows_help {
        state.shows_help = help::show(context);
    }
}
