//! The Lagrange basis φ on the N+1 Gauss-Legendre nodes of [0, 1].

use super::MAX_NODES;
use serde::{Deserialize, Serialize};

/// A Gauss-Legendre rule on [0, 1].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GaussRule {
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
}

/// The Legendre polynomials (P_degree, P_degree−1) at `x` in [−1, 1].
pub fn legendre(degree: usize, x: f64) -> (f64, f64) {
    (0..degree).fold((1.0, 0.0), |(current, previous), k| {
        let k = k as f64;
        (((2.0 * k + 1.0) * x * current - k * previous) / (k + 1.0), current)
    })
}

impl GaussRule {
    pub fn new(points: usize) -> Self {
        let count = points as f64;
        let value_and_slope = |x: f64| {
            let (value, previous) = legendre(points, x);
            (value, count * (x * value - previous) / (x * x - 1.0))
        };
        let (nodes, weights) = (0..points)
            .map(|k| {
                let mut root = -(std::f64::consts::PI * (k as f64 + 0.75) / (count + 0.5)).cos();
                for _ in 0..8 {
                    let (value, slope) = value_and_slope(root);
                    root -= value / slope;
                }
                let slope = value_and_slope(root).1;
                (0.5 * (root + 1.0), 1.0 / ((1.0 - root * root) * slope * slope))
            })
            .unzip();
        Self { nodes, weights }
    }

    /// The nodes and weights of the rule moved to [start, end].
    pub fn on(&self, start: f64, end: f64) -> impl Iterator<Item = (f64, f64)> {
        let length = end - start;
        self.nodes.iter().zip(&self.weights).map(move |(x, w)| (start + length * x, length * w))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Basis {
    pub rule: GaussRule,
    /// 1 / Π (x_k − x_l) over l ≠ k
    pub normalisers: Vec<f64>,
}

impl Basis {
    pub fn new(degree: usize) -> Self {
        let rule = GaussRule::new(degree + 1);
        let normalisers = (0..=degree).map(|k| 1.0 / product_without(&rule.nodes, rule.nodes[k], k, k)).collect();
        Self { rule, normalisers }
    }

    /// φ_k(x) for every k.
    pub fn values(&self, x: f64) -> [f64; MAX_NODES] {
        let mut values = [0.0; MAX_NODES];
        for (k, normaliser) in self.normalisers.iter().enumerate() {
            values[k] = normaliser * product_without(&self.rule.nodes, x, k, k);
        }
        values
    }

    /// φ_k'(x) for every k.
    pub fn slopes(&self, x: f64) -> [f64; MAX_NODES] {
        let nodes = &self.rule.nodes;
        let mut slopes = [0.0; MAX_NODES];
        for (k, normaliser) in self.normalisers.iter().enumerate() {
            let terms = (0..nodes.len()).filter(|&l| l != k).map(|l| product_without(nodes, x, k, l));
            slopes[k] = normaliser * terms.sum::<f64>();
        }
        slopes
    }
}

/// Π (x − x_m) over all m but `first` and `second`.
fn product_without(nodes: &[f64], x: f64, first: usize, second: usize) -> f64 {
    let kept = nodes.iter().enumerate().filter(|&(m, _)| m != first && m != second);
    kept.map(|(_, node)| x - node).product()
}
