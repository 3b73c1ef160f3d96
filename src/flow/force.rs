//! A case's force on one mesh: its values at the nodes, and how fast it changes.

use super::engine::square;
use crate::case::expression::{Input, Moment};
use crate::case::formula::Sampler;
use crate::case::given::Given;
use crate::dg::{Dual, Field, Mesh, Scalar};
use crate::linear::space::Tiles;
use crate::physics::Parameters;
use std::f64::consts::E;

/// The points on which the force is watched between the stages, along each axis of a plane and of a box.
const PROBES: [usize; 2] = [24, 10];
/// It is looked at this often over a run, at least, so that no pulse longer than that share is missed.
const LOOKS: f64 = 2000.0;
/// Below this share of its peak, how it changes does not matter.
const FAINT: f64 = 1e-6;
/// A step across a jump in time is this share of the one that was wanted.
const SHORTEST: f64 = 1e-6;
const GOLDEN: f64 = 0.618_033_988_749_895;

/// The force that the blocks hold.
#[derive(Clone, Copy, Debug, Default)]
pub struct Loaded {
    pub moment: Moment,
    pub mean: [f64; 3],
    /// Its root mean square.
    pub size: f64,
}

pub struct Force {
    given: Given,
    nodes: Sampler,
    values: Field<Dual>,
    probes: Sampler,
    probe_count: usize,
    /// A time, and the force's peak on the probes until then.
    peak: Option<(f64, f64)>,
    /// The first time at which it was found not to be finite.
    pub not_finite_at: Option<f64>,
    pub loaded: Option<Loaded>,
    /// Its way into the blocks, kept while it changes.
    pub tiles: Option<Tiles>,
}

impl Force {
    pub fn new(given: &Given, mesh: &Mesh) -> Self {
        // The irrational offset misses the zeros of waves.
        let points = [0, 1, 2].map(|axis| {
            let count = if given.depends_on(Input::AXES[axis]) { PROBES[mesh.dimensions() - 2] } else { 1 };
            (0..count).map(|i| mesh.coordinate(axis, (i as f64 + 1.0 / E) / count as f64)).collect::<Vec<_>>()
        });
        Self {
            given: given.clone(),
            nodes: given.sampler(&mesh.nodes::<Dual>()),
            values: Field { components: [(); 3].map(|()| Scalar::new(vec![0.0; mesh.node_count()])) },
            probes: given.sampler(&points),
            probe_count: points.iter().map(Vec::len).product(),
            peak: None,
            not_finite_at: None,
            loaded: None,
            tiles: None,
        }
    }

    pub fn is_unsteady(&self) -> bool {
        self.given.depends_on(Input::Time)
    }

    /// What the force at `time` depends on.
    pub fn moment(&self, time: f64, parameters: &Parameters) -> Moment {
        Moment::of(if self.is_unsteady() { time } else { 0.0 }, parameters)
    }

    /// Evaluates it at the nodes.
    pub fn sample(&mut self, mesh: &Mesh, moment: Moment) -> Loaded {
        for (component, scalar) in self.values.components.iter_mut().enumerate() {
            self.nodes.fill(component, moment, &mut scalar.values);
        }
        let mean = self.values.components.each_ref().map(|scalar| scalar.mean(mesh));
        let size = self.values.rms(mesh);
        self.not_finite_at = (!size.is_finite()).then_some(moment.time);
        // Round-off in the mean of a wave would add up to a drift.
        Loaded { moment, mean: if square(mean) > (1e-14 * size).powi(2) { mean } else { [0.0; 3] }, size }
    }

    /// The components of the last sample that the blocks take.
    pub fn arrays(&self, mesh: &Mesh) -> Vec<&[f64]> {
        mesh.components::<Dual>().map(|component| &self.values.components[component].values[..]).collect()
    }

    fn probe(&self, time: f64, parameters: &Parameters) -> Vec<f64> {
        let mut values = vec![0.0; 3 * self.probe_count];
        for (component, values) in values.chunks_mut(self.probe_count).enumerate() {
            self.probes.fill(component, Moment::of(time, parameters), values);
        }
        values
    }

    /// The longest step from `time`, up to `dt`, over which the force strays from a straight line by no more
    /// than the share `tolerance`. The run lasts until `horizon`.
    pub fn smooth_step(&mut self, [time, dt, horizon]: [f64; 3], tolerance: f64, parameters: &Parameters) -> f64 {
        if !self.is_unsteady() {
            return dt;
        }
        let floor = FAINT * self.peak_until(horizon, parameters);
        let first = self.probe(time, parameters);
        let mut step = dt;
        while step > SHORTEST * dt {
            let last = self.probe(time + step, parameters);
            let mut size = largest(&first).max(largest(&last)).max(floor);
            let mut stray = 0.0_f64;
            // Evenly spaced looks could all meet a periodic force in one phase.
            for look in 1..=(LOOKS * step / horizon).clamp(3.0, LOOKS) as usize {
                let share = (look as f64 * GOLDEN).fract();
                for ((value, first), last) in self.probe(time + share * step, parameters).iter().zip(&first).zip(&last)
                {
                    size = size.max(value.abs());
                    stray = stray.max((value - first - share * (last - first)).abs());
                }
            }
            if stray <= tolerance * size {
                break;
            }
            step *= (0.9 * (tolerance * size / stray).sqrt()).max(0.3);
        }
        step
    }

    fn peak_until(&mut self, horizon: f64, parameters: &Parameters) -> f64 {
        if self.peak.is_none_or(|(until, _)| until != horizon) {
            let times = (0..LOOKS as usize / 4).map(|look| horizon * (look as f64 * GOLDEN).fract());
            let peaks = times.map(|time| largest(&self.probe(time, parameters))).filter(|peak| peak.is_finite());
            self.peak = Some((horizon, peaks.fold(0.0, f64::max)));
        }
        self.peak.map_or(0.0, |(_, peak)| peak)
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |top, value| value.abs().max(top))
}
