//! The middle of the window: the figures.

use super::pointer::{cut_handles, navigate, orbit, read_out, seed, stir};
use crate::app::actions::{Action, Actions};
use crate::app::model::chart::Chart;
use crate::app::model::compare::headings;
use crate::app::model::view::{Tool, View};
use crate::live::Frame;
use crate::render::{Figure, Gpu, theme};
use eframe::egui::{self, Rect, Sense, Ui, vec2};

const HEADING_HEIGHT: f32 = 24.0;

pub fn show(ui: &mut Ui, frame: &Frame, view: &mut View, mut gpu: Option<&mut Gpu>, actions: &mut Actions) {
    let (area, pictures, names) = (ui.available_rect_before_wrap(), &frame.pictures, headings(&frame.cases));
    let look = view.look_of(pictures, ui.visuals().dark_mode);
    let room = area.with_min_y(area.top() + if names.is_empty() { 0.0 } else { HEADING_HEIGHT });
    let (mut stirs, mut is_orbiting) = (Vec::new(), false);
    for (slot, figure) in Figure::row(room, ui.pixels_per_point(), pictures, &look).iter().enumerate() {
        figure.paint(ui.painter(), gpu.as_deref_mut(), slot);
        if let Some(name) = names.get(slot) {
            heading(ui, figure, name, slot);
        }
        let response = ui.interact(figure.frame, ui.scope_id().with(("figure", slot)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Figure"));
        if figure.picture.volume {
            is_orbiting |= orbit(ui, &response, view);
            continue;
        }
        navigate(ui, figure, &response, &mut view.look.window, view.tool == Tool::Pan);
        match view.tool {
            Tool::Pan => read_out(ui, figure, &response),
            Tool::Stir => stirs.extend(stir(ui, figure, &response, view.brush)),
            Tool::Seed => seed(ui, figure, &response, &mut view.sampling.seeds),
        }
        if view.charts.contains(&Chart::Cut) {
            cut_handles(ui, figure, slot, &mut view.cut);
        }
    }
    view.look.coarse = is_orbiting && gpu.is_some_and(|gpu| gpu.is_software());
    if (view.look.window, view.look.camera, view.look.coarse) != (look.window, look.camera, look.coarse) {
        ui.ctx().request_repaint();
    }
    stirs.into_iter().for_each(|stir| actions.push(Action::Stir(stir)));
}

/// The name of a run in a comparison, in the colour of its curves.
fn heading(ui: &mut Ui, figure: &Figure, name: &str, run: usize) {
    let rect = Rect::from_min_size(
        figure.frame.left_top() - vec2(0.0, 30.0 + HEADING_HEIGHT),
        vec2(figure.frame.width() + 44.0, HEADING_HEIGHT),
    );
    let size = if figure.frame.width() < 300.0 { theme::SMALL } else { theme::HEADING };
    let label = egui::Label::new(theme::math(name, theme::bold(size), figure.palette().series[run])).truncate();
    ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(egui::Layout::left_to_right(egui::Align::Center)))
        .add(label);
}
