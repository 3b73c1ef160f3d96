//! The window, driven through egui_kittest as a user would drive it.

mod buoyancy;
mod controls;
mod editor;
mod exercises;
mod files;
mod forms;
mod gallery;
mod gestures;
mod layout;
mod lessons;
mod new_field;
mod plots;
mod recovery;
mod running;
mod solids;
mod study;

use super::model::chart::Chart;
use super::model::session::Message;
use super::opening::Opening;
use super::plots::Data;
use super::state::State;
use super::window::App;
use crate::case::Case;
use crate::export::plot::graph::Graph;
use crate::live::Frame;
use crate::platform::Instant;
use crate::render::theme::Palette;
use crate::testing::preset;
use eframe::egui::{self, Key, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use std::path::Path;
use std::time::Duration;

/// Whether the lesson's scene, or else the run, has come to its end.
fn is_settled(state: &State) -> bool {
    state.lesson.as_ref().map_or(state.session.is_settled(), |player| player.is_settled(&state.session, &state.lab))
}

struct Window(Harness<'static, App>);

impl Window {
    fn open(opening: Opening) -> Self {
        let builder = Harness::builder().with_size([1400.0, 1000.0]).with_step_dt(0.02);
        let mut window = Self(
            builder.build_eframe(|creation| App::new(&creation.egui_ctx, None, Default::default(), opening).unwrap()),
        );
        window.until("the first frame", |app| app.session.is_current());
        window
    }

    fn of(name: &str, settings: &str) -> Self {
        Self::open(Opening::Flow(Box::new(preset(name, settings).into())))
    }

    fn app(&self) -> &State {
        &self.0.state().state
    }

    fn frame(&self) -> &Frame {
        self.app().session.frame.as_ref().unwrap()
    }

    fn until(&mut self, what: &str, holds: impl Fn(&State) -> bool) {
        let started = Instant::now();
        self.0.run_steps(2);
        while !holds(self.app()) {
            assert!(
                started.elapsed() < Duration::from_secs(120),
                "gave up waiting for {what}: {:?}",
                self.app().session.message
            );
            // A long wait leaves the processor to the solver.
            std::thread::sleep((started.elapsed() / 20).clamp(Duration::from_millis(4), Duration::from_millis(60)));
            self.0.step();
        }
        self.0.run_steps(2);
    }

    fn settle(&mut self) {
        self.until("the solver", |app| app.session.is_current());
    }

    fn click(&mut self, label: &str) {
        self.0
            .get_all_by_label_contains(label)
            .find(|node| !format!("{node:?}").contains("role: Label"))
            .unwrap()
            .click();
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    fn drag(&mut self, from: egui::Pos2, to: egui::Pos2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        self.0.run_steps(2);
        self.0.hover_at(to);
        self.0.run_steps(2);
        self.0.drop_at(to);
        self.settle();
    }

    fn slide(&mut self, label: &str, share: f32) {
        let slider = self.0.get_by_role_and_label(Role::Slider, label).rect();
        self.drag(slider.center(), slider.lerp_inside(egui::vec2(share, 0.5)));
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.0.get_by_role_and_label(Role::TextInput, label).focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
        self.0.get_by_role_and_label(Role::TextInput, label).type_text(text);
        self.0.run_steps(3);
    }

    /// Goes through the File menu and its dialog, and returns the message that follows.
    fn use_file(&mut self, entry: &str, path: &Path) -> Option<Message> {
        self.0.state_mut().state.session.message = None;
        self.click("File");
        self.click(entry);
        self.give_path(path)
    }

    fn give_path(&mut self, path: &Path) -> Option<Message> {
        self.type_into("Path", path.to_str().unwrap());
        self.0.key_press(Key::Enter);
        self.until("the file", |app| !app.files.is_busy() && app.session.is_current());
        self.app().session.message.clone()
    }

    fn plot(&self, chart: Chart) -> Graph {
        let data = Data::of(&self.app().session, None).unwrap();
        data.plot(chart, &self.app().view.switches).0
    }

    fn curves(&self, chart: Chart) -> Vec<String> {
        self.plot(chart).series.into_iter().map(|series| series.name).collect()
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }
}
