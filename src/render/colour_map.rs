//! Colour maps. The automatic ones stay readable with any colour vision.

use crate::case::input::choose;
use crate::sample::sampled::Scale;
use eframe::egui::Color32;
use serde::{Deserialize, Serialize};

/// Blue through black to orange, with lightness rising alike to both ends.
const ICE_FIRE: [[u8; 3]; 9] = [
    [178, 232, 255],
    [72, 170, 240],
    [38, 106, 196],
    [28, 54, 112],
    [17, 20, 30],
    [104, 36, 38],
    [190, 70, 34],
    [243, 140, 40],
    [255, 226, 150],
];

/// Blue through a warm grey to red. The colour rises fast from the middle, as pale tints vanish on a projector.
const SKY_BRICK: [[u8; 3]; 9] = [
    [18, 58, 140],
    [28, 92, 184],
    [56, 134, 214],
    [118, 180, 234],
    [236, 233, 226],
    [250, 170, 110],
    [238, 112, 56],
    [204, 58, 38],
    [146, 20, 36],
];

type Ramp = fn(f64) -> Color32;

/// The first four are the automatic ones.
const RAMPS: [(&str, Ramp); 13] = [
    ("ice-fire", |share| through(&ICE_FIRE, share)),
    ("sky-brick", |share| through(&SKY_BRICK, share)),
    ("inferno", |share| of(colorous::INFERNO, 0.03 + 0.92 * share)),
    ("yellow-blue", |share| of(colorous::YELLOW_GREEN_BLUE, 0.08 + 0.8 * share.powf(0.8))),
    ("blue-red", |share| of(colorous::RED_BLUE, 0.9 - 0.8 * share)),
    ("viridis", |share| of(colorous::VIRIDIS, share)),
    ("magma", |share| of(colorous::MAGMA, share)),
    ("plasma", |share| of(colorous::PLASMA, share)),
    ("cividis", |share| of(colorous::CIVIDIS, share)),
    ("turbo", |share| of(colorous::TURBO, share)),
    ("red-blue", |share| of(colorous::RED_BLUE, share)),
    ("purple-orange", |share| of(colorous::PURPLE_ORANGE, share)),
    ("grey", |share| Color32::from_gray((255.0 * share).round() as u8)),
];
/// What other programs call them, or their nearest relatives.
const ALIASES: [(&str, &str); 6] = [
    ("gray", "grey"),
    ("rdbu", "red-blue"),
    ("coolwarm", "blue-red"),
    ("icefire", "ice-fire"),
    ("ylgnbu", "yellow-blue"),
    ("greyscale", "grey"),
];

fn of(gradient: colorous::Gradient, share: f64) -> Color32 {
    let colorous::Color { r, g, b } = gradient.eval_continuous(share);
    Color32::from_rgb(r, g, b)
}

/// The colour at `share` of the way through evenly spaced `stops`.
fn through(stops: &[[u8; 3]], share: f64) -> Color32 {
    let place = share * (stops.len() - 1) as f64;
    let below = (place as usize).min(stops.len() - 2);
    let [low, high] = [below, below + 1].map(|stop| stops[stop]).map(|[r, g, b]| Color32::from_rgb(r, g, b));
    low.lerp_to_gamma(high, (place - below as f64) as f32)
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ColourMap {
    ramp: usize,
    is_reversed: bool,
}

impl ColourMap {
    /// One whose zero fades into the theme's background.
    pub fn automatic(scale: Scale, dark: bool) -> Self {
        Self { ramp: if scale == Scale::Signed { 0 } else { 2 } + usize::from(!dark), is_reversed: false }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..RAMPS.len()).map(|ramp| Self { ramp, is_reversed: false })
    }

    /// A name, with "-r" after it for the reverse.
    pub fn parse(name: &str) -> Result<Self, String> {
        let name = name.trim().to_lowercase().replace('_', "-");
        let forward = name.strip_suffix("-r").unwrap_or(&name);
        let is_reversed = forward != name;
        let forward = ALIASES.iter().find(|(alias, _)| *alias == forward).map_or(forward, |(_, own)| own);
        let names: Vec<(&str, usize)> = RAMPS.iter().map(|(name, _)| *name).zip(0..).collect();
        Ok(Self { ramp: choose("colour map", forward, &names)?, is_reversed })
    }

    pub fn name(self) -> String {
        format!("{}{}", RAMPS[self.ramp].0, if self.is_reversed { "-r" } else { "" })
    }

    /// The colour at `share` of the range.
    pub fn at(self, share: f64) -> Color32 {
        let share = if share.is_nan() { 0.5 } else { share.clamp(0.0, 1.0) };
        RAMPS[self.ramp].1(if self.is_reversed { 1.0 - share } else { share })
    }

    pub fn table(self) -> [[u8; 4]; 256] {
        std::array::from_fn(|index| self.at(index as f64 / 255.0).to_array())
    }
}
