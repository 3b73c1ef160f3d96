//! What an export asks for besides its path, as typed.

use super::Purpose;
use super::series::Series;
use crate::app::model::session::Session;
use crate::app::widgets::switch;
use crate::case::array::Placement;
use crate::case::expression::evaluate_number;
use crate::case::input::{exact_number, rounded};
use crate::dg::Mesh;
use crate::export::fields::Selection;
use crate::export::grid::{MAX_SAMPLES, SampleGrid};
use crate::export::snapshots::Schedule;
use crate::render::export::parse_size;
use crate::render::film::{Format, Length, parse_frames};
use anyhow::{Context, Error, Result, ensure};
use eframe::egui::{self, Response, Ui};

pub struct Options {
    /// Of a picture.
    pub size: String,
    /// Those in the picture.
    runs: usize,
    /// How many frames a film has.
    frames: String,
    frames_per_second: String,
    /// Of the uniform grid: one count, or one for each axis.
    points: String,
    at_corners: bool,
    /// Between snapshots.
    interval: String,
    vtu: bool,
    arrays: bool,
    spectrum: bool,
}

/// A labelled line of text.
pub fn field(ui: &mut Ui, label: &str, text: &mut String, width: f32) -> Response {
    let label = ui.add_sized([48.0, 22.0], egui::Label::new(label));
    ui.add(egui::TextEdit::singleline(text).desired_width(width)).labelled_by(label.id)
}

/// The largest of 1, 2 or 5 times a power of ten that goes twenty times into `duration`.
fn round_interval(duration: f64) -> f64 {
    let power = (duration / 20.0).log10().floor();
    let mut round = [5, 2, 1].into_iter().filter_map(|digit| format!("{digit}e{power}").parse().ok());
    round.find(|interval: &f64| 20.0 * interval <= duration * (1.0 + 1e-9)).unwrap_or(1.0)
}

fn suggested_size(purpose: Purpose, runs: usize) -> String {
    let [width, height] = match purpose {
        Purpose::Gif => [640, 590],
        Purpose::Mp4 | Purpose::Frames if runs > 1 => [840, 860],
        Purpose::Mp4 | Purpose::Frames => [1200, 1100],
        _ => [1520, 1400],
    };
    format!("{}x{height}", width * runs)
}

impl Options {
    pub fn suggested(purpose: Purpose, session: &Session) -> Self {
        let runs = session.cases.len().max(1);
        let nodes = session.selected_case().and_then(|case| case.mesh().shape().into_iter().max());
        let duration = session.frame.as_ref().map_or(0.0, |frame| frame.span[1] - frame.span[0]);
        Self {
            size: suggested_size(purpose, runs),
            points: nodes.unwrap_or(1).min(MAX_SAMPLES).to_string(),
            runs,
            frames: Format::Gif.default_frames().to_string(),
            frames_per_second: rounded(Format::Gif.default_rate(runs), 3),
            at_corners: false,
            interval: exact_number(round_interval(duration)),
            vtu: true,
            arrays: false,
            spectrum: false,
        }
    }

    /// Takes on what suits another kind of film.
    pub fn suggest_film(&mut self, purpose: Purpose) {
        let Some(format) = purpose.film() else { return };
        self.size = suggested_size(purpose, self.runs);
        self.frames = format.default_frames().to_string();
        self.frames_per_second = rounded(format.default_rate(self.runs), 3);
    }

    /// Returns whether a field lost the focus, as it does on Enter.
    pub fn form(&mut self, ui: &mut Ui, purpose: Purpose) -> bool {
        let mut is_left = false;
        let mut line = |ui: &mut Ui, label: &str, text: &mut String, unit: &str| {
            ui.horizontal_wrapped(|ui| {
                is_left |= field(ui, label, text, 120.0).lost_focus();
                ui.weak(unit);
            });
        };
        match purpose {
            Purpose::Png | Purpose::PlotPicture => line(ui, "Size", &mut self.size, "pixels"),
            Purpose::Gif | Purpose::Mp4 | Purpose::Frames => {
                line(ui, "Size", &mut self.size, "pixels");
                line(ui, "Frames", &mut self.frames, "over the whole timeline");
                if purpose != Purpose::Frames {
                    line(ui, "Rate", &mut self.frames_per_second, "frames a second");
                }
            }
            Purpose::Snapshots => {
                line(ui, "Every", &mut self.interval, "of simulated time");
                ui.horizontal_wrapped(|ui| {
                    switch(ui, "VTU", "The fields, with a flow.pvd that ParaView plays.", &mut self.vtu);
                    switch(ui, "NumPy arrays", "The fields on a uniform grid.", &mut self.arrays);
                    switch(ui, "Spectra", "The energy by shells of wavenumber, as CSV.", &mut self.spectrum);
                });
            }
            _ => {}
        }
        if purpose == Purpose::Arrays || (purpose == Purpose::Snapshots && self.arrays) {
            line(ui, "Grid", &mut self.points, "points on every axis, or on each, as in 128,64");
            let help = "Start the grid at the box's corner, as a spectral code does, and not half an interval in.";
            switch(ui, "At corners", help, &mut self.at_corners);
        }
        is_left
    }

    pub fn picture_size(&self) -> Result<[u32; 2]> {
        parse_size(&self.size).map_err(Error::msg)
    }

    pub fn film_length(&self, format: Format) -> Result<Length> {
        let frames = parse_frames(&self.frames).map_err(Error::msg)?;
        Ok(Length { frames, frames_per_second: format.parse_rate(&self.frames_per_second).map_err(Error::msg)? })
    }

    pub fn grid(&self, mesh: &Mesh) -> Result<SampleGrid> {
        let placement = if self.at_corners { Placement::Corners } else { Placement::Centres };
        SampleGrid::parse(&self.points, placement, mesh).map_err(Error::msg)
    }

    /// The snapshots of the selected run, over the timeline's `span`.
    pub fn series(&self, session: &Session, span: [f64; 2]) -> Result<Series> {
        let case = session.selected_case().context("no flow is running")?;
        ensure!(self.vtu || self.arrays || self.spectrum, "choose at least one kind of file");
        let interval = evaluate_number("the time between snapshots", &self.interval, &case.constants);
        let schedule = Schedule::new(interval.map_err(Error::msg)?, span)?;
        ensure!(schedule.next_time().is_some(), "no multiple of that time lies on the timeline");
        let sample = self.arrays.then(|| self.grid(&case.mesh())).transpose()?;
        let selection = Selection { sample, nodes: false, vtu: self.vtu, spectrum: self.spectrum };
        selection.check(&case.mesh())?;
        Ok(Series { run: session.selected_run(), schedule, selection })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_suggested_interval_is_round_in_any_units() {
        assert_eq!([8.0, 10.0, 2.0, 7e-9, 3e6, 0.0].map(super::round_interval), [0.2, 0.5, 0.1, 2e-10, 1e5, 1.0]);
    }
}
