//! A flow in time: the engine, its clock, and the changes that come from outside.

use super::engine::Engine;
use super::fields::{FieldRef, Fields, on_its_mesh};
use super::progress::{Progress, State};
use super::scheme::Scheme;
use crate::case::Case;
use crate::case::given::Given;
use crate::dg::{Dual, Field, Mesh, Operators, Primal, Scalar};
use crate::linear::Solved;
use crate::linear::space::Space;
use crate::physics::{CARRIED, Equation, FieldId, Parameters, Shape, VORTICITY};
use crate::solid::{Geometry, Grips, Logs};

/// A mean below this share of a field is the round-off of its sum.
const NO_MEAN: f64 = 1e-14;

pub struct Simulation {
    pub(super) engine: Engine,
    pub(super) operators: Operators,
    pub(super) progress: Progress,
    /// How long the run is meant to last: the only time scale of a fluid at rest.
    pub(super) end_time: f64,
    /// Whether the step chooses itself by the lag of walls and solids, although the parameters hold a CFL number.
    pub(super) follows_lag: bool,
    pub(super) fields: Fields,
    pub(super) force: Option<Given>,
    pub(super) watched: Watched,
}

/// What is known of the sides and solids, although no step depends on it.
#[derive(Default)]
pub(super) struct Watched {
    /// What the mesh misses of them.
    pub notices: Vec<String>,
    pub logs: Logs,
    /// The step at which they last changed in the running flow.
    pub changed_at: Option<u64>,
    /// Those of a case that has been checked and is about to be adopted, with their notices.
    pub checked: Option<(Geometry, Vec<String>)>,
}

impl Simulation {
    /// A fluid at rest, on a `space` of `mesh`.
    pub fn new(mesh: &Mesh, space: Box<dyn Space>, scheme: Scheme, force: Option<&Given>) -> Self {
        Self {
            engine: Engine::new(mesh, space, scheme, force),
            operators: Operators::new(mesh),
            progress: Progress::default(),
            end_time: 0.0,
            follows_lag: false,
            fields: Fields::default(),
            force: force.cloned(),
            watched: Watched::default(),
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

    /// Takes on the solids of `case`, and those of its settings that need no new set-up.
    pub fn adopt(&mut self, case: &Case) {
        self.adopt_boundaries(case);
        self.set_parameters(case.settings.parameters);
        self.end_time = case.settings.end_time;
        self.aim_grips();
        // Only an interrupted solve fails here, and the next step then sets the pace.
        self.set_first_pace().ok();
    }

    pub fn set_parameters(&mut self, parameters: Parameters) {
        let parameters = self.suit_to_grips(parameters);
        // δ enters the velocity and the energy, and any coefficient may enter the pressure.
        if parameters.variant != self.parameters().variant {
            self.changed_from_outside();
        } else if parameters != *self.parameters() {
            self.fields.outdate();
        }
        self.engine.set_scheme(self.engine.scheme().with(parameters));
        self.hold_arising_fields();
    }

    fn hold_arising_fields(&mut self) {
        let parameters = *self.parameters();
        for equation in CARRIED.iter().filter(|equation| (equation.arises)(&parameters)) {
            self.engine.hold(equation.held);
        }
    }

    pub(super) fn changed_from_outside(&mut self) {
        self.progress.accounted_energy = None;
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
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn add_impulse(&mut self, impulse: &Field<Dual>) {
        let vorticity = self.operators.curl(impulse);
        self.engine.add(VORTICITY, FieldRef::Primal(&vorticity).components(), [0.0; 3]);
        self.progress.stirred = true;
        self.changed_from_outside();
    }

    /// Adds `values` to the scalar `field`, which the flow need not have had.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn paint(&mut self, field: FieldId, values: Scalar<Primal>) {
        self.add(field, FieldRef::Primal(&Field::of_scalar(values)), false).expect("a scalar needs no solve");
        self.progress.painted = true;
        if Equation::of(field).is_some_and(Equation::lifts) {
            self.progress.stirred = true;
            self.changed_from_outside();
        }
    }

    pub fn state(&self) -> State {
        State {
            progress: self.progress,
            fields: self.engine.state(),
            grips: self.engine.grips().map(Grips::state).unwrap_or_default(),
        }
    }

    /// Returns to a state of this mesh and solver, with the fields that it has; false, and no change, if
    /// it is of another.
    #[must_use]
    pub fn restore(&mut self, state: &State) -> bool {
        let fits = self.engine.restore(&state.fields);
        if fits {
            self.progress = state.progress;
            self.hold_arising_fields();
            self.restore_grips(&state.grips);
            self.fields.outdate();
        }
        fits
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
