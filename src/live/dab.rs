//! Painting dye by hand.

use crate::dg::{Formula, Mesh, Primal, Scalar};
use serde::{Deserialize, Serialize};

/// A Gaussian blob of dye.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dab {
    pub centre: [f64; 3],
    pub radius: f64,
    /// What is added at the centre.
    pub amount: f64,
}

impl Dab {
    pub fn on(&self, mesh: &Mesh) -> Scalar<Primal> {
        let blob = |position: [f64; 3]| {
            let square = |axis: usize| {
                // A blob narrower than the nodes are apart would fall between them.
                let radius = self.radius.max(1.5 * mesh.spacing(axis) / (mesh.degree + 1) as f64);
                let apart = position[axis] - self.centre[axis];
                ((apart - mesh.size[axis] * (apart / mesh.size[axis]).round()) / radius).powi(2)
            };
            [self.amount * (-mesh.axes().map(square).sum::<f64>()).exp(); 3]
        };
        Scalar::new(blob.on_grid(0, &mesh.nodes::<Primal>()))
    }
}
