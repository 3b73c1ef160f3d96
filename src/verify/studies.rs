//! The computations behind the tables.

use crate::case::expression::Expression;
use crate::case::formula::Expressions;
use crate::case::{Case, presets};
use crate::dg::{Dual, Field, Formula, Mesh, Operators, Primal};
use crate::flow::engine::new_space;
use crate::flow::errors::component_error;
use crate::flow::scheme::Scheme;
use crate::flow::{Progress, Simulation, Watch};
use crate::physics::{STREAM, Solver};
use anyhow::{Result, anyhow};

/// The paper's test potential on [0, 1]³. Its third component is misprinted there with cos 2πz.
pub const POTENTIAL: [&str; 3] = [
    "-sin(2*pi*x)*cos(2*pi*y)*cos(2*pi*z)",
    "2*cos(2*pi*x)*sin(2*pi*y)*cos(2*pi*z)",
    "cos(2*pi*x)*cos(2*pi*y)*sin(2*pi*z)",
];
const CURL: [&str; 3] = [
    "2*pi*cos(2*pi*x)*sin(2*pi*y)*sin(2*pi*z)",
    "4*pi*sin(2*pi*x)*cos(2*pi*y)*sin(2*pi*z)",
    "-6*pi*sin(2*pi*x)*sin(2*pi*y)*cos(2*pi*z)",
];

/// The L1 and maximum errors of the first component of C Ψ, and then of Ψ.
pub fn curl_errors(mesh: &Mesh, potential: &dyn Formula, exact_curl: &dyn Formula) -> [f64; 4] {
    let mut operators = Operators::new(mesh);
    let stream = Field::<Primal>::sample(mesh, potential);
    let stream_error = component_error(mesh, &stream, 0, potential);
    let mut first = Field::<Dual>::default();
    [first.components[0], ..] = operators.curl(&stream).components;
    drop(stream);
    let velocity_error = component_error(mesh, &operators.project(&first), 0, exact_curl);
    [velocity_error.l1, velocity_error.max, stream_error.l1, stream_error.max]
}

pub fn operator_errors(degree: usize, cells: usize) -> [f64; 4] {
    let [potential, curl] =
        [POTENTIAL, CURL].map(|field| field.map(|text| Expression::parse(text, &[]).expect("a valid formula")));
    curl_errors(&Mesh::cube(degree, cells, 1.0), &Expressions::steady(&potential), &Expressions::steady(&curl))
}

/// One of the paper's ABC presets on another mesh. Like the paper, it starts from sampled vorticity.
pub fn abc_case(kind: &str, degree: usize, cells: usize) -> Result<Case> {
    let mut case = presets::load(&format!("paper-abc-{kind}-n{degree}"))?;
    case.settings.cells = [cells; 3];
    case.settings.unprepared = true;
    Ok(case)
}

/// max |L Ψ − ω| of the regularised solve for δ = h^(N+1) and for δ = h^N.
pub fn regularisation_residuals(degree: usize, cells: usize) -> Result<Vec<f64>> {
    let case = abc_case("inviscid", degree, cells)?;
    let mesh = case.mesh();
    let vorticity = Field::sample(&mesh, case.motion());
    let mut operators = Operators::new(&mesh);
    let residual = |power: usize| {
        let mut scheme = Scheme::new(&case.settings.parameters, &mesh, [true; 3]);
        scheme.regularisation = mesh.spacing(0).powi(power as i32);
        let mut simulation = Simulation::new(&mesh, new_space(&mesh, Solver::Auto, Default::default()), scheme, None);
        simulation.load(&vorticity, false, Progress::default())?;
        let velocity = operators.curl(&simulation.observe_only(&[STREAM])?.fields.stream);
        let mut residual = operators.curl(&velocity);
        residual.add_scaled(-1.0, &vorticity);
        Ok(residual.max_abs())
    };
    [degree + 1, degree].into_iter().map(residual).collect()
}

/// The L1 and maximum errors of vorticity and velocity at the end time. In the ABC flow all
/// components have the same errors, so those of the worst one are the paper's first.
pub fn final_errors(case: &Case) -> Result<Vec<f64>> {
    let (mut simulation, _) = Simulation::start(case, &Watch::default())?;
    simulation.advance_to(case.settings.end_time)?;
    simulation
        .errors(case)?
        .values()
        .into_iter()
        .collect::<Option<_>>()
        .ok_or_else(|| anyhow!("the case has no exact solution"))
}

/// The largest divergences for a random field on cells of size 1.
pub struct RandomField {
    pub plain_of_curl: f64,
    pub published_of_curl: f64,
    pub compatible_of_curl: f64,
    pub compatible_of_field: f64,
}

impl RandomField {
    pub fn new(degree: usize) -> Self {
        let mesh = Mesh::cube(degree, 4, 4.0);
        let mut operators = Operators::new(&mesh);
        let field = Field::<Primal>::random(&mesh, 1);
        let curl = operators.curl(&field);
        Self {
            plain_of_curl: operators.plain_divergence(&curl).max_abs(),
            published_of_curl: operators.published_divergence_of_curl(&field).max_abs(),
            compatible_of_curl: operators.compatible_divergence(&curl).max_abs(),
            compatible_of_field: operators.compatible_divergence(&field).max_abs(),
        }
    }

    /// Whether both zeros are at round-off while both controls are far from it.
    pub fn shows_the_structure(&self) -> bool {
        let zeros = [self.published_of_curl, self.compatible_of_curl];
        zeros.iter().all(|&zero| zero < 1e-11) && self.plain_of_curl > 0.1 && self.compatible_of_field > 0.1
    }
}
