//! Pictures as PNG, and runs as films.

use super::Look;
use super::figure::{shared_range, union};
use super::film::{Format, Length, Numbering, gif_delay};
use super::gif_palette::GifPalette;
use super::mp4;
use super::offscreen::Offscreen;
use super::theme::Palette;
use crate::export::atomic;
use crate::live::scene::Scene;
use crate::live::timeline::Timeline;
use crate::sample::{Picture, Request};
use anyhow::Result;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

pub const SIDE: RangeInclusive<u32> = 64..=8192;
/// The share of the work on a film that goes into its first pass.
const SURVEY_SHARE: f64 = 0.3;
/// The frames from which the palette is chosen.
const SAMPLES: u32 = 5;
/// The palette's entries for the colour map, with a slice and with shaded surfaces.
const MAP_STEPS: [usize; 2] = [176, 128];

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
    pub length: Length,
    pub request: Request,
    pub look: Look,
    /// Whether the colour range is that of the whole run, and not the look's.
    pub automatic_range: bool,
    pub size: [u32; 2],
}

/// What a first pass over the run has found.
struct Survey {
    range: [f64; 2],
    /// The pictures of a few frames, from the first to the last.
    samples: Vec<Vec<Arc<Picture>>>,
}

impl Animation<'_> {
    /// Replays the runs, hands them to `visit` at each frame, and returns them as they end.
    fn play(&self, mut visit: impl FnMut(u32, &mut Scene) -> Result<()>) -> Result<Scene> {
        let mut scene = Scene::default();
        let [start, end] = self.span;
        for frame in 0..self.length.frames {
            let share = f64::from(frame) / f64::from(self.length.frames - 1);
            self.timeline.replay(&mut scene, if share < 1.0 { start + (end - start) * share } else { end })?;
            visit(frame, &mut scene)?;
        }
        Ok(scene)
    }

    fn survey(&self, report: impl Fn(f64)) -> Result<Survey> {
        let mut ranges = Vec::new();
        let mut samples = Vec::new();
        let bare = Request { traces: false, ..self.request.clone() };
        self.play(|frame, scene| {
            let is_sample = (0..SAMPLES).any(|sample| sample * (self.length.frames - 1) / (SAMPLES - 1) == frame);
            let pictures = scene.pictures(if is_sample { &self.request } else { &bare })?;
            ranges.resize(pictures.len(), None);
            for (range, picture) in ranges.iter_mut().zip(&pictures).filter(|(_, picture)| !picture.is_blank) {
                *range = Some(range.map_or(picture.range, |range| union(range, picture.range)));
            }
            samples.extend(is_sample.then_some(pictures));
            report(f64::from(frame) / f64::from(self.length.frames));
            Ok(())
        })?;
        // Only at the end is it known which runs have stayed healthy.
        let last = &samples[samples.len() - 1];
        let healthy =
            ranges.into_iter().zip(last).filter_map(|(range, picture)| range.filter(|_| picture.sets_colours));
        Ok(Survey { range: healthy.reduce(union).unwrap_or_else(|| shared_range(last)), samples })
    }

    /// The run is played twice, first for its colours, so that memory does not grow with the frames. Returns the runs
    /// as they end.
    pub fn write(
        mut self,
        format: Format,
        path: &Path,
        offscreen: &mut Offscreen,
        report: impl Fn(f64),
    ) -> Result<Scene> {
        let Survey { range, samples } = self.survey(|done| report(SURVEY_SHARE * done))?;
        if self.automatic_range {
            self.look.range = range;
        }
        // Levels from the middle of the run show something both before and after it.
        let middle = &samples[samples.len() / 2][0];
        self.request.levels = middle.surfaces.iter().map(|surface| surface.level).collect();
        let report = |done| report(SURVEY_SHARE + (1.0 - SURVEY_SHARE) * done);
        match format {
            Format::Gif => {
                let drawn = samples.iter().map(|pictures| offscreen.draw(pictures, &self.look, self.size));
                let palette = GifPalette::new(
                    self.look.colours(middle),
                    MAP_STEPS[usize::from(middle.volume)],
                    Palette::new(self.look.dark).background,
                    &drawn.collect::<Result<Vec<_>>>()?,
                );
                self.write_gif(path, palette, offscreen, report)
            }
            Format::Mp4 => {
                // An MP4 keeps one colour for each two by two pixels.
                self.size = self.size.map(|side| side - side % 2);
                let mut encoder = mp4::Encoder::start(path, self.size, self.length.frames_per_second)?;
                let ended = self.draw(offscreen, report, |_, pixels| encoder.add_frame(pixels))?;
                encoder.finish().map(|()| ended)
            }
            Format::Pngs => {
                let numbering = Numbering::of(path);
                atomic::create_folder(&numbering.folder)?;
                self.draw(offscreen, report, |frame, pixels| save_png(&numbering.path(frame), pixels, self.size))
            }
        }
    }

    /// Hands the pixels of each frame to `take`.
    fn draw(
        &self,
        offscreen: &mut Offscreen,
        report: impl Fn(f64),
        mut take: impl FnMut(u32, &[u8]) -> Result<()>,
    ) -> Result<Scene> {
        self.play(|frame, scene| {
            take(frame, &offscreen.draw(&scene.pictures(&self.request)?, &self.look, self.size)?)?;
            report(f64::from(frame) / f64::from(self.length.frames));
            Ok(())
        })
    }

    fn write_gif(
        &self,
        path: &Path,
        mut palette: GifPalette,
        offscreen: &mut Offscreen,
        report: impl Fn(f64),
    ) -> Result<Scene> {
        let [width, height] = self.size.map(|side| side as u16);
        let mut ended = Scene::default();
        atomic::write(path, |writer| {
            let mut encoder = gif::Encoder::new(writer, width, height, palette.entries.as_flattened())?;
            encoder.set_repeat(gif::Repeat::Infinite)?;
            ended = self.draw(offscreen, report, |frame, pixels| {
                let image = gif::Frame::from_indexed_pixels(width, height, palette.indices(pixels), None);
                Ok(encoder
                    .write_frame(&gif::Frame { delay: gif_delay(frame, self.length.frames_per_second), ..image })?)
            })?;
            Ok(encoder.into_inner().map(drop)?)
        })?;
        Ok(ended)
    }
}
