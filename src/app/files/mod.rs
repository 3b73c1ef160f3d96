//! Opening and exporting files, by a typed path, the system's dialog or a drop.

mod array;
mod background;
mod command_line;
mod kept;
mod load;
mod options;
mod outcome;
mod pictures;
mod plot;
mod prompt;
mod purpose;
mod recovery;
mod series;
#[cfg_attr(target_family = "wasm", path = "page_shelf.rs")]
mod shelf;
mod write;

use super::model::session::{Message, Session};
use super::model::view::View;
use crate::export::plot::graph::Graph;
use crate::live::Wake;
use crate::live::job::Job;
use crate::platform::dialogs;
use crate::platform::files::hand_over;
use anyhow::{Context, Result};
use array::Array;
use background::Background;
use eframe::egui;
use load::Loaded;
use prompt::Prompt;
use recovery::Recovery;
use std::path::PathBuf;

pub use command_line::command_line;
pub use kept::Kept;
pub use outcome::Outcome;
pub use pictures::{Film, Still};
pub use purpose::Purpose;
pub use series::SeriesExport;

#[derive(Default)]
pub struct Files {
    /// The parent of the system's dialogs; none in tests.
    #[cfg(not(target_family = "wasm"))]
    pub window: Option<std::sync::Arc<dialogs::Window>>,
    /// Whether the file that the browser's picker was last opened for is a reference curve.
    #[cfg(target_family = "wasm")]
    picks_a_reference: bool,
    pub recovery: Recovery,
    prompt: Option<Prompt>,
    array: Option<Array>,
    loading: Option<Job<Loaded>>,
    background: Background,
}

impl Files {
    pub fn ask(&mut self, purpose: Purpose, session: &Session) {
        #[cfg(target_family = "wasm")]
        if purpose.ending().is_none() {
            self.picks_a_reference = purpose == Purpose::Reference;
            return dialogs::pick_files();
        }
        self.prompt = Some(Prompt::new(purpose, session));
    }

    pub fn ask_for_plot(&mut self, purpose: Purpose, graph: Graph, session: &Session) {
        let prompt = self.prompt.insert(Prompt::new(purpose, session));
        prompt.plot = Some(graph);
        prompt.options.size = "1680x1140".into();
    }

    pub fn is_asking(&self) -> bool {
        self.prompt.is_some() || self.array.is_some()
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.progress().is_some() || self.recovery.is_busy()
    }

    /// What is being done with a file, and the share of that which is done.
    pub fn progress(&self) -> Option<(&'static str, f32)> {
        let reading = self.loading.as_ref().map(|_| ("Reading…", 0.0));
        reading.or(self.background.progress().map(|done| ("Exporting…", done)))
    }

    /// Stops what [`Self::progress`] names.
    pub fn abandon(&mut self) {
        if self.loading.take().is_none() {
            self.background = Background::default();
        }
    }

    fn open(&mut self, path: PathBuf, as_reference: bool, wake: &Wake) {
        self.loading = Some(Job::spawn("load", wake, move || load::load(&path, as_reference)));
    }

    #[cfg(not(target_family = "wasm"))]
    fn open_arrival(&mut self, context: &egui::Context, session: &mut Session) {
        if let Some(path) = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            self.open(path, false, &session.wake);
        }
    }

    #[cfg(target_family = "wasm")]
    fn open_arrival(&mut self, _: &egui::Context, session: &mut Session) {
        if let Some(cause) = dialogs::take_refusal() {
            session.message = Some(Message::Failed(cause));
        }
        if let Some(name) = dialogs::take_arrival() {
            let is_table = !name.ends_with(".toml") && !name.ends_with(".spdg");
            let as_reference = std::mem::take(&mut self.picks_a_reference) && is_table;
            self.open(name.into(), as_reference, &session.wake);
        }
    }

    /// Opens a dropped file, keeps the flow, and returns what has finished in the background.
    pub fn poll(&mut self, context: &egui::Context, session: &mut Session, view: &View) -> Vec<Outcome> {
        self.open_arrival(context, session);
        let loaded = match Job::collect(&mut self.loading) {
            Some(Ok(Loaded::Ready(outcome))) => Some(outcome),
            Some(Ok(Loaded::Array(array))) => {
                self.array = Some(array);
                None
            }
            Some(Err(message)) => Some(Outcome::Message(Message::Failed(message))),
            None => None,
        };
        let exported = self.background.poll(session).map(Outcome::Message);
        [self.recovery.poll(context, session, view), loaded, exported].into_iter().flatten().collect()
    }

    /// Shows whatever is being asked.
    pub fn dialog(&mut self, context: &egui::Context, session: &Session, view: &View) -> Option<Outcome> {
        self.array_dialog(context, session);
        self.recovery.show_offer(context).or_else(|| self.path_dialog(context, session, view))
    }

    fn array_dialog(&mut self, context: &egui::Context, session: &Session) {
        let Some(mut array) = self.array.take() else { return };
        let present = session.selected_case();
        let modal = egui::Modal::new(egui::Id::unique("array")).show(context, |ui| array.form(ui, present));
        match modal.inner {
            Some(true) => {
                let present = present.cloned();
                let read = move || Ok(Loaded::Ready(Outcome::Flow(Box::new(array.case(present)?.into()))));
                self.loading = Some(Job::spawn("load", &session.wake, read));
            }
            None if !modal.should_close() => self.array = Some(array),
            _ => {}
        }
    }

    /// It stays open on an error.
    fn path_dialog(&mut self, context: &egui::Context, session: &Session, view: &View) -> Option<Outcome> {
        let mut prompt = self.prompt.take()?;
        let modal = egui::Modal::new(egui::Id::unique("path")).show(context, |ui| prompt.form(ui));
        #[cfg(not(target_family = "wasm"))]
        prompt.browse_if_asked(self.window.as_deref(), &session.wake);
        match modal.inner {
            Some(true) => match self.carry_out(&prompt, session, view, context.theme() == egui::Theme::Dark) {
                Ok(outcome) => return outcome,
                Err(error) => prompt.note = Some(format!("{error:#}")),
            },
            Some(false) => return None,
            None if modal.should_close() => return None,
            None => {}
        }
        self.prompt = Some(prompt);
        None
    }

    fn carry_out(&mut self, prompt: &Prompt, session: &Session, view: &View, dark: bool) -> Result<Option<Outcome>> {
        let purpose = prompt.purpose;
        let path = prompt.path();
        let options = &prompt.options;
        anyhow::ensure!(!path.as_os_str().is_empty(), "type a path, or browse for one");
        match purpose {
            Purpose::Open | Purpose::Reference => {
                self.open(path, purpose == Purpose::Reference, &session.wake);
                Ok(None)
            }
            Purpose::Png | Purpose::Gif | Purpose::Mp4 | Purpose::Frames => {
                pictures::export(&mut self.background, purpose, path, options, session, view, dark)
            }
            Purpose::Snapshots => {
                let span = session.frame.as_ref().context("no flow is running")?.span;
                let series = options.series(session, span)?;
                self.background.replay(move |timeline| SeriesExport { series, folder: path, timeline, span }).map(Some)
            }
            Purpose::PlotTable if let Some(graph) = &prompt.plot => {
                plot::write_table(&path, graph).map(|()| Some(Outcome::Message(Message::Done(hand_over(&path)))))
            }
            Purpose::PlotDrawing if let Some(graph) = &prompt.plot => {
                crate::export::plot::svg::write(&path, graph, dark)?;
                Ok(Some(Outcome::Message(Message::Done(hand_over(&path)))))
            }
            Purpose::PlotPicture if let Some(graph) = prompt.plot.clone() => {
                let size = options.picture_size()?;
                let write = move || plot::write_picture(&path, &graph, size, dark).map(|()| hand_over(&path));
                self.background.spawn(session, write).map(|()| None)
            }
            _ => write::write(purpose, path, options, session, view).map(Some),
        }
    }
}
