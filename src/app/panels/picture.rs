//! The controls of the picture: which field, in which colours, with what over it.

use super::plots;
use crate::app::actions::Actions;
use crate::app::model::view::{TOOLS, Tool, View};
use crate::app::plots::Data;
use crate::app::verbs::Verb;
use crate::app::widgets::{Allowed, Dial, choice, number_box, refusal, rich, small, switch};
use crate::case::definition::AXIS_NAMES;
use crate::live::Frame;
use crate::render::colour_map::ColourMap;
use crate::render::figure::shared_range;
use crate::render::theme::Palette;
use crate::sample::picture::parse_levels;
use crate::sample::{Plane, Quantity};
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
    let tooltip = "Automatic grows with the field, and lets it fade to a quarter before it fits again. Locked keeps a range that you can type.";
    choice(ui, "Colours", tooltip, &mut is_fixed, &[("automatic", false), ("locked", true)]);
    view.fixed_range = is_fixed.then(|| view.fixed_range.unwrap_or(automatic));
    let Some(range) = &mut view.fixed_range else { return };
    let mut typed = *range;
    let group = ui.scope_id().with("range");
    let allowed = Allowed { range: -1e100..=1e100, whole: false };
    ui.horizontal(|ui| {
        for (label, value) in ["from", "to"].into_iter().zip(&mut typed) {
            ui.label(label);
            number_box(ui, group, label, value, &allowed).on_hover_text("On a logarithmic scale this is the exponent.");
        }
    });
    refusal(ui, group);
    // An end that is typed past the other takes it along.
    let width = range[1] - range[0];
    match typed {
        [low, high] if low < high => *range = typed,
        [low, _] if low != range[0] => *range = [low, low + width.max(low.abs())],
        [_, high] => *range = [high - width.max(high.abs()), high],
    }
}

fn colour_map(ui: &mut Ui, chosen: &mut Option<ColourMap>) {
    let name = |map: Option<ColourMap>| map.map_or("automatic".into(), ColourMap::name);
    let picker = egui::ComboBox::new("colour map", "Colour map").selected_text(name(*chosen)).show_ui(ui, |ui| {
        for map in [None].into_iter().chain(ColourMap::all().map(Some)) {
            ui.selectable_value(chosen, map, name(map));
        }
    });
    picker.response.on_hover_text("Automatic suits the field and the theme.");
}

fn overlays(ui: &mut Ui, view: &mut View, is_magnetic: bool) {
    let sampling = &mut view.sampling;
    let overlays = &mut view.look.overlays;
    switch(ui, "Streamlines", "Lines that follow the velocity at this instant.", &mut sampling.traces);
    if is_magnetic {
        switch(
            ui,
            "Magnetic field lines",
            "Lines that follow the magnetic field B at this instant.",
            &mut sampling.field_lines,
        );
    }
    if (sampling.traces || sampling.field_lines) && !sampling.volume {
        let mut density = f64::from(sampling.trace_density);
        Dial::new("Lines across", "About how many lines fit across the picture.", 6.0..=60.0).show(ui, &mut density);
        sampling.trace_density = density as f32;
    }
    switch(ui, "Tracer particles", "Specks that the flow carries along.", &mut sampling.particles);
    switch(
        ui,
        "Contours",
        "Lines along which the field is constant, at even steps of the colour range.",
        &mut overlays.iso_lines,
    );
    if sampling.volume {
        return switch(ui, "Slice plane", "The slice, in its place in the box.", &mut overlays.slice_plane);
    }
    switch(ui, "Streaks", "Noise smeared along the streamlines (line integral convolution).", &mut overlays.streaks);
    switch(
        ui,
        "Primal mesh",
        "The first of the two meshes: the cells that hold the vorticity.",
        &mut overlays.primal_mesh,
    );
    switch(
        ui,
        "Dual mesh",
        "The second mesh, shifted by half a cell: the cells that hold the velocity.",
        &mut overlays.dual_mesh,
    );
    switch(
        ui,
        "Nodes",
        "The points in each cell at which the values are held: those of Gauss-Legendre quadrature.",
        &mut overlays.nodes,
    );
}

/// What the present view and tool call for.
pub fn at_hand(ui: &mut Ui, frame: &Frame, view: &mut View) {
    if !frame.pictures.iter().all(|picture| picture.mesh.planar) {
        ui.separator();
        let found = frame.pictures[0].plane;
        let choice = view.sampling.plane;
        let shown = Plane {
            normal: choice.normal.unwrap_or(found.normal),
            position: choice.position.unwrap_or(found.position),
        };
        let mut plane = shown;
        plane_controls(ui, &mut plane);
        if plane != shown {
            view.sampling.plane = plane.into();
        }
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
    } else if matches!(view.tool, Tool::Stir | Tool::Dye | Tool::Heat | Tool::Solid) {
        ui.separator();
        Dial::new(
            "Brush radius",
            "The size of a push, a vortex, a dab or a drawn solid, as a share of the picture.",
            0.01..=0.15,
        )
        .show(ui, &mut view.brush);
    }
}

pub fn folded(ui: &mut Ui, frame: &Frame, view: &mut View) {
    colour_range(ui, view, shared_range(&frame.pictures));
    colour_map(ui, &mut view.look.colour_map);
    overlays(ui, view, frame.rows.iter().any(|row| row.get("magnetic_energy").is_some()));
}

fn field_picker(ui: &mut Ui, offered: &[Quantity], view: &mut View) {
    let shown = view.sampling.quantity;
    let picker = egui::ComboBox::from_id_salt("field").selected_text(rich(ui, &shown.label())).width(110.0);
    let picker = picker.show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for candidate in offered {
            if ui.selectable_label(*candidate == shown, rich(ui, &candidate.label())).clicked() {
                view.show(*candidate);
            }
        }
    });
    picker.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Field"));
    picker.response.on_hover_text("The field that the colours show.");
}

fn fold_button(ui: &mut Ui, shows_controls: bool, actions: &mut Actions) {
    let fold = ui.button(if shows_controls { "◂" } else { "▸ Controls" });
    fold.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, Verb::ToggleControls.describe().label));
    if fold.on_hover_text(Verb::ToggleControls.hint(ui.ctx())).clicked() {
        actions.push(Verb::ToggleControls);
    }
}

/// The strip above the figure. `shows_controls` is `None` in a layout whose controls do not fold.
pub fn toolbar(ui: &mut Ui, data: Option<Data>, view: &mut View, shows_controls: Option<bool>, actions: &mut Actions) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 6.0;
        if let Some(shows_controls) = shows_controls {
            fold_button(ui, shows_controls, actions);
        }
        field_picker(
            ui,
            data.and_then(|data| data.frame.pictures.first()).map_or(&[], |first| &first.quantities),
            view,
        );
        let mut toggle = |ui: &mut Ui, verb: Verb, is_on: bool| {
            actions.button(ui, verb, Button::selectable(is_on, verb.describe().label));
        };
        toggle(ui, Verb::ToggleVolume, view.sampling.volume);
        if !view.sampling.volume {
            for &(_, tool) in TOOLS {
                toggle(ui, Verb::UseTool(tool), view.tool == tool);
            }
        }
        data.into_iter().for_each(|data| plots::picker(ui, data, &mut view.charts));
    });
}
