//! The middle of the window: the figures, each over the equations that it solves.

use super::banners::CardPlace;
use super::equation::{self, Block, LINE_HEIGHT};
use super::pointer;
use crate::app::actions::Actions;
use crate::app::model::chart::Chart;
use crate::app::model::columns::held_fields;
use crate::app::model::equation::equations;
use crate::app::model::session::Session;
use crate::app::model::view::{Tool, View};
use crate::app::plots::divergence::Divergence;
use crate::app::verbs::Verb;
use crate::app::widgets::brief;
use crate::case::comparisons::Comparison;
use crate::live::Frame;
use crate::render::figure::{Arrangement, Margins};
use crate::render::theme::{self, Palette};
use crate::render::{Figure, Gpu, Look};
use eframe::egui::{self, Align2, Pos2, Rect, RichText, Sense, Ui, Vec2, pos2, vec2};

/// Between the foot of a slice and the equations lie its ticks and the name of its axis.
const UNDER_A_SLICE: f32 = 42.0;
/// The height of the card of a run that blows up.
const CARD_HEIGHT: f32 = 120.0;
/// The room that is kept for it under a comparison.
const CARD_ROOM: f32 = CARD_HEIGHT + 6.0;
/// That room is kept only if the figures keep this share of their width.
const LEAST_WIDTH_KEPT: f32 = 0.9;
/// Runs are easier to compare side by side, so they are stacked only if that makes them this many times as wide.
const WORTH_STACKING: f32 = 1.15;
/// This parts the equations of a stacked run from the heading of the next.
const BETWEEN_STACKED: f32 = 6.0;

/// How the figures are presented.
#[derive(Clone, Copy)]
pub struct Staging<'a> {
    pub margins: Margins,
    /// The setting whose terms in the equations are lit.
    pub lit: Option<&'a str>,
    /// Whether the user has yet to find out that the fluid can be stirred.
    pub invites_stirring: bool,
}

/// The room between the foot of a figure and its equations.
fn room_under(figure: &Figure, margins: Margins) -> f32 {
    if margins == Margins::AxesAndColourBar && !figure.picture.volume { UNDER_A_SLICE } else { 4.0 }
}

fn equations_height(frame: &Frame) -> f32 {
    let lines = frame.rows.iter().map(|row| held_fields(row).len()).max().unwrap_or(0);
    lines as f32 * LINE_HEIGHT + 2.0
}

/// The part of `area` above the lowest equations.
fn above_equations(area: Rect, frame: &Frame) -> Rect {
    area.with_max_y(area.bottom() - equations_height(frame))
}

/// The height of `room` that is unused under the `figures`.
fn spare_height_under(room: Rect, figures: &[Figure], margins: Margins) -> f32 {
    let under_last = |last: &Figure| room.bottom() - last.frame.bottom() - room_under(last, margins);
    figures.last().map_or(0.0, under_last).max(0.0)
}

fn width_of_each(figures: &[Figure]) -> f32 {
    figures.first().map_or(0.0, |first| first.frame.width())
}

/// The figures in the middle of `room`: in a row, or in a column if that makes them clearly larger.
fn centred<'a>(
    room: Rect,
    margins: Margins,
    pixels_per_point: f32,
    frame: &'a Frame,
    look: &'a Look,
) -> Vec<Figure<'a>> {
    let arranged = |arrangement| Figure::arranged(arrangement, margins, room, pixels_per_point, &frame.pictures, look);
    let row = arranged(Arrangement::Row);
    let column = arranged(Arrangement::Column { between: equations_height(frame) + BETWEEN_STACKED });
    if width_of_each(&column) > WORTH_STACKING * width_of_each(&row) { column } else { row }
}

/// The figures' places in `area`, which leave room for the equations.
fn figures<'a>(
    area: Rect,
    margins: Margins,
    pixels_per_point: f32,
    frame: &'a Frame,
    look: &'a Look,
) -> Vec<Figure<'a>> {
    let room = above_equations(area, frame);
    let figures = centred(room, margins, pixels_per_point, frame, look);
    if figures.len() < 2 || margins != Margins::AxesAndColourBar {
        return figures;
    }
    let above_a_card = centred(room.with_max_y(room.bottom() - CARD_ROOM), margins, pixels_per_point, frame, look);
    if width_of_each(&above_a_card) >= LEAST_WIDTH_KEPT * width_of_each(&figures) { above_a_card } else { figures }
}

/// How wide each figure would be on a stage of this `size`.
pub fn figure_width(session: &Session, size: Vec2, margins: Margins) -> f32 {
    let area = Rect::from_min_size(Pos2::ZERO, size);
    let width = |frame| width_of_each(&figures(area, margins, 1.0, frame, &Look::default()));
    session.frame.as_ref().map_or(0.0, width)
}

/// How much of the height of a stage of this `size` the figures and their equations would fill.
pub fn filled_height(session: &Session, size: Vec2, margins: Margins) -> f32 {
    let spare = |frame: &Frame| {
        let room = above_equations(Rect::from_min_size(Pos2::ZERO, size), frame);
        2.0 * spare_height_under(room, &centred(room, margins, 1.0, frame, &Look::default()), margins)
    };
    size.y - session.frame.as_ref().map_or(0.0, spare)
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

/// Returns the place for the card of each run, should it blow up.
pub fn show(
    ui: &mut Ui,
    session: &Session,
    view: &mut View,
    Staging { margins, lit, invites_stirring }: Staging,
    mut gpu: Option<&mut Gpu>,
    actions: &mut Actions,
) -> Vec<CardPlace> {
    let Some(frame) = &session.frame else { return Vec::new() };
    let area = ui.available_rect_before_wrap();
    let look = view.look_of(&frame.pictures, ui.visuals().dark_mode);
    let figures = figures(area, margins, ui.pixels_per_point(), frame, &look);
    let differing: Vec<&str> =
        frame.cases.iter().flat_map(|case| case.settings.differences(&frame.cases[0].settings)).collect();
    let mut is_orbiting = false;
    let mut blocks = Vec::new();
    for (run, figure) in figures.iter().enumerate() {
        figure.paint(ui.painter(), gpu.as_deref_mut(), run);
        if figures.len() > 1 && view.charts.contains(&Chart::Divergence) {
            divergence_plate(ui, figure, frame, run);
        }
        if invites_stirring && view.tool == Tool::Stir && run == 0 && !figure.picture.volume {
            invitation(ui, figure);
        }
        let overhang = if margins == Margins::AxesAndColourBar { 34.0 } else { 0.0 };
        let width = if figures.len() > 1 { figure.frame.width() + overhang } else { area.width() - 16.0 - overhang };
        let top = figure.frame.bottom() + room_under(figure, margins);
        let place = Rect::from_min_size(pos2(figure.frame.center().x - 0.5 * width, top), vec2(width, 0.0));
        let lit = lit.filter(|_| session.target.is_none_or(|target| target == run));
        let lines = equations(&frame.cases[run], &frame.pictures[run].mesh, &frame.rows[run]);
        blocks.push(Block { area: place, lines, lit, differing: &differing, colour: figure.palette().series[run] });

        let response = ui.interact(figure.frame, ui.scope_id().with(("figure", run)), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Figure"));
        let solids = session.cases.get(run).map_or(&[][..], |case| &case.boundaries.solids);
        match figure.picture.volume {
            true => is_orbiting |= pointer::orbit(ui, &response, view),
            false => pointer::use_tool(ui, figure, &response, view, solids, session.scales.time, actions),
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
    card_places(ui.ctx().content_rect(), area, frame, &figures, margins)
}

fn card_places(screen: Rect, area: Rect, frame: &Frame, figures: &[Figure], margins: Margins) -> Vec<CardPlace> {
    // On an upright phone a card would hide the small pictures, so it goes over the controls.
    let below = screen.with_min_y(area.bottom());
    if margins != Margins::AxesAndColourBar && below.height() >= CARD_ROOM {
        return vec![CardPlace::AtTopOf(below); figures.len()];
    }
    // The equations of compared runs show how they differ, so a card must not cover them.
    let spare = spare_height_under(above_equations(area, frame), figures, margins);
    let place = if figures.len() == 1 || spare >= CARD_HEIGHT { CardPlace::Under } else { CardPlace::AtTopOf };
    figures.iter().map(|figure| place(figure.frame)).collect()
}

/// The divergence that tests the claim, large enough for the back of the room.
fn divergence_plate(ui: &Ui, figure: &Figure, frame: &Frame, run: usize) {
    let Some(claim) = Divergence::claim(frame) else { return };
    let palette = figure.palette();
    let Some(value) = frame.rows[run].get(claim.column) else { return };
    let size = (figure.frame.width() / 24.0).round().clamp(theme::SMALL, 22.0);
    let colour = palette.series[run];
    let galley = ui.painter().layout_no_wrap(format!("{} = {}", claim.name, brief(value)), theme::bold(size), colour);
    let place = Align2::LEFT_BOTTOM.anchor_size(figure.frame.left_bottom() + vec2(13.0, -10.0), galley.size());
    ui.painter().rect_filled(place.expand2(vec2(7.0, 4.0)), 5.0, palette.background.gamma_multiply(0.88));
    ui.painter().galley(place.min, galley, colour);
}

/// It lies on the figure and takes no clicks, so the first drag across it stirs.
fn invitation(ui: &mut Ui, figure: &Figure) {
    let palette = figure.palette();
    let size = (figure.frame.width() / 30.0).round().clamp(theme::SMALL, 20.0);
    let words = "Drag here to stir the fluid";
    let galley = ui.painter().layout_no_wrap(words.into(), theme::bold(size), palette.text);
    let place = Align2::CENTER_TOP.anchor_size(figure.frame.center_top() + vec2(0.0, 1.2 * size), galley.size());
    let plate = place.expand2(vec2(0.9 * size, 0.45 * size));
    let border = egui::Stroke::new(1.5, palette.series[0]);
    ui.painter().rect(plate, size, palette.background.gamma_multiply(0.88), border, egui::StrokeKind::Inside);
    ui.painter().galley(place.min, galley, palette.text);
    let response = ui.interact(plate, ui.scope_id().with("invitation"), Sense::HOVER);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, words));
}
