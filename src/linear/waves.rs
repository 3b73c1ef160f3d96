//! The fast space, which holds fields by wavenumber, and the change between it and nodal values.
//!
//! A transform has two halves. The wave half works on one wave at a time, for all nodes of a cell. The
//! cell half works on one *group* of four nodes at a time, for all cells. They meet in one table of
//! tiles, which the one cuts into columns and the other into rows. So both run in parallel and in place,
//! and any thread count gives the same bits.

use super::Solved;
use super::factored::Factored;
use super::fft::{Buffer, CellFft};
use super::modes::Modes;
use super::pool::Pool;
use super::space::{
    Block, CHUNK, MAX_WAVENUMBERS, NodalArrays, Pair, Pointwise, Sizes, Space, Tile, Tiles, Totals, pairs,
};
use super::symbols::Symbols;
use super::upcoming::Upcoming;
use super::wave::Wave;
use super::wave_block::{Scratch, WaveBlock};
use crate::dg::simd::{Isa, Quad, vectorised};
use crate::dg::{Dual, Mesh};
use bytemuck::{cast_slice, cast_slice_mut};
use rayon::prelude::*;
use std::ops::Range;

/// How many waves ahead the cell half asks for its tiles, and for their scattered places in the transform.
const TILES_AHEAD: usize = 32;
const POSITIONS_AHEAD: usize = 8;
const ROW_MAJOR: &str = "the tiles are stored row by row";

fn rows(tiles: &mut Tiles) -> rayon::slice::ChunksMut<'_, Tile> {
    let length = tiles.table.ncols();
    tiles.table.as_slice_mut().expect(ROW_MAJOR).par_chunks_mut(length)
}

/// Runs `job` on the `rows` of these `groups`. The halves do not depend on the threads, and so neither do the sums.
fn total_over_rows(
    rows: &mut [Tile],
    groups: Range<usize>,
    job: &(dyn Fn(usize, &mut [Tile]) -> Totals + Sync),
) -> Totals {
    if groups.len() == 1 {
        return job(groups.start, rows);
    }
    let middle = groups.start + groups.len() / 2;
    let (low, high) = rows.split_at_mut(rows.len() / groups.len() * (groups.len() / 2));
    let (low, high) = rayon::join(
        || total_over_rows(low, groups.start..middle, job),
        || total_over_rows(high, middle..groups.end, job),
    );
    low.merged(high)
}

/// The values of one group in every cell, two real fields to a complex one.
struct CellScratch {
    fields: Buffer,
    fft: Buffer,
}

/// Everything about a mesh that the direct solver precomputes.
pub struct Waves<I> {
    isa: I,
    mesh: Mesh,
    sizes: Sizes,
    waves: Vec<Wave>,
    weights: Vec<f64>,
    /// For each wave and sign of ky, where the FFT holds that wavenumber and its negative.
    positions: Vec<[[usize; 2]; 2]>,
    symbols: [Vec<Symbols>; 3],
    modes: Vec<Modes>,
    fft: CellFft,
    cell_scratch: Pool<CellScratch>,
    wave_scratch: Pool<(Scratch, Upcoming)>,
}

pub fn sizes_of(mesh: &Mesh) -> Sizes {
    let [x, y, z] = mesh.cells;
    let modes = (0..3).map(|axis| mesh.nodes_per_cell(axis)).product();
    Sizes::new(mesh, (x / 2 + 1) * (y / 2 + 1) * z, modes, mesh.components::<Dual>().len() - 1)
}

impl<I: Isa> Waves<I> {
    pub fn new(isa: I, mesh: &Mesh) -> Self {
        let cells = mesh.cells;
        let sizes = sizes_of(mesh);
        let symbols: [Vec<Symbols>; 3] =
            [0, 1, 2].map(|axis| (0..=cells[axis] / 2).into_par_iter().map(|k| Symbols::new(mesh, axis, k)).collect());
        let [along_x, along_y, along_z] = cells.map(|count| count / 2 + 1);
        let modes = (0..along_x * along_y * along_z).into_par_iter().map(|index| {
            let kx = index / along_z % along_x;
            let ky = index / (along_z * along_x);
            let kz = index % along_z;
            Modes::new(mesh, [&symbols[0][kx], &symbols[1][ky], &symbols[2][kz]])
        });
        let fft = CellFft::new(cells);
        // kz runs 0, 1, −1, 2, −2, …, so that waves which share their tables are neighbours.
        let vectors = (0..sizes.wavenumbers).map(|index| {
            let row = index / cells[2];
            let rank = (index % cells[2]) as isize;
            [(row % along_x) as isize, (row / along_x) as isize, if rank % 2 == 1 { (rank + 1) / 2 } else { -rank / 2 }]
        });
        let positions =
            |[kx, ky, kz]: [isize; 3]| [ky, -ky].map(|ky| [[kx, ky, kz], [-kx, -ky, -kz]].map(|k| fft.position(k)));
        let scratch = || CellScratch { fields: Buffer::default(), fft: Buffer::zeros(fft.scratch_len()) };
        let waves: Vec<Wave> = vectors.clone().map(|k| Wave::new(cells, k)).collect();
        Self {
            isa,
            mesh: mesh.clone(),
            sizes,
            weights: waves.iter().map(|wave| wave.weight).collect(),
            waves,
            positions: vectors.map(positions).collect(),
            modes: modes.collect(),
            cell_scratch: Pool::new(rayon::current_num_threads().min(sizes.groups()), scratch),
            wave_scratch: Pool::new(rayon::current_num_threads(), || (Scratch::new(&sizes), Upcoming::new())),
            symbols,
            fft,
        }
    }

    fn cell_count(&self) -> usize {
        self.mesh.cells.iter().product()
    }

    /// The distance between the arrays of a group.
    fn stride(&self) -> usize {
        self.cell_count().next_multiple_of(CHUNK)
    }

    fn modes_of(&self, wave: &Wave) -> &Modes {
        let [kx, ky, kz] = wave.wavenumber;
        let [x, _, z] = &self.symbols;
        &self.modes[(ky * x.len() + kx) * z.len() + kz]
    }

    fn factored<'a>(&'a self, wave: &'a Wave, upcoming: &'a Upcoming) -> Factored<'a, I> {
        let axes = std::array::from_fn(|axis| &self.symbols[axis][wave.wavenumber[axis]]);
        Factored { isa: self.isa, sizes: &self.sizes, wave, axes, modes: self.modes_of(wave), upcoming }
    }

    /// The cell half towards the nodes, for some `pairs` in one group's `row` of `slots` tiles a wave.
    fn synthesise_row(&self, row: &[Tile], slots: usize, pairs: &[Pair], scratch: &mut CellScratch) {
        let isa = self.isa;
        for (pair, array) in pairs.iter().zip(scratch.fields.chunks_exact_mut(self.stride())) {
            let (values, padding) = array.split_at_mut(self.cell_count());
            padding.fill([Quad::ZERO; 2]);
            vectorised!(isa, {
                for (index, (tiles, positions)) in row.chunks_exact(slots).zip(&self.positions).enumerate() {
                    for &later in self.positions.get(index + POSITIONS_AHEAD).unwrap_or(positions).as_flattened() {
                        isa.prefetch(values.as_ptr().wrapping_add(later), 1);
                    }
                    isa.prefetch(tiles.as_ptr().wrapping_add(TILES_AHEAD * slots + pair.start), pair.len());
                    let f = &tiles[pair.start].0;
                    let g = tiles[..pair.end].get(pair.start + 1).map_or(&[Quad::ZERO; 4], |tile| &tile.0);
                    for (re, [plus, minus]) in [0, 2].into_iter().zip(positions) {
                        if plus == minus {
                            // A wave that is its own mirror image is real. An iteration may have left it an imaginary
                            // part, which means nothing and must not pass from one field of the pair to the other.
                            values[*plus] = [f[re], g[re]];
                            continue;
                        }
                        // f + i g at k, and at −k from their conjugates.
                        values[*plus] = [isa.sub(f[re], g[re + 1]), isa.add(f[re + 1], g[re])];
                        values[*minus] = [isa.add(f[re], g[re + 1]), isa.sub(g[re], f[re + 1])];
                    }
                }
            });
            self.fft.inverse(isa, values, &mut scratch.fft);
        }
    }

    /// The cell half away from the nodes.
    fn analyse_row(&self, scratch: &mut CellScratch, pairs: &[Pair], slots: usize, row: &mut [Tile]) {
        let isa = self.isa;
        for (pair, array) in pairs.iter().zip(scratch.fields.chunks_exact_mut(self.stride())) {
            let values = &mut array[..self.cell_count()];
            self.fft.forward(isa, values, &mut scratch.fft);
            vectorised!(isa, {
                for (tiles, positions) in row.chunks_exact_mut(slots).zip(&self.positions) {
                    isa.prefetch(tiles.as_ptr().wrapping_add(TILES_AHEAD * slots + pair.start), pair.len());
                    for (re, [plus, minus]) in [0, 2].into_iter().zip(positions) {
                        let plus = values[*plus];
                        let minus = values[*minus];
                        let f = &mut tiles[pair.start].0;
                        f[re] = isa.add(plus[0], minus[0]);
                        f[re + 1] = isa.sub(plus[1], minus[1]);
                        if let Some(Tile(g)) = tiles[..pair.end].get_mut(pair.start + 1) {
                            g[re] = isa.add(plus[1], minus[1]);
                            g[re + 1] = isa.sub(minus[0], plus[0]);
                        }
                    }
                }
            });
        }
    }

    /// The first cell of a row of nodal values, and the row's first node within each cell.
    fn locate_row(&self, row: usize) -> (usize, usize) {
        let n = self.sizes.nodes;
        let cells = self.mesh.cells;
        let y = row % (n * cells[1]);
        let z = row / (n * cells[1]);
        ((z / n * cells[1] + y / n) * cells[0], (z % n * n + y % n) * n)
    }
}

impl<I: Isa> Space for Waves<I> {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn reserve(&mut self, pairs: usize) {
        let length = pairs * self.stride();
        for scratch in self.cell_scratch.iter_mut().filter(|scratch| scratch.fields.len() != length) {
            scratch.fields = Buffer::zeros(length);
        }
    }

    fn visit(&self, wavenumbers: Range<usize>, job: &mut dyn FnMut(&mut dyn Block) -> Solved) -> Solved {
        let (scratch, upcoming) = &mut *self.wave_scratch.take();
        let own = &self.waves[wavenumbers.clone()];
        let waves = &mut [self.factored(&own[0], upcoming); MAX_WAVENUMBERS][..own.len()];
        waves.iter_mut().zip(own).skip(1).for_each(|(factored, wave)| *factored = self.factored(wave, upcoming));
        upcoming.clear();
        for next in self.waves[wavenumbers.end..].iter().take(own.len()).map(|wave| self.modes_of(wave)) {
            for table in [&next.inverse, &next.velocity, &next.vorticity, &next.diagonal, &next.roughness] {
                upcoming.note(table.as_ptr(), table.len());
            }
        }
        job(&mut WaveBlock {
            isa: self.isa,
            sizes: &self.sizes,
            waves,
            weights: &self.weights[wavenumbers],
            scratch,
            node_weights: &self.mesh.basis.rule.weights,
            analysis_scale: 0.5 / self.cell_count() as f64,
        })
    }

    fn through_nodes(&self, tiles: &mut Tiles, inputs: &[Pair], outputs: &[Pair], pointwise: Pointwise) -> Totals {
        let slots = tiles.slots;
        let groups = 0..tiles.table.nrows();
        total_over_rows(tiles.table.as_slice_mut().expect(ROW_MAJOR), groups, &|group, row| {
            let scratch = &mut *self.cell_scratch.take();
            self.synthesise_row(row, slots, inputs, scratch);
            let totals = pointwise(NodalArrays { group, values: &mut scratch.fields, length: self.stride() });
            self.analyse_row(scratch, outputs, slots, row);
            totals
        })
    }

    fn groups(&self) -> usize {
        self.sizes.groups()
    }

    fn arrange(&self, values: &[f64]) -> Vec<Quad> {
        let mut arranged = vec![Quad::ZERO; self.sizes.groups() * self.stride()];
        for (row, values) in values.chunks_exact(self.mesh.shape()[0]).enumerate() {
            let (first_cell, first_node) = self.locate_row(row);
            for (index, &value) in values.iter().enumerate() {
                let cell = first_cell + index / self.sizes.nodes;
                let node = first_node + index % self.sizes.nodes;
                arranged[node / 4 * self.stride() + cell].0[node % 4] = value;
            }
        }
        arranged
    }

    fn synthesise(&self, tiles: &mut Tiles, arrays: &mut [&mut [f64]]) {
        let count = arrays.len();
        let slots = tiles.slots;
        let cells = self.cell_count();
        let pairs: Vec<Pair> = pairs(0..count).collect();
        // Each row comes to hold the values of its group, by array and cell.
        rows(tiles).for_each(|row| {
            let scratch = &mut *self.cell_scratch.take();
            self.synthesise_row(row, slots, &pairs, scratch);
            for (rank, values) in cast_slice_mut::<Tile, Quad>(row).chunks_exact_mut(cells).take(count).enumerate() {
                let sources = &scratch.fields[rank / 2 * self.stride()..];
                values.iter_mut().zip(sources).for_each(|(value, pair)| *value = pair[rank % 2]);
            }
        });
        let staged: &[Quad] = cast_slice(tiles.table.as_slice().expect(ROW_MAJOR));
        let n = self.sizes.nodes;
        for (rank, array) in arrays.iter_mut().enumerate() {
            array.par_chunks_mut(self.mesh.shape()[0]).enumerate().with_min_len(32).for_each(|(row, values)| {
                let (first_cell, first_node) = self.locate_row(row);
                for (i, node) in (first_node..first_node + n).enumerate() {
                    let source = &staged[node / 4 * 4 * tiles.table.ncols() + rank * cells + first_cell..];
                    for (cell, quad) in values.chunks_exact_mut(n).zip(source) {
                        cell[i] = quad.0[node % 4];
                    }
                }
            });
        }
    }

    fn analyse(&self, arrays: &[&[f64]], tiles: &mut Tiles) {
        let slots = tiles.slots;
        let n = self.sizes.nodes;
        let pairs = pairs(0..arrays.len()).collect::<Vec<_>>();
        rows(tiles).enumerate().for_each(|(group, output)| {
            let scratch = &mut *self.cell_scratch.take();
            scratch.fields[..pairs.len() * self.stride()].fill([Quad::ZERO; 2]);
            for (rank, array) in arrays.iter().enumerate() {
                for (row, values) in array.chunks_exact(self.mesh.shape()[0]).enumerate() {
                    let (first_cell, first_node) = self.locate_row(row);
                    for node in first_node.max(4 * group)..(first_node + n).min(4 * group + 4) {
                        let targets = scratch.fields[rank / 2 * self.stride() + first_cell..].iter_mut();
                        let sources = values[node - first_node..].iter().step_by(n);
                        targets.zip(sources).for_each(|(pair, value)| pair[rank % 2].0[node % 4] = *value);
                    }
                }
            }
            self.analyse_row(scratch, &pairs, slots, output);
        });
    }
}
