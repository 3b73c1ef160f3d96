//! What is drawn over a slice: meshes, nodes, stream-traces and particles.

use super::figure::{Figure, callout};
use super::theme::{SMALL, bold};
use crate::dg::{Dual, Grid, Primal};
use eframe::egui::{Align2, Color32, Painter, Pos2, Shape, Stroke, pos2};

/// Mesh lines and nodes closer than this many points would hide the field.
const LEAST_GAP: f32 = 3.5;
const MAX_NODES: usize = 12_000;
/// The points of a trace from one arrowhead to the next.
const ARROW_PERIOD: usize = 34;
/// In 3D, a slice shows the particles within this share of the box.
const PARTICLE_SLAB: f64 = 0.08;

pub fn paint(figure: &Figure, painter: &Painter) {
    let overlays = figure.look.overlays;
    let palette = figure.palette();
    let [primal, dual] = [palette.ink, palette.series[2]];
    let meshes = [
        !overlays.primal_mesh || mesh_lines::<Primal>(figure, painter, primal.gamma_multiply(0.6)),
        !overlays.dual_mesh || mesh_lines::<Dual>(figure, painter, dual),
        // The nodes are those of the meshes on show, or else the primal ones.
        !overlays.nodes || (overlays.dual_mesh && !overlays.primal_mesh) || nodes::<Primal>(figure, painter, primal),
        !overlays.nodes || !overlays.dual_mesh || nodes::<Dual>(figure, painter, dual),
    ];

    let picture = figure.picture;
    let axes = figure.picture.plane.axes();
    let weight = (figure.frame.size().max_elem() / 600.0).clamp(0.7, 1.5);
    let on_screen = |point: [f32; 2]| figure.screen_from_unit(point.map(f64::from));
    let field_lines = palette.field_lines(!picture.traces.is_empty());
    for (traces, colour) in [(&picture.traces, palette.ink), (&picture.field_lines, field_lines)] {
        for trace in traces {
            let points = trace.points.iter().copied().map(on_screen).collect();
            arrowed_line(
                painter,
                points,
                trace.seed + 2,
                ARROW_PERIOD,
                Stroke::new(weight, colour.gamma_multiply(0.5)),
            );
        }
    }
    for line in &picture.seeded_traces {
        let points = line.iter().map(|point| on_screen(axes.map(|axis| point[axis]))).collect();
        arrowed_line(painter, points, 20, 2 * ARROW_PERIOD, Stroke::new(2.2 * weight, palette.series[2]));
    }
    let is_near = |position: [f64; 3]| {
        picture.mesh.planar || (position[picture.plane.normal] - picture.plane.position).abs() < PARTICLE_SLAB
    };
    for particle in picture.particles.iter().filter(|particle| is_near(particle.position)) {
        painter.circle_filled(
            figure.screen_from_unit(axes.map(|axis| particle.position[axis])),
            1.4 * weight,
            palette.ink.gamma_multiply(0.85),
        );
    }
    super::solids::paint(figure, painter);
    pins(figure, painter);
    if meshes.contains(&false) {
        callout(
            painter,
            figure.frame.center_bottom(),
            Align2::CENTER_BOTTOM,
            "Zoom in to see the mesh and its nodes",
            palette,
        );
    }
}

/// The probes, numbered and in the colours of their curves. Those off the plane are faint.
fn pins(figure: &Figure, painter: &Painter) {
    let picture = figure.picture;
    let palette = figure.palette();
    for (index, reading) in picture.probes.iter().enumerate() {
        let is_off = !picture.mesh.planar && reading.place[picture.plane.normal] != picture.plane.position;
        let colour = palette.series[index % palette.series.len()].gamma_multiply(if is_off { 0.5 } else { 1.0 });
        let centre = figure.screen_from_unit(picture.plane.axes().map(|axis| reading.place[axis]));
        painter.circle(centre, 9.0, colour, Stroke::new(1.5, palette.ink));
        painter.text(centre, Align2::CENTER_CENTER, index + 1, bold(SMALL), palette.background);
    }
}

fn arrowed_line(painter: &Painter, points: Vec<Pos2>, first_arrow: usize, period: usize, stroke: Stroke) {
    let length = 3.2 + 2.2 * stroke.width;
    let head = stroke.color.to_opaque().gamma_multiply(0.85);
    for pair in points.windows(2).skip(first_arrow % period).step_by(period) {
        let ahead = (pair[1] - pair[0]).normalized() * length;
        let corners = vec![
            pair[0] + 0.8 * ahead,
            pair[0] - 0.5 * (ahead + ahead.rot90()),
            pair[0] - 0.5 * (ahead - ahead.rot90()),
        ];
        painter.add(Shape::convex_polygon(corners, head, Stroke::NONE));
    }
    painter.add(Shape::line(points, stroke));
}

/// The screen coordinates, along each side, of the points `within` each cell of `G` that are in view.
fn in_view<G: Grid>(figure: &Figure, within: &[f64]) -> Option<[Vec<f32>; 2]> {
    let mesh = &figure.picture.mesh;
    let [columns, rows] = [0, 1].map(|side| {
        let axis = figure.picture.plane.axes()[side];
        let on_screen = |x: f64| figure.screen_from_unit([(x - mesh.min[axis]) / mesh.size[axis]; 2])[side];
        let range = figure.frame.min[side]..=figure.frame.max[side];
        let places: Vec<f32> =
            mesh.points::<G>(axis, within).into_iter().map(on_screen).filter(|place| range.contains(place)).collect();
        (places.len() as f32 * LEAST_GAP <= figure.frame.size()[side]).then_some(places)
    });
    Some([columns?, rows?])
}

/// False if the lines are too dense to draw.
fn mesh_lines<G: Grid>(figure: &Figure, painter: &Painter, colour: Color32) -> bool {
    let Some([columns, rows]) = in_view::<G>(figure, &[0.0]) else { return false };
    let stroke = Stroke::new(1.0, colour);
    painter.extend(columns.into_iter().map(|x| Shape::vline(x, figure.frame.y_range(), stroke)));
    painter.extend(rows.into_iter().map(|y| Shape::hline(figure.frame.x_range(), y, stroke)));
    true
}

/// False if the nodes are too dense to draw.
fn nodes<G: Grid>(figure: &Figure, painter: &Painter, colour: Color32) -> bool {
    let places = in_view::<G>(figure, &figure.picture.mesh.basis.rule.nodes);
    let Some([columns, rows]) = places.filter(|[columns, rows]| columns.len() * rows.len() <= MAX_NODES) else {
        return false;
    };
    let radius = (0.12 * figure.frame.width() / columns.len() as f32).clamp(0.9, 3.5);
    painter.extend(
        rows.iter().flat_map(|&y| columns.iter().map(move |&x| Shape::circle_filled(pos2(x, y), radius, colour))),
    );
    true
}
