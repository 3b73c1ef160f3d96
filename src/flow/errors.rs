//! Errors against an exact solution, by the paper's rule: on N+2 Gauss points an axis of the primal
//! cells, a field of the dual mesh after projection by A, and L1 as an integral over the box.

use super::{FieldRef, Simulation};
use crate::case::Case;
use crate::case::expression::Moment;
use crate::case::formula::Curl;
use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::basis::GaussRule;
use crate::dg::field::{max_abs, weighted_sum};
use crate::dg::{Field, Formula, Mesh, Primal};
use crate::linear::SolveError;
use crate::physics::{CARRIED, FieldId, Parameters, Shape, VELOCITY, VORTICITY};
use ndarray::ArrayViewMut2;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Norms {
    pub l1: f64,
    pub max: f64,
}

/// The errors of the fields whose exact values are known, each of its worst component.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Errors {
    pub vorticity: Option<Norms>,
    pub velocity: Option<Norms>,
    /// Those of the other equations' fields.
    carried: [Option<Norms>; CARRIED.len()],
}

impl Errors {
    /// The names that files use for [`Self::values`].
    pub const NAMES: [&'static str; 4] = ["vorticity_l1", "vorticity_max", "velocity_l1", "velocity_max"];

    pub fn values(&self) -> [Option<f64>; 4] {
        let Self { vorticity, velocity, .. } = *self;
        [vorticity.map(|n| n.l1), vorticity.map(|n| n.max), velocity.map(|n| n.l1), velocity.map(|n| n.max)]
    }

    /// Those and the errors of what the flow carries, by name.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> + use<> {
        let carried = CARRIED.iter().zip(self.carried).flat_map(|(equation, norms)| {
            equation.error_columns.into_iter().zip([norms.map(|norms| norms.l1), norms.map(|norms| norms.max)])
        });
        Self::NAMES.into_iter().zip(self.values()).chain(carried)
    }
}

impl Simulation {
    /// The exact `field` at the simulation's time, if it is known and nobody has stirred or painted it.
    pub fn exact<'a>(&self, case: &'a Case, field: FieldId, mesh: &'a Mesh) -> Option<Box<dyn Formula + 'a>> {
        let now = Moment::of(self.time(), &Parameters { viscosity: self.mean_viscosity(), ..*self.parameters() });
        let equation = self.engine.equations().find(|equation| equation.owns(field))?;
        let potential = equation.field(Shape::Polar).filter(|_| field.shape == Shape::Axial);
        match (case.exact_field(field.name), potential.and_then(|potential| case.exact_field(potential.name))) {
            _ if self.progress.stirred || (self.progress.painted && field.shape == Shape::Scalar) => None,
            (Some(exact), _) => Some(Box::new(exact.at(now))),
            (None, Some(potential)) => Some(Box::new(Curl { of: potential.at(now), mesh })),
            _ => None,
        }
    }

    pub fn errors(&mut self, case: &Case) -> Result<Errors, SolveError> {
        let mut errors = Errors {
            vorticity: self.error(case, VORTICITY)?,
            velocity: self.error(case, VELOCITY)?,
            ..Errors::default()
        };
        for (norms, equation) in errors.carried.iter_mut().zip(CARRIED) {
            *norms = self.error(case, equation.held)?;
        }
        Ok(errors)
    }

    fn error(&mut self, case: &Case, field: FieldId) -> Result<Option<Norms>, SolveError> {
        let mesh = self.mesh().clone();
        let Some(exact) = self.exact(case, field, &mesh) else { return Ok(None) };
        let observation = self.observe_only(&[field])?;
        Ok(observation.fields.get(field).map(|values| match values {
            FieldRef::Primal(values) => field_error(&mesh, values, &*exact),
            FieldRef::Dual(values) => field_error(&mesh, &observation.operators.project(values), &*exact),
        }))
    }
}

/// Works plane by plane, to stay in the cache.
pub fn component_error(mesh: &Mesh, field: &Field<Primal>, component: usize, exact: &dyn Formula) -> Norms {
    let rule = GaussRule::new(mesh.degree + 2);
    let shown = mesh.shown();
    let [along_x, along_y] = [0, 1].map(|axis| match mesh.is_periodic(axis) {
        true => AxisMap::within_cells(mesh, axis, &rule.nodes),
        false => AxisMap::evaluation::<Primal>(mesh, axis, &shown.points::<Primal>(axis, &rule.nodes)),
    });
    let [xs, ys, zs] = [0, 1, 2].map(|axis| shown.points::<Primal>(axis, &rule.nodes));
    let [wx, wy, wz] = [0, 1, 2].map(|axis| shown.mean_weights(axis, &rule.weights));
    let on_plane = |(&z, &weight): (&f64, &f64)| {
        let along_z = AxisMap::evaluation::<Primal>(mesh, 2, &[z]);
        let mut errors = map_axes(&[&along_x, &along_y, &along_z], &field.components[component].values);
        let mut plane = ArrayViewMut2::from_shape((ys.len(), xs.len()), &mut errors).expect("one plane");
        plane -= &exact.plane(component, &xs, &ys, z);
        let mean = weighted_sum([&wx, &wy, &[weight]], [&errors; 2], |error, _| error.abs());
        (mean, max_abs(&errors))
    };
    let (means, maxima): (Vec<f64>, Vec<f64>) = zs.par_iter().zip(&wz).map(on_plane).unzip();
    Norms { l1: mesh.volume() * means.iter().sum::<f64>(), max: max_abs(&maxima) }
}

/// The largest of each norm over the components that `field` has.
pub fn field_error(mesh: &Mesh, field: &Field<Primal>, exact: &dyn Formula) -> Norms {
    let present = (0..3).filter(|&component| !field.components[component].is_absent());
    present
        .map(|component| component_error(mesh, field, component, exact))
        .fold(Norms::default(), |a, b| Norms { l1: max_abs(&[a.l1, b.l1]), max: max_abs(&[a.max, b.max]) })
}
