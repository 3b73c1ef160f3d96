//! The usual layout: the controls on the left, the figures in the middle, and the plots beside or under them.

use super::parts::{self, frame, stage_frame};
use crate::app::actions::Actions;
use crate::app::panels::lesson::TextSize;
use crate::app::panels::{banners, controls, picture, stage, status, transport};
use crate::app::plots::Data;
use crate::app::state::State;
use crate::app::widgets::section;
use crate::render::Gpu;
use crate::render::figure::Margins;
use eframe::egui::{CentralPanel, Panel, Ui, Vec2, vec2};

const MARGINS: Margins = Margins::AxesAndColourBar;

/// The lesson, if there is one, and then the `controls`.
fn side_panel(ui: &mut Ui, state: &mut State, actions: &mut Actions, controls: fn(&mut Ui, &mut State, &mut Actions)) {
    let window = ui.available_width();
    let width = match state.lesson {
        Some(_) => (0.25 * window).clamp(290.0, 420.0),
        None => (0.19 * window).clamp(244.0, 300.0),
    };
    Panel::left("controls").frame(frame(ui, 12, 8)).resizable(false).exact_size(width).show(ui, |ui| {
        parts::lesson_heading(ui, state, actions);
        parts::scrolled(ui, state, |ui, state| {
            parts::lesson_text(ui, state, TextSize::Reading, actions);
            controls(ui, state, actions);
        });
    });
}

pub fn lab_page(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    if state.preferences.presenting {
        Panel::bottom("ways out").frame(frame(ui, 10, 6)).show(ui, |ui| transport::ways_out(ui, actions));
    }
    side_panel(ui, state, actions, |ui, state, _| parts::lab_controls(ui, state));
    CentralPanel::default().frame(stage_frame(ui)).show(ui, |ui| parts::lab_figures(ui, state, MARGINS, gpu, actions));
}

pub fn flow_page(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    let presenting = state.preferences.presenting;
    let window = ui.available_size();
    Panel::bottom("transport").frame(frame(ui, 10, 6)).show(ui, |ui| {
        transport::show(ui, &state.session, presenting, actions);
        if !presenting {
            status::show(ui, &state.session, &state.notices().running);
        }
    });
    if state.shows_controls {
        side_panel(ui, state, actions, flow_controls);
    }

    if !state.view.charts.is_empty() {
        plot_panel(ui, state, window, actions);
    }
    CentralPanel::default().frame(stage_frame(ui)).show(ui, |ui| {
        if !presenting {
            picture::toolbar(ui, Data::of(&state.session, None), &mut state.view, Some(state.shows_controls), actions);
        }
        banners::show(ui, &state.notices().of_start, &state.session, state.files.progress(), actions);
        if let Some(comparison) = state.comparison.filter(|_| !state.shows_controls) {
            stage::headline(ui, comparison);
        }
        parts::figures(ui, state, MARGINS, gpu, actions);
    });
}

/// The plots go wherever they leave the figures larger.
fn plot_panel(ui: &mut Ui, state: &mut State, window: Vec2, actions: &mut Actions) {
    let column = (0.26 * window.x).clamp(280.0, 500.0);
    let row = (0.27 * window.y).clamp(185.0, 320.0);
    let width = |taken| stage::figure_width(&state.session, ui.available_size() - vec2(16.0, 44.0) - taken, MARGINS);
    let is_row = width(vec2(0.0, row)) > 1.08 * width(vec2(column, 0.0));
    let panel = if is_row { Panel::bottom("row").exact_size(row) } else { Panel::right("column").exact_size(column) };
    let limit = if state.preferences.presenting { 2 } else { usize::MAX };
    panel.frame(frame(ui, 12, 6)).resizable(false).show(ui, |ui| parts::plots(ui, state, limit, actions));
}

fn flow_controls(ui: &mut Ui, state: &mut State, actions: &mut Actions) {
    parts::main_controls(ui, state, actions);
    if !state.preferences.presenting {
        parts::picture_at_hand(ui, state);
        controls::folded(ui, &state.session, actions);
        section(ui, "Picture", |ui| parts::picture_options(ui, state));
        parts::reference_controls(ui, state, actions);
    }
}
