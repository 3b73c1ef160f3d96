//! Where the panels go, and what each of them is shown.

use super::actions::{Action, Actions, Page};
use super::panels::{banners, controls, editor, gallery, help, lab, lesson, menu, picture, plots, stage, transport};
use super::plots::Data;
use super::state::State;
use super::widgets::section;
use crate::render::Gpu;
use crate::render::theme::Palette;
use eframe::egui::{self, CentralPanel, Frame, Panel, ScrollArea, Ui, vec2};

pub fn show(ui: &mut Ui, state: &mut State, mut gpu: Option<&mut Gpu>) -> Actions {
    let (mut actions, palette) = (Actions::default(), Palette::of(ui));
    if !state.preferences.presenting {
        let page = state.gallery.is_none().then_some(state.page);
        let bar = Panel::top("menu").frame(frame(ui, 10, 5));
        bar.show(ui, |ui| menu::show(ui, page, &state.session, &mut actions));
    }
    match &mut state.gallery {
        Some(open) => {
            let page = CentralPanel::default().frame(frame(ui, 20, 10).fill(palette.background));
            page.show(ui, |ui| gallery::show(ui, open, &state.library, &mut actions));
        }
        None if state.page == Page::Lab => lab_page(ui, state, gpu.as_deref_mut(), &mut actions),
        None => flow_page(ui, state, gpu.as_deref_mut(), &mut actions),
    }
    dialogs(ui.ctx(), state, gpu, &mut actions);
    actions
}

fn frame(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::new().fill(Palette::of(ui).panel).inner_margin(egui::Margin::symmetric(x, y))
}

fn side_panel(ui: &mut Ui, state: &mut State, actions: &mut Actions, contents: fn(&mut Ui, &mut State, &mut Actions)) {
    let width = ui.available_width();
    let width =
        if state.lesson.is_some() { (0.25 * width).clamp(290.0, 420.0) } else { (0.19 * width).clamp(244.0, 300.0) };
    let panel = Panel::left("controls").frame(frame(ui, 12, 8)).resizable(false).exact_size(width);
    panel.show(ui, |ui| scrolled(ui, state, actions, contents));
}

/// The lesson, if there is one, and then `contents`.
fn scrolled(ui: &mut Ui, state: &mut State, actions: &mut Actions, contents: fn(&mut Ui, &mut State, &mut Actions)) {
    if let Some(player) = &state.lesson {
        lesson::heading(ui, player, &state.library.lessons, actions);
    }
    // Each step, and each flow, is read from its top.
    let subject = (state.lesson.as_ref().map(|player| player.step), state.session.cases.first().map(|case| &case.name));
    ScrollArea::vertical().id_salt(subject).auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width() - 6.0);
        if let Some(player) = &state.lesson {
            lesson::text(ui, player, &state.session, &state.view, &state.lab, actions);
        }
        contents(ui, state, actions);
    });
}

fn lab_page(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    if state.preferences.presenting {
        Panel::bottom("ways out").frame(frame(ui, 10, 6)).show(ui, |ui| transport::ways_out(ui, actions));
    }
    side_panel(ui, state, actions, |ui, state, _| lab::controls(ui, &mut state.lab));
    CentralPanel::default().frame(frame(ui, 8, 6).fill(Palette::of(ui).background)).show(ui, |ui| {
        banners::show(ui, &[], &state.session, state.files.progress(), actions);
        let is_bare = state.preferences.presenting && state.lesson.is_some();
        lab::show(ui, &mut state.lab, gpu, !is_bare, actions);
    });
}

fn flow_page(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    let (presenting, window) = (state.preferences.presenting, ui.available_size());
    let bar = Panel::bottom("transport").frame(frame(ui, 10, 6));
    bar.show(ui, |ui| transport::show(ui, &state.session, presenting, actions));
    let is_lecture = presenting && state.lesson.is_some();
    if state.shows_controls && !is_lecture {
        side_panel(ui, state, actions, flow_controls);
    }

    if is_lecture {
        lecture_panels(ui, state, actions);
    } else {
        // The plots go wherever they leave the figures larger.
        let (column, row) = ((0.26 * window.x).clamp(280.0, 500.0), (0.27 * window.y).clamp(185.0, 320.0));
        let width = |taken| stage::figure_width(&state.session, ui.available_size() - vec2(16.0, 44.0) - taken);
        let is_row = width(vec2(0.0, row)) > 1.08 * width(vec2(column, 0.0));
        let panel =
            if is_row { Panel::bottom("row").exact_size(row) } else { Panel::right("column").exact_size(column) };
        let limit = if presenting { 2 } else { usize::MAX };
        panel.frame(frame(ui, 12, 6)).resizable(false).show(ui, |ui| plot_panel(ui, state, limit, actions));
    }

    CentralPanel::default().frame(frame(ui, 8, 6).fill(Palette::of(ui).background)).show(ui, |ui| {
        if !presenting {
            let data = Data::of(&state.session, None);
            picture::toolbar(ui, data, &mut state.view, state.shows_controls, actions);
        }
        let notices = if is_lecture { &[][..] } else { &state.session.notices[..] };
        banners::show(ui, notices, &state.session, state.files.progress(), actions);
        if let Some(comparison) = state.comparison.filter(|_| !state.shows_controls) {
            stage::headline(ui, comparison);
        }
        let area = ui.available_rect_before_wrap();
        let figures = stage::show(ui, &state.session, &mut state.view, state.hovered, gpu, actions);
        // A lesson says for itself why a run has blown up.
        let is_explained = state.lesson.is_some() && (is_lecture || figures.len() > 1);
        banners::alerts(ui, area, if is_explained { &[] } else { &figures }, &state.session, actions);
    });
}

fn plot_panel(ui: &mut Ui, state: &mut State, limit: usize, actions: &mut Actions) {
    if let Some(data) = Data::of(&state.session, state.reference.as_ref()) {
        plots::show(ui, data, &mut state.view, limit, actions);
    }
}

/// A lesson on a projector: its text, the one control that the step is about, and the one plot. They take the room
/// that the figures leave, which is beside one figure and under several.
fn lecture_panels(ui: &mut Ui, state: &mut State, actions: &mut Actions) {
    let (room, is_comparing) = (ui.available_size(), state.session.cases.len() > 1);
    let beside = if is_comparing { 0.0 } else { room.x - stage::figure_width(&state.session, room) - 170.0 };
    let (width, plot_height) = (beside.min(0.4 * room.x).max(0.27 * room.x).max(300.0), (0.27 * room.y).max(160.0));
    let key = state.lesson.as_ref().and_then(|player| player.control());
    let plot = |ui: &mut Ui, state: &mut State, actions: &mut Actions, margin| {
        let panel = Panel::bottom("one plot").frame(frame(ui, margin, 6)).resizable(false).exact_size(plot_height);
        panel.show(ui, |ui| plot_panel(ui, state, 1, actions));
    };
    Panel::right("lecture").frame(frame(ui, 12, 6)).resizable(false).exact_size(width).show(ui, |ui| {
        if !is_comparing {
            plot(ui, state, actions, 0);
        }
        if key.is_some() {
            Panel::bottom("one control").frame(frame(ui, 0, 6)).resizable(false).show(ui, |ui| {
                controls::target(ui, &state.session, actions);
                controls::some(ui, &state.session, actions, |setting| Some(setting.key) == key);
            });
        }
        scrolled(ui, state, actions, |_, _, _| {});
    });
    if is_comparing {
        plot(ui, state, actions, 12);
    }
}

fn flow_controls(ui: &mut Ui, state: &mut State, actions: &mut Actions) {
    if let Some(case) = state.session.selected_case().filter(|_| state.lesson.is_none()) {
        controls::title(ui, case);
    }
    controls::main(ui, &state.session, actions);
    if state.preferences.presenting {
        return;
    }
    if let Some(frame) = &state.session.frame {
        picture::at_hand(ui, frame, &mut state.view);
    }
    controls::folded(ui, &state.session, actions);
    if let Some(frame) = &state.session.frame {
        section(ui, "Picture", |ui| picture::folded(ui, frame, &mut state.view));
    }
    if let Some(reference) = &mut state.reference {
        section(ui, "Reference curve", |ui| {
            if !reference.controls(ui) {
                actions.push(Action::RemoveReference);
            }
        });
    }
}

fn dialogs(context: &egui::Context, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    if let Some(open) = state.editor.as_mut().filter(|_| state.gallery.is_none()) {
        editor::show(context, open, gpu, actions);
    }
    if let Some(outcome) = state.files.dialog(context, &state.session, &state.view) {
        actions.push(Action::File(outcome));
    }
    if state.shows_help {
        state.shows_help = help::show(context);
    }
}
