//! The mean velocity over one step. No block holds it, since it is no curl.

use super::stage::Stage;
use crate::flow::tableau::MAX_STAGES;
use crate::physics::force::implicit_mean_velocity;

pub struct MeanFlow {
    start: [f64; 3],
    drag: f64,
    slopes: [[f64; 3]; MAX_STAGES],
    /// Their implicit parts.
    drags: [[f64; 3]; MAX_STAGES],
}

fn sum(start: [f64; 3], dt: f64, row: &[f64], terms: &[[f64; 3]]) -> [f64; 3] {
    [0, 1, 2]
        .map(|axis| start[axis] + dt * row.iter().zip(terms).map(|(weight, term)| weight * term[axis]).sum::<f64>())
}

pub fn square(vector: [f64; 3]) -> f64 {
    vector.iter().map(|component| component * component).sum()
}

impl MeanFlow {
    pub fn new(start: [f64; 3], drag: f64) -> Self {
        Self { start, drag, slopes: Default::default(), drags: Default::default() }
    }

    /// ū + Δt Σ row_j k_j
    pub fn advanced(&self, dt: f64, row: &[f64]) -> [f64; 3] {
        sum(self.start, dt, row, &self.slopes)
    }

    pub fn compute_slope(&mut self, stage: &Stage, force: [f64; 3]) {
        let known = self.advanced(stage.dt, stage.tableau.implicit[stage.number]);
        let weight = stage.dt * stage.tableau.diagonal;
        let drag =
            [0, 1, 2].map(|axis| -self.drag * implicit_mean_velocity(known[axis], weight, force[axis], self.drag));
        self.drags[stage.number] = drag;
        self.slopes[stage.number] = [0, 1, 2].map(|axis| force[axis] + drag[axis]);
    }

    /// As [`super::stage::Tally::bends`].
    pub fn bends(&self, stage: &Stage) -> [f64; 2] {
        [&self.drags, &self.slopes].map(|terms| square(sum([0.0; 3], stage.dt, stage.tableau.difference, terms)))
    }
}
