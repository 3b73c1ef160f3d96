//! Solids and walls on a slice.

use super::figure::Figure;
use crate::sample::section::Section;
use eframe::egui::{self, Color32, Painter, Pos2, Rect, Shape, Stroke};

/// The thickness of a wall, in points.
const WALL: f32 = 4.0;

fn on_screen(figure: &Figure, point: [f32; 2]) -> Pos2 {
    figure.screen_from_unit(point.map(f64::from))
}

/// Over all else that the slice shows.
pub fn paint(figure: &Figure, painter: &Painter) {
    let palette = figure.palette();
    for section in &figure.picture.sections {
        let mut fill = egui::Mesh::default();
        for piece in &section.pieces {
            let first = fill.vertices.len() as u32;
            piece.iter().for_each(|&corner| fill.colored_vertex(on_screen(figure, corner), palette.solid()));
            (2..piece.len() as u32).for_each(|last| fill.add_triangle(first, first + last - 1, first + last));
        }
        painter.add(fill);
        outline(figure, painter, section, 1.4, palette.ink);
    }
}

/// The edge of one solid.
pub fn outline(figure: &Figure, painter: &Painter, section: &Section, width: f32, colour: Color32) {
    let line =
        |edge: &[[f32; 2]; 2]| Shape::line(edge.map(|end| on_screen(figure, end)).into(), Stroke::new(width, colour));
    painter.extend(section.edges.iter().map(line));
}

/// A bar along each side of the frame that is a wall, if that is in view.
pub fn paint_walls(figure: &Figure, painter: &Painter) {
    let whole = Rect::from_two_pos(figure.screen_from_unit([0.0; 2]), figure.screen_from_unit([1.0; 2]));
    let painter = painter.with_clip_rect(figure.frame.expand(WALL));
    for (side, axis) in figure.picture.plane.axes().into_iter().enumerate() {
        let ends = [[whole.min[side] - WALL, whole.min[side]], [whole.max[side], whole.max[side] + WALL]];
        for [from, to] in ends.into_iter().filter(|_| figure.picture.walls[axis]) {
            let mut bar = figure.frame;
            bar.min[side] = from;
            bar.max[side] = to;
            painter.rect_filled(bar, 0.0, figure.palette().solid());
        }
    }
}

/// The solid under `pointer`, or within `slack` points of it.
pub fn solid_at(figure: &Figure, pointer: Pos2, slack: f32) -> Option<usize> {
    let is_near = |piece: &Vec<[f32; 2]>| {
        let corners: Vec<Pos2> = piece.iter().map(|&corner| on_screen(figure, corner)).collect();
        Rect::from_points(&corners).expand(slack).contains(pointer)
    };
    figure.picture.sections.iter().rposition(|section| section.pieces.iter().any(is_near))
}
