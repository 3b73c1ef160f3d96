//! The grips of walls and solids in the pass over the nodes. They read a stage's values before the products overwrite
//! them, and add their forces afterwards.

use super::plan::{Hold, MAX_UNKNOWNS, MeanCoupling, Plan};
use super::state::Engine;
use crate::case::expression::Moment;
use crate::dg::simd::{Quad, accelerate};
use crate::flow::scheme::Scheme;
use crate::linear::SolveError;
use crate::linear::fft::Complex;
use crate::linear::space::NodalArrays;
use crate::solid::{Geometry, Grips, Order, Push, Role, in_box};

/// By time order: σ Δt, and the most that it may be together with the stabilisation's τ s Δt.
const GAINS: [[f64; 2]; 3] = [[0.5, 1.0], [1.0, 1.7], [1.5, 2.5]];
const LEAST_GAIN: f64 = 0.3;

/// One pass of the grips over the nodes.
pub(super) struct Holding<'a> {
    pub grips: &'a Grips,
    pub plan: &'a Plan,
    pub scheme: &'a Scheme,
    /// Of each unknown, in the frame of the upright mesh.
    pub means: &'a [[f64; 3]],
    /// Whether the stage is the first of its step, which renews λ.
    pub is_first: bool,
}

impl Holding<'_> {
    fn gain(&self) -> f64 {
        let [usual, most] = GAINS[self.scheme.tableau.order as usize - 1];
        let explicit = if self.scheme.parameters.long_steps { 0.0 } else { self.scheme.stabilisation };
        usual.min(most - explicit * self.scheme.courant).max(LEAST_GAIN)
    }

    fn diffusivity(&self, hold: &Hold) -> f64 {
        let linear = self.plan.unknowns[hold.unknown].linear;
        linear.diffusion + linear.artificial_diffusion
    }

    /// What turns the force of a grip into what its unknown is sent. Insulation gives the flux +χ κ grad c.
    fn coefficient(&self, hold: &Hold) -> f64 {
        if matches!(hold.role, Role::Insulates(_)) { -self.diffusivity(hold) } else { 1.0 }
    }

    /// Runs `multiply` on the arrays of one group, with the grips around it.
    pub fn around<T>(&self, arrays: NodalArrays, multiply: impl FnOnce(NodalArrays) -> T) -> T {
        let NodalArrays { group, values, length } = arrays;
        self.plan.holds.iter().for_each(|hold| self.pull(hold, group, values, length));
        let result = multiply(NodalArrays { group, values: &mut *values, length });
        for hold in &self.plan.holds {
            let patch = self.grips.grip(hold.grip).patch(group);
            let coefficient = self.coefficient(hold);
            for (rank, output) in hold.outputs.iter().enumerate() {
                let array = &mut values[output.pair * length..][..length];
                for (place, force) in patch.forces(rank) {
                    let sum = &mut array[place][output.part].0;
                    *sum = std::array::from_fn(|lane| sum[lane] + coefficient * force.0[lane]);
                }
            }
        }
        result
    }

    fn pull(&self, hold: &Hold, group: usize, values: &[Complex], length: usize) {
        let mut patch = self.grips.grip(hold.grip).patch(group);
        let holds_a_value = matches!(hold.role, Role::Holds(_));
        let renewal = (self.is_first && holds_a_value).then(|| self.grips.rates(self.gain(), self.diffusivity(hold)));
        let per_scale = hold.input_scale.recip();
        if let (Some(rates), Role::Holds(field)) = (&renewal, hold.role) {
            patch.shape_edges(self.grips.profiles(field, rates.diffusivity));
        }
        accelerate!(_isa => {
            if let Some(rates) = &renewal {
                patch.tighten(rates);
            }
            for (rank, input) in hold.inputs.iter().enumerate() {
                let array = &values[input.pair * length..][..length];
                let value = |place: usize| {
                    let [a, b, c, d] = array[place][input.part].0;
                    Quad([a * per_scale, b * per_scale, c * per_scale, d * per_scale])
                };
                let mean = if holds_a_value { self.means[hold.unknown][rank] } else { 0.0 };
                if let Some(rates) = &renewal {
                    patch.renew(rank, rates.gain, mean, value);
                }
                patch.pull(rank, mean, value);
            }
        });
    }

    /// What the pass has done to each unknown. The mean is in the frame of the box.
    pub fn pushes(&self) -> [Push; MAX_UNKNOWNS] {
        let mut pushes = [Push::default(); MAX_UNKNOWNS];
        for hold in &self.plan.holds {
            let push = self.grips.grip(hold.grip).push();
            let sum = &mut pushes[hold.unknown];
            sum.power += self.coefficient(hold) * push.power;
            if matches!(hold.role, Role::Holds(_)) {
                sum.mean = in_box(&self.grips.geometry.mesh, push.mean);
                sum.square = push.square;
            }
        }
        pushes
    }
}

impl Engine {
    pub fn grips(&self) -> Option<&Grips> {
        self.grips.as_ref()
    }

    /// The grips, for a change on which the next stage depends.
    pub fn grips_mut(&mut self) -> Option<&mut Grips> {
        if self.grips.is_some() {
            self.forget_first_products();
        }
        self.grips.as_mut()
    }

    /// Replaces the sides and solids. Nodes that stay held keep their memory.
    pub fn set_geometry(&mut self, geometry: Option<Geometry>, moment: Moment) {
        let state = self.grips.as_ref().map(Grips::state);
        let order = self.grips.take().map(Grips::into_order);
        self.grips = geometry.map(|geometry| Grips::new(geometry, order.unwrap_or_else(|| self.order()), moment));
        self.replan(&self.equations().collect::<Vec<_>>());
        self.store.refit(self.space.sizes(), &self.plan);
        if let (Some(grips), Some(state)) = (&mut self.grips, state) {
            grips.restore(&state);
        }
    }

    fn order(&self) -> Order {
        let numbers: Vec<f64> = (1..=self.mesh.node_count()).map(|number| number as f64).collect();
        let arranged = self.space.arrange(&numbers);
        let mut lanes = vec![0; numbers.len()];
        for (lane, number) in arranged.iter().flat_map(|quad| quad.0).enumerate().filter(|(_, number)| *number > 0.0) {
            lanes[number as usize - 1] = lane;
        }
        let groups = self.space.groups();
        Order { lanes, groups, length: arranged.len() / groups, masses: self.mesh.masses() }
    }

    /// The mean of all that accelerates the fluid at `time`, along the axes on which the sides hold the mean velocity.
    /// A uniform gradient of pressure balances it.
    pub fn held_acceleration(&mut self, time: f64) -> Result<[f64; 3], SolveError> {
        let motion = self.plan.motion;
        let mut sum = self.begin()?.at_nodes.pushes[motion].mean;
        for term in self.given.iter_mut().filter(|term| term.unknown == motion) {
            term.load(time, &self.scheme.parameters, &*self.space)?;
            sum.iter_mut().zip(term.current().mean).for_each(|(sum, part)| *sum += part);
        }
        for &MeanCoupling { from, target, coefficient } in &self.plan.mean_couplings {
            if target[0] == motion {
                sum[target[1]] += coefficient * self.records[from[0]].mean[from[1]];
            }
        }
        let drag = self.plan.unknowns[motion].linear.drag;
        let of_axis = |axis: usize| sum[axis] - drag * self.records[motion].mean[axis];
        Ok([0, 1, 2].map(|axis| if self.mesh.is_periodic(axis) { 0.0 } else { of_axis(axis) }))
    }
}
