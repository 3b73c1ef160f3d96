//! The coefficients that follow from the parameters on one mesh.

use super::tableau::Tableau;
use crate::dg::Mesh;
use crate::physics::{Equation, Linear, Parameters, Variant};

/// The coefficients of the discrete equations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scheme {
    pub parameters: Parameters,
    pub tableau: &'static Tableau,
    /// δ
    pub regularisation: f64,
    /// τ
    pub stabilisation: f64,
    /// Δt s
    pub courant: f64,
    /// min(h) and max(h)
    pub cell_widths: [f64; 2],
    degree: usize,
}

impl Scheme {
    /// min(h) and max(h) are taken over the axes on which the flow is `varying`.
    pub fn new(parameters: &Parameters, mesh: &Mesh, varying: [bool; 3]) -> Self {
        let widths = || (0..3).filter(|&axis| varying[axis]).map(|axis| mesh.spacing(axis));
        Self::on_cells(*parameters, mesh.degree, [widths().fold(f64::INFINITY, f64::min), widths().fold(0.0, f64::max)])
    }

    /// On the same mesh.
    pub fn with(&self, parameters: Parameters) -> Self {
        Self::on_cells(parameters, self.degree, self.cell_widths)
    }

    fn on_cells(parameters: Parameters, degree: usize, cell_widths: [f64; 2]) -> Self {
        let (regularisation, courant) = match parameters.variant {
            Variant::Default => (0.0, parameters.cfl / (degree + 1) as f64),
            Variant::Published => (cell_widths[0].powi(degree as i32 + 1), parameters.cfl),
        };
        let tableau = Tableau::chosen(&parameters, degree);
        let stabilisation = parameters.stabilisation() * degree as f64 / 2.0;
        let courant = tableau.reach * courant;
        Self { parameters, tableau, regularisation, stabilisation, courant, cell_widths, degree }
    }

    /// How many times as long as at the usual CFL number a step with this s Δt is. The paper's steps count as usual.
    pub fn relative_length(&self, courant: f64) -> f64 {
        match self.parameters.variant {
            Variant::Default => courant * (self.degree + 1) as f64 / Parameters::default().cfl,
            Variant::Published => 1.0,
        }
    }

    /// Whether the diagonal of the stabilisation is implicit.
    pub fn damps_implicitly(&self) -> bool {
        self.parameters.implicit_stabilisation && self.stabilisation > 0.0
    }

    pub fn linear(&self, equation: &Equation) -> Linear {
        (equation.linear)(&self.parameters, self.cell_widths[1])
    }
}
