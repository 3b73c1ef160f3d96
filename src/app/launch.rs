//! Opening the native window, or saying why it cannot open.

use super::opening::Opening;
use super::placement;
use super::preferences::Preferences;
use super::window::App;
use crate::live::job::catch_panic;
use crate::render::Gpu;
use crate::render::offscreen::NO_ADAPTER;
use anyhow::{Result, anyhow};
use eframe::egui;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const NO_DISPLAY: &str = "no display was found: start spdg in a desktop session (with DISPLAY or WAYLAND_DISPLAY set), \
    or use `spdg run`, which needs none";

const NO_LIBRARY: &str = "a system library that the window needs is missing: on Debian and Ubuntu, install \
    libxkbcommon-x11-0, libxcursor1 and libxi6, or use `spdg run`, which needs none";

const START_AGAIN: &str = "start spdg again, and it will offer any flow that you had stirred or edited";

/// Nothing can be drawn on a lost device, so the window closes, which keeps its flow.
fn close_on_loss(device: &wgpu::Device, context: egui::Context, is_lost: Arc<AtomicBool>) {
    device.set_device_lost_callback(move |_, _| {
        is_lost.store(true, Ordering::Relaxed);
        context.send_viewport_cmd_to(egui::ViewportId::ROOT, egui::ViewportCommand::Close);
    });
}

fn names_a_library(message: &str) -> bool {
    message.starts_with("Library ") || message.contains("shared libraries")
}

pub fn open_window(opening: Opening) -> Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_title("spdg")
        .with_app_id("spdg")
        .with_inner_size(placement::FIRST_SIZE)
        .with_min_inner_size(placement::LEAST_SIZE)
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png"))?);
    let wgpu_options =
        eframe::WgpuConfiguration { wgpu_setup: crate::render::adapter::setup().into(), ..Default::default() };
    let options = eframe::NativeOptions { viewport, wgpu_options, dithering: false, ..Default::default() };
    let is_lost = Arc::<AtomicBool>::default();
    let create: eframe::AppCreator = Box::new(|creation| {
        let preferences = creation.storage.and_then(|storage| eframe::get_value(storage, Preferences::KEY));
        let gpu = creation.wgpu_render_state.clone().map(Gpu::new);
        let mut app = App::new(&creation.egui_ctx, gpu, preferences.unwrap_or_default(), opening)?;
        app.state.files.window = creation.winit_window().cloned();
        creation.winit_window().inspect(|window| placement::restore(window, creation.storage));
        if let Some(folder) = eframe::storage_dir("spdg") {
            app.state.files.recovery.begin(folder.join("kept"), &app.state.session.wake);
        }
        if let Some(state) = &creation.wgpu_render_state {
            close_on_loss(&state.device, creation.egui_ctx.clone(), is_lost.clone());
            creation.winit_window().inspect(|window| placement::keep_within(window, &state.device));
        }
        Ok(Box::new(app))
    });
    // The windowing crates load some libraries as they go, and panic if one is missing.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.payload_as_str().is_some_and(names_a_library) {
            report_panic(panic);
        }
    }));
    let result = catch_panic(|| eframe::run_native("spdg", options, create));
    anyhow::ensure!(!is_lost.load(Ordering::Relaxed), "the graphics device was lost; {START_AGAIN}");
    let result = result.map_err(|message| match names_a_library(&message) {
        true => anyhow!(NO_LIBRARY),
        false => anyhow!("the window crashed; {START_AGAIN}. The cause: {message}"),
    })?;
    result.map_err(|error| match error {
        error if names_a_library(&error.to_string()) => anyhow!(NO_LIBRARY),
        eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => anyhow!(NO_DISPLAY),
        eframe::Error::Wgpu(cause) => {
            anyhow!("{NO_ADAPTER}. With a driver, try WGPU_BACKEND=vulkan, dx12, metal or gl. The cause: {cause}")
        }
        error => anyhow!("the window could not open: {error}; `spdg run` works without one"),
    })
}
