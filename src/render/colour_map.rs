//! Colour maps that stay readable with any colour vision, and whose zero fades into the theme's background.

use crate::sample::quantity::Scale;
use eframe::egui::Color32;

/// Blue through black to orange, with lightness rising alike to both ends.
const DARK_DIVERGING: [[u8; 3]; 9] = [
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

#[derive(Clone, Copy)]
pub struct ColourMap {
    pub scale: Scale,
    pub dark: bool,
}

impl ColourMap {
    /// The colour at `share` of the range.
    pub fn at(self, share: f64) -> Color32 {
        let share = if share.is_nan() { 0.5 } else { share.clamp(0.0, 1.0) };
        let colour = match (self.scale, self.dark) {
            (Scale::Signed, true) => {
                let place = share * (DARK_DIVERGING.len() - 1) as f64;
                let below = (place as usize).min(DARK_DIVERGING.len() - 2);
                let [low, high] =
                    [below, below + 1].map(|stop| DARK_DIVERGING[stop]).map(|[r, g, b]| Color32::from_rgb(r, g, b));
                return low.lerp_to_gamma(high, (place - below as f64) as f32);
            }
            (Scale::Signed, false) => colorous::RED_BLUE.eval_continuous(0.9 - 0.8 * share),
            (_, true) => colorous::INFERNO.eval_continuous(0.03 + 0.92 * share),
            (_, false) => colorous::YELLOW_GREEN_BLUE.eval_continuous(0.8 * share),
        };
        Color32::from_rgb(colour.r, colour.g, colour.b)
    }

    pub fn table(self) -> [[u8; 4]; 256] {
        std::array::from_fn(|index| self.at(index as f64 / 255.0).to_array())
    }
}
