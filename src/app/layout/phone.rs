//! A small screen: the picture first, and everything else in tabs under it or, lying down, beside it.

use super::parts::{self, frame};
use crate::app::actions::{Actions, Page, Tab};
use crate::app::panels::lesson::TextSize;
use crate::app::panels::{banners, controls, picture, stage, status, transport};
use crate::app::plots::Data;
use crate::app::state::State;
use crate::render::Gpu;
use crate::render::figure::Margins;
use crate::render::theme::Palette;
use eframe::egui::{Button, CentralPanel, Panel, Sense, Ui, UiBuilder, vec2};

/// Large enough for a finger.
const TOUCH_HEIGHT: f32 = 32.0;
/// The most that the picture takes of an upright screen's height, and what it takes of the width of one lying down.
const PICTURE_SHARE: f32 = 0.55;
/// A picture that is narrower than this has no room for a colour bar.
const WIDTH_FOR_A_BAR: f32 = 600.0;
const PLOT_HEIGHT: f32 = 210.0;

pub fn page(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    let is_flow = state.page == Page::Flow;
    if is_flow {
        Panel::bottom("transport").frame(frame(ui, 8, 5)).show(ui, |ui| transport::folded(ui, &state.session, actions));
    }
    let room = ui.available_size();
    let is_upright = room.x < room.y;
    let largest = room * if is_upright { vec2(1.0, PICTURE_SHARE) } else { vec2(PICTURE_SHARE, 1.0) };
    let margins = if largest.x < WIDTH_FOR_A_BAR { Margins::Neither } else { Margins::ColourBar };
    let panel = match is_upright {
        true if is_flow => {
            Panel::top("picture above").exact_size(stage::filled_height(&state.session, largest, margins))
        }
        true => Panel::top("picture above").exact_size(largest.y),
        false => Panel::left("picture beside").exact_size(largest.x),
    };
    panel.frame(frame(ui, 0, 0).fill(Palette::of(ui).background)).resizable(false).show(ui, |ui| {
        ui.set_min_size(ui.available_size());
        let mut ui = ui.new_child(UiBuilder::new().max_rect(ui.max_rect()));
        match state.page {
            Page::Flow => parts::figures(&mut ui, state, margins, gpu, actions),
            Page::Lab => parts::lab_figures(&mut ui, state, margins, gpu, actions),
        }
    });
    CentralPanel::default().frame(frame(ui, 10, 6)).show(ui, |ui| {
        tabs(ui, state);
        if state.tab == Tab::Lesson {
            parts::lesson_heading(ui, state, actions);
        }
        parts::scrolled(ui, state, |ui, state| {
            if is_flow {
                banners::show(ui, &state.notices().of_start, &state.session, state.files.progress(), actions);
            }
            tab_contents(ui, state, actions);
        });
    });
}

/// Offers the tabs that this page has, and turns to the first of them if it lacks the chosen one.
fn tabs(ui: &mut Ui, state: &mut State) {
    let mut offered = Vec::new();
    offered.extend(state.lesson.is_some().then_some((Tab::Lesson, "Lesson")));
    offered.push((Tab::Controls, "Controls"));
    if state.page == Page::Flow {
        offered.extend([(Tab::Picture, "Picture"), (Tab::Plots, "Plots")]);
    }
    if offered.iter().all(|(tab, _)| *tab != state.tab) {
        state.tab = offered[0].0;
    }
    ui.columns(offered.len(), |columns| {
        for (ui, (tab, label)) in columns.iter_mut().zip(offered) {
            let button = Button::selectable(state.tab == tab, label).frame_when_inactive(true);
            if ui.add_sized([ui.available_width(), TOUCH_HEIGHT], button).clicked() {
                state.tab = tab;
            }
        }
    });
}

fn tab_contents(ui: &mut Ui, state: &mut State, actions: &mut Actions) {
    match state.tab {
        Tab::Lesson => {
            parts::lesson_text(ui, state, TextSize::Reading, actions);
            parts::lesson_control(ui, state, actions);
            if state.page == Page::Flow {
                plots(ui, state, 1, actions);
            }
        }
        _ if state.page == Page::Lab => parts::lab_controls(ui, state),
        Tab::Controls => {
            parts::main_controls(ui, state, actions);
            controls::folded(ui, &state.session, actions);
            ui.separator();
            status::show(ui, &state.session, &state.notices().running);
        }
        Tab::Picture => {
            picture::toolbar(ui, Data::of(&state.session, None), &mut state.view, None, actions);
            parts::picture_at_hand(ui, state);
            ui.separator();
            parts::picture_options(ui, state);
        }
        Tab::Plots => {
            plots(ui, state, usize::MAX, actions);
            parts::reference_controls(ui, state, actions);
        }
    }
}

/// The first `limit` of the plots, one under another.
fn plots(ui: &mut Ui, state: &mut State, limit: usize, actions: &mut Actions) {
    let width = ui.available_width();
    let height = PLOT_HEIGHT.max(0.51 * width) * state.view.charts.len().min(limit) as f32;
    let (rect, _) = ui.allocate_exact_size(vec2(width, height), Sense::HOVER);
    parts::plots(&mut ui.new_child(UiBuilder::new().max_rect(rect)), state, limit, actions);
}
