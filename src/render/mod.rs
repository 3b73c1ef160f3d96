//! Drawing a picture with wgpu and egui. The window and the exported files share all of it.

pub mod adapter;
pub mod axes;
pub mod camera;
pub mod colour_map;
mod device;
mod drawing;
pub mod export;
pub mod figure;
pub mod film;
mod framing;
mod gif_palette;
pub mod gpu;
pub mod mp4;
pub mod offscreen;
mod overlays;
mod paint;
mod slice_pass;
pub mod solids;
pub mod theme;
#[cfg_attr(target_family = "wasm", path = "page_thumbnail.rs")]
pub mod thumbnail;
mod volume_pass;

#[cfg(test)]
mod tests;

pub use figure::{Figure, Look};
pub use framing::Framing;
pub use gpu::Gpu;
