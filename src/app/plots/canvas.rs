//! The frame of a plot, drawn by egui_plot: zoomed by the wheel, moved by a drag, and read under the pointer.
//!
//! egui_plot's axes are linear, so it is given places on ours.

use crate::case::input::rounded;
use crate::export::plot::axis::{Axis, Tick, label_width};
use crate::export::plot::drawing::{Element, Marker, elements};
use crate::export::plot::graph::{Graph, Pattern, Pen, Series, TIME};
use crate::render::figure::text;
use crate::render::theme::{self, Palette, SMALL, regular};
use eframe::egui::{self, Align, Align2, Color32, Id, Ui, Vec2, vec2};
use egui_plot::{
    AxisHints, GridInput, GridMark, HoverPosition, Line, LineStyle, MarkerShape, Plot, PlotBounds, PlotMemory,
    PlotPoint, PlotUi, Points, Span, Text, VLine,
};

/// The room for the labels of the vertical axis, unless they need more.
const LEFT: f32 = 56.0;
const BELOW: f32 = 18.0;
/// The room for half of the last label of the horizontal axis.
const RIGHT: f32 = 9.0;
/// The zoom for a point that the wheel turns, as a logarithm.
const WHEEL_RATE: f32 = 0.004;
/// While a plot is dragged, it is drawn a frame behind. So its lines reach this share beyond each side.
const BEYOND: f64 = 0.5;

/// What tells a plot from the others, from frame to frame.
#[derive(Clone, Copy)]
pub struct Identity {
    pub own: Id,
    /// The plots against time that have the same group share that axis.
    pub group: Id,
}

impl Identity {
    pub fn alone(own: Id) -> Self {
        Self { own, group: own }
    }

    /// A change of scale gives places another meaning, so it begins a new memory.
    fn memory(self, graph: &Graph) -> Id {
        self.own.with(graph.logarithmic)
    }
}

/// The ends of each axis that the user has set, as places.
fn zoom(context: &egui::Context, memory: Id) -> [Option<[f64; 2]>; 2] {
    let Some(memory) = PlotMemory::load(context, memory) else { return [None; 2] };
    [0, 1].map(|side| (!memory.auto_bounds[side]).then(|| [memory.bounds().min()[side], memory.bounds().max()[side]]))
}

/// Narrows `graph` to the part that the user has zoomed to. Returns whether there is one.
pub fn apply_zoom(context: &egui::Context, identity: Identity, graph: &mut Graph) -> bool {
    let zoomed = zoom(context, identity.memory(graph));
    let [span, range] = [0, 1].map(|side| {
        let axis = Axis { low: 0.0, high: 1.0, logarithmic: graph.logarithmic[side] };
        zoomed[side].map(|ends| ends.map(|end| axis.value(end)))
    });
    graph.span = span.or(graph.span);
    graph.range = range.or(graph.range);
    zoomed != [None; 2]
}

pub struct Canvas<'a> {
    pub graph: &'a Graph,
    pub identity: Identity,
    /// How much larger than usual its words and lines are.
    pub scale: f32,
    /// Whether to return to the whole plot.
    pub resets: bool,
}

impl Canvas<'_> {
    /// Fills `ui`.
    pub fn show(&self, ui: &mut Ui) {
        let Self { graph, scale, .. } = *self;
        let palette = Palette::of(ui);
        let area = ui.available_rect_before_wrap();
        let height = area.height() - scale * BELOW;
        if height < 12.0 {
            return;
        }
        // Zoomed out too far, the ends of a logarithmic axis are no longer numbers.
        let axes = Axis::of(graph);
        let is_lost = axes.iter().any(|axis| !(axis.high - axis.low).is_normal() || axis.high < axis.low);
        let axes = if is_lost { Axis::of(&Graph::default()) } else { axes };
        let levels = axes[1].ticks_up(height / scale);
        // The name of the horizontal axis stands in the corner, clear of the first tick.
        let name = ui.painter().layout_no_wrap(graph.along.into(), regular(SMALL), palette.text);
        let left = scale * LEFT.max(label_width(&levels) + 8.0).max(name.size().x + 12.0);
        let size = vec2(area.width() - left - RIGHT, height).max(Vec2::splat(1.0));
        let ticks = axes[0].ticks_across(size.x / scale);

        let memory = self.identity.memory(graph);
        let zoom_before = zoom(ui.ctx(), memory);
        let resets = self.resets || is_lost || PlotMemory::load(ui.ctx(), memory).is_none();
        let mut plot = Plot::new("canvas")
            .id(memory)
            .width((area.width() - RIGHT).max(1.0))
            .height(area.height())
            .default_x_bounds(axes[0].low, axes[0].high)
            .default_y_bounds(axes[1].low, axes[1].high)
            .custom_x_axes(vec![self.labels(AxisHints::new_x(), &ticks, palette).min_thickness(scale * BELOW)])
            .custom_y_axes(vec![self.labels(AxisHints::new_y(), &levels, palette).min_thickness(left)])
            .x_grid_spacer(|input| grid(&ticks, input))
            .y_grid_spacer(|input| grid(&levels, input))
            .grid_color(palette.border.gamma_multiply(0.6))
            .grid_fade(0.0)
            .allow_scroll(false)
            .show_y(false)
            .cursor_color(palette.muted)
            .label_formatter(|hover| match hover {
                HoverPosition::Elsewhere { position } | HoverPosition::NearDataPoint { position, .. } => {
                    read_out(graph, axes[0].value(position.x))
                }
            });
        if graph.along == TIME {
            plot = plot.link_axis(self.identity.group, [true, false]).link_cursor(self.identity.group, [true, false]);
        }
        let shown = plot.show(ui, |plot| {
            if resets {
                plot.set_auto_bounds(true);
            }
            zoom_by_wheel(plot, graph.along == TIME);
            let beyond = if zoom_before == [None; 2] { 0.0 } else { BEYOND };
            let frame = [size.x, size.y].map(|length| f64::from(length / scale));
            for element in elements(graph, axes, frame, beyond) {
                self.add(plot, element, palette);
            }
            if let Some(pointer) = plot.pointer_coordinate().filter(|_| plot.response().hovered()) {
                self.mark_nearest(plot, axes, pointer, palette);
            }
        });
        let name = format!("Plot of {}", graph.title);
        shown.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, &name));
        let corner = egui::pos2(area.left(), shown.transform.frame().bottom());
        text(ui.painter(), corner, Align2::LEFT_TOP, graph.along, regular(scale * SMALL), palette.text);
        // The ticks and the curves were made for the bounds of the frame before.
        let expected = PlotBounds::from_min_max(axes.map(|axis| axis.low), axes.map(|axis| axis.high));
        if zoom(ui.ctx(), memory) != zoom_before || (resets && *shown.transform.bounds() != expected) {
            ui.ctx().request_repaint();
        }
    }

    fn labels<'a>(&self, hints: AxisHints<'a>, ticks: &'a [Tick], palette: &Palette) -> AxisHints<'a> {
        let label = |mark: GridMark| ticks.iter().find(|tick| tick.place == mark.value).map(|tick| tick.label.clone());
        hints
            .formatter(move |mark, _| label(mark).unwrap_or_default())
            .label_spacing(0.0..=1.0)
            .tick_label_color(palette.muted)
            .tick_label_font(regular(self.scale * SMALL))
    }

    fn add(&self, plot: &mut PlotUi, element: Element, palette: &Palette) {
        match element {
            Element::Zone(top) => {
                let zone = Span::new("", f64::NEG_INFINITY..=top).axis(egui_plot::Axis::Y);
                plot.span(zone.fill(palette.muted.gamma_multiply(0.13)).border_width(0.0));
            }
            Element::Upright { place, pen, ink } => {
                let (width, style) = stroke(pen, self.scale);
                plot.vline(
                    VLine::new("", place).width(width).style(style).color(palette.of_ink(ink)).allow_hover(false),
                );
            }
            Element::Line { points, pen, ink } => plot.line(line(points, pen, self.scale).color(palette.of_ink(ink))),
            Element::Markers { points, marker, ink } => {
                let (shape, radius) = match marker {
                    Marker::Dot => (MarkerShape::Circle, 4.0),
                    Marker::Cross => (MarkerShape::Cross, 9.0),
                    Marker::Down => (MarkerShape::Down, 4.0),
                };
                let markers = Points::new("", points).shape(shape).radius(self.scale * radius);
                plot.points(markers.color(palette.of_ink(ink)).allow_hover(false));
            }
            Element::Words { at, towards, text, ink } => {
                let words = theme::math(&format!(" {text} "), regular(self.scale * (SMALL - 1.0)), palette.of_ink(ink));
                let anchor = Align2([
                    if towards.right { Align::Min } else { Align::Max },
                    if towards.up { Align::Max } else { Align::Min },
                ]);
                plot.text(Text::new("", at.into(), words).anchor(anchor).allow_hover(false));
            }
        }
    }

    /// Marks the points that are being read.
    fn mark_nearest(&self, plot: &mut PlotUi, axes: [Axis; 2], pointer: PlotPoint, palette: &Palette) {
        for (series, [x, y]) in nearest(self.graph, axes[0].value(pointer.x)) {
            let place = [axes[0].place(x), axes[1].place(y)];
            if place.iter().all(|place| place.is_finite()) {
                let dot = Points::new("", vec![place]).radius(4.5 * self.scale);
                plot.points(dot.color(palette.of_ink(series.ink)).allow_hover(false));
            }
        }
    }
}

/// The ticks are as many as fit, so each is given the whole axis as its step, and none is faded out.
fn grid(ticks: &[Tick], GridInput { bounds: (low, high), .. }: GridInput) -> Vec<GridMark> {
    let slack = 1e-9 * (high - low);
    let within = ticks.iter().filter(|tick| (low - slack..=high + slack).contains(&tick.place));
    within.map(|tick| GridMark { value: tick.place, step_size: high - low }).collect()
}

/// As on the slice; egui_plot itself zooms only with Ctrl held, or by a pinch. Where `only_across`, the vertical axis
/// goes on fitting the curves, so that they cannot slip out of view.
fn zoom_by_wheel(plot: &mut PlotUi, only_across: bool) {
    let turned = plot.ctx().input(|input| input.smooth_scroll_delta.y);
    let Some(pointer) = plot.pointer_coordinate().filter(|_| turned != 0.0 && plot.response().hovered()) else {
        return;
    };
    let factor = (WHEEL_RATE * turned).exp();
    let mut bounds = plot.plot_bounds();
    bounds.zoom(Vec2::splat(factor), pointer);
    if bounds.is_valid() && only_across {
        plot.set_plot_bounds_x(bounds.range_x());
    } else if bounds.is_valid() {
        plot.set_plot_bounds(bounds);
    }
}

/// The width and the style that egui_plot is to give a line of this `pen`.
fn stroke(pen: Pen, scale: f32) -> (f32, LineStyle) {
    match pen.pattern() {
        Pattern::Solid => (scale * pen.width(), LineStyle::Solid),
        Pattern::Dashes(length) => (scale * pen.width(), LineStyle::Dashed { length: scale * length }),
        // The width of a dotted line is the radius of its dots.
        Pattern::Dots(spacing) => (0.5 * scale * pen.width(), LineStyle::Dotted { spacing: scale * spacing }),
    }
}

fn line(points: Vec<[f64; 2]>, pen: Pen, scale: f32) -> Line<'static> {
    let (width, style) = stroke(pen, scale);
    // A band has its width only upright, so it would break up a steep line.
    Line::new("", points).width(width).style(style).allow_band(false).allow_hover(false)
}

/// A piece of line between `ends`, as it stands in a legend.
pub fn swatch(ends: [egui::Pos2; 2], pen: Pen, colour: Color32) -> Vec<egui::Shape> {
    match stroke(pen, 1.0) {
        _ if pen == Pen::Dots => vec![egui::Shape::circle_filled(ends[0].lerp(ends[1], 0.5), 4.0, colour)],
        (width, LineStyle::Solid) => vec![egui::Shape::line_segment(ends, (width, colour))],
        (width, LineStyle::Dashed { length }) => egui::Shape::dashed_line(&ends, (width, colour), length, 0.6 * length),
        (radius, LineStyle::Dotted { spacing }) => egui::Shape::dotted_line(&ends, colour, spacing, radius),
    }
}

/// The point of each curve that is nearest to `along`, if the curve reaches about that far.
fn nearest(graph: &Graph, along: f64) -> Vec<(&Series, [f64; 2])> {
    let distance = |point: &[f64; 2]| (point[0] - along).abs();
    let mut points: Vec<(&Series, [f64; 2])> = graph
        .measured()
        .filter_map(|series| Some((series, *series.points.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?)))
        .collect();
    let least = points.iter().map(|(_, point)| distance(point)).fold(f64::INFINITY, f64::min);
    let surrounds = |series: &Series| {
        series.points.iter().any(|point| point[0] <= along) && series.points.iter().any(|point| point[0] >= along)
    };
    points.retain(|(series, point)| surrounds(series) || distance(point) == least);
    points
}

/// The values of the curves at `along`. One that has no point there says where its nearest is.
fn read_out(graph: &Graph, along: f64) -> Option<String> {
    let number = |value: f64| rounded(value, 5).replace('-', "−");
    let points = nearest(graph, along);
    let first = points.first()?.1[0];
    let mut text = format!("{} = {}", graph.along, number(first));
    for (series, [x, y]) in points {
        let name = if series.name.is_empty() { &graph.title } else { &series.name };
        let elsewhere = if x == first { String::new() } else { format!(" at {}", number(x)) };
        text += &format!("\n{name}: {}{elsewhere}", number(y));
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use eframe::egui::epaint::{Mesh, TessellationOptions, Tessellator};
    use eframe::egui::{Pos2, Rect, pos2};
    use egui_plot::{PlotItem, PlotTransform};

    /// Its first two points share a pixel, as those of any long history do.
    const ZIGZAG: [[f64; 2]; 6] =
        [[1.0, 100.0], [1.5, 100.0], [40.0, 100.0], [44.0, 199.0], [52.0, 50.0], [60.0, 195.0]];

    /// Whether `line` covers both edges of every piece of the zigzag, three quarters of the way along.
    fn keeps_its_width(line: Line) -> bool {
        let frame = Rect::from_min_max(Pos2::ZERO, pos2(200.0, 200.0));
        let transform = PlotTransform::new(frame, PlotBounds::from_min_max([0.0; 2], [200.0; 2]), false);
        let line = line.color(Color32::RED);
        let mut shapes = Vec::new();
        egui_kittest::Harness::new_ui(|ui| line.shapes(ui, &transform, &mut shapes));
        let options = TessellationOptions { feathering: false, ..Default::default() };
        let mut tessellator = Tessellator::new(1.0, options, [1, 1], Vec::new());
        let mut mesh = Mesh::default();
        shapes.into_iter().for_each(|shape| tessellator.tessellate_shape(shape, &mut mesh));
        let is_covered = |point: Pos2| {
            mesh.indices.chunks(3).any(|triangle| {
                let corner = |index: usize| mesh.vertices[triangle[index % 3] as usize].pos;
                let sides =
                    [0, 1, 2].map(|index| (corner(index + 1) - corner(index)).rot90().dot(point - corner(index)));
                sides.iter().all(|&side| side > 0.0) || sides.iter().all(|&side| side < 0.0)
            })
        };
        ZIGZAG.map(|point| transform.position_from_point(&point.into())).windows(2).all(|pair| {
            let across = 0.9 * (pair[1] - pair[0]).normalized().rot90();
            [across, -across].into_iter().all(|offset| is_covered(pair[0].lerp(pair[1], 0.75) + offset))
        })
    }

    #[test]
    fn a_steep_zigzag_keeps_its_width() {
        assert!(keeps_its_width(line(ZIGZAG.into(), Pen::Solid, 1.0)));
        assert!(!keeps_its_width(Line::new("", ZIGZAG.to_vec()).width(Pen::Solid.width())));
    }
}
