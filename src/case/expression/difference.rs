//! Derivatives of expressions, by central differences.

use super::compiled::Expression;
use super::plane::{Input, Plane};
use super::program::Pattern;
use ndarray::Array2;

/// f′(x) ≈ Σₖ weightₖ (f(x + k step) − f(x − k step)) / step
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    weights: &'static [f64],
    /// As a share of the box.
    step: f64,
}

impl Difference {
    /// Of sixth order. Truncation and round-off both stay near 1e-12.
    pub const PRECISE: Self = Self { weights: &[0.75, -0.15, 1.0 / 60.0], step: 1.0 / 16384.0 };
    /// A third of the work, and so short that it hardly ever straddles a jump.
    pub const SHORT: Self = Self { weights: &[0.5], step: 1e-7 };
    /// As cheap, and with digits left when it is taken twice.
    pub const NESTED: Self = Self { weights: &[0.5], step: 1e-5 };

    pub fn precise_over(step: f64) -> Self {
        Self { step, ..Self::PRECISE }
    }

    /// ∂ expression / ∂ axis
    pub fn slope(self, expression: &Expression, axis: usize, plane: Plane) -> Array2<f64> {
        if !expression.depends_on(Input::AXES[axis]) {
            return Array2::zeros((1, 1));
        }
        let step = self.step * expression.sides[axis];
        let at = |steps: f64| {
            let shift = [0, 1, 2].map(|along| f64::from(along == axis) * steps * step);
            plane.shifted(shift, |plane| expression.evaluate(plane))
        };
        let terms = (1..).map(f64::from).zip(self.weights).map(|(k, weight)| (at(k) - at(-k)) * (weight / step));
        terms.reduce(|sum, term| sum + term).unwrap_or_default()
    }

    pub fn curl(self, field: &[Expression; 3]) -> [Expression; 3] {
        [0, 1, 2].map(|component| {
            let (next, last) = ((component + 1) % 3, (component + 2) % 3);
            let terms = [(field[last].clone(), next), (field[next].clone(), last)];
            match terms.iter().find(|(of, axis)| of.depends_on(Input::AXES[*axis])).map(|(of, _)| of.sides) {
                Some(sides) => Expression::pattern("curl".into(), CurlComponent { terms, by: self }).in_box(sides),
                None => Expression::number(0.0),
            }
        })
    }
}

/// The slope of the first expression along its axis, less that of the second.
#[derive(Debug)]
struct CurlComponent {
    terms: [(Expression, usize); 2],
    by: Difference,
}

impl Pattern for CurlComponent {
    fn evaluate(&self, plane: Plane, _: [f64; 3]) -> Array2<f64> {
        let [first, second] = self.terms.each_ref().map(|(of, axis)| self.by.slope(of, *axis, plane));
        &first - &second
    }

    fn depends_on(&self, input: Input) -> bool {
        self.terms.iter().any(|(of, axis)| of.depends_on(Input::AXES[*axis]) && of.depends_on(input))
    }
}
