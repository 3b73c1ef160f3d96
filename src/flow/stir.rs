//! Pushing the fluid by hand. An impulse f changes the vorticity by C f, a discrete curl.

use crate::dg::{Dual, Field, Mesh};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Gesture {
    /// A blob of fluid is given this velocity.
    Push([f64; 3]),
    /// A vortex about the axis `normal`, anticlockwise for a positive peak `speed`.
    Vortex { normal: usize, speed: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stir {
    pub centre: [f64; 3],
    pub radius: f64,
    pub gesture: Gesture,
}

/// How many radii a vortex reaches. In a periodic box its circulation must return to zero somewhere.
const VORTEX_REACH: f64 = 4.0;
/// The peak of (1 − exp(−r²)) / r.
const VORTEX_PEAK: f64 = 0.638;

impl Stir {
    pub fn impulse(&self, mesh: &Mesh) -> Field<Dual> {
        // A blob narrower than the nodes are apart would fall between them.
        let node_gap =
            mesh.axes().map(|axis| mesh.spacing(axis)).fold(f64::INFINITY, f64::min) / (mesh.degree + 1) as f64;
        let radius = self.radius.max(1.5 * node_gap);
        Field::sample(mesh, &|position: [f64; 3]| {
            let mut offset = [0.0; 3];
            for axis in mesh.axes() {
                let apart = position[axis] - self.centre[axis];
                offset[axis] = (apart - mesh.size[axis] * (apart / mesh.size[axis]).round()) / radius;
            }
            self.velocity(offset)
        })
    }

    /// The impulse at `offset` radii from the centre.
    fn velocity(&self, offset: [f64; 3]) -> [f64; 3] {
        let square: f64 = offset.iter().map(|x| x * x).sum();
        if square > (3.0 * VORTEX_REACH).powi(2) {
            return [0.0; 3];
        }
        match self.gesture {
            Gesture::Push(velocity) => {
                let weight = (-square).exp();
                velocity.map(|component| component * weight)
            }
            Gesture::Vortex { normal, speed } => {
                // A Lamb-Oseen vortex that fades far from its centre.
                let first = (normal + 1) % 3;
                let second = (normal + 2) % 3;
                let across = (offset[first].powi(2) + offset[second].powi(2)).max(1e-12);
                let rate = -speed / VORTEX_PEAK * (-across).exp_m1() / across * (-square / VORTEX_REACH.powi(2)).exp();
                let mut velocity = [0.0; 3];
                velocity[first] = -rate * offset[second];
                velocity[second] = rate * offset[first];
                velocity
            }
        }
    }
}
