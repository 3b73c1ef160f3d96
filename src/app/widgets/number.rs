//! A box to type a number into, and a slider with one. What cannot be read is answered, never dropped.

use super::{rich, sentence, small};
use crate::case::expression::evaluate_number;
use crate::case::input::rounded;
use crate::render::theme::Palette;
use eframe::egui::{self, Id, Response, Slider, SliderClamping, TextEdit, Ui};
use std::ops::RangeInclusive;

const BOX_WIDTH: f32 = 68.0;

/// A number or an expression. A decimal comma is taken where it cannot be one between thousands.
fn read_number(text: &str) -> Result<f64, String> {
    let text = text.trim();
    let is_digits = |part: &str| part.chars().all(|character| character.is_ascii_digit());
    match text.split_once(',') {
        _ if ["off", "inf", "∞"].iter().any(|word| text.eq_ignore_ascii_case(word)) => Ok(f64::INFINITY),
        Some((whole, rest)) if let Ok(value) = format!("{whole}.{rest}").parse::<f64>() => {
            let may_be_thousands = rest.len() == 3 && is_digits(rest) && value.abs() >= 1.0;
            if may_be_thousands { Err(format!("{text} could be {whole}.{rest} or {whole}{rest}")) } else { Ok(value) }
        }
        _ => evaluate_number("the value", text, &[]),
    }
}

fn written(value: f64) -> String {
    if value.is_infinite() { "∞".into() } else { rounded(value, 3) }
}

/// What may be typed into a box.
#[derive(Clone)]
pub struct Allowed {
    pub range: RangeInclusive<f64>,
    pub whole: bool,
}

impl Allowed {
    fn read(&self, text: &str) -> Result<f64, String> {
        let value = read_number(text)?;
        let kind = if self.whole { "a whole number" } else { "a number" };
        let [low, high] = [self.range.start(), self.range.end()].map(|end| rounded(*end, 3));
        let fits = self.range.contains(&value) && (!self.whole || value.fract() == 0.0);
        fits.then_some(value).ok_or_else(|| format!("it must be {kind} from {low} to {high}, not {}", text.trim()))
    }
}

/// Takes the text when it is entered or left. A refusal is kept for [`refusal`] to show, under the same `group`.
pub fn number_box(ui: &mut Ui, group: Id, name: &str, value: &mut f64, allowed: &Allowed) -> Response {
    let id = group.with(name);
    let shown = if allowed.whole { value.to_string() } else { written(*value) };
    let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| shown.clone());
    let width = BOX_WIDTH.min(ui.available_width());
    let field = TextEdit::singleline(&mut text).id(id).align(egui::Align2::CENTER_CENTER);
    let response = ui.add_sized([width, 20.0], field.background_color(Palette::of(ui).control));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::TextInput, true, name));
    if response.gained_focus() {
        let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        let ends = [0, text.chars().count()].map(egui::text::CCursor::new);
        state.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
        state.store(ui.ctx(), id);
        ui.data_mut(|data| data.remove::<Refusal>(group));
    }
    if response.has_focus() {
        if response.changed() {
            ui.data_mut(|data| data.insert_temp(id, text));
        }
        return response;
    }
    let typed = ui.data_mut(|data| data.remove_temp::<String>(id));
    match typed.filter(|_| !ui.input(|input| input.key_pressed(egui::Key::Escape))).map(|text| allowed.read(&text)) {
        Some(Ok(typed)) => *value = typed,
        Some(Err(reason)) => drop(ui.data_mut(|data| data.insert_temp(group, Refusal(reason)))),
        None => {}
    }
    response
}

#[derive(Clone)]
struct Refusal(String);

/// Says why the last text in a box of this `group` was not taken, until the user tries again.
pub fn refusal(ui: &mut Ui, group: Id) {
    if let Some(Refusal(reason)) = ui.data(|data| data.get_temp(group)) {
        small(ui, &sentence(&reason), Palette::of(ui).danger);
    }
}

/// A labelled slider over the panel's width.
pub struct Dial<'a> {
    label: &'a str,
    tooltip: &'a str,
    range: RangeInclusive<f64>,
    /// On a logarithmic slider, the value next to zero.
    logarithmic: Option<f64>,
    allowed: Allowed,
}

impl<'a> Dial<'a> {
    pub fn new(label: &'a str, tooltip: &'a str, range: RangeInclusive<f64>) -> Self {
        Self { label, tooltip, allowed: Allowed { range: range.clone(), whole: false }, range, logarithmic: None }
    }

    pub fn logarithmic(self, smallest: impl Into<Option<f64>>) -> Self {
        Self { logarithmic: smallest.into(), ..self }
    }

    /// Lets the box take more than the slider reaches.
    pub fn typed_within(mut self, range: RangeInclusive<f64>) -> Self {
        self.allowed.range = range;
        self
    }

    /// Whole numbers are applied on release, since each one on the way would cost a set-up.
    pub fn show_whole(mut self, ui: &mut Ui, value: &mut usize) {
        let mut number = *value as f64;
        self.allowed.whole = true;
        self.show(ui, &mut number);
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
        ui.add_space(-5.0);
        let id = ui.scope_id().with(self.label);
        ui.horizontal(|ui| {
            let mut shown = ui.data(|data| data.get_temp(id)).unwrap_or(*value);
            ui.spacing_mut().slider_width = (ui.available_width() - BOX_WIDTH - ui.spacing().item_spacing.x).max(40.0);
            let slider = ui.add(self.slider(&mut shown)).labelled_by(heading.inner.id);
            let slider = slider.on_hover_text(rich(ui, self.tooltip));
            let is_held = slider.is_pointer_button_down_on() && ui.input(|input| input.pointer.any_down());
            let name = self.label.replace('_', "");
            number_box(ui, id, &name, &mut shown, &self.allowed).on_hover_text("Type a value, and press Enter.");
            ui.data_mut(|data| {
                data.remove::<f64>(id);
                if is_held {
                    data.remove::<Refusal>(id);
                }
                if self.allowed.whole && is_held {
                    data.insert_temp(id, shown);
                } else if shown != *value && !shown.is_nan() {
                    *value = if is_held { rounded(shown, 2).parse().unwrap_or(shown) } else { shown };
                }
            });
        });
        refusal(ui, id);
    }

    fn slider<'value>(&self, value: &'value mut f64) -> Slider<'value> {
        // A value from a file may lie outside the slider's range, and drawing must not change it.
        let slider = Slider::new(value, self.range.clone()).clamping(SliderClamping::Edits).show_value(false);
        match self.logarithmic {
            _ if self.allowed.whole => slider.step_by(1.0),
            Some(smallest) => slider.logarithmic(true).smallest_positive(smallest),
            None => slider,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::read_number;

    #[test]
    fn a_decimal_comma_is_read_unless_it_is_in_doubt() {
        for (text, value) in [("0,001", 1e-3), (" 1,5 ", 1.5), ("2,5e-3", 2.5e-3), ("-0,125", -0.125), ("1/4", 0.25)] {
            assert_eq!(read_number(text), Ok(value), "{text}");
        }
        assert_eq!(read_number("1,000"), Err("1,000 could be 1.000 or 1000".into()));
        assert!(read_number("1,2,3").is_err() && read_number("").is_err());
    }
}
