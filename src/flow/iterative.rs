//! The paper's algorithm as it is written: nodal fields, stencils, and GMRES for every solve.
//! It shares nothing with the direct engine but the stencils, which makes it that engine's check.

use super::engine::{Engine, Fields, Step};
use super::scheme::Scheme;
use super::tableau::MAX_STAGES;
use crate::dg::{Dual, Field, Grid, Mesh, Operators, Primal, Scalar};
use crate::linear::gmres::Gmres;
use crate::linear::{Shifted, SolveError};
use crate::physics::Dissipation;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The velocity of a vorticity and, if δ > 0, its stream function.
#[derive(Default)]
struct Solution {
    velocity: Field<Dual>,
    stream: Field<Primal>,
    /// The δ for which it belongs to the state.
    valid_for: Option<f64>,
}

struct Solvers {
    operators: Operators,
    primal: Gmres<Primal>,
    dual: Gmres<Dual>,
    on_dual: Field<Dual>,
    on_primal: Field<Primal>,
}

pub struct Iterative {
    solvers: Solvers,
    vorticity: Field<Primal>,
    /// The values of `vorticity` in one piece.
    coefficients: Vec<f64>,
    solution: Solution,
    /// The explicit stage value, and in the end the proposal.
    stage: Field<Primal>,
    stage_solution: Solution,
    slopes: [Field<Primal>; MAX_STAGES],
    known: Field<Primal>,
    flux: Field<Dual>,
}

impl Solvers {
    /// Starts from what `solution` holds.
    fn velocity(&mut self, vorticity: &Field<Primal>, delta: f64, solution: &mut Solution) -> Result<(), SolveError> {
        if delta > 0.0 {
            self.primal.solve(
                &mut self.operators,
                Shifted::regularised(delta),
                vorticity,
                0.0,
                &mut solution.stream,
            )?;
            self.operators.curl_into(&solution.stream, &mut solution.velocity);
            return Ok(());
        }
        let size = self.primal.dot(vorticity, vorticity).sqrt();
        uncurl(&mut self.operators, &mut self.dual, vorticity, size, &mut self.on_dual, &mut solution.velocity)
    }

    /// Starts from zero, so that the result depends on the vorticity alone.
    fn fresh_velocity(
        &mut self,
        vorticity: &Field<Primal>,
        delta: f64,
        solution: &mut Solution,
    ) -> Result<(), SolveError> {
        solution.valid_for = None;
        solution.velocity.values_mut().chain(solution.stream.values_mut()).for_each(|value| *value = 0.0);
        self.velocity(vorticity, delta, solution)?;
        solution.valid_for = Some(delta);
        Ok(())
    }

    /// ½⟨ω, Ψ⟩
    fn energy(&self, solution: &Solution, delta: f64) -> f64 {
        0.5 * (self.dual.dot(&solution.velocity, &solution.velocity)
            + delta * self.primal.dot(&solution.stream, &solution.stream))
    }
}

/// Solves C x = `field` in the least-squares form L x = C `field`, which is consistent for any field.
fn uncurl<G: Grid>(
    operators: &mut Operators,
    gmres: &mut Gmres<G::Other>,
    field: &Field<G>,
    size: f64,
    curl: &mut Field<G::Other>,
    solution: &mut Field<G::Other>,
) -> Result<(), SolveError> {
    operators.curl_into(field, curl);
    let noise = 4.0 * f64::EPSILON * operators.curl_norm() * size;
    gmres.solve(operators, Shifted::regularised(0.0), curl, noise, solution)
}

/// flux = u × vorticity, node by node. An absent component is zero.
fn cross(velocity: &Field<Dual>, vorticity: &Field<Dual>, flux: &mut Field<Dual>) {
    for (component, flux) in flux.components.iter_mut().enumerate() {
        flux.values.fill(0.0);
        let (next, last) = ((component + 1) % 3, (component + 2) % 3);
        for (a, b, sign) in [(next, last, 1.0), (last, next, -1.0)] {
            let factors = velocity.components[a].values.iter().zip(&vorticity.components[b].values);
            flux.values.iter_mut().zip(factors).for_each(|(flux, (a, b))| *flux += sign * a * b);
        }
    }
}

fn combine_stages(start: &Field<Primal>, dt: f64, row: &[f64], slopes: &[Field<Primal>], sum: &mut Field<Primal>) {
    sum.assign(start);
    row.iter().zip(slopes).for_each(|(coefficient, slope)| sum.add_scaled(dt * coefficient, slope));
}

impl Iterative {
    pub fn new(mesh: &Mesh, interrupt: Arc<AtomicBool>) -> Self {
        let solution = || Solution { velocity: Field::zeros(mesh), stream: Field::zeros(mesh), valid_for: None };
        Self {
            solvers: Solvers {
                operators: Operators::new(mesh),
                primal: Gmres::new(mesh, interrupt.clone()),
                dual: Gmres::new(mesh, interrupt),
                on_dual: Field::zeros(mesh),
                on_primal: Field::zeros(mesh),
            },
            vorticity: Field::zeros(mesh),
            coefficients: vec![0.0; mesh.unknowns()],
            solution: solution(),
            stage: Field::zeros(mesh),
            stage_solution: solution(),
            slopes: std::array::from_fn(|_| Field::zeros(mesh)),
            known: Field::zeros(mesh),
            flux: Field::zeros(mesh),
        }
    }

    fn vorticity_changed(&mut self) {
        self.coefficients.iter_mut().zip(self.vorticity.values()).for_each(|(copy, value)| *copy = *value);
        self.solution.valid_for = None;
    }

    fn solve_state(&mut self, delta: f64) -> Result<(), SolveError> {
        if self.solution.valid_for != Some(delta) {
            self.solvers.fresh_velocity(&self.vorticity, delta, &mut self.solution)?;
        }
        Ok(())
    }

    /// Sets slope `number` to the explicit terms of the stage value.
    fn explicit_terms(&mut self, scheme: &Scheme, number: usize) {
        let Solvers { operators, on_dual, on_primal, .. } = &mut self.solvers;
        let (velocity, slope) = (&self.stage_solution.velocity, &mut self.slopes[number]);
        let damping = scheme.stabilisation * crossing_rate(scheme, velocity);
        operators.project_into(&self.stage, on_dual);
        cross(velocity, on_dual, &mut self.flux);
        if scheme.stabilises(Dissipation::Compatible) {
            operators.project_into(velocity, on_primal);
            operators.project_into(on_primal, on_dual);
            self.flux.add_scaled(-damping, velocity);
            self.flux.add_scaled(damping, on_dual);
        }
        operators.curl_into(&self.flux, slope);
        if scheme.stabilises(Dissipation::Incompatible) {
            operators.project_into(on_dual, on_primal);
            slope.add_scaled(-damping, &self.stage);
            slope.add_scaled(damping, on_primal);
        }
    }

    /// Adds −ν L ω_I to slope `number`, where (I + ν γΔt L) ω_I is what is known of the implicit value.
    fn viscous_term(&mut self, scheme: &Scheme, number: usize, dt: f64) -> Result<(), SolveError> {
        let Solvers { operators, primal, on_dual, on_primal, .. } = &mut self.solvers;
        let weight = dt * scheme.tableau.diagonal;
        combine_stages(&self.vorticity, dt, scheme.tableau.implicit[number], &self.slopes, &mut self.known);
        self.known.add_scaled(weight, &self.slopes[number]);
        self.stage.assign(&self.known);
        primal.solve(operators, Shifted::viscous(scheme.viscosity * weight), &self.known, 0.0, &mut self.stage)?;
        operators.curl_into(&self.stage, on_dual);
        operators.curl_into(on_dual, on_primal);
        self.slopes[number].add_scaled(-scheme.viscosity, on_primal);
        Ok(())
    }
}

fn crossing_rate(scheme: &Scheme, velocity: &Field<Dual>) -> f64 {
    scheme.crossing_rate(velocity.components.each_ref().map(Scalar::max_abs))
}

impl Engine for Iterative {
    fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    fn set_coefficients(&mut self, coefficients: &[f64]) {
        self.vorticity.values_mut().zip(coefficients).for_each(|(value, new)| *value = *new);
        self.vorticity_changed();
    }

    fn add_vorticity(&mut self, vorticity: &Field<Primal>) {
        self.vorticity.add_scaled(1.0, vorticity);
        self.vorticity_changed();
    }

    fn prepare(&mut self) -> Result<(), SolveError> {
        self.solve_state(0.0)?;
        self.solvers.operators.curl_into(&self.solution.velocity, &mut self.vorticity);
        self.vorticity_changed();
        Ok(())
    }

    fn propose(&mut self, scheme: &Scheme, limit: f64) -> Result<Step, SolveError> {
        let delta = scheme.regularisation;
        self.solve_state(delta)?;
        let stable_dt = scheme.time_step(crossing_rate(scheme, &self.solution.velocity));
        let dt = stable_dt.min(limit);
        self.stage_solution.velocity.assign(&self.solution.velocity);
        self.stage_solution.stream.assign(&self.solution.stream);
        for (number, row) in scheme.tableau.explicit.iter().enumerate() {
            combine_stages(&self.vorticity, dt, row, &self.slopes, &mut self.stage);
            if number > 0 {
                self.solvers.velocity(&self.stage, delta, &mut self.stage_solution)?;
            }
            self.explicit_terms(scheme, number);
            if scheme.viscosity > 0.0 {
                self.viscous_term(scheme, number, dt)?;
            }
        }
        combine_stages(&self.vorticity, dt, scheme.tableau.weights, &self.slopes, &mut self.stage);
        self.solvers.fresh_velocity(&self.stage, delta, &mut self.stage_solution)?;
        Ok(Step {
            dt,
            stable_dt,
            energy: [&self.solution, &self.stage_solution].map(|solution| self.solvers.energy(solution, delta)),
        })
    }

    fn accept(&mut self) {
        std::mem::swap(&mut self.vorticity, &mut self.stage);
        self.vorticity_changed();
        std::mem::swap(&mut self.solution, &mut self.stage_solution);
    }

    fn fields(&mut self, regularisation: f64, fields: &mut Fields) -> Result<(), SolveError> {
        self.solve_state(regularisation)?;
        fields.vorticity.assign(&self.vorticity);
        fields.velocity.assign(&self.solution.velocity);
        fields.stream.assign(&self.solution.stream);
        if regularisation > 0.0 {
            return Ok(());
        }
        let Solvers { operators, primal, dual, on_primal, .. } = &mut self.solvers;
        let size = dual.dot(&fields.velocity, &fields.velocity).sqrt();
        uncurl(operators, primal, &fields.velocity, size, on_primal, &mut fields.stream)
    }
}
