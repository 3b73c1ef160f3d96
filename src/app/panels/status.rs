//! The status line: the time and the pace of the run, and its notices.

use crate::app::model::notices::Notice;
use crate::app::model::session::Session;
use crate::app::widgets::{chip, sentence, small};
use crate::case::input::rounded;
use crate::live::Frame;
use crate::render::theme::Palette;
use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{self, Align, Layout, Ui};

/// In a narrower line, a notice goes under the progress and not beside it.
const WIDTH_FOR_BOTH: f32 = 760.0;

fn with_separators(count: usize) -> String {
    let digits = count.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

/// Unless it is `detailed`, only the time and the pace.
fn progress(session: &Session, frame: &Frame, detailed: bool) -> String {
    let each = |text: &dyn Fn(usize) -> String| {
        let texts: Vec<String> = (0..frame.rows.len()).map(text).collect();
        if texts.iter().all(|text| *text == texts[0]) { texts[0].clone() } else { texts.join(" | ") }
    };
    let pace = match (frame.playing, frame.steps_per_second) {
        (false, _) if frame.blow_ups.iter().all(Option::is_some) => "blew up".into(),
        (false, _) if session.has_ended() && detailed => "ended: to go on, press Play, stir or change a setting".into(),
        (false, _) if session.has_ended() => "ended".into(),
        (false, _) => "paused".into(),
        (true, 0.0) => "running".into(),
        (true, rate) => format!("{} steps/s", rounded(rate, 2)),
    };
    let time = frame.time();
    let mut parts =
        vec![if (0.1..1e4).contains(&time) { format!("t = {time:.3}") } else { format!("t = {}", rounded(time, 4)) }];
    if detailed {
        parts.extend([
            format!("Δt = {}", each(&|run| format!("{:.2e}", frame.rows[run].diagnostics.dt))),
            format!("step {}", each(&|run| frame.rows[run].diagnostics.step.to_string())),
            format!("{} unknowns", each(&|run| with_separators(frame.pictures[run].mesh.unknowns()))),
        ]);
    }
    parts.push(pace);
    parts.join("    ·    ")
}

/// A warning is given whole, with its advice. What the scene intends needs none.
fn notice(ui: &mut Ui, Notice { text, is_intended }: &Notice) {
    let palette = Palette::of(ui);
    match is_intended {
        true => small(ui, &format!("Intended here: {}", text.split(';').next().unwrap_or(text)), palette.muted),
        false => small(ui, &format!("⚠ {}", sentence(text)), palette.warning),
    };
}

/// The first notice, on as many lines as it needs, and a button for the others.
fn first_notice(ui: &mut Ui, notices: &[Notice]) {
    let Some((first, others)) = notices.split_first() else { return };
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
        if !others.is_empty() {
            ui.spacing_mut().button_padding.y = 0.0;
            let button = chip(&format!("{} more", others.len()), false).frame_when_inactive(true);
            MenuButton::from_button(button).ui(ui, |ui| {
                ui.set_width(520f32.min(ui.ctx().content_rect().width() - 40.0));
                others.iter().for_each(|other| notice(ui, other));
            });
        }
        ui.with_layout(Layout::top_down(Align::Min), |ui| notice(ui, first));
    });
}

pub fn show(ui: &mut Ui, session: &Session, notices: &[Notice]) {
    let is_beside = ui.available_width() >= WIDTH_FOR_BOTH && !notices.is_empty();
    let frame = session.frame.as_ref().filter(|frame| !frame.rows.is_empty());
    let words = frame.map_or("No flow is running".into(), |frame| progress(session, frame, !is_beside));
    ui.spacing_mut().interact_size.y = 14.0;
    let muted = Palette::of(ui).muted;
    if is_beside {
        ui.horizontal_top(|ui| {
            // Of a fixed width, so that the notice does not wrap anew as the numbers change.
            ui.allocate_ui(egui::vec2(200.0, 14.0), |ui| {
                ui.set_width(200.0);
                small(ui, &words, muted)
            });
            first_notice(ui, notices);
        });
    } else {
        small(ui, &words, muted);
        first_notice(ui, notices);
    }
}
