//! The live plots.

pub mod charts;
pub mod graph;
pub mod reference;

use super::model::chart::{CHARTS, Chart, MAX_CHARTS};
use super::model::session::Session;
use crate::render::theme::{self, Palette};
use charts::Data;
use eframe::egui::{self, RichText, Ui};
use reference::Reference;

/// Switches for the plots. One more than fits replaces the one that was switched on first, after the divergence.
pub fn picker(ui: &mut Ui, charts: &mut Vec<Chart>) {
    ui.horizontal_wrapped(|ui| {
        (ui.spacing_mut().item_spacing, ui.spacing_mut().button_padding) = (egui::vec2(3.0, 3.0), egui::vec2(6.0, 1.0));
        ui.spacing_mut().interact_size.y = 18.0;
        for &(name, chart) in CHARTS {
            let is_shown = charts.contains(&chart);
            if ui
                .selectable_label(is_shown, RichText::new(name).size(theme::SMALL))
                .on_hover_text(chart.tooltip())
                .clicked()
            {
                charts.retain(|shown| *shown != chart);
                charts.extend((!is_shown).then_some(chart));
            }
        }
    });
    if charts.len() > MAX_CHARTS {
        charts.remove(usize::from(charts[0] == Chart::Divergence));
    }
}

/// The chosen plots, in a row or a column that fills `ui`.
pub fn show(ui: &mut Ui, session: &Session, reference: Option<&Reference>, charts: &[Chart], side_by_side: bool) {
    let Some(frame) = session.frame.as_ref().filter(|frame| !frame.rows.is_empty()) else { return };
    let data = Data { session, frame, reference, palette: Palette::of(ui) };
    let (area, side) = (ui.available_rect_before_wrap(), usize::from(!side_by_side));
    let weight = |chart: &Chart| if *chart == Chart::Divergence { 1.7 } else { 1.0 };
    let (gap, mut start) = (if side_by_side { 16.0 } else { 6.0 }, area.min[side]);
    let unit = (area.size()[side] + gap) / charts.iter().map(weight).sum::<f32>();
    for chart in charts {
        let mut rect = area;
        (rect.min[side], rect.max[side]) = (start, start + unit * weight(chart) - gap);
        start += unit * weight(chart);
        data.graph(*chart).show(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect).id_salt(chart.name())));
    }
}
