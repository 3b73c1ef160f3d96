//! The coefficients that follow from the parameters on one mesh.

use super::tableau::Tableau;
use crate::case::Case;
use crate::dg::Mesh;
use crate::physics::{Equation, Linear, Parameters, Setup, Variant};
use std::f64::consts::TAU;

/// The coefficients of the discrete equations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scheme {
    pub parameters: Parameters,
    pub tableau: &'static Tableau,
    /// The δ in (L + δ) Ψ = ω.
    pub regularisation: f64,
    /// The strength τ of the stabilisation.
    pub stabilisation: f64,
    /// The s Δt that the CFL number allows.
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
        Self {
            parameters,
            tableau,
            regularisation: if is_published { geometry.narrowest_cell.powi(nodes as i32) } else { 0.0 },
            stabilisation: parameters.stabilisation() * geometry.degree as f64 / 2.0,
            courant: tableau.reach * if is_published { parameters.cfl } else { parameters.cfl / nodes as f64 },
            geometry,
        }
    }

    /// How many times as long as at the usual CFL number a step with this s Δt is. The paper's steps count as usual.
    pub fn relative_length(&self, courant: f64) -> f64 {
        match self.parameters.variant {
            Variant::Default => courant * (self.geometry.degree + 1) as f64 / Parameters::default().cfl,
            Variant::Published => 1.0,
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
