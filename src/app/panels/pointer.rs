//! What the mouse does on a figure.

use crate::app::actions::{Action, Actions};
use crate::app::model::chart::Chart;
use crate::app::model::view::{Tool, View};
use crate::case::definition::AXIS_NAMES;
use crate::case::input::rounded;
use crate::flow::stir::{Gesture, Stir};
use crate::render::Figure;
use crate::render::figure::callout;
use crate::sample::Window;
use crate::sample::sampled::Scale;
use eframe::egui::{self, Align2, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2, vec2};

const MAX_SEEDS: usize = 24;
/// A drag gives the fluid this velocity for each unit of length, over the flow's own time, so that it about follows the pointer.
const PUSH_RATE: f64 = 2.0;
/// The peak speed of a clicked vortex, in sides of the box over the flow's own time.
const VORTEX_SPEED: f64 = 0.16;

/// How much the wheel or a pinch magnifies what is under the pointer.
fn magnification(ui: &Ui, response: &Response) -> f32 {
    if response.hovered() {
        ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 350.0).exp())
    } else {
        1.0
    }
}

/// On a slice. `time` is that in which the flow typically changes.
pub fn use_tool(ui: &Ui, figure: &Figure, response: &Response, view: &mut View, time: f64, actions: &mut Actions) {
    navigate(ui, figure, response, &mut view.look.window, view.tool == Tool::Pan);
    match view.tool {
        Tool::Pan => read_out(ui, figure, response),
        Tool::Stir => {
            stir(ui, figure, response, view.brush, time).into_iter().for_each(|stir| actions.push(Action::Stir(stir)))
        }
        Tool::Seed => seed(ui, figure, response, &mut view.sampling.seeds),
    }
    if view.charts.contains(&Chart::Cut) {
        cut_handles(ui, figure, response.id, &mut view.cut);
    }
}

/// Returns whether the camera is being dragged.
pub fn orbit(ui: &Ui, response: &Response, view: &mut View) -> bool {
    let turn = 3.0 * response.drag_delta() / response.rect.height();
    view.look.camera.orbit(turn.x, turn.y);
    view.look.camera.magnify(magnification(ui, response));
    if response.double_clicked() {
        view.reset_camera();
    }
    response.dragged()
}

/// Zooms about the pointer, and pans with the middle button or, if `any_button`, with any.
pub fn navigate(ui: &Ui, figure: &Figure, response: &Response, window: &mut Window, any_button: bool) {
    let Some(pointer) = ui.input(|input| input.pointer.latest_pos()) else { return };
    let moved =
        if any_button || response.dragged_by(PointerButton::Middle) { response.drag_delta() } else { Vec2::ZERO };
    let factor = f64::from(magnification(ui, response));
    if any_button && response.double_clicked() {
        *window = Window::default();
    } else if factor != 1.0 || moved != Vec2::ZERO {
        *window = Window::placed(
            window.extent / factor,
            figure.unit_from_screen(pointer - moved),
            figure.share_from_screen(pointer),
        );
    }
}

/// The position and the values under the pointer.
pub fn read_out(ui: &Ui, figure: &Figure, response: &Response) {
    let Some(pointer) = response.hover_pos().filter(|_| !response.dragged()) else { return };
    let (picture, unit) = (figure.picture, figure.unit_from_screen(pointer));
    let axes = picture.plane.axes();
    let digits = 3 + (1.0 / figure.look.window.extent).log10().ceil() as usize;
    let place = [0, 1].map(|side| {
        format!("{} = {}", AXIS_NAMES[axes[side]], rounded(picture.mesh.coordinate(axes[side], unit[side]), digits))
    });
    let mut lines = vec![place.join(",  ")];
    if let Ok(slice) = &picture.slice {
        let value = if slice.scale == Scale::Logarithm { 10f64.powf(slice.value(unit)) } else { slice.value(unit) };
        lines.push(format!("{} = {}", picture.title, rounded(value, 4)));
    }
    if let Some(velocity) = &picture.velocity {
        let within = [0, 1].map(|side| {
            ((unit[side] - velocity.window.corner[side]) / velocity.window.extent) as f32 * velocity.aspect[side]
        });
        let values = velocity.at(within);
        lines.push(
            [0, 1]
                .map(|side| format!("u_{} = {}", AXIS_NAMES[axes[side]], rounded(values[side].into(), 3)))
                .join(",  "),
        );
    }
    // Over the figures beside this one, and under any dialog.
    let painter =
        ui.painter().clone().with_layer_id(egui::LayerId::new(egui::Order::Background, ui.scope_id().with("read-out")));
    callout(&painter, pointer + vec2(22.0, 24.0), Align2::LEFT_TOP, &lines.join("\n"), figure.palette());
    ui.ctx().set_cursor_icon(egui::CursorIcon::Crosshair);
}

fn seed(ui: &Ui, figure: &Figure, response: &Response, seeds: &mut Vec<[f64; 3]>) {
    read_out(ui, figure, response);
    if response.secondary_clicked() {
        seeds.clear();
    } else if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        seeds.push(figure.picture.plane.point(figure.unit_from_screen(pointer)));
        seeds.drain(..seeds.len().saturating_sub(MAX_SEEDS));
    }
}

fn stir(ui: &Ui, figure: &Figure, response: &Response, brush: f64, time: f64) -> Vec<Stir> {
    let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return Vec::new() };
    let on_screen = brush as f32 * figure.frame.size().min_elem();
    ui.painter_at(figure.frame).circle_stroke(pointer, on_screen, Stroke::new(1.5, figure.palette().ink));

    let (mesh, plane) = (&figure.picture.mesh, figure.picture.plane);
    let side = plane.axes().map(|axis| mesh.size[axis]).into_iter().fold(f64::INFINITY, f64::min);
    let position = |point: Pos2| mesh.position(plane.point(figure.unit_from_screen(point)));
    let stir =
        |at: Pos2, gesture| Stir { centre: position(at), radius: brush * side * figure.look.window.extent, gesture };
    if response.clicked() || response.secondary_clicked() {
        // Seen across y, the axes on screen are left-handed.
        let is_clockwise =
            (response.secondary_clicked() || ui.input(|input| input.modifiers.shift)) != (plane.normal == 1);
        return vec![stir(
            pointer,
            Gesture::Vortex {
                normal: plane.normal,
                speed: if is_clockwise { -side } else { side } * VORTEX_SPEED / time,
            },
        )];
    }
    // A long move between two frames is spread over its path.
    let moved = if response.dragged_by(PointerButton::Primary) { response.drag_delta() } else { Vec2::ZERO };
    let pieces = (moved.length() / on_screen).ceil().min(6.0);
    let piece = |index: usize| {
        let [to, from] = [index, index + 1].map(|index| pointer - moved * index as f32 / pieces);
        stir(
            from.lerp(to, 0.5),
            Gesture::Push([0, 1, 2].map(|axis| PUSH_RATE / time * (position(to)[axis] - position(from)[axis]))),
        )
    };
    (0..pieces as usize).map(piece).collect()
}

/// The line of the cut, which can be dragged by either end or by its middle.
fn cut_handles(ui: &Ui, figure: &Figure, id: egui::Id, cut: &mut [[f64; 2]; 2]) {
    let (palette, [from, to]) = (figure.palette(), cut.map(|end| figure.screen_from_unit(end)));
    ui.painter_at(figure.frame).line_segment([from, to], Stroke::new(2.0, palette.series[3]));
    for (centre, ends) in [(from, 0..1), (to, 1..2), (from.lerp(to, 0.5), 0..2)] {
        if !figure.frame.expand(1.0).contains(centre) {
            continue;
        }
        let response = ui.interact(
            Rect::from_center_size(centre, Vec2::splat(20.0)),
            id.with((ends.start, ends.end)),
            Sense::DRAG,
        );
        ui.painter().circle(
            centre,
            if response.hovered() { 8.0 } else { 6.0 },
            palette.series[3],
            Stroke::new(1.5, palette.ink),
        );
        if response.on_hover_cursor(egui::CursorIcon::Grab).dragged() {
            let moved = ui.input(|input| input.pointer.delta());
            cut[ends].iter_mut().for_each(|end| {
                *end = figure.unit_from_screen(figure.screen_from_unit(*end) + moved).map(|unit| unit.clamp(0.0, 1.0))
            });
        }
    }
}
