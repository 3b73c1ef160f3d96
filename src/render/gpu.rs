//! The pipelines, built once, and a texture for each figure that is redrawn only when it would change.

use super::device::Device;
use super::drawing::Drawing;
use super::figure::Look;
use super::slice_pass::{SliceImages, SlicePass};
use super::volume_pass::{VolumeImages, VolumePass};
use crate::sample::Window;
use eframe::egui::TextureId;
use eframe::egui_wgpu::RenderState;

/// The resolution of the slice inside the 3D view.
const EMBEDDED_SLICE: u32 = 512;

/// A figure, its texture, and the name by which egui knows that.
struct Drawn {
    drawing: Drawing,
    view: wgpu::TextureView,
    id: TextureId,
}

#[derive(Default)]
struct Slot {
    drawn: Option<Drawn>,
    slice: SliceImages,
    volume: VolumeImages,
}

pub struct Gpu {
    pub state: RenderState,
    pub(super) device: Device,
    slice: SlicePass,
    volume: VolumePass,
    slots: Vec<Slot>,
}

impl Gpu {
    pub fn new(state: RenderState) -> Self {
        let device = Device::new(&state.device, &state.queue);
        Self { slice: SlicePass::new(&device), volume: VolumePass::new(&device), slots: Vec::new(), device, state }
    }

    /// Whether the processor does the rasterising.
    pub fn is_software(&self) -> bool {
        self.state.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// The most pixels along a side of a texture.
    pub fn largest_side(&self) -> u32 {
        self.device.device.limits().max_texture_dimension_2d
    }

    /// The texture of the figure in place `slot`; none if there is nothing to draw.
    pub(super) fn texture(&mut self, slot: usize, mut drawing: Drawing) -> Option<TextureId> {
        drawing.size = drawing.size.map(|pixels| pixels.clamp(1, self.largest_side()));
        self.slots.resize_with(self.slots.len().max(slot + 1), Slot::default);
        let slot = &mut self.slots[slot];
        let device = &self.device;
        if let Some(drawn) = slot.drawn.as_ref().filter(|drawn| drawn.drawing == drawing) {
            return Some(drawn.id);
        }
        let mut encoder = device.device.create_command_encoder(&Default::default());
        let slice = drawing.picture.slice.as_ref().ok();
        let view = if drawing.picture.volume {
            let look = Look { window: Window::default(), ..drawing.look.clone() };
            let whole =
                Drawing { look, size: [EMBEDDED_SLICE; 2], pixels_per_point: 1.0, picture: drawing.picture.clone() };
            let slice = slice
                .filter(|_| drawing.look.overlays.slice_plane)
                .map(|slice| self.slice.draw(device, &mut encoder, &mut slot.slice, slice, &whole));
            self.volume.draw(device, &mut encoder, &mut slot.volume, slice, &drawing)
        } else {
            self.slice.draw(device, &mut encoder, &mut slot.slice, slice?, &drawing)
        };
        device.queue.submit([encoder.finish()]);

        let mut renderer = self.state.renderer.write();
        let filter = wgpu::FilterMode::Linear;
        let id = match &slot.drawn {
            Some(drawn) if drawn.view == view => drawn.id,
            Some(drawn) => {
                renderer.update_egui_texture_from_wgpu_texture(&device.device, &view, filter, drawn.id);
                drawn.id
            }
            None => renderer.register_native_texture(&device.device, &view, filter),
        };
        slot.drawn = Some(Drawn { drawing, view, id });
        Some(id)
    }
}
