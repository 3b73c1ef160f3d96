//! The bottom of the window: play and step, the timeline and the pace.

use crate::app::actions::{Action, Actions};
use crate::app::model::session::Session;
use crate::app::plots::horizon;
use crate::app::verbs::Verb;
use crate::case::input::{exact_number, rounded};
use crate::render::theme::Palette;
use eframe::egui::{self, Align, Button, Layout, Slider, Ui, vec2};

/// In the flow's own decade of time.
const SPEEDS: [f64; 9] = [0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, f64::INFINITY];
const HEIGHT: f32 = 26.0;

fn speed_label(speed: f64) -> String {
    if speed.is_finite() { format!("{} per second", rounded(speed, 3)) } else { "As fast as possible".into() }
}

fn button(verb: Verb) -> Button<'static> {
    Button::new(verb.describe().label).min_size(vec2(0.0, HEIGHT))
}

fn play_button(ui: &mut Ui, session: &Session, height: f32, actions: &mut Actions) {
    let play = Button::new(if session.playing { "❚❚ Pause" } else { "▶ Play" });
    actions.button(ui, Verb::PlayPause, play.fill(Palette::of(ui).accent).min_size(vec2(88.0, height)));
}

fn undo_and_loop(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    ui.add_enabled_ui(session.can_undo(), |ui| actions.button(ui, Verb::Undo, button(Verb::Undo)));
    ui.add_enabled_ui(session.can_redo(), |ui| actions.button(ui, Verb::Redo, button(Verb::Redo)));
    actions.button(ui, Verb::Loop, button(Verb::Loop).selected(session.loops));
}

pub fn show(ui: &mut Ui, session: &Session, presenting: bool, actions: &mut Actions) {
    ui.horizontal(|ui| {
        play_button(ui, session, HEIGHT, actions);
        if !presenting {
            actions.button(ui, Verb::Step, button(Verb::Step));
        }
        actions.button(ui, Verb::Reset, button(Verb::Reset));
        undo_and_loop(ui, session, actions);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if presenting {
                ways_out(ui, actions);
            } else {
                speed(ui, session, actions);
            }
            ui.add_space(10.0);
            timeline(ui, session, actions);
        });
    });
}

/// For a small screen: Play, Reset and the timeline, and the rest in a menu.
pub fn folded(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    const TOUCH_HEIGHT: f32 = 32.0;
    ui.spacing_mut().interact_size.y = TOUCH_HEIGHT;
    ui.horizontal(|ui| {
        play_button(ui, session, TOUCH_HEIGHT, actions);
        actions.button(ui, Verb::Reset, button(Verb::Reset));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.menu_button("More", |ui| {
                undo_and_loop(ui, session, actions);
                actions.button(ui, Verb::Step, button(Verb::Step));
                ui.menu_button("Speed", |ui| speeds(ui, session, actions));
            });
            timeline(ui, session, actions);
        });
    });
}

/// For presentation mode, which has no menu.
pub fn ways_out(ui: &mut Ui, actions: &mut Actions) {
    ui.horizontal(|ui| {
        for (verb, label) in [(Verb::Present, "Leave"), (Verb::Gallery, "Gallery")] {
            actions.button(ui, verb, Button::new(label).min_size(vec2(0.0, HEIGHT)));
        }
    });
}

fn speeds(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let now = session.cases.first().map(|case| case.settings.playback_speed);
    // Flows of about unit size keep the plain list.
    let decades = session.scales.time.log10();
    let unit = if decades.abs() < 1.5 { 1.0 } else { 10f64.powf(decades.round()) };
    for speed in SPEEDS.map(|speed| rounded(speed * unit, 3).parse().unwrap_or(speed)) {
        if ui.selectable_label(Some(speed) == now, speed_label(speed)).clicked() {
            actions.push(Action::Set("playback_speed", exact_number(speed)));
        }
    }
}

fn speed(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let Some(now) = session.cases.first().map(|case| case.settings.playback_speed) else { return };
    let picker = egui::ComboBox::new("speed", "").selected_text(speed_label(now)).width(150.0);
    let picker = picker.show_ui(ui, |ui| speeds(ui, session, actions));
    picker.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Playback speed"));
    picker.response.on_hover_text("Simulated time per second. It changes the pace, not the flow.");
    ui.label("Speed");
}

fn timeline(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    /// The timeline reaches at most this many seconds of playback ahead.
    const AHEAD: f64 = 40.0;
    let (Some(frame), Some(case)) = (&session.frame, session.cases.first()) else { return };
    let [first, last] = frame.span;
    let mut time = frame.time();
    let settings = &case.settings;
    let soon = (first + AHEAD * settings.playback_speed).min(settings.end_time);
    let end = horizon(first, last, settings.end_time).max(soon);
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
