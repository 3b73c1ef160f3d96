//! The lab's diagrams, which build div curl = 0 and the energy balance from two maps on a line.

use crate::app::model::diagram::{Board, DIAGRAMS, Diagram, Line, Pair, Products, profile_slope};
use crate::app::widgets::{Dial, brief, choice};
use crate::dg::MAX_DEGREE;
use crate::dg::field::max_abs;
use crate::live::lab::{Experiment, Kind, MAX_CELLS};
use crate::render::colour_map::ColourMap;
use crate::render::figure::text;
use crate::render::theme::{self, Palette};
use crate::sample::sampled::Scale;
use eframe::egui::{
    self, Align2, Color32, Painter, Pos2, Rect, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, pos2, vec2,
};

/// The points at which a cell's polynomial is drawn.
const SAMPLES: usize = 24;

fn title(diagram: Option<Diagram>) -> &'static str {
    match diagram {
        None => "Curl and divergence in 3D",
        Some(Diagram::Projection) => "The projection a",
        Some(Diagram::Derivative) => "The derivative d",
        Some(Diagram::Orders(Pair::Plain)) => "d a against a d",
        Some(Diagram::Orders(Pair::Compatible)) => "q a against p d",
        Some(Diagram::Divergence(Pair::Plain)) => "Plain div curl",
        Some(Diagram::Divergence(Pair::Compatible)) => "Compatible div curl",
        Some(Diagram::Work) => "The work of u × ω",
    }
}

pub fn picker(ui: &mut Ui, shown: &mut Option<Diagram>) {
    let picker = egui::ComboBox::from_id_salt("diagram").selected_text(title(*shown)).width(ui.available_width());
    let picker = picker.show_ui(ui, |ui| {
        for &(_, diagram) in DIAGRAMS {
            ui.selectable_value(shown, diagram, title(diagram));
        }
    });
    picker.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Show"));
    picker.response.on_hover_text("The maps, or one of the diagrams of the lesson “Why it works”.");
}

pub fn degree_dial(ui: &mut Ui, experiment: &mut Experiment) {
    Dial::new("Degree N", "The degree of the polynomial in each cell.", 0.0..=MAX_DEGREE as f64)
        .show_whole(ui, &mut experiment.degree);
}

pub fn gradient_dial(ui: &mut Ui, experiment: &mut Experiment) {
    let tooltip = "Adds this much of a gradient to the curl. A divergence that can be trusted must report it.";
    Dial::new("Gradient part", tooltip, 0.0..=1.0).logarithmic(1e-12).show(ui, &mut experiment.gradient);
}

pub fn controls(ui: &mut Ui, experiment: &mut Experiment) {
    let kinds = [("smooth", Kind::Smooth), ("random", Kind::Random)];
    choice(ui, "F is", "A sine, or independent random values at the nodes.", &mut experiment.kind, &kinds);
    degree_dial(ui, experiment);
    Dial::new("Cells", "The cells of the line, whose ends are joined.", 2.0..=MAX_CELLS as f64)
        .show_whole(ui, &mut experiment.cells);
}

/// Fills `ui` with the diagram.
pub fn show(ui: &mut Ui, diagram: Diagram, experiment: &Experiment) {
    let (area, response) = ui.allocate_exact_size(ui.available_size(), Sense::HOVER);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, title(Some(diagram))));
    let area = Rect::from_center_size(area.center(), area.size().min(area.size().yx() * vec2(1.7, 1.1))).shrink(8.0);
    let easel = Easel {
        painter: ui.painter(),
        palette: Palette::of(ui),
        colours: ColourMap::automatic(Scale::Signed, ui.visuals().dark_mode),
        size: (area.width() / 38.0).round().clamp(10.0, 22.0),
        area,
    };
    let board = Board::new(experiment);
    match diagram {
        Diagram::Projection => easel.one_map(&board.along_x, false, false),
        Diagram::Derivative => easel.one_map(&board.along_x, true, experiment.kind != Kind::Random),
        Diagram::Orders(pair) => easel.both_orders(&board, pair),
        Diagram::Divergence(pair) => easel.divergence(&board, pair),
        Diagram::Work => easel.work(&board),
    }
}

/// The letters of the projection and of the derivative.
fn letters(pair: Pair) -> [&'static str; 2] {
    match pair {
        Pair::Plain => ["a", "d"],
        Pair::Compatible => ["p", "q"],
    }
}

/// The cells that show on [0, 1]: one more on the dual mesh, whose last is cut in two.
fn visible_cells(line: &Line) -> std::ops::Range<isize> {
    -isize::from(line.is_dual)..line.cells() as isize
}

/// The shares of a cell at which it is drawn, in so many `intervals`.
fn shares(intervals: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=intervals).map(move |index| index as f64 / intervals as f64)
}

/// A plot of lines over their cells.
struct Strip {
    rect: Rect,
    /// The value at its top.
    reach: f64,
}

impl Strip {
    fn holding(rect: Rect, lines: &[&Line]) -> Self {
        let largest = |line: &&Line| {
            let values = visible_cells(line).flat_map(|cell| shares(SAMPLES).map(move |within| line.at(cell, within)));
            values.map(f64::abs).fold(0.0, f64::max)
        };
        Self { rect, reach: 1.15 * lines.iter().map(largest).fold(1e-3, f64::max) }
    }

    fn point(&self, x: f64, value: f64) -> Pos2 {
        self.rect.lerp_inside(vec2(x as f32, (0.5 - 0.5 * value / self.reach) as f32))
    }
}

struct Easel<'a> {
    painter: &'a Painter,
    palette: &'static Palette,
    colours: ColourMap,
    area: Rect,
    /// That of the text.
    size: f32,
}

impl Easel<'_> {
    /// The part of the area between these shares of its width and of its height.
    fn part(&self, [left, right]: [f32; 2], [top, bottom]: [f32; 2]) -> Rect {
        Rect::from_min_max(self.area.lerp_inside(vec2(left, top)), self.area.lerp_inside(vec2(right, bottom)))
    }

    fn label(&self, place: Pos2, anchor: Align2, words: &str, colour: Color32) -> Rect {
        text(self.painter, place, anchor, words, theme::bold(self.size), colour)
    }

    fn caption(&self, over: Rect, words: &str, colour: Color32) -> Rect {
        self.label(over.left_top() - vec2(0.0, 4.0), Align2::LEFT_BOTTOM, words, colour)
    }

    fn arrow(&self, painter: &Painter, from: Pos2, to: Pos2, stroke: Stroke) {
        let head = (3.5 * stroke.width).min(0.5 * from.distance(to)) * (to - from).normalized();
        painter.line_segment([from, to - head], stroke);
        let corners = vec![to, to - head + 0.45 * head.rot90(), to - head - 0.45 * head.rot90()];
        painter.add(Shape::convex_polygon(corners, stroke.color, Stroke::NONE));
    }

    /// An arrow that stands for the map with this `letter`.
    fn map_arrow(&self, from: Pos2, to: Pos2, letter: &str, colour: Color32) {
        self.arrow(self.painter, from, to, Stroke::new(3.0, colour));
        let rightwards = if to.x < from.x { -1.0 } else { 1.0 };
        let is_upright = (to.x - from.x).abs() < 1.0;
        let beside = self.size * if is_upright { vec2(0.9, 0.0) } else { vec2(0.6 * rightwards, -0.7) };
        text(
            self.painter,
            from.lerp(to, 0.5) + beside,
            Align2::CENTER_CENTER,
            letter,
            theme::bold(1.3 * self.size),
            colour,
        );
    }

    /// The dual cells are green, as in the pictures of a flow.
    fn cells(&self, strip: &Strip, line: &Line) {
        let colour = if line.is_dual { self.palette.series[2] } else { self.palette.muted };
        let painter = self.painter.with_clip_rect(strip.rect.expand(1.0));
        for cell in visible_cells(line) {
            let corners = [(0.0, strip.reach), (1.0, -strip.reach)]
                .map(|(within, value)| strip.point(line.place(cell, within), value));
            let rect = Rect::from_min_max(corners[0], corners[1]);
            painter.rect(rect, 0.0, colour.gamma_multiply(0.07), Stroke::new(1.5, colour), StrokeKind::Middle);
        }
        painter.hline(strip.rect.x_range(), strip.rect.center().y, Stroke::new(1.0, self.palette.border));
    }

    /// Each cell's polynomial by itself, so that the jumps show, with a dot at each node.
    fn curve(&self, strip: &Strip, line: &Line, stroke: Stroke) {
        let painter = self.painter.with_clip_rect(strip.rect);
        for cell in visible_cells(line) {
            let point = |within: f64| strip.point(line.place(cell, within), line.at(cell, within));
            painter.line(shares(SAMPLES).map(point).collect(), stroke);
            for &node in &line.basis.rule.nodes {
                painter.circle_filled(point(node), 0.5 * stroke.width + 2.5, stroke.color);
            }
        }
    }

    fn strip(&self, strip: &Strip, line: &Line, caption: &str, colour: Color32) {
        self.cells(strip, line);
        self.curve(strip, line, Stroke::new(3.0, colour));
        self.caption(strip.rect, caption, colour);
    }

    /// F over its image under a or d. One dual cell is lit, together with the two halves that it is made from.
    fn one_map(&self, line: &Line, is_derivative: bool, shows_true_slope: bool) {
        let (image, letter, colour) = match is_derivative {
            true => (line.derived(Pair::Plain), "d", self.palette.series[1]),
            false => (line.projected(Pair::Plain), "a", self.palette.series[0]),
        };
        let upper = self.part([0.0, 1.0], [0.07, 0.43]);
        let lower = self.part([0.0, 1.0], [0.62, 0.98]);
        let lit_cell = line.cells() as isize / 2;
        let faces = [0.0, 1.0].map(|within| image.place(lit_cell.min(line.cells() as isize - 2), within) as f32);
        let lit = self.part(faces, [0.07, 0.98]);
        self.painter.rect_filled(lit, 0.0, self.palette.series[2].gamma_multiply(0.16));
        for x in [lit.left(), lit.right()] {
            let ends = [pos2(x, upper.top()), pos2(x, lower.top())];
            self.painter.extend(Shape::dashed_line(&ends, Stroke::new(1.5, self.palette.series[2]), 6.0, 5.0));
        }
        // F and its projection share a scale.
        let alike = if is_derivative { [line, &image] } else { [&image, line] };
        let strip = Strip::holding(lower, &[&image, alike[1]]);
        self.strip(&Strip::holding(upper, &[line, alike[0]]), line, "F, on the primal cells", self.palette.text);
        self.strip(&strip, &image, &format!("{letter} F, on the dual cells"), colour);
        self.map_arrow(
            pos2(lit.center().x, upper.bottom() + 10.0),
            pos2(lit.center().x, lower.top() - 10.0),
            letter,
            colour,
        );
        if shows_true_slope {
            let points: Vec<Pos2> = shares(8 * SAMPLES).map(|x| strip.point(x, profile_slope(x))).collect();
            let dashes = Shape::dashed_line(&points, Stroke::new(1.5, self.palette.text), 5.0, 5.0);
            self.painter.with_clip_rect(lower).extend(dashes);
        }
    }

    /// The two ways from F to the primal cells again, and their results on top of each other.
    fn both_orders(&self, board: &Board, pair: Pair) {
        let line = &board.along_x;
        let [projection, derivative] = letters(pair);
        let [blue, orange, ..] = self.palette.series;
        let top = self.part([0.3, 0.7], [0.05, 0.23]);
        let left = self.part([0.0, 0.4], [0.31, 0.49]);
        let right = self.part([0.6, 1.0], [0.31, 0.49]);
        let bottom = self.part([0.0, 1.0], [0.66, 1.0]);
        for (rect, line, caption, colour) in [
            (top, line, "F", self.palette.text),
            (left, &line.projected(Pair::Plain), "a F", blue),
            (right, &line.derived(Pair::Plain), "d F", orange),
        ] {
            self.strip(&Strip::holding(rect, &[line]), line, caption, colour);
        }
        let above = |rect: Rect, share: f32| rect.lerp_inside(vec2(share, 0.0)) - vec2(0.0, 8.0);
        self.map_arrow(top.left_center() - vec2(8.0, 0.0), above(left, 0.4), "a", blue);
        self.map_arrow(top.right_center() + vec2(8.0, 0.0), above(right, 0.6), "d", orange);
        for (rect, letter, colour) in [(left, derivative, blue), (right, projection, orange)] {
            let end = pos2(rect.center().x, bottom.top() - 1.5 * self.size);
            self.map_arrow(rect.center_bottom() + vec2(0.0, 6.0), end, letter, colour);
        }

        let [one, other] = line.both_orders(pair);
        let strip = Strip::holding(bottom, &[&one, &other]);
        self.cells(&strip, &one);
        self.curve(&strip, &one, Stroke::new(8.0, blue));
        self.curve(&strip, &other, Stroke::new(3.0, orange));
        let line_of_captions = bottom.translate(vec2(0.0, -4.0));
        let under = |rect: Rect| pos2(rect.center().x, line_of_captions.top());
        self.label(under(left), Align2::CENTER_BOTTOM, &format!("{derivative} a F"), blue);
        self.label(under(right), Align2::CENTER_BOTTOM, &format!("{projection} d F"), orange);
        let gap = format!("gap {}", brief(board.gap(pair)));
        self.label(line_of_captions.center_top(), Align2::CENTER_BOTTOM, &gap, self.palette.text);
    }

    /// A field in the plane, whose colours end at ±`reach`.
    fn map(&self, rect: Rect, field: &Products, reach: f64) {
        let line = field.mesh();
        let intervals = (48 / line.cells()).max(3);
        let mut mesh = egui::Mesh::default();
        let along =
            |line: &Line, cell: isize| shares(intervals).map(|within| line.at(cell, within)).collect::<Vec<_>>();
        for (column, row) in visible_cells(line).flat_map(|row| visible_cells(line).map(move |column| (column, row))) {
            let terms: Vec<_> = field.0.iter().map(|(sign, x, y)| (sign, along(x, column), along(y, row))).collect();
            for (j, up) in shares(intervals).enumerate() {
                for (i, across) in shares(intervals).enumerate() {
                    let value: f64 = terms.iter().map(|(sign, x, y)| *sign * x[i] * y[j]).sum();
                    let place = vec2(line.place(column, across) as f32, 1.0 - line.place(row, up) as f32);
                    let corner = mesh.vertices.len() as u32;
                    mesh.colored_vertex(rect.lerp_inside(place), self.colours.at(0.5 + 0.5 * value / reach));
                    if i > 0 && j > 0 {
                        let below = corner - intervals as u32 - 1;
                        mesh.indices.extend([corner, corner - 1, below, corner - 1, below - 1, below]);
                    }
                }
            }
        }
        self.painter.with_clip_rect(rect).add(mesh);
        self.painter.rect_stroke(rect, 0.0, Stroke::new(1.0, self.palette.muted), StrokeKind::Outside);
    }

    /// The stream function and its curl, over the two terms of that curl's divergence and their sum.
    fn divergence(&self, board: &Board, pair: Pair) {
        let [projection, derivative] = letters(pair);
        let place = |column: usize, row: usize| {
            let across = [column, column + 1].map(|edge| edge as f32 / 3.0);
            let slot = self.part(across, [row, row + 1].map(|edge| edge as f32 / 2.0));
            let side = (slot.width() - 2.0 * self.size).min(slot.height() - 3.4 * self.size);
            Rect::from_center_size(slot.center() + vec2(0.0, 1.2 * self.size), Vec2::splat(side))
        };
        let show = |rect: Rect, field: &Products, reach: f64, [name, formula]: [&str; 2]| {
            self.map(rect, field, reach);
            let font = theme::regular(0.85 * self.size);
            let over = text(
                self.painter,
                rect.center_top() - vec2(0.0, 4.0),
                Align2::CENTER_BOTTOM,
                formula,
                font,
                self.palette.text,
            );
            self.label(over.center_top(), Align2::CENTER_BOTTOM, name, self.palette.text);
        };
        let reach = |field: &Products| max_abs(&field.values()).max(1e-3);
        let [along_x, along_y] = board.velocity();
        show(place(0, 0), &board.stream(), reach(&board.stream()), ["Ψ", "F G"]);
        show(place(1, 0), &along_x, reach(&along_x), ["u_x = ∂Ψ/∂y", "(a F)(d G)"]);
        show(place(2, 0), &along_y, reach(&along_y), ["u_y = −∂Ψ/∂x", "−(d F)(a G)"]);

        // The terms and their sum share one scale.
        let [first, second] = board.divergence_terms(pair);
        let largest = format!("up to {}", brief(board.largest_divergence(pair)));
        show(place(0, 1), &first, reach(&first), ["∂u_x/∂x", &format!("({derivative} a F)({projection} d G)")]);
        show(place(1, 1), &second, reach(&first), ["∂u_y/∂y", &format!("−({projection} d F)({derivative} a G)")]);
        show(place(2, 1), &first.plus(&second), reach(&first), ["div u", &largest]);
        for (column, sign) in ["+", "="].into_iter().enumerate() {
            let between = place(column, 1).right_center().lerp(place(column + 1, 1).left_center(), 0.5);
            text(self.painter, between, Align2::CENTER_CENTER, sign, theme::bold(1.5 * self.size), self.palette.text);
        }
    }

    /// u and u × ω at each dual node, with the right angle between them.
    fn work(&self, board: &Board) {
        let room = self.area.with_min_y(self.area.top() + 1.6 * self.size);
        let rect = Rect::from_center_size(room.center(), Vec2::splat(room.size().min_elem()));
        let [blue, orange, green, ..] = self.palette.series;
        let painter = self.painter.with_clip_rect(rect);
        let line = board.along_x.projected(Pair::Plain);
        for face in (0..line.cells() as isize).map(|cell| line.place(cell, 0.0) as f32) {
            let crossing = rect.lerp_inside(Vec2::splat(face));
            painter.vline(crossing.x, rect.y_range(), Stroke::new(1.0, green.gamma_multiply(0.5)));
            painter.hline(rect.x_range(), crossing.y, Stroke::new(1.0, green.gamma_multiply(0.5)));
        }
        self.painter.rect_stroke(rect, 0.0, Stroke::new(1.0, self.palette.muted), StrokeKind::Outside);

        let nodes: Vec<f32> = line.nodes().map(|x| x.fract() as f32).collect();
        let arrows = board.arrows();
        let longest =
            [0, 1].map(|which| arrows.iter().map(|pair| pair[which][0].hypot(pair[which][1])).fold(1e-3, f64::max));
        let spacing = rect.width() / nodes.len() as f32;
        for (index, pair) in arrows.iter().enumerate() {
            let node = rect.lerp_inside(vec2(nodes[index % nodes.len()], 1.0 - nodes[index / nodes.len()]));
            // Lengths go with the square root, so that the weak arrows show too.
            let [velocity, force] = [0, 1].map(|which| {
                let arrow = vec2((pair[which][0] / longest[which]) as f32, (-pair[which][1] / longest[which]) as f32);
                0.7 * spacing * arrow.length().sqrt() * arrow.normalized()
            });
            let corner = 0.35 * velocity.length().min(force.length()).min(0.4 * spacing);
            let [along, across] = [velocity, force].map(|arrow| corner * arrow.normalized());
            painter.line(vec![node + along, node + along + across, node + across], Stroke::new(1.0, self.palette.text));
            let width = (spacing / 20.0).clamp(1.0, 3.0);
            self.arrow(&painter, node, node + velocity, Stroke::new(width, blue));
            self.arrow(&painter, node, node + force, Stroke::new(width, orange));
            painter.circle_filled(node, width, self.palette.text);
        }
        let first = self.caption(rect, "u", blue);
        self.label(first.right_bottom() + vec2(self.size, 0.0), Align2::LEFT_BOTTOM, "u × ω", orange);
        let work = format!("work up to {}", brief(board.largest_work()));
        self.label(rect.right_top() - vec2(0.0, 4.0), Align2::RIGHT_BOTTOM, &work, self.palette.text);
    }
}
