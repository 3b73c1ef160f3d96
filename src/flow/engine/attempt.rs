//! What a step finds out about the flow, by which it is judged before it is accepted.
//!
//! A *square* is the volume mean of the square of a polar field or a scalar, without its mean: twice an energy, or a
//! variance. For the motion it is ⟨ω, Ψ⟩. Work, loss and gain change half of it.

use super::plan::MAX_UNKNOWNS;
use super::products::{AtNodes, MAX_SOURCES};
use crate::linear::space::ByAxis;
use bytemuck::{Pod, Zeroable};

/// What is known of a step before its length is chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beginning {
    pub at_nodes: AtNodes,
    /// The square of each unknown.
    pub squares: [ByAxis; MAX_UNKNOWNS],
}

/// Volume means that the blocks add up for one unknown.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Integrals {
    /// What the given term adds during the step.
    pub given_work: f64,
    /// What diffusion, drag and stabilisation take.
    pub loss: f64,
    /// What all terms together add.
    pub gain: f64,
    /// The square at the end of the step.
    pub square: f64,
    /// The mean square of the held values then.
    pub value_square: f64,
    /// δ ⟨Ψ, Ψ⟩ at the start of the step, less that at its end. It is the part of the square that is no motion.
    pub released_by_delta: f64,
    /// The square of Δt times the highest difference of the slopes: of their implicit parts, and of the whole.
    pub differences: [f64; 2],
    /// The mean square of the latter as a change of the equation's finest field.
    pub finest_error: ByAxis,
    /// The mean square of that field at the end of the step.
    pub finest_square: ByAxis,
    /// The mean square of what the filter has taken from it.
    pub finest_filtered: ByAxis,
}

/// What a step does to one unknown apart from its mean, or to the mean velocity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Change {
    pub square_before: f64,
    pub integrals: Integrals,
    /// What the linear sources, walls and solids add.
    pub source_work: f64,
    /// The largest root mean square of the force of walls and solids.
    pub grip: f64,
    /// The largest root mean square of all that feeds it from elsewhere.
    pub drive: f64,
    /// The same with the gradient part of a force, which does nothing but leave round-off.
    pub raw_drive: f64,
}

/// A step that has been computed, and may be accepted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attempt {
    pub dt: f64,
    pub unknowns: [Change; MAX_UNKNOWNS],
    pub mean_flow: Change,
    /// The largest rates of its stages.
    pub crossing_rate: f64,
    pub local_crossing_rate: f64,
    /// The largest speed along any axis at its start.
    pub top_speed: f64,
    /// The work of each of the plan's sources.
    pub source_works: [f64; MAX_SOURCES],
    /// The means at its end.
    pub means: [[f64; 3]; MAX_UNKNOWNS],
}

impl Change {
    pub fn square_after(&self) -> f64 {
        self.integrals.square
    }

    pub fn larger_square(&self) -> f64 {
        self.square_before.max(self.square_after())
    }

    /// What the given term and the sources add.
    pub fn work(&self) -> f64 {
        self.integrals.given_work + self.source_work
    }

    /// What the step adds to half the square beyond what its terms do.
    pub fn time_error(&self) -> f64 {
        0.5 * (self.square_after() - self.square_before) - self.integrals.gain
    }

    /// The size of the time error that diffusion and drag cause, up to the tableau's factor. Slopes that hardly change
    /// are followed well, whatever their implicit parts do; and the other way round, the change is advection's.
    pub fn decay_error(&self) -> f64 {
        let [implicit, whole] = self.integrals.differences;
        implicit.min(whole).sqrt()
    }
}

impl Attempt {
    pub(super) fn new(dt: f64, beginning: &Beginning) -> Self {
        let unknowns = beginning.squares.map(|squares| Change { square_before: squares[0], ..Change::default() });
        Self { dt, unknowns, top_speed: beginning.at_nodes.top_speed, ..Self::default() }
    }

    /// Adds what a stage has found, whose slope has the weight `duration` in the new state.
    pub(super) fn note_stage(&mut self, duration: f64, at_nodes: &AtNodes, integrals: &[Integrals; MAX_UNKNOWNS]) {
        self.crossing_rate = self.crossing_rate.max(at_nodes.crossing_rate);
        self.local_crossing_rate = self.local_crossing_rate.max(at_nodes.local_crossing_rate);
        for (work, power) in self.source_works.iter_mut().zip(at_nodes.powers) {
            *work += duration * power;
        }
        for (change, push) in self.unknowns.iter_mut().zip(&at_nodes.pushes) {
            change.source_work += duration * push.power;
            change.grip = change.grip.max(push.square.sqrt());
        }
        for (change, found) in self.unknowns.iter_mut().zip(integrals) {
            let sums: &mut [f64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut change.integrals));
            let parts: &[f64] = bytemuck::cast_slice(std::slice::from_ref(found));
            sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
        }
    }
}
