//! The engine's state, and its loops over the blocks.

use super::attempt::Beginning;
use super::given::GivenTerm;
use super::plan::{MAX_UNKNOWNS, Plan};
use super::record::Record;
use super::store::{Store, Task};
use crate::case::given::Given;
use crate::dg::Mesh;
use crate::dg::simd::{Quad, with_best_isa};
use crate::flow::scheme::Scheme;
use crate::linear::nodal::Nodal;
use crate::linear::space::Space;
use crate::linear::waves::Waves;
use crate::linear::{SolveError, Solved};
use crate::physics::{Equation, MOTION, Shape, Solver};
use crate::solid::{Grips, Role};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// What has already been computed from the state. It saves work, and changes no result.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "an engine has one, and a box would allocate in every step")]
pub(super) enum Cached {
    Nothing,
    /// The blocks have the coordinates of their values.
    Coordinates,
    /// They have those, and the tiles hold the products of the first stage.
    FirstProducts(Beginning),
}

pub struct Engine {
    pub(super) mesh: Mesh,
    pub(super) space: Box<dyn Space>,
    pub(super) scheme: Scheme,
    pub(super) plan: Plan,
    pub(super) store: Store,
    /// The terms that the case gives as formulas.
    pub(super) given: Vec<GivenTerm>,
    /// The weight of each node in a volume mean, if a source needs it for its work.
    pub(super) masses: Vec<Quad>,
    /// Those of sides and solids.
    pub(super) grips: Option<Grips>,
    /// One for each unknown.
    pub records: Vec<Record>,
    /// The mean squares of the held values, which set the scale of round-off.
    pub(super) value_squares: [f64; MAX_UNKNOWNS],
    pub(super) cached: Cached,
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
    pub fn new(mesh: &Mesh, mut space: Box<dyn Space>, scheme: Scheme, force: Option<&Given>) -> Self {
        let plan = Plan::new(mesh, space.sizes(), &[MOTION], &scheme, force.is_some());
        space.reserve(plan.pairs());
        let given = plan.given.iter().filter_map(|term| {
            let formula = force.filter(|formula| term.given() == Some(formula.key.field))?;
            Some(GivenTerm::new(*term, plan.motion, formula, mesh))
        });
        Self {
            mesh: mesh.clone(),
            store: Store::new(space.sizes(), &plan),
            given: given.collect(),
            space,
            scheme,
            plan,
            masses: Vec::new(),
            grips: None,
            records: vec![Record::default()],
            value_squares: [0.0; MAX_UNKNOWNS],
            cached: Cached::Nothing,
        }
    }

    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The given terms, and the space in which they are sampled.
    pub fn given_terms(&mut self) -> (&mut [GivenTerm], &dyn Space) {
        (&mut self.given, &*self.space)
    }

    pub fn is_forced(&self) -> bool {
        !self.given.is_empty()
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
        let mut roles: Vec<Role> = Vec::new();
        if let Some(grips) = &mut self.grips {
            let scalars = equations.iter().map(|equation| equation.held).filter(|field| field.shape == Shape::Scalar);
            scalars.for_each(|field| grips.add_scalar(field));
            roles.extend(grips.roles());
        }
        self.plan = Plan::with_grips(&self.mesh, self.space.sizes(), equations, &self.scheme, self.is_forced(), &roles);
        self.space.reserve(self.plan.pairs());
        if self.masses.is_empty() && !self.plan.sources.is_empty() {
            self.masses = self.space.arrange(&self.mesh.masses());
        }
        self.cached = Cached::Nothing;
    }

    /// Runs `job` on every block, in parallel, and returns the sum of what it adds to a `T`.
    pub(super) fn for_each_block<T: bytemuck::Pod>(
        &mut self,
        job: impl Fn(&mut Task, &mut T) -> Solved + Sync,
    ) -> Result<T, SolveError> {
        self.store.for_each_block(&*self.space, &self.plan, &self.given, self.value_squares, job)
    }

    /// The same for a job with nothing to add up.
    pub(super) fn in_each_block(&mut self, job: impl Fn(&mut Task) -> Solved + Sync) -> Solved {
        self.for_each_block(|task, _: &mut f64| job(task)).map(drop)
    }

    /// The same for a job that needs the coordinates of the state.
    pub(super) fn for_each_block_with_coordinates<T: bytemuck::Pod>(
        &mut self,
        job: impl Fn(&mut Task, &mut T) -> Solved + Sync,
    ) -> Result<T, SolveError> {
        let lacks_coordinates = self.cached == Cached::Nothing;
        let sums = self.for_each_block(|task, sums| {
            task.expect_start();
            if lacks_coordinates {
                task.each_field(|_, field| field.find_coordinates())?;
            }
            job(task, sums)
        })?;
        if lacks_coordinates {
            self.cached = Cached::Coordinates;
        }
        Ok(sums)
    }

    /// Notes that the products of the first stage are about to be overwritten, or no longer hold.
    pub(super) fn forget_first_products(&mut self) {
        if self.cached != Cached::Nothing {
            self.cached = Cached::Coordinates;
        }
    }
}
