//! The coefficients that follow from the parameters on one mesh.

use super::tableau::Tableau;
use crate::dg::Mesh;
use crate::physics::{Dissipation, Parameters, Variant};

/// The coefficients of the discrete equations.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    pub tableau: &'static Tableau,
    /// ν_eff
    pub viscosity: f64,
    /// δ
    pub regularisation: f64,
    /// τ
    pub stabilisation: f64,
    pub dissipation: Dissipation,
    /// Δt s
    pub courant: f64,
    max_step: f64,
    spacing: [f64; 3],
}

impl Scheme {
    /// min(h) and max(h) are taken over the axes on which the flow is `varying`.
    pub fn new(parameters: &Parameters, mesh: &Mesh, varying: [bool; 3]) -> Self {
        let spacing = [0, 1, 2].map(|axis| mesh.spacing(axis));
        let relevant = || (0..3).filter(|&axis| varying[axis]).map(|axis| spacing[axis]);
        let nodes = mesh.degree + 1;
        let (regularisation, courant) = match parameters.variant {
            Variant::Default => (0.0, parameters.cfl / nodes as f64),
            Variant::Published => (relevant().fold(f64::INFINITY, f64::min).powi(nodes as i32), parameters.cfl),
        };
        Self {
            tableau: Tableau::of_order(parameters.time_order(mesh.degree)),
            viscosity: parameters.viscosity + relevant().fold(0.0, f64::max) / parameters.mesh_reynolds,
            regularisation,
            stabilisation: parameters.stabilisation() * mesh.degree as f64 / 2.0,
            dissipation: parameters.dissipation,
            courant,
            max_step: parameters.max_step,
            spacing,
        }
    }

    /// s = Σ max|u_i| / h_i
    pub fn crossing_rate(&self, speeds: [f64; 3]) -> f64 {
        speeds.iter().zip(self.spacing).map(|(speed, spacing)| speed / spacing).sum()
    }

    pub fn time_step(&self, crossing_rate: f64) -> f64 {
        (self.courant / crossing_rate).min(self.max_step)
    }

    /// Whether the stabilisation acts, and in the way `dissipation`.
    pub fn stabilises(&self, dissipation: Dissipation) -> bool {
        self.stabilisation > 0.0 && self.dissipation == dissipation
    }
}
