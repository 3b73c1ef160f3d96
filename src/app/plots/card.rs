//! A whole plot on screen: its title, buttons, legend and frame, in its place or enlarged to fill the window.

use super::canvas::{self, Canvas, Identity};
use crate::app::widgets::{chip, compact, rich, small};
use crate::export::plot::graph::{Graph, Series};
use crate::render::theme::{self, BODY, Palette, SMALL, regular};
use eframe::egui::{self, Id, Ui, vec2};

/// A lower plot leaves its note to the tooltip.
const ROOM_FOR_A_NOTE: f32 = 190.0;
const SWATCH: f32 = 16.0;
/// How much larger the words and lines of an enlarged plot are.
const ENLARGED: f32 = 1.4;
const HOW_TO_ZOOM: &str = "Turn the wheel over the plot to zoom, drag to move it, and double-click to see it whole.";

/// Which plot fills the window, and the pass in which it last did. One that has gone does not return enlarged.
#[derive(Clone, Copy)]
struct Enlarged {
    plot: Id,
    pass: u64,
}

fn enlarged(context: &egui::Context) -> Option<Id> {
    let enlarged = context.data(|data| data.get_temp::<Enlarged>(Id::NULL))?;
    (enlarged.pass + 1 >= context.cumulative_pass_nr()).then_some(enlarged.plot)
}

/// Whether some plot fills the window, so that Escape is its to take.
pub fn is_any_enlarged(context: &egui::Context) -> bool {
    enlarged(context).is_some()
}

/// Fills `ui`. The `buttons` go at the right of the title, and are given the part of the plot that is in view.
pub fn show(ui: &mut Ui, mut graph: Graph, identity: Identity, buttons: impl FnOnce(&mut Ui, &Graph)) {
    let context = ui.ctx().clone();
    let is_zoomed = canvas::apply_zoom(&context, identity, &mut graph);
    let was_enlarged = enlarged(&context) == Some(identity.own);
    let mut is_enlarged = was_enlarged;
    let scale = if was_enlarged { ENLARGED } else { 1.0 };
    let contents = |ui: &mut Ui| {
        let mut resets = false;
        heading(ui, &graph, scale, is_zoomed, |ui| {
            compact(ui);
            is_enlarged ^= size_button(ui, &graph.title, was_enlarged);
            buttons(ui, &graph);
            if is_zoomed {
                let whole = ui.add(chip("whole", false).frame_when_inactive(true));
                resets = whole.on_hover_text("Show the whole plot again, as a double click does.").clicked();
            }
        });
        Canvas { graph: &graph, identity, scale, resets }.show(ui);
    };
    let is_dismissed = if was_enlarged {
        over_the_window(&context, contents)
    } else {
        contents(ui);
        false
    };
    if is_enlarged && !is_dismissed {
        let enlarged = Enlarged { plot: identity.own, pass: context.cumulative_pass_nr() };
        context.data_mut(|data| data.insert_temp(Id::NULL, enlarged));
    } else if was_enlarged {
        context.data_mut(|data| data.remove::<Enlarged>(Id::NULL));
    }
    if is_dismissed || is_enlarged != was_enlarged {
        context.request_repaint();
    }
}

/// Fills `ui`, with no buttons.
pub fn show_bare(ui: &mut Ui, graph: &Graph) {
    heading(ui, graph, 1.0, false, |_| {});
    Canvas { graph, identity: Identity::alone(ui.scope_id()), scale: 1.0, resets: true }.show(ui);
}

/// Returns whether the user has dismissed it, by Escape or a click beside it.
fn over_the_window(context: &egui::Context, contents: impl FnOnce(&mut Ui)) -> bool {
    let size = context.content_rect().size() - vec2(44.0, 44.0);
    let modal = egui::Modal::new(Id::unique("enlarged plot")).show(context, |ui| {
        let (_, area) = ui.allocate_space(size);
        contents(&mut ui.new_child(egui::UiBuilder::new().max_rect(area.shrink(6.0))));
    });
    modal.should_close()
}

/// Returns whether it was clicked.
fn size_button(ui: &mut Ui, title: &str, is_enlarged: bool) -> bool {
    let (label, name, tooltip) = match is_enlarged {
        true => ("close", "Close", "Put the plot back in its place, as Escape does."),
        false => ("↗", "Enlarge", "Fill the window with this plot."),
    };
    let button = ui.add(chip(label, false).frame_when_inactive(true));
    button.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("{name} {title}")));
    button.on_hover_text(format!("{tooltip} {HOW_TO_ZOOM}")).clicked()
}

/// All that stands above the frame. A plot that `is_zoomed` has one more button.
fn heading(ui: &mut Ui, graph: &Graph, scale: f32, is_zoomed: bool, buttons: impl FnOnce(&mut Ui)) {
    let palette = Palette::of(ui);
    let has_room = ui.available_height() >= ROOM_FOR_A_NOTE;
    ui.spacing_mut().interact_size.y = 16.0;
    ui.spacing_mut().item_spacing = vec2(10.0, 1.0);
    let entries: Vec<&Series> = graph.legend().collect();
    // A lone value stands beside the title, if the buttons leave room for it.
    let value_and_buttons = if is_zoomed { 260.0 } else { 200.0 };
    let is_wide = ui.available_width() > 8.5 * graph.title.len() as f32 + value_and_buttons;
    let is_lone = is_wide && matches!(entries[..], [only] if only.name.is_empty());
    let title = |ui: &mut Ui| {
        let tooltip = format!("{} {}", graph.tooltip, graph.note.as_deref().unwrap_or_default());
        let title = ui.label(theme::math(&graph.title, theme::bold(scale * BODY), palette.text));
        title.on_hover_text(rich(ui, tooltip.trim()));
        if is_lone {
            legend_entry(ui, entries[0], scale);
        }
    };
    egui::Sides::new().shrink_left().truncate().show(ui, title, buttons);
    if !is_lone {
        ui.horizontal_wrapped(|ui| entries.iter().for_each(|series| legend_entry(ui, series, scale)));
    }
    if let Some(note) = graph.note.as_deref().filter(|_| has_room || graph.series.is_empty()) {
        small(ui, note, palette.muted);
    }
    ui.add_space(4.0 * scale);
}

fn legend_entry(ui: &mut Ui, series: &Series, scale: f32) {
    let colour = Palette::of(ui).of_ink(series.ink);
    let mut job = theme::math(&series.name, regular(scale * SMALL), colour);
    if let Some(reading) = &series.reading {
        job.append(if series.name.is_empty() { "" } else { " " }, 0.0, job.sections[0].format.clone());
        job.append(reading, 3.0, egui::TextFormat::simple(theme::bold(scale * (SMALL - 0.5)), colour));
    }
    job.sections[0].leading_space = SWATCH + 4.0;
    job.wrap = egui::text::TextWrapping::wrap_at_width(ui.max_rect().width());
    let galley = ui.painter().layout_job(job);
    let start = ui.label(galley).rect.left_top() + vec2(0.0, 8.0 * scale);
    ui.painter().extend(canvas::swatch([start, start + vec2(SWATCH, 0.0)], series.pen, colour));
}
