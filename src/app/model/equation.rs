//! The equations that a run solves, term by term, with their present coefficients.

use crate::case::Case;
use crate::case::input::rounded;
use crate::dg::Mesh;
use crate::flow::scheme::Scheme;
use crate::physics::{Dissipation, EQUATIONS, Form, MAGNETIC};

const IN_TIME: &[&str] = &["cfl", "time_order", "long_steps", "variant"];
/// These choose the discrete operators, which are in every term with a ∇.
const IN_SPACE: &[&str] = &["degree", "cells"];

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// With its sign.
    pub text: String,
    /// The settings that act on it.
    settings: &'static [&'static str],
    /// Whether it belongs to the method, and not to the physics.
    pub is_numerical: bool,
    /// Whether its coefficient is zero.
    pub is_absent: bool,
}

impl Term {
    fn new(text: impl Into<String>, settings: &'static [&'static str]) -> Self {
        Self { text: text.into(), settings, is_numerical: false, is_absent: false }
    }

    fn scaled(sign: char, coefficient: f64, operand: &str, settings: &'static [&'static str]) -> Self {
        let text = format!("{sign} {} {operand}", rounded(coefficient, 3).replace('-', "−"));
        Self { is_absent: coefficient == 0.0, ..Self::new(text, settings) }
    }

    fn numerical(self) -> Self {
        Self { is_numerical: true, ..self }
    }

    pub fn follows(&self, setting: &str) -> bool {
        self.settings.contains(&setting) || (IN_SPACE.contains(&setting) && self.text.contains('∇') && !self.is_absent)
    }
}

/// What the symbols mean.
pub const KEY: &str = "ω is the vorticity, u the velocity, B the magnetic field, J = ∇×B, f the force and c the dye. \
    P projects onto discrete curls. For ω and B, ∇² is computed as −∇×∇×.\n\nThe grey terms belong to the method: the \
    artificial viscosity h / Re_h, and the stabilisation, in which a prime marks what the mesh barely resolves and s is \
    the speed over the cell size.";

/// The transport of `field`, whose curl form is ∇×(u×field).
fn transport(form: Form, field: &str) -> Term {
    let advective = format!("({field}·∇)u − (u·∇){field}");
    let text = match form {
        Form::Curl => format!("∇×(u×{field})"),
        Form::Advective => advective,
        Form::Cleaned => format!("P[{advective}]"),
    };
    Term::new(text, &["form"])
}

/// One equation for each field that is stepped in time. Dye can be painted on, so `case` alone cannot tell of it.
pub fn equations(case: &Case, mesh: &Mesh, has_dye: bool) -> Vec<Vec<Term>> {
    let (parameters, is_magnetic) = (&case.settings.parameters, case.initial_field(MAGNETIC.name).is_some());
    let rate = |field: &str| [Term::new(format!("∂{field}/∂t"), IN_TIME), Term::new("=", &[])];
    let scheme = Scheme::new(parameters, mesh, case.varying_axes());
    let stabilisation = |operand: &str| {
        Term::scaled('−', scheme.stabilisation, operand, &["stabilisation", "variant", "dissipation"]).numerical()
    };
    let artificial = scheme.linear(EQUATIONS[0]).artificial_diffusion;

    let mut vorticity = Vec::from(rate("ω"));
    vorticity.push(transport(parameters.form, "ω"));
    vorticity.extend(is_magnetic.then(|| Term::new("+ ∇×(J×B)", &[])));
    vorticity.extend(case.force.is_some().then(|| Term::new("+ ∇×f", &[])));
    vorticity.extend([
        Term::scaled('−', parameters.drag, "ω", &["drag"]),
        Term::scaled('+', parameters.viscosity, "∇²ω", &["viscosity"]),
        Term::scaled('+', artificial, "∇²ω", &["mesh_reynolds"]).numerical(),
        stabilisation(if parameters.dissipation == Dissipation::Compatible { "s ∇×u′" } else { "s ω′" }),
    ]);
    let mut equations = vec![vorticity];
    if is_magnetic {
        let resistivity = Term::scaled('+', parameters.resistivity, "∇²B", &["resistivity"]);
        equations
            .push([&rate("B")[..], &[transport(parameters.form, "B"), resistivity, stabilisation("s P B′")]].concat());
    }
    if has_dye {
        let diffusion = Term::scaled('+', parameters.diffusivity, "∇²c", &["diffusivity"]);
        equations.push([&rate("c")[..], &[Term::new("−∇·(u c)", &[]), diffusion, stabilisation("s c′")]].concat());
    }
    equations
}
