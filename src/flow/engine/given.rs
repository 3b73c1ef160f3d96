//! A term that the case gives as a formula, such as the force: from the formula to coordinates in the blocks.

use super::stage::Stage;
use crate::case::expression::{Input, Moment};
use crate::case::formula::Sampler;
use crate::case::given::Given;
use crate::dg::simd::Quad;
use crate::dg::{Dual, Field, Mesh, Scalar};
use crate::linear::lanes::{add_scaled, weighted_dot};
use crate::linear::space::{Placement, Shape, Space, Tiles};
use crate::linear::{SolveError, Solved};
use crate::physics::Parameters;
use crate::physics::terms::Term;
use ndarray::{Axis, s};
use rayon::prelude::*;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The samples of one step are kept, since its length is chosen by them before it is taken.
const KEPT_SAMPLES: usize = 4;
/// A mean below this share of the field is the round-off of its sum, and would add up to a drift.
const NO_MEAN: f64 = 1e-14;

/// The term at one moment.
#[derive(Debug, Default)]
pub struct Sample {
    /// The coordinates of its part that is a curl, wavenumber by wavenumber.
    pub coordinates: Vec<Quad>,
    pub mean: [f64; 3],
    /// The root mean square of those two, which is all that acts.
    pub acting_size: f64,
    /// The root mean square with the gradient part.
    pub size: f64,
}

impl Sample {
    /// The sum of `samples`, each times its weight.
    pub fn sum(samples: &[(f64, &Self)], space: &dyn Space) -> Self {
        let mut sum = Self { coordinates: vec![Quad::ZERO; samples[0].1.coordinates.len()], ..Self::default() };
        for &(weight, sample) in samples {
            add_scaled(weight, &sample.coordinates, &mut sum.coordinates);
            sum.mean = [0, 1, 2].map(|axis| sum.mean[axis] + weight * sample.mean[axis]);
            sum.size = sum.size.max(sample.size);
        }
        sum.measured(space)
    }

    fn measured(self, space: &dyn Space) -> Self {
        let square = weighted_dot(space.weights(), &self.coordinates, &self.coordinates);
        Self { acting_size: (square + self.mean.iter().map(|mean| mean * mean).sum::<f64>()).sqrt(), ..self }
    }
}

/// A polar vector under a curl.
pub struct GivenTerm {
    pub term: Term,
    /// The unknown that it feeds.
    pub unknown: usize,
    pub formula: Given,
    /// It is read at the nearest time in this range, so that no stage looks across a jump.
    pub smooth_times: RangeInclusive<f64>,
    /// The time of the last sample, if that was not finite.
    pub not_finite_at: Option<f64>,
    mesh: Mesh,
    sampler: Sampler,
    /// Its way into the blocks, kept while it changes. The step's own tiles are never free.
    tiles: Option<Tiles>,
    /// The samples that are kept, oldest first.
    recent: Vec<(Moment, Arc<Sample>)>,
    current: Arc<Sample>,
}

impl GivenTerm {
    pub fn new(term: Term, unknown: usize, formula: &Given, mesh: &Mesh) -> Self {
        Self {
            term,
            unknown,
            formula: formula.clone(),
            smooth_times: 0.0..=f64::INFINITY,
            not_finite_at: None,
            mesh: mesh.clone(),
            sampler: formula.sampler(&mesh.nodes::<Dual>()),
            tiles: None,
            recent: Vec::with_capacity(KEPT_SAMPLES + 1),
            current: Arc::default(),
        }
    }

    pub fn is_unsteady(&self) -> bool {
        self.formula.depends_on(Input::Time)
    }

    /// A few places in the box that no wave has among its zeros.
    pub fn probe_places(&self) -> [[f64; 3]; 2] {
        [[0.368, 0.618, 0.414], [0.732, 0.271, 0.809]].map(|shares| self.mesh.position(shares))
    }

    /// The sample that the blocks see.
    pub fn current(&self) -> &Sample {
        &self.current
    }

    /// Makes the sample at exactly `time` the current one.
    pub fn load(&mut self, time: f64, parameters: &Parameters, space: &dyn Space) -> Solved {
        self.smooth_times = time..=time;
        self.current = self.at(time, parameters, space)?;
        Ok(())
    }

    /// Makes the sample for `stage` of the step from `time` the current one.
    pub fn load_stage(&mut self, time: f64, stage: &Stage, parameters: &Parameters, space: &dyn Space) -> Solved {
        let time_of = |round: usize| time + stage.dt * stage.tableau.time_of(round);
        self.current = match stage.tableau.last_given.filter(|_| stage.next().is_none() && self.is_unsteady()) {
            None => self.at(time_of(stage.round), parameters, space)?,
            Some(weights) => {
                let samples = (0..weights.len()).map(|round| self.at(time_of(round), parameters, space));
                let samples = samples.collect::<Result<Vec<_>, _>>()?;
                let weighted: Vec<_> = weights.iter().copied().zip(samples.iter().map(Arc::as_ref)).collect();
                Arc::new(Sample::sum(&weighted, space))
            }
        };
        Ok(())
    }

    /// The sample at `time`, which is kept for a while.
    pub fn at(&mut self, time: f64, parameters: &Parameters, space: &dyn Space) -> Result<Arc<Sample>, SolveError> {
        let moment = self.moment(time.clamp(*self.smooth_times.start(), *self.smooth_times.end()), parameters);
        let sample = match self.recent.iter().position(|(known, _)| *known == moment) {
            Some(place) => self.recent.remove(place).1,
            None => Arc::new(self.sample(moment, space)?),
        };
        self.not_finite_at = (!sample.size.is_finite()).then_some(moment.time);
        self.recent.push((moment, sample.clone()));
        if self.recent.len() > if self.is_unsteady() { KEPT_SAMPLES } else { 1 } {
            self.recent.remove(0);
        }
        Ok(sample)
    }

    /// A sample at `time` that no stage will need.
    pub fn glimpse(&mut self, time: f64, parameters: &Parameters, space: &dyn Space) -> Result<Sample, SolveError> {
        self.sample(self.moment(time, parameters), space)
    }

    /// Takes the whole vector at `time`, gradient part and all, to the first slots of `tiles`.
    pub fn analyse(&self, time: f64, parameters: &Parameters, space: &dyn Space, tiles: &mut Tiles) {
        space.analyse(&self.components(&self.at_nodes(self.moment(time, parameters))), tiles);
    }

    fn moment(&self, time: f64, parameters: &Parameters) -> Moment {
        Moment::of(if self.is_unsteady() { time } else { 0.0 }, parameters)
    }

    fn at_nodes(&self, moment: Moment) -> Field<Dual> {
        let component = |axis: usize| {
            if self.formula.components[axis].constant() == Some(0.0)
                && !self.mesh.components::<Dual>().any(|own| own == axis)
            {
                return Scalar::default();
            }
            let mut values = vec![0.0; self.mesh.node_count()];
            self.sampler.fill(axis, moment, &mut values);
            Scalar::new(values)
        };
        Field { components: [0, 1, 2].map(component) }
    }

    /// Those that the blocks hold.
    fn components<'a>(&self, values: &'a Field<Dual>) -> Vec<&'a [f64]> {
        self.mesh.components::<Dual>().map(|axis| &values.components[axis].values[..]).collect()
    }

    fn sample(&mut self, moment: Moment, space: &dyn Space) -> Result<Sample, SolveError> {
        let values = self.at_nodes(moment);
        let size = values.rms(&self.mesh);
        let mean = values.components.each_ref().map(|component| component.mean(&self.mesh));
        let mean = mean.map(|mean| if mean.abs() <= NO_MEAN * size { 0.0 } else { self.term.coefficient() * mean });
        let sizes = space.sizes();
        let mut coordinates = vec![Quad::ZERO; sizes.wavenumbers * sizes.amplitudes];
        if size.is_finite() {
            let mut tiles =
                self.tiles.take().unwrap_or_else(|| Tiles::new(sizes, sizes.directions(Shape::Polar).len()));
            space.analyse(&self.components(&values), &mut tiles);
            self.receive(space, &mut tiles, &mut coordinates)?;
            self.tiles = self.is_unsteady().then_some(tiles);
        } else {
            coordinates.fill(Quad([f64::NAN; 4]));
        }
        Ok(Sample { coordinates, mean, acting_size: 0.0, size }.measured(space))
    }

    /// Adds the part of the vector in `tiles` that is a curl to `coordinates`.
    fn receive(&self, space: &dyn Space, tiles: &mut Tiles, coordinates: &mut [Quad]) -> Solved {
        let sizes = space.sizes();
        let per_block = sizes.per_block();
        let placement = Placement { slot: 0, scale: self.term.coefficient() };
        let slots = tiles.slots;
        let mut table = tiles.table.slice_mut(s![.., ..sizes.wavenumbers * slots]);
        let columns = table.axis_chunks_iter_mut(Axis(1), per_block * slots).into_par_iter();
        let blocks = columns.zip(coordinates.par_chunks_mut(per_block * sizes.amplitudes)).enumerate();
        let work_space = || vec![Quad::ZERO; per_block * sizes.values(Shape::Polar)];
        blocks.try_for_each_init(work_space, |values, (number, (columns, coordinates))| {
            let count = coordinates.len() / sizes.amplitudes;
            space.visit(number * per_block..number * per_block + count, &mut |block| {
                let values = &mut values[..count * sizes.values(Shape::Polar)];
                block.receive(self.term.evaluation(), &columns, placement, coordinates, values);
                block.project(coordinates)
            })
        })
    }
}
