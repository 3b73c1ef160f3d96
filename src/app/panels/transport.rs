//! The bottom of the window: play and step, the timeline, the pace and the status line.

use super::controls::edit_settings;
use crate::app::actions::{Action, Actions};
use crate::app::model::session::Session;
use crate::app::plots::charts::horizon;
use crate::app::verbs::Verb;
use crate::app::widgets::small;
use crate::case::input::rounded;
use crate::live::Frame;
use crate::render::theme::Palette;
use eframe::egui::{self, Button, Slider, Ui, vec2};

const SPEEDS: [f64; 9] = [0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, f64::INFINITY];

fn speed_label(speed: f64) -> String {
    if speed.is_finite() { format!("{} per second", rounded(speed, 3)) } else { "As fast as possible".into() }
}

fn with_separators(count: usize) -> String {
    let digits = count.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

fn status(session: &Session, frame: &Frame) -> String {
    let each = |text: &dyn Fn(usize) -> String| (0..frame.rows.len()).map(text).collect::<Vec<_>>().join(" and ");
    let pace = match (frame.playing, frame.steps_per_second) {
        (false, _) if session.blow_up.is_some() => "blew up".into(),
        (false, _) if session.has_ended() => "ended; Play goes on".into(),
        (false, _) => "paused".into(),
        (true, 0.0) => "running".into(),
        (true, rate) => format!("{} steps/s", rounded(rate, 2)),
    };
    let parts = [
        format!("t = {:.3}", frame.time()),
        format!("Δt = {}", each(&|run| format!("{:.2e}", frame.rows[run].diagnostics.dt))),
        format!("step {}", each(&|run| frame.rows[run].diagnostics.step.to_string())),
        format!("{} unknowns", each(&|run| with_separators(frame.pictures[run].mesh.unknowns()))),
        pace,
    ];
    parts.join("    ·    ")
}

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    ui.horizontal(|ui| {
        let play = Button::new(if session.playing { "❚❚ Pause" } else { "▶ Play" });
        actions.button(ui, Verb::PlayPause, play.fill(Palette::of(ui).accent).min_size(vec2(88.0, 26.0)));
        for verb in [Verb::Step, Verb::Reset] {
            actions.button(ui, verb, Button::new(verb.describe().label).min_size(vec2(0.0, 26.0)));
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            edit_settings(session, actions, |case| {
                let speed = &mut case.settings.playback_speed;
                let picker = egui::ComboBox::new("speed", "").selected_text(speed_label(*speed)).width(150.0).show_ui(
                    ui,
                    |ui| {
                        SPEEDS
                            .into_iter()
                            .for_each(|choice| drop(ui.selectable_value(speed, choice, speed_label(choice))));
                    },
                );
                picker.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Playback speed"));
                picker.response.on_hover_text("Simulated time per second. It changes the pace, not the flow.");
            });
            ui.label("Speed");
            ui.add_space(10.0);
            timeline(ui, session, actions);
        });
    });
    let text = session.frame.as_ref().filter(|frame| !frame.rows.is_empty()).map(|frame| status(session, frame));
    small(ui, text.as_deref().unwrap_or("No flow is running"), Palette::of(ui).muted);
}

fn timeline(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let (Some(frame), Some(case)) = (&session.frame, session.cases.first()) else { return };
    let ([first, last], mut time) = (frame.span, frame.time());
    let end = horizon(first, last, case.settings.end_time);
    ui.spacing_mut().slider_width = (ui.available_width() - 6.0).max(40.0);
    let response = ui.add(
        Slider::new(&mut time, first..=end).show_value(false).smart_aim(false).clamping(egui::SliderClamping::Edits),
    );
    response.widget_info(|| egui::WidgetInfo::slider(true, time, "Timeline"));
    // The part that lies ahead of a rewound state, and can still be returned to.
    let rail = response.rect.shrink2(vec2(9.0, 0.0));
    let [from, to] =
        [frame.time(), last].map(|time| egui::lerp(rail.x_range(), ((time - first) / (end - first)) as f32));
    if to > from + 12.0 {
        ui.painter().hline(
            from + 12.0..=to,
            rail.center().y,
            egui::Stroke::new(5.0, Palette::of(ui).accent.gamma_multiply(0.45)),
        );
    }
    if response.on_hover_text("Drag back through the run. Play, or change a setting, to go on from there.").changed() {
        actions.push(Action::Seek(time));
    }
}
