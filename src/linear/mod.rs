//! Solvers for the double curl L = C C.
//!
//! Every operator is block-circulant, so a Fourier transform over the cells splits it into small
//! independent blocks, one a wavenumber. [`waves`] is that transform, [`symbols`] and [`modes`] factor
//! the curl of a block, and [`uncurl`] and [`shifted`] solve with the factors. [`gmres`] needs none of this and checks it.

pub mod block;
pub mod fft;
pub mod gmres;
pub mod modes;
pub mod pool;
pub mod shifted;
pub mod spectrum;
pub mod symbols;
pub mod tensor;
mod uncurl;
pub mod wave;
pub mod waves;

#[cfg(test)]
mod tests;

/// Why a linear solve gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum SolveError {
    #[error("{method} did not converge: the relative residual is {residual:.1e} after {iterations} iterations")]
    NotConverged { method: &'static str, iterations: usize, residual: f64 },
    #[error("a linear solve met values that are not finite")]
    NotFinite,
    #[error("the computation was interrupted")]
    Interrupted,
}

/// The operator `identity` I + `double_curl` L.
#[derive(Clone, Copy, Debug)]
pub struct Shifted {
    pub identity: f64,
    pub double_curl: f64,
}

impl Shifted {
    /// L + δ
    pub fn regularised(delta: f64) -> Self {
        Self { identity: delta, double_curl: 1.0 }
    }

    /// I + μ L
    pub fn viscous(mu: f64) -> Self {
        Self { identity: 1.0, double_curl: mu }
    }
}
