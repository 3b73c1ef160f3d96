//! The settings that can change while a flow runs.

use serde::{Deserialize, Serialize};

/// The CFL number of the paper.
pub const USUAL_CFL: f64 = 0.9;
pub const USUAL_TOLERANCE: f64 = 3e-3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Variant {
    /// It has δ = 0 and Δt = CFL / ((N+1) s), is stabilised, and is of third order in time.
    #[default]
    Default,
    /// It has δ = min(h)^(N+1) and Δt = CFL / s, is not stabilised, and is of order min(N+1, 3) in time.
    Published,
}

/// How the transport of a vector is written; see [`super::forms`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Form {
    #[default]
    Curl,
    Advective,
    Cleaned,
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
    /// `None` lets the step choose itself, where it can.
    pub cfl: Option<f64>,
    /// The time error that the automatic step aims at, as a share of each field.
    pub tolerance: f64,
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
            cfl: None,
            tolerance: USUAL_TOLERANCE,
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
    /// Whether the step chooses itself. Only the default pair, which amplifies no wave, has a longest stable step.
    pub fn is_automatic(&self) -> bool {
        self.cfl.is_none()
            && self.variant == Variant::Default
            && !self.long_steps
            && self.time_order.is_none_or(|order| order == 3)
    }

    /// How many times as long as at the usual tolerance the automatic steps may be.
    pub(crate) fn relative_tolerance(&self) -> f64 {
        (self.tolerance / USUAL_TOLERANCE).cbrt()
    }

    /// The CFL number of a step that does not choose itself.
    pub fn fixed_cfl(&self) -> f64 {
        self.cfl.unwrap_or(USUAL_CFL)
    }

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
