//! Small widgets that several panels share.

mod number;

use crate::case::settings;
use crate::render::theme::{self, BODY, Palette};
use eframe::egui::{self, Color32, Response, Ui};

pub use number::{Allowed, Dial, number_box, refusal};

/// Body text with subscripts.
pub fn rich(ui: &Ui, text: &str) -> egui::text::LayoutJob {
    theme::math(text, theme::regular(BODY), Palette::of(ui).text)
}

pub fn small(ui: &mut Ui, text: &str, colour: Color32) -> Response {
    ui.add(egui::Label::new(theme::math(text, theme::regular(theme::SMALL), colour)).wrap())
}

/// `value` to two digits, with the width of the text steady from frame to frame.
pub fn brief(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        0.995..1e4 => format!("{value:.1}"),
        _ => format!("{value:.1e}").replace('-', "−"),
    }
}

/// `value` to so many significant `digits`, with a true minus sign.
pub fn signed(value: f64, digits: usize) -> String {
    crate::case::input::rounded(value, digits).replace('-', "−")
}

/// One of a few `choices`, side by side under a label.
pub fn choice<T: PartialEq + Clone>(ui: &mut Ui, label: &str, tooltip: &str, value: &mut T, choices: &[(&str, T)]) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        ui.spacing_mut().button_padding.x = 3.5;
        ui.label(label).on_hover_text(rich(ui, tooltip));
        ui.add_space(4.0);
        for (name, choice) in choices {
            ui.selectable_value(value, choice.clone(), *name).on_hover_text(rich(ui, tooltip));
        }
    });
}

pub fn switch(ui: &mut Ui, label: &str, tooltip: &str, value: &mut bool) {
    ui.checkbox(value, label).on_hover_text(rich(ui, tooltip));
}

/// A section that starts folded.
pub fn section(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    ui.separator();
    egui::CollapsingHeader::new(egui::RichText::new(title).font(theme::bold(BODY))).show_unindented(ui, contents);
}

/// `text` with the name of a control in the place of each flag: "--cells 40" becomes "“Cells” at 40".
fn without_flags(text: &str) -> String {
    let words: Vec<&str> = text.split(' ').collect();
    let reworded = words.iter().enumerate().map(|(index, word)| {
        let Some(found) = word.strip_prefix("--").and_then(|name| settings::find(name).ok()) else {
            return (*word).into();
        };
        let has_value = words.get(index + 1).is_some_and(|next| next.starts_with(|first: char| first.is_ascii_digit()));
        format!("“{}”{}", found.setting.label, if has_value { " at" } else { "" })
    });
    reworded.collect::<Vec<String>>().join(" ")
}

/// One of the library's messages as the window shows it: with a capital letter, and with no flag of the command line.
pub fn sentence(text: &str) -> String {
    let text = &without_flags(text)[..];
    let mut characters = text.chars();
    match characters.next() {
        Some(first)
            if first.is_ascii_lowercase()
                && !text.split(' ').next().is_some_and(|word| word.contains(['.', '/', '_'])) =>
        {
            first.to_ascii_uppercase().to_string() + characters.as_str()
        }
        _ => text.into(),
    }
}

/// A small switch or button, for the rows above plots.
pub fn chip(text: &str, is_on: bool) -> egui::Button<'static> {
    egui::Button::selectable(is_on, egui::RichText::new(text).size(theme::SMALL))
}

/// Makes the buttons that follow as small as chips.
pub fn compact(ui: &mut Ui) {
    let spacing = ui.spacing_mut();
    spacing.item_spacing = egui::vec2(3.0, 3.0);
    spacing.button_padding = egui::vec2(6.0, 1.0);
    spacing.interact_size.y = 18.0;
}

/// Gives a dialog this `width`, or as much as a small screen has.
pub fn dialog_width(ui: &mut Ui, width: f32) {
    ui.set_width(width.min(ui.ctx().content_rect().width() - 40.0));
}
