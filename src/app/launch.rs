//! Opening the native window, or saying why it cannot open.

use super::placement;
use super::preferences::Preferences;
use super::window::{App, Opening};
use crate::live::job::catch_panic;
use crate::render::Gpu;
use crate::render::offscreen::NO_ADAPTER;
use anyhow::{Result, anyhow};
use eframe::egui;

const NO_DISPLAY: &str = "no display was found: start spdg in a desktop session (with DISPLAY or WAYLAND_DISPLAY set), \
    or use `spdg run`, which needs none";

const NO_LIBRARY: &str = "a system library that the window needs is missing: on Debian and Ubuntu, install \
    libxkbcommon-x11-0, libxcursor1 and libxi6, or use `spdg run`, which needs none";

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
    let options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    let create: eframe::AppCreator = Box::new(|creation| {
        let preferences = creation.storage.and_then(|storage| eframe::get_value(storage, Preferences::KEY));
        let gpu = creation.wgpu_render_state.clone().map(Gpu::new);
        let mut app = App::new(&creation.egui_ctx, gpu, preferences.unwrap_or_default(), opening)?;
        app.state.files.window = creation.winit_window().cloned();
        creation.winit_window().inspect(|window| placement::restore(window, creation.storage));
        Ok(Box::new(app))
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
