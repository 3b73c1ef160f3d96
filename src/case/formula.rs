//! Vector fields given by three expressions, and their derivatives.

use super::expression::{Expression, Moment, Plane};
use crate::dg::{Formula, Mesh};
use ndarray::Array2;

pub const PROBE_INTERVALS: usize = 32;

/// A uniform grid that includes the faces of the box.
pub fn probe_points(mesh: &Mesh) -> [Vec<f64>; 3] {
    let along = |axis: usize| {
        (0..=PROBE_INTERVALS).map(move |i| mesh.min[axis] + mesh.size[axis] * i as f64 / PROBE_INTERVALS as f64)
    };
    [0, 1, 2].map(|axis| along(axis).take(if axis < mesh.dimensions() { usize::MAX } else { 1 }).collect())
}

/// Three expressions at one time and viscosity.
#[derive(Clone, Copy)]
pub struct Expressions<'a> {
    pub components: &'a [Expression; 3],
    pub time: f64,
    pub viscosity: f64,
}

impl<'a> Expressions<'a> {
    pub fn steady(components: &'a [Expression; 3]) -> Self {
        Self { components, time: 0.0, viscosity: 0.0 }
    }

    /// ∂ component / ∂ axis by a sixth-order central difference, over a step far below the mesh size.
    pub fn derivative(
        &self,
        mesh: &Mesh,
        component: usize,
        axis: usize,
        xs: &[f64],
        ys: &[f64],
        z: f64,
    ) -> Array2<f64> {
        let step = mesh.spacing(axis) / 128.0;
        let shifted = |steps: f64| {
            let shift = |along: usize, x: f64| if along == axis { x + steps * step } else { x };
            let [xs, ys] =
                [(0, xs), (1, ys)].map(|(along, points)| points.iter().map(|&x| shift(along, x)).collect::<Vec<_>>());
            self.plane(component, &xs, &ys, shift(2, z))
        };
        let difference = |steps: f64| shifted(steps) - shifted(-steps);
        (difference(1.0) * 45.0 - difference(2.0) * 9.0 + difference(3.0)) / (60.0 * step)
    }

    /// The first component and point of a tensor grid at which the field is not finite.
    pub fn first_not_finite(&self, points: &[Vec<f64>; 3]) -> Option<(usize, [f64; 3])> {
        let [xs, ys, zs] = points;
        (0..3).find_map(|component| {
            let index = self.on_grid(component, points).iter().position(|value| !value.is_finite())?;
            Some((
                component,
                [xs[index % xs.len()], ys[index / xs.len() % ys.len()], zs[index / (xs.len() * ys.len())]],
            ))
        })
    }
}

impl Formula for Expressions<'_> {
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64> {
        let moment = Moment { time: self.time, viscosity: self.viscosity, ..Moment::default() };
        self.components[component].evaluate(Plane { xs, ys, z, moment })
    }
}

/// The curl of a field, point by point.
pub struct Curl<'a> {
    pub of: Expressions<'a>,
    pub mesh: &'a Mesh,
}

impl Formula for Curl<'_> {
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64> {
        let (next, last) = ((component + 1) % 3, (component + 2) % 3);
        &self.of.derivative(self.mesh, last, next, xs, ys, z) - &self.of.derivative(self.mesh, next, last, xs, ys, z)
    }
}
