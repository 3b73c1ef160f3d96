//! The gallery's pictures. `spdg gallery` draws them ahead of time, so that showing them costs no simulation.
//!
//! They are the frames of `assets/gallery.gif`, in the order of the keys in `assets/gallery.txt`.

use super::gif_palette::GifPalette;
use super::offscreen::Offscreen;
use super::theme::Palette;
use super::{Figure, Look};
use crate::export::atomic;
use crate::sample::Picture;
use anyhow::Result;
use eframe::egui::{self, ColorImage, Rect, Vec2, vec2};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

pub const SIZE: [u32; 2] = [320, 200];
const GAP: f32 = 2.0;

/// By keys such as "preset/abc", "lesson/div-curl", "comparison/three-forms" and "lab".
pub type Sheet = BTreeMap<String, gif::Frame<'static>>;

pub static BUILT_IN: LazyLock<Sheet> = LazyLock::new(|| {
    let frames = gif::DecodeOptions::new().read_info(&include_bytes!("../../assets/gallery.gif")[..]);
    let keys = include_str!("../../assets/gallery.txt").lines().map(String::from);
    keys.zip(frames.into_iter().flatten().flatten()).collect()
});

pub fn of(key: &str) -> Option<ColorImage> {
    let frame = BUILT_IN.get(key)?;
    let (palette, _) = frame.palette.as_ref()?.as_chunks::<3>();
    let pixels: Vec<u8> = frame.buffer.iter().flat_map(|&index| palette[usize::from(index)]).collect();
    Some(ColorImage::from_rgb([frame.width, frame.height].map(usize::from), &pixels))
}

/// The middle of each of `pictures`, side by side, with no axes and no text.
pub fn draw(offscreen: &mut Offscreen, pictures: &[Arc<Picture>], look: &Look) -> Result<gif::Frame<'static>> {
    let runs = pictures.len() as f32;
    let [width, height] = SIZE.map(|side| side as f32);
    let room = vec2((width + GAP) / runs - GAP, height);
    let pixels = offscreen.paint(SIZE, 1.0, look.dark, |ui, gpu| {
        for (slot, picture) in pictures.iter().enumerate() {
            let shown = Rect::from_min_size(egui::pos2(slot as f32 * (room.x + GAP), 0.0), room);
            let sides = Vec2::from(picture.plane.drawn_sides(&picture.mesh).map(|side| side as f32));
            let size = if picture.volume { Vec2::splat(1.35 * room.y) } else { sides * (room / sides).max_elem() };
            let centre = shown.center() + vec2(shift_to_solid(picture, size.x, room.x), 0.0);
            let figure = Figure::bare(picture, look, Rect::from_center_size(centre, size));
            figure.paint_field(&ui.painter().with_clip_rect(shown), Some(gpu), slot);
        }
    })?;
    let background = Palette::new(look.dark).background;
    let mut palette = GifPalette::new(look.colours(&pictures[0]), 64, background, std::slice::from_ref(&pixels));
    let indices = palette.indices(&pixels);
    Ok(gif::Frame::from_palette_pixels(SIZE[0] as u16, SIZE[1] as u16, indices, palette.entries.as_flattened(), None))
}

/// How far to move a slice of this `width` sideways, so that cutting it to `room` keeps its first solid.
fn shift_to_solid(picture: &Picture, width: f32, room: f32) -> f32 {
    let Some(section) = picture.sections.first().filter(|_| !picture.volume) else { return 0.0 };
    let axis = picture.plane.axes()[0];
    let from_middle = section.centroid[axis] - picture.mesh.coordinate(axis, 0.5);
    let offset = (from_middle / picture.mesh.shown_size[axis]) as f32 * width;
    let spare = 0.5 * (width - room).max(0.0);
    (offset.clamp(-0.3 * room, 0.3 * room) - offset).clamp(-spare, spare)
}

pub fn write(folder: &Path, sheet: &Sheet) -> Result<()> {
    atomic::write(&folder.join("gallery.gif"), |writer| {
        let mut encoder = gif::Encoder::new(writer, SIZE[0] as u16, SIZE[1] as u16, &[])?;
        sheet.values().try_for_each(|frame| encoder.write_frame(frame))?;
        Ok(encoder.into_inner().map(drop)?)
    })?;
    atomic::write(&folder.join("gallery.txt"), |writer| {
        Ok(sheet.keys().try_for_each(|key| writeln!(writer, "{key}"))?)
    })
}
