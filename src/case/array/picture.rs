//! A PNG as a scalar field: its brightness from 0 to 1, the right way up.

use crate::platform::files::File;
use ndarray::Array2;
use std::io::BufReader;

const MAX_SIDE: u32 = 8192;

pub struct Picture(png::Reader<BufReader<File>>);

fn damaged(error: png::DecodingError) -> String {
    format!("is a damaged or truncated PNG: {error}")
}

impl Picture {
    pub fn open(file: BufReader<File>) -> Result<Self, String> {
        let mut decoder = png::Decoder::new(file);
        decoder.set_transformations(png::Transformations::EXPAND);
        let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
        if width.max(height) > MAX_SIDE {
            return Err(format!("has {width}×{height} pixels; the limit is {MAX_SIDE} a side"));
        }
        decoder.read_info().map(Self).map_err(damaged)
    }

    /// Rows and columns.
    pub fn shape(&self) -> [usize; 2] {
        let (width, height) = self.0.info().size();
        [height as usize, width as usize]
    }

    /// What is transparent counts as black, unless all the rest is black too: then the opacity is the picture.
    pub fn brightness(mut self) -> Result<Array2<f64>, String> {
        let mut bytes = vec![0; self.0.output_buffer_size().unwrap_or_default()];
        let frame = self.0.next_frame(&mut bytes).map_err(damaged)?;
        let (channels, width) = (frame.color_type.samples(), frame.bit_depth as usize / 8);
        let shape = (frame.height as usize, frame.width as usize);
        let channel = |(row, column): (usize, usize), channel: usize| {
            let bytes = &bytes[(shape.0 - 1 - row) * frame.line_size + (column * channels + channel) * width..];
            f64::from(u16::from_be_bytes([bytes[0], bytes[width - 1]])) / f64::from(u16::MAX)
        };
        let opacity = |pixel| if channels % 2 == 0 { channel(pixel, channels - 1) } else { 1.0 };
        let luma = |pixel| match channels {
            1 | 2 => channel(pixel, 0),
            _ => 0.2126 * channel(pixel, 0) + 0.7152 * channel(pixel, 1) + 0.0722 * channel(pixel, 2),
        };
        let brightness = Array2::from_shape_fn(shape, |pixel| luma(pixel) * opacity(pixel));
        let is_ink = channels % 2 == 0 && brightness.iter().all(|&value| value == 0.0);
        Ok(if is_ink { Array2::from_shape_fn(shape, opacity) } else { brightness })
    }
}
