//! One palette for all frames of a GIF, so that what does not change keeps its pixels.
//!
//! Most of it is the colour map at even steps, which keeps the colour bar smooth. General quantisers cannot hold
//! entries fixed, so the rest is chosen here: again and again, the colour whose pixels are worst off.

use super::colour_map::ColourMap;
use eframe::egui::Color32;
use std::collections::BTreeMap;

const ENTRIES: usize = 256;

type Rgb = [u8; 3];

pub struct GifPalette {
    pub entries: Vec<Rgb>,
    /// For each colour with seven bits a channel, its entry once that has been looked for.
    known: Vec<Option<u8>>,
}

fn rgb(colour: Color32) -> Rgb {
    [colour.r(), colour.g(), colour.b()]
}

fn squared_distance(a: Rgb, b: Rgb) -> u32 {
    (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2)).sum()
}

impl GifPalette {
    /// With `steps` colours of the `map`, the `background`, and others to suit the RGB `samples`.
    pub fn new(map: ColourMap, steps: usize, background: Color32, samples: &[Vec<u8>]) -> Self {
        let ramp = (0..steps).map(|step| map.at(step as f64 / (steps - 1) as f64));
        let mut entries: Vec<Rgb> = std::iter::once(background).chain(ramp).map(rgb).collect();
        let mut counts = BTreeMap::<Rgb, f64>::new();
        for pixel in samples.iter().flat_map(|pixels| pixels.as_chunks::<3>().0) {
            *counts.entry(pixel.map(|channel| channel & !3 | 2)).or_default() += 1.0;
        }
        // The root of the count keeps a voice for thin lines and text.
        let error = |colour: Rgb| entries.iter().map(|entry| squared_distance(*entry, colour)).min().unwrap_or(0);
        let mut wanted: Vec<_> =
            counts.into_iter().map(|(colour, count)| (colour, count.sqrt(), error(colour))).collect();
        while entries.len() < ENTRIES {
            let need = |(_, weight, error): &&(Rgb, f64, u32)| weight * f64::from(*error);
            let chosen =
                wanted.iter().max_by(|a, b| need(a).total_cmp(&need(b))).map_or([0; 3], |(colour, ..)| *colour);
            wanted.iter_mut().for_each(|(colour, _, error)| *error = squared_distance(*colour, chosen).min(*error));
            entries.push(chosen);
        }
        Self { entries, known: vec![None; 1 << 21] }
    }

    /// The nearest entry to each of the RGB `pixels`.
    pub fn indices(&mut self, pixels: &[u8]) -> Vec<u8> {
        let index = |pixel: &Rgb| {
            let place = pixel.iter().fold(0, |place, channel| place << 7 | usize::from(channel >> 1));
            let distance = |entry: &usize| squared_distance(self.entries[*entry], pixel.map(|channel| channel | 1));
            *self.known[place].get_or_insert_with(|| (0..ENTRIES).min_by_key(distance).unwrap_or(0) as u8)
        };
        pixels.as_chunks::<3>().0.iter().map(index).collect()
    }
}
