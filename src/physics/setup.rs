//! What an equation may know of the flow that it is part of.

use super::parameters::Parameters;

pub struct Setup<'a> {
    pub parameters: &'a Parameters,
    /// Whether the case gives a force.
    pub is_forced: bool,
    /// The largest h along the axes on which the flow depends.
    pub widest_cell: f64,
    /// The wavenumber of the longest wave along those axes.
    pub lowest_wavenumber: f64,
    /// The setting, or zero at a degree that has no stabilisation.
    pub stabilisation: f64,
    /// The axis that points up.
    pub up: usize,
    /// The axis across the plane, if the flow is computed on one and its velocity lies in it.
    pub plane_across: Option<usize>,
}
