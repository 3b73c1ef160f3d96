//! The control of one setting, made from its row in the table of settings.

use crate::app::actions::{Action, Actions};
use crate::app::model::session::Session;
use crate::app::widgets::{Allowed, Dial, choice, number_box, refusal, rich, small, switch};
use crate::case::Case;
use crate::case::definition::AXIS_NAMES;
use crate::case::input::{exact_number, rounded};
use crate::case::settings::{Kind, MAX_CELLS, Setting, Slider, Value};
use crate::physics::{Parameters, USUAL_CFL};
use crate::render::theme::Palette;
use crate::sample::yardstick::{Measure, Yardstick};
use eframe::egui::{self, Ui};
use std::ops::RangeInclusive;

/// As many cells along an axis as a laptop still steps live, in a plane and in 3D.
const LIVE_CELLS: [f64; 2] = [160.0, 40.0];
/// The width in points that the formula of the Reynolds number needs.
const ROOM_FOR_FORMULA: f32 = 60.0;

/// Shows the value that `case` has, and asks for another if the user gives one.
pub fn control(ui: &mut Ui, setting: &'static Setting, case: &Case, session: &Session, actions: &mut Actions) {
    let scales = session.scales;
    let Setting { key, label, tooltip, .. } = *setting;
    let shows_auto = matches!(setting.kind, Kind::Whole(_));
    let before = if shows_auto { setting.get(&case.settings) } else { setting.in_force(&case.settings) };
    let mut value = before;
    let shown = ui.vertical(|ui| match (&setting.kind, &mut value) {
        (Kind::Switch, Value::Switch(is_on)) => switch(ui, label, tooltip, is_on),
        (Kind::Cells, Value::Cells(counts)) => cells(ui, setting, case, counts),
        (Kind::Real { range, slider }, value) if key == "cfl" => {
            let in_effect = session.frame.as_ref().and_then(|frame| frame.cfl_numbers.get(session.selected_run()));
            let may_choose = Parameters { cfl: None, ..case.settings.parameters }.is_automatic();
            cfl(ui, dial(setting, slider, range), in_effect.copied(), may_choose, value);
        }
        (Kind::Real { range, .. }, Value::Number(number)) => {
            if let Some(slider) = setting.slider(scales.length, scales.time) {
                match session.frame.as_ref().and_then(|frame| frame.pictures.first()?.yardstick.as_ref()) {
                    Some(yardstick) if key == "viscosity" => viscosity(ui, setting, slider, range, yardstick, number),
                    _ => real(ui, setting, slider, range, number),
                }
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

fn dial<'a>(setting: &'a Setting, slider: &Slider, allowed: &RangeInclusive<f64>) -> Dial<'a> {
    let dial = Dial::new(setting.label, setting.tooltip, slider.range.clone());
    dial.logarithmic(slider.logarithmic).typed_within(allowed.clone())
}

/// A setting that does nothing at infinity has a switch, and its slider only while that is on.
fn real(ui: &mut Ui, setting: &Setting, slider: Slider, allowed: &RangeInclusive<f64>, value: &mut f64) {
    if allowed.end().is_infinite() {
        let name = if setting.key == "mesh_reynolds" { "Artificial viscosity" } else { setting.label };
        let mut is_on = value.is_finite();
        switch(ui, name, setting.tooltip, &mut is_on);
        if is_on != value.is_finite() {
            // The decade at or below the middle of the slider.
            let middle = 10f64.powf((0.5 * (slider.range.start() * slider.range.end()).log10()).floor());
            *value = if is_on { middle } else { f64::INFINITY };
        }
    }
    if value.is_finite() {
        dial(setting, &slider, allowed).show(ui, value);
    }
}

/// While the step chooses itself, the slider follows the number `in_effect`. A drag takes over, and "auto" gives it back.
fn cfl(ui: &mut Ui, dial: Dial, in_effect: Option<f64>, may_choose: bool, value: &mut Value) {
    let in_effect = in_effect.filter(|number| number.is_normal()).and_then(|number| rounded(number, 2).parse().ok());
    let was_automatic = *value == Value::Auto;
    let before = if let Value::Number(number) = *value { number } else { in_effect.unwrap_or(USUAL_CFL) };
    let mut number = before;
    let mut is_automatic = was_automatic;
    dial.show_with(ui, &mut number, |ui| {
        let tooltip = "The step chooses itself: as long as is stable and accurate, and keeps the picture smooth.";
        if may_choose {
            switch(ui, "auto", tooltip, &mut is_automatic);
        }
    });
    if number != before || (was_automatic && !is_automatic) {
        *value = Value::Number(number);
    } else if is_automatic {
        *value = Value::Auto;
    }
}

/// The viscosity, with the Reynolds number as a second way to set it.
fn viscosity(
    ui: &mut Ui,
    setting: &Setting,
    slider: Slider,
    allowed: &RangeInclusive<f64>,
    yardstick: &Yardstick,
    value: &mut f64,
) {
    let Yardstick { length, speed } = yardstick;
    let basis = |measure: &Measure| format!("{}, {}", exact_number(measure.value), measure.meaning);
    let basis_lines = format!("U = {}\nL = {}", basis(speed), basis(length));
    let group = ui.scope_id().with("Reynolds number");
    let before = yardstick.product() / *value;
    let mut reynolds = before;
    dial(setting, &slider, allowed).show_with(ui, value, |ui| {
        let tooltip = "The Reynolds number: how far inertia outweighs viscosity. Type one, and the viscosity follows.";
        let allowed = Allowed { range: yardstick.product() / allowed.end()..=f64::INFINITY, whole: false };
        number_box(ui, group, "Reynolds number", &mut reynolds, &allowed).on_hover_text(rich(ui, tooltip));
        let name = if ui.available_width() < ROOM_FOR_FORMULA { "Re" } else { "Re = UL/ν" };
        ui.label(egui::RichText::new(name).small()).on_hover_text(rich(ui, tooltip));
    });
    ui.add_space(-4.0);
    small(ui, &basis_lines, Palette::of(ui).muted);
    refusal(ui, group);
    if reynolds != before {
        *value = rounded(yardstick.product() / reynolds, 12).parse().unwrap_or(*value);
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
            let name = format!("Cells along {}", AXIS_NAMES[axis]);
            let mut count = counts[axis] as f64;
            ui.label(AXIS_NAMES[axis]);
            ui.allocate_ui([44.0, 20.0].into(), |ui| {
                number_box(ui, group, &name, &mut count, &allowed).on_hover_text(&name)
            });
            counts[axis] = count as usize;
        }
    });
    refusal(ui, group);
}
