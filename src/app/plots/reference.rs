//! A table from outside, laid over the history plots.

use crate::app::model::chart::Chart;
use crate::case::table::{TIME, Table};
use crate::export::plot::line::thin;
use eframe::egui::{self, Ui};

/// The plots that can take a column, and the words by which it is recognised.
const TARGETS: [(Chart, &[&str]); 3] = [
    (Chart::Energy, &["energy", "ke", "tke", "ek", "e"]),
    (Chart::ENSTROPHY, &["enstrophy"]),
    (Chart::Dissipation, &["dissipation", "epsilon", "eps", "-de/dt"]),
];

/// Enough for a plot that fills the screen, or is zoomed a few times.
const INTERVALS: usize = 2000;

pub struct Reference {
    name: String,
    table: Table,
    time: usize,
    columns: [Option<usize>; 3],
    /// Thinned once, since a table may have millions of rows.
    curves: [Vec<[f64; 2]>; 3],
}

impl Reference {
    /// Without any known names, the first column is taken as time and the second as energy.
    pub fn new(name: String, table: Table) -> Self {
        let time = table.find(TIME).unwrap_or(0);
        let mut columns = TARGETS.map(|(_, words)| table.find(words));
        if columns == [None; 3] {
            columns[0] = Some(usize::from(time == 0));
        }
        let mut reference = Self { name, table, time, columns, curves: Default::default() };
        reference.trace();
        reference
    }

    fn trace(&mut self) {
        let times = &self.table.columns[self.time].values;
        self.curves = self.columns.map(|column| {
            let values = column.iter().flat_map(|&column| &self.table.columns[column].values);
            let points = times.iter().zip(values).map(|(&time, &value)| [time, value]);
            thin(&points.filter(|point| point.iter().all(|x| x.is_finite())).collect::<Vec<_>>(), INTERVALS)
        });
    }

    pub fn curve(&self, chart: Chart) -> Option<&[[f64; 2]]> {
        TARGETS
            .iter()
            .zip(&self.curves)
            .find(|((target, _), curve)| *target == chart && !curve.is_empty())
            .map(|(_, curve)| &curve[..])
    }

    /// Which column went where.
    pub fn summary(&self) -> String {
        let placed = TARGETS.iter().zip(self.columns).filter_map(|((chart, _), column)| {
            Some(format!("\"{}\" over {}", self.table.columns[column?].name, chart.title()))
        });
        format!("Laid {} against \"{}\"", placed.collect::<Vec<_>>().join(", "), self.table.columns[self.time].name)
    }

    /// Returns whether the user keeps the reference.
    pub fn controls(&mut self, ui: &mut Ui) -> bool {
        ui.add(egui::Label::new(&self.name).truncate());
        let before = (self.time, self.columns);
        let mut time = Some(self.time);
        let labels = ["Time"].into_iter().chain(TARGETS.iter().map(|(chart, _)| chart.title()));
        for (label, chosen) in labels.zip([&mut time].into_iter().chain(&mut self.columns)) {
            let name = |column: Option<usize>| column.map_or("none", |column| &self.table.columns[column].name);
            let picker = egui::ComboBox::new(("reference", label), label)
                .selected_text(name(*chosen))
                .width(110.0)
                .truncate()
                .show_ui(ui, |ui| {
                    for column in [None].into_iter().chain((0..self.table.columns.len()).map(Some)) {
                        ui.selectable_value(chosen, column, name(column));
                    }
                });
            picker.response.on_hover_text("The column of the table that this takes.");
        }
        self.time = time.unwrap_or(self.time);
        if (self.time, self.columns) != before {
            self.trace();
        }
        !ui.button("Remove").on_hover_text("Take the reference off the plots.").clicked()
    }
}
