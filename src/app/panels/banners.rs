//! Notices and messages above the figure, and the cards that cover it when something has gone wrong.

use crate::app::actions::{Action, Actions};
use crate::app::model::session::{Message, Session};
use crate::app::verbs::Verb;
use crate::app::widgets::{sentence, small};
use crate::case::Case;
use crate::case::comparisons::RUN_NAMES;
use crate::case::input::rounded;
use crate::flow::BlowUp;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, Align2, Button, Color32, Rect, RichText, Stroke, Ui};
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

/// Where a card goes, by the rectangle that it is about.
#[derive(Clone, Copy)]
pub enum CardPlace {
    /// At the foot of the stage.
    Under(Rect),
    AtTopOf(Rect),
}

/// As nearly in its `place` as fits in `area`.
fn card(ui: &Ui, area: Rect, place: CardPlace, title: &str, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    let (subject, pivot, height) = match place {
        CardPlace::Under(subject) => (subject, Align2::CENTER_BOTTOM, area.bottom()),
        CardPlace::AtTopOf(subject) => (subject, Align2::CENTER_TOP, subject.top()),
    };
    let width = (subject.width() + 10.0).clamp(340.0, 470.0).min(area.width() - 30.0).max(100.0);
    let across = subject.center().x.min(area.right() - 0.5 * width - 12.0).max(area.left() + 0.5 * width + 12.0);
    let layer = egui::Area::new(ui.scope_id().with(title)).order(egui::Order::Middle).pivot(pivot);
    layer.fixed_pos([across, height]).show(ui.ctx(), |ui| {
        egui::Frame::popup(ui.style()).stroke(Stroke::new(1.5, colour)).inner_margin(10).show(ui, |ui| {
            ui.set_width(width);
            ui.spacing_mut().item_spacing = egui::vec2(5.0, 4.0);
            ui.label(RichText::new(title).font(theme::bold(theme::HEADING)).color(colour));
            contents(ui);
        });
    });
}

/// `file_work` is what is being done with a file, and the share of it that is done.
pub fn show(ui: &mut Ui, notices: &[String], session: &Session, file_work: Option<(&str, f32)>, actions: &mut Actions) {
    let palette = Palette::of(ui);
    for notice in notices {
        if banner(ui, notice, palette.warning) {
            actions.push(Action::DismissNotice(notice.clone()));
        }
    }
    let is_dismissed = session.message.as_ref().is_some_and(|message| match message {
        Message::Done(text) => banner(ui, text, palette.series[2]),
        Message::Failed(text) => banner(ui, text, palette.danger),
    });
    if is_dismissed {
        actions.push(Action::DismissMessage);
    }
    if let Some((doing, done)) = file_work {
        ui.horizontal(|ui| {
            if ui.button("Cancel").on_hover_text("Stop, and leave the flow as it is.").clicked() {
                actions.push(Action::AbandonFile);
            }
            ui.add(egui::ProgressBar::new(done).text(doing));
        });
    }
}

/// A blow-up gets a card only if its run has one of the `places`.
pub fn alerts(ui: &Ui, area: Rect, places: &[CardPlace], session: &Session, actions: &mut Actions) {
    let palette = Palette::of(ui);
    if let Some(message) = &session.crash {
        card(ui, area, CardPlace::Under(area), "The solver stopped unexpectedly", palette.danger, |ui| {
            ui.label(format!("This is a fault in spdg: {message}"));
            actions.button(ui, Verb::Reset, Button::new("Start again"));
        });
    } else if let Some((run, blow_up)) = session.blow_up.as_ref().filter(|(run, _)| *run < places.len()) {
        let subject = if places.len() > 1 { format!("Run {}", RUN_NAMES[*run]) } else { "The flow".into() };
        let title = format!("{subject} blew up at t = {}", rounded(blow_up.time, 3));
        card(ui, area, places[*run], &title, palette.danger, |ui| {
            blow_up_choices(ui, blow_up, session.cases.get(*run), actions)
        });
    } else if let Some((done, phase, since)) = &session.preparing {
        ui.ctx().request_repaint_after(NOTICEABLE);
        if since.elapsed() > NOTICEABLE {
            let bar = egui::ProgressBar::new(*done).text(phase);
            card(ui, area, CardPlace::Under(area), "Setting up", palette.series[0], |ui| {
                ui.add(bar);
                if ui.button("Cancel").on_hover_text("Go back to the flow from before.").clicked() {
                    actions.push(Action::AbandonSetUp);
                }
            });
        }
    }
}

fn blow_up_choices(ui: &mut Ui, blow_up: &BlowUp, case: Option<&Case>, actions: &mut Actions) {
    let words = format!("By the next step, {}. Likely cause: {}.", blow_up.symptom.description(), blow_up.cause);
    small(ui, &words, Palette::of(ui).text);
    ui.horizontal_wrapped(|ui| {
        let remedy = Button::new(sentence(&blow_up.remedy)).fill(Palette::of(ui).accent);
        let has_remedy = case.is_some_and(|case| case.settings.parameters != blow_up.remedied);
        let choices = [
            (remedy, "Go back to before the trouble began, and on with this remedy.", Action::Recover),
            (Button::new("Replay"), "Watch the last of it again.", Action::Replay),
            (Button::new("Close"), "The run stays on its last good state.", Action::CloseBlowUp),
        ];
        for (button, tooltip, action) in choices.into_iter().skip(usize::from(!has_remedy)) {
            if ui.add(button).on_hover_text(tooltip).clicked() {
                actions.push(action);
            }
        }
    });
}
