//! Every field of a flow at one point.

use crate::case::definition::AXIS_NAMES;
use crate::flow::{Observation, Simulation};
use crate::linear::SolveError;
use crate::physics::Shape;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Reading {
    /// In unit coordinates.
    pub place: [f64; 3],
    /// By names such as "velocity_x" and "dye", for the components that do not vanish identically.
    pub values: Vec<(String, f64)>,
}

pub fn read(simulation: &mut Simulation, places: &[[f64; 3]]) -> Result<Vec<Reading>, SolveError> {
    let wanted = if places.is_empty() { Vec::new() } else { simulation.field_list() };
    let Observation { fields, operators } = simulation.observe_only(&wanted)?;
    let reading = |&place: &[f64; 3]| {
        let mut values = Vec::new();
        for (info, field) in wanted.iter().filter_map(|info| Some((info, fields.get(info)?))) {
            let here = field.at(&operators.mesh, operators.mesh.within_box(operators.mesh.position(place)));
            let name = |axis: usize| match info.shape {
                Shape::Scalar => info.name.into(),
                _ => format!("{}_{}", info.name, AXIS_NAMES[axis]),
            };
            values.extend(
                (0..3).filter(|&axis| !field.components()[axis].is_empty()).map(|axis| (name(axis), here[axis])),
            );
        }
        Reading { place, values }
    };
    Ok(places.iter().map(reading).collect())
}
