//! The length and the time that are typical of a flow, which defaults and sliders follow.

use super::definition::{Case, Variable};
use super::formula::Expressions;
use crate::dg::Formula;
use crate::dg::field::max_abs;
use std::f64::consts::{E, TAU};

const POINTS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scales {
    /// One over the wavenumber of the longest wave in the box.
    pub length: f64,
    /// The time in which the flow moves that far.
    pub time: f64,
}

impl Case {
    pub(crate) fn scales(&self) -> Scales {
        let (mesh, varying) = (self.mesh(), self.varying_axes());
        let length = (0..3).filter(|&axis| varying[axis]).map(|axis| mesh.size[axis]).fold(0.0, f64::max) / TAU;
        let along = |axis: usize| {
            let count = if varying[axis] { POINTS } else { 1 };
            (0..count).map(|i| mesh.coordinate(axis, (i as f64 + 1.0 / E) / count as f64)).collect()
        };
        let (points, formula) = ([0, 1, 2].map(along), Expressions::steady(&self.initial));
        let largest = max_abs(&[0, 1, 2].map(|component| max_abs(&formula.on_grid(component, &points))));
        let time = if self.given == Variable::Vorticity { 2.0 / largest } else { length / largest };
        Scales { length, time: if time.is_normal() { time } else { 1.0 } }
    }
}
