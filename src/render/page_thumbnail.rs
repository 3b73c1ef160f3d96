//! The gallery's pictures in a page. They come as WebP, a fifth of the size of the GIF, and the browser unpacks them.

use crate::platform::host;
use eframe::egui::ColorImage;

const SIZE: [usize; 2] = [320, 200];

pub fn of(key: &str) -> Option<ColorImage> {
    let pixels = host::thumbnail(key).filter(|pixels| pixels.len() == 4 * SIZE[0] * SIZE[1])?;
    Some(ColorImage::from_rgba_unmultiplied(SIZE, &pixels))
}
