//! The pass over the nodes: the terms' products, the largest speeds, and the work of the sources.

use super::wiring::Place;
use crate::dg::simd::{Isa, Quad, accelerate};
use crate::linear::space::{CHUNK, NodalArrays, Totals};
use crate::physics::EQUATIONS;
use crate::solid::Push;

/// Room for the outputs of a flow with every equation, in any form.
const MAX_OUTPUTS: usize = 8 * EQUATIONS.len();
const MAX_LINEAR_TERMS: usize = 12;
pub const MAX_SOURCES: usize = 8;
/// The maxima over the nodes are the speeds along the three axes, and then these two.
const CROSSING_RATE: usize = 3;
const SQUARE_SPEED: usize = 4;
const MAXIMA: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Multiply {
    pub coefficient: f64,
    pub factors: [Place; 2],
}

/// `target` gains `coefficient` times `factor`, which is taken without its mean.
pub struct LinearTerm {
    pub target: Place,
    pub coefficient: f64,
    pub factor: Place,
    pub work: Option<Work>,
}

/// The work of a linear term is its mean product with `partner`, which is scaled by `scale`.
pub struct Work {
    pub source: usize,
    pub partner: Place,
    pub scale: f64,
}

/// A component of a polar field, which arrives without its mean.
pub struct Speed {
    pub place: Place,
    pub unknown: usize,
    pub axis: usize,
}

/// What the nodes tell of a stage.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AtNodes {
    /// The rate s = Σ max|u_i| / h_i at which the flow crosses cells. A magnetic field adds |B_i| to |u_i|.
    pub crossing_rate: f64,
    /// The same with the maximum taken after the sum, which is what limits a stable step.
    pub local_crossing_rate: f64,
    /// The work that each source does per unit time.
    pub powers: [f64; MAX_SOURCES],
    /// The largest of the speeds along the axes.
    pub top_speed: f64,
    /// The largest sum of their squares at one node.
    pub top_square_speed: f64,
    /// What walls and solids do to each unknown.
    pub pushes: [Push; EQUATIONS.len()],
}

pub struct Products {
    /// For both parts of each output pair.
    sums: Vec<Vec<Multiply>>,
    linear_terms: Vec<LinearTerm>,
    speeds: Vec<Speed>,
    /// By axis, the components whose magnitudes add up to the speed of the fastest wave.
    carriers: [Vec<Place>; 3],
    spacings: [f64; 3],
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
    pub fn new(output_pairs: usize, spacings: [f64; 3]) -> Self {
        assert!(2 * output_pairs <= MAX_OUTPUTS);
        let sums = vec![Vec::new(); 2 * output_pairs];
        Self { sums, linear_terms: Vec::new(), speeds: Vec::new(), carriers: Default::default(), spacings }
    }

    pub fn add(&mut self, target: Place, product: Multiply) {
        self.sums[2 * target.pair + target.part].push(product);
    }

    pub fn add_linear(&mut self, term: LinearTerm) {
        assert!(self.linear_terms.len() < MAX_LINEAR_TERMS);
        self.linear_terms.push(term);
    }

    /// Notes a component that is to be given its mean, and whether it `carries` waves across the cells.
    pub fn add_speed(&mut self, speed: Speed, carries: bool) {
        self.carriers[speed.axis].extend(carries.then_some(speed.place));
        self.speeds.push(speed);
    }

    /// Replaces the inputs in `arrays` by the outputs. `masses` are the weights of all nodes in a volume mean, which
    /// only sources need. In the padding, the speed is that of the `means`, which some node always reaches.
    pub fn apply(&self, means: &[[f64; 3]], masses: &[Quad], arrays: NodalArrays) -> Totals {
        let NodalArrays { group, values, length } = arrays;
        let mut totals = Totals::default();
        accelerate!(isa => {
            let mut outputs = [[Quad::ZERO; CHUNK]; MAX_OUTPUTS];
            let mut linear_values = [[Quad::ZERO; CHUNK]; MAX_LINEAR_TERMS];
            let mut largest = [Quad::ZERO; MAXIMA];
            let mut powers = [Quad::ZERO; MAX_SOURCES];
            for first in (0..length).step_by(CHUNK) {
                let mut chunk = Chunk { values: values[first..].as_flattened_mut(), length };
                let masses = masses.get(group * length + first..).unwrap_or_default();
                self.form_linear_terms(isa, &mut chunk, masses, &mut linear_values, &mut powers);
                self.add_means(isa, means, &mut chunk);
                self.note_speeds(isa, &mut chunk, &mut largest);
                self.multiply(isa, &mut chunk, &mut outputs);
                self.add_linear_terms(isa, &mut chunk, &linear_values);
            }
            for (maximum, lanes) in totals.maxima.iter_mut().zip(largest) {
                *maximum = lanes.0.into_iter().fold(0.0, f64::max);
            }
            totals.sums = powers.map(Quad::sum);
        });
        totals
    }

    /// Reads the totals that [`Self::apply`] has returned for all groups.
    pub fn conclude(&self, totals: Totals) -> AtNodes {
        AtNodes {
            crossing_rate: (0..3).map(|axis| totals.maxima[axis] / self.spacings[axis]).sum(),
            local_crossing_rate: totals.maxima[CROSSING_RATE],
            powers: totals.sums,
            top_speed: totals.maxima[..3].iter().copied().fold(0.0, f64::max),
            top_square_speed: totals.maxima[SQUARE_SPEED],
            pushes: Default::default(),
        }
    }

    #[inline(always)]
    fn form_linear_terms(
        &self,
        isa: impl Isa,
        chunk: &mut Chunk,
        masses: &[Quad],
        linear_values: &mut [[Quad; CHUNK]],
        powers: &mut [Quad],
    ) {
        for (term, values) in self.linear_terms.iter().zip(linear_values) {
            let factor = chunk.read(term.factor);
            for i in 0..CHUNK {
                values[i] = isa.mul(isa.splat(term.coefficient), factor[i]);
            }
            if let Some(work) = &term.work {
                let partner = chunk.read(work.partner);
                let masses = &masses[..CHUNK];
                let mut power = Quad::ZERO;
                for i in 0..CHUNK {
                    power = isa.mul_add(isa.mul(masses[i], partner[i]), values[i], power);
                }
                powers[work.source] = isa.mul_add(isa.splat(1.0 / work.scale), power, powers[work.source]);
            }
        }
    }

    #[inline(always)]
    fn add_linear_terms(&self, isa: impl Isa, chunk: &mut Chunk, linear_values: &[[Quad; CHUNK]]) {
        for (term, values) in self.linear_terms.iter().zip(linear_values) {
            let target = chunk.of(term.target);
            for i in 0..CHUNK {
                target[2 * i] = isa.add(target[2 * i], values[i]);
            }
        }
    }

    #[inline(always)]
    fn add_means(&self, isa: impl Isa, means: &[[f64; 3]], chunk: &mut Chunk) {
        for &Speed { place, unknown, axis } in &self.speeds {
            if means[unknown][axis] != 0.0 {
                for value in chunk.of(place).iter_mut().step_by(2) {
                    *value = isa.add(*value, isa.splat(means[unknown][axis]));
                }
            }
        }
    }

    /// Raises `largest` to the speeds along the three axes, the local crossing rate, and the square of the speed.
    #[inline(always)]
    fn note_speeds(&self, isa: impl Isa, chunk: &mut Chunk, largest: &mut [Quad; MAXIMA]) {
        let mut rates = [Quad::ZERO; CHUNK];
        let mut squares = [Quad::ZERO; CHUNK];
        for (axis, places) in self.carriers.iter().enumerate().filter(|(_, places)| !places.is_empty()) {
            let mut speeds = [Quad::ZERO; CHUNK];
            for &place in places {
                for (speed, value) in speeds.iter_mut().zip(chunk.read(place)) {
                    *speed = isa.add(*speed, isa.max_abs(value, Quad::ZERO));
                }
            }
            let per_length = isa.splat(1.0 / self.spacings[axis]);
            for i in 0..CHUNK {
                rates[i] = isa.mul_add(per_length, speeds[i], rates[i]);
                squares[i] = isa.mul_add(speeds[i], speeds[i], squares[i]);
            }
            largest[axis] = isa.max_abs(largest_of(isa, speeds), largest[axis]);
        }
        largest[CROSSING_RATE] = isa.max_abs(largest_of(isa, rates), largest[CROSSING_RATE]);
        largest[SQUARE_SPEED] = isa.max_abs(largest_of(isa, squares), largest[SQUARE_SPEED]);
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

#[inline(always)]
fn largest_of(isa: impl Isa, values: [Quad; CHUNK]) -> Quad {
    let mut largest = values[0];
    for &value in &values[1..] {
        largest = isa.max_abs(value, largest);
    }
    largest
}
