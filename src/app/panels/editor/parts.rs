//! The rows of which the editor's form is made.

use crate::app::model::draft::{Fault, Place};
use crate::app::widgets::{sentence, small};
use crate::render::theme::{self, Palette};
use eframe::egui::{self, RichText, TextEdit, Ui};

pub fn fault(ui: &mut Ui, fault: Option<&Fault>, place: Place) {
    if let Some(fault) = fault.filter(|fault| fault.place == place) {
        small(ui, &sentence(&fault.message), Palette::of(ui).danger);
    }
}

/// Texts side by side after a `label`. Returns whether one of them has the keyboard.
pub fn row(ui: &mut Ui, label: &str, name: &str, texts: &mut [String]) -> bool {
    let line = ui.horizontal(|ui| {
        ui.add_sized([66.0, 22.0], egui::Label::new(label));
        let width = ui.available_width() / texts.len() as f32 - 16.0;
        let has_focus = texts.iter_mut().map(|text| {
            let response = ui.add(TextEdit::singleline(text).code_editor().lock_focus(false).desired_width(width));
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::TextInput, true, name));
            response.has_focus()
        });
        has_focus.filter(|has_focus| *has_focus).count() > 0
    });
    line.inner
}

pub fn bold(text: &str) -> RichText {
    RichText::new(text).font(theme::bold(theme::BODY))
}
