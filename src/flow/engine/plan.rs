//! From the equations to what is computed: where each unknown lies in a block, what it sends to the nodes, and what
//! comes back.

use super::monomials::{Expansion, Monomial, NodalField, NodalScalar};
use super::products::{LinearTerm, Multiply, Products, Speed, Work};
use super::wiring::{Place, Transfer, Wiring};
use crate::dg::Mesh;
use crate::flow::scheme::Scheme;
use crate::flow::tableau::MAX_STAGES;
use crate::linear::space::{Evaluation, Operator, Pair, Shape, Sizes};
use crate::physics::terms::Term;
use crate::physics::{Dissipation, EQUATIONS, Equation, Linear, effects};
use crate::solid::Role;
use std::f64::consts::TAU;
use std::ops::Range;

pub const MAX_UNKNOWNS: usize = EQUATIONS.len();

/// A held field.
pub struct Unknown {
    pub equation: &'static Equation,
    pub shape: Shape,
    pub linear: Linear,
    /// The strength τ of its stabilisation.
    pub stabilisation: f64,
    /// The δ in (L + δ) Ψ = ω, which only the motion has.
    pub regularisation: f64,
    /// What it sends to the nodes.
    pub inputs: Vec<Transfer>,
    /// What comes back to it.
    pub outputs: Vec<Transfer>,
    /// Its place among the values of one wavenumber.
    pub values: Range<usize>,
    /// Its place in the work space of one wavenumber.
    pub work: Range<usize>,
    /// The length of its coordinates.
    pub coordinates: usize,
}

/// A term by which one unknown feeds another in proportion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    pub name: &'static str,
    pub from: usize,
    pub target: usize,
    /// The magnitude of its coefficient.
    pub strength: f64,
}

/// What a linear term does to the means: component `target` of one unknown's mean gains `coefficient` times component
/// `from` of another's. Both are an unknown and an axis of the box.
#[derive(Clone, Copy, Debug)]
pub struct MeanCoupling {
    pub from: [usize; 2],
    pub target: [usize; 2],
    pub coefficient: f64,
}

/// Where one of the grips of walls and solids finds its field at the nodes, and where it adds its force.
pub struct Hold {
    /// Its place among the roles that the plan was made for.
    pub grip: usize,
    pub role: Role,
    pub unknown: usize,
    /// One for each component.
    pub inputs: Vec<Place>,
    pub outputs: Vec<Place>,
    pub input_scale: f64,
}

pub struct Plan {
    pub unknowns: Vec<Unknown>,
    /// Which of them is the vorticity.
    pub motion: usize,
    pub inputs: Vec<Pair>,
    pub outputs: Vec<Pair>,
    pub products: Products,
    pub sources: Vec<Source>,
    pub mean_couplings: Vec<MeanCoupling>,
    pub holds: Vec<Hold>,
    /// The terms that the case gives as formulas.
    pub given: Vec<Term>,
}

impl Plan {
    pub fn new(mesh: &Mesh, sizes: &Sizes, equations: &[&'static Equation], scheme: &Scheme, is_forced: bool) -> Self {
        Self::with_grips(mesh, sizes, equations, scheme, is_forced, &[])
    }

    /// For a flow whose sides and solids have these `roles`.
    pub fn with_grips(
        mesh: &Mesh,
        sizes: &Sizes,
        equations: &[&'static Equation],
        scheme: &Scheme,
        is_forced: bool,
        roles: &[Role],
    ) -> Self {
        let setup = scheme.setup(is_forced);
        let terms: Vec<Term> =
            effects(equations.iter().copied(), &setup).flat_map(|effect| (effect.terms)(&setup)).collect();
        let expansion = Expansion { mesh, sizes, equations };
        let monomials: Vec<Monomial> = terms.iter().flat_map(|term| expansion.of(term)).collect();
        let gripped: Vec<Option<NodalField>> =
            roles.iter().map(|&role| gripped_field(role, equations, scheme)).collect();
        let [inputs, outputs] = wire(&monomials, &gripped, mesh, sizes);
        let hold = |(grip, field): (usize, &Option<NodalField>)| {
            let field = (*field)?;
            let places = |wiring: &Wiring| {
                let ranks = 0..field.evaluation.components(sizes).count();
                ranks.map(|rank| wiring.locate(NodalScalar { field, rank }).0).collect()
            };
            let (_, input_scale) = inputs.locate(NodalScalar { field, rank: 0 });
            let unknown = field.unknown;
            Some(Hold {
                grip,
                role: roles[grip],
                unknown,
                inputs: places(&inputs),
                outputs: places(&outputs),
                input_scale,
            })
        };
        let holds = gripped.iter().enumerate().filter_map(hold).collect();
        let mut sources: Vec<Source> = monomials.iter().filter_map(source_of).collect();
        sources.dedup();

        let mut unknowns: Vec<Unknown> = Vec::new();
        for (index, &equation) in equations.iter().enumerate() {
            let shape = equation.held.shape;
            let linear = (equation.linear)(&setup);
            let has_remainders = outputs.of(index).iter().any(|transfer| transfer.field.breaks_structure)
                || (scheme.stabilisation > 0.0 && linear.dissipation == Dissipation::Incompatible);
            let remainders = if has_remainders { MAX_STAGES * sizes.values(shape) } else { 0 };
            // The start, the slopes and their difference.
            let work = (2 + MAX_STAGES) * sizes.coordinates(shape) + remainders;
            let first_value = unknowns.last().map_or(0, |last| last.values.end);
            let first_work = unknowns.last().map_or(0, |last| last.work.end);
            unknowns.push(Unknown {
                equation,
                shape,
                linear,
                stabilisation: scheme.stabilisation,
                regularisation: if equation.is_motion() { scheme.regularisation } else { 0.0 },
                inputs: inputs.of(index),
                outputs: outputs.of(index),
                values: first_value..first_value + sizes.values(shape),
                work: first_work..first_work + work,
                coordinates: sizes.coordinates(shape),
            });
        }
        Self {
            unknowns,
            motion: equations.iter().position(|equation| equation.is_motion()).expect("every flow moves"),
            products: compile(&monomials, [&inputs, &outputs], &sources, mesh, sizes),
            inputs: inputs.pairs,
            outputs: outputs.pairs,
            mean_couplings: monomials.iter().filter_map(|monomial| mean_coupling(monomial, equations, mesh)).collect(),
            sources,
            holds,
            given: terms.into_iter().filter(|term| term.given().is_some()).collect(),
        }
    }

    /// The quads of values that one wavenumber has.
    pub fn values(&self) -> usize {
        self.unknowns.last().map_or(0, |last| last.values.end)
    }

    /// The quads of work space that it needs.
    pub fn work(&self) -> usize {
        self.unknowns.last().map_or(0, |last| last.work.end)
    }

    pub fn slots(&self) -> usize {
        self.inputs.iter().chain(&self.outputs).map(|pair| pair.end).max().unwrap_or(0)
    }

    pub fn pairs(&self) -> usize {
        self.inputs.len().max(self.outputs.len())
    }
}

/// What a grip reads at the nodes, which is also the way by which its force returns. None if it has nothing to do.
fn gripped_field(role: Role, equations: &[&'static Equation], scheme: &Scheme) -> Option<NodalField> {
    let (field, operator) = match role {
        Role::Holds(field) => (field, Operator::Identity),
        Role::Insulates(field) => (field, Operator::Gradient),
    };
    let unknown = equations.iter().position(|equation| equation.owns(field))?;
    let evaluation = Evaluation { shape: field.shape, operator };
    (operator == Operator::Identity || scheme.linear(equations[unknown]).diffusion > 0.0).then_some(NodalField {
        unknown,
        is_stream: false,
        evaluation,
        breaks_structure: false,
    })
}

/// The ways to the nodes and back.
fn wire(monomials: &[Monomial], gripped: &[Option<NodalField>], mesh: &Mesh, sizes: &Sizes) -> [Wiring; 2] {
    let shortest_side = mesh.axes().map(|axis| mesh.size[axis]).fold(f64::INFINITY, f64::min);
    // A power of two changes no digit.
    let length = (shortest_side / TAU).log2().round().exp2();
    let needed = |monomial: &Monomial| {
        [Some(monomial.factor), monomial.second_factor, monomial.source.map(|_| monomial.partner())]
    };
    let inputs =
        monomials.iter().flat_map(needed).flatten().map(|scalar| scalar.field).chain(gripped.iter().flatten().copied());
    let outputs = monomials.iter().map(|monomial| monomial.target.field).chain(gripped.iter().flatten().copied());
    let is_one_scalar = |a: &NodalField, b: &NodalField| a.unknown == b.unknown && a.evaluation.shape == Shape::Scalar;
    [Wiring::new(inputs, sizes, length, |a, b| a.unknown == b.unknown), Wiring::new(outputs, sizes, 1.0, is_one_scalar)]
}

fn source_of(monomial: &Monomial) -> Option<Source> {
    Some(Source {
        name: monomial.source?,
        from: monomial.factor.field.unknown,
        target: monomial.target.field.unknown,
        strength: monomial.coefficient.abs(),
    })
}

/// Only a polar field enters with its mean. A curl and a divergence have none, but the velocity is what stands under
/// the vorticity's curl.
fn mean_coupling(monomial: &Monomial, equations: &[&Equation], mesh: &Mesh) -> Option<MeanCoupling> {
    let Monomial { target, factor, coefficient, .. } = *monomial;
    let is_polar = |scalar: NodalScalar| {
        scalar.field.evaluation.shape == Shape::Polar && scalar.field.evaluation.operator != Operator::Gradient
    };
    let component = match equations[target.field.unknown].held.shape {
        Shape::Axial if is_polar(target) => mesh.upright_axes()[target.rank],
        Shape::Scalar if target.field.evaluation.operator != Operator::Gradient => 0,
        _ => return None,
    };
    (monomial.second_factor.is_none() && is_polar(factor)).then(|| MeanCoupling {
        from: [factor.field.unknown, mesh.upright_axes()[factor.rank]],
        target: [target.field.unknown, component],
        coefficient,
    })
}

fn compile(
    monomials: &[Monomial],
    [inputs, outputs]: [&Wiring; 2],
    sources: &[Source],
    mesh: &Mesh,
    sizes: &Sizes,
) -> Products {
    let mut products = Products::new(outputs.pairs.len(), mesh.upright_axes().map(|axis| mesh.spacing(axis)));
    for monomial in monomials {
        let (target, _) = outputs.locate(monomial.target);
        let (factor, scale) = inputs.locate(monomial.factor);
        let coefficient = monomial.coefficient / scale;
        if let Some(second_factor) = monomial.second_factor {
            let (second_factor, scale) = inputs.locate(second_factor);
            products.add(target, Multiply { coefficient: coefficient / scale, factors: [factor, second_factor] });
        } else {
            let source = sources.iter().position(|&source| Some(source) == source_of(monomial));
            let work = source.map(|source| {
                let (partner, scale) = inputs.locate(monomial.partner());
                Work { source, partner, scale }
            });
            products.add_linear(LinearTerm { target, coefficient, factor, work });
        }
    }
    for &Transfer { field, .. } in &inputs.transfers {
        if field.evaluation.shape == Shape::Polar && field.evaluation.operator != Operator::Gradient {
            for axis in sizes.directions(Shape::Polar) {
                let (place, _) = inputs.locate(NodalScalar { field, rank: axis });
                let carries = field.evaluation.operator == Operator::Identity && axis < sizes.dimensions();
                products.add_speed(Speed { place, unknown: field.unknown, axis }, carries);
            }
        }
    }
    products
}
