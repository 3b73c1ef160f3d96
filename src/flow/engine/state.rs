//! The engine's state, and its loops over the blocks.

use super::plan::{MAX_UNKNOWNS, Plan};
use super::store::{Store, Task};
use crate::dg::Mesh;
use crate::dg::simd::with_best_isa;
use crate::flow::force::Force;
use crate::flow::scheme::Scheme;
use crate::linear::nodal::Nodal;
use crate::linear::space::Space;
use crate::linear::waves::Waves;
use crate::linear::{SolveError, Solved};
use crate::physics::{EQUATIONS, Equation, Solver};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// What is kept of a held field besides its values. Checkpoints store it under these names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    /// That of the polar field, or in the first entry of the scalar. The values are without it.
    pub mean: [f64; 3],
    /// The mean square of the values after the last outside change.
    pub start_square: f64,
    /// The largest share of the field that was found at the scale of the nodes.
    pub roughness: f64,
    /// When that first became too much.
    pub outgrown_at: Option<f64>,
}

/// How much of the next step has been done. It saves work, and changes no result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Readiness {
    Nothing,
    /// The blocks have the coordinates of their values.
    Split,
    /// And the tiles hold the products of the first stage.
    Begun(Beginning),
}

/// What is known of a step before its length is chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beginning {
    /// s
    pub crossing_rate: f64,
    /// The [`Tally::square`] of each unknown.
    pub squares: [f64; MAX_UNKNOWNS],
}

pub struct Engine {
    pub(super) mesh: Mesh,
    pub(super) space: Box<dyn Space>,
    pub(super) scheme: Scheme,
    pub(super) force: Option<Force>,
    pub(super) plan: Plan,
    pub(super) store: Store,
    /// By unknown.
    pub records: Vec<Record>,
    /// Those of the values, which set the scale of the tolerances.
    pub(super) mean_squares: [f64; MAX_UNKNOWNS],
    pub(super) readiness: Readiness,
}

/// Setting `interrupt` ends a long iterative solve.
pub fn new_space(mesh: &Mesh, solver: Solver, interrupt: Arc<AtomicBool>) -> Box<dyn Space> {
    match solver {
        Solver::Auto => with_best_isa!(isa => Box::new(Waves::new(isa, &mesh.upright()))),
        Solver::Gmres => Box::new(Nodal::new(&mesh.upright(), interrupt)),
    }
}

impl Engine {
    /// Holds a fluid at rest.
    pub fn new(mesh: &Mesh, mut space: Box<dyn Space>, scheme: Scheme, force: Option<Force>) -> Self {
        let plan = Plan::new(mesh, space.sizes(), &EQUATIONS[..1], &scheme, force.is_some());
        space.reserve(plan.pairs());
        Self {
            mesh: mesh.clone(),
            store: Store::new(space.sizes(), &plan),
            space,
            scheme,
            force,
            plan,
            records: vec![Record::default()],
            mean_squares: [0.0; MAX_UNKNOWNS],
            readiness: Readiness::Nothing,
        }
    }

    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    pub fn force(&mut self) -> Option<&mut Force> {
        self.force.as_mut()
    }

    pub fn is_forced(&self) -> bool {
        self.force.is_some()
    }

    pub fn equations(&self) -> impl Iterator<Item = &'static Equation> + Clone {
        self.plan.unknowns.iter().map(|unknown| unknown.equation)
    }

    pub fn set_scheme(&mut self, scheme: Scheme) {
        if scheme != self.scheme {
            self.scheme = scheme;
            self.replan(&self.equations().collect::<Vec<_>>());
            self.store.refit(self.space.sizes(), &self.plan);
        }
    }

    pub(super) fn replan(&mut self, equations: &[&'static Equation]) {
        self.plan = Plan::new(&self.mesh, self.space.sizes(), equations, &self.scheme, self.force.is_some());
        self.space.reserve(self.plan.pairs());
        self.force.iter_mut().for_each(|force| force.loaded = None);
        self.readiness = Readiness::Nothing;
    }

    pub(super) fn for_each_block<T: bytemuck::Pod>(
        &mut self,
        job: impl Fn(&mut Task, &mut T) -> Solved + Sync,
    ) -> Result<T, SolveError> {
        self.store.for_each_block((&*self.space, &self.plan), self.mean_squares, job)
    }

    /// For a job with nothing to add up.
    pub(super) fn in_each_block(&mut self, job: impl Fn(&mut Task) -> Solved + Sync) -> Solved {
        self.for_each_block(|task, _: &mut f64| job(task)).map(drop)
    }

    /// Notes that the tiles are about to be used for something else than a step.
    pub(super) fn take_tiles(&mut self) {
        if self.readiness != Readiness::Nothing {
            self.readiness = Readiness::Split;
        }
    }

    /// Runs `job` on blocks that have the coordinates of their values.
    pub(super) fn for_each_split_block<T: bytemuck::Pod>(
        &mut self,
        job: impl Fn(&mut Task, &mut T) -> Solved + Sync,
    ) -> Result<T, SolveError> {
        let needs_split = self.readiness == Readiness::Nothing;
        let sums = self.for_each_block(|task, sums| {
            if needs_split {
                task.each_field(|_, part| part.split())?;
            }
            job(task, sums)
        })?;
        if needs_split {
            self.readiness = Readiness::Split;
        }
        Ok(sums)
    }
}
