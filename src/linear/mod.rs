//! The linear operators and their solves, in two [`space`]s. Nothing here knows an equation.
//!
//! Every operator is block-circulant, so a Fourier transform over the cells splits it into small
//! independent blocks, one a wavenumber. [`waves`] is that transform, [`symbols`] and [`modes`] factor
//! the curl of a block, and [`uncurl`], [`shifted`] and [`scalar`] solve with the factors. [`nodal`] and
//! [`gmres`] need none of this, and check it.

mod factored;
pub mod fft;
pub mod gmres;
pub mod lanes;
mod modes;
pub mod nodal;
mod paths;
pub mod pool;
mod scalar;
mod shifted;
pub mod space;
pub mod spectrum;
mod symbols;
pub mod tensor;
mod uncurl;
mod upcoming;
mod wave;
mod wave_block;
pub mod waves;
#[cfg(target_arch = "x86_64")]
mod wide_tensor;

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

pub type Solved = Result<(), SolveError>;

/// The operator `identity` I + `double_curl` L + `roughness` D, with D as in [`space::Block::add_rough`].
#[derive(Clone, Copy, Debug)]
pub struct Shifted {
    pub identity: f64,
    pub double_curl: f64,
    pub roughness: f64,
}

impl Shifted {
    /// The operator L + δ.
    pub fn regularised(delta: f64) -> Self {
        Self { identity: delta, double_curl: 1.0, roughness: 0.0 }
    }

    /// The operator I + μ L.
    pub fn viscous(mu: f64) -> Self {
        Self { identity: 1.0, double_curl: mu, roughness: 0.0 }
    }
}
