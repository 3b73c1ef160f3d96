//! The window. It sends commands to the solver thread and draws the frames that come back.

mod actions;
pub mod bench;
mod files;
mod layout;
pub mod lesson;
mod model;
mod panels;
mod plots;
mod preferences;
mod widgets;

#[cfg(test)]
mod tests;

use crate::case::Case;
use crate::export::source::Source;
use crate::live::job::catch_panic;
use crate::render::offscreen::NO_ADAPTER;
use crate::render::{Gpu, theme};
use anyhow::{Result, anyhow};
use eframe::egui;
use lesson::{Lesson, Player};
use model::session::Session;
use model::view::View;
use panels::{editor, lab};
use plots::reference;
use preferences::Preferences;

const NO_DISPLAY: &str = "no display was found: start spdg in a desktop session (with DISPLAY or WAYLAND_DISPLAY set), \
    or use `spdg run`, which needs none";

const NO_LIBRARY: &str = "a system library that the window needs is missing: on Debian and Ubuntu, install \
    libxkbcommon-x11-0, libxcursor1 and libxi6, or use `spdg run`, which needs none";

/// What the window shows first.
pub enum Opening {
    Flow(Box<Source>),
    Lesson(Lesson),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Page {
    Flow,
    Lab,
}

pub struct App {
    session: Session,
    view: View,
    page: Page,
    /// The run that the controls act on; `None` for all.
    target: Option<usize>,
    lab: lab::Lab,
    lesson: Option<Player>,
    editor: Option<editor::Editor>,
    files: files::Files,
    reference: Option<reference::Reference>,
    preferences: Preferences,
    saved_preferences: Preferences,
    shows_help: bool,
    presets: Vec<(&'static str, Case)>,
    lessons: Vec<(&'static str, Lesson)>,
    /// None only in tests of the controls.
    gpu: Option<Gpu>,
}

impl App {
    fn new(
        context: &egui::Context,
        gpu: Option<Gpu>,
        preferences: Preferences,
        opening: Opening,
    ) -> std::io::Result<Self> {
        theme::install(context);
        // The zoom keys are actions of the window, which also keeps the zoom within what the layout bears.
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let repainted = context.clone();
        let mut app = Self {
            session: Session::new(std::sync::Arc::new(move || repainted.request_repaint()))?,
            view: View::default(),
            page: Page::Flow,
            target: None,
            lab: Default::default(),
            lesson: None,
            editor: None,
            files: Default::default(),
            reference: None,
            saved_preferences: preferences.clone(),
            preferences,
            shows_help: false,
            presets: crate::case::presets::all().collect(),
            lessons: lesson::built_in().collect(),
            gpu,
        };
        match opening {
            Opening::Flow(source) => app.open_flow(vec![*source]),
            Opening::Lesson(lesson) => app.begin_lesson(lesson),
        }
        Ok(app)
    }

    /// Starts new runs, with the view that suits them.
    fn open_flow(&mut self, sources: Vec<Source>) {
        self.view.adapt_to(&sources[0].case);
        (self.page, self.target, self.lesson) = (Page::Flow, None, None);
        self.session.start(sources, true);
    }

    /// One frame of the window.
    fn show(&mut self, ui: &mut egui::Ui) {
        self.session.poll();
        self.poll_files(ui.ctx());
        self.handle_shortcuts(ui.ctx());
        self.preferences.apply(ui.ctx());
        self.panels(ui);
        self.dialogs(ui.ctx());
        self.session.request(self.view.request());
        if self.preferences != self.saved_preferences {
            // They are saved only on a frame, and a paused window draws none by itself.
            ui.ctx().request_repaint_after(Preferences::SAVE_INTERVAL);
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    /// Runs while the window is hidden too, so that events never pile up.
    fn logic(&mut self, _: &egui::Context, _: &mut eframe::Frame) {
        self.session.poll();
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, Preferences::KEY, &self.preferences);
        self.saved_preferences = self.preferences.clone();
    }

    fn auto_save_interval(&self) -> std::time::Duration {
        Preferences::SAVE_INTERVAL
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}

fn names_a_library(message: &str) -> bool {
    message.starts_with("Library ") || message.contains("shared libraries")
}

pub fn open_window(opening: Opening) -> Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_title("spdg")
        .with_app_id("spdg")
        .with_inner_size([1400.0, 860.0])
        .with_min_inner_size([800.0, 500.0])
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png"))?);
    let options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    let create: eframe::AppCreator = Box::new(|creation| {
        let preferences = creation.storage.and_then(|storage| eframe::get_value(storage, Preferences::KEY));
        let gpu = creation.wgpu_render_state.clone().map(Gpu::new);
        Ok(Box::new(App::new(&creation.egui_ctx, gpu, preferences.unwrap_or_default(), opening)?))
    });
    // The windowing crates load some libraries as they go, and panic if one is missing.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.payload_as_str().is_some_and(names_a_library) {
            report_panic(panic);
        }
    }));
    let result = catch_panic(|| eframe::run_native("spdg", options, create))
        .map_err(|message| anyhow!(if names_a_library(&message) { NO_LIBRARY.into() } else { message }))?;
    result.map_err(|error| match error {
        error if names_a_library(&error.to_string()) => anyhow!(NO_LIBRARY),
        eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => anyhow!(NO_DISPLAY),
        eframe::Error::Wgpu(_) => anyhow!(NO_ADAPTER),
        error => anyhow!("the window could not open: {error}; `spdg run` works without one"),
    })
}
