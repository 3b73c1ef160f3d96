//! What the benchmarks read off a flow at its end.

use crate::dg::Mesh;
use crate::flow::{Simulation, on_its_mesh};
use crate::physics::{self, VELOCITY};
use crate::solid::Wake;
use anyhow::{Context, Result};
use std::f64::consts::PI;

/// The points along a line, and along each axis for a mean.
const POINTS: usize = 400;

/// One component of a field on a tensor grid.
fn sampled(flow: &mut Simulation, field: &str, component: usize, points: [Vec<f64>; 3]) -> Result<Vec<f64>> {
    let mesh = flow.mesh().clone();
    let values = flow.field(physics::field(field).context("no such field")?)?.context("the flow lacks the field")?;
    Ok(on_its_mesh!(values, values => values.components[component].on_grid(&mesh, &points)))
}

fn everywhere(mesh: &Mesh) -> [Vec<f64>; 3] {
    [0, 1, 2].map(|axis| mesh.centres(axis, POINTS))
}

/// The least and the greatest velocity along `axis`, on the centre line across that axis.
fn extremes(flow: &mut Simulation, axis: usize) -> Result<[f64; 2]> {
    let mut line = everywhere(flow.mesh());
    line[axis] = vec![flow.mesh().coordinate(axis, 0.5)];
    let values = sampled(flow, VELOCITY.name, axis, line)?;
    Ok([values.iter().copied().fold(f64::INFINITY, f64::min), values.iter().copied().fold(f64::NEG_INFINITY, f64::max)])
}

fn column(flow: &mut Simulation, name: &str) -> Result<f64> {
    flow.diagnostics()?.get(name).with_context(|| format!("the flow has no column {name}"))
}

fn wake(flow: &Simulation) -> Result<Wake> {
    flow.wakes().pop().context("no solid faces a stream")
}

pub fn centre_speed(flow: &mut Simulation) -> Result<Vec<f64>> {
    Ok(vec![extremes(flow, 0)?[1]])
}

pub fn torque(flow: &mut Simulation) -> Result<Vec<f64>> {
    Ok(vec![column(flow, "inner_torque_z")?])
}

/// F/(νU) with ν = 1, where U is the mean velocity of the whole cell.
pub fn array_drag(flow: &mut Simulation) -> Result<Vec<f64>> {
    Ok(vec![column(flow, "solid_force_x")? / flow.mean(VELOCITY)[0]])
}

/// F/(6πνaU) of spheres with this solid `fraction`.
pub fn sphere_drag(flow: &mut Simulation, fraction: f64) -> Result<Vec<f64>> {
    Ok(vec![array_drag(flow)?[0] / (6.0 * PI * (0.75 * fraction / PI).cbrt())])
}

/// The least u, and the greatest and the least v, on the centre lines.
pub fn cavity(flow: &mut Simulation) -> Result<Vec<f64>> {
    let [least_v, greatest_v] = extremes(flow, 1)?;
    Ok(vec![extremes(flow, 0)?[0], greatest_v, least_v])
}

pub fn drag_and_lift(flow: &mut Simulation) -> Result<Vec<f64>> {
    wake(flow).map(|wake| vec![wake.drag, wake.lift])
}

pub fn greatest_loads(flow: &mut Simulation) -> Result<Vec<f64>> {
    wake(flow).map(|wake| vec![wake.greatest_drag, wake.greatest_lift, wake.strouhal.unwrap_or(0.0)])
}

pub fn shedding(flow: &mut Simulation) -> Result<Vec<f64>> {
    wake(flow).map(|wake| vec![wake.drag, wake.lift_amplitude, wake.strouhal.unwrap_or(0.0)])
}

/// The κ of air, whose Prandtl number is 0.71.
fn thermal_diffusivity(flow: &Simulation) -> f64 {
    flow.parameters().viscosity / 0.71
}

/// The heat that crosses a layer of unit depth and contrast, over what conduction alone would carry.
pub fn nusselt_of_layer(flow: &mut Simulation) -> Result<Vec<f64>> {
    Ok(vec![1.0 + column(flow, "buoyancy_flux")? / thermal_diffusivity(flow)])
}

/// The same from side to side, and the greatest u on the centre line in units of κ over the side.
pub fn nusselt_of_cavity(flow: &mut Simulation) -> Result<Vec<f64>> {
    let points = everywhere(flow.mesh());
    let across = sampled(flow, VELOCITY.name, 0, points.clone())?;
    let buoyancy = sampled(flow, "buoyancy", 0, points)?;
    let carried = across.iter().zip(&buoyancy).map(|(u, b)| u * b).sum::<f64>() / across.len() as f64;
    let diffusivity = thermal_diffusivity(flow);
    Ok(vec![1.0 + carried / diffusivity, extremes(flow, 0)?[1] / diffusivity])
}
