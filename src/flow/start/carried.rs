//! The start of all but the vorticity: the mean velocity, and the fields that the flow carries.

use super::refusal::{MAX_VALUE, StartError, refusal};
use crate::case::expression::Moment;
use crate::case::given::Given;
use crate::case::{Case, InputError};
use crate::dg::basis::GaussRule;
use crate::dg::{Dual, Field, Formula, Mesh, Primal, Scalar};
use crate::flow::simulation::mean_of;
use crate::flow::{FieldRef, Simulation, on_its_mesh};
use crate::physics::{EQUATIONS, Shape, VELOCITY};

pub fn add_mean_and_fields(case: &Case, simulation: &mut Simulation) -> Result<(), StartError> {
    let mesh = simulation.mesh().clone();
    let moment = case.moment(0.0);
    let is_prepared = !case.settings.unprepared;
    if let Some(given) = case.initial_field(VELOCITY.name) {
        let velocity = Field::<Dual>::projection_of(&mesh, &given.at(moment));
        check(given, moment, &mesh, FieldRef::Dual(&velocity))?;
        simulation.set_mean(VELOCITY, whole_mean(given, moment, &mesh, &velocity));
    }
    for field in EQUATIONS[1..].iter().map(|equation| equation.held) {
        let Some(given) = case.initial_field(field.name) else { continue };
        let formula = given.at(moment);
        if field.shape == Shape::Scalar {
            let values = Field::of_scalar(Scalar::<Primal>::new(formula.on_grid(0, &mesh.nodes::<Primal>())));
            check(given, moment, &mesh, FieldRef::Primal(&values))?;
            simulation.add(field, FieldRef::Primal(&values), false)?;
        } else {
            let values = if is_prepared {
                Field::<Dual>::projection_of(&mesh, &formula)
            } else {
                Field::sample(&mesh, &formula)
            };
            check(given, moment, &mesh, FieldRef::Dual(&values))?;
            simulation.add(field, FieldRef::Dual(&values), is_prepared)?;
            simulation.set_mean(field, whole_mean(given, moment, &mesh, &values));
        }
    }
    Ok(())
}

/// With the component across a planar flow, which is uniform.
fn whole_mean(given: &Given, moment: Moment, mesh: &Mesh, values: &Field<Dual>) -> [f64; 3] {
    let mut mean = mean_of(values, mesh);
    if !mesh.three_components {
        mean[mesh.flat_axis] = given.at(moment).on_grid(mesh.flat_axis, &mesh.min.map(|corner| vec![corner]))[0];
    }
    mean
}

fn check(given: &Given, moment: Moment, mesh: &Mesh, values: FieldRef) -> Result<(), InputError> {
    let largest = on_its_mesh!(values, values => values.max_abs());
    if largest <= MAX_VALUE {
        return Ok(());
    }
    let richer = GaussRule::new((mesh.degree + 2).next_multiple_of(2)).nodes;
    let grids =
        [mesh.nodes::<Primal>(), mesh.nodes::<Dual>(), [0, 1, 2].map(|axis| mesh.points::<Dual>(axis, &richer))];
    Err(refusal(given, given.field(), moment, largest, &grids))
}
