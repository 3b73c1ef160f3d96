//! The relative L2 distance ‖u − v‖ / ‖v‖ of a computed velocity u from a reference v, over the box.
//!
//! The integrals are split at every face of the meshes concerned. So for two computed fields they are exact.

use crate::dg::basis::GaussRule;
use crate::dg::{Dual, Field, Formula, Grid, Mesh};
use rayon::prelude::*;

/// The velocity of a run, with the mesh that it is on.
pub struct Velocity {
    pub mesh: Mesh,
    pub field: Field<Dual>,
}

/// The points along one axis, and their weights.
struct AxisRule {
    points: Vec<f64>,
    weights: Vec<f64>,
}

impl AxisRule {
    fn new(meshes: &[&Mesh], axis: usize) -> Self {
        let start = meshes[0].coordinate(axis, 0.0);
        let end = meshes[0].coordinate(axis, 1.0);
        if !meshes.iter().any(|mesh| mesh.extends_along(axis)) {
            return Self { points: vec![start], weights: vec![1.0] };
        }
        let mut faces = vec![start, end];
        for mesh in meshes {
            let own = (0..mesh.cells[axis]).map(|cell| start + (cell as f64 + Dual::SHIFT) * mesh.spacing(axis));
            faces.extend(own.filter(|&face| face < end));
        }
        faces.sort_by(f64::total_cmp);
        faces.dedup();
        // The leading error has degree N + 1, and this rule integrates its square.
        let rule = GaussRule::new(meshes.iter().map(|mesh| mesh.degree).max().unwrap_or(0) + 2);
        let weighted = faces.windows(2).flat_map(|piece| rule.on(piece[0], piece[1]));
        let (points, weights) = weighted.map(|(point, weight)| (point, weight / (end - start))).unzip();
        Self { points, weights }
    }
}

impl Velocity {
    /// None if the reference is zero.
    pub fn distance_from_exact(&self, exact: &dyn Formula) -> Option<f64> {
        self.distance(&[&self.mesh], |component, points| exact.on_grid(component, points))
    }

    /// Likewise.
    pub fn distance_from(&self, other: &Self) -> Option<f64> {
        self.distance(&[&self.mesh, &other.mesh], |component, points| other.on_grid(component, points))
    }

    fn on_grid(&self, component: usize, points: &[Vec<f64>; 3]) -> Vec<f64> {
        self.field.components[component].on_grid(&self.mesh, points)
    }

    /// `reference` gives a component on a tensor grid. It is asked for one plane at a time, to save memory.
    fn distance(&self, meshes: &[&Mesh], reference: impl Fn(usize, &[Vec<f64>; 3]) -> Vec<f64> + Sync) -> Option<f64> {
        let [along_x, along_y, along_z] = [0, 1, 2].map(|axis| AxisRule::new(meshes, axis));
        let squares_on_plane = |(&z, &z_weight): (&f64, &f64)| {
            let points = [along_x.points.clone(), along_y.points.clone(), vec![z]];
            let mut of_difference = 0.0;
            let mut of_reference = 0.0;
            for component in 0..3 {
                let weights =
                    along_y.weights.iter().flat_map(|y| along_x.weights.iter().map(move |x| x * y * z_weight));
                let values = self.on_grid(component, &points).into_iter().zip(reference(component, &points));
                for (weight, (computed, wanted)) in weights.zip(values) {
                    of_difference += weight * (computed - wanted).powi(2);
                    of_reference += weight * wanted.powi(2);
                }
            }
            (of_difference, of_reference)
        };
        let (differences, references): (Vec<f64>, Vec<f64>) =
            along_z.points.par_iter().zip(&along_z.weights).map(squares_on_plane).unzip();
        let ratio = differences.iter().sum::<f64>() / references.iter().sum::<f64>();
        Some(ratio.sqrt()).filter(|distance| distance.is_finite())
    }
}
