//! Fields into the engine and out of it: as nodal values, and as the state that it holds.

use super::field_block::FieldBlock;
use super::plan::MAX_UNKNOWNS;
use super::record::Record;
use super::state::{Cached, Engine};
use super::store::{Store, times};
use crate::dg::{Dual, Primal};
use crate::linear::Solved;
use crate::linear::space::{Evaluation, Placement, Shape};
use crate::physics::{EQUATIONS, Equation, FieldId, MOTION, STREAM};
use bytemuck::{cast_slice, cast_slice_mut};
use serde::{Deserialize, Serialize};

/// One held field, in the coordinates of its space. The next step depends on nothing else of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Held {
    pub field: FieldId,
    pub values: Vec<f64>,
    pub record: Record,
}

impl Engine {
    /// The unknown that `field` belongs to.
    pub(super) fn owner(&self, field: FieldId) -> Option<usize> {
        if field == STREAM {
            Some(self.plan.motion)
        } else {
            self.equations().position(|equation| equation.owns(field))
        }
    }

    /// The mean of `field` that the blocks lack.
    pub fn mean_of(&self, field: FieldId) -> [f64; 3] {
        self.owner(field).filter(|_| field.shape != Shape::Axial).map_or([0.0; 3], |owner| self.records[owner].mean)
    }

    /// The components that the blocks hold of a field, and the way to them from the frame of the box.
    pub(super) fn frame(&self, shape: Shape) -> (crate::dg::mesh::Axes, Placement) {
        match shape {
            Shape::Polar => (self.mesh.components::<Dual>(), Placement::FIRST),
            Shape::Axial => (self.mesh.components::<Primal>(), Placement { slot: 0, scale: self.mesh.handedness() }),
            Shape::Scalar => ([0].iter().copied(), Placement::FIRST),
        }
    }

    pub fn state(&self) -> Vec<Held> {
        let sizes = self.space.sizes();
        let length = self.plan.values();
        let held = |(unknown, &record): (&super::plan::Unknown, _)| {
            let mut values = Vec::with_capacity(4 * sizes.wavenumbers * unknown.values.len());
            for block in self.store.values.chunks(length * sizes.per_block()) {
                values.extend_from_slice(cast_slice(&block[times(&unknown.values, block.len() / length)]));
            }
            Held { field: unknown.equation.held, values, record }
        };
        self.plan.unknowns.iter().zip(&self.records).map(held).collect()
    }

    /// Takes on a state of this space; false, and no change, if it is of another.
    pub fn restore(&mut self, state: &[Held]) -> bool {
        let sizes = *self.space.sizes();
        let fits = |held: &Held| held.values.len() == 4 * sizes.wavenumbers * sizes.values(held.field.shape);
        let find = |equation: &Equation| state.iter().find(|held| held.field == equation.held && fits(held));
        let (equations, parts): (Vec<_>, Vec<_>) =
            EQUATIONS.iter().filter_map(|&equation| Some((equation, find(equation)?))).unzip();
        if parts.len() != state.len() || find(MOTION).is_none() {
            return false;
        }
        if !self.equations().map(|equation| equation.held).eq(parts.iter().map(|held| held.field)) {
            self.replan(&equations);
            self.store = Store::new(&sizes, &self.plan);
        }
        let length = self.plan.values();
        for (unknown, held) in self.plan.unknowns.iter().zip(&parts) {
            let blocks = self.store.values.chunks_mut(length * sizes.per_block());
            for (block, values) in blocks.zip(held.values.chunks(4 * unknown.values.len() * sizes.per_block())) {
                let place = times(&unknown.values, block.len() / length);
                cast_slice_mut(&mut block[place]).copy_from_slice(values);
            }
        }
        self.records = parts.iter().map(|held| held.record).collect();
        self.rewrite(None, |_| Ok(())).expect("copying cannot fail");
        true
    }

    /// Lets `change` alter the proposal of one unknown, which starts as its values, and makes that the state.
    fn rewrite(&mut self, changed: Option<usize>, change: impl Fn(&mut FieldBlock) -> Solved + Sync) -> Solved {
        self.cached = Cached::Nothing;
        self.value_squares = self.for_each_block(|task, squares: &mut [f64; MAX_UNKNOWNS]| {
            task.each_field(|unknown, held| {
                held.proposed.copy_from_slice(held.values);
                if changed == Some(unknown) {
                    change(held)?;
                }
                squares[unknown] += held.block.product(held.proposed, held.proposed);
                Ok(())
            })
        })?;
        std::mem::swap(&mut self.store.values, &mut self.store.proposed);
        if let Some(unknown) = changed {
            self.records[unknown].accounted_square = self.value_squares[unknown];
            self.records[unknown].ledger.reopen();
        }
        Ok(())
    }

    /// The unknown that holds `field`, which starts at zero if the flow lacks it.
    pub fn hold(&mut self, field: FieldId) -> usize {
        if self.owner(field).is_none() {
            let sizes = self.space.sizes();
            let mut state = self.state();
            state.push(Held {
                field,
                values: vec![0.0; 4 * sizes.wavenumbers * sizes.values(field.shape)],
                record: Record::default(),
            });
            assert!(self.restore(&state), "{} has an equation", field.name);
        }
        self.owner(field).expect("it was just added")
    }

    /// Adds nodal values, with no mean unless they are axial, and a `mean` to a held field.
    pub fn add(&mut self, field: FieldId, components: [&[f64]; 3], mean: [f64; 3]) {
        let unknown = self.hold(field);
        let (present, placement) = self.frame(field.shape);
        self.space.analyse(&present.map(|component| components[component]).collect::<Vec<_>>(), &mut self.store.tiles);
        let added = self.rewrite(Some(unknown), |held| {
            held.block.receive_values(Evaluation::direct(field.shape), &held.tiles, placement, held.proposed);
            Ok(())
        });
        added.expect("adding cannot fail");
        self.records[unknown].mean.iter_mut().zip(mean).for_each(|(sum, added)| *sum += added);
    }

    pub fn set_mean(&mut self, field: FieldId, mean: [f64; 3]) {
        self.forget_first_products();
        self.owner(field).iter().for_each(|&owner| self.records[owner].mean = mean);
    }

    /// Replaces a held vector by the nearest discrete curl.
    pub fn prepare(&mut self, field: FieldId) -> Solved {
        self.rewrite(self.owner(field), |held| {
            held.find_coordinates()?;
            held.block.expand(held.unknown.shape, held.start, held.proposed);
            Ok(())
        })
    }

    /// Writes the nodal values of a field that the flow has. A component that vanishes is left empty.
    pub fn export(&mut self, field: FieldId, components: [&mut Vec<f64>; 3]) -> Solved {
        let owner = self.owner(field).expect("only the flow's own fields are asked for");
        let (_, placement) = self.frame(field.shape);
        let evaluation = Evaluation::direct(field.shape);
        self.forget_first_products();
        if self.plan.unknowns[owner].equation.held == field {
            self.in_each_block(|task| {
                let mut held = task.field(owner);
                held.block.send_values(evaluation, held.values, &mut held.tiles, placement);
                Ok(())
            })?;
        } else {
            let is_stream = field == STREAM;
            self.for_each_block_with_coordinates(|task, _: &mut f64| {
                let (mut held, fields) = task.field_and_copies(owner);
                let values = &mut fields[0][..held.sizes.values(field.shape)];
                if is_stream {
                    held.find_stream(values)?;
                    held.block.send_values(evaluation, values, &mut held.tiles, placement);
                } else {
                    held.find_polar_field()?;
                    held.block.send(evaluation, held.scratch.polar, &mut held.tiles, placement, values);
                }
                Ok(())
            })?;
        }
        self.collect(field.shape, self.mean_of(field), components);
        Ok(())
    }

    /// Takes the first slots to the nodes, and adds `mean`.
    pub(super) fn collect(&mut self, shape: Shape, mean: [f64; 3], mut components: [&mut Vec<f64>; 3]) {
        let (present, _) = self.frame(shape);
        let count = self.mesh.node_count();
        // The slots have the component across the plane last, whichever that is.
        let mut by_slot = std::collections::BTreeMap::new();
        for (component, values) in components.iter_mut().enumerate() {
            if let Some(slot) = present.clone().position(|axis| axis == component) {
                values.resize(count, 0.0);
                by_slot.insert(slot, &mut values[..]);
            } else {
                values.clear();
                values.resize(if mean[component] == 0.0 { 0 } else { count }, 0.0);
            }
        }
        self.space.synthesise(&mut self.store.tiles, &mut by_slot.into_values().collect::<Vec<_>>());
        for (values, mean) in components.into_iter().zip(mean).filter(|(_, mean)| *mean != 0.0) {
            values.iter_mut().for_each(|value| *value += mean);
        }
    }
}
