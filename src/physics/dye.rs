//! A dye, which the flow carries and which does not act on it:
//!
//! ```text
//! ∂c/∂t = −div(u A(c − mean c) − κ grad c) − τ s (c − A A c)
//! ```
//!
//! Like any linear scheme of high order, it overshoots at sharp filaments. It is never clipped.

use super::terms::{averaged, divergence, gains, times};
use super::text::{self, Role, Setup, Written};
use super::{Column, Equation, FieldId, FieldInfo, Linear, Measure, Plot, Shape, VELOCITY};

pub const DYE: FieldId = &FieldInfo { name: "dye", title: "Dye", symbol: "c", shape: Shape::Scalar };

pub const EQUATION: Equation = Equation {
    held: DYE,
    across_curl: None,
    products: |_| vec![gains(DYE, -divergence(times(VELOCITY, averaged(DYE))))],
    linear: |parameters, _| Linear { diffusion: parameters.diffusivity, ..Linear::default() },
    text,
    columns: &[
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
    ],
    error_columns: ["dye_l1", "dye_max"],
};

fn text(setup: &Setup) -> Vec<Written> {
    vec![
        Written::new(DYE, Role::Transport, "− ∇·(u c)", "The flow u carries the dye c along."),
        text::diffusion(DYE, setup.parameters.diffusivity, "Diffusion blurs the dye.").set_by(&["diffusivity"]),
        text::stabilisation(DYE, setup),
    ]
}
