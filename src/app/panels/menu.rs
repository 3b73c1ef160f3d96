//! The bar along the top.

use crate::app::actions::{Action, Actions, Page};
use crate::app::files::Purpose;
use crate::app::library::Library;
use crate::app::verbs::Verb;
use crate::case::comparisons::COMPARISONS;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, RichText, Ui};

pub fn show(ui: &mut Ui, page: Page, runs: usize, library: &Library, actions: &mut Actions) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 8.0;
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.label(RichText::new("spdg").font(theme::bold(18.0)).color(Palette::of(ui).series[0]));
        ui.add_space(8.0);
        ui.menu_button("File", |ui| file_menu(ui, page, actions));
        ui.menu_button("Presets", |ui| preset_menu(ui, library, actions));
        ui.menu_button("Compare", |ui| compare_menu(ui, runs, actions));
        ui.menu_button("Lessons", |ui| lesson_menu(ui, library, actions));
        ui.menu_button("View", |ui| {
            for verb in [Verb::Present, Verb::ToggleTheme, Verb::ZoomIn, Verb::ZoomOut, Verb::ResetZoom] {
                actions.menu_entry(ui, verb);
            }
        });
        actions.button(ui, Verb::Help, egui::Button::new(Verb::Help.describe().label));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            for (other, label, tooltip) in [
                (Page::Lab, "Operator lab", "Curl and divergence of one field, with no time stepping."),
                (Page::Flow, "Flow", "The running simulation."),
            ] {
                if ui.selectable_label(page == other, label).on_hover_text(tooltip).clicked() && page != other {
                    actions.push(Action::TurnTo(other));
                }
            }
        });
    });
}

fn file_menu(ui: &mut Ui, page: Page, actions: &mut Actions) {
    use {Purpose::*, Verb::*};
    let groups: [&[Verb]; 4] = [
        &[File(Open), Edit, File(SaveCase), File(Checkpoint)],
        &[CopyCase, CopyCommand],
        &[File(Png), File(Gif), File(History), File(Arrays), File(Vtu)],
        &[File(Reference)],
    ];
    for (index, group) in groups.into_iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        for &verb in group {
            ui.add_enabled_ui(page == Page::Flow || verb == File(Open), |ui| actions.menu_entry(ui, verb));
        }
    }
}

fn preset_menu(ui: &mut Ui, library: &Library, actions: &mut Actions) {
    let mut list = |ui: &mut Ui, of_paper: bool| {
        for (_, case) in library.presets.iter().filter(|(name, _)| name.starts_with("paper-") == of_paper) {
            if ui.button(case.name.trim_start_matches("Paper: ")).on_hover_text(&case.description).clicked() {
                actions.push(Action::OpenFlow(case.clone().into()));
            }
        }
    };
    list(ui, false);
    ui.separator();
    ui.menu_button("The paper's runs", |ui| list(ui, true));
}

fn compare_menu(ui: &mut Ui, runs: usize, actions: &mut Actions) {
    for pair in COMPARISONS {
        if ui.button(pair.title).on_hover_text(pair.watch).clicked() {
            actions.push(Action::OpenComparison(pair));
        }
    }
    ui.separator();
    let (label, tooltip, copies) = match runs {
        0 => return,
        1 => ("This flow against a copy", "Start two runs of this flow; the controls then act on the second.", 2),
        _ => ("Stop comparing", "Start again with run A alone.", 1),
    };
    if ui.button(label).on_hover_text(tooltip).clicked() {
        actions.push(Action::Copies(copies));
    }
}

fn lesson_menu(ui: &mut Ui, library: &Library, actions: &mut Actions) {
    for (index, (_, lesson)) in library.lessons.iter().enumerate() {
        if ui.button(format!("{}.  {}", index + 1, lesson.title)).on_hover_text(&lesson.summary).clicked() {
            actions.push(Action::BeginLesson(lesson.clone()));
        }
    }
}
