//! Asking for a path, typed or from the system's dialog.

use super::Purpose;
use super::options::{Options, field};
use crate::app::model::session::Session;
use crate::app::widgets::{dialog_width, sentence, small};
use crate::case::comparisons::RUN_NAMES;
use crate::export::plot::graph::Graph;
use crate::live::job::Job;
use crate::platform::IS_PAGE;
#[cfg(not(target_family = "wasm"))]
use crate::platform::dialogs::{self, Choice, Window};
use crate::render::mp4::{NEEDS_FFMPEG, find_ffmpeg};
use crate::render::theme::Palette;
use eframe::egui;
use std::path::PathBuf;

pub struct Prompt {
    pub purpose: Purpose,
    /// The one run of a comparison that is written.
    run: Option<&'static str>,
    path: String,
    pub options: Options,
    /// As it was when the user asked to save it.
    pub plot: Option<Graph>,
    pub note: Option<String>,
    is_new: bool,
    asks_to_browse: bool,
    browsing: Option<Job<Option<PathBuf>>>,
}

/// A path as people paste it: perhaps quoted, perhaps starting with ~.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| text.into())
}

impl Prompt {
    pub fn new(purpose: Purpose, session: &Session) -> Self {
        let run = (purpose.is_of_one_run() && session.cases.len() > 1).then(|| RUN_NAMES[session.selected_run()]);
        let mut words = session.selected_case().map_or("flow".into(), |case| case.name.to_lowercase());
        words.extend(run.map(|run| format!(" run {run}")));
        let stem =
            words.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
        let path = purpose
            .ending()
            .map_or(String::new(), |ending| format!("{}{ending}", if stem.is_empty() { "flow" } else { &stem }));
        let options = Options::suggested(purpose, session);
        Self {
            purpose,
            run,
            path,
            options,
            plot: None,
            note: None,
            is_new: true,
            asks_to_browse: false,
            browsing: None,
        }
    }

    /// What was typed, with the usual extension if it has none.
    pub fn path(&self) -> PathBuf {
        self.purpose.completed(typed_path(&self.path))
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn browse_if_asked(&mut self, parent: Option<&Window>, wake: &crate::live::Wake) {
        if !std::mem::take(&mut self.asks_to_browse) {
            return;
        }
        let choice = match self.purpose.ending() {
            None => Choice::FileToRead,
            Some(_) if self.purpose.is_folder() => Choice::Folder,
            Some(_) => Choice::FileToWrite,
        };
        let title = self.purpose.describe().0.trim_end_matches('…');
        let answer = dialogs::open(choice, title, &self.path(), &self.purpose.filters(), parent);
        self.browsing = Some(Job::spawn("dialog", wake, || Ok(answer())));
    }

    /// The choice among the kinds of film, by a click or by the ending that is typed. The suggested options follow it.
    fn choose_film(&mut self, ui: &mut egui::Ui) {
        let before = self.purpose;
        let mut kinds = vec![("GIF", Purpose::Gif), ("MP4", Purpose::Mp4), ("Numbered PNGs", Purpose::Frames)];
        // A page cannot run ffmpeg.
        kinds.retain(|(_, kind)| !IS_PAGE || *kind != Purpose::Mp4);
        let tooltip = match IS_PAGE {
            true => "A GIF plays anywhere. PNGs suit an editor.",
            false => "A GIF plays anywhere. An MP4 is smaller, has all colours and suits slides. PNGs suit an editor.",
        };
        crate::app::widgets::choice(ui, "Format", tooltip, &mut self.purpose, &kinds);
        let ending = |kind: Purpose| kind.ending().unwrap_or_default();
        if self.purpose != before {
            self.path = format!("{}{}", self.path.trim_end_matches(ending(before)), ending(self.purpose));
        } else if let Some(&(_, typed)) = kinds.iter().find(|(_, kind)| self.path.trim().ends_with(ending(*kind))) {
            self.purpose = typed;
        }
        if self.purpose != before {
            self.options.suggest_film(self.purpose);
            self.note = (self.purpose == Purpose::Mp4 && find_ffmpeg().is_none()).then(|| NEEDS_FFMPEG.into());
        }
    }

    fn collect_choice(&mut self) {
        match Job::collect(&mut self.browsing) {
            Some(Ok(Some(path))) => (self.path, self.note) = (path.display().to_string(), None),
            Some(_) => self.note = Some("No file was chosen. If no dialog appeared, type the path.".into()),
            None => {}
        }
    }

    /// Returns whether the user confirmed or cancelled, if either.
    pub fn form(&mut self, ui: &mut egui::Ui) -> Option<bool> {
        self.collect_choice();
        let (label, tooltip) = self.purpose.describe();
        let palette = Palette::of(ui);
        dialog_width(ui, 520.0);
        ui.heading(label.trim_end_matches('…'));
        small(ui, tooltip, palette.muted);
        if let Some(run) = self.run {
            small(
                ui,
                &format!("This is of run {run} alone. “Change run”, among the controls, chooses another."),
                palette.text,
            );
        }
        let mut is_left = false;
        ui.horizontal(|ui| {
            let width = ui.available_width() - if IS_PAGE { 72.0 } else { 162.0 };
            let path = field(ui, if IS_PAGE { "Name" } else { "Path" }, &mut self.path, width);
            is_left = path.lost_focus();
            if std::mem::take(&mut self.is_new) {
                path.request_focus();
            }
            if !IS_PAGE && ui.add_enabled(self.browsing.is_none(), egui::Button::new("Browse…")).clicked() {
                self.asks_to_browse = true;
            }
        });
        if self.purpose.film().is_some() {
            self.choose_film(ui);
        }
        is_left |= self.options.form(ui, self.purpose);
        let is_entered = is_left && ui.input(|input| input.key_pressed(egui::Key::Enter));
        let replaces = self.purpose.ending().is_some() && self.path().exists();
        self.note.iter().for_each(|note| drop(small(ui, &sentence(note), palette.danger)));
        if replaces {
            let warning = match self.purpose.is_folder() {
                true => "This folder exists, and files of the same names will be replaced.",
                false => "This file exists, and will be replaced.",
            };
            small(ui, warning, palette.warning);
        }
        let verb = if replaces {
            "Replace"
        } else {
            self.purpose.ending().map_or("Open", |_| if IS_PAGE { "Download" } else { "Write" })
        };
        let buttons = ui.horizontal(|ui| {
            [ui.add(egui::Button::new(verb).fill(palette.accent)).clicked(), ui.button("Cancel").clicked()]
        });
        let [confirmed, cancelled] = buttons.inner;
        // Enter alone never replaces a file.
        (confirmed || cancelled || (is_entered && !replaces)).then_some(!cancelled)
    }
}
