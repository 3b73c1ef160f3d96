//! What the equations make of a case: which fields it holds, and whether their terms fit its plane.

use super::definition::Case;
use crate::physics::{EQUATIONS, Equation, Setup, effects};

impl Case {
    /// The equations of the fields that it gives, or that arise from its settings.
    pub(crate) fn equations(&self) -> impl Iterator<Item = &'static Equation> {
        let is_given = |equation: &Equation| self.initial.iter().any(|given| equation.owns(given.key.field));
        EQUATIONS
            .iter()
            .copied()
            .filter(move |equation| is_given(equation) || (equation.arises)(&self.settings.parameters))
    }

    /// The axis that points up unless a setting says otherwise.
    pub(crate) fn usual_up(&self) -> usize {
        if self.flat_axis() == Some(2) { 1 } else { 2 }
    }

    pub(crate) fn up(&self) -> usize {
        self.settings.parameters.up.map_or(self.usual_up(), |up| up as usize)
    }

    /// What the equations may know of the flow before it has a mesh.
    fn setup(&self, plane_across: Option<usize>) -> Setup<'_> {
        Setup {
            parameters: &self.settings.parameters,
            is_forced: self.force.is_some(),
            widest_cell: 1.0,
            lowest_wavenumber: 1.0,
            stabilisation: 0.0,
            up: self.up(),
            plane_across,
        }
    }

    /// Whether the flow has more than a velocity in a plane and a vorticity across it.
    pub(crate) fn has_three_components(&self) -> bool {
        let Some(axis) = self.axis_across_vectors() else { return true };
        let setup = self.setup(Some(axis));
        let mut terms = effects(self.equations(), &setup).flat_map(|effect| (effect.terms)(&setup));
        self.settings.three_components || terms.any(|term| term.leaves_plane_across(axis))
    }

    /// That of the fastest wave which the settings give a box whose longest wave has the wavenumber 1/`length`.
    pub(super) fn frequency(&self, length: f64) -> f64 {
        let setup = Setup { lowest_wavenumber: length.recip(), ..self.setup(None) };
        effects(self.equations(), &setup).map(|effect| (effect.frequency)(&setup, 0.0)).fold(0.0, f64::max)
    }

    /// Says why, if the settings ask for terms that this flow cannot have.
    pub(super) fn check_effects(&self) -> Result<(), String> {
        let setup = self.setup(self.flat_axis().filter(|_| !self.settings.full_3d && !self.has_three_components()));
        let refusal = effects(self.equations(), &setup).find_map(|effect| (effect.refusal)(&setup));
        refusal.map_or(Ok(()), |reason| Err(reason.into()))
    }
}
