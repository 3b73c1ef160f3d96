//! Every field of a flow at one point.

use crate::case::definition::AXIS_NAMES;
use crate::flow::Simulation;
use crate::linear::SolveError;

pub struct Reading {
    /// In unit coordinates.
    pub place: [f64; 3],
    /// By names such as "velocity_x" and "dye", for the components that do not vanish identically.
    pub values: Vec<(String, f64)>,
}

pub fn read(simulation: &mut Simulation, places: &[[f64; 3]]) -> Result<Vec<Reading>, SolveError> {
    let mesh = simulation.mesh().clone();
    let fields = simulation.fields()?;
    let reading = |&place: &[f64; 3]| {
        let point = mesh.position(place);
        let named = |name: &str, values: [f64; 3], axes: crate::dg::mesh::Axes| {
            axes.map(|axis| (format!("{name}_{}", AXIS_NAMES[axis]), values[axis])).collect::<Vec<_>>()
        };
        let velocity = named("velocity", fields.velocity.at(&mesh, point), mesh.components::<crate::dg::Dual>());
        let vorticity = named("vorticity", fields.vorticity.at(&mesh, point), mesh.components::<crate::dg::Primal>());
        Reading { place, values: [velocity, vorticity].concat() }
    };
    Ok(places.iter().map(reading).collect())
}
