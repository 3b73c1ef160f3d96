//! Painting a scalar by hand: a dye, or heat.

use crate::dg::{Formula, Mesh, Primal, Scalar};
use crate::physics::FieldId;
use libm::erf;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

/// In radii. A shorter piece is a round blob.
const SHORTEST_SWEEP: f64 = 1e-3;

/// A Gaussian blob of a scalar, smeared evenly along a piece of a stroke.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dab {
    pub field: FieldId,
    pub centre: [f64; 3],
    pub radius: f64,
    /// From one end of the piece to the other; zero for a click.
    pub sweep: [f64; 3],
    /// What the blob would add at its centre if it were not smeared.
    pub amount: f64,
}

impl Dab {
    pub fn on(&self, mesh: &Mesh) -> Scalar<Primal> {
        // A blob narrower than the nodes are apart would fall between them.
        let radius = |axis: usize| self.radius.max(1.5 * mesh.spacing(axis) / (mesh.degree + 1) as f64);
        // Lengths from here on are in radii.
        let length = mesh.axes().map(|axis| (self.sweep[axis] / radius(axis)).powi(2)).sum::<f64>().sqrt();
        let blob = |position: [f64; 3]| {
            let offset = |axis: usize| {
                let apart = position[axis] - self.centre[axis];
                (apart - mesh.size[axis] * (apart / mesh.size[axis]).round()) / radius(axis)
            };
            let square: f64 = mesh.axes().map(|axis| offset(axis).powi(2)).sum();
            if length < SHORTEST_SWEEP {
                return [self.amount * (-square).exp(); 3];
            }
            let along = mesh.axes().map(|axis| offset(axis) * self.sweep[axis] / radius(axis)).sum::<f64>() / length;
            let smeared = 0.5 * PI.sqrt() * (erf(along + 0.5 * length) - erf(along - 0.5 * length)) / length;
            [self.amount * (along * along - square).exp() * smeared; 3]
        };
        Scalar::new(blob.on_grid(0, &mesh.nodes::<Primal>()))
    }
}
