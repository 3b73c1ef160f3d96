//! The overlay that lists the keys and the mouse.

use crate::app::verbs::KEYED;
use crate::render::theme::Palette;
use eframe::egui::{self, RichText, Ui};

const MOUSE: [(&str, &str); 11] = [
    ("Wheel", "Zoom"),
    ("Drag", "Pan, or orbit in 3D"),
    ("Double-click", "Whole box"),
    ("Hover", "Position and values"),
    ("Stir: drag", "Push the fluid"),
    ("Stir: click", "Anticlockwise vortex"),
    ("Stir: right-click", "Clockwise vortex"),
    ("Dye: drag", "Paint dye"),
    ("Probe: click", "Pin a point"),
    ("Probe: right-click", "Remove it"),
    ("Drop a file", "Open it (not on Wayland)"),
];

fn list(ui: &mut Ui, rows: &[(String, &str)]) {
    egui::Grid::new(&rows[0].0).spacing([14.0, 4.0]).show(ui, |ui| {
        for (input, effect) in rows {
            ui.label(RichText::new(input).color(Palette::of(ui).series[0]));
            ui.label(*effect);
            ui.end_row();
        }
    });
}

/// Returns whether it stays open.
pub fn show(context: &egui::Context) -> bool {
    let modal = egui::Modal::new(egui::Id::unique("help")).show(context, |ui| {
        ui.heading("Keys and mouse");
        ui.separator();
        let described = KEYED.map(|verb| verb.describe());
        let keys: Vec<_> = described.iter().filter_map(|verb| Some((context.format_shortcut(&verb.shortcut?), verb.label))).collect();
        ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing.x = 28.0;
            keys.chunks(keys.len().div_ceil(2)).for_each(|column| list(ui, column));
            list(ui, &MOUSE.map(|(input, effect)| (input.to_owned(), effect)));
        });
        ui.separator();
        ui.weak("The method: Boscheri, Dimarco and Pareschi, “Locally structure-preserving div-curl\noperators for high order discontinuous Galerkin schemes”.");
        ui.button("Close").clicked()
    });
    !modal.inner && !modal.should_close()
}
