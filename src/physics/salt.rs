//! A salt σ, which makes the fluid heavy. Only the tests have it, to show that one file is all that a new field needs.
//!
//! ```text
//! ∂ω/∂t gains −C(A(σ − mean σ) e)        ∂σ/∂t = −div(u A(σ − mean σ)) − τ s (σ − A A σ)
//! ```

use super::columns::{Column, Measure, Plot};
use super::equation::{Effect, Energy, Equation, Linear};
use super::fields::{FieldId, FieldInfo};
use super::terms::{averaged, curl, divergence, gains, times, unit};
use super::text::{self, Role, Written};
use super::vorticity::{VELOCITY, VORTICITY};
use crate::linear::space::Shape;

const SALT: FieldId = &FieldInfo { name: "salt", title: "Salt", symbol: "σ", shape: Shape::Scalar };

pub const EQUATION: Equation = Equation {
    held: SALT,
    across_curl: None,
    arises: |_| false,
    effect: Effect {
        terms: |setup| {
            let weight = -curl(times(unit(Shape::Polar, setup.up), averaged(SALT)));
            vec![gains(VORTICITY, weight).booked_as("salt"), gains(SALT, -divergence(times(VELOCITY, averaged(SALT))))]
        },
        frequency: |_, steepest| steepest.sqrt(),
        text: |setup| {
            vec![
                Written::new(VORTICITY, Role::Source, "− ∇×(σ e)", "Salty fluid sinks."),
                Written::new(SALT, Role::Transport, "− ∇·(u σ)", "The flow carries the salt along."),
                text::stabilisation(SALT, setup),
            ]
        },
        columns: &[
            Column {
                name: "salt_variance",
                title: "Variance of the salt",
                help: "The mean of (σ − mean σ)².",
                sum: &[(1.0, Measure::Variance(SALT))],
                plot: Plot::Own,
            },
            Column {
                name: "salt_energy",
                title: "Potential energy of the salt",
                help: "Minus the work that its weight has done so far.",
                sum: &[(1.0, Measure::PotentialEnergy(SALT))],
                plot: Plot::Energy("of the salt"),
            },
        ],
        ..Effect::USUAL
    },
    linear: |_| Linear::default(),
    energy: Energy::Potential(|_| 0.0),
    budget: "variance of the salt",
    error_columns: ["salt_l1", "salt_max"],
};
