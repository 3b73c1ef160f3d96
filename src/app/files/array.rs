//! Asking what a NumPy array or a picture that was opened is to be.

use crate::app::widgets::{small, switch};
use crate::case::{Case, array};
use crate::physics::DYE;
use crate::render::theme::Palette;
use anyhow::Result;
use eframe::egui;
use std::path::{Path, PathBuf};

pub const EXTENSIONS: &[&str] = &["npy", "png"];

#[derive(Clone)]
pub struct Array {
    path: PathBuf,
    /// The initial fields that its shape allows, the likeliest first.
    fields: Vec<&'static str>,
    field: &'static str,
    /// Whether it goes into the present case, and not into a new one.
    joins_present: bool,
}

/// A dye or a magnetic field needs a flow to carry it.
fn is_carried(field: &str) -> bool {
    crate::case::keys::initial().iter().any(|key| key.name == field && !key.is_motion())
}

impl Array {
    /// Reads only the file's header.
    pub fn open(path: &Path) -> Result<Self> {
        let fields = array::fields_for(path)?;
        Ok(Self { path: path.to_owned(), field: fields[0], joins_present: is_carried(fields[0]), fields })
    }

    /// Returns whether the user confirmed or cancelled, if either.
    pub fn form(&mut self, ui: &mut egui::Ui, present: Option<&Case>) -> Option<bool> {
        let palette = Palette::of(ui);
        ui.set_width(560.0);
        ui.heading(format!("Start from {}", self.path.file_name().unwrap_or_default().display()));
        ui.horizontal_wrapped(|ui| {
            ui.label("It holds the");
            for &field in &self.fields {
                let label = match field {
                    "stream" => "stream function",
                    "magnetic" => "magnetic field",
                    field => field,
                };
                if ui.radio_value(&mut self.field, field, label).changed() {
                    self.joins_present = is_carried(field);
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
        let mut case = match present.filter(|_| self.joins_present) {
            Some(case) => case.with_file(self.field, &self.path)?,
            None => Case::from_array(&self.path, self.field)?,
        };
        if self.field == DYE.name {
            (case.view.field, case.view.range) = (Some(DYE.name.into()), None);
        }
        crate::flow::memory::check(&case)?;
        Ok(case)
    }
}
