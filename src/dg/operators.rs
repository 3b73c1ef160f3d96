//! Projection, gradient, curl and the divergences, as tensor products of the 1D stencils.
//!
//! A = a⊗a⊗a, ∂x = d⊗a⊗a and so on; the compatible divergence takes p for a and q for d.

use super::kernel::Pass;
use super::simd::with_best_isa;
use super::stencil::{Stencil, Stencils};
use super::{Field, Grid, Mesh, Scalar};

/// The stencil along the axis of a derivative, and the one along the other axes.
#[derive(Clone, Copy)]
struct Pair {
    derivative: &'static Stencil,
    projection: &'static Stencil,
}

/// One term of an operator: `sign` times the derivative of `input` along `axis`, or its projection.
struct Term<'a, G> {
    input: &'a Scalar<G>,
    axis: Option<usize>,
    sign: f64,
}

impl<'a, G> Term<'a, G> {
    fn derivative(input: &'a Scalar<G>, axis: usize, sign: f64) -> Self {
        Self { input, axis: Some(axis), sign }
    }
}

/// The operators of one mesh, with their work space.
#[cfg_attr(target_family = "wasm", allow(dead_code))]
pub struct Operators {
    pub mesh: Mesh,
    plain: Pair,
    strong: Pair,
    compatible: Pair,
    scratch: [Vec<f64>; 2],
}

impl Operators {
    pub fn new(mesh: &Mesh) -> Self {
        let stencils = Stencils::of_degree(mesh.degree);
        let projection = &stencils.projection;
        Self {
            mesh: mesh.clone(),
            plain: Pair { derivative: &stencils.derivative, projection },
            strong: Pair { derivative: &stencils.strong_derivative, projection },
            compatible: Pair {
                derivative: &stencils.compatible_derivative,
                projection: &stencils.compatible_projection,
            },
            scratch: Default::default(),
        }
    }

    pub fn project_into<G: Grid>(&mut self, field: &Field<G>, output: &mut Field<G::Other>) {
        for (input, output) in field.components.iter().zip(&mut output.components) {
            self.sum(self.plain, [Term { input, axis: None, sign: 1.0 }], output);
        }
    }

    pub fn project<G: Grid>(&mut self, field: &Field<G>) -> Field<G::Other> {
        filled(|output| self.project_into(field, output))
    }

    /// The derivative along `axis`, or without one the projection.
    pub fn partial<G: Grid>(&mut self, input: &Scalar<G>, axis: Option<usize>) -> Scalar<G::Other> {
        filled(|output| self.sum(self.plain, [Term { input, axis, sign: 1.0 }], output))
    }

    pub fn gradient<G: Grid>(&mut self, scalar: &Scalar<G>) -> Field<G::Other> {
        Field { components: [0, 1, 2].map(|axis| self.partial(scalar, Some(axis))) }
    }

    pub fn curl_into<G: Grid>(&mut self, field: &Field<G>, output: &mut Field<G::Other>) {
        self.curl_with(self.plain, field, output);
    }

    pub fn curl<G: Grid>(&mut self, field: &Field<G>) -> Field<G::Other> {
        filled(|output| self.curl_into(field, output))
    }

    /// ∂x v₁ + ∂y v₂ + ∂z v₃, which does not vanish on a curl for N ≥ 1.
    pub fn plain_divergence<G: Grid>(&mut self, field: &Field<G>) -> Scalar<G::Other> {
        self.divergence_with(self.plain, field)
    }

    /// (q⊗p⊗p) v₁ + (p⊗q⊗p) v₂ + (p⊗p⊗q) v₃, which vanishes on every curl.
    pub fn compatible_divergence<G: Grid>(&mut self, field: &Field<G>) -> Scalar<G::Other> {
        self.divergence_with(self.compatible, field)
    }

    /// The paper's corrected divergence of the curl of `potential`. Its two terms are equal whatever
    /// the field, so it reproduces the paper's table and is no diagnostic.
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub fn published_divergence_of_curl<G: Grid>(&mut self, potential: &Field<G>) -> Scalar<G> {
        let [mut divergence, correction] = [self.plain, self.strong].map(|pair| {
            let curl = filled(|output| self.curl_with(pair, potential, output));
            self.plain_divergence(&curl)
        });
        divergence.values.iter_mut().zip(&correction.values).for_each(|(value, correction)| *value -= correction);
        divergence
    }

    /// An upper estimate of the norm of the curl.
    pub fn curl_norm(&self) -> f64 {
        let nodes = (self.mesh.degree + 1) as f64;
        self.mesh.axes().map(|axis| (nodes * nodes + 1.0) / self.mesh.spacing(axis)).sum()
    }

    fn curl_with<G: Grid>(&mut self, pair: Pair, field: &Field<G>, output: &mut Field<G::Other>) {
        for (component, output) in output.components.iter_mut().enumerate() {
            let next = (component + 1) % 3;
            let last = (component + 2) % 3;
            let terms = [
                Term::derivative(&field.components[last], next, 1.0),
                Term::derivative(&field.components[next], last, -1.0),
            ];
            self.sum(pair, terms, output);
        }
    }

    fn divergence_with<G: Grid>(&mut self, pair: Pair, field: &Field<G>) -> Scalar<G::Other> {
        let terms = [0, 1, 2].map(|axis| Term::derivative(&field.components[axis], axis, 1.0));
        filled(|output| self.sum(pair, terms, output))
    }

    /// Writes the sum of `terms`; it is absent if each of them vanishes identically.
    fn sum<G: Grid, const TERMS: usize>(&mut self, pair: Pair, terms: [Term<G>; TERMS], output: &mut Scalar<G::Other>) {
        let mut written = false;
        for Term { input, axis, sign } in terms {
            if !input.is_absent() && axis.is_none_or(|axis| self.mesh.extends_along(axis)) {
                output.values.resize(input.values.len(), 0.0);
                let scale = sign / axis.map_or(1.0, |axis| self.mesh.spacing(axis));
                let stencils =
                    [0, 1, 2].map(|along| if axis == Some(along) { pair.derivative } else { pair.projection });
                self.tensor_product(stencils, G::SHIFT > 0.0, scale, written, &input.values, &mut output.values);
                written = true;
            }
        }
        if !written {
            output.values.clear();
        }
    }

    fn tensor_product(
        &mut self,
        stencils: [&Stencil; 3],
        from_dual: bool,
        scale: f64,
        accumulate: bool,
        input: &[f64],
        output: &mut [f64],
    ) {
        let mesh = &self.mesh;
        let pass = |axis: usize| Pass { mesh, stencil: stencils[axis], axis, from_dual, scale: 1.0, accumulate: false };
        let axes = mesh.upright_axes();
        let last = mesh.dimensions() - 1;
        with_best_isa!(isa => {
            let mut current = input;
            for (&axis, scratch) in axes.iter().zip(&mut self.scratch[..last]) {
                scratch.resize(input.len(), 0.0);
                pass(axis).apply(isa, current, scratch);
                current = scratch;
            }
            Pass { scale, accumulate, ..pass(axes[last]) }.apply(isa, current, output)
        });
    }
}

fn filled<T: Default>(fill: impl FnOnce(&mut T)) -> T {
    let mut output = T::default();
    fill(&mut output);
    output
}
