//! Fields into the engine and out of it: as nodal values, and as the state that it holds.

use super::plan::MAX_UNKNOWNS;
use super::state::{Engine, Readiness, Record};
use super::store::{FieldBlock, Store, times};
use crate::dg::simd::Quad;
use crate::dg::{Dual, Primal};
use crate::flow::force::Loaded;
use crate::linear::lanes::{add_scaled, combine, dot};
use crate::linear::space::{Evaluation, Operator, Placement, Shape, Tiles};
use crate::linear::{Shifted, SolveError, Solved};
use crate::physics::{EQUATIONS, Equation, FieldId, Form, Parameters, STREAM};
use bytemuck::{cast_slice, cast_slice_mut};
use serde::{Deserialize, Serialize};

/// One held field, in the coordinates of its space. The next step depends on nothing else of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Held {
    pub field: FieldId,
    pub values: Vec<f64>,
    pub record: Record,
}

impl FieldBlock<'_> {
    /// Writes the values of Ψ.
    pub fn stream_values(&mut self, values: &mut [Quad]) -> Solved {
        let delta = self.unknown.regularisation;
        let negligible = self.negligible() / self.sizes.largest_eigenvalue;
        self.regularise_start()?;
        self.block.stream(self.spare[1], negligible, values)?;
        // With δ > 0, Ψ also holds the remainder of ω divided by δ.
        if delta > 0.0 && *self.has_remainder {
            let remainder = &mut self.wide[0][..values.len()];
            self.block.expand(Shape::Axial, self.start, remainder);
            combine(1.0, self.values, -1.0, remainder);
            add_scaled(1.0 / delta, remainder, values);
        }
        Ok(())
    }
}

impl Engine {
    /// The unknown that `field` belongs to.
    pub(super) fn owner(&self, field: FieldId) -> Option<usize> {
        if field == STREAM { Some(0) } else { self.equations().position(|equation| equation.owns(field)) }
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
        if parts.len() != state.len() || find(EQUATIONS[0]).is_none() {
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
        self.readiness = Readiness::Nothing;
        self.mean_squares = self.for_each_block(|task, squares: &mut [f64; MAX_UNKNOWNS]| {
            task.each_field(|unknown, part| {
                part.proposed.copy_from_slice(part.values);
                if changed == Some(unknown) {
                    change(part)?;
                }
                squares[unknown] += part.block.product(part.proposed, part.proposed);
                Ok(())
            })
        })?;
        std::mem::swap(&mut self.store.values, &mut self.store.proposed);
        changed.iter().for_each(|&unknown| self.records[unknown].start_square = self.mean_squares[unknown]);
        Ok(())
    }

    /// The unknown that holds `field`, which starts at zero if the flow lacks it.
    fn hold(&mut self, field: FieldId) -> usize {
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
        let added = self.rewrite(Some(unknown), |part| {
            part.block.receive_values(Evaluation::direct(field.shape), &part.tiles, placement, part.proposed);
            Ok(())
        });
        added.expect("adding cannot fail");
        self.records[unknown].mean.iter_mut().zip(mean).for_each(|(sum, part)| *sum += part);
    }

    pub fn set_mean(&mut self, field: FieldId, mean: [f64; 3]) {
        self.take_tiles();
        self.owner(field).iter().for_each(|&owner| self.records[owner].mean = mean);
    }

    /// Replaces a held vector by the nearest discrete curl.
    pub fn prepare(&mut self, field: FieldId) -> Solved {
        self.rewrite(self.owner(field), |part| {
            part.split().map(|()| part.block.expand(part.unknown.shape, part.start, part.proposed))
        })
    }

    /// Writes the nodal values of a field that the flow has. A component that vanishes is left empty.
    pub fn export(&mut self, field: FieldId, components: [&mut Vec<f64>; 3]) -> Solved {
        let owner = self.owner(field).expect("only the flow's own fields are asked for");
        let (_, placement) = self.frame(field.shape);
        let evaluation = Evaluation::direct(field.shape);
        self.take_tiles();
        if self.plan.unknowns[owner].equation.held == field {
            self.in_each_block(|task| {
                let mut part = task.field(owner);
                part.block.send_values(evaluation, part.values, &mut part.tiles, placement);
                Ok(())
            })?;
        } else {
            let is_stream = field == STREAM;
            self.for_each_split_block(|task, _: &mut f64| {
                let (mut part, fields) = task.field_and_copies(owner);
                let values = &mut fields[0][..part.sizes.values(field.shape)];
                if is_stream {
                    part.stream_values(values)?;
                    part.block.send_values(evaluation, values, &mut part.tiles, placement);
                } else {
                    part.regularise_start()?;
                    part.block.send(evaluation, part.spare[1], &mut part.tiles, placement, values);
                }
                Ok(())
            })?;
        }
        self.collect(field.shape, self.mean_of(field), components);
        Ok(())
    }

    /// Takes the first slots to the nodes, and adds `mean`.
    fn collect(&mut self, shape: Shape, mean: [f64; 3], mut components: [&mut Vec<f64>; 3]) {
        let (present, _) = self.frame(shape);
        let count = self.mesh.node_count();
        let mut arrays = Vec::new();
        for (component, values) in components.iter_mut().enumerate() {
            if present.clone().any(|axis| axis == component) {
                values.resize(count, 0.0);
                arrays.push(&mut values[..]);
            } else {
                values.clear();
                values.resize(if mean[component] == 0.0 { 0 } else { count }, 0.0);
            }
        }
        self.space.synthesise(&mut self.store.tiles, &mut arrays);
        for (values, mean) in components.into_iter().zip(mean).filter(|(_, mean)| *mean != 0.0) {
            values.iter_mut().for_each(|value| *value += mean);
        }
    }

    /// Gives the blocks the force at `time`, unless they have it.
    pub(super) fn load_force(&mut self, time: f64) -> Result<Loaded, SolveError> {
        let Some(force) = &mut self.force else { return Ok(Loaded::default()) };
        let moment = force.moment(time, &self.scheme.parameters);
        if let Some(loaded) = force.loaded.filter(|loaded| loaded.moment == moment) {
            return Ok(loaded);
        }
        let loaded = force.sample(&self.mesh, moment);
        let sizes = self.space.sizes();
        // The step's own tiles are never free while it runs.
        let mut tiles = force.tiles.take().unwrap_or_else(|| Tiles::new(sizes, sizes.dimensions()));
        self.space.analyse(&force.arrays(&self.mesh), &mut tiles);
        std::mem::swap(&mut self.store.tiles, &mut tiles);
        let received = self.in_each_block(|task| {
            let part = task.field(0);
            part.force.fill(Quad::ZERO);
            part.block.receive(
                Evaluation::direct(Shape::Polar),
                &part.tiles,
                Placement::FIRST,
                part.force,
                part.wide[0],
            );
            Ok(())
        });
        std::mem::swap(&mut self.store.tiles, &mut tiles);
        if let Some(force) = &mut self.force {
            force.loaded = Some(loaded);
            force.tiles = force.is_unsteady().then_some(tiles);
        }
        received.map(|()| loaded)
    }

    /// The q whose gradient is nearest to all that stands under the curl in the vorticity's curl form.
    pub fn head(&mut self, time: f64) -> Result<Vec<f64>, SolveError> {
        let scheme = self.scheme;
        self.set_scheme(scheme.with(Parameters { form: Form::Curl, ..scheme.parameters }));
        let head = self.begin().and_then(|_| self.potential_of_first_slots());
        self.set_scheme(scheme);
        let mut head = head?;
        if let Some(force) = &mut self.force {
            force.sample(&self.mesh, force.moment(time, &scheme.parameters));
            self.space.analyse(&force.arrays(&self.mesh), &mut self.store.tiles);
            head.iter_mut().zip(self.potential_of_first_slots()?).for_each(|(sum, part)| *sum += part);
        }
        Ok(head)
    }

    fn potential_of_first_slots(&mut self) -> Result<Vec<f64>, SolveError> {
        self.take_tiles();
        self.in_each_block(|task| {
            let FieldBlock { block, mut tiles, sizes, wide: [flux, potential], .. } = task.field(0);
            let flux = &mut flux[..sizes.values(Shape::Polar)];
            let potential = &mut potential[..sizes.modes];
            flux.fill(Quad::ZERO);
            potential.fill(Quad::ZERO);
            block.receive_values(Evaluation::direct(Shape::Polar), &tiles, Placement::FIRST, flux);
            block.receive_values(
                Evaluation { shape: Shape::Scalar, operator: Operator::Gradient },
                &tiles,
                Placement::FIRST,
                potential,
            );
            let round_off = (4.0 * f64::EPSILON).powi(2) * sizes.largest_eigenvalue * dot(flux, flux);
            block.solve(Shape::Scalar, Shifted::regularised(0.0), round_off, potential)?;
            block.send_values(Evaluation::direct(Shape::Scalar), potential, &mut tiles, Placement::FIRST);
            Ok(())
        })?;
        let mut components: [Vec<f64>; 3] = Default::default();
        self.collect(Shape::Scalar, [0.0; 3], components.each_mut());
        Ok(std::mem::take(&mut components[0]))
    }
}
