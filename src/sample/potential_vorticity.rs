//! The potential vorticity, which each parcel keeps while nothing dissipates:
//!
//! ```text
//! q = ω + β (y − y₀)             on a plane with β, where y₀ is the middle of the box
//! q = (ω + 2Ω) · (∇b + S e)      with a buoyancy (Ertel)
//! ```
//!
//! The second is zero in a flow that lies in a plane with e.

use super::sampled::{Sampled, Scale};
use crate::case::Case;
use crate::dg::{Dual, Grid, Primal, Scalar};
use crate::flow::{FieldRef, Observation, Simulation};
use crate::linear::SolveError;
use crate::physics::{BUOYANCY, VORTICITY};

/// Whether the flow has one that says more than its vorticity.
pub fn exists(simulation: &Simulation) -> bool {
    let has_buoyancy = simulation.held_fields().contains(&BUOYANCY);
    simulation.parameters().beta != 0.0 || (has_buoyancy && simulation.mesh().three_components)
}

/// A value of a component that may be absent.
fn at<G: Grid>(component: &Scalar<G>, node: usize) -> f64 {
    component.values.get(node).copied().unwrap_or(0.0)
}

pub fn sample(case: &Case, simulation: &mut Simulation) -> Result<Option<Sampled>, SolveError> {
    if !exists(simulation) {
        return Ok(None);
    }
    let mesh = simulation.mesh().clone();
    let parameters = *simulation.parameters();
    let Observation { fields, operators } = simulation.observe_only(&[VORTICITY, BUOYANCY])?;
    let Some(FieldRef::Primal(vorticity)) = fields.get(VORTICITY) else { return Ok(None) };
    let nodes = 0..mesh.node_count();
    if parameters.beta != 0.0 {
        let [xs, ys, _] = mesh.nodes::<Primal>();
        let middle = mesh.coordinate(1, 0.5);
        let q = |node: usize| at(&vorticity.components[2], node) + parameters.beta * (ys[node / xs.len()] - middle);
        return Ok(Some(Sampled::new(&mesh, [Scalar::<Primal>::new(nodes.map(q).collect())], Scale::Signed)));
    }
    let Some(FieldRef::Primal(buoyancy)) = fields.get(BUOYANCY) else { return Ok(None) };
    let vorticity = operators.project(vorticity);
    let gradient = operators.gradient(&buoyancy.components[0]);
    let mut spin = [0.0; 3];
    spin[parameters.rotation_axis as usize] = 2.0 * parameters.rotation;
    let mut layers = [0.0; 3];
    layers[case.up()] = parameters.stratification;
    let q = |node: usize| {
        let part = |axis: usize| {
            (at(&vorticity.components[axis], node) + spin[axis]) * (at(&gradient.components[axis], node) + layers[axis])
        };
        (0..3).map(part).sum()
    };
    Ok(Some(Sampled::new(&mesh, [Scalar::<Dual>::new(nodes.map(q).collect())], Scale::Plain)))
}

#[cfg(test)]
mod tests {
    use crate::case::Case;
    use crate::sample::{Plane, Quantity, Request, Sampler};
    use crate::testing::start;
    use std::f64::consts::{PI, TAU};

    #[test]
    fn it_follows_its_formula_on_a_planet_and_in_turning_layers() {
        let plane = Plane { normal: 2, position: 0.1 };
        let [x, y, z] = [0.3, 0.8, plane.position].map(|unit| TAU * unit);
        for (text, expected) in [
            ("velocity = [0, 'sin(x)', 0]\ndye = 'sin(y)'\n[settings]\nbeta = 3", x.cos() + 3.0 * (y - PI)),
            (
                "velocity = [0, 'sin(x) + sin(z)', 0]\nbuoyancy = 'sin(x) + cos(y + z)'\n[settings]\nrotation = 1\nstratification = 4",
                -z.cos() * x.cos() + (x.cos() + 2.0) * (4.0 - (y + z).sin()),
            ),
        ] {
            let case = Case::parse(&format!("[initial]\n{text}\ndegree = 4\ncells = 5")).unwrap();
            let quantity = Quantity::parse("potential-vorticity").unwrap();
            let request = Request { quantity, plane: plane.into(), ..Request::default() };
            let picture = Sampler::new(&case).picture(&case, &mut start(&case), &request).unwrap();
            let value = picture.slice.unwrap().value([0.3, 0.8]);
            assert!((value - expected).abs() < 5e-3 && picture.quantities.contains(&quantity), "{value} {expected}");
        }
    }
}
