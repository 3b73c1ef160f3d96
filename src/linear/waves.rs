//! The change between nodal values and wavenumbers.
//!
//! A transform has two halves. The wave half works on one wave at a time, for all nodes of a cell. The
//! cell half works on one *group* of four nodes at a time, for all cells. They meet in one table of
//! tiles, which the one cuts into columns and the other into rows. So both run in parallel and in place,
//! and any thread count gives the same bits.

use super::block::Block;
use super::fft::{CellFft, Complex};
use super::modes::Modes;
use super::pool::Pool;
use super::symbols::Symbols;
use super::wave::{Kind, Sizes, Wave};
use crate::dg::simd::{Isa, Quad, vectorised};
use crate::dg::{Dual, Field, Grid, Mesh};
use ndarray::{Array2, ArrayViewMut2};
use rayon::prelude::*;

/// The four lanes of a wave, each for the four nodes of a group.
pub type Tile = [Quad; 4];

/// The tiles of one wave, by group and slot.
pub type Columns<'a> = ArrayViewMut2<'a, Tile>;

/// How many waves ahead the cell half asks for its tiles.
const LOOK_AHEAD: usize = 10;
const ROW_MAJOR: &str = "the tiles are stored row by row";

fn rows(tiles: &mut Array2<Tile>) -> rayon::slice::ChunksMut<'_, Tile> {
    let length = tiles.ncols();
    tiles.as_slice_mut().expect(ROW_MAJOR).par_chunks_mut(length)
}

/// The values of one group in every cell, two real fields to a complex one.
struct CellScratch {
    fields: Vec<Complex>,
    fft: Vec<Complex>,
}

/// Everything about a mesh that the direct solver precomputes.
pub struct Waves<I> {
    pub isa: I,
    pub mesh: Mesh,
    pub sizes: Sizes,
    waves: Vec<Wave>,
    /// For each wave and sign of ky, where the FFT holds that wavenumber and its negative.
    positions: Vec<[[usize; 2]; 2]>,
    symbols: [Vec<Symbols>; 3],
    modes: Vec<Modes>,
    fft: CellFft,
    scratch: Pool<CellScratch>,
}

/// The number of waves of a mesh.
pub fn wave_count([x, y, z]: [usize; 3]) -> usize {
    (x / 2 + 1) * (y / 2 + 1) * z
}

impl<I: Isa> Waves<I> {
    pub fn new(isa: I, mesh: &Mesh) -> Self {
        let (cells, sizes) = (mesh.cells, Sizes::new(mesh));
        let symbols: [Vec<Symbols>; 3] =
            [0, 1, 2].map(|axis| (0..=cells[axis] / 2).into_par_iter().map(|k| Symbols::new(mesh, axis, k)).collect());
        let [along_x, along_y, along_z] = cells.map(|count| count / 2 + 1);
        let modes = (0..along_x * along_y * along_z).into_par_iter().map(|index| {
            let (kx, ky, kz) = (index / along_z % along_x, index / (along_z * along_x), index % along_z);
            Modes::new(mesh, [&symbols[0][kx], &symbols[1][ky], &symbols[2][kz]])
        });
        let fft = CellFft::new(cells);
        // kz runs 0, 1, −1, 2, −2, …, so that waves which share their tables are neighbours.
        let wavenumbers = (0..wave_count(cells)).map(|index| {
            let (row, rank) = (index / cells[2], (index % cells[2]) as isize);
            [(row % along_x) as isize, (row / along_x) as isize, if rank % 2 == 1 { (rank + 1) / 2 } else { -rank / 2 }]
        });
        let positions =
            |[kx, ky, kz]: [isize; 3]| [ky, -ky].map(|ky| [[kx, ky, kz], [-kx, -ky, -kz]].map(|k| fft.position(k)));
        let scratch = || CellScratch {
            fields: vec![[Quad::ZERO; 2]; sizes.slots().div_ceil(2) * cells.iter().product::<usize>()],
            fft: vec![[Quad::ZERO; 2]; fft.scratch_len()],
        };
        Self {
            isa,
            mesh: mesh.clone(),
            sizes,
            waves: wavenumbers.clone().map(|k| Wave::new(cells, k)).collect(),
            positions: wavenumbers.map(positions).collect(),
            modes: modes.collect(),
            scratch: Pool::new(rayon::current_num_threads().min(sizes.groups), scratch),
            symbols,
            fft,
        }
    }

    pub fn count(&self) -> usize {
        self.waves.len()
    }

    fn cell_count(&self) -> usize {
        self.mesh.cells.iter().product()
    }

    #[inline(always)]
    pub fn block(&self, index: usize) -> Block<'_, I> {
        let wave = &self.waves[index];
        let [kx, ky, kz] = wave.wavenumber;
        let [x, y, z] = &self.symbols;
        let modes = &self.modes[(ky * x.len() + kx) * z.len() + kz];
        Block { isa: self.isa, sizes: &self.sizes, wave, axes: [&x[kx], &y[ky], &z[kz]], modes }
    }

    /// A row for each group, which holds the slots of each wave in turn.
    pub fn new_tiles(&self) -> Array2<Tile> {
        // With an odd length, the tiles of a column do not compete for one set of the cache.
        Array2::default((self.sizes.groups, (self.count() * self.sizes.slots()) | 1))
    }

    /// The wave half towards the nodes: deals a field on `G`, already at the nodes of the cell, into
    /// the wave's columns of `tiles` from `first_slot` on.
    #[inline(always)]
    pub fn send<G: Grid>(&self, index: usize, kind: Kind, field: &[Quad], first_slot: usize, tiles: &mut Columns) {
        let (isa, sizes) = (self.isa, &self.sizes);
        for (rank, (component, values)) in sizes.components::<G>().zip(field.chunks_exact(sizes.modes)).enumerate() {
            let phase = self.waves[index].phase(isa, kind, component, 1.0);
            let ((full, rest), mut column) = (values.as_chunks::<4>(), tiles.column_mut(first_slot + rank));
            for (group, nodes) in full.iter().enumerate() {
                column[group] = isa.transpose(phase.times(isa, *nodes));
            }
            // The last group is filled with copies of the last node.
            if let Some(&last) = rest.last() {
                column[full.len()] =
                    isa.transpose(phase.times(isa, [rest[0], *rest.get(1).unwrap_or(&last), last, last]));
            }
        }
    }

    /// The wave half away from the nodes: collects a field on `G` from the first slots.
    #[inline(always)]
    pub fn receive<G: Grid>(&self, index: usize, kind: Kind, tiles: &Columns, field: &mut [Quad]) {
        let (isa, sizes) = (self.isa, &self.sizes);
        for (rank, (component, values)) in sizes.components::<G>().zip(field.chunks_exact_mut(sizes.modes)).enumerate()
        {
            let phase = self.waves[index].phase(isa, kind, component, 0.5 / self.cell_count() as f64);
            let (phase, (full, rest), column) = (phase.conjugate(isa), values.as_chunks_mut::<4>(), tiles.column(rank));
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
    }

    /// The cell half towards the nodes, for the first `slots` slots of one group's `row`.
    fn synthesise(&self, row: &[Tile], slots: usize, scratch: &mut CellScratch) {
        let isa = self.isa;
        for (pair, values) in scratch.fields.chunks_exact_mut(self.cell_count()).take(slots.div_ceil(2)).enumerate() {
            vectorised!(isa, {
                for (tiles, positions) in row.chunks_exact(self.sizes.slots()).zip(&self.positions) {
                    isa.prefetch(tiles.as_ptr().wrapping_add(LOOK_AHEAD * tiles.len() + 2 * pair), 2);
                    let (f, g) =
                        (&tiles[2 * pair], if 2 * pair + 1 < slots { &tiles[2 * pair + 1] } else { &[Quad::ZERO; 4] });
                    for (re, [plus, minus]) in [0, 2].into_iter().zip(positions) {
                        // f + i g at k, and at −k from their conjugates.
                        values[*plus] = [isa.sub(f[re], g[re + 1]), isa.add(f[re + 1], g[re])];
                        values[*minus] = [isa.add(f[re], g[re + 1]), isa.sub(g[re], f[re + 1])];
                    }
                }
            });
            self.fft.inverse(isa, values, &mut scratch.fft);
        }
    }

    /// The cell half away from the nodes, into the first `slots` slots of one group's `row`.
    fn analyse(&self, scratch: &mut CellScratch, slots: usize, row: &mut [Tile]) {
        let isa = self.isa;
        for (pair, values) in scratch.fields.chunks_exact_mut(self.cell_count()).take(slots.div_ceil(2)).enumerate() {
            self.fft.forward(isa, values, &mut scratch.fft);
            vectorised!(isa, {
                for (tiles, positions) in row.chunks_exact_mut(self.sizes.slots()).zip(&self.positions) {
                    for (re, [plus, minus]) in [0, 2].into_iter().zip(positions) {
                        let (plus, minus) = (values[*plus], values[*minus]);
                        let f = &mut tiles[2 * pair];
                        (f[re], f[re + 1]) = (isa.add(plus[0], minus[0]), isa.sub(plus[1], minus[1]));
                        if let Some(g) = tiles[..slots].get_mut(2 * pair + 1) {
                            (g[re], g[re + 1]) = (isa.add(plus[1], minus[1]), isa.sub(minus[0], plus[0]));
                        }
                    }
                }
            });
        }
    }

    /// Takes all slots to the nodes, lets `pointwise` turn them into a field on the dual mesh, and takes
    /// that back. Slot s of a cell is part s % 2 of array s / 2. Returns the largest results, by entry.
    pub fn through_nodes(
        &self,
        tiles: &mut Array2<Tile>,
        pointwise: impl Fn(&mut [Complex]) -> [f64; 3] + Sync,
    ) -> [f64; 3] {
        let results = rows(tiles).with_max_len(1).map(|row| {
            let scratch = &mut *self.scratch.take();
            self.synthesise(row, self.sizes.slots(), scratch);
            let result = pointwise(&mut scratch.fields);
            self.analyse(scratch, self.sizes.components::<Dual>().len(), row);
            result
        });
        results.reduce(|| [0.0; 3], |a, b| [0, 1, 2].map(|axis| a[axis].max(b[axis])))
    }

    /// The cell half of taking the first slots to a nodal field.
    pub fn to_field<G: Grid>(&self, tiles: &mut Array2<Tile>, field: &mut Field<G>) {
        let (components, cells) = (self.sizes.components::<G>(), self.cell_count());
        // Each row comes to hold the values of its group, by component and cell.
        rows(tiles).for_each(|row| {
            let scratch = &mut *self.scratch.take();
            self.synthesise(row, components.len(), scratch);
            for (rank, values) in row.as_flattened_mut().chunks_exact_mut(cells).take(components.len()).enumerate() {
                values
                    .iter_mut()
                    .zip(&scratch.fields[rank / 2 * cells..])
                    .for_each(|(value, pair)| *value = pair[rank % 2]);
            }
        });
        let (staged, n) = (tiles.as_slice().expect(ROW_MAJOR).as_flattened(), self.sizes.nodes);
        for (rank, component) in components.enumerate() {
            let values = &mut field.components[component].values;
            values.resize(self.mesh.node_count(), 0.0);
            values.par_chunks_mut(self.mesh.shape()[0]).enumerate().with_min_len(32).for_each(|(row, values)| {
                let (first_cell, first_node) = self.locate_row(row);
                for (i, node) in (first_node..first_node + n).enumerate() {
                    let source = &staged[node / 4 * 4 * tiles.ncols() + rank * cells + first_cell..];
                    for (cell, quad) in values.chunks_exact_mut(n).zip(source) {
                        cell[i] = quad.0[node % 4];
                    }
                }
            });
        }
    }

    /// The cell half of taking a nodal field to the waves.
    pub fn analyse_field<G: Grid>(&self, field: &Field<G>, tiles: &mut Array2<Tile>) {
        let (components, cells, n) = (self.sizes.components::<G>(), self.cell_count(), self.sizes.nodes);
        rows(tiles).enumerate().for_each(|(group, output)| {
            let scratch = &mut *self.scratch.take();
            scratch.fields.fill([Quad::ZERO; 2]);
            for (rank, component) in components.clone().enumerate() {
                for (row, values) in field.components[component].values.chunks_exact(self.mesh.shape()[0]).enumerate() {
                    let (first_cell, first_node) = self.locate_row(row);
                    for node in first_node.max(4 * group)..(first_node + n).min(4 * group + 4) {
                        let targets = scratch.fields[rank / 2 * cells + first_cell..].iter_mut();
                        let sources = values[node - first_node..].iter().step_by(n);
                        targets.zip(sources).for_each(|(pair, value)| pair[rank % 2].0[node % 4] = *value);
                    }
                }
            }
            self.analyse(scratch, components.len(), output);
        });
    }

    /// The first cell of a row of nodal values, and the row's first node within each cell.
    fn locate_row(&self, row: usize) -> (usize, usize) {
        let (n, cells) = (self.sizes.nodes, self.mesh.cells);
        let (y, z) = (row % (n * cells[1]), row / (n * cells[1]));
        ((z / n * cells[1] + y / n) * cells[0], (z % n * n + y % n) * n)
    }
}
