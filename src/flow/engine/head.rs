//! The total head q = p + ½|u|²: the potential of all that the curl takes out of the equation of motion.

use super::field_block::{FieldBlock, Scratch};
use super::state::Engine;
use crate::dg::simd::Quad;
use crate::linear::lanes::dot;
use crate::linear::space::{Evaluation, Operator, Placement, Shape};
use crate::linear::{Shifted, SolveError};
use crate::physics::{Form, Parameters};

impl Engine {
    /// The q whose gradient is nearest to all that stands under the curl in the vorticity's curl form, at `time`.
    pub fn head(&mut self, time: f64) -> Result<Vec<f64>, SolveError> {
        let scheme = self.scheme;
        self.set_scheme(scheme.with(Parameters { form: Form::Curl, ..scheme.parameters }));
        // In the curl form, all the products of the motion come back as one vector.
        let products = self.plan.unknowns[self.plan.motion].outputs[0].placement;
        let head = self.begin().and_then(|_| self.potential_of(products));
        self.set_scheme(scheme);
        let mut head = head?;
        for index in 0..self.given.len() {
            self.given[index].analyse(time, &scheme.parameters, &*self.space, &mut self.store.tiles);
            head.iter_mut().zip(self.potential_of(Placement::FIRST)?).for_each(|(sum, part)| *sum += part);
        }
        Ok(head)
    }

    /// Solves div grad q = div v for the vector v that lies in the tiles at `placement`.
    fn potential_of(&mut self, placement: Placement) -> Result<Vec<f64>, SolveError> {
        self.forget_first_products();
        let motion = self.plan.motion;
        self.in_each_block(|task| {
            let FieldBlock { block, mut tiles, sizes, scratch, .. } = task.field(motion);
            let Scratch { expanded, remainder, .. } = scratch;
            let vector = &mut expanded[..sizes.values(Shape::Polar)];
            vector.fill(Quad::ZERO);
            block.receive_values(Evaluation::direct(Shape::Polar), &tiles, placement, vector);
            let round_off = (4.0 * f64::EPSILON).powi(2) * sizes.largest_eigenvalue * dot(vector, vector);

            let potential = &mut remainder[..sizes.modes];
            potential.fill(Quad::ZERO);
            let gradient = Evaluation { shape: Shape::Scalar, operator: Operator::Gradient };
            block.receive_values(gradient, &tiles, placement, potential);
            block.solve(Shape::Scalar, Shifted::regularised(0.0), round_off, potential)?;
            block.send_values(Evaluation::direct(Shape::Scalar), potential, &mut tiles, Placement::FIRST);
            Ok(())
        })?;
        let mut components: [Vec<f64>; 3] = Default::default();
        self.collect(Shape::Scalar, [0.0; 3], components.each_mut());
        Ok(std::mem::take(&mut components[0]))
    }
}
