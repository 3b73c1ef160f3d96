//! The coefficients that follow from the parameters on one mesh.

use super::tableau::Tableau;
use crate::case::Case;
use crate::dg::{MAX_NODES, Mesh};
use crate::physics::{Equation, Linear, Parameters, Setup, Variant};
use std::f64::consts::TAU;

/// By degree, the fastest that a uniform stream turns any wave of the mesh, in radians for each node that it crosses.
const SPECTRAL_RADII: [f64; MAX_NODES] = [1.0, 1.07, 1.22, 1.35, 1.41, 1.48, 1.53, 1.56];
/// The automatic step turns no wave by more than this angle. The default pair is stable up to 2.83.
pub const STABLE_TURN: f64 = 2.75;

/// Implicit diffusion lets a wave turn further. `damping` is the rate at which it decays over that at which it turns.
pub fn stable_turn(damping: f64) -> f64 {
    (STABLE_TURN + 3.0 * damping).min(3.45)
}

pub fn automatic_cfl(degree: usize) -> f64 {
    STABLE_TURN / SPECTRAL_RADII[degree]
}

/// The coefficients of the discrete equations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scheme {
    pub parameters: Parameters,
    pub tableau: &'static Tableau,
    /// The δ in (L + δ) Ψ = ω.
    pub regularisation: f64,
    /// The strength τ of the stabilisation.
    pub stabilisation: f64,
    /// The s Δt that the CFL number allows. For the automatic step, s is the local crossing rate.
    pub courant: f64,
    geometry: Geometry,
}

/// What the coefficients need to know of the mesh, along the axes on which the flow depends.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Geometry {
    degree: usize,
    narrowest_cell: f64,
    widest_cell: f64,
    longest_side: f64,
    /// The axis that points up unless a setting says otherwise.
    usual_up: usize,
    plane_across: Option<usize>,
}

impl Scheme {
    /// That of `case` on its `mesh`.
    pub fn of(case: &Case, mesh: &Mesh) -> Self {
        let scheme = Self::new(&case.settings.parameters, mesh, case.varying_axes());
        Self { geometry: Geometry { usual_up: case.usual_up(), ..scheme.geometry }, ..scheme }
    }

    /// For a flow that depends on the axes that are `varying`.
    pub fn new(parameters: &Parameters, mesh: &Mesh, varying: [bool; 3]) -> Self {
        let axes = || (0..3).filter(|&axis| varying[axis]);
        let geometry = Geometry {
            degree: mesh.degree,
            narrowest_cell: axes().map(|axis| mesh.spacing(axis)).fold(f64::INFINITY, f64::min),
            widest_cell: axes().map(|axis| mesh.spacing(axis)).fold(0.0, f64::max),
            longest_side: axes().map(|axis| mesh.size[axis]).fold(0.0, f64::max),
            usual_up: if varying[2] { 2 } else { 1 },
            plane_across: (!mesh.three_components).then_some(mesh.flat_axis),
        };
        Self::on(geometry, *parameters)
    }

    /// The scheme with other `parameters` on the same mesh.
    pub fn with(&self, parameters: Parameters) -> Self {
        Self::on(self.geometry, parameters)
    }

    fn on(geometry: Geometry, parameters: Parameters) -> Self {
        let nodes = geometry.degree + 1;
        let is_published = parameters.variant == Variant::Published;
        let tableau = Tableau::chosen(&parameters, geometry.degree);
        let cfl = if parameters.is_automatic() { automatic_cfl(geometry.degree) } else { parameters.fixed_cfl() };
        Self {
            parameters,
            tableau,
            regularisation: if is_published { geometry.narrowest_cell.powi(nodes as i32) } else { 0.0 },
            stabilisation: parameters.stabilisation() * geometry.degree as f64 / 2.0,
            courant: tableau.step_factor * if is_published { cfl } else { cfl / nodes as f64 },
            geometry,
        }
    }

    /// The CFL number of a step with this s Δt, in the usual pair.
    pub fn cfl_of(&self, courant: f64) -> f64 {
        match self.parameters.variant {
            Variant::Default => courant * (self.geometry.degree + 1) as f64,
            Variant::Published => courant,
        }
    }

    /// What the equations may know of the flow.
    pub fn setup(&self, is_forced: bool) -> Setup<'_> {
        Setup {
            parameters: &self.parameters,
            is_forced,
            widest_cell: self.geometry.widest_cell,
            lowest_wavenumber: TAU / self.geometry.longest_side,
            stabilisation: if self.stabilisation > 0.0 { self.parameters.stabilisation() } else { 0.0 },
            up: self.parameters.up.map_or(self.geometry.usual_up, |up| up as usize),
            plane_across: self.geometry.plane_across,
        }
    }

    pub fn linear(&self, equation: &Equation) -> Linear {
        (equation.linear)(&self.setup(false))
    }
}
