//! The operator lab: curl and divergence of one field on [0, 1]³, with no time stepping.

use super::job::Task;
use crate::case::expression::Expression;
use crate::case::formula::{Curl, Expressions};
use crate::case::input::rounded;
use crate::dg::{Dual, Field, Formula, Mesh, Operators, Primal, Scalar};
use crate::sample::sampled::{Sampled, Scale};
use crate::sample::{Picture, Plane};
use crate::verify::published::OPERATORS;
use crate::verify::studies::{POTENTIAL, curl_errors};
use anyhow::{Result, anyhow, bail};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;
use std::sync::Arc;

pub const MAX_CELLS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Smooth,
    Random,
    Typed,
}

pub const KINDS: &[(&str, Kind)] = &[("smooth", Kind::Smooth), ("random", Kind::Random), ("typed", Kind::Typed)];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub kind: Kind,
    pub typed: [String; 3],
    pub degree: usize,
    pub cells: usize,
    /// The size of the gradient that is added to the curl.
    pub gradient: f64,
    pub plane: Plane,
    pub component: usize,
}

impl Default for Experiment {
    fn default() -> Self {
        Self {
            kind: Kind::Smooth,
            typed: ["sin(2*pi*y)*exp(cos(2*pi*z))", "cos(2*pi*(x + z))*sin(2*pi*y)", "sin(2*pi*x)*sin(2*pi*y)"]
                .map(String::from),
            degree: 2,
            cells: 6,
            gradient: 0.0,
            plane: Plane::default(),
            component: 0,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    /// The field, its curl, and the plain and the compatible divergence of that.
    pub pictures: [Arc<Picture>; 4],
    /// Over all nodes and components, in the same order.
    pub maxima: [f64; 4],
}

/// (cells, L1 error) of the first component, for the curl and then for the field.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Study {
    pub computed: [Vec<[f64; 2]>; 2],
    pub published: [Vec<[f64; 2]>; 2],
}

impl Study {
    /// The order of convergence: minus the least-squares slope in log-log.
    pub fn order(points: &[[f64; 2]]) -> f64 {
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|[x, y]| term(x.ln(), y.ln())).sum::<f64>() / points.len() as f64
        };
        let x_mean = mean(&|x, _| x);
        let y_mean = mean(&|_, y| y);
        -mean(&|x, y| (x - x_mean) * (y - y_mean)) / mean(&|x, _| (x - x_mean).powi(2))
    }
}

impl Experiment {
    /// The formula of a field that is not random.
    fn formula(&self) -> Result<[Expression; 3]> {
        let parse = |axis: usize| {
            let text = if self.kind == Kind::Typed { &self.typed[axis] } else { POTENTIAL[axis] };
            Expression::parse(text, &[]).map_err(|message| anyhow!("component {}: {message}", axis + 1))
        };
        Ok([parse(0)?, parse(1)?, parse(2)?])
    }

    pub fn run(&self) -> Result<Outcome> {
        let mesh = Mesh::cube(self.degree, self.cells, 1.0);
        let field = if self.kind == Kind::Random {
            Field::<Primal>::random(&mesh, 1)
        } else {
            let formula = self.formula()?;
            if let Some((axis, place)) = Expressions::steady(&formula).first_not_finite(&mesh.nodes::<Primal>()) {
                bail!("component {} is not finite at ({})", axis + 1, place.map(|x| rounded(x, 4)).join(", "));
            }
            Field::sample(&mesh, &Expressions::steady(&formula))
        };
        let mut operators = Operators::new(&mesh);
        let mut curl: Field<Dual> = operators.curl(&field);
        let potential = |point: [f64; 3]| [point.map(|x| (TAU * x).cos()).iter().product::<f64>() / TAU; 3];
        curl.add_scaled(
            self.gradient,
            &operators.gradient(&Scalar::<Primal>::new(potential.on_grid(0, &mesh.nodes::<Primal>()))),
        );
        let plain = operators.plain_divergence(&curl);
        let compatible = operators.compatible_divergence(&curl);

        let axis = crate::case::definition::AXIS_NAMES[self.component];
        let sum = if self.gradient == 0.0 { "curl Ψ" } else { "curl Ψ + gradient" };
        let maxima = [field.max_abs(), curl.max_abs(), plain.max_abs(), compatible.max_abs()];
        let shown = [
            (format!("Field Ψ_{axis}"), Sampled::new(&mesh, [field.components[self.component].clone()], Scale::Signed)),
            (
                format!("v_{axis} of v = {sum}"),
                Sampled::new(&mesh, [curl.components[self.component].clone()], Scale::Signed),
            ),
            ("Plain |div v|".into(), Sampled::new(&mesh, [plain], Scale::Logarithm)),
            ("Compatible |div v|".into(), Sampled::new(&mesh, [compatible], Scale::Logarithm)),
        ];
        Ok(Outcome {
            pictures: shown.map(|(title, sampled)| Arc::new(Picture::of(title, &mesh, self.plane, Ok(&sampled)))),
            maxima,
        })
    }

    /// Errors on three meshes: the paper's, or for N > 5 coarser ones that stay above round-off.
    fn study(&self, report: &dyn Fn(f64)) -> Result<Study> {
        let formula = self.formula()?;
        let meshes = if self.degree <= 5 { [6, 12, 24] } else { [3, 6, 9] };
        let errors = meshes.map(|cells| {
            report(0.0);
            let mesh = Mesh::cube(self.degree, cells, 1.0);
            let potential = Expressions::steady(&formula);
            (cells as f64, curl_errors(&mesh, &potential, &Curl { of: potential, mesh: &mesh }))
        });
        let published = OPERATORS.iter().filter(|row| self.kind == Kind::Smooth && row.degree == self.degree);
        Ok(Study {
            computed: [0, 2].map(|column| errors.iter().map(|(cells, errors)| [*cells, errors[column]]).collect()),
            published: [0, 2]
                .map(|column| published.clone().map(|row| [row.cells as f64, row.published[column]]).collect()),
        })
    }
}

impl Task for Experiment {
    type Output = Outcome;

    fn run(self, _: &dyn Fn(f64)) -> Result<Outcome> {
        Experiment::run(&self)
    }
}

/// The convergence study of an experiment's field and degree.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Convergence(pub Experiment);

impl Task for Convergence {
    type Output = Study;

    fn run(self, report: &dyn Fn(f64)) -> Result<Study> {
        self.0.study(report)
    }
}
