//! The bottom of the window: play and step, the timeline, the pace and the status line.

use crate::app::actions::{Action, Actions};
use crate::app::model::session::Session;
use crate::app::plots::horizon;
use crate::app::verbs::Verb;
use crate::app::widgets::{rich, sentence};
use crate::case::input::{exact_number, rounded};
use crate::live::Frame;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, Align, Button, Label, Layout, Slider, Ui, vec2};

/// In the flow's own decade of time.
const SPEEDS: [f64; 9] = [0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, f64::INFINITY];
const HEIGHT: f32 = 26.0;

fn speed_label(speed: f64) -> String {
    if speed.is_finite() { format!("{} per second", rounded(speed, 3)) } else { "As fast as possible".into() }
}

fn with_separators(count: usize) -> String {
    let digits = count.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

fn status(session: &Session, frame: &Frame) -> String {
    let each = |text: &dyn Fn(usize) -> String| {
        let texts: Vec<String> = (0..frame.rows.len()).map(text).collect();
        if texts.iter().all(|text| *text == texts[0]) { texts[0].clone() } else { texts.join(" | ") }
    };
    let pace = match (frame.playing, frame.steps_per_second) {
        (false, _) if frame.blow_ups.iter().all(Option::is_some) => "blew up".into(),
        (false, _) if session.has_ended() => "ended: Play, a stir or a new setting goes on".into(),
        (false, _) => "paused".into(),
        (true, 0.0) => "running".into(),
        (true, rate) => format!("{} steps/s", rounded(rate, 2)),
    };
    let time = frame.time();
    let mut parts = vec![
        if (0.1..1e4).contains(&time) { format!("t = {time:.3}") } else { format!("t = {}", rounded(time, 4)) },
        format!("Δt = {}", each(&|run| format!("{:.2e}", frame.rows[run].diagnostics.dt))),
        format!("step {}", each(&|run| frame.rows[run].diagnostics.step.to_string())),
        format!("{} unknowns", each(&|run| with_separators(frame.pictures[run].mesh.unknowns()))),
        pace,
    ];
    if !session.warnings().is_empty() {
        parts.drain(1..4);
    }
    parts.join("    ·    ")
}

/// The notices of a running flow come and go here, where they do not move the figure.
fn status_line(ui: &mut Ui, session: &Session) {
    let (palette, frame) = (Palette::of(ui), session.frame.as_ref().filter(|frame| !frame.rows.is_empty()));
    let small = |text: &str, colour| theme::math(text, theme::regular(theme::SMALL), colour);
    ui.spacing_mut().interact_size.y = 14.0;
    ui.horizontal(|ui| {
        ui.label(small(&frame.map_or("No flow is running".into(), |frame| status(session, frame)), palette.muted));
        let notices: Vec<String> = session.warnings().iter().map(|text| sentence(text)).collect();
        if !notices.is_empty() {
            ui.add_space((190.0 - ui.min_rect().width()).max(12.0));
            let label = Label::new(small(&format!("⚠ {}", notices.join(".  ")), palette.warning));
            ui.add(label.truncate().show_tooltip_when_elided(false)).on_hover_text(rich(ui, &notices.join(".\n\n")));
        }
    });
}

pub fn show(ui: &mut Ui, session: &Session, presenting: bool, actions: &mut Actions) {
    let button = |verb: Verb| Button::new(verb.describe().label).min_size(vec2(0.0, HEIGHT));
    ui.horizontal(|ui| {
        let play = Button::new(if session.playing { "❚❚ Pause" } else { "▶ Play" });
        actions.button(ui, Verb::PlayPause, play.fill(Palette::of(ui).accent).min_size(vec2(88.0, HEIGHT)));
        if !presenting {
            actions.button(ui, Verb::Step, button(Verb::Step));
        }
        actions.button(ui, Verb::Reset, button(Verb::Reset));
        ui.add_enabled_ui(session.can_undo(), |ui| actions.button(ui, Verb::Undo, button(Verb::Undo)));
        actions.button(ui, Verb::Loop, button(Verb::Loop).selected(session.loops));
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
    if !presenting {
        status_line(ui, session);
    }
}

/// For presentation mode, which has no menu.
pub fn ways_out(ui: &mut Ui, actions: &mut Actions) {
    ui.horizontal(|ui| {
        for (verb, label) in [(Verb::Present, "Leave"), (Verb::Gallery, "Gallery")] {
            actions.button(ui, verb, Button::new(label).min_size(vec2(0.0, HEIGHT)));
        }
    });
}

fn speed(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let Some(now) = session.cases.first().map(|case| case.settings.playback_speed) else { return };
    // Flows of about unit size keep the plain list.
    let decades = session.scales.time.log10();
    let unit = if decades.abs() < 1.5 { 1.0 } else { 10f64.powf(decades.round()) };
    let picker = egui::ComboBox::new("speed", "").selected_text(speed_label(now)).width(150.0).show_ui(ui, |ui| {
        for speed in SPEEDS.map(|speed| rounded(speed * unit, 3).parse().unwrap_or(speed)) {
            if ui.selectable_label(speed == now, speed_label(speed)).clicked() {
                actions.push(Action::Set("playback_speed", exact_number(speed)));
            }
        }
    });
    picker.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Playback speed"));
    picker.response.on_hover_text("Simulated time per second. It changes the pace, not the flow.");
    ui.label("Speed");
}

fn timeline(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    /// The timeline reaches at most this many seconds of playback ahead.
    const AHEAD: f64 = 40.0;
    let (Some(frame), Some(case)) = (&session.frame, session.cases.first()) else { return };
    let ([first, last], mut time, settings) = (frame.span, frame.time(), &case.settings);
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
