//! The form in which a flow is typed, beside a picture of what has been typed so far.

mod boundaries;
mod parts;

use crate::app::actions::{Action, Actions};
use crate::app::model::draft::{Draft, Fault, Place, TypedField, left_behind};
use crate::app::model::editor::Editor;
use crate::app::verbs::Verb;
use crate::app::widgets::{choice, small, switch};
use crate::case::definition::AXIS_NAMES;
use crate::render::theme::Palette;
use crate::render::{Figure, Gpu, Look};
use eframe::egui::{self, Sense, TextEdit, Ui, vec2};
use parts::{bold, fault, row};

/// On the GPU, after those of the flow page and the lab.
const SLOT: usize = 7;
const FORM_WIDTH: f32 = 470.0;
const PREVIEW_SIZE: egui::Vec2 = vec2(390.0, 330.0);

/// Returns whether the user is working on it.
fn field(ui: &mut Ui, index: usize, typed: &mut TypedField, error: Option<&Fault>) -> bool {
    let before = typed.clone();
    let title = typed.subject.title;
    let is_force = typed.subject.is_force();
    ui.separator();
    ui.horizontal_wrapped(|ui| {
        if index == 0 {
            ui.label(bold(title));
        } else {
            let inputs = if is_force { "An acceleration, in x, y, z and t." } else { "In x, y and z." };
            ui.checkbox(&mut typed.is_on, bold(title)).on_hover_text(inputs);
        }
        if typed.is_on && typed.subject.ways.len() > 1 {
            let tooltip = "Which field you give. A stream function or a potential gives a field as its curl. \
                For a planar flow, give just the z part of that or of the vorticity.";
            let ways: Vec<_> =
                typed.subject.ways.iter().map(|&way| (way.name.rsplit('_').next().unwrap_or(way.name), way)).collect();
            choice(ui, "as", tooltip, &mut typed.way, &ways);
        }
        if typed.is_on && !is_force {
            let mut is_file = typed.file.is_some();
            switch(
                ui,
                "from a file",
                "Values on a uniform grid, such as a NumPy array; a scalar may be a PNG.",
                &mut is_file,
            );
            typed.file = is_file.then(|| typed.file.take().unwrap_or_default());
        }
    });
    let count = if typed.is_scalar() { 1 } else { 3 };
    let mut has_focus = false;
    match &mut typed.file {
        _ if !typed.is_on => return false,
        Some(path) => {
            has_focus = row(ui, "Path", &format!("{title} file"), std::slice::from_mut(path));
            fault(ui, error, Place::Field(index, 0));
        }
        None => {
            for (axis, text) in typed.components.iter_mut().enumerate().take(count) {
                let label = if count == 1 { "value".into() } else { format!("{} part", AXIS_NAMES[axis]) };
                has_focus |= row(ui, &label, &format!("{title} {label}"), std::slice::from_mut(text));
                fault(ui, error, Place::Field(index, axis));
            }
        }
    }
    has_focus || *typed != before
}

fn box_and_constants(ui: &mut Ui, draft: &mut Draft, error: Option<&Fault>) {
    ui.separator();
    let label = ui.label(bold("Constants, one a line"));
    let constants = TextEdit::multiline(&mut draft.constants).code_editor().lock_focus(false).hint_text("r = 0.4");
    ui.add(constants.desired_rows(1).desired_width(f32::INFINITY)).labelled_by(label.id);
    fault(ui, error, Place::Constants);
    ui.label(bold("Box, in x, y and z"));
    for (index, (label, corner)) in ["min", "max"].into_iter().zip(&mut draft.corners).enumerate() {
        row(ui, label, label, corner);
        fault(ui, error, Place::Corner(index));
    }
}

/// What the form has no place for.
fn more(ui: &mut Ui, text: &mut String, error: Option<&Fault>) {
    let label = ui.label(bold("More, as in a case file"));
    let editor = TextEdit::multiline(text).code_editor().lock_focus(false).hint_text("Any other section");
    ui.add(editor.desired_rows(1).desired_width(f32::INFINITY)).labelled_by(label.id);
    fault(ui, error, Place::More);
}

fn form(ui: &mut Ui, editor: &mut Editor) {
    let before = editor.draft.clone();
    let draft = &mut editor.draft;
    let error = editor.parsed.as_ref().err();
    row(ui, "Name", "Name", std::slice::from_mut(&mut draft.name));
    row(ui, "About", "Description", std::slice::from_mut(&mut draft.description));
    for (index, typed) in draft.fields.iter_mut().enumerate() {
        if ui.push_id(index, |ui| field(ui, index, typed, error)).inner {
            editor.previewed = index;
        }
    }
    ui.push_id("box", |ui| box_and_constants(ui, draft, error));
    ui.push_id("boundaries", |ui| boundaries::form(ui, draft, error));
    ui.separator();
    more(ui, &mut draft.more, error);
    if !editor.original.exact.is_empty() {
        draft.keeps_exact &=
            draft.fields == before.fields && draft.corners == before.corners && draft.more == before.more;
        draft.keeps_exact &= draft.boundaries == before.boundaries;
        let tooltip = "It belongs to the original flow, so editing that switches it off.";
        switch(ui, "Keep the exact solution", tooltip, &mut draft.keeps_exact);
        fault(ui, error, Place::Exact);
    }
    if *draft != before {
        editor.has_changed();
        ui.ctx().request_repaint();
    }
}

fn preview(ui: &mut Ui, editor: &Editor, size: egui::Vec2, mut gpu: Option<&mut Gpu>) {
    let (area, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Preview"));
    let mut painter = ui.painter_at(area);
    painter.rect_filled(area, 5.0, Palette::of(ui).background);
    let Some(picture) = editor.picture() else { return };
    painter.set_opacity(if editor.parsed.is_ok() { 1.0 } else { 0.35 });
    let look = Look { range: picture.range, dark: ui.visuals().dark_mode, ..Look::default() };
    for figure in Figure::row(area, ui.pixels_per_point(), std::slice::from_ref(picture), &look) {
        figure.paint(&painter, gpu.as_deref_mut(), SLOT);
    }
}

fn buttons(ui: &mut Ui, editor: &Editor, actions: &mut Actions) {
    let typed = || editor.parsed.iter().map(|case| Box::new(case.clone()));
    let run = egui::Button::new("Run this flow").fill(Palette::of(ui).accent).min_size(vec2(130.0, 28.0));
    if ui.add(run).on_hover_text("Start it with the present settings.").clicked() {
        typed().for_each(|case| actions.push(Action::OpenFlow(case)));
        actions.push(Action::CloseEditor);
    }
    ui.horizontal_wrapped(|ui| {
        for verb in [Verb::CopyCase, Verb::CopyCommand] {
            if ui.button(verb.describe().label).on_hover_text(verb.hint(ui.ctx())).clicked() {
                typed().for_each(|case| actions.push(Action::Copy(verb, case)));
            }
        }
    });
}

/// The picture, the buttons, and what the typed flow would leave behind.
fn outcome(ui: &mut Ui, editor: &Editor, size: egui::Vec2, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    ui.set_width(size.x);
    preview(ui, editor, size, gpu);
    ui.add_enabled_ui(editor.parsed.is_ok(), |ui| buttons(ui, editor, actions));
    match &editor.parsed {
        Ok(typed) => {
            left_behind(&editor.original, typed).iter().for_each(|note| drop(small(ui, note, Palette::of(ui).muted)))
        }
        // The place of the fault may be scrolled out of sight.
        Err(_) => drop(small(ui, "Something in the form is wrong; it is marked in red.", Palette::of(ui).danger)),
    }
}

pub fn show(context: &egui::Context, editor: &mut Editor, mut gpu: Option<&mut Gpu>, actions: &mut Actions) {
    let mut is_open = true;
    let screen = context.content_rect();
    let room = screen.width() - 40.0;
    let height = (screen.height() - 130.0).min(620.0);
    let scrolled = |ui: &mut Ui, width: f32, contents: &mut dyn FnMut(&mut Ui)| {
        ui.allocate_ui_with_layout(vec2(width, height), egui::Layout::top_down(egui::Align::Min), |ui| {
            egui::ScrollArea::vertical().auto_shrink([false, true]).show(ui, contents);
        });
    };
    let window = egui::Window::new("Edit the flow").open(&mut is_open).collapsible(false).resizable(false);
    window.pivot(egui::Align2::CENTER_TOP).default_pos([screen.center().x, 50.0]).show(context, |ui| {
        if room >= FORM_WIDTH + PREVIEW_SIZE.x {
            ui.horizontal_top(|ui| {
                scrolled(ui, FORM_WIDTH, &mut |ui| form(ui, editor));
                ui.vertical(|ui| outcome(ui, editor, PREVIEW_SIZE, gpu, actions));
            });
        } else {
            let width = room.min(FORM_WIDTH);
            scrolled(ui, width, &mut |ui| {
                form(ui, editor);
                ui.vertical(|ui| outcome(ui, editor, vec2(width - 12.0, 0.8 * width), gpu.as_deref_mut(), actions));
            });
        }
    });
    if !is_open {
        actions.push(Action::CloseEditor);
    }
}
