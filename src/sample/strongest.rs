//! Finding the slice on which a field has most to show.

use super::sampled::Sampled;
use super::slice::Plane;
use crate::dg::Mesh;
use serde::{Deserialize, Serialize};

/// The planes tried across each axis.
const PLANES: usize = 40;
/// The most points along a side of each.
const POINTS: usize = 48;
/// A plane must beat an earlier one by this factor, so that round-off does not choose between equals.
const MARGIN: f64 = 1.001;

/// What is `None` is found where the field is strongest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlaneChoice {
    pub normal: Option<usize>,
    pub position: Option<f64>,
}

impl From<Plane> for PlaneChoice {
    fn from(plane: Plane) -> Self {
        Self { normal: Some(plane.normal), position: Some(plane.position) }
    }
}

impl PlaneChoice {
    /// With the usual plane for what is left open.
    pub fn or_usual(self) -> Plane {
        let usual = Plane::default();
        Plane { normal: self.normal.unwrap_or(usual.normal), position: self.position.unwrap_or(usual.position) }
    }
}

/// Of the planes across each axis of `candidates`, the one on which the field beside it varies most.
pub fn strongest(mesh: &Mesh, candidates: &[(usize, Sampled)]) -> Option<Plane> {
    let mut best = (0.0, None);
    for (normal, sampled) in candidates {
        for (index, variance) in variances(mesh, *normal, sampled).into_iter().enumerate() {
            if variance > MARGIN * best.0 {
                best = (variance, Some(Plane { normal: *normal, position: index as f64 / PLANES as f64 }));
            }
        }
    }
    best.1
}

fn variances(mesh: &Mesh, normal: usize, sampled: &Sampled) -> Vec<f64> {
    let mut points = [0, 1, 2].map(|axis| mesh.centres(axis, mesh.shape()[axis].min(POINTS)));
    points[normal] = (0..PLANES).map(|index| mesh.coordinate(normal, index as f64 / PLANES as f64)).collect();
    let values = sampled.on_grid(&points);
    let stride = points[..normal].iter().map(Vec::len).product::<usize>();
    let mut moments = [[0.0; 2]; PLANES];
    let weight = PLANES as f64 / values.len() as f64;
    for (index, components) in values.into_iter().enumerate() {
        let value = sampled.scale.apply(components);
        let [mean, mean_square] = &mut moments[index / stride % PLANES];
        *mean += weight * value;
        *mean_square += weight * value * value;
    }
    moments.map(|[mean, mean_square]| mean_square - mean * mean).into()
}
