//! A PNG as a scalar field: its brightness from 0 to 1, the right way up.

use super::contents::{Contents, require_memory};
use crate::platform::files::File;
use ndarray::{Array2, Axis};
use std::io::BufReader;

const MAX_SIDE: u32 = 8192;

fn damaged(error: png::DecodingError) -> String {
    format!("is a damaged or truncated PNG: {error}")
}

/// It is decoded at once, since a note on its orientation may follow the pixels.
pub fn open(file: BufReader<File>) -> Result<Contents, String> {
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::EXPAND);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    if width.max(height) > MAX_SIDE {
        return Err(format!("has {width}×{height} pixels; the limit is {MAX_SIDE} a side"));
    }
    require_memory(24.0 * f64::from(width * height))?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut bytes).map_err(damaged)?;
    // Damage after the pixels can cost no more than that note.
    reader.finish().ok();
    let mut picture = as_shown(brightness(&bytes, &frame), orientation(reader.info()).unwrap_or(1));
    picture.invert_axis(Axis(0));
    let mut contents = Contents::of_array(picture.into_dyn());
    contents.is_picture = true;
    Ok(contents)
}

/// EXIF's number for how the stored pixels are to be turned, which cameras and phones set.
fn orientation(info: &png::Info) -> Option<u32> {
    let note = info.exif_metadata.as_deref()?;
    let note = exif::Reader::new().read_raw(note.strip_prefix(b"Exif\0\0").unwrap_or(note).into()).ok()?;
    note.get_field(exif::Tag::Orientation, exif::In::PRIMARY)?.value.get_uint(0)
}

/// By rows from the top, and columns from the left.
fn as_shown(mut stored: Array2<f64>, orientation: u32) -> Array2<f64> {
    if matches!(orientation, 5..=8) {
        stored.swap_axes(0, 1);
    }
    if matches!(orientation, 3 | 4 | 7 | 8) {
        stored.invert_axis(Axis(0));
    }
    if matches!(orientation, 2 | 3 | 6 | 7) {
        stored.invert_axis(Axis(1));
    }
    stored
}

/// What is transparent counts as black, unless all the rest is black too: then the opacity is the picture.
fn brightness(bytes: &[u8], frame: &png::OutputInfo) -> Array2<f64> {
    let channels = frame.color_type.samples();
    let width = frame.bit_depth as usize / 8;
    let shape = (frame.height as usize, frame.width as usize);
    let channel = |(row, column): (usize, usize), channel: usize| {
        let bytes = &bytes[row * frame.line_size + (column * channels + channel) * width..];
        f64::from(u16::from_be_bytes([bytes[0], bytes[width - 1]])) / f64::from(u16::MAX)
    };
    let has_opacity = channels.is_multiple_of(2);
    let opacity = |pixel| if has_opacity { channel(pixel, channels - 1) } else { 1.0 };
    let luma = |pixel| match channels {
        1 | 2 => channel(pixel, 0),
        _ => 0.2126 * channel(pixel, 0) + 0.7152 * channel(pixel, 1) + 0.0722 * channel(pixel, 2),
    };
    let brightness = Array2::from_shape_fn(shape, |pixel| luma(pixel) * opacity(pixel));
    let is_ink = has_opacity && brightness.iter().all(|&value| value == 0.0);
    if is_ink { Array2::from_shape_fn(shape, opacity) } else { brightness }
}
