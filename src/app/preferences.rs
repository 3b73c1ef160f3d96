//! The choices that the window remembers.

use eframe::egui::{self, Vec2, vec2};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// The smallest window, in points, in which the layout holds.
const LEAST_ROOM: Vec2 = vec2(1000.0, 600.0);
const LEAST_ROOM_ON_A_PHONE: Vec2 = vec2(320.0, 320.0);
/// Windows taller than this are scaled up, as on a 4K screen that the system does not scale.
const TALL: f32 = 1000.0;
/// A window that is narrower or lower than this gets the layout of a phone.
const SMALL_SCREEN: Vec2 = vec2(800.0, 500.0);

/// The size of the window at the normal size of the interface.
fn window_size(context: &egui::Context) -> Vec2 {
    (context.content_rect().size() * context.zoom_factor()).round()
}

/// Whether the window is that of a phone, or of a tablet held upright.
pub fn is_small_screen(context: &egui::Context) -> bool {
    let window = window_size(context);
    window.x < SMALL_SCREEN.x || window.y < SMALL_SCREEN.y || window.x < window.y.min(LEAST_ROOM.x)
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub dark: bool,
    pub zoom: f32,
    pub presenting: bool,
    /// The address with which links begin, once the user has been asked.
    pub site: Option<String>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { dark: true, zoom: 1.0, presenting: false, site: None }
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
        let window = window_size(context);
        let least_room = if is_small_screen(context) { LEAST_ROOM_ON_A_PHONE } else { LEAST_ROOM };
        // In steps, so that resizing the window does not redraw the fonts at every pixel.
        let bearable = (20.0 * (window / least_room).min_elem()).floor() / 20.0;
        // A projector fills the same wall whatever its pixels, so there the interface is as large as the layout bears.
        let automatic = match self.presenting && !is_small_screen(context) {
            true => bearable,
            false => ((2.0 * window.y / TALL).floor() / 2.0).max(1.0),
        };
        context.set_zoom_factor((self.zoom.max(0.6) * automatic).min(bearable).max(0.5));
    }
}
