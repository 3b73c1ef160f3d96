//! What is asked of the graphics adapter: the least that the shaders need, and the largest pictures that it has.

use eframe::egui_wgpu::WgpuSetupCreateNew;
use std::sync::Arc;

/// egui by itself asks for textures of exactly 8192 pixels, which refuses a weaker adapter and wastes a stronger one.
fn limits(adapter: wgpu::Limits) -> wgpu::Limits {
    wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter)
}

/// How to open a device, for a window or without one.
pub fn setup() -> WgpuSetupCreateNew {
    let describe = |adapter: &wgpu::Adapter| wgpu::DeviceDescriptor {
        required_limits: limits(adapter.limits()),
        ..Default::default()
    };
    WgpuSetupCreateNew { device_descriptor: Arc::new(describe), ..WgpuSetupCreateNew::without_display_handle() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_device_is_asked_for_all_the_pixels_that_its_adapter_has_and_no_more() {
        for side in [2048, 4096, 16384] {
            let adapter = wgpu::Limits { max_texture_dimension_2d: side, ..wgpu::Limits::downlevel_webgl2_defaults() };
            let asked = super::limits(adapter.clone());
            assert!(asked.check_limits(&adapter) && asked.max_texture_dimension_2d == side);
        }
    }
}
