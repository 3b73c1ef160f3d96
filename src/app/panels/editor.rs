//! The form in which a flow is typed, beside a picture of what has been typed so far.

use crate::app::actions::{Action, Actions};
use crate::app::model::draft::{Draft, FORCE, MOTIONS, Place, TypedField};
use crate::app::model::editor::Editor;
use crate::app::verbs::Verb;
use crate::app::widgets::{choice, sentence, small, switch};
use crate::case::definition::AXIS_NAMES;
use crate::render::theme::{self, Palette};
use crate::render::{Figure, Gpu, Look};
use eframe::egui::{self, RichText, Sense, TextEdit, Ui, vec2};

/// On the GPU, after those of the flow page and the lab.
const SLOT: usize = 7;
const FORM_WIDTH: f32 = 470.0;
const PREVIEW_SIZE: egui::Vec2 = vec2(390.0, 330.0);

type Fault<'a> = Option<&'a (Place, String)>;

fn fault(ui: &mut Ui, fault: Fault, place: Place) {
    if let Some((_, message)) = fault.filter(|(at, _)| *at == place) {
        small(ui, &sentence(message), Palette::of(ui).danger);
    }
}

/// Texts side by side after a `label`. Returns whether one of them has the keyboard.
fn row(ui: &mut Ui, label: &str, name: &str, texts: &mut [String]) -> bool {
    let line = ui.horizontal(|ui| {
        ui.add_sized([42.0, 22.0], egui::Label::new(label));
        let width = ui.available_width() / texts.len() as f32 - 16.0;
        let has_focus = texts.iter_mut().map(|text| {
            let response = ui.add(TextEdit::singleline(text).code_editor().lock_focus(false).desired_width(width));
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::TextInput, true, name));
            response.has_focus()
        });
        has_focus.filter(|has_focus| *has_focus).count() > 0
    });
    line.inner
}

fn bold(text: &str) -> RichText {
    RichText::new(text).font(theme::bold(theme::BODY))
}

/// Returns whether the user is working on it.
fn field(ui: &mut Ui, index: usize, typed: &mut TypedField, error: Fault) -> bool {
    let before = typed.clone();
    ui.separator();
    ui.horizontal(|ui| {
        if index == 0 {
            ui.label(bold(typed.title));
            let tooltip = "Which field you give. The velocity is the curl of the stream function. For a planar flow, give just the z part of that or of the vorticity.";
            choice(ui, "as", tooltip, &mut typed.key, &MOTIONS.map(|name| (name, name)));
        } else {
            let inputs = if typed.key == FORCE { "An acceleration, in x, y, z and t." } else { "In x, y and z." };
            ui.checkbox(&mut typed.is_on, bold(typed.title)).on_hover_text(inputs);
        }
        if typed.is_on && typed.key != FORCE {
            let mut is_file = typed.file.is_some();
            switch(ui, "from a file", "Values on a uniform grid, as a NumPy .npy file; a dye may be a PNG.", &mut is_file);
            typed.file = is_file.then(|| typed.file.take().unwrap_or_default());
        }
    });
    let (mut has_focus, count) = (false, if typed.is_scalar() { 1 } else { 3 });
    match &mut typed.file {
        _ if !typed.is_on => return false,
        Some(path) => {
            has_focus = row(ui, "Path", &format!("{} file", typed.title), std::slice::from_mut(path));
            fault(ui, error, Place::Field(index, 0));
        }
        None => {
            for (axis, text) in typed.components.iter_mut().enumerate().take(count) {
                let label = if count == 1 { "value".into() } else { format!("{} part", AXIS_NAMES[axis]) };
                has_focus |= row(ui, &label, &format!("{} {label}", typed.title), std::slice::from_mut(text));
                fault(ui, error, Place::Field(index, axis));
            }
        }
    }
    has_focus || *typed != before
}

fn box_and_constants(ui: &mut Ui, draft: &mut Draft, error: Fault) {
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

fn form(ui: &mut Ui, editor: &mut Editor) {
    let before = editor.draft.clone();
    let (draft, error) = (&mut editor.draft, editor.parsed.as_ref().err());
    row(ui, "Name", "Name", std::slice::from_mut(&mut draft.name));
    for (index, typed) in draft.fields.iter_mut().enumerate() {
        if ui.push_id(index, |ui| field(ui, index, typed, error)).inner {
            editor.previewed = index;
        }
    }
    ui.push_id("box", |ui| box_and_constants(ui, draft, error));
    if !editor.original.exact.is_empty() {
        draft.keeps_exact &= (&draft.fields, &draft.corners) == (&before.fields, &before.corners);
        let tooltip = "It belongs to the original flow, so editing that switches it off.";
        switch(ui, "Keep the exact solution", tooltip, &mut draft.keeps_exact);
        fault(ui, error, Place::Exact);
    }
    if *draft != before {
        editor.has_changed();
        ui.ctx().request_repaint();
    }
}

fn preview(ui: &mut Ui, editor: &Editor, mut gpu: Option<&mut Gpu>) {
    let (area, response) = ui.allocate_exact_size(PREVIEW_SIZE, Sense::hover());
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
    ui.horizontal(|ui| {
        for verb in [Verb::CopyCase, Verb::CopyCommand] {
            if ui.button(verb.describe().label).on_hover_text(verb.hint(ui.ctx())).clicked() {
                typed().for_each(|case| actions.push(Action::Copy(verb, case)));
            }
        }
    });
}

pub fn show(context: &egui::Context, editor: &mut Editor, gpu: Option<&mut Gpu>, actions: &mut Actions) {
    let (mut is_open, screen) = (true, context.content_rect());
    let height = (screen.height() - 170.0).min(560.0);
    let window = egui::Window::new("Edit the flow").open(&mut is_open).collapsible(false).resizable(false);
    window.pivot(egui::Align2::CENTER_TOP).default_pos([screen.center().x, 50.0]).show(context, |ui| {
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(vec2(FORM_WIDTH, height), egui::Layout::top_down(egui::Align::Min), |ui| {
                egui::ScrollArea::vertical().auto_shrink([false, true]).show(ui, |ui| form(ui, editor));
            });
            ui.vertical(|ui| {
                ui.set_width(PREVIEW_SIZE.x);
                preview(ui, editor, gpu);
                ui.add_enabled_ui(editor.parsed.is_ok(), |ui| buttons(ui, editor, actions));
            });
        });
    });
    if !is_open {
        actions.push(Action::CloseEditor);
    }
}
