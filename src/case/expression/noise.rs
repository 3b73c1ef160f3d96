//! `noise(seed, k)` and `noise3(seed, k)`: smooth random functions with the periods of the box, mean 0 and
//! mean square 1. The first varies in x and y, the second in z too.
//!
//! A third argument is a clock. At each of its whole values there is a new draw, in which every mode has turned a
//! quarter of a period, forwards or back at random. In between, the noise is cos θ times one draw plus sin θ times
//! the next, so every mode keeps its amplitude at all times. Nothing depends on what was evaluated before.

use super::plane::{Input, Plane};
use super::program::{self, Operation, Pattern};
use super::series::Series;
use ndarray::Array2;
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::{Arc, Mutex, PoisonError};

/// The highest k, in the plane and in 3D.
const HIGHEST: [f64; 2] = [64.0, 16.0];
/// A stand-in repeats itself after this many of its strongest waves, in the plane and in 3D.
const STAND_IN_WAVES: [f64; 2] = [12.0, 3.0];
/// Modes end at this many times the peak's wavenumber along each axis.
const REACH: f64 = 3.0;
/// The stages of a step that straddles a whole value of the clock need three draws.
const DRAWS_KEPT: usize = 4;

/// Fourier modes with random phases and the amplitudes (|k|/peak)² exp(−|k|²/peak²), where |k| counts the
/// waves that would fit into the longest side.
#[derive(Clone, Copy, Debug)]
struct Spectrum {
    seed: u64,
    peak: f64,
    dimensions: usize,
    /// The most waves of the peak in a period. Only a stand-in has periods shorter than the box.
    longest_period: f64,
}

/// A SplitMix64 hash, not a library's generator: a stored case must give the same flow for good.
fn mix(state: u64, word: u64) -> u64 {
    let state = (state ^ word).wrapping_add(0x9E37_79B9_7F4A_7C15);
    let state = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let state = (state ^ (state >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    state ^ (state >> 31)
}

impl Spectrum {
    fn phase(&self, waves: [i64; 3], draw: i64) -> f64 {
        let hash = waves[..self.dimensions].iter().fold(mix(0, self.seed), |hash, &count| mix(hash, count as u64));
        let is_reversed = draw != 0 && mix(hash, draw as u64) >> 63 == 1;
        TAU * (hash as f64 / 2f64.powi(64)) + FRAC_PI_2 * (draw & 1) as f64 + PI * f64::from(is_reversed)
    }

    fn series(&self, draw: i64, sides: [f64; 3]) -> Series {
        let wavelength = sides[..self.dimensions].iter().copied().fold(0.0, f64::max) / self.peak;
        let periods = sides.map(|side| side.min(self.longest_period * wavelength));
        // Round-off in a side must not add a row of modes.
        let along = |axis: usize| (REACH * periods[axis] / wavelength - 1e-9).ceil() as i64;
        let reach = [0, 1, 2].map(|axis| if axis < self.dimensions { along(axis) } else { 0 });
        let in_layer = |z: i64| (-reach[1]..=reach[1]).flat_map(move |y| (0..=reach[0]).map(move |x| [x, y, z]));
        // Of the modes k and −k, one is enough.
        let modes = || (-reach[2]..=reach[2]).flat_map(in_layer).filter(|waves| *waves > [0; 3]);
        let amplitude = |waves: [i64; 3]| {
            let square: f64 = (0..3).map(|axis| (waves[axis] as f64 * wavelength / periods[axis]).powi(2)).sum();
            square * (-square).exp()
        };
        let size = (modes().map(|waves| amplitude(waves).powi(2)).sum::<f64>() / 2.0).sqrt();
        let mut series = Series::zero(reach.map(|waves| waves as usize), periods);
        modes().for_each(|waves| series.add(waves, amplitude(waves) / size, self.phase(waves, draw)));
        series
    }
}

/// What was last worked out for a few draws, each in a box with given sides.
#[derive(Debug)]
struct Recent<T>(Mutex<Vec<(Draw, Arc<T>)>>);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Draw {
    number: i64,
    sides: [f64; 3],
}

impl<T> Recent<T> {
    fn new() -> Arc<Self> {
        Arc::new(Self(Mutex::default()))
    }

    fn get(&self, draw: Draw, work_out: impl FnOnce() -> T) -> Arc<T> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let value = match kept.iter().position(|(known, _)| *known == draw) {
            Some(index) => kept.remove(index).1,
            None => Arc::new(work_out()),
        };
        kept.insert(0, (draw, value.clone()));
        kept.truncate(DRAWS_KEPT);
        value
    }
}

#[derive(Clone, Debug)]
pub struct Noise {
    spectrum: Spectrum,
    /// The third argument, which is the same everywhere.
    clock: Vec<Operation>,
    /// How often it is differentiated along x, y and z.
    derivatives: [u32; 3],
    /// Shared with its derivatives.
    series: Arc<Recent<Series>>,
    /// Only a copy that is evaluated on one plane keeps its values.
    values: Option<Arc<Recent<Array2<f64>>>>,
}

impl Noise {
    /// From the programs of its two or three `arguments`.
    pub fn new(arguments: &[Operation], dimensions: usize) -> Result<Self, String> {
        let name = if dimensions == 2 { "noise" } else { "noise3" };
        let (seed, peak, clock) = match program::values_left(arguments)[..] {
            [&[Operation::Number(seed)], &[Operation::Number(peak)]] => (seed, peak, &[Operation::Number(0.0)][..]),
            [&[Operation::Number(seed)], &[Operation::Number(peak)], clock] => (seed, peak, clock),
            _ => {
                return Err(
                    "the seed and wavenumber of noise must be numbers; time goes third, as in noise(1, 4, t)".into()
                );
            }
        };
        let highest = HIGHEST[dimensions - 2];
        if !(1.0..=highest).contains(&peak) || !(0.0..1e15).contains(&seed) || seed.fract() != 0.0 {
            return Err(format!("{name}(seed, k) needs a whole seed from 0 and a wavenumber k from 1 to {highest}"));
        } else if clock.iter().any(Operation::varies_in_space) {
            return Err(format!(
                "the third argument of {name} is a time, such as t/0.5, and cannot depend on x, y or z"
            ));
        }
        let spectrum = Spectrum { seed: seed as u64, peak, dimensions, longest_period: f64::INFINITY };
        Ok(Self { spectrum, clock: clock.into(), derivatives: [0; 3], series: Recent::new(), values: None })
    }

    fn drawn(&self, draw: Draw, plane: Plane) -> Arc<Array2<f64>> {
        let evaluate = || {
            let series = self.series.get(draw, || self.spectrum.series(draw.number, draw.sides));
            series.evaluate(plane, self.derivatives)
        };
        match &self.values {
            Some(values) => values.get(draw, evaluate),
            None => Arc::new(evaluate()),
        }
    }
}

impl Pattern for Noise {
    fn evaluate(&self, plane: Plane, sides: [f64; 3]) -> Array2<f64> {
        let clock = program::run(&self.clock, plane, sides)[(0, 0)];
        if !clock.is_finite() {
            return Array2::from_elem((1, 1), f64::NAN);
        }
        let number = clock.floor() as i64;
        let share = clock - clock.floor();
        let earlier = self.drawn(Draw { number, sides }, plane);
        if share == 0.0 {
            return Arc::unwrap_or_clone(earlier);
        }
        let later = self.drawn(Draw { number: number + 1, sides }, plane);
        // The angle starts and ends with two derivatives that vanish, so that a time step of third order sees no seam.
        let (sin, cos) = (FRAC_PI_2 * (share - (TAU * share).sin() / TAU)).sin_cos();
        ndarray::Zip::from(&*earlier).and(&*later).map_collect(|earlier, later| cos * earlier + sin * later)
    }

    fn depends_on(&self, input: Input) -> bool {
        Input::AXES[..self.spectrum.dimensions].contains(&input)
            || self.clock.iter().any(|operation| operation.depends_on(input))
    }

    fn derivative(&self, axis: usize) -> Option<Arc<dyn Pattern>> {
        let mut derivative = Self { values: None, ..self.clone() };
        derivative.derivatives[axis] += 1;
        Some(Arc::new(derivative))
    }

    fn for_one_plane(&self) -> Option<Arc<dyn Pattern>> {
        Some(Arc::new(Self { values: Some(Recent::new()), ..self.clone() }))
    }

    fn stand_in(&self) -> Option<Arc<dyn Pattern>> {
        let longest_period = STAND_IN_WAVES[self.spectrum.dimensions - 2];
        let spectrum = Spectrum { longest_period, ..self.spectrum };
        Some(Arc::new(Self { spectrum, series: Recent::new(), values: None, ..self.clone() }))
    }
}
