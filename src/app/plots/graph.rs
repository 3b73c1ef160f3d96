//! A plot with a legend above it and, where wanted, logarithmic axes, which egui_plot lacks.

use crate::app::model::session::Mark;
use crate::case::input::rounded;
use crate::render::axes::{power_of_ten, round_step, tick_label};
use crate::render::theme::{self, Palette};
use eframe::egui::{self, Align2, Color32, Ui};
use egui_plot::{
    GridMark, HLine, HoverPosition, Line, LineStyle, Plot, PlotBounds, PlotPoint, PlotUi, Points, Text, VLine,
};

/// A long line is thinned to the extremes of this many intervals.
const INTERVALS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Pen {
    /// Still shows from under a solid line that lies on it.
    Wide,
    Solid,
    Thin,
    Dashed,
    /// Markers, for a handful of points.
    Dots,
}

pub struct Series {
    pub name: String,
    pub points: Vec<[f64; 2]>,
    pub colour: Color32,
    pub pen: Pen,
    /// Shown beside the name in the legend.
    pub reading: Option<String>,
}

impl Series {
    pub fn new(name: impl Into<String>, points: Vec<[f64; 2]>, colour: Color32, pen: Pen) -> Self {
        Self { name: name.into(), points, colour, pen, reading: None }
    }
}

#[derive(Default)]
pub struct Graph<'a> {
    pub title: &'a str,
    pub tooltip: &'a str,
    pub series: Vec<Series>,
    pub note: Option<&'a str>,
    /// The name of the horizontal axis.
    pub along: &'a str,
    pub logarithmic: [bool; 2],
    /// Otherwise that of the points.
    pub span: Option<[f64; 2]>,
    /// Values that the vertical axis shows in any case.
    pub include: &'a [f64],
    pub shows_epsilon: bool,
    pub marks: &'a [Mark],
    /// The time of a rewound state.
    pub cursor: Option<f64>,
}

/// The first and last point, and the lowest and highest of each interval, in their order.
pub fn thin(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    if points.len() <= 2 * INTERVALS {
        return points.into();
    }
    let extremes = points.chunks(points.len().div_ceil(INTERVALS)).flat_map(|chunk| {
        let by_value = |a: &usize, b: &usize| chunk[*a][1].total_cmp(&chunk[*b][1]);
        let [low, high] =
            [(0..chunk.len()).min_by(by_value), (0..chunk.len()).max_by(by_value)].map(Option::unwrap_or_default);
        [chunk[low.min(high)], chunk[low.max(high)]]
    });
    points[..1].iter().copied().chain(extremes).chain(points.last().copied()).collect()
}

fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values.filter(|value| value.is_finite()).map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Grid lines at round values. A logarithmic axis over few decades also has them at 2 and 5.
fn grid([low, high]: [f64; 2], logarithmic: bool, count: f32) -> Vec<GridMark> {
    let step = if logarithmic { round_step(high - low, count).max(1.0) } else { round_step(high - low, count) };
    let within: &[f64] = if logarithmic && high - low < 0.4 * f64::from(count) { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let values = ((low / step).floor() as i64..=(high / step).ceil() as i64)
        .take(60)
        .flat_map(|index| within.iter().map(move |factor| index as f64 * step + factor.log10()));
    // egui_plot hides the labels of marks that it takes to be close, so all claim the whole span.
    values.filter(|value| (low..=high).contains(value)).map(|value| GridMark { value, step_size: high - low }).collect()
}

fn label(value: f64, [low, high]: [f64; 2], logarithmic: bool, count: f32) -> String {
    match logarithmic {
        true if (value - value.round()).abs() < 1e-9 && !(0.5..2.5).contains(&value) => {
            power_of_ten(value.round() as i64)
        }
        true => rounded(10f64.powf(value), 1),
        false => tick_label(value, round_step(high - low, count)),
    }
}

impl Graph<'_> {
    fn legend(&self, ui: &mut Ui) {
        let palette = Palette::of(ui);
        ui.spacing_mut().interact_size.y = 16.0;
        ui.spacing_mut().item_spacing = egui::vec2(11.0, 1.0);
        ui.horizontal_wrapped(|ui| {
            ui.label(theme::math(self.title, theme::bold(theme::BODY), palette.text))
                .on_hover_text(crate::app::widgets::rich(ui, self.tooltip));
            for series in self.series.iter().filter(|series| !series.name.is_empty() || series.reading.is_some()) {
                let swatch = match series.pen {
                    Pen::Wide | Pen::Solid => "━",
                    Pen::Thin => "─",
                    Pen::Dashed => "╍",
                    Pen::Dots => "●",
                };
                let words: Vec<&str> = [swatch, &series.name]
                    .into_iter()
                    .chain(series.reading.as_deref())
                    .filter(|word| !word.is_empty())
                    .collect();
                ui.add(
                    egui::Label::new(theme::math(&words.join(" "), theme::regular(theme::SMALL), series.colour))
                        .extend(),
                );
            }
        });
        if let Some(note) = self.note {
            crate::app::widgets::small(ui, note, palette.muted);
        }
    }

    /// Fills the rest of `ui`.
    pub fn show(mut self, ui: &mut Ui) {
        self.legend(ui);
        let logarithmic = self.logarithmic;
        let scaled = move |side: usize, value: f64| if logarithmic[side] { value.log10() } else { value };
        for series in &mut self.series {
            series.points = thin(&series.points).into_iter().map(|[x, y]| [scaled(0, x), scaled(1, y)]).collect();
        }
        let points = || self.series.iter().flat_map(|series| &series.points);
        let margin = if logarithmic[0] { 0.04 } else { 0.0 };
        let span = self
            .span
            .or(extent(points().map(|point| point[0])))
            .map_or([0.0, 1.0], |[low, high]| [low - margin, high.max(low + 1e-9) + margin]);
        let visible = points().filter(|point| (span[0]..=span[1]).contains(&point[0])).map(|point| point[1]);
        let [low, high] =
            extent(visible.chain(self.include.iter().map(|&value| scaled(1, value)))).unwrap_or([0.0, 1.0]);
        let least = if logarithmic[1] {
            0.3
        } else if high == 0.0 && low == 0.0 {
            0.1
        } else {
            1e-4 * high.abs()
        };
        let margin = (0.08 * (high - low)).max(least);
        let bounds = [span, [low - margin, high + margin]];

        let size = ui.available_size().max(egui::vec2(80.0, 50.0));
        let counts = [size.x / 70.0, (size.y / 30.0).max(3.0)];
        let (palette, along) = (Palette::of(ui), self.along);
        let hover = move |position: &HoverPosition| {
            let HoverPosition::NearDataPoint { plot_name, position, .. } = position else { return None };
            let [x, y] = [(0, position.x), (1, position.y)]
                .map(|(side, value)| rounded(if logarithmic[side] { 10f64.powf(value) } else { value }, 5));
            Some(format!("{plot_name}\n{along} = {x}\n{y}").trim_start().into())
        };
        ui.style_mut().override_font_id = Some(theme::regular(theme::SMALL));
        let axis = |side: usize| {
            let hints = if side == 0 {
                egui_plot::AxisHints::new_x()
            } else {
                egui_plot::AxisHints::new_y().min_thickness(48.0)
            };
            // A label at the very top would run into the legend.
            let [low, high] = bounds[side];
            let highest = if side == 0 { high } else { high - (high - low) * f64::from(7.0 / size.y) };
            let hints = hints.formatter(move |mark, _| match mark.value <= highest {
                true => label(mark.value, bounds[side], logarithmic[side], counts[side]),
                false => String::new(),
            });
            vec![
                hints
                    .label_spacing(1.0..=2.0)
                    .tick_label_color(palette.muted)
                    .tick_label_font(theme::regular(theme::SMALL)),
            ]
        };
        Plot::new(self.title)
            .height(size.y)
            .min_size(egui::Vec2::ZERO)
            .sense(egui::Sense::hover())
            .allow_zoom(false)
            .allow_scroll(false)
            .allow_axis_zoom_drag(false)
            .show_crosshair(false)
            .grid_color(palette.border.gamma_multiply(0.7))
            .x_grid_spacer(move |_| grid(bounds[0], logarithmic[0], counts[0]))
            .y_grid_spacer(move |_| grid(bounds[1], logarithmic[1], counts[1]))
            .custom_x_axes(axis(0))
            .custom_y_axes(axis(1))
            .label_formatter(hover)
            .show(ui, |plot| self.draw(plot, bounds, palette));
    }

    fn draw(self, plot: &mut PlotUi, [[left, right], [bottom, top]]: [[f64; 2]; 2], palette: &Palette) {
        plot.set_plot_bounds(PlotBounds::from_min_max([left, bottom], [right, top]));
        let caption = |plot: &mut PlotUi, at: [f64; 2], anchor: Align2, text: &str| {
            let text = theme::math(&format!(" {text} "), theme::regular(theme::SMALL - 1.0), palette.muted);
            plot.text(Text::new("", PlotPoint::from(at), text).anchor(anchor).allow_hover(false));
        };
        caption(plot, [right, bottom], Align2::RIGHT_BOTTOM, self.along);
        if self.shows_epsilon {
            let epsilon = f64::EPSILON.log10();
            plot.hline(
                HLine::new("", epsilon)
                    .color(palette.muted)
                    .width(1.0)
                    .style(LineStyle::dotted_dense())
                    .allow_hover(false),
            );
            caption(plot, [0.5 * (left + right), epsilon], Align2::CENTER_TOP, "machine ε");
        }
        for (index, mark) in self.marks.iter().enumerate() {
            plot.vline(
                VLine::new("", mark.time)
                    .color(palette.muted)
                    .width(1.0)
                    .style(LineStyle::dashed_dense())
                    .allow_hover(false),
            );
            // Only the last few are named, on the one plot that has room, each on a line of its own.
            if self.shows_epsilon && index + 4 > self.marks.len() {
                let anchor = if mark.time > 0.5 * (left + right) { Align2::RIGHT_CENTER } else { Align2::LEFT_CENTER };
                caption(
                    plot,
                    [mark.time, bottom + (0.62 - 0.12 * (index % 3) as f64) * (top - bottom)],
                    anchor,
                    &mark.label,
                );
            }
        }
        self.cursor
            .into_iter()
            .for_each(|time| plot.vline(VLine::new("", time).color(palette.text).width(1.5).allow_hover(false)));
        for Series { name, points, colour, pen, .. } in self.series {
            // An exact zero has no logarithm, so it is marked on the lower edge.
            let zeros: Vec<[f64; 2]> = points
                .iter()
                .filter(|point| point[1] == f64::NEG_INFINITY)
                .map(|point| [point[0], bottom + 0.02 * (top - bottom)])
                .collect();
            if let Some(&first) = zeros.first() {
                caption(plot, [first[0], bottom + 0.04 * (top - bottom)], Align2::LEFT_BOTTOM, "exactly 0");
                plot.points(
                    Points::new("", zeros)
                        .color(colour)
                        .radius(2.5)
                        .shape(egui_plot::MarkerShape::Down)
                        .allow_hover(false),
                );
            }
            let points: Vec<[f64; 2]> =
                points.into_iter().filter(|point| point.iter().all(|value| value.is_finite())).collect();
            match pen {
                Pen::Dots => plot.points(Points::new(name, points).color(colour).radius(4.0)),
                Pen::Wide => plot.line(Line::new(name, points).color(colour).width(4.5)),
                Pen::Solid => plot.line(Line::new(name, points).color(colour).width(2.0)),
                Pen::Thin => plot.line(Line::new(name, points).color(colour).width(1.0)),
                Pen::Dashed => {
                    plot.line(Line::new(name, points).color(colour).width(1.5).style(LineStyle::dashed_dense()))
                }
            }
        }
    }
}
