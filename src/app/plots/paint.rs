//! Painting a plot: its legend, axes and curves, and the value under the pointer.

use super::axis::Axis;
use super::graph::{Graph, Pen, Series};
use super::line;
use crate::app::widgets::{rich, small};
use crate::case::input::rounded;
use crate::render::figure::{callout, text};
use crate::render::theme::{self, Palette, SMALL, regular};
use eframe::egui::{self, Align2, Color32, Painter, Pos2, Rect, Sense, Shape, Stroke, StrokeKind, Ui, pos2, vec2};

/// The room for the labels of the vertical axis, unless they need more.
const LEFT: f32 = 46.0;
const BELOW: f32 = 18.0;
/// A lower plot leaves its note to the tooltip.
const ROOM_FOR_A_NOTE: f32 = 190.0;
const SWATCH: f32 = 16.0;

impl Graph {
    /// Fills `ui`. The `buttons` go at the right of the title.
    pub fn show(&self, ui: &mut Ui, buttons: impl FnOnce(&mut Ui)) {
        let (palette, has_room) = (Palette::of(ui), ui.available_height() >= ROOM_FOR_A_NOTE);
        (ui.spacing_mut().interact_size.y, ui.spacing_mut().item_spacing) = (16.0, vec2(10.0, 1.0));
        let entries: Vec<&Series> =
            self.measured().filter(|series| !series.name.is_empty() || series.reading.is_some()).collect();
        // A lone value stands beside the title, if the buttons leave room for it.
        let is_wide = ui.available_width() > 8.5 * self.title.len() as f32 + 170.0;
        let lone = Some(&entries[..]).filter(|entries| is_wide && matches!(entries, [only] if only.name.is_empty()));
        egui::Sides::new().shrink_left().truncate().show(
            ui,
            |ui| {
                let tooltip = rich(ui, format!("{} {}", self.tooltip, self.note.unwrap_or_default()).trim());
                ui.label(theme::math(&self.title, theme::bold(theme::BODY), palette.text)).on_hover_text(tooltip);
                lone.into_iter().flatten().for_each(|series| legend_entry(ui, series));
            },
            buttons,
        );
        if lone.is_none() {
            ui.horizontal_wrapped(|ui| entries.iter().for_each(|series| legend_entry(ui, series)));
        }
        if let Some(note) = self.note.filter(|_| has_room || self.series.is_empty()) {
            small(ui, note, palette.muted);
        }
        let area = ui.available_rect_before_wrap();
        if area.height() > BELOW + 12.0 {
            let canvas = Canvas::with_axes(ui.painter_at(area.expand(2.0)), area, self, palette);
            canvas.marks(self);
            self.series.iter().for_each(|series| canvas.curve(series));
            if let Some(pointer) = ui.allocate_rect(canvas.frame, Sense::hover()).hover_pos() {
                canvas.read_out(self, pointer);
            }
        }
    }
}

fn legend_entry(ui: &mut Ui, series: &Series) {
    let (colour, mut job) = (series.colour, theme::math(&series.name, regular(SMALL), series.colour));
    if let Some(reading) = &series.reading {
        job.append(if series.name.is_empty() { "" } else { " " }, 0.0, job.sections[0].format.clone());
        job.append(reading, 3.0, egui::TextFormat::simple(theme::bold(SMALL - 0.5), colour));
    }
    job.sections[0].leading_space = SWATCH + 4.0;
    job.wrap = egui::text::TextWrapping::wrap_at_width(ui.max_rect().width());
    let galley = ui.painter().layout_job(job);
    let place = ui.label(galley).rect.left_top() + vec2(0.0, 8.0);
    let ends = [place, place + vec2(SWATCH, 0.0)];
    let points = if series.pen == Pen::Dots { &[ends[0].lerp(ends[1], 0.5)][..] } else { &ends };
    ui.painter().extend(line::shapes(points, series.pen, series.colour));
}

struct Canvas {
    painter: Painter,
    frame: Rect,
    axes: [Axis; 2],
    palette: &'static Palette,
}

impl Canvas {
    /// Paints the grid and its labels into `area`, and keeps the inside.
    fn with_axes(painter: Painter, area: Rect, graph: &Graph, palette: &'static Palette) -> Self {
        let axes = Axis::of(graph);
        let label = |words: String| painter.layout_no_wrap(words, regular(SMALL), palette.muted);
        let levels = axes[1].ticks(((area.height() - BELOW) / 28.0).max(3.5));
        let levels: Vec<_> = levels.into_iter().map(|(value, words)| (value, label(words))).collect();
        let left = levels.iter().map(|(_, label)| label.size().x + 5.0).fold(LEFT, f32::max);
        let frame = Rect::from_min_max(area.min + vec2(left, 4.0), area.max - vec2(2.0, BELOW));
        let grid = Stroke::new(1.0, palette.border.gamma_multiply(0.6));
        painter.rect(frame, 2.0, palette.background, Stroke::new(1.0, palette.border), StrokeKind::Outside);
        for (value, label) in levels {
            let y = frame.bottom() - axes[1].share(value) as f32 * frame.height();
            painter.hline(frame.x_range(), y, grid);
            painter.galley(pos2(frame.left() - 4.0, y) - label.size() * vec2(1.0, 0.5), label, palette.muted);
        }
        let name = pos2(area.left(), frame.bottom() + 3.0);
        let mut taken = text(&painter, name, Align2::LEFT_TOP, graph.along, regular(SMALL), palette.text).right();
        for (value, words) in axes[0].ticks(frame.width() / 60.0) {
            let (x, label) = (frame.left() + axes[0].share(value) as f32 * frame.width(), label(words));
            painter.vline(x, frame.y_range(), grid);
            let start = (x - 0.5 * label.size().x).min(area.right() - label.size().x);
            if start > taken + 5.0 {
                taken = start + label.size().x;
                painter.galley(pos2(start, name.y), label, palette.muted);
            }
        }
        Self { painter: painter.with_clip_rect(frame.expand(1.0)), frame, axes, palette }
    }

    fn shares(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|side| self.axes[side].share(point[side]))
    }

    fn on_screen(&self, [right, up]: [f64; 2]) -> Pos2 {
        self.frame.lerp_inside(vec2(right as f32, 1.0 - up.clamp(-4.0, 5.0) as f32))
    }

    /// Small text, moved into the frame if need be.
    fn caption(&self, at: Pos2, anchor: Align2, words: &str, colour: Color32) {
        let galley = self.painter.layout_job(theme::math(words, regular(SMALL - 1.0), colour));
        let (rect, room) = (anchor.anchor_size(at, galley.size()), self.frame.shrink(2.0));
        self.painter.galley(rect.min.min(room.max - rect.size()).max(room.min), galley, colour);
    }

    fn marks(&self, graph: &Graph) {
        if let Some((top, name)) = graph.zone.filter(|_| self.axes[1].logarithmic) {
            let (zone, colour) =
                (self.frame.with_min_y(self.on_screen([0.0, self.axes[1].share(top)]).y), self.palette.muted);
            self.painter.rect_filled(zone, 0.0, colour.gamma_multiply(0.13));
            self.caption(zone.right_top(), Align2::RIGHT_TOP, name, colour);
        }
        let upright = |time: f64| [0.0, 1.0].map(|up| self.on_screen([self.axes[0].share(time), up]));
        for (index, (time, words)) in graph.marks.iter().enumerate() {
            let [foot, head] = upright(*time);
            self.painter.extend(line::shapes(&[foot, head], Pen::Guide, self.palette.muted));
            // Only the last few are named, each on a line of its own.
            if index + 4 > graph.marks.len() {
                let anchor = if foot.x > self.frame.center().x { Align2::RIGHT_CENTER } else { Align2::LEFT_CENTER };
                let at = foot.lerp(head, 0.62 - 0.12 * (index % 3) as f32);
                self.caption(at, anchor, &format!(" {words} "), self.palette.muted);
            }
        }
        if let Some(time) = graph.cursor {
            self.painter.line_segment(upright(time), Stroke::new(1.5, self.palette.text));
        }
    }

    fn curve(&self, series: &Series) {
        let Series { colour, pen, .. } = *series;
        let mut shares: Vec<[f64; 2]> = line::thin(&series.points).into_iter().map(|at| self.shares(at)).collect();
        // An exact zero has no logarithm, so it is marked on the lower edge.
        let zeros = shares.iter().filter(|share| share[1] == f64::NEG_INFINITY && share[0].is_finite());
        for (index, foot) in zeros.map(|share| self.on_screen([share[0], 0.0])).enumerate() {
            let corners = [vec2(0.0, 0.0), vec2(-3.0, -5.0), vec2(3.0, -5.0)].map(|corner| foot + corner);
            self.painter.add(Shape::convex_polygon(corners.into(), colour, Stroke::NONE));
            if index == 0 {
                self.caption(foot - vec2(0.0, 5.0), Align2::LEFT_BOTTOM, "exactly 0", colour);
            }
        }
        shares.retain(|share| share.iter().all(|share| share.is_finite()));
        let points: Vec<Pos2> = line::cropped(&shares).into_iter().map(|share| self.on_screen(share)).collect();
        self.painter.extend(line::shapes(&points, pen, colour));
        let Some(&last) = points.last() else { return };
        if pen == Pen::Guide {
            self.caption(last + vec2(0.0, 1.0), Align2::RIGHT_TOP, &series.name, colour);
        } else if series.breaks_off {
            for arm in [vec2(5.0, 5.0), vec2(5.0, -5.0)] {
                self.painter.line_segment([last - arm, last + arm], Stroke::new(2.5, self.palette.danger));
            }
        }
    }

    fn read_out(&self, graph: &Graph, pointer: Pos2) {
        let points = graph.measured().flat_map(|series| series.points.iter().map(move |&point| (series, point)));
        let placed = points.map(|(series, point)| (self.on_screen(self.shares(point)), series, point));
        let near = placed.filter(|(at, ..)| at.distance(pointer) < 40.0);
        let Some((at, series, point)) = near.min_by(|a, b| a.0.distance(pointer).total_cmp(&b.0.distance(pointer)))
        else {
            return;
        };
        self.painter.circle_filled(at, 4.0, series.colour);
        let [along, value] = point.map(|value| rounded(value, 5));
        let words = format!("{}\n{value} at {} = {along}", series.name, graph.along);
        callout(&self.painter, at + vec2(14.0, 14.0), Align2::LEFT_TOP, words.trim_start(), self.palette);
    }
}
