//! One frame of the window: keys and panels give actions, and the actions change the state.

use super::layout;
use super::opening::Opening;
use super::plots::card;
use super::preferences::Preferences;
use super::state::State;
use super::verbs::{self, Verb};
use crate::render::{Gpu, theme};
use eframe::egui;

pub struct App {
    pub state: State,
    saved_preferences: Preferences,
    /// None only in tests of the controls.
    gpu: Option<Gpu>,
}

impl App {
    pub fn new(
        context: &egui::Context,
        gpu: Option<Gpu>,
        preferences: Preferences,
        opening: Opening,
    ) -> std::io::Result<Self> {
        theme::install(context);
        // The zoom keys are actions of the window, which also keeps the zoom within what the layout bears.
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let repainted = context.clone();

        let mut state = State::new(std::sync::Arc::new(move || repainted.request_repaint()), preferences.clone())?;
        state.perform(opening.into(), context);
        Ok(Self { state, saved_preferences: preferences, gpu })
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        let state = &mut self.state;
        let context = &ui.ctx().clone();
        state.listen(context);
        // A focused text field or slider, an open dialog and the gallery's search keep the plain keys for themselves.
        let is_typing = context.egui_wants_keyboard_input()
            || state.typed_site.is_some()
            || state.files.is_asking()
            || state.gallery.is_some();
        let escape = match state.gallery {
            _ if state.shows_help || state.files.is_asking() || card::is_any_enlarged(context) => None,
            Some(_) => Some(Verb::Gallery),
            None => state.preferences.presenting.then_some(Verb::Present),
        };
        for verb in verbs::pressed(context, is_typing, escape) {
            state.perform(verb.into(), context);
        }
        state.preferences.apply(context);
        let actions = layout::show(ui, state, self.gpu.as_mut());
        if std::mem::replace(&mut state.hovered, actions.hovered) != actions.hovered {
            context.request_repaint();
        }
        for action in actions.asked {
            state.perform(action, context);
            context.request_repaint();
        }
        state.tell();
        if state.session.is_waiting() {
            context.request_repaint_after(std::time::Duration::from_millis(50));
        }
        if state.preferences != self.saved_preferences {
            // They are saved only on a frame, and a paused window draws none by itself.
            context.request_repaint_after(Preferences::SAVE_INTERVAL);
        }
    }
}

/// A panic, such as follows the loss of the graphics device, drops the window without `on_exit`.
impl Drop for App {
    fn drop(&mut self) {
        eframe::App::on_exit(self);
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    /// Runs while the window is hidden too, so that events never pile up.
    fn logic(&mut self, _: &egui::Context, _: &mut eframe::Frame) {
        self.state.session.poll();
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, Preferences::KEY, &self.state.preferences);
        self.saved_preferences = self.state.preferences.clone();
        #[cfg(not(target_family = "wasm"))]
        self.state.files.window.iter().for_each(|window| super::placement::remember(window, storage));
    }

    #[cfg(not(target_family = "wasm"))]
    fn on_exit(&mut self) {
        self.state.files.recovery.finish(&mut self.state.session, &self.state.view);
    }

    fn auto_save_interval(&self) -> std::time::Duration {
        Preferences::SAVE_INTERVAL
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
