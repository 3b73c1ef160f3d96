//! The line cut.

use super::slice::Plane;
use crate::dg::{Dual, Field, Formula, Mesh};
use serde::{Deserialize, Serialize};

/// As in the paper's cuts.
const CUT_POINTS: usize = 200;

/// The two in-plane components of velocity along a line, as (distance, value).
#[derive(Serialize, Deserialize)]
pub struct Cut {
    pub axes: [usize; 2],
    pub computed: [Vec<[f64; 2]>; 2],
    pub exact: Option<[Vec<[f64; 2]>; 2]>,
}

impl Cut {
    pub fn new(
        mesh: &Mesh,
        velocity: &Field<Dual>,
        exact: Option<&dyn Formula>,
        plane: &Plane,
        ends: [[f64; 2]; 2],
    ) -> Self {
        let [from, to] = ends.map(|end| mesh.position(plane.point(end)));
        let length = (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum::<f64>().sqrt();
        let curves = |value: &dyn Fn(usize, [f64; 3]) -> f64| {
            let point = |component: usize, share: f64| {
                [share * length, value(component, [0, 1, 2].map(|i| from[i] + share * (to[i] - from[i])))]
            };
            plane.axes().map(|component| {
                (0..CUT_POINTS).map(|i| point(component, i as f64 / (CUT_POINTS - 1) as f64)).collect()
            })
        };
        Self {
            axes: plane.axes(),
            computed: curves(&|component, point| velocity.at(mesh, point)[component]),
            exact: exact.map(|exact| curves(&|component, [x, y, z]| exact.plane(component, &[x], &[y], z)[(0, 0)])),
        }
    }
}
