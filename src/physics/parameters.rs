//! The settings that can change while a flow runs.

use super::Form;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Variant {
    /// δ = 0, Δt = CFL / ((N+1) s), stabilised, third order in time.
    #[default]
    Default,
    /// δ = min(h)^(N+1), Δt = CFL / s, not stabilised, order min(N+1, 3) in time.
    Published,
}

/// One of the axes. As a number it is its index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Direction {
    X,
    Y,
    #[default]
    Z,
}

/// Where the stabilisation acts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameters {
    pub viscosity: f64,
    pub drag: f64,
    pub diffusivity: f64,
    pub resistivity: f64,
    pub buoyancy_diffusivity: f64,
    /// The gradient S of the background buoyancy, which is the square of its frequency.
    pub stratification: f64,
    /// `None` takes y for a flow in the plane of x and y, and otherwise z.
    pub up: Option<Direction>,
    /// The angular velocity Ω of the box.
    pub rotation: f64,
    pub rotation_axis: Direction,
    /// The rate β at which twice the rotation grows along y.
    pub beta: f64,
    pub form: Form,
    /// Infinite for no artificial viscosity.
    pub mesh_reynolds: f64,
    pub cfl: f64,
    /// `None` takes the variant's.
    pub time_order: Option<usize>,
    /// Takes the pair for long steps, whatever the order above.
    pub long_steps: bool,
    pub variant: Variant,
    /// `None` takes the variant's.
    pub stabilisation: Option<f64>,
    pub implicit_stabilisation: bool,
    pub dissipation: Dissipation,
    /// A cap on Δt.
    pub max_step: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            viscosity: 0.0,
            drag: 0.0,
            diffusivity: 0.0,
            resistivity: 0.0,
            buoyancy_diffusivity: 0.0,
            stratification: 0.0,
            up: None,
            rotation: 0.0,
            rotation_axis: Direction::Z,
            beta: 0.0,
            form: Form::Curl,
            mesh_reynolds: f64::INFINITY,
            cfl: 0.9,
            time_order: None,
            long_steps: false,
            variant: Variant::Default,
            stabilisation: None,
            implicit_stabilisation: false,
            dissipation: Dissipation::Compatible,
            max_step: f64::INFINITY,
        }
    }
}

impl Parameters {
    pub fn time_order(&self, degree: usize) -> usize {
        if self.long_steps {
            return 2;
        }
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
