//! Incompressible magnetohydrodynamics, with B in units of velocity:
//!
//! ```text
//! ∂B/∂t = C(A(u × B) − η J) − τ s P(B − A A B)        J = C B
//! ∂ω/∂t gains C(AJ × B)
//! ```
//!
//! B lies on the dual mesh, like u: on the primal one, cross-helicity would be lost. Its mean is a guide
//! field, and stays constant.

use super::Measure::{Divergence, Product};
use super::terms::{Term, averaged, carry, cross, curl, gains};
use super::text::{self, Role, Written};
use super::{Column, Effect, Energy, Equation, FieldId, FieldInfo, Linear, Plot, Setup, Shape, VELOCITY, VORTICITY};
use crate::linear::space::Divergence::{Compatible, Plain};

pub const MAGNETIC: FieldId =
    &FieldInfo { name: "magnetic", title: "Magnetic field", symbol: "B", shape: Shape::Polar };
const CURRENT: FieldId = &FieldInfo { name: "current", title: "Current", symbol: "J", shape: Shape::Axial };

pub const EQUATION: Equation = Equation {
    held: MAGNETIC,
    across_curl: Some(CURRENT),
    arises: |_| false,
    effect: Effect { terms, text, columns: COLUMNS, ..Effect::USUAL },
    linear: |setup| Linear { diffusion: setup.parameters.resistivity, ..Linear::default() },
    energy: Energy::Own,
    budget: "magnetic energy",
    error_columns: ["magnetic_l1", "magnetic_max"],
};

fn terms(setup: &Setup) -> Vec<Term> {
    let mut terms = setup.parameters.form.transport(
        MAGNETIC,
        curl(cross(VELOCITY, MAGNETIC).averaged()),
        [carry(averaged(MAGNETIC), VELOCITY).averaged(), -carry(averaged(VELOCITY), MAGNETIC).averaged()],
    );
    terms.push(gains(VORTICITY, curl(cross(averaged(CURRENT), MAGNETIC))));
    terms
}

fn text(setup: &Setup) -> Vec<Written> {
    let lorentz = "The magnetic field B pushes on the electric current J = ∇×B, and so on the fluid.";
    let resistivity = "Resistivity lets the magnetic field slip through the fluid.";
    vec![
        setup.parameters.form.written(MAGNETIC),
        text::diffusion(MAGNETIC, setup.parameters.resistivity, resistivity).set_by(&["resistivity"]),
        text::stabilisation(MAGNETIC, setup),
        Written::new(VORTICITY, Role::Source, "+ ∇×(J×B)", lorentz),
    ]
}

const COLUMNS: &[Column] = &[
    Column {
        name: "magnetic_energy",
        title: "Magnetic energy",
        help: "The mean of ½|B|², guide field included.",
        sum: &[(0.5, Product(MAGNETIC, MAGNETIC))],
        plot: Plot::Energy("magnetic"),
    },
    Column {
        name: "cross_helicity",
        title: "Cross-helicity",
        help: "The mean of u·B. Without dissipation the curl form keeps it, up to the time error.",
        sum: &[(1.0, Product(VELOCITY, MAGNETIC))],
        plot: Plot::Own,
    },
    Column {
        name: "div_magnetic",
        title: "div B",
        help: "The compatible divergence of the B that is advanced in time. It tests the method in a planar flow too.",
        sum: &[(1.0, Divergence(MAGNETIC, Compatible))],
        plot: Plot::Divergence("magnetic_energy"),
    },
    Column {
        name: "plain_div_magnetic",
        title: "plain div B",
        help: "The ordinary DG divergence of B, which is small only as far as the field is resolved.",
        sum: &[(1.0, Divergence(MAGNETIC, Plain))],
        plot: Plot::Divergence("magnetic_energy"),
    },
    Column {
        name: "total_energy",
        title: "Total energy",
        help: "Kinetic plus magnetic energy. Without a force, the equations can only lower it.",
        sum: &[(0.5, Product(VELOCITY, VELOCITY)), (0.5, Product(MAGNETIC, MAGNETIC))],
        plot: Plot::Elsewhere,
    },
];
