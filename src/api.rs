//! The public interface of the library.

use crate::case::{Case, InputError, presets};
use crate::flow::{Diagnostics, FlowError, Simulation, StartError, Watch};
use crate::linear::SolveError;
use crate::physics::{self, FieldId, VELOCITY, VORTICITY};
use std::fmt::Display;
use std::path::Path;

/// What went wrong, in words fit to show a user.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A case, setting or argument is invalid.
    Input,
    /// The flow blew up. It still holds its last good state.
    BlowUp,
    /// A linear solve did not converge.
    Solve,
}

impl Error {
    /// Which kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    fn input(error: InputError) -> Self {
        Self { kind: ErrorKind::Input, message: error.to_string() }
    }

    fn solve(error: SolveError) -> Self {
        Self { kind: ErrorKind::Solve, message: error.to_string() }
    }

    fn flow(error: FlowError) -> Self {
        match error {
            FlowError::BlowUp(blow_up) => Self { kind: ErrorKind::BlowUp, message: blow_up.to_string() },
            FlowError::Solve(error) => Self::solve(error),
        }
    }
}

impl Case {
    /// One of the cases that `spdg presets` lists.
    pub fn preset(name: &str) -> Result<Self, Error> {
        presets::load(name).map_err(Error::input)
    }

    /// The case that the text of a case file describes.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::parse(text).map_err(Error::input)
    }

    /// Reads a case file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(path.as_ref()).map_err(Error::input)
    }

    /// Changes a setting, with the key and value that `[settings]` in a case file would have.
    pub fn set(&mut self, key: &str, value: impl Display) -> Result<(), Error> {
        self.set_setting(key, &value.to_string()).map_err(|message| Error::input(InputError::new(message)))
    }
}

/// A running simulation.
pub struct Flow {
    simulation: Simulation,
    notices: Vec<String>,
}

impl std::fmt::Debug for Flow {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Flow").field("time", &self.time()).finish_non_exhaustive()
    }
}

impl Flow {
    /// Sets up `case` at time zero.
    pub fn new(case: &Case) -> Result<Self, Error> {
        match Simulation::start(case, &Watch::default()) {
            Ok((simulation, notices)) => Ok(Self { simulation, notices: [notices, case.warnings()].concat() }),
            Err(StartError::Input(error)) => Err(Error::input(error)),
            Err(StartError::Solve(error)) => Err(Error::solve(error)),
        }
    }

    /// What had to be removed from the initial field, and warnings about the settings.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// What has gone wrong so far: a field that outgrew the mesh, or an energy budget that does not close.
    pub fn warnings(&self) -> Vec<String> {
        self.simulation.notices()
    }

    /// The simulated time.
    pub fn time(&self) -> f64 {
        self.simulation.time()
    }

    /// Takes one time step.
    pub fn step(&mut self) -> Result<(), Error> {
        self.simulation.step(f64::INFINITY).map_err(Error::flow)
    }

    /// Steps until exactly `time`, which must not lie in the past.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        if !(self.time()..f64::INFINITY).contains(&time) {
            return Err(Error::input(InputError::new(format!(
                "cannot advance from t = {} to t = {time}",
                self.time()
            ))));
        }
        self.simulation.advance_to(time).map_err(Error::flow)
    }

    /// Measures the flow as it is now.
    pub fn diagnostics(&mut self) -> Result<Diagnostics, Error> {
        self.simulation.diagnostics().map_err(Error::solve)
    }

    /// The velocity polynomial at `point`, which is wrapped into the box.
    pub fn velocity_at(&mut self, point: [f64; 3]) -> Result<[f64; 3], Error> {
        self.evaluate(VELOCITY, point)
    }

    /// The vorticity polynomial at `point`, which is wrapped into the box.
    pub fn vorticity_at(&mut self, point: [f64; 3]) -> Result<[f64; 3], Error> {
        self.evaluate(VORTICITY, point)
    }

    /// Likewise `velocity`, `vorticity`, `stream` or `pressure` and, if the flow has them, `dye`,
    /// `magnetic` or `current`. A scalar is the first of the three values.
    pub fn field_at(&mut self, name: &str, point: [f64; 3]) -> Result<[f64; 3], Error> {
        self.evaluate(physics::field(name).ok_or_else(|| self.no_field(name))?, point)
    }

    fn evaluate(&mut self, field: FieldId, point: [f64; 3]) -> Result<[f64; 3], Error> {
        let observation = self.simulation.observe_only(&[field]).map_err(Error::solve)?;
        let value = observation.fields.get(field).map(|values| values.at(&observation.operators.mesh, point));
        value.ok_or_else(|| self.no_field(field.name))
    }

    fn no_field(&self, name: &str) -> Error {
        let known: Vec<&str> = self.simulation.field_list().iter().map(|field| field.name).collect();
        Error::input(InputError::new(format!("this flow has no field \"{name}\"; it has {}", known.join(", "))))
    }
}
