//! Saving a plot, as a picture or as the table of its points.

use crate::app::plots::card;
use crate::export::atomic;
use crate::export::plot::graph::Graph;
use crate::render::export::save_png;
use crate::render::offscreen::Offscreen;
use anyhow::Result;
use eframe::egui::{UiBuilder, Vec2, vec2};
use std::path::Path;

/// Text and lines scale with the picture, so any size looks alike.
const POINTS: Vec2 = vec2(560.0, 380.0);

pub fn write_table(path: &Path, graph: &Graph) -> Result<()> {
    atomic::write(path, |writer| Ok(graph.write_csv(writer)?))
}

pub fn write_picture(path: &Path, graph: &Graph, size: [u32; 2], dark: bool) -> Result<()> {
    let pixels_per_point = (Vec2::from(size.map(|side| side as f32)) / POINTS).min_elem().max(0.5);
    let pixels = Offscreen::new()?.paint(size, pixels_per_point, dark, |ui, _| {
        card::show_bare(&mut ui.new_child(UiBuilder::new().max_rect(ui.max_rect().shrink(10.0))), graph);
    })?;
    save_png(path, &pixels, size)
}
