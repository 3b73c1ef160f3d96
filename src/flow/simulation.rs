//! A flow in time: the engine, its clock, and the checks around each step.

use super::blow_up::{BlowUp, FlowError, Symptom};
use super::engine::{Engine, Fields, new_engine};
use super::scheme::Scheme;
use crate::dg::{Dual, Field, Mesh, Operators, Primal};
use crate::linear::SolveError;
use crate::physics::{Parameters, Solver};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// How far a run has come. Checkpoints store it under these names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub steps: u64,
    pub time: f64,
    /// The length of the last step.
    pub dt: f64,
    /// The length that the CFL condition allowed it.
    pub stable_dt: f64,
    /// The energy after the last outside change, against which a runaway is judged.
    pub start_energy: Option<f64>,
    /// ∫ν dt, so that an exact solution can follow a viscosity that changes.
    pub viscosity_integral: f64,
    /// Whether the flow was stirred, after which it has no exact solution.
    pub stirred: bool,
}

/// All that the next step depends on, besides mesh, solver and parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub progress: Progress,
    pub coefficients: Vec<f64>,
}

/// The nodal fields, with the operators to measure them.
pub struct Observation<'a> {
    pub fields: &'a Fields,
    pub operators: &'a mut Operators,
}

pub struct Simulation {
    engine: Box<dyn Engine>,
    operators: Operators,
    varying: [bool; 3],
    parameters: Parameters,
    progress: Progress,
    fields: Fields,
    fields_are_current: bool,
}

impl Simulation {
    /// A fluid at rest, which will be `varying` along some axes. `interrupt` ends a long GMRES solve.
    pub fn new(
        mesh: &Mesh,
        varying: [bool; 3],
        solver: Solver,
        parameters: Parameters,
        interrupt: Arc<AtomicBool>,
    ) -> Self {
        Self::with_engine(new_engine(mesh, solver, interrupt), mesh, varying, parameters)
    }

    pub fn with_engine(engine: Box<dyn Engine>, mesh: &Mesh, varying: [bool; 3], parameters: Parameters) -> Self {
        Self {
            engine,
            operators: Operators::new(mesh),
            varying,
            parameters,
            progress: Progress::default(),
            fields: Fields::default(),
            fields_are_current: false,
        }
    }

    pub fn mesh(&self) -> &Mesh {
        &self.operators.mesh
    }

    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn time(&self) -> f64 {
        self.progress.time
    }

    pub fn scheme(&self) -> Scheme {
        Scheme::new(&self.parameters, self.mesh(), self.varying)
    }

    pub fn set_parameters(&mut self, parameters: Parameters) {
        // δ enters the velocity and the energy.
        if parameters.variant != self.parameters.variant {
            self.changed_from_outside();
        }
        self.parameters = parameters;
    }

    fn changed_from_outside(&mut self) {
        self.progress.start_energy = None;
        self.fields_are_current = false;
    }

    /// Adds `vorticity`, and takes the nearest discrete curl if the flow is to be `prepared`.
    pub fn load(&mut self, vorticity: &Field<Primal>, prepared: bool, progress: Progress) -> Result<(), SolveError> {
        self.progress = progress;
        self.changed_from_outside();
        self.engine.add_vorticity(vorticity);
        if prepared { self.engine.prepare() } else { Ok(()) }
    }

    /// Adds the discrete curl of `impulse`, which leaves the divergence as it is.
    pub fn add_impulse(&mut self, impulse: &Field<Dual>) {
        self.engine.add_vorticity(&self.operators.curl(impulse));
        self.progress.stirred = true;
        self.changed_from_outside();
    }

    pub fn state(&self) -> State {
        State { progress: self.progress, coefficients: self.engine.coefficients().to_vec() }
    }

    /// Returns to a state of this mesh and solver; false, and no change, if it is of another.
    #[must_use]
    pub fn restore(&mut self, state: &State) -> bool {
        let fits = state.coefficients.len() == self.engine.coefficients().len();
        if fits {
            self.engine.set_coefficients(&state.coefficients);
            self.progress = state.progress;
            self.fields_are_current = false;
        }
        fits
    }

    /// Takes one step, shortened if need be to end at `until`. On an error the state is unchanged.
    pub fn step(&mut self, until: f64) -> Result<(), FlowError> {
        let (scheme, time) = (self.scheme(), self.progress.time);
        let blow_up = |symptom| {
            FlowError::BlowUp(BlowUp::diagnose(symptom, time, &self.parameters, self.operators.mesh.degree).into())
        };
        // Entering the thread pool once is cheaper than once for each parallel loop.
        let step = match rayon::scope(|_| self.engine.propose(&scheme, until - time)) {
            Err(SolveError::NotFinite) => return Err(blow_up(Symptom::NotFinite)),
            result => result?,
        };
        let start_energy = self.progress.start_energy.unwrap_or(step.energy[0]);
        if let Some(symptom) = Symptom::of(&step, time, start_energy) {
            return Err(blow_up(symptom));
        }
        self.engine.accept();
        self.fields_are_current = false;
        // A remainder of round-off size is not worth a step of its own.
        let arrived = until - (time + step.dt) <= 1e-9 * step.dt;
        self.progress = Progress {
            steps: self.progress.steps + 1,
            time: if arrived { until } else { time + step.dt },
            dt: step.dt,
            stable_dt: step.stable_dt,
            start_energy: Some(start_energy),
            viscosity_integral: self.progress.viscosity_integral + self.parameters.viscosity * step.dt,
            stirred: self.progress.stirred,
        };
        Ok(())
    }

    pub fn advance_to(&mut self, time: f64) -> Result<(), FlowError> {
        rayon::scope(|_| {
            while self.progress.time < time {
                self.step(time)?;
            }
            Ok(())
        })
    }

    /// The nodal values of what the solver holds. Looking does not change the run.
    pub fn observe(&mut self) -> Result<Observation<'_>, SolveError> {
        if !self.fields_are_current {
            let regularisation = self.scheme().regularisation;
            self.engine.fields(regularisation, &mut self.fields)?;
            self.fields_are_current = true;
        }
        Ok(Observation { fields: &self.fields, operators: &mut self.operators })
    }

    pub fn fields(&mut self) -> Result<&Fields, SolveError> {
        Ok(self.observe()?.fields)
    }

    /// The mean of ν over the run so far.
    pub fn mean_viscosity(&self) -> f64 {
        let Progress { time, viscosity_integral, .. } = self.progress;
        if time > 0.0 { viscosity_integral / time } else { self.parameters.viscosity }
    }
}
