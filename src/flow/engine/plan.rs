//! From the equations to what is computed: where each unknown lies in a block, what it sends to the
//! nodes, and what comes back.

use super::products::{Multiply, Place, Products};
use crate::dg::Mesh;
use crate::flow::scheme::Scheme;
use crate::flow::tableau::MAX_STAGES;
use crate::linear::space::{Component, Evaluation, NO_AXIS, Operator, Pair, Placement, Shape, Sizes, pairs};
use crate::physics::terms::{Factor, Multiplication, Term};
use crate::physics::{Dissipation, EQUATIONS, Equation, Linear};
use std::f64::consts::TAU;
use std::ops::Range;

pub const MAX_UNKNOWNS: usize = EQUATIONS.len();

/// An evaluation between an unknown and some slots.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub evaluation: Evaluation,
    pub placement: Placement,
    /// Whether a part of what comes back that is no curl is kept.
    pub breaks_structure: bool,
}

/// A held field.
pub struct Unknown {
    pub equation: &'static Equation,
    pub shape: Shape,
    pub linear: Linear,
    /// τ
    pub stabilisation: f64,
    /// δ
    pub regularisation: f64,
    pub inputs: Vec<Transfer>,
    pub outputs: Vec<Transfer>,
    /// Its place among the values of a wavenumber, and in the wavenumber's work space.
    pub values: Range<usize>,
    pub work: Range<usize>,
    /// The lengths of its coordinates, and of those of its force.
    pub coordinates: usize,
    pub force: usize,
}

pub struct Plan {
    pub unknowns: Vec<Unknown>,
    pub inputs: Vec<Pair>,
    pub outputs: Vec<Pair>,
    pub products: Products,
}

/// An unknown, an evaluation, and whether that breaks the structure.
type TransferKey = (usize, Evaluation, bool);

/// One scalar product of one term.
struct Monomial {
    sign: f64,
    factors: [(TransferKey, usize); 2],
    target: (TransferKey, usize),
}

/// The products of `term`, component by component. Those with an absent component drop out.
fn expand(term: &Term, equations: &[&Equation], sizes: &Sizes) -> Vec<Monomial> {
    let owner = |field| equations.iter().position(|equation| equation.owns(field));
    let find = |factor: Factor, direction: usize, derivative: Option<usize>| {
        let component = factor
            .evaluation()
            .components(sizes)
            .position(|component| (component.direction, component.derivative) == (direction, derivative))?;
        Some(((owner(factor.field)?, factor.evaluation(), false), component))
    };
    let (evaluation, sign) = term.evaluation();
    let [a, b] = term.product.factors;
    let transfer =
        (owner(term.target).expect("a term's target is among the equations"), evaluation, term.breaks_structure());
    let mut monomials = Vec::new();
    for (component, Component { direction, derivative, .. }) in evaluation.components(sizes).enumerate() {
        let i = derivative.unwrap_or(direction);
        let next = (i + 1) % 3;
        let last = (i + 2) % 3;
        let parts = match term.product.multiplication {
            Multiplication::Cross => vec![(sign, next, last, None), (-sign, last, next, None)],
            Multiplication::Scale => vec![(sign, i, NO_AXIS, None)],
            Multiplication::Carry => (0..3).map(|j| (sign, j, i, Some(j))).collect(),
        };
        monomials.extend(parts.into_iter().filter_map(|(sign, of_a, of_b, derivative)| {
            Some(Monomial {
                sign,
                factors: [find(a, of_a, None)?, find(b, of_b, derivative)?],
                target: (transfer, component),
            })
        }));
    }
    monomials
}

/// Transfers with their slots, and the pairs in which those reach the nodes.
struct Wiring {
    transfers: Vec<(TransferKey, Placement)>,
    pairs: Vec<Pair>,
}

impl Wiring {
    /// Only transfers that `may_share` go into one pair. `length` evens out the sizes of a field and its derivatives.
    fn new(
        keys: impl Iterator<Item = TransferKey>,
        sizes: &Sizes,
        length: f64,
        may_share: fn(&TransferKey, &TransferKey) -> bool,
    ) -> Self {
        let mut keys: Vec<TransferKey> = keys.collect();
        keys.sort();
        keys.dedup();
        let mut wiring = Self { transfers: Vec::new(), pairs: Vec::new() };
        let mut slot = 0;
        for group in keys.chunk_by(may_share) {
            let first = slot;
            for &key @ (_, evaluation, _) in group {
                let derivatives =
                    i32::from(evaluation.shape == Shape::Axial) + i32::from(evaluation.operator == Operator::Gradient);
                wiring.transfers.push((key, Placement { slot, scale: length.powi(derivatives) }));
                slot += evaluation.components(sizes).count();
            }
            wiring.pairs.extend(pairs(first..slot));
        }
        wiring
    }

    /// Where a component of a transfer lies at the nodes, and its scale there.
    fn locate(&self, (key, component): (TransferKey, usize)) -> Option<(Place, f64)> {
        let (_, placement) = self.transfers.iter().find(|(known, _)| *known == key)?;
        let pair = self.pairs.iter().position(|pair| pair.contains(&(placement.slot + component)))?;
        Some((Place { pair, part: placement.slot + component - self.pairs[pair].start }, placement.scale))
    }

    fn transfers_of(&self, unknown: usize) -> Vec<Transfer> {
        let own = self.transfers.iter().filter(|((owner, ..), _)| *owner == unknown);
        own.map(|&((_, evaluation, breaks_structure), placement)| Transfer { evaluation, placement, breaks_structure })
            .collect()
    }
}

fn compile(monomials: &[Monomial], inputs: &Wiring, outputs: &Wiring, sizes: &Sizes) -> Products {
    const WIRED: &str = "every factor and target has a transfer";
    let mut products = Products::new(outputs.pairs.len());
    for monomial in monomials {
        let [(a, a_scale), (b, b_scale)] = monomial.factors.map(|factor| inputs.locate(factor).expect(WIRED));
        let (target, _) = outputs.locate(monomial.target).expect(WIRED);
        products.add(target, Multiply { coefficient: monomial.sign / (a_scale * b_scale), factors: [a, b] });
    }
    for &(key @ (unknown, evaluation, _), _) in &inputs.transfers {
        if evaluation.shape == Shape::Polar && evaluation.operator != Operator::Gradient {
            for axis in 0..sizes.dimensions() {
                let (place, _) = inputs.locate((key, axis)).expect(WIRED);
                products.add_speed(place, unknown, axis, evaluation.operator == Operator::Identity);
            }
        }
    }
    products
}

impl Plan {
    pub fn new(mesh: &Mesh, sizes: &Sizes, equations: &[&'static Equation], scheme: &Scheme, is_forced: bool) -> Self {
        let terms = equations.iter().flat_map(|equation| (equation.products)(&scheme.parameters));
        let monomials: Vec<Monomial> = terms.flat_map(|term| expand(&term, equations, sizes)).collect();
        // A power of two changes no digit.
        let length =
            (mesh.axes().map(|axis| mesh.size[axis]).fold(f64::INFINITY, f64::min) / TAU).log2().round().exp2();
        let factors = monomials.iter().flat_map(|monomial| monomial.factors).map(|(key, _)| key);
        let inputs = Wiring::new(factors, sizes, length, |a, b| a.0 == b.0);
        let outputs = Wiring::new(monomials.iter().map(|monomial| monomial.target.0), sizes, 1.0, |_, _| false);

        let mut unknowns = Vec::new();
        let mut first_value = 0;
        let mut first_work = 0;
        for (index, &equation) in equations.iter().enumerate() {
            let shape = equation.held.shape;
            let linear = scheme.linear(equation);
            let transfers = outputs.transfers_of(index);
            let has_remainders = transfers.iter().any(|transfer| transfer.breaks_structure)
                || (scheme.stabilisation > 0.0 && linear.dissipation == Dissipation::Incompatible);
            let values = sizes.values(shape);
            let coordinates = sizes.coordinates(shape);
            let force = if is_forced && index == 0 { coordinates } else { 0 };
            let remainders = if has_remainders { MAX_STAGES * values } else { 0 };
            let work = (2 + MAX_STAGES) * coordinates + force + remainders;
            unknowns.push(Unknown {
                equation,
                shape,
                linear,
                stabilisation: scheme.stabilisation,
                regularisation: if index == 0 { scheme.regularisation } else { 0.0 },
                inputs: inputs.transfers_of(index),
                outputs: transfers,
                values: first_value..first_value + values,
                work: first_work..first_work + work,
                coordinates,
                force,
            });
            first_value = first_value + values;
            first_work = first_work + work;
        }
        Self {
            unknowns,
            products: compile(&monomials, &inputs, &outputs, sizes),
            inputs: inputs.pairs,
            outputs: outputs.pairs,
        }
    }

    /// The quads of values in a wavenumber.
    pub fn values(&self) -> usize {
        self.unknowns.last().map_or(0, |last| last.values.end)
    }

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
