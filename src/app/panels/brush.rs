//! Stirring and painting with the mouse.

use crate::app::actions::{Action, Actions};
use crate::flow::stir::{Gesture, Stir};
use crate::live::dab::Dab;
use crate::physics::FieldId;
use crate::render::Figure;
use eframe::egui::{PointerButton, Pos2, Response, Stroke, Ui};

/// A drag gives the fluid this many times its length in the flow's own time, so that it about follows the pointer.
const PUSH_RATE: f64 = 2.0;
/// A clicked vortex moves at up to this many sides of the box in the flow's own time.
const VORTEX_SPEED: f64 = 0.16;
/// A long move between two frames is spread over its path, in at most this many pieces.
const MAX_PIECES: f32 = 6.0;

pub struct Brush<'a> {
    figure: &'a Figure<'a>,
    response: &'a Response,
    pointer: Pos2,
    /// The shorter side of the slice and the brush's radius, in the flow's units.
    side: f64,
    radius: f64,
    radius_on_screen: f32,
    /// By the right button, or Shift.
    is_reversed: bool,
}

impl<'a> Brush<'a> {
    /// Draws its outline, if the pointer is on the figure. `size` is its radius as a share of the view.
    pub fn at_pointer(ui: &Ui, figure: &'a Figure, response: &'a Response, size: f64) -> Option<Self> {
        let pointer = response.interact_pointer_pos().or(response.hover_pos())?;
        let radius_on_screen = size as f32 * figure.frame.size().min_elem();
        ui.painter_at(figure.frame).circle_stroke(pointer, radius_on_screen, Stroke::new(1.5, figure.palette().ink));
        let side = figure.picture.plane.axes().map(|axis| figure.picture.mesh.size[axis]);
        let side = side[0].min(side[1]);
        let is_reversed = response.secondary_clicked()
            || response.dragged_by(PointerButton::Secondary)
            || ui.input(|input| input.modifiers.shift);
        let radius = size * side * figure.look.window.extent;
        Some(Self { figure, response, pointer, side, radius, radius_on_screen, is_reversed })
    }

    fn position(&self, point: Pos2) -> [f64; 3] {
        self.figure.picture.mesh.position(self.figure.picture.plane.point(self.figure.unit_from_screen(point)))
    }

    fn is_clicked(&self) -> bool {
        self.response.clicked() || self.response.secondary_clicked()
    }

    /// The pieces of this frame's drag, each from one point on the screen to another.
    fn stroke(&self) -> impl Iterator<Item = [Pos2; 2]> {
        let pointer = self.pointer;
        let moved = self.response.drag_delta();
        let is_panning = self.response.dragged_by(PointerButton::Middle);
        let pieces = if is_panning { 0.0 } else { (moved.length() / self.radius_on_screen).ceil().min(MAX_PIECES) };
        (0..pieces as usize).map(move |index| [index + 1, index].map(|index| pointer - moved * index as f32 / pieces))
    }

    /// `time` is that in which the flow typically changes.
    pub fn stir(&self, time: f64, actions: &mut Actions) {
        let mut stir =
            |at, gesture| actions.push(Action::Stir(Stir { centre: self.position(at), radius: self.radius, gesture }));
        if self.is_clicked() {
            // Seen across y, the axes on screen are left-handed.
            let normal = self.figure.picture.plane.normal;
            let sense = if self.is_reversed != (normal == 1) { -1.0 } else { 1.0 };
            stir(self.pointer, Gesture::Vortex { normal, speed: sense * VORTEX_SPEED * self.side / time });
        }
        for [from, to] in self.stroke() {
            let push = [0, 1, 2].map(|axis| PUSH_RATE * (self.position(to)[axis] - self.position(from)[axis]) / time);
            stir(from.lerp(to, 0.5), Gesture::Push(push));
        }
    }

    /// A click adds 1 at its centre, and so does a stroke along its middle, however fast it is drawn.
    pub fn paint(&self, field: FieldId, actions: &mut Actions) {
        let sign = if self.is_reversed { -1.0 } else { 1.0 };
        let mut dab = |from: Pos2, to: Pos2, amount: f32| {
            let sweep = [0, 1, 2].map(|axis| self.position(to)[axis] - self.position(from)[axis]);
            let centre = self.position(from.lerp(to, 0.5));
            actions.push(Action::Paint(Dab {
                field,
                centre,
                radius: self.radius,
                sweep,
                amount: sign * f64::from(amount),
            }));
        };
        if self.is_clicked() {
            dab(self.pointer, self.pointer, 1.0);
        }
        for [from, to] in self.stroke() {
            dab(from, to, from.distance(to) / (std::f32::consts::PI.sqrt() * self.radius_on_screen));
        }
    }
}
