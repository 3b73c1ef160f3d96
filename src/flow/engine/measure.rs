//! The measures of the history, taken block by block on the values that the engine holds.
//!
//! The bases are orthonormal, so a volume mean is a sum over the blocks. A divergence is applied in the
//! blocks, and only the scalar that results goes to the nodes.

use super::means::square;
use super::state::Engine;
use super::store::{MAX_FIELDS, Task};
use crate::dg::simd::{Isa, Quad, accelerate};

use crate::linear::lanes::combine;
use crate::linear::space::{Divergence, NodalArrays, Pair, Shape, Totals, pairs};
use crate::linear::{SolveError, Solved};
use crate::physics::{Energy, FieldId, Measure, STREAM};
use bytemuck::{Pod, Zeroable};

pub const MAX_MEASURES: usize = 48;

/// A field that some measure needs.
#[derive(Clone, Copy)]
struct Needed {
    shape: Shape,
    owner: usize,
    is_stream: bool,
    field: FieldId,
}

/// What a block does for a measure, with fields by their places among the needed ones.
#[derive(Clone, Copy, PartialEq)]
enum Work {
    Nothing,
    Product(usize, usize),
    MixedProduct(usize, usize),
    Roughness(usize, usize),
    Divergence(usize, Divergence),
    GradientSquare(usize),
    /// The product of the given term of this unknown with its polar field.
    GivenPower(usize),
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Sums {
    measures: [f64; MAX_MEASURES],
    /// What the blocks hold of each needed field's mean.
    means: [[f64; 3]; MAX_FIELDS],
}

struct Survey {
    fields: [Option<Needed>; MAX_FIELDS],
    work: [Work; MAX_MEASURES],
    /// The slot of each divergence.
    slots: [usize; MAX_MEASURES],
    pairs: Vec<Pair>,
}

impl Survey {
    fn new(engine: &Engine, measures: &[Measure]) -> Self {
        let mut survey = Self { fields: [None; _], work: [Work::Nothing; _], slots: [0; _], pairs: Vec::new() };
        for (index, &measure) in measures.iter().enumerate() {
            let mut place = |field| survey.need(engine, field);
            let is_flat = |field: FieldId| !engine.mesh.three_components && field.shape == Shape::Axial;
            survey.work[index] = match measure {
                Measure::Mean(a) | Measure::Variance(a) | Measure::PotentialEnergy(a) => {
                    Work::Product(place(a), place(a))
                }
                Measure::Product(a, b) if a.shape == b.shape => Work::Product(place(a), place(b)),
                Measure::Product(a, b) if engine.mesh.three_components => Work::MixedProduct(place(a), place(b)),
                Measure::Roughness(a, b) => Work::Roughness(place(a), place(b)),
                Measure::Divergence(a, kind) if !is_flat(a) => Work::Divergence(place(a), kind),
                Measure::GradientSquare(a) => Work::GradientSquare(place(a)),
                Measure::Power(name) => {
                    let given = engine.given.iter().find(|given| given.term.source == Some(name));
                    given.map_or(Work::Nothing, |given| Work::GivenPower(given.unknown))
                }
                // In the plane, an axial field has no component along a polar one, nor along its own gradient.
                Measure::Product(..) | Measure::Divergence(..) => Work::Nothing,
            };
        }
        // Two fields may differ widely in size, so they do not share a pair.
        let mut slot = 0;
        for field in 0..MAX_FIELDS {
            let first = slot;
            for (work, place) in survey.work.iter().zip(&mut survey.slots) {
                if matches!(work, Work::Divergence(of, _) if *of == field) {
                    *place = slot;
                    slot += 1;
                }
            }
            survey.pairs.extend(pairs(first..slot));
        }
        survey
    }

    fn place(&self, field: FieldId) -> usize {
        let place = self.fields.iter().position(|needed| needed.is_none_or(|needed| needed.field == field));
        place.expect("there is room for every field")
    }

    fn need(&mut self, engine: &Engine, field: FieldId) -> usize {
        let owner = engine.owner(field).expect("only the flow's own fields are measured");
        let place = self.place(field);
        self.fields[place] = Some(Needed { shape: field.shape, owner, is_stream: field == STREAM, field });
        place
    }

    fn visit(&self, task: &mut Task, sums: &mut Sums) -> Solved {
        let is_first = task.wavenumbers.start == 0;
        for (place, needed) in self.fields.iter().flatten().enumerate() {
            let (mut held, fields) = task.field_and_copies(needed.owner);
            let values = &mut fields[place][..held.sizes.values(needed.shape)];
            if needed.is_stream {
                held.find_stream(values)?;
            } else if needed.shape == held.unknown.shape {
                values.copy_from_slice(held.values);
            } else {
                held.find_polar_field()?;
                held.block.expand(needed.shape, held.scratch.polar, values);
            }
            if is_first {
                sums.means[place] = held.block.mean(needed.shape, values);
            }
        }
        for (work, sum) in self.work.iter().zip(&mut sums.measures) {
            if let Work::GivenPower(unknown) = *work {
                let mut held = task.field(unknown);
                held.find_polar_field()?;
                *sum += held.block.product(held.given, held.scratch.polar);
            }
        }
        // What follows needs only the operators and the copies, which every unknown has alike.
        let (mut held, fields) = task.field_and_copies(0);
        let sizes = held.sizes;
        let shape = |place: usize| self.fields[place].map_or(Shape::Scalar, |needed| needed.shape);
        let values = |place: usize| &fields[place][..sizes.values(shape(place))];
        for ((work, &slot), sum) in self.work.iter().zip(&self.slots).zip(&mut sums.measures) {
            match *work {
                Work::Nothing | Work::GivenPower(_) => {}
                Work::GradientSquare(a) => *sum += held.block.gradient_square(values(a)),
                Work::Product(a, b) => *sum += held.block.product(values(a), values(b)),
                Work::MixedProduct(a, b) => *sum += held.block.mixed_product(values(a), values(b)),
                Work::Roughness(a, b) => {
                    let rough = &mut held.scratch.remainder[..values(b).len()];
                    rough.copy_from_slice(values(b));
                    held.block.round_trip(shape(b), rough);
                    combine(1.0, values(b), -1.0, rough);
                    *sum += held.block.product(values(a), rough);
                }
                Work::Divergence(a, kind) => {
                    held.block.send_divergence(shape(a), kind, values(a), &mut held.tiles, slot)
                }
            }
        }
        Ok(())
    }
}

/// The largest magnitude of both parts of each of the first `count` arrays.
fn largest(arrays: NodalArrays, count: usize) -> Totals {
    let mut totals = Totals::default();
    for (array, maxima) in arrays.values.chunks(arrays.length).take(count).zip(totals.maxima.as_chunks_mut::<2>().0) {
        let lanes = accelerate!(isa => {
            let mut top = [Quad::ZERO; 2];
            for value in array {
                top = [isa.max_abs(value[0], top[0]), isa.max_abs(value[1], top[1])];
            }
            top
        });
        *maxima = lanes.map(|lanes| lanes.0.into_iter().fold(0.0, f64::max));
    }
    totals
}

impl Engine {
    /// The values of `measures` for the state, which is that at `time`. A power is that of the given terms alone: the
    /// nodes tell that of the other sources.
    pub fn measure(&mut self, time: f64, measures: &[Measure]) -> Result<[f64; MAX_MEASURES], SolveError> {
        let survey = Survey::new(self, measures);
        for term in &mut self.given {
            term.load(time, &self.scheme.parameters, &*self.space)?;
        }
        if !survey.pairs.is_empty() {
            self.forget_first_products();
        }
        let Sums { measures: mut results, means } =
            self.for_each_block_with_coordinates(|task, sums| survey.visit(task, sums))?;
        let Totals { maxima, .. } = match survey.pairs.len() {
            0 => Totals::default(),
            count => {
                self.space.through_nodes(&mut self.store.tiles, &survey.pairs, &[], &|arrays| largest(arrays, count))
            }
        };
        let inner_mean = |field: FieldId| {
            let mut mean = [0.0; 3];
            let (components, placement) = self.frame(field.shape);
            components
                .zip(means[survey.place(field)])
                .for_each(|(component, value)| mean[component] = placement.scale * value);
            mean
        };
        let product = |a: [f64; 3], b: [f64; 3]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for (index, (measure, result)) in measures.iter().zip(&mut results).enumerate() {
            match *measure {
                _ if survey.work[index] == Work::Nothing => {}
                Measure::Mean(a) => *result = self.mean_of(a)[0] + inner_mean(a)[0],
                Measure::Variance(a) => *result = (*result - square(inner_mean(a))).max(0.0),
                Measure::Product(a, b) => {
                    if a.shape != b.shape {
                        // A reflection turns an axial field round, and not a polar one.
                        *result *= self.mesh.handedness();
                    }
                    let of_a = self.mean_of(a);
                    let of_b = self.mean_of(b);
                    *result += product(of_a, of_b) + product(of_a, inner_mean(b)) + product(inner_mean(a), of_b);
                }
                Measure::PotentialEnergy(a) => {
                    let owner = self.owner(a).expect("only the flow's own fields are measured");
                    let weight = match self.plan.unknowns[owner].equation.energy {
                        Energy::Potential(weight) => weight(&self.scheme.parameters),
                        _ => 0.0,
                    };
                    *result =
                        if weight > 0.0 { 0.5 * weight * *result } else { 0.0 - self.records[owner].released_energy };
                }
                Measure::Roughness(..) | Measure::GradientSquare(_) => {}
                Measure::Divergence(..) => {
                    let slot = survey.slots[index];
                    let pair =
                        survey.pairs.iter().position(|pair| pair.contains(&slot)).expect("each slot is in a pair");
                    *result = maxima[2 * pair + slot - survey.pairs[pair].start];
                }
                Measure::Power(name) => {
                    let given = self.given.iter().filter(|given| given.term.source == Some(name));
                    *result +=
                        given.map(|given| product(given.current().mean, self.records[given.unknown].mean)).sum::<f64>();
                }
            }
        }
        Ok(results)
    }
}
