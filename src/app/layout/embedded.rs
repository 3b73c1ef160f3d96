//! A frame in another page: the picture, and the least controls.

use super::parts::{self, frame, stage_frame};
use crate::app::actions::{Action, Actions};
use crate::app::panels::banners;
use crate::app::state::State;
use crate::app::verbs::Verb;
use crate::render::Gpu;
use crate::render::figure::Margins;
use eframe::egui::{Align, Button, CentralPanel, Layout, Panel, Ui};

/// A frame that is narrower than this has no room for a colour bar.
const WIDTH_FOR_A_BAR: f32 = 560.0;

pub fn page(ui: &mut Ui, state: &mut State, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    Panel::bottom("least controls").frame(frame(ui, 8, 5)).show(ui, |ui| {
        ui.horizontal(|ui| {
            let play = Button::new(if state.session.playing { "Pause" } else { "Play" });
            actions.button(ui, Verb::PlayPause, play.min_size([64.0, 0.0].into()));
            actions.button(ui, Verb::Reset, Button::new("Reset"));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("All controls").on_hover_text("Show the whole program in this frame.").clicked() {
                    actions.push(Action::LeaveEmbedding);
                }
            });
        });
    });
    CentralPanel::default().frame(stage_frame(ui)).show(ui, |ui| {
        banners::show(ui, &[], &state.session, state.files.progress(), actions);
        let margins = if ui.available_width() < WIDTH_FOR_A_BAR { Margins::Neither } else { Margins::ColourBar };
        parts::figures(ui, state, margins, gpu, actions);
    });
}
