//! The choices that the window remembers.

use eframe::egui::{self, Vec2, vec2};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// The smallest window, in points, in which the layout holds.
const LEAST_ROOM: Vec2 = vec2(1000.0, 600.0);
/// Windows taller than this are scaled up, as on a 4K screen that the system does not scale.
const TALL: f32 = 1000.0;
const PRESENTATION_ZOOM: f32 = 1.3;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub dark: bool,
    pub zoom: f32,
    pub presenting: bool,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { dark: true, zoom: 1.0, presenting: false }
    }
}

impl Preferences {
    pub const KEY: &'static str = "preferences";
    pub const SAVE_INTERVAL: Duration = Duration::from_secs(2);

    pub fn change_zoom(&mut self, by: f32) {
        self.zoom = ((10.0 * (self.zoom + by)).round() / 10.0).clamp(0.6, 2.5);
    }

    pub fn apply(&self, context: &egui::Context) {
        context.set_theme(if self.dark { egui::Theme::Dark } else { egui::Theme::Light });
        let window = (context.content_rect().size() * context.zoom_factor()).round();
        let automatic = ((2.0 * window.y / TALL).floor() / 2.0).max(1.0);
        let wanted = self.zoom.max(0.6) * automatic * if self.presenting { PRESENTATION_ZOOM } else { 1.0 };
        // In steps, so that resizing the window does not redraw the fonts at every pixel.
        let bearable = (20.0 * (window / LEAST_ROOM).min_elem()).floor() / 20.0;
        context.set_zoom_factor(wanted.min(bearable).max(0.5));
    }
}
