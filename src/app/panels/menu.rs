//! The bar along the top.

use crate::app::actions::Action;
use crate::app::files::Purpose;
use crate::app::model::compare::PAIRS;
use crate::app::{App, Page};
use crate::case::Case;
use crate::live::Command;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, RichText, Ui};

impl App {
    pub(in crate::app) fn menu_bar(&mut self, ui: &mut Ui) {
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.label(RichText::new("spdg").font(theme::bold(18.0)).color(Palette::of(ui).series[0]));
            ui.add_space(8.0);
            ui.menu_button("File", |ui| self.file_menu(ui));
            ui.menu_button("Presets", |ui| self.preset_menu(ui));
            ui.menu_button("Compare", |ui| self.compare_menu(ui));
            ui.menu_button("Lessons", |ui| self.lesson_menu(ui));
            ui.menu_button("View", |ui| {
                for action in [Action::Present, Action::ToggleTheme, Action::ZoomIn, Action::ZoomOut, Action::ResetZoom]
                {
                    self.menu_entry(ui, action);
                }
            });
            self.button(ui, Action::Help, egui::Button::new(Action::Help.describe().label));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let before = self.page;
                ui.selectable_value(&mut self.page, Page::Lab, "Operator lab")
                    .on_hover_text("Curl and divergence of one field, with no time stepping.");
                ui.selectable_value(&mut self.page, Page::Flow, "Flow").on_hover_text("The running simulation.");
                if self.page != before {
                    self.turn_page();
                }
            });
        });
    }

    /// Leaves any lesson, whose text is about the other page, and lets no flow run unseen.
    fn turn_page(&mut self) {
        self.lesson = None;
        match self.page {
            Page::Lab => self.session.send(Command::Play(false)),
            Page::Flow if self.session.cases.is_empty() => self.open_flow(vec![self.presets[0].1.clone().into()]),
            Page::Flow => {}
        }
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        use {Action::*, Purpose::*};
        let groups: [&[Action]; 4] = [
            &[File(Open), Edit, File(SaveCase), File(Checkpoint)],
            &[CopyCase, CopyCommand],
            &[File(Png), File(Gif), File(History), File(Arrays), File(Vtu)],
            &[File(Reference)],
        ];
        for (index, group) in groups.into_iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for &action in group {
                ui.add_enabled_ui(self.page == Page::Flow || action == File(Open), |ui| self.menu_entry(ui, action));
            }
        }
    }

    fn preset_menu(&mut self, ui: &mut Ui) {
        let mut chosen: Option<Case> = None;
        let mut list = |ui: &mut Ui, of_paper: bool| {
            for (_, case) in self.presets.iter().filter(|(name, _)| name.starts_with("paper-") == of_paper) {
                if ui.button(case.name.trim_start_matches("Paper: ")).on_hover_text(&case.description).clicked() {
                    chosen = Some(case.clone());
                }
            }
        };
        list(ui, false);
        ui.separator();
        ui.menu_button("The paper's runs", |ui| list(ui, true));
        if let Some(case) = chosen {
            self.open_flow(vec![case.into()]);
        }
    }

    fn compare_menu(&mut self, ui: &mut Ui) {
        for pair in &PAIRS {
            if ui.button(pair.label).on_hover_text(pair.watch).clicked() {
                self.open_flow(pair.cases().map(Into::into).into());
                self.view.charts = pair.charts.into();
            }
        }
        ui.separator();
        let (label, tooltip, copies) = match self.session.cases.len() {
            0 => return,
            1 => ("This flow against a copy", "Start two runs of this flow; the controls then act on the second.", 2),
            _ => ("Stop comparing", "Start again with run A alone.", 1),
        };
        if ui.button(label).on_hover_text(tooltip).clicked() {
            (self.page, self.lesson, self.target) = (Page::Flow, None, (copies == 2).then_some(1));
            self.session.restart(vec![self.session.cases[0].clone(); copies], true);
        }
    }

    fn lesson_menu(&mut self, ui: &mut Ui) {
        for index in 0..self.lessons.len() {
            let lesson = &self.lessons[index].1;
            if ui.button(format!("{}.  {}", index + 1, lesson.title)).on_hover_text(&lesson.summary).clicked() {
                self.begin_lesson(lesson.clone());
            }
        }
    }
}
