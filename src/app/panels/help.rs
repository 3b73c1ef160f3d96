//! The overlay that explains the words, the keys and the mouse.

use crate::app::verbs::KEYED;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, RichText, Ui};

const MOUSE: [(&str, &str); 12] = [
    ("Wheel, or pinch", "Zoom"),
    ("Two fingers", "Pan"),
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

/// The words that the window uses everywhere.
#[rustfmt::skip]
const WORDS: [(&str, &str); 9] = [
    ("Vorticity ω", "The curl of the velocity u: how fast the fluid spins at each point."),
    ("Divergence", "How much of a field springs from a point. For u, ω and a magnetic field B it should be zero."),
    ("Round-off", "The error of arithmetic with 16 digits: as near to zero as a computer gets."),
    ("Enstrophy", "The mean of ½ω², as the energy is the mean of ½u²."),
    ("Cells, degree N", "The box is cut into cells. In each, a field is a polynomial of degree N, held by its values at the nodes."),
    ("Unknowns", "How many such values the solver computes."),
    ("CFL", "The time step, as a share of the time that the fluid takes from one node to the next."),
    ("Stabilisation", "A damping of the wiggles that are as fine as the nodes. It is part of the method, not of the physics."),
    ("Form", "A way to write the equation. The curl form keeps the divergence at round-off, and the advective form does not."),
];

const SOURCE: &str = "The published scheme is that of Boscheri, Dimarco and Pareschi, “Locally structure-preserving \
    div-curl operators for high order discontinuous Galerkin schemes” (arXiv:2206.08609). spdg builds on it.";
/// The width in which the three lists stand side by side.
const FULL_WIDTH: f32 = 900.0;

fn list(ui: &mut Ui, rows: &[(String, &str)]) {
    egui::Grid::new(&rows[0].0).spacing([14.0, 4.0]).show(ui, |ui| {
        for (input, effect) in rows {
            ui.label(RichText::new(input).color(Palette::of(ui).series[0]));
            ui.label(*effect);
            ui.end_row();
        }
    });
}

fn keys_and_mouse(ui: &mut Ui) {
    let described = KEYED.map(|verb| verb.describe());
    let keys: Vec<_> =
        described.iter().filter_map(|verb| Some((ui.ctx().format_shortcut(&verb.shortcut?), verb.label))).collect();
    let mouse = MOUSE.map(|(input, effect)| (input.to_owned(), effect));
    if ui.available_width() < FULL_WIDTH {
        list(ui, &mouse);
        return list(ui, &keys);
    }
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 28.0;
        keys.chunks(keys.len().div_ceil(2)).for_each(|column| list(ui, column));
        list(ui, &mouse);
    });
}

fn words(ui: &mut Ui) {
    let palette = Palette::of(ui);
    for (word, meaning) in WORDS {
        let mut job = theme::math(&format!("{word}.  "), theme::regular(theme::BODY), palette.series[0]);
        theme::append_math(&mut job, meaning, theme::regular(theme::BODY), palette.text);
        ui.label(job);
    }
}

/// Returns whether it stays open.
pub fn show(context: &egui::Context) -> bool {
    let room = context.content_rect().size() - egui::vec2(40.0, 90.0);
    let modal = egui::Modal::new(egui::Id::unique("help")).show(context, |ui| {
        ui.set_width(room.x.min(FULL_WIDTH + 30.0));
        egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
            ui.heading("Words");
            words(ui);
            ui.separator();
            ui.heading("Keys and mouse");
            keys_and_mouse(ui);
            ui.separator();
            ui.weak(SOURCE);
        });
        ui.button("Close").clicked()
    });
    !modal.inner && !modal.should_close()
}
