//! Drawing, moving, turning and erasing solids in the running flow.

use crate::app::actions::{Action, Actions};
use crate::app::model::session::Session;
use crate::app::plots::loads;
use crate::app::widgets::{Dial, sentence, small};
use crate::case::boundary::{Outline, Solid, SolidEdit};
use crate::case::input::rounded;
use crate::render::theme::Palette;
use crate::render::{Figure, solids};
use eframe::egui::{CursorIcon, PointerButton, Pos2, Response, Shape, Stroke, Ui};

/// In node spacings. The fluid would leak through a thinner stroke.
const LEAST_RADIUS: f64 = 1.5;
/// How far beside a solid, in points, the pointer still takes hold of it.
const SLACK: f32 = 3.0;

/// What a drag is doing.
#[derive(Clone)]
enum Gesture {
    /// The path so far, in unit coordinates.
    Drawing(Vec<[f64; 2]>),
    /// It holds this solid, and has brought it as far as `last`.
    Holding { solid: usize, last: Pos2 },
}

/// The Solid tool, on one figure.
pub struct Chisel<'a> {
    pub figure: &'a Figure<'a>,
    pub response: &'a Response,
    /// Those of the figure's run.
    pub solids: &'a [Solid],
    /// The radius of a stroke, as a share of the view.
    pub size: f64,
}

fn angle_of(solid: &Solid) -> f64 {
    solid.angle.constant().unwrap_or_default()
}

impl Chisel<'_> {
    /// A drag on a solid moves it, or with Shift turns it. Elsewhere it draws one. The right button erases.
    pub fn work(&self, ui: &Ui, actions: &mut Actions) {
        let Self { figure, response, .. } = *self;
        let gesture = ui.data_mut(|data| {
            let gesture = data.get_temp::<Gesture>(response.id);
            data.remove::<Gesture>(response.id);
            gesture
        });
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
        let under_pointer = solids::solid_at(figure, pointer, SLACK);
        let mut edit = |edit: SolidEdit| actions.push(Action::EditSolids(edit));
        let is_dragging = response.dragged_by(PointerButton::Primary);
        let gesture = match gesture.or_else(|| is_dragging.then(|| self.begin(ui, pointer))) {
            Some(Gesture::Drawing(mut path)) => {
                self.extend(&mut path, pointer, is_dragging);
                self.preview(ui, &path);
                if !is_dragging {
                    edit(self.drawn(&path));
                }
                Gesture::Drawing(path)
            }
            Some(Gesture::Holding { solid, last }) => {
                self.highlight(ui, solid, CursorIcon::Grabbing);
                if pointer != last {
                    let turns = ui.input(|input| input.modifiers.shift);
                    let change =
                        if turns { self.turned(solid, last, pointer) } else { Some(self.moved(solid, last, pointer)) };
                    change.into_iter().for_each(edit);
                }
                Gesture::Holding { solid, last: pointer }
            }
            None => {
                let here = [figure.unit_from_screen(pointer)];
                match under_pointer {
                    Some(solid) if response.secondary_clicked() => edit(SolidEdit::Erase { solid }),
                    Some(solid) => self.highlight(ui, solid, CursorIcon::Grab),
                    None if response.clicked() => edit(self.drawn(&here)),
                    None => self.preview(ui, &here),
                }
                return;
            }
        };
        if is_dragging {
            ui.data_mut(|data| data.insert_temp(response.id, gesture));
        }
    }

    fn begin(&self, ui: &Ui, pointer: Pos2) -> Gesture {
        let start = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
        match solids::solid_at(self.figure, start, SLACK) {
            Some(solid) => Gesture::Holding { solid, last: start },
            None => Gesture::Drawing(vec![self.figure.unit_from_screen(start)]),
        }
    }

    /// In the units of the box, and rounded to what a case file need say.
    fn position(&self, unit: [f64; 2]) -> [f64; 3] {
        let picture = self.figure.picture;
        picture.mesh.position(picture.plane.point(unit.map(|share| (1e4 * share).round() / 1e4)))
    }

    /// Of a stroke, in the units of the box.
    fn radius(&self) -> f64 {
        let mesh = &self.figure.picture.mesh;
        let [right, up] = self.figure.picture.plane.axes();
        let wanted = self.size * self.figure.look.window.extent * mesh.shown_size[right].min(mesh.shown_size[up]);
        let radius = wanted.max(LEAST_RADIUS * mesh.node_spacing(right).max(mesh.node_spacing(up)));
        rounded(radius, 3).parse().unwrap_or(radius)
    }

    fn radius_on_screen(&self) -> f32 {
        let picture = self.figure.picture;
        let width = picture.mesh.shown_size[picture.plane.axes()[0]] * self.figure.look.window.extent;
        (self.radius() / width) as f32 * self.figure.frame.width()
    }

    /// While the drag `goes_on`, a point is added only once the pointer has moved some way.
    fn extend(&self, path: &mut Vec<[f64; 2]>, pointer: Pos2, goes_on: bool) {
        let pointer = self.figure.frame.clamp(pointer);
        let least = if goes_on { (0.5 * self.radius_on_screen()).max(4.0) } else { 1.0 };
        if path.last().is_none_or(|last| self.figure.screen_from_unit(*last).distance(pointer) > least) {
            path.push(self.figure.unit_from_screen(pointer));
        }
    }

    /// What would be drawn along `path`.
    fn preview(&self, ui: &Ui, path: &[[f64; 2]]) {
        let painter = ui.painter_at(self.figure.frame);
        let palette = self.figure.palette();
        let radius = self.radius_on_screen();
        let points: Vec<Pos2> = path.iter().map(|&unit| self.figure.screen_from_unit(unit)).collect();
        for &ends in points.array_windows() {
            painter.add(Shape::line_segment(ends, Stroke::new(2.0 * radius, palette.solid())));
            painter.extend(ends.map(|end| Shape::circle_filled(end, radius, palette.solid())));
        }
        painter.extend(points.last().map(|&tip| Shape::circle_stroke(tip, radius, Stroke::new(1.5, palette.ink))));
    }

    fn highlight(&self, ui: &Ui, solid: usize, cursor: CursorIcon) {
        ui.ctx().set_cursor_icon(cursor);
        if let Some(section) = self.figure.picture.sections.get(solid) {
            solids::outline(
                self.figure,
                &ui.painter_at(self.figure.frame),
                section,
                3.0,
                self.figure.palette().series[2],
            );
        }
    }

    fn drawn(&self, path: &[[f64; 2]]) -> SolidEdit {
        let mesh = &self.figure.picture.mesh;
        let path = path.iter().map(|&unit| self.position(unit)).collect();
        SolidEdit::Draw { path, radius: self.radius(), across: mesh.planar.then_some(mesh.flat_axis) }
    }

    fn moved(&self, solid: usize, from: Pos2, to: Pos2) -> SolidEdit {
        let [from, to] =
            [from, to].map(|end| self.position(self.figure.unit_from_screen(self.figure.frame.clamp(end))));
        SolidEdit::Move { solid, by: [0, 1, 2].map(|axis| to[axis] - from[axis]) }
    }

    /// About its centroid. None unless the slice lies in the plane in which the solid turns.
    fn turned(&self, solid: usize, from: Pos2, to: Pos2) -> Option<SolidEdit> {
        let picture = self.figure.picture;
        let before = angle_of(self.solids.get(solid).filter(|solid| solid.normal == picture.plane.normal)?);
        let pivot = picture.sections.get(solid)?.centroid;
        let [right, up] = picture.plane.axes();
        let [from, to] = [from, to].map(|end| {
            let position = self.position(self.figure.unit_from_screen(end));
            (position[up] - pivot[up]).atan2(position[right] - pivot[right]).to_degrees()
        });
        let angle = (before + from - to + 180.0).rem_euclid(360.0) - 180.0;
        Some(SolidEdit::Turn { solid, angle: (100.0 * angle).round() / 100.0, pivot })
    }
}

/// A slider for the angle of each polygon, such as a wing, and the coefficients of the first solids in a stream.
pub fn controls(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let Some(case) = session.selected_case() else { return };
    let Some(picture) = session.frame.as_ref().and_then(|frame| frame.pictures.get(session.selected_run())) else {
        return;
    };
    for (index, (solid, section)) in case.boundaries.solids.iter().zip(&picture.sections).enumerate() {
        if matches!(solid.outline, Outline::Polygon { .. }) {
            let tooltip = "Turns it clockwise, in degrees. For a wing this is the angle of attack.";
            let mut angle = angle_of(solid);
            let label = format!("Angle of {}", solid.name);
            Dial::new(&label, tooltip, -45.0..=45.0).typed_within(-360.0..=360.0).show(ui, &mut angle);
            if angle != angle_of(solid) {
                actions.push(Action::EditSolids(SolidEdit::Turn { solid: index, angle, pivot: section.centroid }));
            }
        }
    }
    for wake in picture.wakes.iter().take(2) {
        small(ui, &sentence(&loads::summary(wake)), Palette::of(ui).text);
    }
}
