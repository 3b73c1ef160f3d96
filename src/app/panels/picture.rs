//! The controls of the picture: which field, in which colours, with what over it.

use crate::app::actions::Actions;
use crate::app::model::view::{Tool, View};
use crate::app::verbs::Verb;
use crate::app::widgets::{Dial, choice, rich, section, small, switch};
use crate::case::definition::AXIS_NAMES;
use crate::case::input::rounded;
use crate::live::Frame;
use crate::render::figure::shared_range;
use crate::render::theme::Palette;
use crate::sample::Plane;
use crate::sample::picture::parse_levels;
use crate::sample::quantity::QUANTITIES;
use eframe::egui::{self, Button, Ui};

pub fn plane_controls(ui: &mut Ui, plane: &mut Plane) {
    choice(
        ui,
        "Slice across",
        "The axis that the slice is at right angles to.",
        &mut plane.normal,
        &[0, 1, 2].map(|axis| (AXIS_NAMES[axis], axis)),
    );
    Dial::new("Slice position", "Where the slice cuts that axis, as a share of the box.", 0.0..=1.0)
        .show(ui, &mut plane.position);
}

fn colour_range(ui: &mut Ui, view: &mut View, automatic: [f64; 2]) {
    let mut is_fixed = view.fixed_range.is_some();
    let tooltip = "Automatic follows the field's maximum. Locked keeps the range, which shows decay and can be typed.";
    choice(ui, "Colours", tooltip, &mut is_fixed, &[("automatic", false), ("locked", true)]);
    view.fixed_range = is_fixed.then(|| view.fixed_range.unwrap_or(automatic));
    let Some(range) = &mut view.fixed_range else { return };
    let mut typed = *range;
    ui.horizontal(|ui| {
        for (label, value) in ["from", "to"].into_iter().zip(&mut typed) {
            let label = ui.label(label);
            let field = egui::DragValue::new(value).speed(0.005 * (range[1] - range[0])).update_while_editing(false);
            ui.add(field.custom_formatter(|value, _| rounded(value, 3)))
                .labelled_by(label.id)
                .on_hover_text("Drag, or click to type. On a logarithmic scale this is the exponent.");
        }
    });
    if typed[0] < typed[1] && typed.iter().all(|value| value.abs() < 1e30) {
        *range = typed;
    }
}

fn overlays(ui: &mut Ui, view: &mut View) {
    let (sampling, overlays) = (&mut view.sampling, &mut view.look.overlays);
    switch(ui, "Stream-traces", "Lines that follow the velocity at this instant.", &mut sampling.traces);
    if sampling.traces && !sampling.volume {
        let mut density = f64::from(sampling.trace_density);
        Dial::new("Traces across", "About how many traces fit across the picture.", 6.0..=60.0).show(ui, &mut density);
        sampling.trace_density = density as f32;
    }
    switch(ui, "Tracer particles", "Specks that the flow carries along.", &mut sampling.particles);
    switch(ui, "Iso-lines", "Contours of the field, at even steps of the colour range.", &mut overlays.iso_lines);
    if sampling.volume {
        return switch(ui, "Slice plane", "The slice, in its place in the box.", &mut overlays.slice_plane);
    }
    switch(
        ui,
        "Streaks (LIC)",
        "Line integral convolution: noise smeared along the streamlines.",
        &mut overlays.streaks,
    );
    switch(ui, "Primal mesh", "The cells of vorticity and stream function.", &mut overlays.primal_mesh);
    switch(ui, "Dual mesh", "The cells of velocity, shifted by half a cell.", &mut overlays.dual_mesh);
    switch(ui, "Nodes", "The Gauss-Legendre points at which the values are held.", &mut overlays.nodes);
}

pub fn controls(ui: &mut Ui, frame: &Frame, view: &mut View) {
    let is_planar = frame.pictures.iter().all(|picture| picture.mesh.planar);
    if !is_planar {
        ui.separator();
        plane_controls(ui, &mut view.sampling.plane);
    }
    if view.sampling.volume {
        let label = ui.label("Isosurface levels");
        let field = egui::TextEdit::singleline(&mut view.levels).hint_text("automatic, or 0.8, 1.2, 2");
        ui.add(field)
            .labelled_by(label.id)
            .on_hover_text("The values at which surfaces are drawn. Outer ones are translucent.");
        if let Err(message) = parse_levels(&view.levels) {
            small(ui, &message, Palette::of(ui).danger);
        }
    } else if view.tool == Tool::Stir {
        ui.separator();
        Dial::new("Stirring radius", "The size of a push or a vortex, as a share of the picture.", 0.01..=0.15)
            .show(ui, &mut view.brush);
    }
    section(ui, "Picture", |ui| {
        colour_range(ui, view, shared_range(&frame.pictures));
        overlays(ui, view);
    });
}

/// The strip above the figure.
pub fn toolbar(ui: &mut Ui, view: &mut View, actions: &mut Actions) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let (quantity, before) = (&mut view.sampling.quantity, ui.next_auto_id());
        let shown = *quantity;
        let picker = egui::ComboBox::from_id_salt(before).selected_text(rich(ui, &shown.label())).width(130.0).show_ui(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for (_, candidate) in QUANTITIES {
                    ui.selectable_value(quantity, *candidate, rich(ui, &candidate.label()));
                }
            },
        );
        picker.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Field"));
        picker.response.on_hover_text("The field that the colours show.");
        if *quantity != shown {
            (view.fixed_range, view.levels) = Default::default();
        }
        ui.add_space(6.0);
        let toggle = |verb: Verb, is_on: bool| Button::selectable(is_on, verb.describe().label);
        actions.button(ui, Verb::ToggleVolume, toggle(Verb::ToggleVolume, view.sampling.volume));
        if !view.sampling.volume {
            ui.separator();
            for tool in [Tool::Pan, Tool::Stir, Tool::Seed] {
                actions.button(ui, Verb::UseTool(tool), toggle(Verb::UseTool(tool), view.tool == tool));
            }
        }
        let look = &view.look;
        if (look.window, look.camera) != Default::default() {
            actions.button(ui, Verb::ResetCamera, Button::new(Verb::ResetCamera.describe().label));
        }
    });
}
