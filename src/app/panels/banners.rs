//! Notices and messages above the figure, and the cards that cover it when something has gone wrong.

use crate::app::actions::{Action, Actions};
use crate::app::model::compare::RUN_NAMES;
use crate::app::model::session::{Message, Session};
use crate::app::verbs::Verb;
use crate::app::widgets::sentence;
use crate::flow::BlowUp;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, Align2, Color32, Rect, RichText, Stroke, Ui};
use std::time::Duration;

/// A set-up shorter than this is over before a progress bar could be read.
const NOTICEABLE: Duration = Duration::from_millis(200);

/// Returns whether the user dismissed it.
fn banner(ui: &mut Ui, text: &str, colour: Color32) -> bool {
    let frame = egui::Frame::new()
        .fill(colour.gamma_multiply(0.14))
        .stroke(Stroke::new(1.0, colour))
        .corner_radius(5)
        .inner_margin(6);
    let contents = |ui: &mut Ui| {
        let is_dismissed = ui.small_button("Dismiss").clicked();
        ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| {
            ui.add(egui::Label::new(sentence(text)).selectable(true))
        });
        is_dismissed
    };
    frame.show(ui, |ui| ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), contents).inner).inner
}

fn card(ui: &Ui, area: Rect, title: &str, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    let place = egui::Area::new(ui.scope_id().with(title))
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(area.center_bottom() - egui::vec2(0.0, 56.0));
    place.show(ui.ctx(), |ui| {
        egui::Frame::popup(ui.style()).stroke(Stroke::new(1.5, colour)).inner_margin(14).show(ui, |ui| {
            ui.set_width(400.0_f32.min(area.width() - 40.0).max(100.0));
            ui.label(RichText::new(title).font(theme::bold(theme::HEADING)).color(colour));
            contents(ui);
        });
    });
}

/// `exporting` is the share done of a picture that is being written.
pub fn show(ui: &mut Ui, session: &Session, exporting: Option<f32>, actions: &mut Actions) {
    let palette = Palette::of(ui);
    for (index, notice) in session.notices.iter().enumerate() {
        if banner(ui, notice, palette.warning) {
            actions.push(Action::DismissNotice(index));
        }
    }
    let is_dismissed = session.message.as_ref().is_some_and(|message| match message {
        Message::Done(text) => banner(ui, text, palette.series[2]),
        Message::Failed(text) => banner(ui, text, palette.danger),
    });
    if is_dismissed {
        actions.push(Action::DismissMessage);
    }
    if let Some(done) = exporting {
        ui.add(egui::ProgressBar::new(done).text("Exporting…"));
    }
}

pub fn alerts(ui: &Ui, area: Rect, session: &Session, actions: &mut Actions) {
    let palette = Palette::of(ui);
    if let Some(message) = &session.crash {
        card(ui, area, "The solver stopped unexpectedly", palette.danger, |ui| {
            ui.label(format!("This is a fault in spdg: {message}"));
            actions.button(ui, Verb::Reset, egui::Button::new("Start again"));
        });
    } else if let Some((run, blow_up)) = &session.blow_up {
        let title = if session.cases.len() > 1 {
            format!("Run {} blew up", RUN_NAMES[*run])
        } else {
            "The flow blew up".into()
        };
        card(ui, area, &title, palette.danger, |ui| blow_up_choices(ui, blow_up, actions));
    } else if let Some((done, phase, since)) = session.preparing {
        ui.ctx().request_repaint_after(NOTICEABLE);
        if since.elapsed() > NOTICEABLE {
            card(ui, area, "Setting up", palette.series[0], |ui| {
                drop(ui.add(egui::ProgressBar::new(done).text(phase)))
            });
        }
    }
}

fn blow_up_choices(ui: &mut Ui, blow_up: &BlowUp, actions: &mut Actions) {
    ui.label(format!(
        "{}, so it is paused at its last good state, t = {:.3}.",
        sentence(blow_up.symptom.description()),
        blow_up.time
    ));
    ui.label(format!("Likely cause: {}.", blow_up.cause));
    ui.horizontal_wrapped(|ui| {
        let remedy = egui::Button::new(format!("Rewind, {} and go on", blow_up.remedy)).fill(Palette::of(ui).accent);
        if ui
            .add(remedy)
            .on_hover_text("Go back to before the instability grew, and continue with the remedy.")
            .clicked()
        {
            actions.push(Action::Recover);
        }
        if ui.button("Close").on_hover_text("Stay here and look around.").clicked() {
            actions.push(Action::CloseBlowUp);
        }
    });
}
