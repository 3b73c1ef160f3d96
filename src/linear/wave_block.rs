//! Some waves as a [`Block`]: their factors, and the way between them and their columns of the tiles.

use super::factored::Factored;
use super::lanes::{add_scaled, dot};
use super::modes::Modes;
use super::shifted::SolveScratch;
use super::space::{
    Block, ByAxis, Columns, Component, Divergence, Evaluation, NO_AXIS, Operator, Placement, Shape, Sizes, Tile,
    receive_in_two_steps, send_in_two_steps, send_stream_in_two_steps,
};
use super::symbols::{Factor, Symbols};
use super::tensor::{FROM_NODES, TO_NODES, WITHIN, mix};
use super::wave::Phase;
use super::{Shifted, SolveError, Solved};
use crate::dg::simd::{Isa, Quad, vectorised};
use std::ops::Range;

pub struct Scratch {
    solve: SolveScratch,
    amplitudes: [Vec<Quad>; 2],
    field: Vec<Quad>,
}

impl Scratch {
    pub fn new(sizes: &Sizes) -> Self {
        let amplitudes = [(); 2].map(|()| vec![Quad::ZERO; sizes.amplitudes]);
        Self { solve: SolveScratch::new(sizes), amplitudes, field: vec![Quad::ZERO; sizes.values(Shape::Polar)] }
    }
}

pub struct WaveBlock<'a, I> {
    pub isa: I,
    pub sizes: &'a Sizes,
    pub waves: &'a [Factored<'a, I>],
    pub weights: &'a [f64],
    pub scratch: &'a mut Scratch,
    /// The Gauss weights of a cell along one axis.
    pub node_weights: &'a [f64],
    /// Makes the forward transform over the cells the adjoint of the inverse one.
    pub analysis_scale: f64,
}

/// Asks for the same `tile` of the next block, which another thread may have written. Asked for a column at a time,
/// the tiles arrive while this block is computed.
#[inline(always)]
fn prefetch_next(isa: impl Isa, tile: &Tile, block_width: usize) {
    isa.prefetch(std::ptr::from_ref(tile).wrapping_add(block_width), 1);
}

/// Deals one scalar, already at the nodes of the cell, into a column of tiles.
#[inline(always)]
fn deal(isa: impl Isa, phase: Phase, values: &[Quad], tiles: &mut Columns, slot: usize) {
    let width = tiles.ncols();
    let (full, rest) = values.as_chunks::<4>();
    let mut column = tiles.column_mut(slot);
    for (group, nodes) in full.iter().enumerate() {
        prefetch_next(isa, &column[group], width);
        column[group].0 = isa.transpose(phase.times(isa, *nodes));
    }
    // The last group is filled with copies of the last node.
    if let Some(&last) = rest.last() {
        column[full.len()].0 = isa.transpose(phase.times(isa, [rest[0], *rest.get(1).unwrap_or(&last), last, last]));
    }
}

/// The adjoint of [`deal`].
#[inline(always)]
fn collect(isa: impl Isa, phase: Phase, tiles: &Columns, slot: usize, values: &mut [Quad]) {
    let phase = phase.conjugate(isa);
    let (full, rest) = values.as_chunks_mut::<4>();
    let column = tiles.column(slot);
    for (group, nodes) in full.iter_mut().enumerate() {
        prefetch_next(isa, &column[group], tiles.ncols());
        *nodes = phase.times(isa, isa.transpose(column[group].0));
    }
    if !rest.is_empty() {
        let nodes = phase.times(isa, isa.transpose(column[full.len()].0));
        for (index, value) in nodes.into_iter().enumerate() {
            if let Some(node) = rest.get_mut(index) {
                *node = value;
            }
        }
    }
}

/// The factors to and from the nodes.
type Passage = fn(&Symbols) -> &[Factor; 2];

fn passage(evaluation: Evaluation) -> Passage {
    if evaluation.operator == Operator::Identity { |s| &s.own_nodes } else { |s| &s.other_nodes }
}

/// Whether it is one of the curl form's two evaluations, on which one tensor product does the work of two.
fn has_shortcut(evaluation: Evaluation) -> bool {
    matches!(
        (evaluation.shape, evaluation.operator),
        (Shape::Polar, Operator::Identity) | (Shape::Axial, Operator::Projection)
    )
}

#[inline(always)]
fn shortcut(shape: Shape, symbols: &Symbols) -> &[Factor; 2] {
    if shape == Shape::Polar { &symbols.velocity_nodes } else { &symbols.vorticity_nodes }
}

#[inline(always)]
fn table(shape: Shape, modes: &Modes) -> &[f64] {
    if shape == Shape::Polar { &modes.velocity } else { &modes.vorticity }
}

impl<'a, I> WaveBlock<'a, I> {
    /// Each wave, with its places among the values of this `shape` and among their coordinates.
    #[inline(always)]
    fn places(&self, shape: Shape) -> impl Iterator<Item = (&'a Factored<'a, I>, [Range<usize>; 2])> + use<'a, I> {
        let values = self.sizes.values(shape);
        let coordinates = self.sizes.coordinates(shape);
        (0..).zip(self.waves).map(move |(rank, wave)| {
            (wave, [rank * values..(rank + 1) * values, rank * coordinates..(rank + 1) * coordinates])
        })
    }

    /// The column of `slot` for each wave.
    #[inline(always)]
    fn columns(&self, tiles: &Columns, slot: usize) -> impl Iterator<Item = usize> + use<I> {
        let slots = tiles.ncols() / self.waves.len();
        (0..).map(move |rank| rank * slots + slot)
    }
}

impl<I: Isa> WaveBlock<'_, I> {
    /// Sends a field that a `table` of the modes and one tensor product, `to_nodes`, make of `coordinates`.
    fn send_directly(
        &mut self,
        evaluation: Evaluation,
        coordinates: &[Quad],
        table: impl Fn(&Modes) -> &[f64],
        to_nodes: impl Fn(&Symbols) -> &Factor,
        tiles: &mut Columns,
        placement: Placement,
    ) {
        let isa = self.isa;
        let sizes = self.sizes;
        let shape = evaluation.shape;
        let places = self.places(shape).zip(self.columns(tiles, placement.slot));
        let field = &mut self.scratch.field;
        vectorised!(isa, {
            for ((wave, [_, own]), column) in places {
                wave.components(table(wave.modes), &coordinates[own], field);
                wave.apply::<TO_NODES>(shape, &to_nodes, field);
                for (rank, direction) in sizes.directions(shape).enumerate() {
                    let phase = wave.wave.phase(
                        isa,
                        evaluation,
                        Component { rank, direction, derivative: None },
                        placement.scale,
                    );
                    deal(isa, phase, &field[rank * sizes.modes..][..sizes.modes], tiles, column + rank);
                }
            }
        });
    }
}

impl<I: Isa> Block for WaveBlock<'_, I> {
    fn weights(&self) -> &[f64] {
        self.weights
    }

    fn expect(&self, own: &[Quad], distance: usize) {
        self.waves[0].upcoming.note(own.as_ptr().wrapping_add(distance), own.len());
    }

    fn expand(&mut self, shape: Shape, coordinates: &[Quad], values: &mut [Quad]) {
        for (wave, [to, from]) in self.places(shape) {
            match shape {
                Shape::Polar => wave.velocity(&coordinates[from], &mut values[to]),
                Shape::Axial => wave.curl(&coordinates[from], &mut values[to]),
                Shape::Scalar => return values.copy_from_slice(coordinates),
            }
        }
    }

    fn contract(&mut self, shape: Shape, values: &mut [Quad], coordinates: &mut [Quad]) {
        if shape == Shape::Scalar {
            return add_scaled(1.0, values, coordinates);
        }
        for (wave, [from, to]) in self.places(shape) {
            let values = &mut values[from];
            wave.apply::<WITHIN>(
                shape,
                |s| if shape == Shape::Polar { &s.inverse_velocity } else { &s.potential },
                values,
            );
            vectorised!(self.isa, wave.add_amplitudes(table(shape, wave.modes), values, &mut coordinates[to]));
        }
    }

    fn project(&mut self, coordinates: &mut [Quad]) -> Solved {
        if self.sizes.three_components {
            self.places(Shape::Polar).for_each(|(wave, [_, own])| wave.exclude(&mut coordinates[own]));
        }
        Ok(())
    }

    fn uncurl(
        &mut self,
        values: &[Quad],
        negligible: f64,
        coordinates: &mut [Quad],
        remainder: &mut [Quad],
    ) -> Result<bool, SolveError> {
        self.places(Shape::Axial).try_fold(false, |found, (wave, [from, to])| {
            let Scratch { solve, amplitudes: [correction, _], .. } = &mut *self.scratch;
            let remainder = &mut remainder[from.clone()];
            Ok(wave.uncurl(&values[from], negligible, &mut coordinates[to], remainder, correction, solve)? || found)
        })
    }

    fn stream(&mut self, coordinates: &[Quad], negligible: f64, values: &mut [Quad]) -> Solved {
        self.places(Shape::Axial).try_for_each(|(wave, [to, from])| {
            let Scratch { solve, amplitudes, field } = &mut *self.scratch;
            wave.stream_function(&coordinates[from], negligible, &mut values[to], field, amplitudes, solve)
        })
    }

    fn solve(&mut self, shape: Shape, operator: Shifted, tolerance: f64, coordinates: &mut [Quad]) -> Solved {
        self.places(shape).try_for_each(|(wave, [_, own])| {
            let Scratch { solve, field, .. } = &mut *self.scratch;
            match shape {
                Shape::Scalar => wave.solve_scalar(operator, tolerance, &mut coordinates[own], field, solve),
                _ => wave.solve(operator, tolerance, &mut coordinates[own], solve),
            }
        })
    }

    fn round_trip(&mut self, shape: Shape, values: &mut [Quad]) {
        self.places(shape)
            .for_each(|(wave, [own, _])| wave.apply::<WITHIN>(shape, |s| &s.round_trip, &mut values[own]));
    }

    fn smooth(&mut self, coordinates: &[Quad], smoothed: &mut [Quad]) {
        let isa = self.isa;
        let places = self.places(Shape::Polar);
        let field = &mut self.scratch.field;
        vectorised!(isa, {
            for (wave, [_, own]) in places {
                wave.components(&wave.modes.velocity, &coordinates[own.clone()], field);
                wave.apply::<WITHIN>(Shape::Polar, |s| &s.velocity_round_trip, field);
                mix::<true>(isa, wave.sizes.modes, &wave.modes.velocity, field, &mut smoothed[own], |_, product| {
                    product
                });
            }
        });
    }

    fn add_rough(&mut self, factor: f64, coordinates: &[Quad], sum: &mut [Quad]) {
        let isa = self.isa;
        vectorised!(isa, {
            for (wave, [_, own]) in self.places(Shape::Polar) {
                for ((sum, &value), entry) in
                    sum[own.clone()].iter_mut().zip(&coordinates[own]).zip(&wave.modes.roughness)
                {
                    *sum = isa.mul_add(isa.splat(factor * entry), value, *sum);
                }
            }
        });
    }

    fn has_diagonals(&self) -> bool {
        true
    }

    fn lumped_slope(&mut self, rates: Shifted, weight: f64, [known, explicit]: [&[Quad]; 2], slope: &mut [Quad]) {
        for (wave, [_, own]) in self.places(Shape::Polar) {
            let terms = [&known[own.clone()], &explicit[own.clone()]];
            wave.lumped_slope(rates, weight, terms, &mut slope[own], &mut self.scratch.solve);
        }
    }

    fn products_by_axis(&self, a: &[Quad], b: &[Quad]) -> ByAxis {
        let length = a.len() / self.waves.len();
        let mut products = ByAxis::default();
        for ((wave, a), b) in self.waves.iter().zip(a.chunks(length)).zip(b.chunks(length)) {
            let product = wave.wave.weight * dot(a, b);
            products[0] += product;
            for axis in (0..3).filter(|&axis| wave.wave.wavenumber[axis] != 0) {
                products[1 + axis] += product;
            }
        }
        products
    }

    fn gradient_square(&mut self, values: &[Quad]) -> f64 {
        let squares = self.places(Shape::Scalar).map(|(wave, [own, _])| {
            let Scratch { solve, field, .. } = &mut *self.scratch;
            wave.wave.weight * wave.gradient_square(&values[own], field, solve)
        });
        squares.sum()
    }

    fn mean(&mut self, shape: Shape, values: &[Quad]) -> [f64; 3] {
        let Factored { isa, sizes, wave, .. } = self.waves[0];
        let mut means = [0.0; 3];
        if wave.wavenumber == [0; 3] {
            let nodal = &mut self.scratch.field[..sizes.values(shape)];
            nodal.copy_from_slice(&values[..nodal.len()]);
            self.waves[0].apply::<TO_NODES>(shape, |s| &s.own_nodes[0], nodal);
            for (component, nodal) in Evaluation::direct(shape).components(sizes).zip(nodal.chunks(sizes.modes)) {
                let phase = wave.phase(isa, Evaluation::direct(shape), component, 1.0);
                for (node, value) in nodal.iter().enumerate() {
                    let along = |axis: usize| self.node_weights[node / sizes.nodes.pow(axis as u32) % sizes.nodes];
                    let weight: f64 = (0..sizes.dimensions()).map(along).product();
                    means[component.rank] += weight * phase.times(isa, [*value])[0].0[0];
                }
            }
        }
        means
    }

    fn mixed_product(&mut self, polar: &[Quad], axial: &[Quad]) -> f64 {
        let isa = self.isa;
        let places = self.places(Shape::Axial);
        let projected = &mut self.scratch.field;
        let mut sum = 0.0;
        // The phase of an axial vector over that of a polar one is the same for every component.
        let evaluation = Evaluation { shape: Shape::Axial, operator: Operator::Projection };
        for (wave, [own, _]) in places {
            projected.copy_from_slice(&axial[own.clone()]);
            wave.apply::<WITHIN>(Shape::Axial, |s| &s.projection, projected);
            vectorised!(isa, {
                let phase =
                    wave.wave.phase(isa, evaluation, Component { rank: 0, direction: 0, derivative: None }, 1.0);
                for value in projected.iter_mut() {
                    [*value] = phase.times(isa, [*value]);
                }
            });
            sum += wave.wave.weight * dot(&polar[own], projected);
        }
        sum
    }

    fn send_values(&mut self, evaluation: Evaluation, values: &[Quad], tiles: &mut Columns, placement: Placement) {
        let isa = self.isa;
        let modes = self.sizes.modes;
        let passage = passage(evaluation);
        for (slot, component) in (placement.slot..).zip(evaluation.components(self.sizes)) {
            let places = self.places(evaluation.shape).zip(self.columns(tiles, slot));
            let nodal = &mut self.scratch.field[..modes];
            vectorised!(isa, {
                for ((wave, [own, _]), column) in places {
                    nodal.copy_from_slice(&values[own.start + component.rank * modes..][..modes]);
                    wave.apply_along::<TO_NODES>(component.derivative.unwrap_or(NO_AXIS), |s| &passage(s)[0], nodal);
                    deal(isa, wave.wave.phase(isa, evaluation, component, placement.scale), nodal, tiles, column);
                }
            });
        }
    }

    fn receive_values(&mut self, evaluation: Evaluation, tiles: &Columns, placement: Placement, values: &mut [Quad]) {
        let isa = self.isa;
        let modes = self.sizes.modes;
        let passage = passage(evaluation);
        let scale = placement.scale * self.analysis_scale;
        for (slot, component) in (placement.slot..).zip(evaluation.components(self.sizes)) {
            let places = self.places(evaluation.shape).zip(self.columns(tiles, slot));
            let nodal = &mut self.scratch.field[..modes];
            vectorised!(isa, {
                for ((wave, [own, _]), column) in places {
                    collect(isa, wave.wave.phase(isa, evaluation, component, scale), tiles, column, nodal);
                    wave.apply_along::<FROM_NODES>(component.derivative.unwrap_or(NO_AXIS), |s| &passage(s)[1], nodal);
                    add_scaled(1.0, nodal, &mut values[own.start + component.rank * modes..]);
                }
            });
        }
    }

    fn send_divergence(&mut self, shape: Shape, kind: Divergence, values: &[Quad], tiles: &mut Columns, slot: usize) {
        let isa = self.isa;
        let modes = self.sizes.modes;
        let dimensions = self.sizes.dimensions();
        let is_compatible = kind == Divergence::Compatible;
        let places = self.places(shape).zip(self.columns(tiles, slot));
        let terms = &mut self.scratch.field;
        // Every ∂_i v_i has the phase of the first.
        let evaluation = Evaluation { shape, operator: Operator::Gradient };
        let component = Component { rank: 0, direction: 0, derivative: Some(0) };
        vectorised!(isa, {
            for ((wave, [own, _]), column) in places {
                terms.copy_from_slice(&values[own]);
                wave.apply::<TO_NODES>(
                    shape,
                    |s| if is_compatible { &s.compatible_to_nodes } else { &s.other_nodes[0] },
                    terms,
                );
                let (sum, others) = terms.split_at_mut(modes);
                // Nothing varies along a flat axis.
                others.chunks(modes).take(dimensions - 1).for_each(|term| add_scaled(1.0, term, sum));
                deal(isa, wave.wave.phase(isa, evaluation, component, 1.0), sum, tiles, column);
            }
        });
    }

    fn send(
        &mut self,
        evaluation: Evaluation,
        coordinates: &[Quad],
        tiles: &mut Columns,
        placement: Placement,
        spare: &mut [Quad],
    ) {
        if !has_shortcut(evaluation) {
            return send_in_two_steps(self, evaluation, coordinates, tiles, placement, spare);
        }
        let shape = evaluation.shape;
        self.send_directly(
            evaluation,
            coordinates,
            |modes| table(shape, modes),
            |s| &shortcut(shape, s)[0],
            tiles,
            placement,
        );
    }

    fn send_stream(
        &mut self,
        evaluation: Evaluation,
        coordinates: &[Quad],
        negligible: f64,
        tiles: &mut Columns,
        placement: Placement,
        spare: &mut [Quad],
    ) -> Solved {
        let needs_no_solve = !self.sizes.three_components && self.waves.iter().all(|wave| wave.modes.complete);
        if !needs_no_solve || !has_shortcut(evaluation) {
            return send_stream_in_two_steps(self, evaluation, coordinates, negligible, tiles, placement, spare);
        }
        self.send_directly(evaluation, coordinates, |modes| &modes.inverse, |s| &s.stream_nodes, tiles, placement);
        Ok(())
    }

    fn receive(
        &mut self,
        evaluation: Evaluation,
        tiles: &Columns,
        placement: Placement,
        coordinates: &mut [Quad],
        spare: &mut [Quad],
    ) {
        if !has_shortcut(evaluation) {
            return receive_in_two_steps(self, evaluation, tiles, placement, coordinates, spare);
        }
        let isa = self.isa;
        let sizes = self.sizes;
        let shape = evaluation.shape;
        let scale = placement.scale * self.analysis_scale;
        let places = self.places(shape).zip(self.columns(tiles, placement.slot));
        let field = &mut self.scratch.field;
        vectorised!(isa, {
            for ((wave, [_, own]), column) in places {
                for (rank, direction) in sizes.directions(shape).enumerate() {
                    let phase =
                        wave.wave.phase(isa, evaluation, Component { rank, direction, derivative: None }, scale);
                    collect(isa, phase, tiles, column + rank, &mut field[rank * sizes.modes..][..sizes.modes]);
                }
                wave.apply::<FROM_NODES>(shape, |s| &shortcut(shape, s)[1], field);
                wave.add_amplitudes(table(shape, wave.modes), field, &mut coordinates[own]);
            }
        });
    }
}
