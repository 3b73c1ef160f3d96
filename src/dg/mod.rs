//! Nodal discontinuous Galerkin fields and operators on a pair of staggered periodic meshes.

pub mod axis_map;
pub mod basis;
pub mod field;
mod hidden;
pub mod kernel;
pub mod mesh;
pub mod operators;
pub mod simd;
pub mod stencil;

#[cfg(test)]
mod tests;

pub use field::{Field, Formula, Scalar};
pub use mesh::{Dual, Grid, Mesh, Primal};
pub use operators::Operators;

/// The highest polynomial degree N.
pub const MAX_DEGREE: usize = 7;
/// The most nodes that a cell has along one axis.
pub const MAX_NODES: usize = MAX_DEGREE + 1;

/// A matrix over the nodes of a cell along one axis, padded with zeros.
pub type Matrix = [[f64; MAX_NODES]; MAX_NODES];

/// Evaluates `$body` with the constant `$n` equal to `$nodes`, so that kernels unroll on the degree.
macro_rules! with_node_count {
    ($nodes:expr, $n:ident => $body:expr) => {
        with_node_count!(@arms $nodes, $n, $body, 1 2 3 4 5 6 7 8)
    };
    (@arms $nodes:expr, $n:ident, $body:expr, $($count:literal)*) => {
        match $nodes {
            $($count => {
                const $n: usize = $count;
                $body
            })*
            _ => unreachable!("the degree is checked where it is set"),
        }
    };
}
pub(crate) use with_node_count;
