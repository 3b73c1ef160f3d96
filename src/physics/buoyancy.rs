//! A buoyancy b: an acceleration along the unit vector e that points up, which the flow carries like a dye.
//!
//! ```text
//! ∂ω/∂t gains C(A(b − mean b) e)
//! ∂b/∂t = −div(u A(b − mean b) − κ grad b) − τ s (b − A A b) − S A(u·e)
//! ```
//!
//! S is the gradient of a background buoyancy, which b does not hold. A is its own adjoint, so the two terms that couple
//! u and b keep ½|u|² + ½b²/S exactly.

use super::columns::{Column, Measure, Plot};
use super::equation::{Effect, Energy, Equation, Linear};
use super::fields::{FieldId, FieldInfo};
use super::setup::Setup;
use super::terms::{Term, averaged, curl, divergence, dot, gains, times, unit};
use super::text::{self, Role, Written};
use super::vorticity::{VELOCITY, VORTICITY};
use crate::linear::space::Shape;

pub const BUOYANCY: FieldId = &FieldInfo { name: "buoyancy", title: "Buoyancy", symbol: "b", shape: Shape::Scalar };

pub const EQUATION: Equation = Equation {
    held: BUOYANCY,
    across_curl: None,
    arises: |parameters| parameters.stratification != 0.0,
    effect: Effect {
        terms,
        frequency: |setup, steepest| (setup.parameters.stratification.abs() + steepest).sqrt(),
        text,
        columns: COLUMNS,
        ..Effect::USUAL
    },
    linear: |setup| Linear { diffusion: setup.parameters.buoyancy_diffusivity, ..Linear::default() },
    energy: Energy::Potential(
        |parameters| if parameters.stratification > 0.0 { parameters.stratification.recip() } else { 0.0 },
    ),
    budget: "variance of the buoyancy",
    error_columns: ["buoyancy_l1", "buoyancy_max"],
};

fn terms(setup: &Setup) -> Vec<Term> {
    let up = unit(Shape::Polar, setup.up);
    vec![
        gains(VORTICITY, curl(times(up, averaged(BUOYANCY)))).booked_as("buoyancy"),
        gains(BUOYANCY, -divergence(times(VELOCITY, averaged(BUOYANCY)))),
        gains(BUOYANCY, -setup.parameters.stratification * dot(VELOCITY, up).averaged()).booked_as("stratification"),
    ]
}

fn text(setup: &Setup) -> Vec<Written> {
    let up = ["x̂", "ŷ", "ẑ"][setup.up];
    let rising = "Light fluid rises and heavy fluid sinks, which spins the fluid between them.";
    let layers = "Fluid that moves up through stable layers is heavier than its new neighbours.";
    let diffusion =
        text::diffusion(BUOYANCY, setup.parameters.buoyancy_diffusivity, "Diffusion evens out the buoyancy.");
    vec![
        Written::new(VORTICITY, Role::Source, format!("+ ∇×(b {up})"), rising).set_by(&["up"]),
        Written::new(BUOYANCY, Role::Transport, "− ∇·(u b)", "The flow u carries the buoyancy b along."),
        Written::new(BUOYANCY, Role::Source, format!("− u·{up}"), layers)
            .times(setup.parameters.stratification)
            .set_by(&["stratification", "up"]),
        diffusion.set_by(&["buoyancy_diffusivity"]),
        text::stabilisation(BUOYANCY, setup),
    ]
}

const COLUMNS: &[Column] = &[
    Column {
        name: "buoyancy_mean",
        title: "Mean of the buoyancy",
        help: "The mean of b. It lifts nothing, since the pressure bears it.",
        sum: &[(1.0, Measure::Mean(BUOYANCY))],
        plot: Plot::Own,
    },
    Column {
        name: "buoyancy_variance",
        title: "Variance of the buoyancy",
        help: "The mean of (b − mean b)².",
        sum: &[(1.0, Measure::Variance(BUOYANCY))],
        plot: Plot::Own,
    },
    Column {
        name: "buoyancy_flux",
        title: "Buoyancy flux",
        help: "The mean of (b − mean b) times the upward speed: the rate at which potential energy turns kinetic.",
        sum: &[(1.0, Measure::Power("buoyancy"))],
        plot: Plot::Own,
    },
    Column {
        name: "potential_energy",
        title: "Potential energy",
        help: "In stable layers, the variance of b over 2S. Without them, minus the work that buoyancy has done so far.",
        sum: &[(1.0, Measure::PotentialEnergy(BUOYANCY))],
        plot: Plot::Energy("potential"),
    },
];
