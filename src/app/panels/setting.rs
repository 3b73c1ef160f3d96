//! The control of one setting, made from its row in the table of settings.

use crate::app::actions::{Action, Actions};
use crate::app::widgets::{Allowed, Dial, choice, number_box, refusal, switch};
use crate::case::Case;
use crate::case::definition::AXIS_NAMES;
use crate::case::scales::Scales;
use crate::case::settings::{Kind, MAX_CELLS, Setting, Slider, Value};
use eframe::egui::Ui;
use std::ops::RangeInclusive;

/// As many cells along an axis as a laptop still steps live, in a plane and in 3D.
const LIVE_CELLS: [f64; 2] = [160.0, 40.0];

/// Shows the value that `case` has, and asks for another if the user gives one.
pub fn control(ui: &mut Ui, setting: &'static Setting, case: &Case, scales: Scales, actions: &mut Actions) {
    let Setting { key, label, tooltip, .. } = *setting;
    let shows_auto = matches!(setting.kind, Kind::Whole(_));
    let before = if shows_auto { setting.get(&case.settings) } else { setting.in_force(&case.settings) };
    let mut value = before;
    let shown = ui.vertical(|ui| match (&setting.kind, &mut value) {
        (Kind::Switch, Value::Switch(is_on)) => switch(ui, label, tooltip, is_on),
        (Kind::Cells, Value::Cells(counts)) => cells(ui, setting, case, counts),
        (Kind::Real { range, .. }, Value::Number(number)) => {
            if let Some(slider) = setting.slider(scales.length, scales.time) {
                real(ui, setting, slider, range, number);
            }
        }
        (Kind::Whole(range), Value::Number(number)) if !setting.takes_auto() => {
            let mut whole = *number as usize;
            Dial::new(label, tooltip, *range.start() as f64..=*range.end() as f64).show_whole(ui, &mut whole);
            *number = whole as f64;
        }
        (kind, value) => {
            let mut values: Vec<Value> = setting.takes_auto().then_some(Value::Auto).into_iter().collect();
            match kind {
                Kind::Whole(range) => values.extend(range.clone().map(|whole| Value::Number(whole as f64))),
                _ => values.extend(setting.choices().into_iter().map(Value::Name)),
            }
            let names: Vec<String> = values.iter().map(Value::to_string).collect();
            choice(ui, label, tooltip, value, &names.iter().map(String::as_str).zip(values).collect::<Vec<_>>());
        }
    });
    if shown.response.contains_pointer() {
        actions.hovered = Some(key);
    }
    if value != before {
        actions.push(Action::Set(key, value.to_string()));
    }
}

/// A setting that does nothing at infinity gets a switch for that.
fn real(ui: &mut Ui, setting: &Setting, slider: Slider, allowed: &RangeInclusive<f64>, value: &mut f64) {
    let Slider { range, logarithmic } = slider;
    let dial = Dial::new(setting.label, setting.tooltip, range.clone()).logarithmic(logarithmic);
    let (was_off, mut is_off) = (value.is_infinite(), value.is_infinite());
    dial.typed_within(allowed.clone()).show_with(ui, value, |ui| {
        if allowed.end().is_infinite() {
            switch(ui, "off", "Leave it out.", &mut is_off);
        }
    });
    if is_off != was_off {
        // The decade at or below the middle of the slider.
        let middle = 10f64.powf((0.5 * (range.start() * range.end()).log10()).floor());
        *value = if is_off { f64::INFINITY } else { middle };
    }
}

fn cells(ui: &mut Ui, setting: &Setting, case: &Case, counts: &mut [usize; 3]) {
    let traits = case.traits();
    let flat_axis = traits.flat_axis.filter(|_| !case.settings.full_3d);
    let allowed = Allowed { range: 1.0..=MAX_CELLS as f64, whole: true };
    let before = counts[traits.varying.iter().position(|&varies| varies).unwrap_or(0)];
    let mut count = before;
    Dial::new(setting.label, setting.tooltip, 2.0..=LIVE_CELLS[usize::from(flat_axis.is_none())])
        .typed_within(allowed.range.clone())
        .show_whole(ui, &mut count);
    if count != before {
        *counts = case.cells_for(count);
    }
    let group = ui.scope_id().with("cells of each axis");
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for axis in (0..3).filter(|&axis| Some(axis) != flat_axis) {
            let (name, mut count) = (format!("Cells along {}", AXIS_NAMES[axis]), counts[axis] as f64);
            ui.label(AXIS_NAMES[axis]);
            ui.allocate_ui([44.0, 20.0].into(), |ui| {
                number_box(ui, group, &name, &mut count, &allowed).on_hover_text(&name)
            });
            counts[axis] = count as usize;
        }
    });
    refusal(ui, group);
}
