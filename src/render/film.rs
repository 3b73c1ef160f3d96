//! The kinds of film, and how long and how fast each is.

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

const FRAMES: RangeInclusive<u32> = 2..=10_000;
/// Browsers slow down a GIF that is any faster.
const GIF_RATES: RangeInclusive<f64> = 0.1..=50.0;
const MP4_RATES: RangeInclusive<f64> = 0.1..=120.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Format {
    Gif,
    Mp4,
    /// A numbered PNG for each frame.
    Pngs,
}

impl Format {
    pub fn default_frames(self) -> u32 {
        if self == Self::Gif { 60 } else { 200 }
    }

    /// In frames a second. A GIF of several `runs` takes longer to read.
    pub fn default_rate(self, runs: usize) -> f64 {
        match (self, runs) {
            (Self::Gif, 1) => 100.0 / 6.0,
            (Self::Gif, _) => 10.0,
            _ => 25.0,
        }
    }

    pub fn parse_rate(self, text: &str) -> Result<f64, String> {
        let allowed = if self == Self::Gif { GIF_RATES } else { MP4_RATES };
        text.trim().parse().ok().filter(|rate| allowed.contains(rate)).ok_or_else(|| {
            format!("the frames a second must be from {} to {}, not \"{text}\"", allowed.start(), allowed.end())
        })
    }
}

/// How long a film is, and how fast it plays.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Length {
    pub frames: u32,
    pub frames_per_second: f64,
}

pub fn parse_frames(text: &str) -> Result<u32, String> {
    text.trim().parse().ok().filter(|frames| FRAMES.contains(frames)).ok_or_else(|| {
        format!("the frames must be a whole number from {} to {}, not \"{text}\"", FRAMES.start(), FRAMES.end())
    })
}

/// How long a GIF shows `frame`, in hundredths of a second. Rounding the moments, and not the delays, keeps the rate.
pub fn gif_delay(frame: u32, frames_per_second: f64) -> u16 {
    let begins = |frame: u32| (100.0 * f64::from(frame) / frames_per_second).round();
    (begins(frame + 1) - begins(frame)) as u16
}

/// The names of numbered PNGs.
pub struct Numbering {
    pub folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Numbering {
    /// From a file name with `%d` or `%04d` in it, as ffmpeg takes them.
    pub fn of_pattern(path: &Path) -> Option<Self> {
        let (before, rest) = path.file_name()?.to_str()?.rsplit_once('%')?;
        let (width, after) = rest.split_once('d')?;
        let digits: u8 = if width.is_empty() { 0 } else { width.parse().ok()? };
        Some(Self { folder: path.parent()?.into(), before: before.into(), digits: digits.into(), after: after.into() })
    }

    /// From such a pattern, or else for frame_0000.png and so on in the folder `path`.
    pub fn of(path: &Path) -> Self {
        let in_folder = || Self { folder: path.into(), before: "frame_".into(), digits: 4, after: ".png".into() };
        Self::of_pattern(path).unwrap_or_else(in_folder)
    }

    pub fn path(&self, frame: u32) -> PathBuf {
        self.folder.join(format!("{}{frame:0digits$}{}", self.before, self.after, digits = self.digits))
    }

    /// A notice if an earlier, longer film has left frames after the first `frames`.
    pub fn leftovers(&self, frames: u32) -> Option<String> {
        let next = self.path(frames);
        crate::platform::files::is_file(&next)
            .then(|| format!("{} and any after it are an earlier film's", next.display()))
    }
}
