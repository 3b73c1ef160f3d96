//! What is measured on the fields that the solver holds.

use super::scheme::Scheme;
use super::simulation::{Observation, Simulation};
use crate::dg::Scalar;
use crate::linear::SolveError;
use crate::physics::Dissipation;

/// Integrals and divergence errors of a flow at one time.
///
/// Each divergence is the largest magnitude, over all nodes, of a linear operator applied to the field.
/// In a planar flow those of vorticity and stream function vanish identically and are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The number of steps taken.
    pub step: u64,
    /// The simulated time.
    pub time: f64,
    /// The length of the last step.
    pub dt: f64,
    /// The volume mean of ½|u|².
    pub energy: f64,
    /// The volume mean of ½|ω|².
    pub enstrophy: f64,
    /// The compatible divergence of ω.
    pub div_vorticity: f64,
    /// The compatible divergence of u.
    pub div_velocity: f64,
    /// The compatible divergence of Ψ.
    pub div_stream: f64,
    /// The plain divergence of ω.
    pub plain_div_vorticity: f64,
    /// The plain divergence of u.
    pub plain_div_velocity: f64,
    /// The energy that viscosity takes per unit time: 2ν times the enstrophy.
    pub physical_dissipation: f64,
    /// The energy that Re_h and the stabilisation take per unit time.
    pub numerical_dissipation: f64,
}

impl Simulation {
    pub fn diagnostics(&mut self) -> Result<Diagnostics, SolveError> {
        let (progress, scheme, viscosity) = (*self.progress(), self.scheme(), self.parameters().viscosity);
        let mut observation = self.observe()?;
        let stabilisation = stabilisation_loss(&mut observation, &scheme);
        let Observation { fields, operators } = observation;
        let enstrophy = 0.5 * fields.vorticity.mean_product(&fields.vorticity, &operators.mesh);
        Ok(Diagnostics {
            step: progress.steps,
            time: progress.time,
            dt: progress.dt,
            energy: 0.5 * fields.velocity.mean_product(&fields.velocity, &operators.mesh),
            enstrophy,
            div_vorticity: operators.compatible_divergence(&fields.vorticity).max_abs(),
            div_velocity: operators.compatible_divergence(&fields.velocity).max_abs(),
            div_stream: operators.compatible_divergence(&fields.stream).max_abs(),
            plain_div_vorticity: operators.plain_divergence(&fields.vorticity).max_abs(),
            plain_div_velocity: operators.plain_divergence(&fields.velocity).max_abs(),
            physical_dissipation: 2.0 * viscosity * enstrophy,
            numerical_dissipation: 2.0 * (scheme.viscosity - viscosity) * enstrophy + stabilisation,
        })
    }
}

/// τ s (⟨u, u⟩ − ⟨Au, Au⟩), or τ s (⟨Ψ, ω⟩ − ⟨AΨ, Aω⟩) for incompatible dissipation.
fn stabilisation_loss(Observation { fields, operators }: &mut Observation, scheme: &Scheme) -> f64 {
    let loss = if scheme.stabilises(Dissipation::Compatible) {
        let projected = operators.project(&fields.velocity);
        fields.velocity.mean_product(&fields.velocity, &operators.mesh)
            - projected.mean_product(&projected, &operators.mesh)
    } else if scheme.stabilises(Dissipation::Incompatible) {
        let (stream, vorticity) = (operators.project(&fields.stream), operators.project(&fields.vorticity));
        fields.stream.mean_product(&fields.vorticity, &operators.mesh)
            - stream.mean_product(&vorticity, &operators.mesh)
    } else {
        return 0.0;
    };
    scheme.stabilisation * scheme.crossing_rate(fields.velocity.components.each_ref().map(Scalar::max_abs)) * loss
}
