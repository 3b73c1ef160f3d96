//! Opening and exporting files, by a typed path, the system's dialog or a drop.

mod command_line;
mod load;
mod pictures;
mod plot;
mod prompt;
mod purpose;
mod write;

use super::lesson::Lesson;
use super::model::session::{Message, Session};
use super::model::view::View;
use super::plots::graph::Graph;
use super::plots::reference::Reference;
use crate::export::source::Source;
use crate::live::Wake;
use crate::live::job::Job;
use crate::live::protocol::Errand;
use crate::render::export::parse_size;
use anyhow::Result;
use eframe::egui;
use pictures::Rendering;
use prompt::Prompt;
use std::path::PathBuf;
use std::sync::Arc;
use winit::window::Window;

pub use command_line::command_line;
pub use purpose::Purpose;

/// What the rest of the window is to do about a file.
pub enum Outcome {
    Flow(Box<Source>),
    Lesson(Lesson),
    Reference(Reference),
    /// Work for the solver thread.
    Errand(Errand),
    Message(Message),
}

#[derive(Default)]
pub struct Files {
    /// The parent of the system's dialogs; none in tests.
    pub window: Option<Arc<Window>>,
    prompt: Option<Prompt>,
    loading: Option<Job<Outcome>>,
    rendering: Rendering,
}

impl Files {
    pub fn ask(&mut self, purpose: Purpose, session: &Session) {
        self.prompt = Some(Prompt::new(purpose, session));
    }

    pub fn ask_for_plot(&mut self, purpose: Purpose, graph: Graph, session: &Session) {
        let prompt = self.prompt.insert(Prompt::new(purpose, session));
        (prompt.plot, prompt.size) = (Some(graph), "1680x1140".into());
    }

    pub fn is_asking(&self) -> bool {
        self.prompt.is_some()
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.loading.is_some() || self.progress().is_some()
    }

    /// Of the picture that is being exported.
    pub fn progress(&self) -> Option<f32> {
        self.rendering.progress()
    }

    fn open(&mut self, path: PathBuf, as_reference: bool, wake: &Wake) {
        self.loading = Some(Job::spawn("load", wake, move || load::load(&path, as_reference)));
    }

    /// Opens a dropped file, and returns what has finished in the background.
    pub fn poll(&mut self, context: &egui::Context, wake: &Wake) -> Vec<Outcome> {
        if let Some(path) = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            self.open(path, false, wake);
        }
        let loaded = Job::collect(&mut self.loading)
            .map(|result| result.unwrap_or_else(|message| Outcome::Message(Message::Failed(message))));
        loaded.into_iter().chain(self.rendering.collect().map(Outcome::Message)).collect()
    }

    /// Shows the dialog, if a path is being asked for. It stays open on an error.
    pub fn dialog(&mut self, context: &egui::Context, session: &Session, view: &View) -> Option<Outcome> {
        let mut prompt = self.prompt.take()?;
        let modal = egui::Modal::new(egui::Id::unique("path"))
            .show(context, |ui| prompt.form(ui, self.window.as_deref(), &session.wake));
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
        let (purpose, path) = (prompt.purpose, prompt.path());
        anyhow::ensure!(!path.as_os_str().is_empty(), "type a path, or browse for one");
        match purpose {
            Purpose::Open | Purpose::Reference => {
                self.open(path, purpose == Purpose::Reference, &session.wake);
                Ok(None)
            }
            Purpose::Png | Purpose::Gif => {
                let size = parse_size(&prompt.size).map_err(anyhow::Error::msg)?;
                self.rendering.start(purpose, path, size, session, view, dark)
            }
            Purpose::PlotTable if let Some(graph) = &prompt.plot => {
                plot::write_table(&path, graph).map(|()| Some(Outcome::Message(Message::Done(write::wrote(&path)))))
            }
            Purpose::PlotPicture if let Some(graph) = prompt.plot.clone() => {
                let size = parse_size(&prompt.size).map_err(anyhow::Error::msg)?;
                let write = move || plot::write_picture(&path, &graph, size, dark).map(|()| write::wrote(&path));
                self.rendering.spawn(session, write).map(|()| None)
            }
            _ => write::write(purpose, path, session, view).map(Some),
        }
    }
}
