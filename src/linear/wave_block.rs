//! One wavenumber as a [`Block`]: its factors, and the way between it and its columns of the tiles.

use super::factored::Factored;
use super::lanes::{add_scaled, dot};
use super::shifted::SolveScratch;
use super::space::{
    Block, Columns, Divergence, Gate, Leg, NO_AXIS, Operator, Route, Shape, Sizes, receive_in_two_steps,
    send_in_two_steps,
};
use super::symbols::{Factor, Symbols};
use super::tensor::{FROM_NODES, TO_NODES, WITHIN, mix};
use super::wave::Phase;
use super::{Shifted, SolveError, Solved};
use crate::dg::simd::{Isa, Quad, vectorised};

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
    pub factored: Factored<'a, I>,
    pub scratch: &'a mut Scratch,
    /// The Gauss weights of a cell along one axis.
    pub weights: &'a [f64],
    /// Makes the forward transform over the cells the adjoint of the inverse one.
    pub analysis_scale: f64,
}

/// Deals one scalar, already at the nodes of the cell, into a column of tiles.
#[inline(always)]
fn deal(isa: impl Isa, phase: Phase, values: &[Quad], tiles: &mut Columns, slot: usize) {
    let ((full, rest), mut column) = (values.as_chunks::<4>(), tiles.column_mut(slot));
    for (group, nodes) in full.iter().enumerate() {
        column[group] = isa.transpose(phase.times(isa, *nodes));
    }
    // The last group is filled with copies of the last node.
    if let Some(&last) = rest.last() {
        column[full.len()] = isa.transpose(phase.times(isa, [rest[0], *rest.get(1).unwrap_or(&last), last, last]));
    }
}

/// The adjoint of [`deal`].
#[inline(always)]
fn collect(isa: impl Isa, phase: Phase, tiles: &Columns, slot: usize, values: &mut [Quad]) {
    let (phase, (full, rest), column) = (phase.conjugate(isa), values.as_chunks_mut::<4>(), tiles.column(slot));
    for (group, nodes) in full.iter_mut().enumerate() {
        *nodes = phase.times(isa, isa.transpose(column[group]));
    }
    if !rest.is_empty() {
        let nodes = phase.times(isa, isa.transpose(column[full.len()]));
        for (index, value) in nodes.into_iter().enumerate() {
            if let Some(node) = rest.get_mut(index) {
                *node = value;
            }
        }
    }
}

/// The factors to and from the nodes.
type Passage = fn(&Symbols) -> &[Factor; 2];

impl<'a, I: Isa> WaveBlock<'a, I> {
    /// The routes of the curl form, on which one tensor product does the work of two.
    fn shortcut(&self, route: Route) -> Option<(&'a [f64], Passage)> {
        let modes = self.factored.modes;
        match (route.shape, route.operator) {
            (Shape::Polar, Operator::Identity) => Some((&modes.velocity, |s| &s.velocity_nodes)),
            (Shape::Axial, Operator::Projection) => Some((&modes.vorticity, |s| &s.vorticity_nodes)),
            _ => None,
        }
    }

    fn passage(route: Route) -> Passage {
        if route.operator == Operator::Identity { |s| &s.own_nodes } else { |s| &s.other_nodes }
    }
}

impl<I: Isa> Block for WaveBlock<'_, I> {
    fn weight(&self) -> f64 {
        self.factored.wave.weight
    }

    fn expand(&mut self, shape: Shape, coordinates: &[Quad], values: &mut [Quad]) {
        match shape {
            Shape::Polar => self.factored.velocity(coordinates, values),
            Shape::Axial => self.factored.curl(coordinates, values),
            Shape::Scalar => values.copy_from_slice(coordinates),
        }
    }

    fn contract(&mut self, shape: Shape, values: &mut [Quad], coordinates: &mut [Quad]) {
        let factored = &self.factored;
        let table = match shape {
            Shape::Polar => &factored.modes.velocity,
            Shape::Axial => &factored.modes.vorticity,
            Shape::Scalar => return add_scaled(1.0, values, coordinates),
        };
        factored.apply::<WITHIN>(
            shape,
            |s| if shape == Shape::Polar { &s.inverse_velocity } else { &s.potential },
            values,
        );
        factored.add_amplitudes(table, values, coordinates);
    }

    fn project(&mut self, coordinates: &mut [Quad]) -> Solved {
        self.factored.exclude(coordinates);
        Ok(())
    }

    fn uncurl(
        &mut self,
        values: &[Quad],
        negligible: f64,
        coordinates: &mut [Quad],
        remainder: &mut [Quad],
    ) -> Result<bool, SolveError> {
        let Scratch { solve, amplitudes: [correction, _], .. } = self.scratch;
        self.factored.uncurl(values, negligible, coordinates, remainder, correction, solve)
    }

    fn stream(&mut self, coordinates: &[Quad], negligible: f64, values: &mut [Quad]) -> Solved {
        let Scratch { solve, amplitudes, field } = self.scratch;
        self.factored.stream_function(coordinates, negligible, values, field, amplitudes, solve)
    }

    fn solve(&mut self, shape: Shape, operator: Shifted, tolerance: f64, coordinates: &mut [Quad]) -> Solved {
        let Scratch { solve, field, .. } = self.scratch;
        match shape {
            Shape::Scalar => self.factored.solve_scalar(operator, tolerance, coordinates, field, solve),
            _ => self.factored.solve(operator, tolerance, coordinates, solve),
        }
    }

    fn round_trip(&mut self, shape: Shape, values: &mut [Quad]) {
        self.factored.apply::<WITHIN>(shape, |s| &s.round_trip, values);
    }

    fn smooth(&mut self, coordinates: &[Quad], smoothed: &mut [Quad], spare: &mut [Quad]) {
        let Factored { isa, sizes, modes, .. } = self.factored;
        self.factored.components(&modes.velocity, coordinates, spare);
        self.factored.apply::<WITHIN>(Shape::Polar, |s| &s.velocity_round_trip, spare);
        vectorised!(isa, mix::<true>(isa, sizes.modes, &modes.velocity, spare, smoothed, |_, product| product));
    }

    fn mean(&mut self, shape: Shape, values: &[Quad]) -> [f64; 3] {
        let Factored { isa, sizes, wave, .. } = self.factored;
        let mut means = [0.0; 3];
        if wave.wavenumber == [0; 3] {
            let nodal = &mut self.scratch.field[..values.len()];
            nodal.copy_from_slice(values);
            self.factored.apply::<TO_NODES>(shape, |s| &s.own_nodes[0], nodal);
            for (leg, nodal) in Route::direct(shape).legs(sizes).zip(nodal.chunks(sizes.modes)) {
                let phase = wave.phase(isa, Route::direct(shape), leg, 1.0);
                for (node, value) in nodal.iter().enumerate() {
                    let along = |axis: usize| self.weights[node / sizes.nodes.pow(axis as u32) % sizes.nodes];
                    let weight: f64 = (0..sizes.dimensions()).map(along).product();
                    means[leg.rank] += weight * phase.times(isa, [*value])[0].0[0];
                }
            }
        }
        means
    }

    fn mixed_product(&mut self, polar: &[Quad], axial: &[Quad]) -> f64 {
        let (Factored { isa, wave, .. }, projected) = (self.factored, &mut self.scratch.field);
        projected.copy_from_slice(axial);
        self.factored.apply::<WITHIN>(Shape::Axial, |s| &s.projection, projected);
        // The phase of an axial vector over that of a polar one is the same for every component.
        let route = Route { shape: Shape::Axial, operator: Operator::Projection };
        vectorised!(isa, {
            let phase = wave.phase(isa, route, Leg { rank: 0, direction: 0, derivative: None }, 1.0);
            for value in projected.iter_mut() {
                [*value] = phase.times(isa, [*value]);
            }
        });
        dot(polar, projected)
    }

    fn send_values(&mut self, route: Route, values: &[Quad], tiles: &mut Columns, gate: Gate) {
        let (Factored { isa, sizes, wave, .. }, passage) = (self.factored, Self::passage(route));
        let nodal = &mut self.scratch.field[..sizes.modes];
        for (slot, leg) in (gate.slot..).zip(route.legs(sizes)) {
            nodal.copy_from_slice(&values[leg.rank * sizes.modes..][..sizes.modes]);
            self.factored.apply_along::<TO_NODES>(leg.derivative.unwrap_or(NO_AXIS), |s| &passage(s)[0], nodal);
            vectorised!(isa, deal(isa, wave.phase(isa, route, leg, gate.scale), nodal, tiles, slot));
        }
    }

    fn receive_values(&mut self, route: Route, tiles: &Columns, gate: Gate, values: &mut [Quad]) {
        let (Factored { isa, sizes, wave, .. }, passage) = (self.factored, Self::passage(route));
        let (nodal, scale) = (&mut self.scratch.field[..sizes.modes], gate.scale * self.analysis_scale);
        for (slot, leg) in (gate.slot..).zip(route.legs(sizes)) {
            vectorised!(isa, collect(isa, wave.phase(isa, route, leg, scale), tiles, slot, nodal));
            self.factored.apply_along::<FROM_NODES>(leg.derivative.unwrap_or(NO_AXIS), |s| &passage(s)[1], nodal);
            add_scaled(1.0, nodal, &mut values[leg.rank * sizes.modes..]);
        }
    }

    fn send_divergence(&mut self, shape: Shape, kind: Divergence, values: &[Quad], tiles: &mut Columns, slot: usize) {
        let (Factored { isa, sizes, wave, .. }, terms) = (self.factored, &mut self.scratch.field);
        terms.copy_from_slice(values);
        let compatible = kind == Divergence::Compatible;
        self.factored.apply::<TO_NODES>(
            shape,
            |s| if compatible { &s.compatible_to_nodes } else { &s.other_nodes[0] },
            terms,
        );
        let (sum, others) = terms.split_at_mut(sizes.modes);
        others.chunks(sizes.modes).for_each(|term| add_scaled(1.0, term, sum));
        // Every ∂_i v_i has the phase of the first.
        let (route, leg) =
            (Route { shape, operator: Operator::Gradient }, Leg { rank: 0, direction: 0, derivative: Some(0) });
        vectorised!(isa, deal(isa, wave.phase(isa, route, leg, 1.0), sum, tiles, slot));
    }

    fn send(&mut self, route: Route, coordinates: &[Quad], tiles: &mut Columns, gate: Gate, spare: &mut [Quad]) {
        let Some((table, passage)) = self.shortcut(route) else {
            return send_in_two_steps(self, route, coordinates, tiles, gate, spare);
        };
        let Factored { isa, sizes, wave, .. } = self.factored;
        self.factored.components(table, coordinates, spare);
        self.factored.apply::<TO_NODES>(route.shape, |s| &passage(s)[0], spare);
        vectorised!(isa, {
            for (rank, direction) in sizes.directions(route.shape).enumerate() {
                let phase = wave.phase(isa, route, Leg { rank, direction, derivative: None }, gate.scale);
                deal(isa, phase, &spare[rank * sizes.modes..][..sizes.modes], tiles, gate.slot + rank);
            }
        });
    }

    fn receive(&mut self, route: Route, tiles: &Columns, gate: Gate, coordinates: &mut [Quad], spare: &mut [Quad]) {
        let Some((table, passage)) = self.shortcut(route) else {
            return receive_in_two_steps(self, route, tiles, gate, coordinates, spare);
        };
        let (Factored { isa, sizes, wave, .. }, scale) = (self.factored, gate.scale * self.analysis_scale);
        vectorised!(isa, {
            for (rank, direction) in sizes.directions(route.shape).enumerate() {
                let phase = wave.phase(isa, route, Leg { rank, direction, derivative: None }, scale);
                collect(isa, phase, tiles, gate.slot + rank, &mut spare[rank * sizes.modes..][..sizes.modes]);
            }
        });
        self.factored.apply::<FROM_NODES>(route.shape, |s| &passage(s)[1], spare);
        self.factored.add_amplitudes(table, spare, coordinates);
    }
}
