//! Measuring a flow that has sides or solids. The engine's sums run over its whole periodic mesh, so with hidden cells
//! they are taken again at the nodes, over the user's box alone.

use super::fields::{FieldRef, on_its_mesh};
use super::observe::Observation;
use super::simulation::Simulation;
use crate::case::expression::Moment;
use crate::dg::field::weighted_sum;
use crate::dg::{Dual, Field, Grid, Mesh, Operators, Primal, Scalar};
use crate::linear::space::Divergence;
use crate::linear::{SolveError, Solved};
use crate::physics::{Energy, Equation, FieldId, Measure, Shape, VELOCITY};
use crate::solid::{BoundaryColumns, Load, REACH};

/// The mean over the user's box of `combine` of two scalars.
fn mean_with<G: Grid>(mesh: &Mesh, a: &Scalar<G>, b: &Scalar<G>, combine: impl Fn(f64, f64) -> f64 + Sync) -> f64 {
    if a.is_absent() || b.is_absent() {
        return 0.0;
    }
    let weights = mesh.upright_axes().map(|axis| mesh.shown_weights::<G>(axis));
    weighted_sum(weights.each_ref().map(Vec::as_slice), [&a.values, &b.values], combine)
}

fn mean<G: Grid>(mesh: &Mesh, scalar: &Scalar<G>) -> f64 {
    mean_with(mesh, scalar, scalar, |value, _| value)
}

fn variance<G: Grid>(mesh: &Mesh, scalar: &Scalar<G>) -> f64 {
    let mean = mean(mesh, scalar);
    mean_with(mesh, scalar, scalar, |value, _| (value - mean).powi(2))
}

fn product<G: Grid>(mesh: &Mesh, a: &Field<G>, b: &Field<G>) -> f64 {
    a.components.iter().zip(&b.components).map(|(a, b)| mean_with(mesh, a, b, |a, b| a * b)).sum()
}

/// v − A A v
fn rough_part<G: Grid>(operators: &mut Operators, field: &Field<G>) -> Field<G> {
    let there = operators.project(field);
    let mut rough = field.clone();
    rough.add_scaled(-1.0, &operators.project(&there));
    rough
}

fn largest_shown<G: Grid>(mesh: &Mesh, scalar: &Scalar<G>) -> f64 {
    let [xs, ys, zs] = [0, 1, 2].map(|axis| mesh.are_shown::<G>(axis));
    let rows = scalar.values.chunks(xs.len()).enumerate().filter(|(row, _)| ys[row % ys.len()] && zs[row / ys.len()]);
    let shown = rows.flat_map(|(_, values)| values.iter().zip(&xs).filter(|(_, is_shown)| **is_shown));
    shown.fold(0.0, |largest, (value, _)| value.abs().max(largest))
}

/// The mean of a · b, or with `is_rough` of a · (b − A A b). On different meshes, the primal one is projected.
fn mean_of_pair(operators: &mut Operators, pair: [FieldRef; 2], is_rough: bool) -> f64 {
    let mesh = &operators.mesh.clone();
    match (pair, is_rough) {
        ([FieldRef::Primal(a), FieldRef::Primal(b)], false) => product(mesh, a, b),
        ([FieldRef::Primal(a), FieldRef::Primal(b)], true) => product(mesh, a, &rough_part(operators, b)),
        ([FieldRef::Dual(a), FieldRef::Dual(b)], false) => product(mesh, a, b),
        ([FieldRef::Dual(a), FieldRef::Dual(b)], true) => product(mesh, a, &rough_part(operators, b)),
        ([FieldRef::Dual(a), FieldRef::Primal(b)] | [FieldRef::Primal(b), FieldRef::Dual(a)], _) => {
            product(mesh, a, &operators.project(b))
        }
    }
}

impl Simulation {
    /// The volume of the whole mesh over that of the user's box.
    pub(super) fn volume_ratio(&self) -> f64 {
        self.mesh().size.iter().product::<f64>() / self.mesh().volume()
    }

    /// `measure` over the user's box, where it is `whole` over the whole mesh.
    pub(super) fn measure_in_box(&mut self, measure: Measure, whole: f64) -> Result<f64, SolveError> {
        let (a, b) = match measure {
            // The compatible divergence stays that of every node, hidden or not, so that nothing can escape it.
            Measure::Divergence(_, Divergence::Compatible) => return Ok(whole),
            Measure::Power(name) => return self.power_in_box(name, whole),
            _ if whole == 0.0 && !matches!(measure, Measure::Mean(_)) => return Ok(0.0),
            Measure::Product(a, b) | Measure::Roughness(a, b) => (a, b),
            Measure::Mean(a) | Measure::Variance(a) | Measure::GradientSquare(a) => (a, a),
            Measure::PotentialEnergy(a) | Measure::Divergence(a, _) => (a, a),
        };
        let weight = match Equation::of(a).map(|equation| &equation.energy) {
            Some(Energy::Potential(weight)) => weight(self.parameters()),
            _ => 0.0,
        };
        let ratio = self.volume_ratio();
        let mesh = &self.mesh().clone();
        let Observation { fields, operators } = self.observe_only(&[a, b])?;
        let (Some(a), Some(b)) = (fields.get(a), fields.get(b)) else { return Ok(whole) };
        Ok(match measure {
            Measure::Product(..) => mean_of_pair(operators, [a, b], false),
            Measure::Roughness(..) => mean_of_pair(operators, [a, b], true),
            Measure::Mean(_) => on_its_mesh!(a, a => mean(mesh, &a.components[0])),
            Measure::Variance(_) => on_its_mesh!(a, a => variance(mesh, &a.components[0])),
            Measure::PotentialEnergy(_) if weight > 0.0 => {
                0.5 * weight * on_its_mesh!(a, a => variance(mesh, &a.components[0]))
            }
            Measure::GradientSquare(_) => on_its_mesh!(a, a => {
                let gradient = operators.gradient(&a.components[0]);
                product(mesh, &gradient, &gradient)
            }),
            Measure::Divergence(..) => on_its_mesh!(a, a => largest_shown(mesh, &operators.plain_divergence(a))),
            Measure::PotentialEnergy(_) | Measure::Power(_) => ratio * whole,
        })
    }

    /// The work of the force, or of a scalar that lifts the fluid, per unit time and volume.
    fn power_in_box(&mut self, name: &str, whole: f64) -> Result<f64, SolveError> {
        let mesh = &self.mesh().clone();
        let plan = self.engine.plan();
        let lifting = plan.sources.iter().find(|source| source.name == name && source.target == plan.motion);
        let scalar: Option<FieldId> = lifting.map(|source| plan.unknowns[source.from].equation.held);
        let is_force = plan.given.iter().any(|term| term.source == Some(name));
        let moment = Moment::of(self.time(), self.parameters());
        let force =
            self.force.as_ref().filter(|_| is_force).map(|force| Field::<Dual>::sample(mesh, &force.at(moment)));
        let up = self.engine.scheme().setup(self.engine.is_forced()).up;
        let ratio = self.volume_ratio();
        let Observation { fields, operators } = self.observe_only(&[VELOCITY, scalar.unwrap_or(VELOCITY)])?;
        Ok(match (force, scalar.and_then(|scalar| fields.get(scalar))) {
            (Some(force), _) => product(mesh, &force, &fields.velocity),
            (None, Some(FieldRef::Primal(scalar))) => {
                let level = mean(mesh, &scalar.components[0]);
                let lift = operators.partial(&scalar.components[0], None);
                mean_with(mesh, &lift, &fields.velocity.components[up], |lift, rising| (lift - level) * rising)
            }
            _ => ratio * whole,
        })
    }

    /// Takes to the nodes what the measures here will need. Later, that would undo the first stage of the next step.
    pub(super) fn observe_for_boundaries(&mut self) -> Solved {
        if self.mesh().has_sides() {
            self.observe_only(&self.held_fields())?;
        }
        if self.geometry().is_some() {
            self.observe_only(&[VELOCITY])?;
        }
        Ok(())
    }

    /// `hidden_gain` is what forces less dissipation give the hidden cells, per unit time and volume of the box. Since
    /// those cells keep next to nothing, it passes through the sides.
    pub(super) fn boundary_columns(&mut self, hidden_gain: f64) -> Result<BoundaryColumns, SolveError> {
        if self.engine.grips().is_none() {
            return Ok(BoundaryColumns::default());
        }
        let balanced = self.engine.held_acceleration(self.progress.time)?;
        let push = self.engine.begin()?.at_nodes.pushes[self.engine.plan().motion];
        let mean = self.mean(VELOCITY);
        let on_mean: f64 = (0..3).map(|axis| (push.mean[axis] - balanced[axis]) * mean[axis]).sum();
        let power = self.volume_ratio() * (push.power + on_mean) + hidden_gain;
        Ok(self.engine.grips().map_or_else(BoundaryColumns::default, |grips| {
            let bodies = &grips.geometry.bodies;
            let mut loads = vec![Load::default(); bodies.len()];
            grips.find_loads(&mut loads);
            let slip = grips.slip(FieldRef::Dual(&self.fields.velocity).components());
            BoundaryColumns::new(
                self.mesh(),
                bodies.iter().map(|body| body.solid.name.as_str()).zip(loads),
                slip,
                power,
            )
        }))
    }

    /// Adds to a periodic `pressure` the uniform gradient by which the sides hold the mean velocity, and gives it the
    /// mean zero over the fluid.
    pub(super) fn complete_pressure(&mut self, pressure: &mut Scalar<Primal>) -> Result<(), SolveError> {
        let Some(is_fluid) = self.geometry().map(|geometry| geometry.fluid_nodes::<Primal>(0.0)) else { return Ok(()) };
        let gradient = self.engine.held_acceleration(self.progress.time)?;
        let mesh = self.mesh();
        let [xs, ys, zs] = mesh.true_nodes::<Primal>();
        let along = |axis: usize, x: f64| gradient[axis] * (x - mesh.min[axis]);
        for (row, values) in pressure.values.chunks_mut(xs.len()).enumerate() {
            let of_row = along(1, ys[row % ys.len()]) + along(2, zs[row / ys.len()]);
            values.iter_mut().zip(&xs).for_each(|(value, &x)| *value += of_row + along(0, x));
        }
        let fluid = Scalar::<Primal>::new(is_fluid.into_iter().map(f64::from).collect());
        let level = fluid.mean_product(pressure, mesh) / fluid.mean(mesh).max(f64::MIN_POSITIVE);
        pressure.values.iter_mut().for_each(|value| *value -= level);
        Ok(())
    }

    /// The share of a primal `field`, in the root mean square over the fluid, that lies at the scale of the nodes and
    /// out of the reach of every surface. At a surface the vorticity ends abruptly, whatever the mesh.
    pub(super) fn roughness_in_fluid(&mut self, field: FieldId) -> Result<f64, SolveError> {
        let Some(geometry) = self.geometry() else { return Ok(0.0) };
        let mask = |margin: f64| {
            Scalar::<Primal>::new(geometry.fluid_nodes::<Primal>(margin).into_iter().map(f64::from).collect())
        };
        let [fluid, open] = [0.0, REACH].map(mask);
        let mesh = &self.mesh().clone();
        let Observation { fields, operators } = self.observe_only(&[field])?;
        let Some(FieldRef::Primal(values)) = fields.get(field) else { return Ok(0.0) };
        let mut values = values.clone();
        if field.shape == Shape::Scalar {
            values.remove_mean(mesh);
        }
        let square = |field: &Field<Primal>, mask: &Scalar<Primal>| -> f64 {
            field.components.iter().map(|part| mean_with(mesh, part, mask, |value, mask| mask * value * value)).sum()
        };
        Ok((square(&rough_part(operators, &values), &open) / square(&values, &fluid).max(f64::MIN_POSITIVE)).sqrt())
    }
}
