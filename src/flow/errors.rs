//! Errors against an exact solution, by the paper's rule: on N+2 Gauss points an axis of the primal
//! cells, velocity after projection by A, and L1 as an integral over the box.

use super::Simulation;
use crate::case::expression::Moment;
use crate::case::formula::Curl;
use crate::case::{Case, Variable};
use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::basis::GaussRule;
use crate::dg::field::{max_abs, weighted_sum};
use crate::dg::{Field, Formula, Mesh, Primal};
use crate::linear::SolveError;
use ndarray::ArrayViewMut2;
use rayon::prelude::*;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Norms {
    pub l1: f64,
    pub max: f64,
}

/// The errors of the fields whose exact values are known, each of its worst component.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Errors {
    pub vorticity: Option<Norms>,
    pub velocity: Option<Norms>,
}

impl Errors {
    /// The names that files use for [`Self::values`].
    pub const NAMES: [&'static str; 4] = ["vorticity_l1", "vorticity_max", "velocity_l1", "velocity_max"];

    pub fn values(&self) -> [Option<f64>; 4] {
        let Self { vorticity, velocity } = *self;
        [vorticity.map(|n| n.l1), vorticity.map(|n| n.max), velocity.map(|n| n.l1), velocity.map(|n| n.max)]
    }
}

impl Simulation {
    /// The exact `variable` at the simulation's time, if it is known and the flow has not been stirred.
    pub fn exact<'a>(&self, case: &'a Case, variable: Variable, mesh: &'a Mesh) -> Option<Box<dyn Formula + 'a>> {
        let now = Moment { viscosity: self.mean_viscosity(), ..case.moment(self.time()) };
        match (case.exact_field(variable.name()), case.exact_field(Variable::Velocity.name())) {
            _ if self.progress().stirred => None,
            (Some(exact), _) => Some(Box::new(exact.at(now))),
            (None, Some(velocity)) => Some(Box::new(Curl { of: velocity.at(now), mesh })),
            _ => None,
        }
    }

    pub fn errors(&mut self, case: &Case) -> Result<Errors, SolveError> {
        let mesh = self.mesh().clone();
        let [vorticity, velocity] =
            [Variable::Vorticity, Variable::Velocity].map(|variable| self.exact(case, variable, &mesh));
        let observation = self.observe()?;
        Ok(Errors {
            vorticity: vorticity.map(|exact| field_error(&mesh, &observation.fields.vorticity, &*exact)),
            velocity: velocity
                .map(|exact| field_error(&mesh, &observation.operators.project(&observation.fields.velocity), &*exact)),
        })
    }
}

/// Works plane by plane, to stay in the cache.
pub fn component_error(mesh: &Mesh, field: &Field<Primal>, component: usize, exact: &dyn Formula) -> Norms {
    let rule = GaussRule::new(mesh.degree + 2);
    let [along_x, along_y] = [0, 1].map(|axis| AxisMap::within_cells(mesh, axis, &rule.nodes));
    let [xs, ys, zs] = [0, 1, 2].map(|axis| mesh.points::<Primal>(axis, &rule.nodes));
    let [wx, wy, wz] = [0, 1, 2].map(|axis| mesh.mean_weights(axis, &rule.weights));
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
