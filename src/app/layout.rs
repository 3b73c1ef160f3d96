//! Where the panels go.

use crate::app::{App, Page};
use crate::render::theme::Palette;
use eframe::egui::{self, CentralPanel, Frame, Panel, ScrollArea, Ui};

impl App {
    pub(super) fn panels(&mut self, ui: &mut Ui) {
        let (palette, width, height) = (Palette::of(ui), ui.available_width(), ui.available_height());
        let presenting = self.preferences.presenting;
        let frame = |x: i8, y: i8| Frame::new().fill(palette.panel).inner_margin(egui::Margin::symmetric(x, y));
        if !presenting {
            Panel::top("menu").frame(frame(10, 5)).show(ui, |ui| self.menu_bar(ui));
        }
        if self.page == Page::Flow {
            Panel::bottom("transport").frame(frame(10, 6)).show(ui, |ui| self.transport(ui));
        }
        let side =
            if self.lesson.is_some() { (0.25 * width).clamp(290.0, 400.0) } else { (0.19 * width).clamp(232.0, 290.0) };
        if !presenting || self.lesson.is_some() || self.page == Page::Lab {
            Panel::left("controls")
                .frame(frame(12, 8))
                .resizable(false)
                .exact_size(side)
                .show(ui, |ui| self.side_panel(ui));
        } else {
            Panel::top("main controls").frame(frame(14, 6)).show(ui, |ui| self.controls_in_a_row(ui));
        }

        let is_comparing = self.session.cases.len() > 1;
        if self.page == Page::Flow && is_comparing {
            let panel = Panel::bottom("plots below").exact_size((0.32 * height).clamp(190.0, 360.0));
            panel.frame(frame(12, 6)).resizable(false).show(ui, |ui| self.plots(ui, true));
        } else if self.page == Page::Flow {
            let panel = Panel::right("plots").exact_size((0.27 * width).clamp(280.0, 520.0));
            panel.frame(frame(12, 6)).resizable(false).show(ui, |ui| self.plots(ui, false));
        }
        CentralPanel::default().frame(frame(8, 6).fill(palette.background)).show(ui, |ui| {
            self.banners(ui);
            match self.page {
                Page::Flow => self.stage(ui),
                Page::Lab => self.lab.show(ui, &self.session.wake, self.gpu.as_mut()),
            }
        });
    }

    fn side_panel(&mut self, ui: &mut Ui) {
        self.lesson_heading(ui);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 4.0);
            self.lesson_text(ui);
            match self.page {
                Page::Lab => self.lab.controls(ui),
                Page::Flow => {
                    self.controls(ui);
                    self.picture_controls(ui);
                }
            }
        });
    }

    pub(super) fn dialogs(&mut self, context: &egui::Context) {
        self.editor_window(context);
        self.path_dialog(context);
        if self.shows_help {
            self.shows_help = crate::app::panels::help::show(context);
        }
    }
}
