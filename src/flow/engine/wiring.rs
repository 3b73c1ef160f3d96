//! Which slots take each field between the blocks and the nodes.

use super::monomials::{NodalField, NodalScalar};
use crate::linear::space::{Evaluation, Operator, Pair, Placement, Shape, Sizes, pairs};

/// A field that passes between an unknown and the nodes.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub field: NodalField,
    pub placement: Placement,
}

/// A scalar at the nodes: the real or the imaginary part of one complex array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub pair: usize,
    pub part: usize,
}

/// All transfers in one direction, and the pairs in which their slots are transformed.
pub struct Wiring {
    pub transfers: Vec<Transfer>,
    pub pairs: Vec<Pair>,
}

impl Wiring {
    /// Only fields that `may_share` go into one pair. `length` evens out the sizes of a field and its derivatives.
    pub fn new(
        fields: impl Iterator<Item = NodalField>,
        sizes: &Sizes,
        length: f64,
        may_share: fn(&NodalField, &NodalField) -> bool,
    ) -> Self {
        let mut fields: Vec<NodalField> = fields.collect();
        fields.sort();
        fields.dedup();
        let mut wiring = Self { transfers: Vec::new(), pairs: Vec::new() };
        let mut slot = 0;
        for sharing in fields.chunk_by(may_share) {
            let first = slot;
            for &field in sharing {
                let Evaluation { shape, operator } = field.evaluation;
                let curls = if field.is_stream { -1 } else { i32::from(shape == Shape::Axial) };
                let scale = length.powi(curls + i32::from(operator == Operator::Gradient));
                wiring.transfers.push(Transfer { field, placement: Placement { slot, scale } });
                slot += field.evaluation.components(sizes).count();
            }
            wiring.pairs.extend(pairs(first..slot));
        }
        wiring
    }

    /// Where `scalar` lies at the nodes, and the factor by which it is scaled there.
    pub fn locate(&self, scalar: NodalScalar) -> (Place, f64) {
        const WIRED: &str = "every factor and target has a transfer";
        let transfer = self.transfers.iter().find(|transfer| transfer.field == scalar.field).expect(WIRED);
        let slot = transfer.placement.slot + scalar.rank;
        let pair = self.pairs.iter().position(|pair| pair.contains(&slot)).expect(WIRED);
        (Place { pair, part: slot - self.pairs[pair].start }, transfer.placement.scale)
    }

    pub fn of(&self, unknown: usize) -> Vec<Transfer> {
        self.transfers.iter().copied().filter(|transfer| transfer.field.unknown == unknown).collect()
    }
}
