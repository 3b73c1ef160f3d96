//! Vector fields given by three expressions, and their derivatives.

use super::expression::{Difference, Expression, Fixed, Moment, Plane};
use crate::dg::{Formula, Mesh};
use ndarray::{Array2, ArrayViewMut2};
use rayon::prelude::*;

/// Three expressions at one moment.
#[derive(Clone, Copy)]
pub struct Expressions<'a> {
    pub components: &'a [Expression; 3],
    pub moment: Moment,
}

impl<'a> Expressions<'a> {
    pub fn steady(components: &'a [Expression; 3]) -> Self {
        Self { components, moment: Moment::default() }
    }

    /// The first component and point of a tensor grid at which the field is not finite.
    pub fn first_not_finite(&self, points: &[Vec<f64>; 3]) -> Option<(usize, [f64; 3])> {
        let [xs, ys, zs] = points;
        let on_plane = |component: usize, z: f64| {
            let values = self.plane(component, xs, ys, z);
            let ((row, column), _) = values.indexed_iter().find(|(_, value)| !value.is_finite())?;
            Some((component, [xs[column], ys[row], z]))
        };
        (0..3).find_map(|component| zs.iter().find_map(|&z| on_plane(component, z)))
    }
}

impl Formula for Expressions<'_> {
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64> {
        self.components[component].evaluate(Plane { xs, ys, z, moment: self.moment })
    }
}

/// The curl of a field, point by point.
pub struct Curl<'a> {
    pub of: Expressions<'a>,
    pub mesh: &'a Mesh,
}

impl Formula for Curl<'_> {
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64> {
        let next = (component + 1) % 3;
        let last = (component + 2) % 3;
        let slope = |part: usize, axis: usize| {
            let of = self.of.components[part].clone().in_box(self.mesh.size);
            // The step is far below the size of a cell.
            let difference = Difference::precise_over(1.0 / (128 * self.mesh.cells[axis]) as f64);
            difference.slope(&of, axis, Plane { xs, ys, z, moment: self.of.moment })
        };
        &slope(last, next) - &slope(next, last)
    }
}

/// Three expressions on one tensor grid, with all that does not change in time worked out beforehand.
pub struct Sampler {
    points: [Vec<f64>; 3],
    /// By component, then by plane.
    planes: [Vec<Fixed>; 3],
}

impl Sampler {
    pub fn new(components: &[Expression; 3], points: &[Vec<f64>; 3]) -> Self {
        let [xs, ys, zs] = points;
        let planes = components.each_ref().map(|component| {
            zs.par_iter().map(|&z| component.fixed_on(Plane { xs, ys, z, moment: Moment::default() })).collect()
        });
        Self { points: points.clone(), planes }
    }

    /// Writes one component at `moment` into `values`, x running fastest.
    pub fn fill(&self, component: usize, moment: Moment, values: &mut [f64]) {
        let [xs, ys, zs] = &self.points;
        let planes = values.par_chunks_mut(xs.len() * ys.len()).zip(zs).zip(&self.planes[component]);
        planes.for_each(|((values, &z), fixed)| {
            let mut values = ArrayViewMut2::from_shape((ys.len(), xs.len()), values).expect("one plane a chunk");
            values.assign(&fixed.evaluate(Plane { xs, ys, z, moment }));
        });
    }
}
