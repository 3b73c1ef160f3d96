//! The editor's sides and solids.

use super::parts::{bold, fault, row};
use crate::app::model::draft::{
    Draft, Ends, Fault, Place, SHAPES, SideKind, TypedBoundaries, TypedConditions, TypedSolid,
};
use crate::app::widgets::{choice, small};
use crate::case::boundary::SIDE_NAMES;
use crate::case::domain::AXIS_NAMES;
use crate::render::theme::Palette;
use eframe::egui::{TextEdit, Ui};
use std::slice::from_mut;

const ENDS: [(&str, Ends); 3] = [("periodic", Ends::Periodic), ("walls", Ends::Walls), ("stream", Ends::Stream)];

/// Of the scalars it shows those `in_use`, and any that it holds. `owner` names its boxes for a screen reader.
fn conditions(ui: &mut Ui, owner: &str, typed: &mut TypedConditions, in_use: &[&str]) {
    row(ui, "velocity", &format!("{owner} velocity"), &mut typed.velocity);
    for (field, value) in &mut typed.scalars {
        if in_use.contains(&field.name) || !value.is_empty() {
            row(ui, field.name, &format!("{owner} {}", field.name), from_mut(value));
        }
    }
}

fn sides(ui: &mut Ui, axis: usize, typed: &mut TypedBoundaries, in_use: &[&str], error: Option<&Fault>) {
    let tooltip = "Periodic: what leaves on one side comes back on the other. Walls hold the fluid, and may slide. \
        A stream enters on one side and leaves on the other.";
    let mut ends = typed.ends(axis);
    choice(ui, &format!("Along {}", AXIS_NAMES[axis]), tooltip, &mut ends, &ENDS);
    if ends != typed.ends(axis) {
        typed.close(axis, ends);
    }
    for (end, side) in typed.sides[axis].iter_mut().flatten().enumerate() {
        let name = SIDE_NAMES[axis][end];
        let kind = match side.kind {
            SideKind::Wall => "The wall",
            SideKind::Inflow => "The inflow",
            SideKind::Outflow => "The outflow is",
        };
        small(ui, &format!("{kind} at {}", name.replace('_', " ")), Palette::of(ui).muted);
        if side.kind != SideKind::Outflow {
            ui.push_id(name, |ui| conditions(ui, name, &mut side.conditions, in_use));
        }
        fault(ui, error, Place::Side(axis, end));
    }
}

/// Returns whether the user keeps it.
fn solid(ui: &mut Ui, index: usize, typed: &mut TypedSolid, in_use: &[&str], error: Option<&Fault>) -> bool {
    let title = format!("Solid {}", index + 1);
    let heading = ui.horizontal_wrapped(|ui| {
        ui.label(bold(&title));
        let is_removed = ui.button("Remove").on_hover_text("Take this solid out of the flow.").clicked();
        let tooltip = "Inside: a condition, such as x^2 + y^2 < 1, or { file = \"shape.png\" }. Distance: a formula that \
            is negative inside. Polygon: a list of points, NACA 2412, or { file = \"wing.dat\" }. Stroke: a list of \
            points, with a radius.";
        choice(ui, "as", tooltip, &mut typed.way, &SHAPES.map(|way| (way, way)));
        !is_removed
    });
    row(ui, "name", &format!("{title} name"), from_mut(&mut typed.name));
    row(ui, typed.way, &format!("{title} shape"), from_mut(&mut typed.shape));
    conditions(ui, &title, &mut typed.conditions, in_use);
    let placing = TextEdit::multiline(&mut typed.placing).code_editor().lock_focus(false).desired_rows(1);
    ui.add(placing.hint_text("angle = 10").desired_width(f32::INFINITY))
        .on_hover_text("Its position, angle, scale, shift or radius, one a line, as in a case file.");
    fault(ui, error, Place::Solid(index));
    heading.inner
}

pub fn form(ui: &mut Ui, draft: &mut Draft, error: Option<&Fault>) {
    let in_use: Vec<&str> = draft.fields.iter().filter(|field| field.is_on).map(|field| field.key()).collect();
    ui.separator();
    ui.label(bold("Sides"))
        .on_hover_text("A side or a solid holds a scalar at the value given; left empty, it insulates.");
    for axis in 0..3 {
        ui.push_id(axis, |ui| sides(ui, axis, &mut draft.boundaries, &in_use, error));
    }
    let mut removed = None;
    for (index, typed) in draft.boundaries.solids.iter_mut().enumerate() {
        ui.separator();
        if !ui.push_id(("solid", index), |ui| solid(ui, index, typed, &in_use, error)).inner {
            removed = Some(index);
        }
    }
    if let Some(index) = removed {
        draft.boundaries.solids.remove(index);
    }
    if ui.button("Add a solid").on_hover_text("An obstacle, which the fluid sticks to.").clicked() {
        draft.boundaries.solids.push(TypedSolid::example(&draft.corners));
    }
}
