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
use super::{Column, Equation, FieldId, FieldInfo, Linear, Parameters, Shape, VELOCITY, VORTICITY};
use crate::linear::space::Divergence::{Compatible, Plain};

pub const MAGNETIC: FieldId =
    &FieldInfo { name: "magnetic", title: "Magnetic field", symbol: "B", shape: Shape::Polar };
const CURRENT: FieldId = &FieldInfo { name: "current", title: "Current", symbol: "J", shape: Shape::Axial };

pub const EQUATION: Equation = Equation {
    held: MAGNETIC,
    across_curl: Some(CURRENT),
    products,
    linear: |parameters, _| Linear { diffusion: parameters.resistivity, ..Linear::default() },
    columns: COLUMNS,
    error_columns: ["magnetic_l1", "magnetic_max"],
};

fn products(parameters: &Parameters) -> Vec<Term> {
    let mut terms = parameters.form.transport(
        MAGNETIC,
        curl(cross(VELOCITY, MAGNETIC).averaged()),
        [carry(averaged(MAGNETIC), VELOCITY).averaged(), -carry(averaged(VELOCITY), MAGNETIC).averaged()],
    );
    terms.push(gains(VORTICITY, curl(cross(averaged(CURRENT), MAGNETIC))));
    terms
}

const COLUMNS: &[Column] = &[
    Column {
        name: "magnetic_energy",
        title: "Magnetic energy",
        help: "The mean of ½|B|², guide field included.",
        sum: &[(0.5, Product(MAGNETIC, MAGNETIC))],
    },
    Column {
        name: "cross_helicity",
        title: "Cross-helicity",
        help: "The mean of u·B. Without dissipation the curl form keeps it, up to the time error.",
        sum: &[(1.0, Product(VELOCITY, MAGNETIC))],
    },
    Column {
        name: "div_magnetic",
        title: "div B",
        help: "The compatible divergence of the B that is advanced in time. It tests the method in a planar flow too.",
        sum: &[(1.0, Divergence(MAGNETIC, Compatible))],
    },
    Column {
        name: "plain_div_magnetic",
        title: "plain div B",
        help: "The ordinary DG divergence of B, which is small only as far as the field is resolved.",
        sum: &[(1.0, Divergence(MAGNETIC, Plain))],
    },
    Column {
        name: "total_energy",
        title: "Total energy",
        help: "Kinetic plus magnetic energy. Without a force, the equations can only lower it.",
        sum: &[(0.5, Product(VELOCITY, VELOCITY)), (0.5, Product(MAGNETIC, MAGNETIC))],
    },
];
