//! From a case to a simulation: sampling, checking and preparing the initial field.

use super::definition::{AXIS_NAMES, Case, Variable};
use super::expression::Expression;
use super::formula::{Curl, Expressions};
use super::input::{InputError, rounded};
use super::memory;
use crate::dg::basis::GaussRule;
use crate::dg::field::max_abs;
use crate::dg::{Dual, Field, Formula, Mesh, Primal, Scalar};
use crate::flow::{Parameters, Progress, Simulation, Variant};
use crate::linear::SolveError;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A jump, divergence or mean below this share of the field is not worth a notice.
const NOTICEABLE: f64 = 1e-4;
/// Nor is a discretisation error below this share.
const UNRESOLVED: f64 = 0.05;
/// A start that misses a given velocity by this share is made another way.
const MISSED: f64 = 0.02;
/// Products of larger values overflow on the way to the energy.
const MAX_VORTICITY: f64 = 1e50;
const PROBE_INTERVALS: usize = 32;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Solve(#[from] SolveError),
}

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

/// A uniform grid that includes the faces of the box.
pub fn probe_points(mesh: &Mesh) -> [Vec<f64>; 3] {
    let along = |axis: usize| {
        (0..=PROBE_INTERVALS).map(move |i| mesh.min[axis] + mesh.size[axis] * i as f64 / PROBE_INTERVALS as f64)
    };
    [0, 1, 2].map(|axis| along(axis).take(if axis < mesh.dimensions() { usize::MAX } else { 1 }).collect())
}

impl Case {
    /// Refuses a mesh that the machine cannot hold.
    pub(crate) fn check_memory(&self) -> Result<(), InputError> {
        let (mesh, settings) = (self.mesh(), &self.settings);
        let cells: Vec<String> = mesh.cells[..mesh.dimensions()].iter().map(usize::to_string).collect();
        let what = format!("a mesh of {} cells at N = {}", cells.join("×"), mesh.degree);
        memory::require(&what, memory::run_bytes(&mesh, settings.solver, settings.parameters.dissipation))
    }

    /// A fluid at rest on this case's mesh.
    pub(crate) fn at_rest(&self, watch: &Watch) -> Result<Simulation, StartError> {
        self.check_memory()?;
        watch.phase(0.1, "Factoring the operators")?;
        let settings = &self.settings;
        Ok(Simulation::new(
            &self.mesh(),
            self.varying_axes(),
            settings.solver,
            settings.parameters,
            watch.interrupt.clone(),
        ))
    }

    /// The flow at time zero, and notices of what had to be changed in the initial field.
    pub(crate) fn start(&self, watch: &Watch) -> Result<(Simulation, Vec<String>), StartError> {
        let mut simulation = self.at_rest(watch)?;
        watch.phase(0.4, "Sampling the initial field")?;
        let mesh = simulation.mesh().clone();
        let mut vorticity = self.initial_vorticity(&mesh)?;
        vorticity.remove_mean(&mesh);
        watch.phase(0.7, "Preparing the initial field")?;
        simulation.load(&vorticity, !self.settings.unprepared, Progress::default())?;
        drop(vorticity);
        let (mut missing, formula) = (self.missing(&mut simulation, &mesh)?, Expressions::steady(&self.initial));
        if self.given == Variable::Velocity
            && !self.settings.unprepared
            && missing > MISSED * Field::<Dual>::sample(&mesh, &formula).rms(&mesh)
        {
            restart_from_projection(&mut simulation, &formula)?;
            missing = self.missing(&mut simulation, &mesh)?;
        }
        let notices = self.notices(&mesh, missing);
        Ok((simulation, notices))
    }

    /// Continues a flow on this case's mesh: the L2 projection of its vorticity, prepared again.
    pub(crate) fn carry_over(
        &self,
        from: &Mesh,
        vorticity: &Field<Primal>,
        progress: Progress,
        watch: &Watch,
    ) -> Result<Simulation, StartError> {
        let mut simulation = self.at_rest(watch)?;
        watch.phase(0.6, "Carrying the flow over")?;
        let mesh = simulation.mesh().clone();
        match *from == mesh {
            true => simulation.load(vorticity, false, progress)?,
            false => simulation.load(&vorticity.transfer(from, &mesh), !self.settings.unprepared, progress)?,
        }
        Ok(simulation)
    }

    fn initial_vorticity(&self, mesh: &Mesh) -> Result<Field<Primal>, InputError> {
        let formula = Expressions::steady(&self.initial);
        let vorticity = match (self.given, self.settings.unprepared) {
            (Variable::Vorticity, _) => Field::sample(mesh, &formula),
            (Variable::Velocity, true) => Field::sample(mesh, &Curl { of: formula, mesh }),
            (Variable::Velocity, false) => Field::curl_of(mesh, &formula),
        };
        let largest = vorticity.max_abs();
        if largest <= MAX_VORTICITY {
            return Ok(vorticity);
        }
        let richer = [GaussRule::new(mesh.degree + 3).nodes, vec![0.0]].concat();
        let grids = [mesh.nodes::<Primal>(), [0, 1, 2].map(|axis| mesh.points::<Primal>(axis, &richer))];
        let fault = grids.iter().find_map(|points| self.not_finite(self.given, &self.initial, points));
        let too_large =
            || format!("the initial vorticity reaches {}; the limit is {MAX_VORTICITY:e}", rounded(largest, 2));
        Err(InputError::new(fault.map_or_else(too_large, |(_, message)| message)))
    }

    /// The component that is not finite somewhere on `points`, with a message that says where.
    pub(super) fn not_finite(
        &self,
        variable: Variable,
        components: &[Expression; 3],
        points: &[Vec<f64>; 3],
    ) -> Option<(usize, String)> {
        let formula = Expressions { components, time: 0.0, viscosity: self.settings.parameters.viscosity };
        let (component, place) = formula.first_not_finite(points)?;
        let [x, y, z] = place.map(|coordinate| rounded(coordinate, 5));
        Some((
            component,
            format!("{} {} is not finite at x = {x}, y = {y}, z = {z}", variable.name(), AXIS_NAMES[component]),
        ))
    }

    fn notices(&self, mesh: &Mesh, missing: f64) -> Vec<String> {
        let name = self.given.name();
        let formula = Expressions::steady(&self.initial);
        let mut notices = Vec::new();
        for (axis, jump) in jumps(mesh, &formula).into_iter().enumerate().filter(|(_, jump)| *jump > NOTICEABLE) {
            let (axis, jump) = (AXIS_NAMES[axis], percent(jump));
            notices.push(format!(
                "the initial {name} is not periodic along {axis}: it jumps by {jump} of its maximum across the boundary"
            ));
        }

        let nodes = mesh.nodes::<Primal>();
        let moments = [0, 1, 2].map(|component| {
            let sampled = Scalar::<Primal>::new(formula.on_grid(component, &nodes));
            (sampled.mean(mesh), sampled.mean_product(&sampled, mesh))
        });
        let size = moments.iter().map(|(_, square)| square).sum::<f64>().sqrt();
        let mean = moments.iter().map(|(mean, _)| mean * mean).sum::<f64>().sqrt();
        if mean > NOTICEABLE * size {
            let shown = moments
                .map(|(mean, _)| if mean.abs() > 1e-10 * size { rounded(mean, 4) } else { "0".into() })
                .join(", ");
            let share = percent(mean / size);
            notices.push(format!("the initial {name} has the mean ({shown}), which no periodic stream function carries; it was removed ({share} of the field)"));
        }

        let removed = missing / size;
        let share = percent(removed);
        notices.extend(match is_solenoidal(mesh, &formula) {
            false if self.settings.unprepared && self.given == Variable::Vorticity => {
                Some(format!("the initial {name} is not solenoidal, and the unprepared start keeps it so"))
            }
            false if removed > NOTICEABLE => {
                Some(format!("the initial {name} is not solenoidal; its gradient part was removed ({share} of the field)"))
            }
            _ if removed > UNRESOLVED => Some(format!(
                "the start differs from the given {name} by {share} of the field, which has jumps or detail too fine for this mesh"
            )),
            _ => None,
        });
        notices
    }

    /// The root mean square of what the simulation lacks of the given field, apart from its mean.
    fn missing(&self, simulation: &mut Simulation, mesh: &Mesh) -> Result<f64, SolveError> {
        fn gap<G: crate::dg::Grid>(mesh: &Mesh, formula: &dyn Formula, held: &Field<G>) -> f64 {
            let mut given = Field::sample(mesh, formula);
            given.remove_mean(mesh);
            given.add_scaled(-1.0, held);
            given.rms(mesh)
        }
        // Without δ, which would count as removed.
        simulation.set_parameters(Parameters { variant: Variant::Default, ..self.settings.parameters });
        let (fields, formula) = (simulation.fields()?, Expressions::steady(&self.initial));
        let removed = match self.given {
            Variable::Vorticity => gap::<Primal>(mesh, &formula, &fields.vorticity),
            Variable::Velocity => gap::<Dual>(mesh, &formula, &fields.velocity),
        };
        simulation.set_parameters(self.settings.parameters);
        Ok(removed)
    }
}

/// The vorticity of a jump can invert to a vast zigzag of velocity. The curl of the projected
/// `velocity` is an order less accurate, but never adds energy.
fn restart_from_projection(simulation: &mut Simulation, velocity: &dyn Formula) -> Result<(), SolveError> {
    let projected = Field::<Dual>::projection_of(simulation.mesh(), velocity);
    let observation = simulation.observe()?;
    let mut change = observation.operators.curl(&projected);
    change.add_scaled(-1.0, &observation.fields.vorticity);
    simulation.load(&change, true, Progress::default())
}

fn percent(share: f64) -> String {
    format!("{}%", rounded(100.0 * share, 3))
}

/// The largest difference between opposite faces along each axis, as a share of the field's maximum.
fn jumps(mesh: &Mesh, formula: &dyn Formula) -> [f64; 3] {
    let points = inner_points(mesh);
    let largest_on =
        |points: &[Vec<f64>; 3]| max_abs(&[0, 1, 2].map(|component| max_abs(&formula.on_grid(component, points))));
    let largest = largest_on(&points).max(largest_on(&probe_points(mesh)));
    [0, 1, 2].map(|axis| {
        let face = |component: usize, offset: f64| {
            let mut points = points.clone();
            points[axis] = vec![mesh.min[axis] + offset];
            formula.on_grid(component, &points)
        };
        let across =
            (0..3).flat_map(|component| face(component, 0.0).into_iter().zip(face(component, mesh.size[axis])));
        across.map(|(low, high)| (high - low).abs()).fold(0.0, f64::max) / largest
    })
}

/// The probe points moved by an irrational offset, which misses the zeros of waves and the seams of piecewise fields.
fn inner_points(mesh: &Mesh) -> [Vec<f64>; 3] {
    let offset = |axis: usize| mesh.size[axis] / PROBE_INTERVALS as f64 / std::f64::consts::E;
    let mut points = probe_points(mesh);
    for (axis, points) in points.iter_mut().enumerate() {
        points.truncate(PROBE_INTERVALS);
        points.iter_mut().for_each(|x| *x += offset(axis));
    }
    points
}

/// Whether the terms of the true divergence cancel.
fn is_solenoidal(mesh: &Mesh, formula: &Expressions) -> bool {
    let (points, mut divergence, mut terms) = (inner_points(mesh), 0.0, 0.0);
    for &z in &points[2] {
        let [x, y, z] = [0, 1, 2].map(|axis| formula.derivative(mesh, axis, axis, &points[0], &points[1], z));
        divergence += (&(&x + &y) + &z).pow2().mean().unwrap_or(0.0);
        terms += [x, y, z].iter().filter_map(|term| term.pow2().mean()).sum::<f64>();
    }
    divergence <= NOTICEABLE.powi(2) * terms
}
