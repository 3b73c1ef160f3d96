//! The form, the plot and the table of a convergence study.

use crate::app::actions::Actions;
use crate::app::model::study::{Refined, Study};
use crate::app::plots::{Identity, card};
use crate::app::widgets::{choice, sentence, small};
use crate::live::Wake;
use crate::render::theme::Palette;
use crate::sweep::{Status, Table};
use eframe::egui::{self, Ui, vec2};

const COLUMN_WIDTH: f32 = 470.0;
const PLOT_HEIGHT: f32 = 340.0;
const EXPECTED_IN_SPACE: &str = "Expect order N + 1 for an even degree N, but only N for an odd one: there the \
    method cannot see a sawtooth within the cells, and some of it stays in the velocity. The time step limits the \
    order to 3 unless the CFL number is small.";
const EXPECTED_IN_TIME: &str = "Expect the time order of the method. The mesh stays as it is, and the run with the \
    shortest steps stands in for the exact solution.";

/// Returns whether it stays open.
pub fn show(context: &egui::Context, study: &mut Study, wake: &Wake, actions: &mut Actions) -> bool {
    study.poll();
    let mut is_open = true;
    let screen = context.content_rect();
    let window = egui::Window::new("Convergence study").open(&mut is_open).collapsible(false).resizable(false);
    window.pivot(egui::Align2::CENTER_TOP).default_pos([screen.center().x, 50.0]).show(context, |ui| {
        let room = screen.width() - 40.0;
        let has_two_columns = study.table.is_some() && room >= 2.0 * COLUMN_WIDTH;
        ui.set_width(if has_two_columns { 2.0 * COLUMN_WIDTH } else { COLUMN_WIDTH.min(room) });
        let height = screen.height() - 130.0;
        let scrolled = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        scrolled.show(ui, |ui| {
            ui.columns(if has_two_columns { 2 } else { 1 }, |columns| {
                columns[0].vertical(|ui| form(ui, study, wake));
                if let Some(table) = &study.table {
                    columns[usize::from(has_two_columns)].vertical(|ui| plot(ui, table, actions));
                    columns[0].vertical(|ui| runs(ui, table));
                }
            });
        });
    });
    is_open
}

fn line(ui: &mut Ui, label: &str, tooltip: &str, text: &mut String) {
    ui.horizontal(|ui| {
        let label = ui.add_sized([96.0, 22.0], egui::Label::new(label)).on_hover_text(tooltip);
        ui.add(egui::TextEdit::singleline(text).desired_width(220.0)).labelled_by(label.id).on_hover_text(tooltip);
    });
}

fn form(ui: &mut Ui, study: &mut Study, wake: &Wake) {
    let palette = Palette::of(ui);
    let purpose = "Computes this flow again from its start, without your stirring, ever more finely. \
        The order says how fast the error of the velocity falls.";
    ui.strong(&study.case.name);
    small(ui, purpose, palette.muted);
    let ways = [("the mesh", Refined::Mesh), ("the time step", Refined::Step)];
    choice(ui, "Refine", "What is made finer from run to run.", &mut study.refined, &ways);
    if study.refined == Refined::Mesh {
        line(ui, "Meshes", "The cells along an axis in each run, or along each axis, as in 32x16.", &mut study.cells);
        line(ui, "Degrees", "One polynomial degree N, or several, as in 2, 4. Each gets a curve.", &mut study.degrees);
        line(ui, "CFL number", "The length of the step, which then shrinks with the cells.", &mut study.mesh_cfl);
    } else {
        line(ui, "CFL numbers", "The length of the step in each run, as a share of the stable one.", &mut study.cfl);
    }
    line(ui, "Up to time", "The time at which the errors are measured.", &mut study.end_time);
    ui.horizontal(|ui| match study.progress() {
        Some(done) => {
            if ui.button("Cancel").on_hover_text("Stop the study.").clicked() {
                study.abandon();
            }
            ui.add(egui::ProgressBar::new(done).show_percentage());
        }
        None => {
            let start = ui.add(egui::Button::new("Run the study").fill(palette.accent));
            if start.on_hover_text("The flow on screen goes on meanwhile; pause it for a faster study.").clicked() {
                study.start(wake);
            }
        }
    });
    if let Some(message) = &study.error {
        small(ui, &sentence(message), palette.danger);
    }
}

fn plot(ui: &mut Ui, table: &Table, actions: &mut Actions) {
    let palette = Palette::of(ui);
    let (_, area) = ui.allocate_space(vec2(ui.available_width(), PLOT_HEIGHT));
    let mut within = ui.new_child(egui::UiBuilder::new().max_rect(area));
    card::show(&mut within, table.graph(), Identity::alone(egui::Id::unique("study")), |ui, graph| {
        super::plots::more(ui, &graph.title, graph, actions, |_| {}).on_hover_text("Save the plot or its points.");
    });
    let refines_the_mesh = table.keys.iter().any(|key| key == "cells");
    small(ui, if refines_the_mesh { EXPECTED_IN_SPACE } else { EXPECTED_IN_TIME }, palette.muted);
}

fn runs(ui: &mut Ui, table: &Table) {
    let palette = Palette::of(ui);
    ui.separator();
    let lines = table.summary();
    egui::Grid::new("runs").striped(true).show(ui, |ui| {
        lines[0].iter().for_each(|heading| drop(ui.strong(heading)));
        ui.end_row();
        for (cells, entry) in lines[1..].iter().zip(&table.entries) {
            let colour = if entry.status == Status::Done { palette.text } else { palette.danger };
            for cell in cells {
                let label = ui.colored_label(colour, cell);
                if !entry.notices.is_empty() {
                    label.on_hover_text(
                        entry.notices.iter().map(|notice| sentence(notice)).collect::<Vec<_>>().join("\n"),
                    );
                }
            }
            ui.end_row();
        }
    });
}
