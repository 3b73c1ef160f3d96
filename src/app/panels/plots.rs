//! The plots in a column or a row, with their switches.

use crate::app::actions::{Action, Actions};
use crate::app::files::Purpose;
use crate::app::model::chart::{self, Chart, Switches};
use crate::app::model::view::View;
use crate::app::plots::{Data, Identity, Offer, card};
use crate::app::verbs::Verb;
use crate::app::widgets::{chip, compact, rich, small};
use crate::export::plot::graph::Graph;
use crate::render::theme::Palette;
use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{self, PopupCloseBehavior, Ui};

/// The least height at which a plot in a column can be read; those that find no room are left out.
const LEAST_HEIGHT: f32 = 96.0;

/// A menu that stays open while its switches are used.
fn menu(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui)) -> egui::Response {
    let stays = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let button = MenuButton::from_button(chip(label, false).frame_when_inactive(true)).config(stays);
    button
        .ui(ui, |ui| {
            ui.set_width(310.0);
            ui.spacing_mut().item_spacing.y = 3.0;
            let height = ui.ctx().content_rect().height() - 110.0;
            egui::ScrollArea::vertical().max_height(height).show(ui, contents)
        })
        .0
}

/// Returns whether it was clicked.
fn explained_switch(ui: &mut Ui, name: &str, about: &str, mut is_on: bool) -> bool {
    let is_clicked = ui.checkbox(&mut is_on, rich(ui, name)).clicked();
    if !about.is_empty() {
        ui.horizontal_top(|ui| {
            ui.add_space(20.0);
            ui.vertical(|ui| small(ui, about, Palette::of(ui).muted));
        });
    }
    is_clicked
}

/// The menu of all the plots that this flow has.
pub fn picker(ui: &mut Ui, data: Data, charts: &mut Vec<Chart>) {
    let mut available = Chart::available(&data.frame.rows[0]);
    let others: Vec<Chart> = charts.iter().copied().filter(|chart| !available.contains(chart)).collect();
    available.extend(others);
    ui.menu_button("Plots ▾", |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for chart in available {
            let switch = ui.checkbox(&mut charts.contains(&chart), rich(ui, chart.title()));
            if switch.on_hover_text(rich(ui, chart.tooltip())).clicked() {
                chart::toggle(charts, chart);
            }
        }
    })
    .response
    .on_hover_text("Choose up to four plots.");
}

/// The menu of a plot: its own `entries`, and the ways to save it.
pub fn more(
    ui: &mut Ui,
    title: &str,
    graph: &Graph,
    actions: &mut Actions,
    entries: impl FnOnce(&mut Ui),
) -> egui::Response {
    compact(ui);
    let more = menu(ui, "more", |ui| {
        entries(ui);
        for purpose in [Purpose::PlotDrawing, Purpose::PlotPicture, Purpose::PlotTable] {
            if ui.button(Verb::File(purpose).describe().label).clicked() {
                actions.push(Action::SavePlot(Box::new(graph.clone()), purpose));
                ui.close();
            }
        }
    });
    more.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("More of {title}")));
    more
}

fn buttons(ui: &mut Ui, chart: Chart, graph: &Graph, offers: &[Offer], switches: &mut Switches, actions: &mut Actions) {
    more(ui, chart.title(), graph, actions, |ui| {
        for Offer { name, about, is_on } in offers {
            if explained_switch(ui, name, about, *is_on) {
                switches.set(chart, name, !is_on);
            }
        }
        if !offers.is_empty() {
            ui.separator();
        }
    })
    .on_hover_text("Other curves and what each is; save the plot.");
    if !matches!(chart, Chart::Divergence | Chart::Spectrum | Chart::Budget | Chart::Cut | Chart::Probes | Chart::Loads)
    {
        let is_on = graph.logarithmic[1];
        let name = format!("Logarithmic {}", chart.title());
        let scale = ui.add(chip("log", is_on).frame_when_inactive(true)).on_hover_text("A logarithmic vertical axis.");
        scale.widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, is_on, &name));
        if scale.clicked() {
            switches.set(chart, Switches::LOGARITHMIC, !is_on);
        }
    }
}

/// Fills `ui` with the first `limit` of the view's plots, along its longer side.
pub fn show(ui: &mut Ui, data: Data, view: &mut View, limit: usize, actions: &mut Actions) {
    let area = ui.available_rect_before_wrap();
    let side = usize::from(area.width() < 2.0 * area.height());
    let fitting = if side == 1 { (area.height() / LEAST_HEIGHT) as usize } else { limit };
    let charts = &view.charts[..view.charts.len().min(limit).min(fitting.max(1))];
    let weight = |chart: &Chart| if matches!(chart, Chart::Divergence | Chart::Loads) { 1.5 } else { 1.0 };
    let gap = [16.0, 8.0][side];
    let unit = (area.size()[side] + gap) / charts.iter().map(weight).sum::<f32>();
    // Another flow has other scales, so it does not take over the zoom.
    let group = egui::Id::unique("plots").with(&data.frame.cases[0].name);
    let mut start = area.min[side];
    for &chart in charts {
        let mut rect = area;
        rect.min[side] = start;
        start += unit * weight(&chart);
        rect.max[side] = start - gap;
        let (graph, offers) = data.plot(chart, &view.switches);
        let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(rect).id_salt(chart.name()));
        let identity = Identity { own: group.with(chart.name()), group };
        card::show(&mut ui, graph, identity, |ui, graph| {
            buttons(ui, chart, graph, &offers, &mut view.switches, actions)
        });
    }
}
