//! Advancing, changing, measuring and saving a flow.

use super::error::Error;
use crate::case::Case;
use crate::case::array::PLACEMENTS;
use crate::case::input::choose;
use crate::case::memory;
use crate::case::settings::Effect;
use crate::export::checkpoint::Checkpoint;
use crate::export::grid::SampleGrid;
use crate::export::history::Row;
use crate::export::named::named;
use crate::export::source::Source;
use crate::export::{atomic, history_file};
use crate::flow::{Diagnostics, Simulation, Watch};
use crate::physics::{self, FieldId, VELOCITY, VORTICITY};
use ndarray::{Array1, Array4};
use std::fmt::Display;
use std::path::Path;

/// A running simulation.
pub struct Flow {
    case: Case,
    simulation: Simulation,
    notices: Vec<String>,
    /// The steps between the rows of the history; 0 for none.
    record_every: u64,
    history: Vec<Row>,
}

impl std::fmt::Debug for Flow {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Flow").field("time", &self.time()).finish_non_exhaustive()
    }
}

impl Flow {
    /// Sets up `case` at time zero.
    pub fn new(case: &Case) -> Result<Self, Error> {
        Self::start(case.clone().into())
    }

    /// Continues from a checkpoint that [`Self::save`], `spdg run` or the window wrote, with an empty history.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::start(Checkpoint::read(path.as_ref()).map_err(Error::input)?.into())
    }

    fn start(source: Source) -> Result<Self, Error> {
        let (simulation, mut notices) = source.start(&Watch::default()).map_err(Error::start)?;
        notices.extend(source.case.warnings());
        Ok(Self { case: source.case, simulation, notices, record_every: 0, history: Vec::new() })
    }

    /// Writes a checkpoint, from which the flow continues bit for bit. An earlier file is replaced whole or not at all.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let checkpoint = Checkpoint::of(&self.case, &mut self.simulation);
        checkpoint.and_then(|checkpoint| checkpoint.write(path.as_ref())).map_err(Error::write)
    }

    /// The case, with the settings that are now in force.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// Changes a setting from the next step on, as [`Case::set`] takes it. A new degree or mesh carries the flow over by
    /// projection. On an error nothing has changed.
    pub fn set(&mut self, key: &str, value: impl Display) -> Result<(), Error> {
        let mut case = self.case.clone();
        case.set(key, value)?;
        if case.settings.changed(&self.case.settings).any(|setting| setting.effect == Effect::Restart) {
            return Err(Error::refusal(format!("{key} acts only on the start of a flow")));
        }
        // Rotation changes the mesh too, if it gives a planar flow a third component.
        if case.mesh() != self.case.mesh() || case.settings.solver != self.case.settings.solver {
            let carried = Simulation::carry_over(&case, &mut self.simulation, &Watch::default());
            self.simulation = carried.map_err(Error::start)?;
        }
        self.simulation.adopt(&case);
        self.case = case;
        Ok(())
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
        self.step_towards(f64::INFINITY)
    }

    /// Steps until exactly `time`, which must not lie in the past.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        if !(self.time()..f64::INFINITY).contains(&time) {
            return Err(Error::refusal(format!("cannot advance from t = {} to t = {time}", self.time())));
        }
        // Entering the thread pool once is cheaper than once for each step.
        rayon::scope(|_| {
            while self.time() < time {
                self.step_towards(time)?;
            }
            Ok(())
        })
    }

    fn step_towards(&mut self, time: f64) -> Result<(), Error> {
        self.simulation.step(time).map_err(Error::flow)?;
        if self.simulation.progress().steps.is_multiple_of(self.record_every) { self.record() } else { Ok(()) }
    }

    /// Adds a row to the history now, and then after each step whose number is a multiple of `steps`; with 0, after
    /// none. Until this is called, nothing is recorded.
    pub fn record_every(&mut self, steps: u64) -> Result<(), Error> {
        self.record_every = steps;
        self.record()
    }

    fn record(&mut self) -> Result<(), Error> {
        let row = Row::measure(&self.case, &mut self.simulation).map_err(Error::solve)?;
        self.history.pop_if(|last| last.diagnostics.step == row.diagnostics.step);
        self.history.push(row);
        Ok(())
    }

    /// The recorded values of a column of history.csv, such as `time`, `energy` or `velocity_l1`. `None` if no row has
    /// that column.
    pub fn history(&self, column: &str) -> Option<Array1<f64>> {
        let values = || self.history.iter().map(|row| row.get(column));
        values().any(|value| value.is_some()).then(|| values().map(|value| value.unwrap_or(f64::NAN)).collect())
    }

    /// Writes the recorded rows as `spdg run` writes history.csv.
    pub fn save_history(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        if self.history.is_empty() {
            return Err(Error::refusal("there is no history; record_every begins one".into()));
        }
        atomic::write(path.as_ref(), |writer| history_file::write_rows(writer, &self.history)).map_err(Error::write)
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

    /// A field of [`Self::field_at`] on a uniform grid of `counts` points along x, y and z, indexed by component, z, y
    /// and x. A scalar has one component, and a planar flow one point across its plane. `points` is `centres`,
    /// `corners` or `both-ends`.
    pub fn sample(&mut self, name: &str, counts: [usize; 3], points: &str) -> Result<Array4<f64>, Error> {
        let mesh = self.simulation.mesh().clone();
        let placement = choose("points", points, PLACEMENTS).map_err(Error::refusal)?;
        let grid = SampleGrid::new(&counts, placement, &mesh).map_err(Error::refusal)?;
        // Three components, and the work on one.
        memory::require("the array", 5.0 * size_of::<f64>() as f64 * grid.point_count()).map_err(Error::input)?;
        let no_field = self.no_field(name);
        let wanted = Vec::from_iter(physics::field(name));
        let field = named(&mut self.simulation, &wanted).map_err(Error::solve)?.pop().ok_or(no_field)?;
        let sampled = grid.sampler(&mesh, &field);
        let [x, y, z] = grid.counts;
        let values = field.components.iter().flat_map(|nodal| sampled(nodal)).collect();
        Ok(Array4::from_shape_vec((field.components.len(), z, y, x), values).expect("one value a point"))
    }

    fn evaluate(&mut self, field: FieldId, point: [f64; 3]) -> Result<[f64; 3], Error> {
        let observation = self.simulation.observe_only(&[field]).map_err(Error::solve)?;
        let mesh = &observation.operators.mesh;
        let value = observation.fields.get(field).map(|values| values.at(mesh, mesh.within_box(point)));
        value.ok_or_else(|| self.no_field(field.name))
    }

    fn no_field(&self, name: &str) -> Error {
        let known: Vec<&str> = self.simulation.field_list().iter().map(|field| field.name).collect();
        Error::refusal(format!("this flow has no field \"{name}\"; it has {}", known.join(", ")))
    }
}
