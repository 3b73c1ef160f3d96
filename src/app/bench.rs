//! Timing the window's own work, with no display.

use super::opening::Opening;
use super::window::App;
use crate::case::presets;
use crate::platform::Instant;
use crate::render::Gpu;
use crate::render::offscreen::{headless_state, upload};
use anyhow::Result;
use eframe::egui;
use eframe::egui_wgpu::ScreenDescriptor;
use std::time::Duration;

const SIZE: [u32; 2] = [1400, 860];
const FRAMES: usize = 150;

/// The median time for layout, tessellation and uploads of a frame that brings a new picture of the default preset.
pub fn frame_time() -> Result<Duration> {
    let context = egui::Context::default();
    let state = headless_state()?;
    let opening = Opening::Flow(Box::new(presets::load(presets::DEFAULT)?.into()));
    let mut app = App::new(&context, Some(Gpu::new(state.clone())), Default::default(), opening)?;
    let screen = ScreenDescriptor { size_in_pixels: SIZE, pixels_per_point: 1.0 };
    let area = egui::Rect::from_min_size(egui::Pos2::ZERO, SIZE.map(|pixels| pixels as f32).into());
    let mut times = Vec::new();
    for _ in 0..FRAMES {
        // Rasterising is left out: the last frame's is over, and a new picture has arrived.
        state.device.poll(wgpu::PollType::wait_indefinitely())?;
        std::thread::sleep(Duration::from_millis(30));
        let started = Instant::now();
        let output =
            context.run_ui(egui::RawInput { screen_rect: Some(area), ..Default::default() }, |ui| app.show(ui));
        let mut encoder = state.device.create_command_encoder(&Default::default());
        upload(&state, &context, output, &screen, &mut encoder);
        times.push(started.elapsed());
        state.queue.submit([encoder.finish()]);
    }
    times.sort();
    Ok(times[FRAMES / 2])
}
