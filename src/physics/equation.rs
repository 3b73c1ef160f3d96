//! What an equation declares. The solver, the window, case files and exports learn of it from this alone.

use super::columns::Column;
use super::fields::FieldId;
use super::parameters::{Dissipation, Parameters};
use super::setup::Setup;
use super::terms::Term;
use super::text::Written;
use crate::linear::space::Shape;

/// Some terms, with all that the rest of the program needs to know of them.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Effect {
    /// Whether the flow has them. The terms of an equation also need its field.
    pub applies: fn(&Setup) -> bool,
    /// Why the flow cannot have them, if it cannot.
    pub refusal: fn(&Setup) -> Option<&'static str>,
    /// What it adds to the rates of the held fields.
    pub terms: fn(&Setup) -> Vec<Term>,
    /// The frequency of the fastest wave that those carry in a fluid at rest, if they carry one. The second argument
    /// is the steepest gradient of the equation's field, which is measured for a scalar that acts on the flow.
    pub frequency: fn(&Setup, f64) -> f64,
    /// How the terms are written on screen.
    pub text: fn(&Setup) -> Vec<Written>,
    pub columns: &'static [Column],
}

impl Effect {
    /// What an effect is unless it says otherwise.
    pub const USUAL: Self = Self {
        applies: |_| true,
        refusal: |_| None,
        terms: |_| Vec::new(),
        frequency: |_, _| 0.0,
        text: |_| Vec::new(),
        columns: &[],
    };
}

/// A field that the solver advances, and the terms that come with it.
pub struct Equation {
    pub held: FieldId,
    /// For a vector, the field that is its curl, or whose curl it is.
    pub across_curl: Option<FieldId>,
    /// Whether these settings make the field out of nothing, so that a flow has it even if none is given.
    pub arises: fn(&Parameters) -> bool,
    pub effect: Effect,
    /// The coefficients of its implicit terms.
    pub linear: fn(&Setup) -> Linear,
    pub energy: Energy,
    /// What notices call the mean square of the field without its mean, which transport alone keeps.
    pub budget: &'static str,
    /// The names of the L1 and the maximum error of the held field.
    pub error_columns: [&'static str; 2],
}

/// The part that a field has in the energy.
#[derive(Clone, Copy)]
pub enum Energy {
    /// Half the mean square of its polar form.
    Own,
    /// Half its variance times this weight. At a weight of zero, it is minus the work that the field has done.
    Potential(fn(&Parameters) -> f64),
    None,
}

/// The coefficients of the linear terms.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Linear {
    pub diffusion: f64,
    /// Diffusion that belongs to the method.
    pub artificial_diffusion: f64,
    pub drag: f64,
    pub dissipation: Dissipation,
}

impl Equation {
    /// Whether `field` is the one that it holds, or the one across the curl from that.
    pub fn owns(&self, field: FieldId) -> bool {
        self.field(field.shape) == Some(field)
    }

    /// Its field of this shape.
    pub fn field(&self, shape: Shape) -> Option<FieldId> {
        [Some(self.held), self.across_curl].into_iter().flatten().find(|field| field.shape == shape)
    }

    /// The field with the finest structure, in which a mesh that is too coarse shows first.
    pub fn finest(&self) -> FieldId {
        self.field(Shape::Axial).unwrap_or(self.held)
    }

    /// Whether it is a scalar that lifts the fluid, as a buoyancy does.
    pub fn lifts(&self) -> bool {
        matches!(self.energy, Energy::Potential(_))
    }

    /// Whether it is one of the fields among which the products move energy.
    pub fn has_own_energy(&self) -> bool {
        matches!(self.energy, Energy::Own)
    }
}
