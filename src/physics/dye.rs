//! A dye, which the flow carries and which does not act on it:
//!
//! ```text
//! ∂c/∂t = −div(u A(c − mean c) − κ grad c) − τ s (c − A A c)
//! ```
//!
//! Like any linear scheme of high order, it overshoots at sharp filaments. It is never clipped.

use super::terms::{Term, averaged, divergence, gains, times};
use super::text::{self, Role, Written};
use super::{Column, Effect, Energy, Equation, FieldId, FieldInfo, Linear, Measure, Plot, Setup, Shape, VELOCITY};

pub const DYE: FieldId = &FieldInfo { name: "dye", title: "Dye", symbol: "c", shape: Shape::Scalar };

pub const EQUATION: Equation = Equation {
    held: DYE,
    across_curl: None,
    arises: |_| false,
    effect: Effect { terms, text, columns: COLUMNS, ..Effect::USUAL },
    linear: |setup| Linear { diffusion: setup.parameters.diffusivity, ..Linear::default() },
    energy: Energy::None,
    budget: "variance of the dye",
    error_columns: ["dye_l1", "dye_max"],
};

fn terms(_: &Setup) -> Vec<Term> {
    vec![gains(DYE, -divergence(times(VELOCITY, averaged(DYE))))]
}

fn text(setup: &Setup) -> Vec<Written> {
    vec![
        Written::new(DYE, Role::Transport, "− ∇·(u c)", "The flow u carries the dye c along."),
        text::diffusion(DYE, setup.parameters.diffusivity, "Diffusion blurs the dye.").set_by(&["diffusivity"]),
        text::stabilisation(DYE, setup),
    ]
}

const COLUMNS: &[Column] = &[
    Column {
        name: "dye_mean",
        title: "Mean of the dye",
        help: "The mean of c, which is conserved to round-off.",
        sum: &[(1.0, Measure::Mean(DYE))],
        plot: Plot::Own,
    },
    Column {
        name: "dye_variance",
        title: "Variance of the dye",
        help: "The mean of (c − mean c)². Stirring alone keeps it; it falls as diffusion mixes the filaments.",
        sum: &[(1.0, Measure::Variance(DYE))],
        plot: Plot::Own,
    },
];
