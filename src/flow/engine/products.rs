//! The pass over the nodes: sums of products of the inputs, and the largest speeds.

use crate::dg::simd::{Isa, Quad, accelerate};
use crate::linear::fft::Complex;
use crate::linear::space::{CHUNK, Maxima};

/// Room for the outputs of a flow with every equation, in any form.
const MAX_OUTPUTS: usize = 8 * super::plan::MAX_UNKNOWNS;

/// A scalar at the nodes: one part of one complex array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub pair: usize,
    pub part: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Multiply {
    pub coefficient: f64,
    pub factors: [Place; 2],
}

pub struct Products {
    /// For both parts of each output pair.
    sums: Vec<Vec<Multiply>>,
    /// The components that lack a mean, each with its unknown and axis.
    offsets: Vec<(Place, usize, usize)>,
    /// By axis, those whose magnitudes add up to the speed of the fastest wave.
    speeds: [Vec<Place>; 3],
}

/// A few neighbouring quads of every array.
struct Chunk<'a> {
    /// From the chunk's first quad in the first array on.
    values: &'a mut [Quad],
    length: usize,
}

impl Chunk<'_> {
    /// The quads of `place` are the even ones.
    #[inline(always)]
    fn of(&mut self, place: Place) -> &mut [Quad; 2 * CHUNK - 1] {
        let start = 2 * place.pair * self.length + place.part;
        self.values[start..].first_chunk_mut().expect("the arrays are whole chunks")
    }

    #[inline(always)]
    fn read(&mut self, place: Place) -> [Quad; CHUNK] {
        let values = self.of(place);
        let mut copy = [Quad::ZERO; CHUNK];
        for i in 0..CHUNK {
            copy[i] = values[2 * i];
        }
        copy
    }
}

impl Products {
    pub fn new(output_pairs: usize) -> Self {
        assert!(2 * output_pairs <= MAX_OUTPUTS);
        Self { sums: vec![Vec::new(); 2 * output_pairs], offsets: Vec::new(), speeds: Default::default() }
    }

    pub fn add(&mut self, target: Place, product: Multiply) {
        self.sums[2 * target.pair + target.part].push(product);
    }

    /// Notes a component of a polar field, which is given its mean and perhaps `counts` for the speed.
    pub fn add_speed(&mut self, place: Place, unknown: usize, axis: usize, counts: bool) {
        self.offsets.push((place, unknown, axis));
        self.speeds[axis].extend(counts.then_some(place));
    }

    /// Replaces the inputs in `arrays` by the outputs, and returns the largest speed along each axis. In
    /// the padding, the speed is that of the `means`, which some node always reaches.
    pub fn apply(&self, means: &[[f64; 3]], arrays: &mut [Complex], length: usize) -> Maxima {
        let mut maxima = Maxima::default();
        accelerate!(isa => {
            let mut outputs = [[Quad::ZERO; CHUNK]; MAX_OUTPUTS];
            let mut largest = [Quad::ZERO; 3];
            for first in (0..length).step_by(CHUNK) {
                let mut chunk = Chunk { values: arrays[first..].as_flattened_mut(), length };
                self.add_means(isa, means, &mut chunk);
                self.note_speeds(isa, &mut chunk, &mut largest);
                self.multiply(isa, &mut chunk, &mut outputs);
            }
            for (maximum, lanes) in maxima.iter_mut().zip(largest) {
                *maximum = lanes.0.into_iter().fold(0.0, f64::max);
            }
        });
        maxima
    }

    #[inline(always)]
    fn add_means(&self, isa: impl Isa, means: &[[f64; 3]], chunk: &mut Chunk) {
        for &(place, unknown, axis) in &self.offsets {
            if means[unknown][axis] != 0.0 {
                for value in chunk.of(place).iter_mut().step_by(2) {
                    *value = isa.add(*value, isa.splat(means[unknown][axis]));
                }
            }
        }
    }

    #[inline(always)]
    fn note_speeds(&self, isa: impl Isa, chunk: &mut Chunk, largest: &mut [Quad; 3]) {
        for (places, largest) in self.speeds.iter().zip(largest) {
            let mut sums = [Quad::ZERO; CHUNK];
            for &place in places {
                for (sum, value) in sums.iter_mut().zip(chunk.read(place)) {
                    *sum = isa.add(*sum, isa.max_abs(value, Quad::ZERO));
                }
            }
            let mut top = sums[0];
            for &sum in &sums[1..] {
                top = isa.max_abs(sum, top);
            }
            *largest = isa.max_abs(top, *largest);
        }
    }

    #[inline(always)]
    fn multiply(&self, isa: impl Isa, chunk: &mut Chunk, outputs: &mut [[Quad; CHUNK]]) {
        for (products, output) in self.sums.iter().zip(&mut *outputs) {
            let mut sums = [Quad::ZERO; CHUNK];
            for &Multiply { coefficient, factors: [a, b] } in products {
                let a = chunk.read(a);
                let b = chunk.read(b);
                for i in 0..CHUNK {
                    sums[i] = isa.mul_add(isa.mul(isa.splat(coefficient), a[i]), b[i], sums[i]);
                }
            }
            *output = sums;
        }
        for (index, output) in outputs[..self.sums.len()].iter().enumerate() {
            let target = chunk.of(Place { pair: index / 2, part: index % 2 });
            for i in 0..CHUNK {
                target[2 * i] = output[i];
            }
        }
    }
}
