//! A force f(x, y, z, t), a drag α, and the mean velocity ū that they drive:
//!
//! ```text
//! ∂ω/∂t gains C(f − α u)        dū/dt = mean(f) − α ū
//! ```
//!
//! The force sits under the curl, so any f keeps the structure, and its gradient part does nothing.

use super::text::{Role, Setup, Written};
use super::{Column, FieldId, Measure, Plot};

pub const POWER: Column = Column {
    name: "force_power",
    title: "Power of the force",
    help: "The mean of f·u: the energy that the force puts in per unit time.",
    sum: &[(1.0, Measure::Power)],
    plot: Plot::Power("power of the force"),
};

/// What the force and the drag add to the line of the `vorticity`.
pub fn text(vorticity: FieldId, setup: &Setup) -> Vec<Written> {
    let force = Written::new(vorticity, Role::Source, "+ ∇×f", "The force f spins the fluid where it pushes unevenly.");
    let drag = Written::new(vorticity, Role::Loss, "− ω", "Drag slows eddies of every size alike.");
    let mut terms = vec![drag.times(setup.parameters.drag).set_by(&["drag"])];
    terms.extend(setup.is_forced.then_some(force));
    terms
}

/// The ū that solves ū = `known` + `weight` (`force` − α ū).
pub fn implicit_mean_velocity(known: f64, weight: f64, force: f64, drag: f64) -> f64 {
    (known + weight * force) / (1.0 + weight * drag)
}
