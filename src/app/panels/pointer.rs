//! What the mouse or a finger does on a figure.

use super::brush::Brush;
use super::solids::Chisel;
use crate::app::actions::Actions;
use crate::app::model::chart::{self, Chart};
use crate::app::model::view::{Tool, View};
use crate::case::boundary::Solid;
use crate::case::definition::AXIS_NAMES;
use crate::case::input::rounded;
use crate::live::probes::MAX_PROBES;
use crate::physics::{BUOYANCY, DYE};
use crate::render::Figure;
use crate::render::figure::callout;
use crate::sample::Window;
use crate::sample::sampled::Scale;
use eframe::egui::{self, Align2, PointerButton, Rect, Response, Sense, Stroke, Ui, Vec2, vec2};

const MAX_SEEDS: usize = 24;

/// What two fingers are doing, if they began on the figure.
fn pinch(ui: &Ui, response: &Response) -> Option<egui::MultiTouchInfo> {
    ui.input(|input| input.multi_touch()).filter(|touch| response.rect.contains(touch.start_pos))
}

/// How much the wheel or a pinch magnifies what is under the pointer.
fn magnification(ui: &Ui, response: &Response) -> f32 {
    match pinch(ui, response) {
        Some(touch) => touch.zoom_delta,
        None if response.hovered() => {
            ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 350.0).exp())
        }
        None => 1.0,
    }
}

/// On a slice of a flow with these `solids`. `time` is that in which the flow typically changes.
pub fn use_tool(
    ui: &Ui,
    figure: &Figure,
    response: &Response,
    view: &mut View,
    solids: &[Solid],
    time: f64,
    actions: &mut Actions,
) {
    navigate(ui, figure, response, &mut view.look.window, view.tool == Tool::Pan);
    match view.tool {
        _ if pinch(ui, response).is_some() => {}
        Tool::Pan => read_out(ui, figure, response),
        Tool::Stir => {
            Brush::at_pointer(ui, figure, response, view.brush).iter().for_each(|brush| brush.stir(time, actions))
        }
        Tool::Dye | Tool::Heat => {
            let field = if view.tool == Tool::Heat { BUOYANCY } else { DYE };
            Brush::at_pointer(ui, figure, response, view.brush).iter().for_each(|brush| brush.paint(field, actions))
        }
        Tool::Solid => Chisel { figure, response, solids, size: view.brush }.work(ui, actions),
        Tool::Probe => probe(ui, figure, response, view),
        Tool::Seed => seed(ui, figure, response, &mut view.sampling.seeds),
    }
    if view.charts.contains(&Chart::Cut) {
        cut_handles(ui, figure, response.id, &mut view.cut);
    }
}

/// Returns whether the camera is being dragged.
pub fn orbit(ui: &Ui, response: &Response, view: &mut View) -> bool {
    let moved = pinch(ui, response).map_or(response.drag_delta(), |touch| touch.translation_delta);
    let turn = 3.0 * moved / response.rect.height();
    view.look.camera.orbit(turn.x, turn.y);
    view.look.camera.magnify(magnification(ui, response));
    if response.double_clicked() {
        view.reset_camera();
    }
    response.dragged()
}

/// Zooms about the pointer, and pans with two fingers, the middle button or, if `any_button`, with any.
pub fn navigate(ui: &Ui, figure: &Figure, response: &Response, window: &mut Window, any_button: bool) {
    let touch = pinch(ui, response);
    let Some(pointer) = touch.map(|touch| touch.center_pos).or(ui.input(|input| input.pointer.latest_pos())) else {
        return;
    };
    let moved = match touch {
        Some(touch) => touch.translation_delta,
        None if any_button || response.dragged_by(PointerButton::Middle) => response.drag_delta(),
        None => Vec2::ZERO,
    };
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
    let picture = figure.picture;
    let unit = figure.unit_from_screen(pointer);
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

fn probe(ui: &Ui, figure: &Figure, response: &Response, view: &mut View) {
    read_out(ui, figure, response);
    let Some(pointer) = response.interact_pointer_pos() else { return };
    let plane = figure.picture.plane;
    let probes = &mut view.sampling.probes;
    if response.secondary_clicked() {
        let away =
            |&index: &usize| figure.screen_from_unit(plane.axes().map(|axis| probes[index][axis])).distance(pointer);
        if let Some(nearest) = (0..probes.len()).min_by(|a, b| away(a).total_cmp(&away(b))) {
            probes.remove(nearest);
        }
    } else if response.clicked() {
        probes.push(plane.point(figure.unit_from_screen(pointer)));
        probes.drain(..probes.len().saturating_sub(MAX_PROBES));
        if !view.charts.contains(&Chart::Probes) {
            chart::toggle(&mut view.charts, Chart::Probes);
        }
    }
}

/// The line of the cut, which can be dragged by either end or by its middle.
fn cut_handles(ui: &Ui, figure: &Figure, id: egui::Id, cut: &mut [[f64; 2]; 2]) {
    let palette = figure.palette();
    let [from, to] = cut.map(|end| figure.screen_from_unit(end));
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
