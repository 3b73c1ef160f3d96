//! Draws figures into memory, with no window and no display.

use super::adapter;
use super::device::{Image, begin_pass};
use super::theme::{self, Palette};
use super::{Figure, Gpu, Look};
use crate::sample::Picture;
use anyhow::{Result, anyhow};
use eframe::egui::{self, Rect, vec2};
use eframe::egui_wgpu::{RenderState, RendererOptions, ScreenDescriptor, WgpuConfiguration, WgpuSetup};
use std::sync::Arc;

/// The size in points of one figure. Text and lines scale with the picture, so any size looks alike.
const FIGURE_POINTS: egui::Vec2 = vec2(760.0, 700.0);
/// The same for each of several, which are seen smaller.
const COMPARED_POINTS: egui::Vec2 = vec2(480.0, 500.0);

#[cfg_attr(target_family = "wasm", allow(dead_code))]
pub const NO_ADAPTER: &str = "no graphics adapter was found: install a Vulkan or OpenGL driver (on Debian and Ubuntu, \
    mesa-vulkan-drivers draws in software), or use `spdg run`, which needs none";

pub struct Offscreen {
    gpu: Gpu,
    context: egui::Context,
    target: Image,
}

#[cfg_attr(target_family = "wasm", allow(dead_code))]
fn open(wgpu_setup: WgpuSetup) -> Result<RenderState> {
    let configuration = WgpuConfiguration { wgpu_setup, ..Default::default() };
    let instance = pollster::block_on(configuration.wgpu_setup.new_instance());
    let options = RendererOptions { dithering: false, ..Default::default() };
    pollster::block_on(RenderState::create(&configuration, &instance, None, options)).map_err(|_| anyhow!(NO_ADAPTER))
}

/// WebGL2 on a canvas that is never shown. Unlike WebGPU, it hands back its pixels without a turn of the event loop.
#[cfg(target_family = "wasm")]
fn open_device() -> Result<RenderState> {
    let refusal = || anyhow!("this browser cannot draw outside the page, so it cannot export pictures");
    let mut setup = adapter::setup();
    setup.instance_descriptor.backends = wgpu::Backends::GL;
    setup.instance_descriptor.backend_options.gl.fence_behavior = wgpu::GlFenceBehavior::AutoFinish;
    let configuration = WgpuConfiguration { wgpu_setup: setup.into(), ..Default::default() };
    let instance = pollster::block_on(configuration.wgpu_setup.new_instance());
    let canvas = web_sys::OffscreenCanvas::new(1, 1).map_err(|_| refusal())?;
    let surface = instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas)).map_err(|_| refusal())?;
    let options = RendererOptions { dithering: false, ..Default::default() };
    pollster::block_on(RenderState::create(&configuration, &instance, Some(&surface), options)).map_err(|_| refusal())
}

/// OpenGL is loaded only if nothing else will do: Mesa's two drivers are fragile in one process.
#[cfg(not(target_family = "wasm"))]
fn open_device() -> Result<RenderState> {
    let among = |backends: wgpu::Backends| {
        let mut setup = adapter::setup();
        setup.instance_descriptor.backends &= backends;
        open(setup.into())
    };
    among(wgpu::Backends::PRIMARY).or_else(|_| among(wgpu::Backends::GL))
}

/// A renderer that needs no window.
#[cfg(not(test))]
pub fn headless_state() -> Result<RenderState> {
    open_device()
}

/// Tests run side by side, and opening several devices at once crashes some software drivers. So they share one.
#[cfg(test)]
pub fn headless_state() -> Result<RenderState> {
    static FIRST: std::sync::LazyLock<Option<RenderState>> = std::sync::LazyLock::new(|| open_device().ok());
    let RenderState { instance, adapter, device, queue, .. } = FIRST.clone().ok_or_else(|| anyhow!(NO_ADAPTER))?;
    open(WgpuSetup::Existing(eframe::egui_wgpu::WgpuSetupExisting { instance, adapter, device, queue }))
}

/// Hands a frame's textures and shapes to the renderer, and returns what is to be drawn.
pub fn upload(
    state: &RenderState,
    context: &egui::Context,
    mut output: egui::FullOutput,
    screen: &ScreenDescriptor,
    encoder: &mut wgpu::CommandEncoder,
) -> Vec<egui::ClippedPrimitive> {
    let mut renderer = state.renderer.write();
    for (id, deltas) in &output.textures_delta.set {
        deltas.iter().for_each(|delta| renderer.update_texture(&state.device, &state.queue, *id, delta));
    }
    output.textures_delta.clear();
    let primitives = context.tessellate(output.shapes, screen.pixels_per_point);
    renderer.update_buffers(&state.device, &state.queue, encoder, &primitives, screen);
    primitives
}

impl Offscreen {
    pub fn new() -> Result<Self> {
        let context = egui::Context::default();
        theme::install(&context);
        Ok(Self { gpu: Gpu::new(headless_state()?), context, target: Image::default() })
    }

    /// The pixels of `pictures` side by side, as RGB from the top left.
    pub fn draw(&mut self, pictures: &[Arc<Picture>], look: &Look, size: [u32; 2]) -> Result<Vec<u8>> {
        let pixels = vec2(size[0] as f32, size[1] as f32);
        let runs = pictures.len() as f32;
        let points = if runs > 1.0 { COMPARED_POINTS * vec2(runs, 1.0) } else { FIGURE_POINTS };
        let pixels_per_point = (pixels / points).min_elem().max(0.75_f32.min(pixels.min_elem() / 300.0));
        let area = Rect::from_min_size(egui::Pos2::ZERO, pixels / pixels_per_point).shrink(8.0);
        self.paint(size, pixels_per_point, look.dark, |ui, gpu| {
            for (slot, figure) in Figure::row(area, pixels_per_point, pictures, look).iter().enumerate() {
                figure.paint(ui.painter(), Some(gpu), slot);
            }
        })
    }

    /// The pixels of whatever `content` paints, as RGB from the top left.
    pub fn paint(
        &mut self,
        size: [u32; 2],
        pixels_per_point: f32,
        dark: bool,
        content: impl FnMut(&mut egui::Ui, &mut Gpu),
    ) -> Result<Vec<u8>> {
        let largest = self.gpu.largest_side();
        anyhow::ensure!(
            size.iter().all(|&side| side <= largest),
            "this graphics adapter draws at most {largest} pixels a side: choose a smaller size"
        );
        let device = self.gpu.device.clone();
        // Without a scope, wgpu panics when a large picture exhausts the adapter's memory.
        let scopes = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::OutOfMemory]
            .map(|filter| device.device.push_error_scope(filter));
        let (buffer, row_bytes) = self.render(size, pixels_per_point, dark, content);
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        if let Some(error) = errors.first() {
            return Err(anyhow!("the graphics adapter cannot draw {}x{} pixels: {error}", size[0], size[1]));
        }
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        device.device.poll(wgpu::PollType::wait_indefinitely())?;
        let mapped = buffer.get_mapped_range(..)?;
        let pixels =
            mapped.chunks_exact(row_bytes as usize).flat_map(|row| &row.as_chunks::<4>().0[..size[0] as usize]);
        Ok(pixels.flat_map(|&[r, g, b, _]| [r, g, b]).collect())
    }

    /// Returns a buffer that will hold the RGBA pixels, and the bytes in each of its rows.
    fn render(
        &mut self,
        size: [u32; 2],
        pixels_per_point: f32,
        dark: bool,
        mut content: impl FnMut(&mut egui::Ui, &mut Gpu),
    ) -> (wgpu::Buffer, u32) {
        let area = Rect::from_min_size(egui::Pos2::ZERO, vec2(size[0] as f32, size[1] as f32) / pixels_per_point);
        self.context.set_theme(egui::Theme::from_dark_mode(dark));
        let mut input = egui::RawInput {
            screen_rect: Some(area),
            max_texture_side: Some(self.gpu.largest_side().min(4096) as usize),
            ..Default::default()
        };
        input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(pixels_per_point);
        let output = self.context.run_ui(input, |ui| content(ui, &mut self.gpu));

        let state = &self.gpu.state;
        let device = &self.gpu.device;
        let screen = ScreenDescriptor { size_in_pixels: size, pixels_per_point };
        let mut encoder = device.device.create_command_encoder(&Default::default());
        let primitives = upload(state, &self.context, output, &screen, &mut encoder);
        let target = self.target.target(device, size, state.target_format, 1);
        let mut pass = begin_pass(&mut encoder, &target, None, Palette::new(dark).background).forget_lifetime();
        state.renderer.read().render(&mut pass, &primitives, &screen);
        drop(pass);

        let row_bytes = (4 * size[0]).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = device.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(row_bytes) * u64::from(size[1]),
            usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes), ..Default::default() };
        encoder.copy_texture_to_buffer(
            target.texture().as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            target.texture().size(),
        );
        device.queue.submit([encoder.finish()]);
        (buffer, row_bytes)
    }
}
