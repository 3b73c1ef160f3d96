//! The settings that can change while a flow runs.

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
