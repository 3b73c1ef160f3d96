//! From a case to a simulation: sampling, checking and preparing the initial field.

mod carried;
mod carry_over;
mod notices;
mod refusal;
mod resolution;
mod settle;
mod spots;
mod survey;

#[cfg(test)]
mod tests;

pub use refusal::StartError;

use super::engine::new_space;

use super::scheme::Scheme;
use super::{Progress, Simulation, memory};
use crate::case::formula::Curl;
use crate::case::{Case, InputError, Variable};
use crate::dg::basis::GaussRule;
use crate::dg::{Dual, Field, Formula, Mesh, Primal};
use crate::linear::SolveError;
use crate::physics::{Parameters, VORTICITY, Variant};
use refusal::{MAX_VALUE, refusal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A start that misses a given velocity by this share is made another way.
const MISSED: f64 = 0.02;

/// Lets another thread follow a set-up and abandon it.
#[derive(Clone, Default)]
pub struct Watch {
    pub interrupt: Arc<AtomicBool>,
    /// Called with the share done and the name of the next phase.
    pub report: Option<Arc<dyn Fn(f32, &'static str) + Send + Sync>>,
}

impl Watch {
    fn phase(&self, done: f32, name: &'static str) -> Result<(), SolveError> {
        self.report.iter().for_each(|report| report(done, name));
        if self.interrupt.load(Ordering::Relaxed) { Err(SolveError::Interrupted) } else { Ok(()) }
    }
}

impl Simulation {
    /// A fluid at rest on the case's mesh.
    pub fn at_rest(case: &Case, watch: &Watch) -> Result<Self, StartError> {
        memory::check(case)?;
        watch.phase(0.1, "Factoring the operators")?;
        let mesh = case.mesh();
        let space = new_space(&mesh, case.settings.solver, watch.interrupt.clone());
        let scheme = Scheme::of(case, &mesh);
        let mut simulation = Self::new(&mesh, space, scheme, case.force.as_ref());
        simulation.check_boundaries(case)?;
        simulation.adopt(case);
        Ok(simulation)
    }

    /// The flow at time zero, and notices of what had to be changed in the initial field.
    pub fn start(case: &Case, watch: &Watch) -> Result<(Self, Vec<String>), StartError> {
        case.initial.iter().try_for_each(|given| given.require_file())?;
        let mut simulation = Self::at_rest(case, watch)?;
        watch.phase(0.4, "Sampling the initial field")?;
        let mesh = simulation.mesh().clone();
        let mut vorticity = initial_vorticity(case, &mesh)?;
        settle::remove_mean(&mut vorticity, &mesh);
        watch.phase(0.7, "Preparing the initial field")?;
        simulation.load(&vorticity, !case.settings.unprepared, Progress::default())?;
        drop(vorticity);
        let mut missing = missing_part(case, &mut simulation, &mesh)?;
        let formula = case.motion().at(case.moment(0.0));
        if case.given() == Variable::Velocity
            && !case.settings.unprepared
            && missing > MISSED * Field::<Dual>::sample(&mesh, &formula).rms(&mesh)
        {
            restart_from_projection(&mut simulation, &formula)?;
            missing = missing_part(case, &mut simulation, &mesh)?;
        }
        carried::add_mean_and_fields(case, &mut simulation)?;
        if let Some(message) = simulation.engine.grips().and_then(|grips| grips.not_finite()) {
            return Err(InputError::new(message).into());
        }
        simulation.settle_start(case)?;
        let notices = notices::about_start(case, &mesh, missing)?;
        Ok((simulation, notices))
    }
}

fn initial_vorticity(case: &Case, mesh: &Mesh) -> Result<Field<Primal>, InputError> {
    let formula = case.motion().at(case.moment(0.0));
    let vorticity = match (case.given(), case.settings.unprepared) {
        (Variable::Vorticity, _) => Field::sample(mesh, &formula),
        (Variable::Velocity, true) => Field::sample(mesh, &Curl { of: formula, mesh }),
        (Variable::Velocity, false) => Field::curl_of(mesh, &formula),
    };
    let largest = vorticity.max_abs();
    if largest <= MAX_VALUE {
        return Ok(vorticity);
    }
    let richer = [GaussRule::new(mesh.degree + 3).nodes, vec![0.0]].concat();
    let grids = [mesh.nodes::<Primal>(), [0, 1, 2].map(|axis| mesh.points::<Primal>(axis, &richer))];
    Err(refusal(case.motion(), VORTICITY.name, case.moment(0.0), largest, &grids))
}

/// The root mean square of what the simulation lacks of the given field, apart from its mean.
fn missing_part(case: &Case, simulation: &mut Simulation, mesh: &Mesh) -> Result<f64, SolveError> {
    fn gap<G: crate::dg::Grid>(mesh: &Mesh, formula: &dyn Formula, held: &Field<G>) -> f64 {
        let mut given = Field::sample(mesh, formula);
        given.remove_mean(mesh);
        given.add_scaled(-1.0, held);
        given.rms(mesh)
    }
    // Without δ, which would count as removed.
    simulation.set_parameters(Parameters { variant: Variant::Default, ..case.settings.parameters });
    let fields = simulation.observe_only(&[case.given().field()])?.fields;
    let formula = case.motion().at(case.moment(0.0));
    let removed = match case.given() {
        Variable::Vorticity => gap::<Primal>(mesh, &formula, &fields.vorticity),
        Variable::Velocity => gap::<Dual>(mesh, &formula, &fields.velocity),
    };
    simulation.set_parameters(case.settings.parameters);
    Ok(removed)
}

/// The vorticity of a jump can invert to a vast zigzag of velocity. The curl of the projected
/// `velocity` is an order less accurate, but never adds energy.
fn restart_from_projection(simulation: &mut Simulation, velocity: &dyn Formula) -> Result<(), SolveError> {
    let projected = Field::<Dual>::projection_of(simulation.mesh(), velocity);
    let observation = simulation.observe_only(&[VORTICITY])?;
    let mut change = observation.operators.curl(&projected);
    change.add_scaled(-1.0, &observation.fields.vorticity);
    simulation.load(&change, true, Progress::default())
}
