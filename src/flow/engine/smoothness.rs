//! How fine the structure of the held fields has become.

use super::plan::MAX_UNKNOWNS;
use super::state::Engine;
use super::values::add_by_axis;
use crate::linear::SolveError;
use crate::linear::lanes::combine;
use crate::linear::space::{ByAxis, Evaluation, NodalArrays, Operator, Placement, Shape, Totals};
use bytemuck::{Pod, Zeroable};

/// Two mean squares of an equation's finest field v.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Roughness {
    /// That of v itself.
    pub square: ByAxis,
    /// What the other mesh cannot hold of it: |v|² − |A v|².
    pub rough_square: ByAxis,
}

impl Engine {
    pub fn roughness(&mut self) -> Result<[Roughness; MAX_UNKNOWNS], SolveError> {
        self.for_each_block_with_coordinates(|task, sums: &mut [Roughness; MAX_UNKNOWNS]| {
            task.each_field(|index, field| {
                let shape = field.unknown.equation.finest().shape;
                let length = field.sizes.values(shape);
                let finest = &mut field.scratch.expanded[..length];
                if shape == field.unknown.shape {
                    finest.copy_from_slice(field.values);
                } else {
                    field.block.expand(shape, field.start, finest);
                }
                let rough = &mut field.scratch.remainder[..length];
                rough.copy_from_slice(finest);
                field.block.round_trip(shape, rough);
                combine(1.0, finest, -1.0, rough);
                add_by_axis(&mut sums[index].square, field.block.products_by_axis(finest, finest));
                add_by_axis(&mut sums[index].rough_square, field.block.products_by_axis(finest, rough));
                Ok(())
            })
        })
    }

    /// The largest |grad v| over the nodes of the scalar that this unknown holds.
    pub fn steepest_gradient(&mut self, unknown: usize) -> Result<f64, SolveError> {
        self.forget_first_products();
        self.in_each_block(|task| {
            let mut field = task.field(unknown);
            let gradient = Evaluation { shape: Shape::Scalar, operator: Operator::Gradient };
            field.block.send_values(gradient, field.values, &mut field.tiles, Placement::FIRST);
            Ok(())
        })?;
        let pairs = &[0..2, 2..3][..self.mesh.dimensions() - 1];
        let totals =
            self.space.through_nodes(&mut self.store.tiles, pairs, &[], &|NodalArrays { values, length, .. }| {
                let mut totals = Totals::default();
                for node in 0..length {
                    for lane in 0..4 {
                        let parts = (0..pairs.len()).flat_map(|pair| values[pair * length + node]);
                        totals.maxima[0] = totals.maxima[0].max(parts.map(|part| part.0[lane].powi(2)).sum());
                    }
                }
                totals
            });
        Ok(totals.maxima[0].sqrt())
    }
}
