//! Small widgets that several panels share.

use crate::case::input::rounded;
use crate::render::theme::{self, BODY, Palette};
use eframe::egui::{self, Color32, Response, Slider, SliderClamping, Ui};
use std::ops::RangeInclusive;

const VALUE_WIDTH: f32 = 62.0;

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

/// A labelled slider over the panel's width.
pub struct Dial<'a> {
    pub label: &'a str,
    pub tooltip: &'a str,
    pub range: RangeInclusive<f64>,
    /// On a logarithmic slider, the value next to zero.
    pub logarithmic: Option<f64>,
    /// Whole numbers, which are applied on release: each one on the way would cost a set-up.
    pub whole: bool,
}

impl<'a> Dial<'a> {
    pub fn new(label: &'a str, tooltip: &'a str, range: RangeInclusive<f64>) -> Self {
        Self { label, tooltip, range, logarithmic: None, whole: false }
    }

    pub fn logarithmic(self, smallest: f64) -> Self {
        Self { logarithmic: Some(smallest), ..self }
    }

    pub fn show_whole(self, ui: &mut Ui, value: &mut usize) {
        let mut number = *value as f64;
        Self { whole: true, ..self }.show(ui, &mut number);
        *value = number as usize;
    }

    pub fn show(self, ui: &mut Ui, value: &mut f64) {
        self.show_with(ui, value, |_| {});
    }

    /// With something more at the right end of the label's line.
    pub fn show_with(self, ui: &mut Ui, value: &mut f64, extra: impl FnOnce(&mut Ui)) {
        let heading = ui.horizontal(|ui| {
            let label = ui.label(rich(ui, self.label)).on_hover_text(rich(ui, self.tooltip));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), extra);
            label
        });
        ui.add_space(-6.0);
        let draft = ui.scope_id().with(self.label);
        let mut shown = ui.data(|data| data.get_temp(draft)).unwrap_or(*value);
        let response = ui.scope(|ui| {
            let width = (ui.available_width() - VALUE_WIDTH - ui.spacing().item_spacing.x - 2.0).max(40.0);
            (ui.spacing_mut().slider_width, ui.spacing_mut().interact_size.x, ui.spacing_mut().button_padding.x) =
                (width, VALUE_WIDTH, 2.0);
            ui.add(self.slider(&mut shown))
        });
        let response = response.inner.labelled_by(heading.inner.id).on_hover_text(rich(ui, self.tooltip));
        let is_held = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.any_down());
        if self.whole && is_held {
            ui.data_mut(|data| data.insert_temp(draft, shown));
        } else if shown != *value && !shown.is_nan() {
            *value = if is_held { rounded(shown, 2).parse().unwrap_or(shown) } else { shown };
        }
        if !is_held {
            ui.data_mut(|data| data.remove::<f64>(draft));
        }
    }

    fn slider<'value>(&self, value: &'value mut f64) -> Slider<'value> {
        // A value from a file may lie outside the slider's range, and drawing must not change it.
        let slider = Slider::new(value, self.range.clone()).clamping(SliderClamping::Edits).update_while_editing(false);
        let slider =
            slider.custom_formatter(|value, _| if value.is_infinite() { "off".into() } else { rounded(value, 3) });
        let slider = slider.custom_parser(|text| crate::case::expression::evaluate_number("", text, &[]).ok());
        match self.logarithmic {
            _ if self.whole => slider.step_by(1.0),
            Some(smallest) => slider.logarithmic(true).smallest_positive(smallest),
            None => slider,
        }
    }
}

/// One of a few `choices`, side by side under a label.
pub fn choice<T: PartialEq + Clone>(ui: &mut Ui, label: &str, tooltip: &str, value: &mut T, choices: &[(&str, T)]) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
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

/// `text` with a capital letter, as the window shows the library's messages.
pub fn sentence(text: &str) -> String {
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
