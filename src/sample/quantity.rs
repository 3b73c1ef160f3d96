//! What can be shown of a flow's named fields, and how each is computed.

use super::potential_vorticity;
use super::sampled::{Sampled, Scale};
use crate::case::Case;
use crate::case::definition::AXIS_NAMES;
use crate::case::input::choose;
use crate::case::scales::Scales;
use crate::dg::axis_map::{AxisMap, map_axes};
use crate::dg::{Field, Formula, Grid, MAX_DEGREE, Mesh, Operators, Scalar};
use crate::flow::{Simulation, on_its_mesh};
use crate::linear::SolveError;
use crate::physics::{EQUATIONS, Equation, FieldId, PRESSURE, STREAM, Shape, VELOCITY, VORTICITY, fields_of};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Part {
    /// A scalar itself. Of a vector, the component across the slice; in the 3D view, the magnitude.
    Normal,
    Axis(usize),
    Magnitude,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Quantity {
    Of(FieldId, Part),
    QCriterion,
    PotentialVorticity,
    Divergence(FieldId),
    PlainDivergence(FieldId),
    Error(FieldId),
}

const SHORT_NAMES: &[(&str, &str)] = &[
    ("speed", "velocity-magnitude"),
    ("q", "q-criterion"),
    ("pv", "potential-vorticity"),
    ("divergence", "div-velocity"),
    ("error", "error-vorticity"),
];

impl Quantity {
    pub const DEFAULT: Self = Self::Of(VORTICITY, Part::Normal);

    /// All that some flow may show.
    pub fn all() -> Vec<Self> {
        let fields = || fields_of(EQUATIONS.iter().copied());
        let vectors = || fields().filter(|field| field.shape != Shape::Scalar);
        let parts = |field: FieldId| {
            let parts = [Part::Normal, Part::Axis(0), Part::Axis(1), Part::Axis(2), Part::Magnitude];
            let own = match field.shape {
                Shape::Scalar => 0..1,
                Shape::Axial => 0..5,
                Shape::Polar => 1..5,
            };
            own.map(move |part| Self::Of(field, parts[part]))
        };
        let errors = fields().filter(|field| ![STREAM, PRESSURE].contains(field)).map(Self::Error);
        let divergences = vectors().map(Self::Divergence).chain(vectors().map(Self::PlainDivergence));
        fields()
            .flat_map(parts)
            .chain([Self::QCriterion, Self::PotentialVorticity])
            .chain(divergences)
            .chain(errors)
            .collect()
    }

    /// Those that this flow has and that say something new.
    pub fn offered(case: &Case, simulation: &Simulation) -> Vec<Self> {
        let fields = simulation.field_list();
        let mesh = simulation.mesh();
        let is_offered = |quantity: &Self| match *quantity {
            _ if !fields.contains(&quantity.field()) => false,
            Self::Of(_, Part::Normal) | Self::QCriterion => true,
            Self::PotentialVorticity => potential_vorticity::exists(simulation),
            Self::Error(field) => simulation.exact(case, field, mesh).is_some(),
            _ if !mesh.three_components && quantity.field().shape == Shape::Axial => false,
            Self::Of(_, Part::Axis(axis)) => mesh.extends_along(axis),
            _ => true,
        };
        Self::all().into_iter().filter(is_offered).collect()
    }

    /// As `--field` and a `[view]` have it.
    pub fn name(self) -> String {
        let name = self.field().name;
        match self {
            Self::Of(_, Part::Normal) => name.into(),
            Self::Of(_, Part::Axis(axis)) => format!("{name}-{}", AXIS_NAMES[axis]),
            Self::Of(_, Part::Magnitude) => format!("{name}-magnitude"),
            Self::QCriterion => "q-criterion".into(),
            Self::PotentialVorticity => "potential-vorticity".into(),
            Self::Divergence(_) => format!("div-{name}"),
            Self::PlainDivergence(_) => format!("plain-div-{name}"),
            Self::Error(_) => format!("error-{name}"),
        }
    }

    pub fn parse(name: &str) -> Result<Self, String> {
        let name = name.trim().to_lowercase().replace('_', "-");
        if let Some(field) = crate::physics::field(&name).filter(|field| field.shape == Shape::Polar) {
            return Ok(Self::Of(field, Part::Magnitude));
        }
        let full = SHORT_NAMES.iter().find(|(short, _)| *short == name).map_or(name.as_str(), |(_, full)| full);
        let names: Vec<String> = Self::all().into_iter().map(Self::name).collect();
        choose("field", full, &names.iter().map(String::as_str).zip(Self::all()).collect::<Vec<_>>())
    }

    pub fn label(self) -> String {
        let title = self.field().title;
        let symbol = self.field().symbol;
        match self {
            Self::Of(_, Part::Normal) => title.into(),
            Self::Of(_, Part::Axis(axis)) => format!("{title} {symbol}_{}", AXIS_NAMES[axis]),
            Self::Of(_, Part::Magnitude) => format!("{title} |{symbol}|"),
            Self::QCriterion => "Q-criterion".into(),
            Self::Divergence(_) if self.scale() == Scale::Signed => format!("div {symbol}"),
            Self::Divergence(_) => format!("|div {symbol}|"),
            Self::PotentialVorticity => "Potential vorticity".into(),
            Self::PlainDivergence(_) => format!("Plain |div {symbol}|"),
            Self::Error(_) => format!("Error of {}", title.to_lowercase()),
        }
    }

    /// The field from which it is computed.
    pub fn field(self) -> FieldId {
        match self {
            Self::Of(field, _) | Self::Divergence(field) | Self::PlainDivergence(field) | Self::Error(field) => field,
            Self::QCriterion => VELOCITY,
            Self::PotentialVorticity => VORTICITY,
        }
    }

    /// What it means on a slice across `normal`, or in the 3D view if there is none.
    pub fn across(self, normal: Option<usize>) -> Self {
        match self {
            Self::Of(field, Part::Normal) if field.shape != Shape::Scalar => {
                Self::Of(field, normal.map_or(Part::Magnitude, Part::Axis))
            }
            quantity => quantity,
        }
    }

    /// Whether it should be zero, so that its round-off and its runaway are both what one wants to see.
    pub fn is_defect(self) -> bool {
        matches!(self, Self::Divergence(_) | Self::PlainDivergence(_) | Self::Error(_))
    }

    fn scale(self) -> Scale {
        let is_held = Equation::of(self.field()).is_some();
        match self {
            Self::Of(_, Part::Magnitude) | Self::Error(_) => Scale::Magnitude,
            Self::Of(field, _) if is_held && field.shape == Shape::Scalar => Scale::Plain,
            Self::Of(..) | Self::QCriterion | Self::PotentialVorticity => Scale::Signed,
            // False monopoles come in pairs of opposite sign, and a logarithm would smear them over the box.
            Self::Divergence(field) if is_held && field.shape == Shape::Polar => Scale::Signed,
            Self::Divergence(_) | Self::PlainDivergence(_) => Scale::Logarithm,
        }
    }

    /// Its size in a flow of these scales, from its units.
    pub fn typical(self, Scales { length, time }: Scales) -> f64 {
        let of_field = match (self.field(), self.field().shape) {
            (STREAM, _) => length * length / time,
            (PRESSURE, _) => (length / time).powi(2),
            (_, Shape::Polar) => length / time,
            (_, Shape::Axial) => 1.0 / time,
            (_, Shape::Scalar) => 1.0,
        };
        match self {
            Self::QCriterion => time.powi(-2),
            Self::Divergence(_) | Self::PlainDivergence(_) => of_field / length,
            Self::Of(..) | Self::Error(_) | Self::PotentialVorticity => of_field,
        }
    }

    /// The polynomials of this quantity, or a sentence on why there are none.
    pub fn sample(
        self,
        case: &Case,
        scales: Scales,
        simulation: &mut Simulation,
    ) -> Result<Result<Sampled, &'static str>, SolveError> {
        if self == Self::PotentialVorticity {
            let sampled = potential_vorticity::sample(case, simulation)?;
            let sampled = sampled.map(|sampled| Sampled { typical: self.typical(scales), ..sampled });
            return Ok(sampled.ok_or("This needs β, or a buoyancy and a flow with three components"));
        }
        let mesh = simulation.mesh().clone();
        let exact = if let Self::Error(field) = self { simulation.exact(case, field, &mesh) } else { None };
        let observation = simulation.observe_only(&[self.field()])?;
        let Some(field) = observation.fields.get(self.field()) else { return Ok(Err("This flow has no such field")) };
        let sampled = match (self, exact) {
            (Self::Error(_), None) => return Ok(Err("No exact solution is known for this flow")),
            (_, Some(exact)) => on_its_mesh!(field, field => error(&mesh, field, &*exact)),
            _ => on_its_mesh!(field, field => self.of_field(field, observation.operators)),
        };
        Ok(match sampled.components.is_empty() {
            true => Err("Zero identically in a planar flow"),
            false => Ok(Sampled { typical: self.typical(scales), is_defect: self.is_defect(), ..sampled }),
        })
    }

    fn of_field<G: Grid>(self, field: &Field<G>, operators: &mut Operators) -> Sampled {
        let mesh = &operators.mesh.clone();
        let scale = self.scale();
        match self {
            Self::Of(_, Part::Axis(axis)) => Sampled::new(mesh, [field.components[axis].clone()], scale),
            Self::Divergence(_) => Sampled::new(mesh, [operators.compatible_divergence(field)], scale),
            Self::PlainDivergence(_) => Sampled::new(mesh, [operators.plain_divergence(field)], scale),
            Self::QCriterion => Sampled::new(mesh, [q_criterion(field, operators)], scale),
            _ => Sampled::new(mesh, field.components.clone(), scale),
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
fn error<G: Grid>(mesh: &Mesh, field: &Field<G>, exact: &dyn Formula) -> Sampled {
    let richer = mesh.with_degree((mesh.degree + 1).min(MAX_DEGREE));
    let maps = [0, 1, 2].map(|axis| AxisMap::within_cells(mesh, axis, &richer.basis.rule.nodes));
    let nodes = richer.nodes::<G>();
    let of_component = |axis: usize| {
        let computed = map_axes(&maps, &field.components[axis].values);
        Scalar::<G>::new(computed.into_iter().zip(exact.on_grid(axis, &nodes)).map(|(a, b)| a - b).collect())
    };
    Sampled::new(
        &richer,
        (0..3).filter(|&axis| !field.components[axis].is_absent()).map(of_component),
        Scale::Magnitude,
    )
}
