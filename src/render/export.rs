//! Pictures as PNG, and runs as GIF.

use super::Look;
use super::offscreen::Offscreen;
use crate::export::atomic;
use crate::live::scene::Scene;
use crate::live::timeline::Timeline;
use crate::sample::{Picture, Request};
use anyhow::Result;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

pub const SIDE: RangeInclusive<u32> = 64..=8192;
pub const FRAMES: RangeInclusive<i64> = 2..=1000;
pub const DEFAULT_FRAMES: u32 = 60;
/// In hundredths of a second.
const FRAME_DELAY: u16 = 6;

/// A size such as 1200x1000.
pub fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDE.contains(side));
    let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or_else(|| {
        format!("the size must be WIDTHxHEIGHT, each from {} to {} pixels, not \"{text}\"", SIDE.start(), SIDE.end())
    })
}

pub fn write_png(
    path: &Path,
    offscreen: &mut Offscreen,
    pictures: &[Arc<Picture>],
    look: &Look,
    size: [u32; 2],
) -> Result<()> {
    save_png(path, &offscreen.draw(pictures, look, size)?, size)
}

/// Writes `pixels`, which are RGB from the top left.
pub fn save_png(path: &Path, pixels: &[u8], size: [u32; 2]) -> Result<()> {
    atomic::write(path, |writer| {
        let mut encoder = png::Encoder::new(writer, size[0], size[1]);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels)?;
        Ok(writer.finish()?)
    })
}

/// A run at even steps of simulated time.
pub struct Animation<'a> {
    pub timeline: &'a Timeline,
    pub span: [f64; 2],
    pub frames: u32,
    pub request: Request,
    pub look: Look,
    /// Whether the colour range is that of the whole run, and not the look's.
    pub automatic_range: bool,
    pub size: [u32; 2],
}

impl Animation<'_> {
    /// Replays the run and hands each frame's pictures to `visit`.
    fn play(&self, request: &Request, mut visit: impl FnMut(u32, Vec<Arc<Picture>>) -> Result<()>) -> Result<()> {
        let (mut scene, [start, end]) = (Scene::default(), self.span);
        for frame in 0..self.frames {
            self.timeline.replay(&mut scene, start + (end - start) * f64::from(frame) / f64::from(self.frames - 1))?;
            visit(frame, scene.pictures(request)?)?;
        }
        Ok(())
    }

    /// The run is played twice, first for its colour range, so that memory does not grow with the frames.
    pub fn write_gif(mut self, path: &Path, offscreen: &mut Offscreen, report: impl Fn(f64)) -> Result<()> {
        let (mut range, mut levels, frames) = ([f64::INFINITY, f64::NEG_INFINITY], Vec::new(), f64::from(self.frames));
        self.play(&Request { traces: false, ..self.request.clone() }, |frame, pictures| {
            let [low, high] = super::figure::shared_range(&pictures);
            range = [range[0].min(low), range[1].max(high)];
            // Levels from the middle of the run show something both before and after it.
            if frame == self.frames / 2 {
                levels = pictures[0].surfaces.iter().map(|surface| surface.level).collect();
            }
            report(0.3 * f64::from(frame) / frames);
            Ok(())
        })?;
        self.request.levels = levels;
        if self.automatic_range {
            self.look.range = range;
        }
        let [width, height] = self.size.map(|side| side as u16);
        atomic::write(path, |writer| {
            let mut encoder = gif::Encoder::new(writer, width, height, &[])?;
            encoder.set_repeat(gif::Repeat::Infinite)?;
            self.play(&self.request, |frame, pictures| {
                let pixels = offscreen.draw(&pictures, &self.look, self.size)?;
                encoder.write_frame(&gif::Frame {
                    delay: FRAME_DELAY,
                    ..gif::Frame::from_rgb_speed(width, height, &pixels, 12)
                })?;
                report(0.3 + 0.7 * f64::from(frame) / frames);
                Ok(())
            })?;
            Ok(encoder.into_inner().map(drop)?)
        })
    }
}
