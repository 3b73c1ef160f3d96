//! The incompressible Navier-Stokes equations, for the vorticity:
//!
//! ```text
//! ∂ω/∂t = C(u × Aω − α u − τ s (u − A A u)) − ν_eff L ω      ν_eff = ν + max(h)/Re_h
//! (L + δ) Ψ = ω,   u = C Ψ + ū
//! ```

use super::Measure::{Divergence, Product};
use super::terms::{Term, averaged, carry, cross, curl};
use super::text::{self, Role, Written};
use super::{Column, Dissipation, Effect, Energy, Equation, FieldId, FieldInfo, Linear, Plot, Setup, Shape};
use crate::linear::space::Divergence::{Compatible, Plain};

pub const VORTICITY: FieldId = &FieldInfo { name: "vorticity", title: "Vorticity", symbol: "ω", shape: Shape::Axial };
pub const VELOCITY: FieldId = &FieldInfo { name: "velocity", title: "Velocity", symbol: "u", shape: Shape::Polar };
pub const STREAM: FieldId = &FieldInfo { name: "stream", title: "Stream function", symbol: "Ψ", shape: Shape::Axial };

pub const EQUATION: Equation = Equation {
    held: VORTICITY,
    across_curl: Some(VELOCITY),
    arises: |_| true,
    effect: Effect { terms, text, columns: COLUMNS, ..Effect::USUAL },
    linear,
    energy: Energy::Own,
    budget: "energy of the eddies",
    error_columns: ["vorticity_l1", "vorticity_max"],
};

fn terms(setup: &Setup) -> Vec<Term> {
    setup.parameters.form.transport(
        VORTICITY,
        curl(cross(VELOCITY, averaged(VORTICITY))),
        [carry(VORTICITY, VELOCITY), -carry(VELOCITY, VORTICITY).averaged()],
    )
}

fn linear(setup: &Setup) -> Linear {
    let parameters = setup.parameters;
    Linear {
        diffusion: parameters.viscosity,
        artificial_diffusion: setup.widest_cell / parameters.mesh_reynolds,
        drag: parameters.drag,
        dissipation: parameters.dissipation,
    }
}

fn text(setup: &Setup) -> Vec<Written> {
    let Linear { diffusion, artificial_diffusion, drag, dissipation } = linear(setup);
    let viscosity = text::diffusion(VORTICITY, diffusion, "Viscosity spreads the vorticity, and drains energy.");
    let artificial = "Part of the method: the artificial viscosity h / Re_h, where h is the size of a cell.";
    let artificial = text::diffusion(VORTICITY, artificial_diffusion, artificial).set_by(&["mesh_reynolds"]);
    let mut stabilisation = text::stabilisation(VORTICITY, setup).set_by(&["stabilisation", "variant", "dissipation"]);
    if dissipation == Dissipation::Compatible {
        stabilisation.text = "+ ∇×(stabilisation)".into();
    }
    let friction = Written::new(VORTICITY, Role::Loss, "− ω", "Drag slows eddies of every size alike.");
    vec![
        friction.times(drag).set_by(&["drag"]),
        setup.parameters.form.written(VORTICITY),
        viscosity.set_by(&["viscosity"]),
        Written { role: Role::Numerical, ..artificial },
        stabilisation,
    ]
}

const COLUMNS: &[Column] = &[
    Column {
        name: "energy",
        title: "Kinetic energy",
        help: "The mean of ½|u|², mean flow included.",
        sum: &[(0.5, Product(VELOCITY, VELOCITY))],
        plot: Plot::Energy("kinetic"),
    },
    Column {
        name: "enstrophy",
        title: "Enstrophy",
        help: "The mean of ½|ω|²: how strongly the fluid spins. Viscosity drains energy in proportion to it.",
        sum: &[(0.5, Product(VORTICITY, VORTICITY))],
        plot: Plot::Own,
    },
    Column {
        name: "div_vorticity",
        title: "div ω",
        help: "The compatible divergence of the ω that is advanced in time. In a planar flow it is zero whatever the method.",
        sum: &[(1.0, Divergence(VORTICITY, Compatible))],
        plot: Plot::Divergence("enstrophy"),
    },
    Column {
        name: "div_velocity",
        title: "div u",
        help: "The compatible divergence of u. As u is computed as a curl, this tests the operators, not the time stepping.",
        sum: &[(1.0, Divergence(VELOCITY, Compatible))],
        plot: Plot::Divergence("energy"),
    },
    Column {
        name: "div_stream",
        title: "div Ψ",
        help: "The compatible divergence of Ψ. As Ψ is computed as a curl, this tests the operators, not the time stepping.",
        sum: &[(1.0, Divergence(STREAM, Compatible))],
        plot: Plot::Divergence("energy"),
    },
    Column {
        name: "plain_div_vorticity",
        title: "plain div ω",
        help: "The ordinary DG divergence of ω, which is small only as far as the flow is resolved.",
        sum: &[(1.0, Divergence(VORTICITY, Plain))],
        plot: Plot::Divergence("enstrophy"),
    },
    Column {
        name: "plain_div_velocity",
        title: "plain div u",
        help: "The ordinary DG divergence of u, which is small only as far as the flow is resolved.",
        sum: &[(1.0, Divergence(VELOCITY, Plain))],
        plot: Plot::Divergence("energy"),
    },
    Column {
        name: "helicity",
        title: "Helicity",
        help: "The mean of u·ω, which measures how knotted the vortex lines are. A planar flow has none.",
        sum: &[(1.0, Product(VELOCITY, VORTICITY))],
        plot: Plot::Own,
    },
];
