//! The one kernel behind every nodal operator: a two-cell stencil applied along one axis.

use super::simd::{Isa, Quad, vectorised};
use super::stencil::Stencil;
use super::{MAX_NODES, Mesh, with_node_count};
use rayon::prelude::*;

/// The fewest values worth handing to another thread.
pub const TASK_SIZE: usize = 4096;

/// output = scale × stencil(input) along `axis`, or that added to the output.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub mesh: &'a Mesh,
    pub stencil: &'a Stencil,
    pub axis: usize,
    /// Dual cell j reads primal cells j and j+1; primal cell j reads dual cells j−1 and j.
    pub from_dual: bool,
    pub scale: f64,
    pub accumulate: bool,
}

impl Pass<'_> {
    pub fn apply(&self, isa: impl Isa, input: &[f64], output: &mut [f64]) {
        with_node_count!(self.mesh.degree + 1, N => match self.axis == self.mesh.upright_axes()[0] {
            true => self.along_rows::<N>(isa, input, output),
            false => self.across_rows::<N>(isa, input, output),
        });
    }

    /// The left and right source cells of an output cell.
    #[inline(always)]
    fn sources(&self, cell: usize) -> [usize; 2] {
        let last = self.mesh.cells[self.axis] - 1;
        match self.from_dual {
            true => [if cell == 0 { last } else { cell - 1 }, cell],
            false => [cell, if cell == last { 0 } else { cell + 1 }],
        }
    }

    fn scaled_blocks(&self) -> [super::Matrix; 2] {
        [self.stencil.left, self.stencil.right].map(|block| block.map(|row| row.map(|entry| entry * self.scale)))
    }

    /// Along the first axis: the lanes are the nodes of the output cell.
    fn along_rows<const N: usize>(&self, isa: impl Isa, input: &[f64], output: &mut [f64]) {
        let columns = self.scaled_blocks().map(|block| -> [[Quad; MAX_NODES / 4]; N] {
            std::array::from_fn(|l| [0, 4].map(|first| Quad(std::array::from_fn(|k| block[first + k][l]))))
        });
        let length = self.mesh.shape()[self.axis];
        let rows = output.par_chunks_mut(length).zip(input.par_chunks(length));
        rows.with_min_len(TASK_SIZE.div_ceil(length)).for_each(|(output, input)| {
            vectorised!(isa, {
                let input = input.as_chunks::<N>().0;
                for (cell, output) in output.as_chunks_mut::<N>().0.iter_mut().enumerate() {
                    let [left, right] = self.sources(cell);
                    let left = &input[left];
                    let right = &input[right];
                    for part in 0..N.div_ceil(4) {
                        let mut from_left = Quad::ZERO;
                        let mut from_right = Quad::ZERO;
                        for l in 0..N {
                            from_left = isa.mul_add(columns[0][l][part], isa.splat(left[l]), from_left);
                            from_right = isa.mul_add(columns[1][l][part], isa.splat(right[l]), from_right);
                        }
                        let sum = isa.add(from_left, from_right);
                        for (output, sum) in output[4 * part..].iter_mut().zip(sum.0) {
                            *output = if self.accumulate { *output + sum } else { sum };
                        }
                    }
                }
            })
        });
    }

    /// Along the others: the lanes are neighbours in memory.
    fn across_rows<const N: usize>(&self, isa: impl Isa, input: &[f64], output: &mut [f64]) {
        let blocks = self.scaled_blocks();
        let stride: usize = self.mesh.shape()[..self.axis].iter().product();
        let layer = N * stride;
        let cells = self.mesh.cells[self.axis];
        let layers = output.par_chunks_mut(layer).enumerate();
        layers.with_min_len(TASK_SIZE.div_ceil(layer)).for_each(|(index, output)| {
            let cell = index % cells;
            let sources = self.sources(cell).map(|source| &input[(index - cell + source) * layer..][..layer]);
            vectorised!(isa, {
                // Beyond six nodes, the sums for two quads no longer fit in the registers.
                let pairs = if N <= 6 { stride / 8 } else { 0 };
                for pair in 0..pairs {
                    self.columns::<N, 2>(isa, &blocks, sources, 8 * pair, output);
                }
                for quad in 2 * pairs..stride / 4 {
                    self.columns::<N, 1>(isa, &blocks, sources, 4 * quad, output);
                }
                for offset in stride / 4 * 4..stride {
                    let [left, right] =
                        sources.map(|source| -> [f64; N] { std::array::from_fn(|l| source[l * stride + offset]) });
                    for k in 0..N {
                        let sum: f64 = (0..N).map(|l| blocks[0][k][l] * left[l] + blocks[1][k][l] * right[l]).sum();
                        let output = &mut output[k * stride + offset];
                        *output = if self.accumulate { *output + sum } else { sum };
                    }
                }
            });
        });
    }

    /// The stencil on `QUADS` quads from `start` on, in each of the N rows of a layer of cells.
    #[inline(always)]
    fn columns<const N: usize, const QUADS: usize>(
        &self,
        isa: impl Isa,
        blocks: &[super::Matrix; 2],
        sources: [&[f64]; 2],
        start: usize,
        output: &mut [f64],
    ) {
        let stride = output.len() / N;
        let mut sums = [[Quad::ZERO; QUADS]; N];
        for (block, source) in blocks.iter().zip(sources) {
            for l in 0..N {
                let values = source[l * stride + start..][..4 * QUADS].as_chunks().0;
                for (sums, row) in sums.iter_mut().zip(block) {
                    for quad in 0..QUADS {
                        sums[quad] = isa.mul_add(isa.splat(row[l]), Quad(values[quad]), sums[quad]);
                    }
                }
            }
        }
        for (k, sums) in sums.iter().enumerate() {
            for (output, &sum) in output[k * stride + start..][..4 * QUADS].as_chunks_mut().0.iter_mut().zip(sums) {
                *output = if self.accumulate { isa.add(Quad(*output), sum).0 } else { sum.0 };
            }
        }
    }
}
