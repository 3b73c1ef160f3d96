//! Axes, ticks and the colour bar.

use super::figure::{Figure, text};
use super::theme::{BODY, SMALL, regular};
use crate::case::definition::AXIS_NAMES;
use crate::case::input::rounded;
use crate::export::plot::ticks::{multiples, power_of_ten, round_step, tick_label};
use crate::sample::sampled::Scale;
use eframe::egui::{Align2, Mesh, Painter, Pos2, Rect, Stroke, StrokeKind, pos2, vec2};
use glam::Vec3;
use std::f64::consts::{FRAC_PI_2, PI};

const TICK: f32 = 4.0;

fn decimal_ticks(low: f64, high: f64, count: f32) -> Vec<(f64, String)> {
    let step = round_step(high - low, count);
    multiples(low, high, step).map(|value| (value, tick_label(value, step))).collect()
}

/// Powers of ten, counted down from the top so that the bar says how large its largest value is.
fn logarithmic_ticks(low: f64, high: f64, count: f32) -> Vec<(f64, String)> {
    let top = high.floor();
    let step = ((high - low) / f64::from(count)).ceil();
    multiples(low - top, 0.0, step).map(|below| (top + below, power_of_ten((top + below) as i64))).collect()
}

/// A time with as many digits as a reader can follow, in any units.
pub fn time_label(time: f64) -> String {
    match time.log10().floor() {
        _ if time == 0.0 => "0".into(),
        decade @ -3.0..5.0 => format!("{time:.*}", (2.0 - decade).max(0.0) as usize),
        _ => format!("{time:.2e}").replace('-', "−"),
    }
}

/// `value` as a multiple of π/2, if it is a small one.
fn in_half_pis(value: f64) -> Option<String> {
    let halves = (value / FRAC_PI_2).round();
    let (count, denominator) = if halves % 2.0 == 0.0 { (halves / 2.0, "") } else { (halves, "/2") };
    (halves.abs() <= 1024.0 && (value - halves * FRAC_PI_2).abs() <= 1e-9 * value.abs()).then(|| match count {
        0.0 => "0".into(),
        1.0 => format!("π{denominator}"),
        -1.0 => format!("−π{denominator}"),
        _ => format!("{count}π{denominator}").replace('-', "−"),
    })
}

/// In multiples of π where the box is measured in them and enough of it shows.
fn coordinate_ticks(side: f64, low: f64, high: f64, count: f32) -> Vec<(f64, String)> {
    if in_half_pis(side).is_none() || high - low < PI {
        return decimal_ticks(low, high, count);
    }
    let step = FRAC_PI_2 * ((high - low) / FRAC_PI_2 / f64::from(count.max(2.0)) - 1e-9).log2().ceil().max(0.0).exp2();
    multiples(low, high, step).filter_map(|value| Some((value, in_half_pis(value)?))).collect()
}

pub fn paint_frame(figure: &Figure, painter: &Painter) {
    let frame = figure.frame;
    let palette = figure.palette();
    let mesh = &figure.picture.mesh;
    let stroke = Stroke::new(1.0, palette.muted);
    painter.rect_stroke(frame, 0.0, stroke, StrokeKind::Outside);
    for (side, axis) in figure.picture.plane.axes().into_iter().enumerate() {
        let [low, high] = [0.0, 1.0].map(|at| mesh.coordinate(axis, figure.look.window.unit(side, at)));
        let (outwards, anchor) = [(vec2(0.0, 1.0), Align2::CENTER_TOP), (vec2(-1.0, 0.0), Align2::RIGHT_CENTER)][side];
        let on_edge = |share: f32| frame.lerp_inside([vec2(share, 1.0), vec2(0.0, 1.0 - share)][side]);
        let mut labels: Vec<Rect> = Vec::new();
        for (value, label) in coordinate_ticks(mesh.size[axis], low, high, frame.size()[side] / 70.0) {
            let foot = on_edge(((value - low) / (high - low)) as f32);
            painter.line_segment([foot, foot + TICK * outwards], stroke);
            let galley = painter.layout_no_wrap(label, regular(SMALL), palette.muted);
            let rect = anchor.anchor_size(foot + (TICK + 2.0) * outwards, galley.size());
            if labels.last().is_none_or(|last| !last.expand(2.0).intersects(rect)) {
                painter.galley(rect.min, galley, palette.muted);
                labels.push(rect);
            }
        }
        // Beside the upright axis the name goes between two ticks, since long numbers take all the room.
        let name = match labels[..] {
            [.., below, above] if side == 1 && below.top() - above.bottom() > BODY => {
                pos2(frame.left() - 22.0, 0.5 * (below.center().y + above.center().y))
            }
            [.., last] if side == 1 => {
                pos2(labels.iter().map(Rect::left).fold(last.left(), f32::min) - 4.0, frame.center().y)
            }
            _ => on_edge(0.5) + 22.0 * outwards,
        };
        text(painter, name, anchor, AXIS_NAMES[axis], regular(BODY), palette.text);
    }
}

/// Names the axes of the 3D box and their ends, along edges that face the camera.
pub fn label_box(figure: &Figure, painter: &Painter) {
    let frame = figure.frame;
    let palette = figure.palette();
    let mesh = &figure.picture.mesh;
    let clip_from_unit = figure.look.camera.clip_from_unit(mesh, frame.aspect_ratio());
    let project = |unit: Vec3| {
        let clip = clip_from_unit.project_point3(unit);
        frame.center() + 0.5 * vec2(clip.x, -clip.y) * frame.size()
    };
    let eye = figure.look.camera.eye();
    let [near_x, near_y] = [eye.x, eye.y].map(|side| f32::from(side > 0.0));
    let floor = f32::from(eye.z < 0.0);
    let leftmost = [Vec3::new(near_x, 1.0 - near_y, 0.0), Vec3::new(1.0 - near_x, near_y, 0.0)]
        .into_iter()
        .min_by(|a, b| project(*a).x.total_cmp(&project(*b).x));
    let starts = [Vec3::new(0.0, near_y, floor), Vec3::new(near_x, 0.0, floor), leftmost.unwrap_or_default()];
    let painter = painter.with_clip_rect(frame);
    for (axis, start) in starts.into_iter().enumerate() {
        let [from, to] = [start, start + Vec3::AXES[axis]].map(project);
        let across = (to - from).normalized().rot90();
        let outwards = across * across.dot(from - project(Vec3::splat(0.5))).signum();
        let label = |at: Pos2, label: &str, size, colour| {
            text(&painter, at, Align2::CENTER_CENTER, label, regular(size), colour)
        };
        let (note, room) = if figure.picture.up == Some(axis) { (" (up)", 34.0) } else { ("", 18.0) };
        label(from.lerp(to, 0.5) + room * outwards, &format!("{}{note}", AXIS_NAMES[axis]), BODY + 2.0, palette.text);
        for (unit, end, other) in [(0.0, from, to), (1.0, to, from)].into_iter().filter(|_| from.distance(to) > 90.0) {
            let value = mesh.coordinate(axis, unit);
            let at = end + 15.0 * outwards + 10.0 * (other - end).normalized();
            label(at, &in_half_pis(value).unwrap_or_else(|| rounded(value, 3)), SMALL, palette.muted);
        }
    }
}

pub fn paint_colour_bar(figure: &Figure, painter: &Painter) {
    const BANDS: u32 = 64;
    let palette = figure.palette();
    let [low, high] = figure.look.range;
    let scale = figure.picture.scale();
    let height = if figure.picture.volume { 0.7 * figure.frame.height() } else { figure.frame.height().max(100.0) };
    // Beside a low frame it rises from the foot, clear of the last label.
    let bottom = (figure.frame.center().y + 0.5 * height).min(figure.frame.bottom());
    let bar = Rect::from_min_size(pos2(figure.frame.right() + 12.0, bottom - height), vec2(14.0, height));
    let height_of = |value: f64| bar.bottom() - ((value - low) / (high - low)) as f32 * bar.height();
    let mut mesh = Mesh::default();
    for band in 0..=BANDS {
        let share = f64::from(band) / f64::from(BANDS);
        let y = bar.bottom() - share as f32 * bar.height();
        let colour = figure.look.colours(figure.picture).at(share);
        [bar.left(), bar.right()].into_iter().for_each(|x| mesh.colored_vertex(pos2(x, y), colour));
        if band > 0 {
            mesh.indices.extend([0, 1, 2, 2, 1, 3].map(|offset| 2 * band - 2 + offset));
        }
    }
    painter.add(mesh);
    let stroke = Stroke::new(1.0, palette.muted);
    painter.rect_stroke(bar, 0.0, stroke, StrokeKind::Outside);

    let count = (bar.height() / 36.0).clamp(4.0, 10.0);
    let ticks = match scale {
        Scale::Logarithm => logarithmic_ticks(low, high, count),
        _ => decimal_ticks(low, high, count),
    };
    for (value, label) in ticks {
        let foot = pos2(bar.right(), height_of(value));
        painter.line_segment([foot, foot + vec2(TICK, 0.0)], stroke);
        text(painter, foot + vec2(TICK + 3.0, 0.0), Align2::LEFT_CENTER, &label, regular(SMALL), palette.muted);
    }
    for surface in figure.picture.surfaces.iter().filter(|surface| (low..=high).contains(&surface.level)) {
        painter.hline(bar.left() - 5.0..=bar.right(), height_of(surface.level), Stroke::new(2.0, palette.text));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_in_pi_where_the_box_is() {
        let labels =
            |ticks: Vec<(f64, String)>| ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ");
        assert_eq!(labels(coordinate_ticks(2.0 * PI, -PI, PI, 8.0)), "−π −π/2 0 π/2 π");
        assert_eq!(labels(coordinate_ticks(2.0 * PI, 0.0, 2.0 * PI, 3.0)), "0 π 2π");
        assert_eq!(labels(coordinate_ticks(2.0 * PI, 3.001, 3.032, 4.0)), "3.01 3.02 3.03");
        assert_eq!(labels(decimal_ticks(-3e-7, 3e-7, 4.0)), "−2e−7 0 2e−7");
        assert_eq!(labels(logarithmic_ticks(-16.0, 3.0, 4.0)), "10⁻¹² 10⁻⁷ 10⁻² 10³");
    }

    #[test]
    fn labels_read_well_in_any_units() {
        assert_eq!([1e-10, 2e9 * PI].map(in_half_pis), [None, None]);
        assert_eq!(
            [0.0, 1.5e-9, 0.0123, 1.9, 123.4, 8.64e7].map(time_label).join(" "),
            "0 1.50e−9 0.0123 1.90 123 8.64e7"
        );
    }
}
