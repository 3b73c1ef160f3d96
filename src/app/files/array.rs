//! Asking what an array or a picture that was opened is to be.

use crate::app::widgets::{dialog_width, small, switch};
use crate::case::Case;
use crate::case::array::{self, Offer};
use crate::case::keys::{self, Key};
use crate::physics::DYE;
use crate::render::theme::Palette;
use anyhow::Result;
use eframe::egui;
use std::path::{Path, PathBuf};

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Array {
    path: PathBuf,
    /// The arrays in the file that could be fields.
    offers: Vec<Offer>,
    /// The index of one of them.
    chosen: usize,
    /// The key of one of its fields.
    field: String,
    /// Whether it goes into the present case, and not into a new one.
    joins_present: bool,
}

fn key_called(field: &str) -> Option<&'static Key> {
    keys::initial().iter().find(|key| key.name == field)
}

impl Array {
    pub fn open(path: &Path) -> Result<Self> {
        let offers = array::offers(path)?;
        let likeliest = offers[0].fields[0].clone();
        let mut array = Self { path: path.to_owned(), offers, chosen: 0, field: String::new(), joins_present: false };
        array.take_as(likeliest);
        Ok(array)
    }

    fn take_as(&mut self, field: String) {
        // A dye or a magnetic field needs a flow to carry it.
        self.joins_present = key_called(&field).is_some_and(|key| !key.is_motion());
        self.field = field;
    }

    /// Returns whether the user confirmed or cancelled, if either.
    pub fn form(&mut self, ui: &mut egui::Ui, present: Option<&Case>) -> Option<bool> {
        let palette = Palette::of(ui);
        dialog_width(ui, 560.0);
        ui.heading(format!("Start from {}", self.path.file_name().unwrap_or_default().display()));
        let before = self.chosen;
        ui.horizontal_wrapped(|ui| {
            ui.label("The array");
            for (index, offer) in self.offers.iter().enumerate() {
                ui.radio_value(&mut self.chosen, index, &offer.label)
                    .on_hover_text("Its name and shape. The last axis is x.");
            }
        });
        let fields = self.offers[self.chosen].fields.clone();
        if self.chosen != before {
            self.take_as(fields[0].clone());
        }
        ui.horizontal_wrapped(|ui| {
            ui.label("holds the");
            for key in fields.iter().filter_map(|field| key_called(field)) {
                if ui.radio(self.field == key.name, key.title.to_lowercase()).clicked() {
                    self.take_as(key.name.into());
                }
            }
        });
        if let Some(case) = present {
            let tooltip = "Keep that flow's box, settings and other fields.";
            switch(ui, &format!("Put it into “{}”", case.name), tooltip, &mut self.joins_present);
        }
        let place = match present.filter(|_| self.joins_present) {
            Some(_) => "The values are spread over that flow's box, and it starts again.",
            None => "The box has the grid's proportions, with 2π as its longest side. “Edit the flow” changes it.",
        };
        small(ui, place, palette.muted);
        let buttons = ui.horizontal(|ui| {
            [ui.add(egui::Button::new("Start from it").fill(palette.accent)).clicked(), ui.button("Cancel").clicked()]
        });
        let [confirmed, cancelled] = buttons.inner;
        (confirmed || cancelled).then_some(confirmed)
    }

    /// Reads the values.
    pub fn case(&self, present: Option<Case>) -> Result<Case> {
        let names = &self.offers[self.chosen].names;
        let mut case = match present.filter(|_| self.joins_present) {
            Some(case) => case.with_file(&self.field, &self.path, names)?,
            None => Case::from_array(&self.path, names, &self.field)?,
        };
        if self.field == DYE.name {
            case.view.field = Some(DYE.name.into());
            case.view.range = None;
        }
        crate::flow::memory::check(&case)?;
        Ok(case)
    }
}
