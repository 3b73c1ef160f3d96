//! A scalar that can be drawn: the polynomials of up to three components, and how they become one number.

use crate::dg::{Grid, Mesh, Primal, Scalar};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A field that is nowhere above this share of its typical size is round-off.
pub const ROUND_OFF: f64 = 1e-10;
/// A dye that starts from zero overshoots it by less than this share of its range.
const OVERSHOOT: f64 = 0.35;
/// Of a field with thin layers, this share of the nodes may lie beyond the range,
const IN_LAYERS: f64 = 0.01;
/// as long as the range is still this share of the largest value.
const LEAST_TOP: f64 = 0.1;

/// How the components of a [`Sampled`] become one number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scale {
    Signed,
    /// Like `Signed`, but zero is no special value.
    Plain,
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
            Self::Signed | Self::Plain => x,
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
    /// The size that such a field has in this flow, against which round-off is judged.
    pub typical: f64,
    /// Whether it should be zero, so that even its round-off is what one wants to see.
    pub is_defect: bool,
    /// Which nodes have a say in the range; all, if there is no list.
    pub counted: Option<Arc<[bool]>>,
    /// Whether its largest values lie in thin layers on surfaces, and would leave the rest of the picture dim.
    pub has_thin_layers: bool,
}

impl Sampled {
    pub fn new<G: Grid>(mesh: &Mesh, components: impl IntoIterator<Item = Scalar<G>>, scale: Scale) -> Self {
        let min = [0, 1, 2].map(|axis| mesh.min[axis] + G::SHIFT * mesh.spacing(axis));
        let present = components.into_iter().filter(|component| !component.is_absent());
        Self {
            mesh: Mesh { min, ..mesh.clone() },
            components: present.map(|component| Scalar::new(component.values)).collect(),
            scale,
            typical: 1.0,
            is_defect: false,
            counted: None,
            has_thin_layers: false,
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

    /// The range for a colour bar, or none if it would be stretched over round-off.
    pub fn range(&self) -> Option<[f64; 2]> {
        let least = if self.is_defect { 1e-30 } else { ROUND_OFF } * self.typical;
        match self.scale {
            Scale::Signed => Some(self.top()).filter(|top| *top > least).map(|top| [-top, top]),
            Scale::Magnitude => Some(self.top()).filter(|top| *top > least).map(|top| [0.0, top]),
            Scale::Plain => {
                let values = self.counted(self.components[0].values.iter());
                let [low, high] =
                    values.fold([f64::MAX, f64::MIN], |[low, high], value| [value.min(low), value.max(high)]);
                let low = if low < 0.0 && -low < OVERSHOOT * high { 0.0 } else { low };
                (high - low > 1e-5 * high.max(-low)).then_some([low, high])
            }
            // It always spans round-off to the typical size, so that the two look different.
            Scale::Logarithm => {
                Some(self.blank_range()).map(|[low, high]| [low, self.largest().log10().ceil().max(high)])
            }
        }
    }

    /// The range on which round-off looks like nothing.
    pub fn blank_range(&self) -> [f64; 2] {
        match self.scale {
            Scale::Signed => [-self.typical, self.typical],
            Scale::Magnitude => [0.0, self.typical],
            Scale::Plain => match self.components[0].values[0] {
                value if value.is_normal() => [value.min(0.0), value.max(0.0)],
                _ => [0.0, 1.0],
            },
            Scale::Logarithm => [-16.0, 0.0].map(|decades| decades + self.typical.log10().trunc()),
        }
    }

    /// Of `values` at all nodes, those that have a say.
    fn counted<T>(&self, values: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        let counts = |node: usize| self.counted.as_ref().is_none_or(|counted| counted[node]);
        values.enumerate().filter(move |(node, _)| counts(*node)).map(|(_, value)| value)
    }

    /// The square of the magnitude at each node that has a say.
    fn squares(&self) -> Vec<f64> {
        let mut squares = vec![0.0; self.mesh.node_count()];
        for component in &self.components {
            squares.iter_mut().zip(&component.values).for_each(|(sum, value)| *sum += value * value);
        }
        if self.counted.is_some() { self.counted(squares.into_iter()).collect() } else { squares }
    }

    /// The largest magnitude at such a node.
    pub fn largest(&self) -> f64 {
        match &self.components[..] {
            [only] if self.counted.is_none() => only.max_abs(),
            _ => crate::dg::field::max_abs(&self.squares()).sqrt(),
        }
    }

    /// The magnitude at which the colours end.
    fn top(&self) -> f64 {
        let mut squares = if self.has_thin_layers { self.squares() } else { Vec::new() };
        let Some(last) = squares.len().checked_sub(1) else { return self.largest() };
        let largest = crate::dg::field::max_abs(&squares).sqrt();
        let rank = ((1.0 - IN_LAYERS) * last as f64) as usize;
        squares.select_nth_unstable_by(rank, f64::total_cmp).1.sqrt().max(LEAST_TOP * largest)
    }
}
