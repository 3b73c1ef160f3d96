//! The middle of the window: the figures, each over the equations that it solves.

use super::equation::{self, Block, LINE_HEIGHT};
use super::pointer;
use crate::app::actions::Actions;
use crate::app::model::chart::Chart;
use crate::app::model::columns::held_fields;
use crate::app::model::equation::equations;
use crate::app::model::session::Session;
use crate::app::model::view::View;
use crate::app::plots::divergence::Divergence;
use crate::app::verbs::Verb;
use crate::app::widgets::brief;
use crate::case::comparisons::Comparison;
use crate::live::Frame;
use crate::render::theme::{self, Palette};
use crate::render::{Figure, Gpu, Look};
use eframe::egui::{self, Align2, Pos2, Rect, RichText, Sense, Ui, Vec2, pos2, vec2};

/// Between the foot of a slice and the equations lie its ticks and the name of its axis.
const UNDER_A_SLICE: f32 = 42.0;
/// Spare room up to this height is kept under a comparison, for the card of a run that blows up.
const CARD_ROOM: f32 = 130.0;

/// The figures' places in `area`, which leave room for the equations.
fn figures<'a>(area: Rect, pixels_per_point: f32, frame: &'a Frame, look: &'a Look) -> Vec<Figure<'a>> {
    let lines = frame.rows.iter().map(|row| held_fields(row).len()).max().unwrap_or(0);
    let room = area.with_max_y(area.bottom() - lines as f32 * LINE_HEIGHT - 2.0);
    let row = |room| Figure::row(room, pixels_per_point, &frame.pictures, look);
    match &row(room)[..] {
        [first, _, ..] => {
            let spare = 2.0 * (room.bottom() - first.frame.bottom() - UNDER_A_SLICE);
            row(room.with_max_y(room.bottom() - spare.clamp(0.0, CARD_ROOM)))
        }
        _ => row(room),
    }
}

/// How wide each figure would be on a stage of this `size`.
pub fn figure_width(session: &Session, size: Vec2) -> f32 {
    let width = |frame| {
        Some(figures(Rect::from_min_size(Pos2::ZERO, size), 1.0, frame, &Look::default()).first()?.frame.width())
    };
    session.frame.as_ref().and_then(width).unwrap_or(0.0)
}

/// What to look for, while the side panel that would say so is folded away.
pub fn headline(ui: &mut Ui, comparison: &Comparison) {
    ui.vertical_centered(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        if ui.available_height() > 520.0 {
            ui.add_space(4.0);
            ui.label(RichText::new(comparison.title).font(theme::bold(theme::HEADING + 4.0)));
        }
        ui.label(theme::math(comparison.watch, theme::regular(theme::BODY), Palette::of(ui).muted));
    });
}

/// Returns where the figures are. The terms that the setting `lit` acts on are lit.
pub fn show(
    ui: &mut Ui,
    session: &Session,
    view: &mut View,
    lit: Option<&str>,
    mut gpu: Option<&mut Gpu>,
    actions: &mut Actions,
) -> Vec<Rect> {
    let (Some(frame), area) = (&session.frame, ui.available_rect_before_wrap()) else { return Vec::new() };
    let look = view.look_of(&frame.pictures, ui.visuals().dark_mode);
    let figures = figures(area, ui.pixels_per_point(), frame, &look);
    let differing: Vec<&str> =
        frame.cases.iter().flat_map(|case| case.settings.differences(&frame.cases[0].settings)).collect();
    let mut is_orbiting = false;
    let mut blocks = Vec::new();
    for (run, figure) in figures.iter().enumerate() {
        figure.paint(ui.painter(), gpu.as_deref_mut(), run);
        if figures.len() > 1 && view.charts.contains(&Chart::Divergence) {
            divergence_plate(ui, figure, frame, run);
        }
        let width = if figures.len() > 1 { figure.frame.width() + 34.0 } else { area.width() - 50.0 };
        let top = figure.frame.bottom() + if figure.picture.volume { 4.0 } else { UNDER_A_SLICE };
        let place = Rect::from_min_size(pos2(figure.frame.center().x - 0.5 * width, top), vec2(width, 0.0));
        let lit = lit.filter(|_| session.target.is_none_or(|target| target == run));
        let lines = equations(&frame.cases[run], &frame.pictures[run].mesh, &frame.rows[run]);
        blocks.push(Block { area: place, lines, lit, differing: &differing, colour: figure.palette().series[run] });

        let response = ui.interact(figure.frame, ui.scope_id().with(("figure", run)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Figure"));
        match figure.picture.volume {
            true => is_orbiting |= pointer::orbit(ui, &response, view),
            false => pointer::use_tool(ui, figure, &response, view, session.scales.time, actions),
        }
    }
    equation::show(ui, &blocks);
    if let Some(first) = figures.first().filter(|_| (look.window, look.camera) != Default::default()) {
        let place = Rect::from_min_size(first.frame.min + vec2(6.0, 6.0), vec2(110.0, 24.0));
        let button = egui::Button::new(Verb::ResetCamera.describe().label);
        actions.button(&mut ui.new_child(egui::UiBuilder::new().max_rect(place)), Verb::ResetCamera, button);
    }
    view.look.coarse = is_orbiting && gpu.is_some_and(|gpu| gpu.is_software());
    if (view.look.window, view.look.camera, view.look.coarse) != (look.window, look.camera, look.coarse) {
        ui.ctx().request_repaint();
    }
    figures.iter().map(|figure| figure.frame).collect()
}

/// The divergence that tests the claim, large enough for the back of the room.
fn divergence_plate(ui: &Ui, figure: &Figure, frame: &Frame, run: usize) {
    let Some(claim) = Divergence::claim(frame) else { return };
    let palette = figure.palette();
    let Some(value) = frame.rows[run].get(claim.column) else { return };
    let (size, colour) = ((figure.frame.width() / 24.0).round().clamp(theme::SMALL, 22.0), palette.series[run]);
    let galley = ui.painter().layout_no_wrap(format!("{} = {}", claim.name, brief(value)), theme::bold(size), colour);
    let place = Align2::LEFT_BOTTOM.anchor_size(figure.frame.left_bottom() + vec2(13.0, -10.0), galley.size());
    ui.painter().rect_filled(place.expand2(vec2(7.0, 4.0)), 5.0, palette.background.gamma_multiply(0.88));
    ui.painter().galley(place.min, galley, colour);
}
