//! The settings that can change while a flow runs, and the coefficients that follow from them.

use super::tableau::Tableau;
use crate::dg::Mesh;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Variant {
    /// δ = 0, Δt = CFL / ((N+1) s), stabilised, third order in time.
    #[default]
    Default,
    /// δ = min(h)^(N+1), Δt = CFL / s, not stabilised, order min(N+1, 3) in time.
    Published,
}

/// Where the stabilisation acts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Dissipation {
    /// −τ s (u − A A u), under the curl.
    #[default]
    Compatible,
    /// −τ s (ω − A A ω), outside it: this breaks div ω = 0.
    Incompatible,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Solver {
    /// Direct solves, wavenumber by wavenumber.
    #[default]
    Auto,
    Gmres,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub viscosity: f64,
    /// Infinite for no artificial viscosity.
    pub mesh_reynolds: f64,
    pub cfl: f64,
    /// `None` takes the variant's.
    pub time_order: Option<usize>,
    pub variant: Variant,
    /// `None` takes the variant's.
    pub stabilisation: Option<f64>,
    pub dissipation: Dissipation,
    /// The cap on Δt, which the CFL condition does not give to a fluid at rest.
    pub max_step: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            viscosity: 0.0,
            mesh_reynolds: f64::INFINITY,
            cfl: 0.9,
            time_order: None,
            variant: Variant::Default,
            stabilisation: None,
            dissipation: Dissipation::Compatible,
            max_step: 1.0,
        }
    }
}

impl Parameters {
    pub fn time_order(&self, degree: usize) -> usize {
        self.time_order.unwrap_or(match self.variant {
            Variant::Default => 3,
            Variant::Published => (degree + 1).min(3),
        })
    }

    pub fn stabilisation(&self) -> f64 {
        self.stabilisation.unwrap_or(match self.variant {
            Variant::Default => 1.0,
            Variant::Published => 0.0,
        })
    }
}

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
