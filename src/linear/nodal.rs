//! The paper's space: nodal fields, the stencils, and GMRES for every solve. It shares nothing with the
//! wavenumber space but the stencils, which makes it that space's check.
//!
//! It is one block. Its values are those at the nodes times the root of their mass, and the
//! coordinates of a curl are its values.

use super::fft::Complex;
use super::gmres::{Gmres, System};
use super::lanes::{add_scaled, combine, dot, scale};
use super::space::{
    Block, ByAxis, CHUNK, Columns, Component, Divergence, Evaluation, NodalArrays, Operator, Pair, Placement,
    Pointwise, Shape, Sizes, Space, Tiles, Totals,
};
use super::{Shifted, SolveError, Solved};
use crate::dg::simd::Quad;
use crate::dg::{Dual, Field, Grid, Mesh, Operators, Primal, Scalar};
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

pub struct Nodal {
    sizes: Sizes,
    block: Mutex<NodalBlock>,
}

struct NodalBlock {
    stencils: Stencilled,
    gmres: Gmres,
}

/// The nodal operators, on the values of the block.
struct Stencilled {
    sizes: Sizes,
    operators: Operators,
    root_mass: Vec<f64>,
}

impl Nodal {
    pub fn sizes_of(mesh: &Mesh) -> Sizes {
        Sizes::new(mesh, 1, mesh.node_count().div_ceil(4), mesh.components::<Dual>().len())
    }

    /// The quads of a nodal array. All nodes are one group.
    fn array_length(&self) -> usize {
        (4 * self.sizes.groups()).next_multiple_of(CHUNK)
    }

    /// Setting `interrupt` ends a long solve.
    pub fn new(mesh: &Mesh, interrupt: Arc<AtomicBool>) -> Self {
        let sizes = Self::sizes_of(mesh);
        let root_mass = mesh.masses().into_iter().map(f64::sqrt).collect();
        let stencils = Stencilled { sizes, operators: Operators::new(mesh), root_mass };
        Self { sizes, block: Mutex::new(NodalBlock { stencils, gmres: Gmres::new(4 * sizes.amplitudes, interrupt) }) }
    }
}

fn read_slot(tiles: &Columns, slot: usize) -> impl Iterator<Item = f64> {
    tiles.column(slot).into_iter().flat_map(|tile| tile.0).flat_map(|quad| quad.0)
}

/// What `values` leaves over is set to zero.
fn write_slot(tiles: &mut Columns, slot: usize, mut values: impl Iterator<Item = f64>) {
    let lanes = tiles.column_mut(slot).into_iter().flat_map(|tile| &mut tile.0).flat_map(|quad| &mut quad.0);
    lanes.for_each(|lane| *lane = values.next().unwrap_or(0.0));
}

impl Space for Nodal {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn weights(&self) -> &[f64] {
        &[1.0]
    }

    fn reserve(&mut self, _pairs: usize) {}

    fn visit(&self, _pieces: Range<usize>, job: &mut dyn FnMut(&mut dyn Block) -> Solved) -> Solved {
        job(&mut *self.block.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn through_nodes(&self, tiles: &mut Tiles, inputs: &[Pair], outputs: &[Pair], pointwise: Pointwise) -> Totals {
        let length = self.array_length();
        let mut arrays: Vec<Complex> = vec![[Quad::ZERO; 2]; length * inputs.len().max(outputs.len())];
        for (array, pair) in arrays.chunks_mut(length).zip(inputs) {
            for (part, slot) in pair.clone().enumerate() {
                array
                    .iter_mut()
                    .zip(tiles.table.column(slot).iter().flat_map(|tile| tile.0))
                    .for_each(|(to, from)| to[part] = from);
            }
        }
        let totals = pointwise(NodalArrays { group: 0, values: &mut arrays, length });
        for (array, pair) in arrays.chunks(length).zip(outputs) {
            for (part, slot) in pair.clone().enumerate() {
                write_slot(&mut tiles.table.view_mut(), slot, array.iter().flat_map(|value| value[part].0));
            }
        }
        totals
    }

    fn groups(&self) -> usize {
        1
    }

    fn arrange(&self, values: &[f64]) -> Vec<Quad> {
        let mut arranged = vec![Quad::ZERO; self.array_length()];
        cast_slice_mut(&mut arranged)[..values.len()].copy_from_slice(values);
        arranged
    }

    fn synthesise(&self, tiles: &mut Tiles, arrays: &mut [&mut [f64]]) {
        for (slot, array) in arrays.iter_mut().enumerate() {
            array.iter_mut().zip(read_slot(&tiles.table.view_mut(), slot)).for_each(|(to, from)| *to = from);
        }
    }

    fn analyse(&self, arrays: &[&[f64]], tiles: &mut Tiles) {
        for (slot, array) in arrays.iter().enumerate() {
            write_slot(&mut tiles.table.view_mut(), slot, array.iter().copied());
        }
    }
}

impl Stencilled {
    fn unpack(&self, values: &[Quad], rank: usize) -> Vec<f64> {
        let values: &[f64] = cast_slice(&values[rank * self.sizes.modes..]);
        values.iter().zip(&self.root_mass).map(|(value, root)| value / root).collect()
    }

    fn add_packed(&self, factor: f64, nodal: &[f64], values: &mut [Quad], rank: usize) {
        let values: &mut [f64] = cast_slice_mut(&mut values[rank * self.sizes.modes..]);
        values
            .iter_mut()
            .zip(nodal)
            .zip(&self.root_mass)
            .for_each(|((sum, value), root)| *sum += factor * value * root);
    }

    fn field<G: Grid>(&self, values: &[Quad]) -> Field<G> {
        let mut ranks = 0..;
        Field::from_components(&self.operators.mesh, |_| self.unpack(values, ranks.next().unwrap_or_default()))
    }

    /// Adds the curl of a field of this `shape` to `sum`.
    fn add_curl(&mut self, shape: Shape, values: &[Quad], sum: &mut [Quad]) {
        let curl = match shape {
            Shape::Polar => self.operators.curl(&self.field::<Dual>(values)).components.map(|scalar| scalar.values),
            _ => self.operators.curl(&self.field::<Primal>(values)).components.map(|scalar| scalar.values),
        };
        for (rank, component) in curl.iter().filter(|component| !component.is_empty()).enumerate() {
            self.add_packed(1.0, component, sum, rank);
        }
    }

    fn curl(&mut self, shape: Shape, values: &[Quad]) -> Vec<Quad> {
        let mut curl = vec![Quad::ZERO; self.sizes.values(shape.across_curl())];
        self.add_curl(shape, values, &mut curl);
        curl
    }

    /// To the other mesh: the derivative along `axis`, or the projection.
    fn cross_over(&mut self, from_primal: bool, axis: Option<usize>, nodal: Vec<f64>) -> Vec<f64> {
        match from_primal {
            true => self.operators.partial(&Scalar::<Primal>::new(nodal), axis).values,
            false => self.operators.partial(&Scalar::<Dual>::new(nodal), axis).values,
        }
    }

    /// What is left of `values` without the part that every cell along `axis` has alike.
    fn varying_along(&self, axis: usize, values: &[Quad]) -> Vec<Quad> {
        let mesh = &self.operators.mesh;
        let cell_stride = mesh.shape()[..axis].iter().product::<usize>() * mesh.nodes_per_cell(axis);
        let cells = mesh.cells[axis];
        let mut varying = values.to_vec();
        for component in varying.chunks_mut(self.sizes.modes) {
            for line in cast_slice_mut::<_, f64>(component)[..mesh.node_count()].chunks_mut(cells * cell_stride) {
                for node in 0..cell_stride {
                    let mean = line[node..].iter().step_by(cell_stride).sum::<f64>() / cells as f64;
                    line[node..].iter_mut().step_by(cell_stride).for_each(|value| *value -= mean);
                }
            }
        }
        varying
    }

    /// Sets `product` to `operator` times `values`.
    fn multiply(&mut self, shape: Shape, operator: Shifted, values: &[Quad], product: &mut [Quad]) {
        product.fill(Quad::ZERO);
        if shape == Shape::Scalar {
            let gradient = self.operators.gradient(&Scalar::<Primal>::new(self.unpack(values, 0)));
            let divergence = self.operators.plain_divergence(&gradient);
            self.add_packed(-1.0, &divergence.values, product, 0);
        } else {
            let curl = self.curl(shape, values);
            self.add_curl(shape.across_curl(), &curl, product);
        }
        combine(operator.identity, values, operator.double_curl, product);
    }
}

impl NodalBlock {
    fn iterate(
        &mut self,
        shape: Shape,
        operator: Shifted,
        target: &[Quad],
        noise: f64,
        solution: &mut [Quad],
    ) -> Solved {
        let norm = operator.identity + operator.double_curl * self.stencils.sizes.largest_eigenvalue;
        let multiply =
            &mut |values: &[Quad], product: &mut [Quad]| self.stencils.multiply(shape, operator, values, product);
        self.gmres.solve(System { multiply, norm, target, noise }, solution)
    }

    /// Solves C x = `values` in the least-squares form L x = C `values`, which is consistent for any field.
    fn invert_curl(&mut self, shape: Shape, values: &[Quad], solution: &mut [Quad]) -> Solved {
        let target = self.stencils.curl(shape, values);
        let noise = 4.0 * f64::EPSILON * (self.stencils.sizes.largest_eigenvalue * dot(values, values)).sqrt();
        solution.fill(Quad::ZERO);
        self.iterate(shape.across_curl(), Shifted::regularised(0.0), &target, noise, solution)
    }
}

impl Block for NodalBlock {
    fn weights(&self) -> &[f64] {
        &[1.0]
    }

    fn expand(&mut self, shape: Shape, coordinates: &[Quad], values: &mut [Quad]) {
        match shape {
            Shape::Axial => values.copy_from_slice(&self.stencils.curl(Shape::Polar, coordinates)),
            _ => values.copy_from_slice(coordinates),
        }
    }

    fn contract(&mut self, shape: Shape, values: &mut [Quad], coordinates: &mut [Quad]) {
        match shape {
            Shape::Axial => self.stencils.add_curl(shape, values, coordinates),
            _ => add_scaled(1.0, values, coordinates),
        }
    }

    fn project(&mut self, coordinates: &mut [Quad]) -> Solved {
        let mut stream = vec![Quad::ZERO; self.stencils.sizes.values(Shape::Axial)];
        self.invert_curl(Shape::Polar, coordinates, &mut stream)?;
        coordinates.copy_from_slice(&self.stencils.curl(Shape::Axial, &stream));
        Ok(())
    }

    fn uncurl(
        &mut self,
        values: &[Quad],
        _: f64,
        coordinates: &mut [Quad],
        remainder: &mut [Quad],
    ) -> Result<bool, SolveError> {
        self.invert_curl(Shape::Axial, values, coordinates)?;
        self.expand(Shape::Axial, coordinates, remainder);
        combine(1.0, values, -1.0, remainder);
        Ok(true)
    }

    fn stream(&mut self, coordinates: &[Quad], _: f64, values: &mut [Quad]) -> Solved {
        self.invert_curl(Shape::Polar, coordinates, values)
    }

    fn solve(&mut self, shape: Shape, operator: Shifted, tolerance: f64, coordinates: &mut [Quad]) -> Solved {
        let target = coordinates.to_vec();
        let singular = operator.identity == 0.0;
        scale(if singular { 0.0 } else { 1.0 / operator.identity }, coordinates);
        let noise = if singular { tolerance.sqrt() } else { 0.0 };
        self.iterate(if shape == Shape::Scalar { shape } else { Shape::Polar }, operator, &target, noise, coordinates)
    }

    fn round_trip(&mut self, shape: Shape, values: &mut [Quad]) {
        let stencils = &mut self.stencils;
        let on_primal = shape != Shape::Polar;
        for component in values.chunks_mut(stencils.sizes.modes) {
            let there = stencils.cross_over(on_primal, None, stencils.unpack(component, 0));
            let back = stencils.cross_over(!on_primal, None, there);
            component.fill(Quad::ZERO);
            stencils.add_packed(1.0, &back, component, 0);
        }
    }

    fn smooth(&mut self, coordinates: &[Quad], smoothed: &mut [Quad]) {
        smoothed.copy_from_slice(coordinates);
        self.round_trip(Shape::Polar, smoothed);
    }

    fn products_by_axis(&self, a: &[Quad], b: &[Quad]) -> ByAxis {
        let along = |axis| dot(&self.stencils.varying_along(axis, a), &self.stencils.varying_along(axis, b));
        [dot(a, b), along(0), along(1), along(2)]
    }

    fn gradient_square(&mut self, values: &[Quad]) -> f64 {
        let mut laplacian = values.to_vec();
        self.stencils.multiply(Shape::Scalar, Shifted::regularised(0.0), values, &mut laplacian);
        dot(values, &laplacian)
    }

    fn mean(&mut self, _: Shape, values: &[Quad]) -> [f64; 3] {
        let mut components = values.chunks(self.stencils.sizes.modes).map(cast_slice::<_, f64>);
        [(); 3].map(|()| {
            components.next().unwrap_or_default().iter().zip(&self.stencils.root_mass).map(|(a, b)| a * b).sum()
        })
    }

    fn mixed_product(&mut self, polar: &[Quad], axial: &[Quad]) -> f64 {
        let stencils = &mut self.stencils;
        let projected = stencils.operators.project(&stencils.field::<Primal>(axial));
        stencils.field::<Dual>(polar).mean_product(&projected, &stencils.operators.mesh)
    }

    fn send_values(&mut self, evaluation: Evaluation, values: &[Quad], tiles: &mut Columns, placement: Placement) {
        let stencils = &mut self.stencils;
        for (slot, Component { rank, derivative, .. }) in (placement.slot..).zip(evaluation.components(&stencils.sizes))
        {
            let mut nodal = stencils.unpack(values, rank);
            if evaluation.operator != Operator::Identity {
                nodal = stencils.cross_over(!evaluation.ends_on_primal(), derivative, nodal);
            }
            write_slot(tiles, slot, nodal.iter().map(|value| placement.scale * value));
        }
    }

    fn receive_values(&mut self, evaluation: Evaluation, tiles: &Columns, placement: Placement, values: &mut [Quad]) {
        let stencils = &mut self.stencils;
        for (slot, Component { rank, derivative, .. }) in (placement.slot..).zip(evaluation.components(&stencils.sizes))
        {
            let mut nodal: Vec<f64> = read_slot(tiles, slot).take(stencils.root_mass.len()).collect();
            if evaluation.operator != Operator::Identity {
                nodal = stencils.cross_over(evaluation.ends_on_primal(), derivative, nodal);
            }
            // The adjoint of a derivative is minus the derivative.
            stencils.add_packed(
                if derivative.is_some() { -placement.scale } else { placement.scale },
                &nodal,
                values,
                rank,
            );
        }
    }

    fn send_divergence(&mut self, shape: Shape, kind: Divergence, values: &[Quad], tiles: &mut Columns, slot: usize) {
        fn divergence<G: Grid>(stencils: &mut Stencilled, kind: Divergence, values: &[Quad]) -> Vec<f64> {
            let field = stencils.field::<G>(values);
            match kind {
                Divergence::Plain => stencils.operators.plain_divergence(&field).values,
                Divergence::Compatible => stencils.operators.compatible_divergence(&field).values,
            }
        }
        let apply = if shape == Shape::Polar { divergence::<Dual> } else { divergence::<Primal> };
        write_slot(tiles, slot, apply(&mut self.stencils, kind, values).into_iter());
    }
}
