//! A flow in time: the engine, its clock, and the changes that come from outside.

use super::blow_up::{BlowUp, FlowError, Symptom};
use super::engine::{Engine, Held};
use super::fields::{FieldRef, Fields, on_its_mesh};
use super::force::Force;
use super::scheme::Scheme;
use crate::case::Case;
use crate::dg::{Dual, Field, Mesh, Operators, Primal, Scalar};
use crate::linear::space::Space;
use crate::linear::{SolveError, Solved};
use crate::physics::{DYE, FieldId, Parameters, Shape, VORTICITY};
use serde::{Deserialize, Serialize};

/// A mean below this share of a field is the round-off of its sum.
const NO_MEAN: f64 = 1e-14;

/// How far a run has come. Checkpoints store it under these names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub steps: u64,
    pub time: f64,
    /// The length of the last step.
    pub dt: f64,
    /// The length that the CFL condition allowed it.
    pub stable_dt: f64,
    /// The length that the flow's decay should allow the next, if that is near.
    pub accurate_dt: Option<f64>,
    /// The energy after the last outside change, or the most that a force has made of it since. A runaway
    /// is judged against it.
    pub start_energy: Option<f64>,
    /// The energy that the start, stirring and a force have given, apart from that of the means.
    #[serde(default)]
    pub supplied_energy: f64,
    /// What the flow has of that after the last step.
    #[serde(default)]
    pub held_energy: f64,
    /// The change of energy that neither force nor dissipation accounts for.
    #[serde(default)]
    pub unexplained_energy: f64,
    /// ∫ν dt, so that an exact solution can follow a viscosity that changes.
    pub viscosity_integral: f64,
    /// Whether the flow was stirred, after which it has no exact solution.
    pub stirred: bool,
    /// Whether dye was painted, after which the dye has none.
    #[serde(default)]
    pub painted: bool,
}

/// All that the next step depends on, besides the case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub progress: Progress,
    pub fields: Vec<Held>,
}

impl State {
    pub fn bytes(&self) -> usize {
        self.fields.iter().map(|held| size_of_val(&held.values[..])).sum()
    }
}

pub struct Simulation {
    pub(super) engine: Engine,
    pub(super) operators: Operators,
    pub(super) progress: Progress,
    /// How long the run is meant to last: the only time scale of a fluid at rest.
    pub(super) end_time: f64,
    pub(super) fields: Fields,
}

impl Simulation {
    /// A fluid at rest, on a `space` of `mesh`.
    pub fn new(mesh: &Mesh, space: Box<dyn Space>, scheme: Scheme, force: Option<Force>) -> Self {
        Self {
            engine: Engine::new(mesh, space, scheme, force),
            operators: Operators::new(mesh),
            progress: Progress::default(),
            end_time: 0.0,
            fields: Fields::default(),
        }
    }

    pub fn mesh(&self) -> &Mesh {
        &self.operators.mesh
    }

    pub fn parameters(&self) -> &Parameters {
        &self.engine.scheme().parameters
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn time(&self) -> f64 {
        self.progress.time
    }

    /// Takes on those settings of `case` that need no new set-up.
    pub fn adopt(&mut self, case: &Case) {
        self.set_parameters(case.settings.parameters);
        self.end_time = case.settings.end_time;
    }

    pub fn set_parameters(&mut self, parameters: Parameters) {
        // δ enters the velocity and the energy, and a force may name any coefficient.
        if parameters.variant != self.parameters().variant {
            self.changed_from_outside();
        } else if self.engine.is_forced() {
            self.fields.outdate();
        }
        self.engine.set_scheme(self.engine.scheme().with(parameters));
    }

    fn changed_from_outside(&mut self) {
        self.progress.start_energy = None;
        self.fields.outdate();
    }

    /// Adds `vorticity`, and takes the nearest discrete curl if the flow is to be `prepared`.
    pub fn load(&mut self, vorticity: &Field<Primal>, prepared: bool, progress: Progress) -> Solved {
        self.progress = progress;
        self.add(VORTICITY, FieldRef::Primal(vorticity), prepared)
    }

    /// Adds `values` to a field that has an equation, and which the flow need not have had.
    pub fn add(&mut self, field: FieldId, values: FieldRef, prepared: bool) -> Solved {
        self.fields.outdate();
        if field.shape == Shape::Axial {
            self.engine.add(field, values.components(), [0.0; 3]);
        } else {
            let (mean, rest) = on_its_mesh!(values, values => {
                let mean = mean_of(values, self.mesh());
                let mut rest = values.clone();
                rest.remove_mean(self.mesh());
                (mean, rest.components.map(|component| component.values))
            });
            self.engine.add(field, rest.each_ref().map(Vec::as_slice), mean);
        }
        if field.shape == Shape::Scalar {
            return Ok(());
        }
        self.changed_from_outside();
        if prepared { self.engine.prepare(field) } else { Ok(()) }
    }

    /// The mean of a polar field or a scalar that the flow has.
    pub fn mean(&self, field: FieldId) -> [f64; 3] {
        self.engine.mean_of(field)
    }

    pub fn set_mean(&mut self, field: FieldId, mean: [f64; 3]) {
        self.engine.set_mean(field, mean);
        self.changed_from_outside();
    }

    /// Adds the discrete curl of `impulse`, which leaves the divergence and the mean velocity as they are.
    pub fn add_impulse(&mut self, impulse: &Field<Dual>) {
        let vorticity = self.operators.curl(impulse);
        self.engine.add(VORTICITY, FieldRef::Primal(&vorticity).components(), [0.0; 3]);
        self.progress.stirred = true;
        self.changed_from_outside();
    }

    /// Adds `dye`, to a flow that need not have had any.
    pub fn paint(&mut self, dye: Scalar<Primal>) {
        let dye = Field::of_scalar(dye);
        self.add(DYE, FieldRef::Primal(&dye), false).expect("a scalar needs no solve");
        self.progress.painted = true;
    }

    pub fn state(&self) -> State {
        State { progress: self.progress, fields: self.engine.state() }
    }

    /// Returns to a state of this mesh and solver, with the fields that it has; false, and no change, if
    /// it is of another.
    #[must_use]
    pub fn restore(&mut self, state: &State) -> bool {
        let fits = self.engine.restore(&state.fields);
        if fits {
            self.progress = state.progress;
            self.fields.outdate();
        }
        fits
    }

    /// Takes one step, shortened if need be to end at `until`. On an error the fields are unchanged.
    pub fn step(&mut self, until: f64) -> Result<(), FlowError> {
        // Entering the thread pool once is cheaper than once for each parallel loop.
        let step = match rayon::scope(|_| self.patrol().and_then(|()| self.find_step(until))) {
            Err(SolveError::NotFinite) => return Err(self.blow_up(Symptom::NotFinite)),
            result => result?,
        };
        if let Some(symptom) = self.symptom(&step) {
            return Err(self.blow_up(symptom));
        }
        self.keep_books(&step.attempt);
        self.engine.accept(&step.attempt);
        self.fields.outdate();
        let time = self.progress.time;
        let dt = step.attempt.dt;
        // A remainder of round-off size is not worth a step of its own.
        let arrived = until - (time + dt) <= 1e-9 * dt;
        self.progress = Progress {
            steps: self.progress.steps + 1,
            time: if arrived { until } else { time + dt },
            dt,
            stable_dt: step.stable_dt,
            accurate_dt: step.accurate_dt,
            viscosity_integral: self.progress.viscosity_integral + self.parameters().viscosity * dt,
            ..self.progress
        };
        Ok(())
    }

    fn blow_up(&mut self, symptom: Symptom) -> FlowError {
        let symptom =
            self.engine.force().and_then(|force| force.not_finite_at).map_or(symptom, Symptom::ForceNotFinite);
        let has_divergence = !self.mesh().planar || self.held_fields().iter().any(|field| field.shape == Shape::Polar);
        FlowError::BlowUp(
            BlowUp::diagnose(symptom, self.time(), self.parameters(), self.mesh().degree, has_divergence).into(),
        )
    }

    pub fn advance_to(&mut self, time: f64) -> Result<(), FlowError> {
        rayon::scope(|_| {
            while self.progress.time < time {
                self.step(time)?;
            }
            Ok(())
        })
    }

    /// The mean of ν over the run so far.
    pub fn mean_viscosity(&self) -> f64 {
        let Progress { time, viscosity_integral, .. } = self.progress;
        if time > 0.0 { viscosity_integral / time } else { self.parameters().viscosity }
    }
}

/// The mean of each component, and zero where that is round-off.
pub(super) fn mean_of<G: crate::dg::Grid>(field: &Field<G>, mesh: &Mesh) -> [f64; 3] {
    field.components.each_ref().map(|component| {
        Some(component.mean(mesh)).filter(|mean| mean.abs() > NO_MEAN * component.max_abs()).unwrap_or(0.0)
    })
}
