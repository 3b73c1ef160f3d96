//! The means of the unknowns over one step. No block holds them, since a uniform vector is no curl.
//!
//! ```text
//! d mean/dt = mean of the given term + linear terms of the means − drag × mean
//! ```

use super::attempt::{Change, Integrals};
use super::given::GivenTerm;
use super::plan::{MAX_UNKNOWNS, MeanCoupling, Plan};
use super::stage::Stage;
use crate::dg::Mesh;
use crate::flow::tableau::MAX_STAGES;

/// A vector for each unknown, in the frame of the box.
pub type Vectors = [[f64; 3]; MAX_UNKNOWNS];

pub struct Means {
    start: Vectors,
    slopes: [Vectors; MAX_STAGES],
    /// The implicit parts of the slopes.
    drags: [Vectors; MAX_STAGES],
}

/// Returns start + Δt Σ row_j terms_j.
fn sum(mut start: Vectors, dt: f64, row: &[f64], terms: &[Vectors]) -> Vectors {
    for (entry, value) in start.as_flattened_mut().iter_mut().enumerate() {
        *value += dt * row.iter().zip(terms).map(|(weight, term)| weight * term.as_flattened()[entry]).sum::<f64>();
    }
    start
}

pub fn square(vector: [f64; 3]) -> f64 {
    vector.iter().map(|component| component * component).sum()
}

impl Means {
    pub fn new(start: Vectors) -> Self {
        Self { start, slopes: Default::default(), drags: Default::default() }
    }

    pub fn explicit_value(&self, stage: &Stage) -> Vectors {
        sum(self.start, stage.dt, stage.explicit_row(), &self.slopes)
    }

    /// `grip` is the mean force of walls and solids. Along an axis with sides, a difference of pressure between them
    /// holds the mean velocity.
    pub fn compute_slope(&mut self, stage: &Stage, plan: &Plan, given: &[GivenTerm], grip: [f64; 3], mesh: &Mesh) {
        let value = self.explicit_value(stage);
        let mut slope = Vectors::default();
        for term in given {
            slope[term.unknown] = term.current().mean;
        }
        for &MeanCoupling { from, target, coefficient } in &plan.mean_couplings {
            slope[target[0]][target[1]] += coefficient * value[from[0]][from[1]];
        }
        slope[plan.motion].iter_mut().zip(grip).for_each(|(slope, grip)| *slope += grip);
        let known = sum(self.start, stage.dt, stage.implicit_row(), &self.slopes);
        for (index, unknown) in plan.unknowns.iter().enumerate() {
            let drag = unknown.linear.drag;
            for axis in 0..3 {
                let implicit_value =
                    (known[index][axis] + stage.diagonal() * slope[index][axis]) / (1.0 + stage.diagonal() * drag);
                self.drags[stage.number][index][axis] = -drag * implicit_value;
                slope[index][axis] -= drag * implicit_value;
            }
        }
        for axis in (0..3).filter(|&axis| !mesh.is_periodic(axis)) {
            slope[plan.motion][axis] = 0.0;
            self.drags[stage.number][plan.motion][axis] = 0.0;
        }
        self.slopes[stage.number] = slope;
    }

    /// The means at the end of the step, whose `last` stage has its slope.
    pub fn at_end(&self, last: &Stage) -> Vectors {
        sum(self.start, last.dt, last.tableau.weights, &self.slopes)
    }

    /// What that step does to the mean of one unknown.
    pub fn change(&self, last: &Stage, unknown: usize) -> Change {
        let difference =
            |terms: &[Vectors]| square(sum(Vectors::default(), last.dt, last.tableau.difference, terms)[unknown]);
        let integrals = Integrals {
            square: square(self.at_end(last)[unknown]),
            differences: [difference(&self.drags), difference(&self.slopes)],
            ..Integrals::default()
        };
        Change { square_before: square(self.start[unknown]), integrals, ..Change::default() }
    }
}
