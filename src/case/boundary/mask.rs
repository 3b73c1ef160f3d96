//! The shape in a picture: how much of each pixel is solid.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ndarray::{Array2, s};

/// A larger picture is averaged down to this many pixels a side.
const MAX_SIDE: usize = 1024;

/// Which part of a picture is the solid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shade {
    Dark,
    Light,
}

pub const SHADES: &[(&str, Shade)] = &[("dark", Shade::Dark), ("light", Shade::Light)];

/// From 0 in the fluid to 255 in the solid, by rows from the bottom.
#[derive(Clone, Debug, PartialEq)]
pub struct Mask(Array2<u8>);

/// A mask, and how its picture was understood.
pub struct Interpreted {
    pub mask: Mask,
    pub shade: Shade,
    /// Whether the shade was guessed, and the other one is as likely.
    pub is_doubtful: bool,
}

impl Mask {
    /// Unless a `shade` is given, the fluid is the one that most of the picture's rim has.
    pub fn of_brightness(brightness: &Array2<f64>, shade: Option<Shade>) -> Result<Interpreted, String> {
        let darkest = brightness.fold(f64::INFINITY, |least, value| least.min(*value));
        let lightest = brightness.fold(f64::NEG_INFINITY, |most, value| most.max(*value));
        if lightest - darkest < 0.02 {
            return Err("is all of one shade, so it shows no solid".into());
        }
        let lightness = reduced(brightness).mapv(|value| (value - darkest) / (lightest - darkest));
        let rim = [s![0, ..], s![-1, ..], s![.., 0], s![.., -1]].map(|line| lightness.slice(line));
        let has_light_rim = rim.iter().flatten().map(|value| value - 0.5).sum::<f64>() > 0.0;
        let is_mostly_light = lightness.mean().unwrap_or_default() > 0.5;
        let is_doubtful = shade.is_none() && has_light_rim != is_mostly_light;
        let shade = shade.unwrap_or(if has_light_rim { Shade::Dark } else { Shade::Light });
        let coverage = lightness.mapv(|value| if shade == Shade::Light { value } else { 1.0 - value });
        Ok(Interpreted { mask: Self(sharpened(&coverage)), shade, is_doubtful })
    }

    /// Whether the point at these shares of the width and the height is solid. Beyond the rim, the rim goes on.
    pub fn contains(&self, [right, up]: [f64; 2]) -> bool {
        let between = |share: f64, count: usize| {
            let place = (share * count as f64 - 0.5).clamp(0.0, (count - 1) as f64);
            let first = place as usize;
            [(first, 1.0 - place.fract()), ((first + 1).min(count - 1), place.fract())]
        };
        let mut coverage = 0.0;
        for (row, row_weight) in between(up, self.0.nrows()) {
            for (column, column_weight) in between(right, self.0.ncols()) {
                coverage += row_weight * column_weight * f64::from(self.0[(row, column)]);
            }
        }
        coverage > 127.5
    }

    /// As a grey PNG in base 64, for a case that must not depend on a file.
    pub fn encode(&self) -> String {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.0.ncols() as u32, self.0.nrows() as u32);
        encoder.set_color(png::ColorType::Grayscale);
        let pixels: Vec<u8> = self.0.slice(s![..;-1, ..]).iter().copied().collect();
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels))
            .expect("memory takes any picture");
        STANDARD.encode(bytes)
    }

    pub fn decode(text: &str) -> Option<Self> {
        let bytes = STANDARD.decode(text).ok()?;
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().ok()?;
        let (width, height) = reader.info().size();
        if width.max(height) as usize > MAX_SIDE {
            return None;
        }
        let mut pixels = vec![0; reader.output_buffer_size()?];
        reader.next_frame(&mut pixels).ok()?;
        let rows = Array2::from_shape_vec((height as usize, width as usize), pixels).ok()?;
        Some(Self(rows.slice(s![..;-1, ..]).to_owned()))
    }
}

/// The means over blocks of pixels, of which there are at most [`MAX_SIDE`] a side.
fn reduced(picture: &Array2<f64>) -> Array2<f64> {
    let block = |index: usize, length: usize| {
        let count = length.min(MAX_SIDE);
        (index * length + count / 2) / count..((index + 1) * length + count / 2) / count
    };
    let (rows, columns) = picture.dim();
    if rows.max(columns) <= MAX_SIDE {
        return picture.clone();
    }
    Array2::from_shape_fn((rows.min(MAX_SIDE), columns.min(MAX_SIDE)), |(row, column)| {
        picture.slice(s![block(row, rows), block(column, columns)]).mean().unwrap_or_default()
    })
}

/// Shades of grey place the outline between two pixels. Elsewhere they would only take up room.
fn sharpened(coverage: &Array2<f64>) -> Array2<u8> {
    let (rows, columns) = coverage.dim();
    Array2::from_shape_fn((rows, columns), |(row, column)| {
        let is_solid = coverage[(row, column)] > 0.5;
        let around = |index: usize, length: usize| index.saturating_sub(1)..(index + 2).min(length);
        let differs = |near: usize| around(column, columns).any(|beside| (coverage[(near, beside)] > 0.5) != is_solid);
        let is_on_outline = around(row, rows).any(differs);
        (255.0 * if is_on_outline { coverage[(row, column)] } else { f64::from(is_solid) }).round() as u8
    })
}
