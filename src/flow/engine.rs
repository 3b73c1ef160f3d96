//! What a simulation needs from the code that holds its vorticity.

use super::direct::Direct;
use super::iterative::Iterative;
use super::scheme::Scheme;
use crate::dg::simd::{Isa, with_best_isa};
use crate::dg::{Dual, Field, Mesh, Primal};
use crate::linear::SolveError;
use crate::physics::Solver;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The nodal values of the flow.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    pub vorticity: Field<Primal>,
    pub velocity: Field<Dual>,
    pub stream: Field<Primal>,
}

/// A step that has been computed but not yet accepted.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The length of the step.
    pub dt: f64,
    /// The length that the CFL condition allowed.
    pub stable_dt: f64,
    /// ½⟨ω, Ψ⟩ before and after: the kinetic energy if δ = 0, and what the equations cannot raise.
    pub energy: [f64; 2],
}

pub trait Engine: Send {
    /// The vorticity in the engine's own coordinates. The next step depends on nothing else.
    fn coefficients(&self) -> &[f64];
    fn set_coefficients(&mut self, coefficients: &[f64]);
    fn add_vorticity(&mut self, vorticity: &Field<Primal>);
    /// Replaces ω by the nearest discrete curl.
    fn prepare(&mut self) -> Result<(), SolveError>;
    /// Computes a step no longer than `limit`, leaving the state as it is.
    fn propose(&mut self, scheme: &Scheme, limit: f64) -> Result<Step, SolveError>;
    /// Makes the proposed step the state.
    fn accept(&mut self);
    fn fields(&mut self, regularisation: f64, fields: &mut Fields) -> Result<(), SolveError>;
}

/// An engine that holds a fluid at rest. Setting `interrupt` ends a long iterative solve.
pub fn new_engine(mesh: &Mesh, solver: Solver, interrupt: Arc<AtomicBool>) -> Box<dyn Engine> {
    match solver {
        Solver::Auto => with_best_isa!(isa => direct_engine(isa, mesh)),
        Solver::Gmres => Box::new(Iterative::new(mesh, interrupt)),
    }
}

pub fn direct_engine(isa: impl Isa, mesh: &Mesh) -> Box<dyn Engine> {
    Box::new(Direct::new(isa, mesh))
}
