//! Asking where the site is, which the desktop program cannot know.

use crate::app::actions::{Action, Actions};
use crate::app::widgets::{dialog_width, small};
use crate::render::theme::Palette;
use eframe::egui::{self, Button, Key, TextEdit};

/// The address that was `typed`, without any link, if it is one.
fn address(typed: &str) -> Option<&str> {
    let address = typed.trim().split('#').next()?;
    let (_, place) = address.split_once("://").filter(|(scheme, _)| ["http", "https", "file"].contains(scheme))?;
    (!place.is_empty() && !place.contains(char::is_whitespace)).then_some(address)
}

/// Returns whether it stays open.
pub fn show(context: &egui::Context, typed: &mut String, actions: &mut Actions) -> bool {
    let modal = egui::Modal::new(egui::Id::unique("site")).show(context, |ui| {
        let palette = Palette::of(ui);
        dialog_width(ui, 520.0);
        ui.heading("Where is your copy of the site?");
        let words = "A link begins with the address at which spdg's web page is published. spdg remembers it.";
        small(ui, words, palette.muted);
        let label = ui.label("Address, from https:// on");
        let field = ui.add(TextEdit::singleline(typed).desired_width(f32::INFINITY)).labelled_by(label.id);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        ui.horizontal(|ui| {
            let site = address(typed);
            let copy = ui.add_enabled(site.is_some(), Button::new("Copy the link").fill(palette.accent));
            if let Some(site) = site.filter(|_| copy.clicked() || is_entered) {
                actions.push(Action::CopyLinkTo(site.into()));
                ui.close();
            }
            let tooltip = "Copy only what follows the address. `spdg LINK` opens that too.";
            if ui.button("I have no site").on_hover_text(tooltip).clicked() {
                actions.push(Action::CopyLinkTo(String::new()));
                ui.close();
            }
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    });
    !modal.should_close()
}
