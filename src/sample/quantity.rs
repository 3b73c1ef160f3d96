//! The scalar fields that can be shown, as piecewise polynomials.

use crate::case::definition::AXIS_NAMES;
use crate::case::{Case, Variable};
use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::{Field, Grid, MAX_DEGREE, Mesh, Operators, Primal, Scalar};
use crate::flow::Simulation;
use crate::linear::SolveError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Vector {
    Vorticity,
    Velocity,
    Stream,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// The component across the slice; in the 3D view, the magnitude.
    Normal,
    Axis(usize),
    Magnitude,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Of(Vector, Part),
    QCriterion,
    Divergence(Vector),
    PlainDivergence(Vector),
    Error(Variable),
}

/// The quantities by the names that `--field` and lessons use.
pub const QUANTITIES: &[(&str, Quantity)] = {
    use {Part::*, Quantity::*, Vector::*};
    &[
        ("vorticity", Of(Vorticity, Normal)),
        ("vorticity-x", Of(Vorticity, Axis(0))),
        ("vorticity-y", Of(Vorticity, Axis(1))),
        ("vorticity-z", Of(Vorticity, Axis(2))),
        ("vorticity-magnitude", Of(Vorticity, Magnitude)),
        ("velocity-x", Of(Velocity, Axis(0))),
        ("velocity-y", Of(Velocity, Axis(1))),
        ("velocity-z", Of(Velocity, Axis(2))),
        ("velocity-magnitude", Of(Velocity, Magnitude)),
        ("stream-x", Of(Stream, Axis(0))),
        ("stream-y", Of(Stream, Axis(1))),
        ("stream-z", Of(Stream, Axis(2))),
        ("stream-magnitude", Of(Stream, Magnitude)),
        ("q-criterion", QCriterion),
        ("div-vorticity", Divergence(Vorticity)),
        ("div-velocity", Divergence(Velocity)),
        ("div-stream", Divergence(Stream)),
        ("plain-div-vorticity", PlainDivergence(Vorticity)),
        ("plain-div-velocity", PlainDivergence(Velocity)),
        ("error-vorticity", Error(Variable::Vorticity)),
        ("error-velocity", Error(Variable::Velocity)),
    ]
};

const SHORT_NAMES: &[(&str, &str)] = &[
    ("velocity", "velocity-magnitude"),
    ("speed", "velocity-magnitude"),
    ("stream", "stream-z"),
    ("q", "q-criterion"),
    ("divergence", "div-velocity"),
    ("error", "error-vorticity"),
];

impl Vector {
    fn name_and_symbol(self) -> (&'static str, &'static str) {
        match self {
            Self::Vorticity => ("Vorticity", "ω"),
            Self::Velocity => ("Velocity", "u"),
            Self::Stream => ("Stream function", "Ψ"),
        }
    }
}

impl Quantity {
    pub const DEFAULT: Self = Self::Of(Vector::Vorticity, Part::Normal);

    pub fn parse(name: &str) -> Result<Self, String> {
        let name = name.trim().to_lowercase().replace('_', "-");
        let full = SHORT_NAMES.iter().find(|(short, _)| *short == name).map_or(name.as_str(), |(_, full)| full);
        crate::case::input::choose("field", full, QUANTITIES)
    }

    pub fn name(self) -> String {
        crate::case::input::name_of(&self, QUANTITIES).into()
    }

    /// What it means on a slice across `normal`, or in the 3D view if there is none.
    pub fn across(self, normal: Option<usize>) -> Self {
        match self {
            Self::Of(vector, Part::Normal) => Self::Of(vector, normal.map_or(Part::Magnitude, Part::Axis)),
            quantity => quantity,
        }
    }

    /// Whether it should be zero, so that its round-off and its runaway are both what one wants to see.
    pub fn is_defect(self) -> bool {
        matches!(self, Self::Divergence(_) | Self::PlainDivergence(_) | Self::Error(_))
    }

    pub fn label(self) -> String {
        match self {
            Self::Of(vector, part) => match (vector.name_and_symbol(), part) {
                ((name, _), Part::Normal) => name.into(),
                ((name, symbol), Part::Axis(axis)) => format!("{name} {symbol}_{}", AXIS_NAMES[axis]),
                ((name, symbol), Part::Magnitude) => format!("{name} |{symbol}|"),
            },
            Self::QCriterion => "Q-criterion".into(),
            Self::Divergence(vector) => format!("Compatible |div {}|", vector.name_and_symbol().1),
            Self::PlainDivergence(vector) => format!("Plain |div {}|", vector.name_and_symbol().1),
            Self::Error(variable) => format!("Error of {}", variable.name()),
        }
    }

    /// The polynomials of this quantity, or a sentence on why there are none.
    pub fn sample(self, case: &Case, simulation: &mut Simulation) -> Result<Result<Sampled, &'static str>, SolveError> {
        let mesh = simulation.mesh().clone();
        let exact =
            if let Self::Error(variable) = self { simulation.exact(case, variable.field(), &mesh) } else { None };
        let observation = simulation.observe()?;
        let (fields, operators) = (observation.fields, observation.operators);
        let mut of_vector = |vector| match vector {
            Vector::Vorticity => self.of_field(&fields.vorticity, operators),
            Vector::Velocity => self.of_field(&fields.velocity, operators),
            Vector::Stream => self.of_field(&fields.stream, operators),
        };
        let sampled = match (self, exact) {
            (Self::Of(vector, _) | Self::Divergence(vector) | Self::PlainDivergence(vector), _) => of_vector(vector),
            (Self::QCriterion, _) => of_vector(Vector::Velocity),
            (Self::Error(Variable::Vorticity), Some(exact)) => error(&mesh, &fields.vorticity, &*exact),
            (Self::Error(Variable::Velocity), Some(exact)) => error(&mesh, &fields.velocity, &*exact),
            (Self::Error(_), None) => return Ok(Err("No exact solution is known for this flow")),
        };
        Ok(if sampled.components.is_empty() { Err("Zero identically in a planar flow") } else { Ok(sampled) })
    }

    fn of_field<G: Grid>(self, field: &Field<G>, operators: &mut Operators) -> Sampled {
        let mesh = &operators.mesh.clone();
        match self {
            Self::Of(_, Part::Axis(axis)) => Sampled::new(mesh, [field.components[axis].clone()], Scale::Signed),
            Self::Divergence(_) => Sampled::new(mesh, [operators.compatible_divergence(field)], Scale::Logarithm),
            Self::PlainDivergence(_) => Sampled::new(mesh, [operators.plain_divergence(field)], Scale::Logarithm),
            Self::QCriterion => Sampled::new(mesh, [q_criterion(field, operators)], Scale::Signed),
            _ => Sampled::new(mesh, field.components.clone(), Scale::Magnitude),
        }
    }
}

/// Q = −½ ∂_i u_j ∂_j u_i: positive where rotation outweighs strain.
fn q_criterion<G: Grid>(velocity: &Field<G>, operators: &mut Operators) -> Scalar<G::Other> {
    let gradient = velocity.components.each_ref().map(|component| operators.gradient(component));
    let mut q = vec![0.0; operators.mesh.node_count()];
    for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
        let products = gradient[i].components[j].values.iter().zip(&gradient[j].components[i].values);
        q.iter_mut().zip(products).for_each(|(q, (a, b))| *q -= 0.5 * a * b);
    }
    Scalar::new(q)
}

/// The error on one more node an axis, where that is possible: at the field's own nodes it is atypically small.
fn error<G: Grid>(mesh: &Mesh, field: &Field<G>, exact: &dyn crate::dg::Formula) -> Sampled {
    let richer = Mesh::new((mesh.degree + 1).min(MAX_DEGREE), mesh.cells, mesh.min, mesh.size, mesh.planar);
    let maps = [0, 1, 2].map(|axis| AxisMap::within_cells(mesh, axis, &richer.basis.rule.nodes));
    let mut error =
        Field::<G>::from_components(&richer, |component| map_axes(&maps, &field.components[component].values));
    error.add_scaled(-1.0, &Field::sample(&richer, exact));
    Sampled::new(&richer, error.components, Scale::Magnitude)
}

/// How the components of a [`Sampled`] become one number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Signed,
    Magnitude,
    /// log₁₀ of the magnitude.
    Logarithm,
}

impl Scale {
    /// A size of the components that is typical of the colour `range`.
    pub fn unit(self, [low, high]: [f64; 2]) -> f64 {
        if self == Self::Logarithm { 10f64.powf(high) } else { high.max(-low) }
    }

    /// What `value` becomes when the components are divided by `unit`, within what single precision holds.
    pub fn reduce(self, value: f64, unit: f64) -> f32 {
        (if self == Self::Logarithm { value - unit.log10() } else { value / unit }).clamp(-1e30, 1e30) as f32
    }

    pub fn apply(self, [x, y, z]: [f64; 3]) -> f64 {
        match self {
            Self::Signed => x,
            Self::Magnitude => (x * x + y * y + z * z).sqrt(),
            Self::Logarithm => x.abs().log10(),
        }
    }
}

pub struct Sampled {
    /// Its corner is moved to that of the first cell, so that either grid reads as the primal one.
    pub mesh: Mesh,
    /// The components that do not vanish identically.
    pub components: Vec<Scalar<Primal>>,
    pub scale: Scale,
}

impl Sampled {
    pub fn new<G: Grid>(mesh: &Mesh, components: impl IntoIterator<Item = Scalar<G>>, scale: Scale) -> Self {
        let min = [0, 1, 2].map(|axis| mesh.min[axis] + G::SHIFT * mesh.spacing(axis));
        let present = components.into_iter().filter(|component| !component.is_absent());
        Self {
            mesh: Mesh { min, ..mesh.clone() },
            components: present.map(|component| Scalar::new(component.values)).collect(),
            scale,
        }
    }

    /// The components on a tensor grid, padded with zeros.
    pub fn on_grid(&self, points: &[Vec<f64>; 3]) -> Vec<[f64; 3]> {
        let mut values = vec![[0.0; 3]; points.iter().map(Vec::len).product()];
        for (rank, component) in self.components.iter().enumerate() {
            values
                .iter_mut()
                .zip(component.on_grid(&self.mesh, points))
                .for_each(|(values, value)| values[rank] = value);
        }
        values
    }

    /// The range for a colour bar. A logarithmic one always spans round-off to 1, so that the two look different.
    pub fn range(&self) -> [f64; 2] {
        let square = |node: usize| self.components.iter().map(|component| component.values[node].powi(2)).sum::<f64>();
        let largest = (0..self.mesh.node_count()).map(square).fold(0.0, f64::max).sqrt();
        let top = if largest > 1e-30 { largest } else { 1.0 };
        match self.scale {
            Scale::Signed => [-top, top],
            Scale::Magnitude => [0.0, top],
            Scale::Logarithm => [-16.0, top.log10().ceil().max(0.0)],
        }
    }
}
