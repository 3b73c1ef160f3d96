//! The window's size: within the screen at first, and afterwards as the user left it.
//!
//! eframe remembers the position. Its record of the size is in zoomed points, and would drift at every launch.

use eframe::egui::{Vec2, vec2};
use std::sync::Arc;
use winit::dpi::{LogicalSize, PhysicalPosition, PhysicalSize};
use winit::window::Window;

/// All sizes are in the system's points.
pub const FIRST_SIZE: Vec2 = vec2(1400.0, 860.0);
pub const LEAST_SIZE: Vec2 = vec2(340.0, 340.0);
/// What a first window leaves of the screen, for its title bar and for a task bar, a menu bar or a dock.
const MARGIN: Vec2 = vec2(80.0, 130.0);
const KEY: &str = "window size";

fn fitted(remembered: Option<Vec2>, screen: Vec2) -> Vec2 {
    let remembered = remembered.filter(|size| size.is_finite() && size.x <= screen.x && size.y <= screen.y);
    remembered.unwrap_or(FIRST_SIZE.min(screen - MARGIN)).max(LEAST_SIZE)
}

fn fills_the_screen(window: &Window) -> bool {
    window.is_maximized() || window.fullscreen().is_some()
}

/// Sizes a window that is not yet shown.
pub fn restore(window: &Window, storage: Option<&dyn eframe::Storage>) {
    if fills_the_screen(window) {
        return;
    }
    let remembered = storage.and_then(|storage| eframe::get_value(storage, KEY));
    // On Wayland a window is on no monitor until it is shown.
    let monitor = window.current_monitor().or_else(|| window.available_monitors().next());
    let monitor = monitor.filter(|monitor| monitor.size().width > 0);
    let screen = monitor.as_ref().map(|monitor| monitor.size().to_logical::<f32>(monitor.scale_factor()));
    let screen = screen.map_or(Vec2::INFINITY, |screen| vec2(screen.width, screen.height));
    let size = fitted(remembered, screen);
    let _ = window.request_inner_size(LogicalSize::new(size.x, size.y));
    if let Some(monitor) = monitor.filter(|_| remembered != Some(size)) {
        let corner = monitor.position();
        let gap = (screen - size).max(Vec2::ZERO) * monitor.scale_factor() as f32;
        // Above the middle, since the title bar comes on top of the size.
        window.set_outer_position(PhysicalPosition::new(corner.x as f32 + gap.x / 2.0, corner.y as f32 + gap.y / 4.0));
    }
}

/// Keeps the window within the pixels that `device` can draw. A window manager may force more on it, which makes
/// drawing fail; the window then shrinks back, where wgpu would panic.
pub fn keep_within(window: &Arc<Window>, device: &wgpu::Device) {
    let largest = device.limits().max_texture_dimension_2d;
    window.set_max_inner_size(Some(PhysicalSize::new(largest, largest)));
    let window = Arc::downgrade(window);
    let was_too_large = std::sync::atomic::AtomicBool::new(false);
    device.on_uncaptured_error(Arc::new(move |error| {
        use std::sync::atomic::Ordering::Relaxed;
        if let Some(window) = window.upgrade() {
            let PhysicalSize { width, height } = window.inner_size();
            if width.max(height) > largest {
                was_too_large.store(true, Relaxed);
                window.set_fullscreen(None);
                window.set_maximized(false);
                let _ = window.request_inner_size(PhysicalSize::new(width.min(largest), height.min(largest)));
            }
        }
        // Frames that were begun at that size still fail after it has shrunk.
        let is_about_size = matches!(error, wgpu::Error::Validation { .. }) && was_too_large.load(Relaxed);
        assert!(is_about_size, "{error}");
    }));
}

pub fn remember(window: &Window, storage: &mut dyn eframe::Storage) {
    let size = window.inner_size().to_logical::<f32>(window.scale_factor());
    // Windows gives a minimised window no size.
    if !fills_the_screen(window) && window.is_minimized() != Some(true) && size.width > 0.0 {
        eframe::set_value(storage, KEY, &vec2(size.width, size.height));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_fits_the_screen_and_keeps_a_size_that_does() {
        let laptop = vec2(1366.0, 768.0);
        let desk = vec2(2560.0, 1440.0);
        assert_eq!(
            [laptop, desk, Vec2::INFINITY].map(|screen| fitted(None, screen)),
            [laptop - MARGIN, FIRST_SIZE, FIRST_SIZE]
        );
        let large = vec2(2000.0, 700.0);
        assert_eq!([laptop, desk].map(|screen| fitted(Some(large), screen)), [laptop - MARGIN, large]);
        assert_eq!(fitted(Some(vec2(3.0, -1.0)), laptop), LEAST_SIZE);
    }
}
