//! A force f(x, y, z, t), which also drives the mean velocity ū:
//!
//! ```text
//! ∂ω/∂t gains C f        dū/dt gains mean(f)
//! ```
//!
//! The force sits under the curl, so any f keeps the structure, and its gradient part does nothing.

use super::columns::{Column, Measure, Plot};
use super::equation::Effect;
use super::fields::{FieldId, FieldInfo};
use super::terms::{curl, gains, given};
use super::text::{Role, Written};
use super::vorticity::VORTICITY;
use crate::linear::space::Shape;

pub const FORCE: FieldId = &FieldInfo { name: "acceleration", title: "Force", symbol: "f", shape: Shape::Polar };
const MEANING: &str = "The force f spins the fluid where it pushes unevenly.";

pub const EFFECT: Effect = Effect {
    applies: |setup| setup.is_forced,
    terms: |_| vec![gains(VORTICITY, curl(given(FORCE))).booked_as("force")],
    text: |_| vec![Written::new(VORTICITY, Role::Source, "+ ∇×f", MEANING)],
    columns: &[Column {
        name: "force_power",
        title: "Power of the force",
        help: "The mean of f·u: the energy that the force puts in per unit time.",
        sum: &[(1.0, Measure::Power("force"))],
        plot: Plot::Power("power of the force"),
    }],
    ..Effect::USUAL
};
