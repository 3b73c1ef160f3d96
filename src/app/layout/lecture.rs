//! A lesson on a projector: the figures without axes, the text as large as fits, one control and one plot.

use super::parts::{self, frame, stage_frame};
use crate::app::actions::{Actions, Page};
use crate::app::panels::lesson::TextSize;
use crate::app::panels::{banners, transport};
use crate::app::state::State;
use crate::render::Gpu;
use crate::render::figure::Margins;
use eframe::egui::{CentralPanel, Panel, Ui};

/// The share of the width that the text takes beside one figure, and beside several.
const TEXT_BESIDE_ONE: f32 = 0.40;
const TEXT_BESIDE_SEVERAL: f32 = 0.325;
/// The share of the height that the plot takes.
const PLOT_HEIGHT: f32 = 0.28;

pub fn page(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    Panel::bottom("transport").frame(frame(ui, 10, 4)).show(ui, |ui| match state.page {
        Page::Flow => transport::show(ui, &state.session, true, actions),
        Page::Lab => transport::ways_out(ui, actions),
    });
    if state.shows_controls {
        text_and_plot(ui, state, actions);
    }
    CentralPanel::default().frame(stage_frame(ui)).show(ui, |ui| match state.page {
        Page::Lab => parts::lab_figures(ui, state, Margins::ColourBar, gpu, actions),
        Page::Flow => {
            banners::show(ui, &[], &state.session, state.files.progress(), actions);
            let margins = if state.session.cases.len() > 2 { Margins::Neither } else { Margins::ColourBar };
            parts::figures(ui, state, margins, gpu, actions);
        }
    });
}

/// The plot takes the room that the figures leave: under the text beside one square figure, and else under them.
fn text_and_plot(ui: &mut Ui, state: &mut State, actions: &mut Actions) {
    let room = ui.available_size();
    let has_plot = state.page == Page::Flow && !state.view.charts.is_empty();
    let is_wide = state.page == Page::Lab || has_wide_figures(state);
    let share = if is_wide { TEXT_BESIDE_SEVERAL } else { TEXT_BESIDE_ONE };
    let plot = |ui: &mut Ui, state: &mut State, actions: &mut Actions, margin| {
        let panel = Panel::bottom("one plot").frame(frame(ui, margin, 4)).resizable(false);
        panel.exact_size(PLOT_HEIGHT * room.y).show(ui, |ui| parts::plots(ui, state, 1, actions));
    };
    Panel::right("lecture").frame(frame(ui, 12, 6)).resizable(false).exact_size(share * room.x).show(ui, |ui| {
        if has_plot && !is_wide {
            plot(ui, state, actions, 0);
        }
        // Until the step's own change is made, its button is the control and the text has the room.
        if state.lesson.as_ref().is_some_and(|player| player.control().is_some() && player.is_answered()) {
            let panel = Panel::bottom("one control").frame(frame(ui, 0, 4)).resizable(false);
            panel.show(ui, |ui| parts::lesson_control(ui, state, actions));
        }
        parts::lesson_heading(ui, state, actions);
        let size = TextSize::Filling(ui.available_height());
        parts::scrolled(ui, state, |ui, state| parts::lesson_text(ui, state, size, actions));
    });
    if has_plot && is_wide {
        plot(ui, state, actions, 12);
    }
}

fn has_wide_figures(state: &State) -> bool {
    let first = state.session.frame.as_ref().and_then(|frame| frame.pictures.first());
    let sides = first.filter(|picture| !picture.volume).map(|picture| picture.plane.drawn_sides(&picture.mesh));
    state.session.cases.len() > 1 || sides.is_some_and(|[width, height]| width > 1.4 * height)
}
