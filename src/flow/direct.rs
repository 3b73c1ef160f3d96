//! The fast engine. It holds the vorticity by wavenumber, where everything linear is local, and visits
//! the nodes only for the product u × Aω. Planar and 3D flows differ only in their components.

use super::engine::{Engine, Fields, Step};
use super::scheme::Scheme;
use super::stage::{Record, Scratch, Stage, Task};
use super::tableau::MAX_STAGES;
use crate::dg::simd::{Isa, Quad, vectorised};
use crate::dg::{Field, Grid, Mesh, Primal};
use crate::linear::SolveError;
use crate::linear::fft::Complex;
use crate::linear::pool::Pool;
use crate::linear::waves::{Tile, Waves};
use crate::physics::Dissipation;
use ndarray::{Array2, Axis, Slice};
use rayon::prelude::*;

/// The fewest quads of vorticity worth handing to another thread.
const TASK_SIZE: usize = 200;
/// The tasks for each thread.
const TASKS: usize = 16;

pub struct Direct<I> {
    waves: Waves<I>,
    vorticity: Vec<Quad>,
    proposed: Vec<Quad>,
    /// Each wave's amplitudes and stage slopes.
    work: Vec<Quad>,
    records: Vec<Record>,
    tiles: Array2<Tile>,
    scratch: Pool<Scratch>,
    /// The mean of |ω|², of the state and of the proposal. It sets the scale of the tolerances.
    mean_square: [f64; 2],
}

impl<I: Isa> Direct<I> {
    pub fn new(isa: I, mesh: &Mesh) -> Self {
        let waves = Waves::new(isa, mesh);
        let (count, sizes) = (waves.count(), waves.sizes);
        Self {
            vorticity: vec![Quad::ZERO; count * sizes.vorticity],
            proposed: vec![Quad::ZERO; count * sizes.vorticity],
            work: vec![Quad::ZERO; count * (1 + MAX_STAGES) * sizes.amplitudes],
            records: vec![Record::default(); count],
            tiles: waves.new_tiles(),
            scratch: Pool::new(rayon::current_num_threads(), || Scratch::new(&sizes)),
            mean_square: [0.0; 2],
            waves,
        }
    }

    /// Runs `job` on every wave, in parallel.
    fn for_each_wave(&mut self, job: impl Fn(&mut Task<I>) -> Result<(), SolveError> + Sync) -> Result<(), SolveError> {
        let Self { waves, vorticity, scratch, .. } = self;
        let (count, length) = (waves.count(), waves.sizes.vorticity);
        let (work_length, slots) = (self.work.len() / count, waves.sizes.slots());
        // Neighbours share tables, so a batch has an even number of waves.
        let batch = TASK_SIZE.div_ceil(length).next_multiple_of(2);
        let batches = (
            self.proposed.par_chunks_mut(batch * length),
            self.work.par_chunks_mut(batch * work_length),
            self.tiles.axis_chunks_iter_mut(Axis(1), batch * slots),
            self.records.par_chunks_mut(batch),
        );
        let share = self.mean_square[0] / count as f64;
        // Left to itself, rayon makes so few tasks that the faster thread ends up waiting.
        let batches = batches
            .into_par_iter()
            .enumerate()
            .with_max_len(count.div_ceil(batch * TASKS * rayon::current_num_threads()));
        batches.try_for_each(|(number, (proposed, work, mut tiles, records))| {
            let scratch = &mut *scratch.take();
            for (rank, record) in records.iter_mut().enumerate() {
                let index = number * batch + rank;
                let (amplitudes, work) = work[rank * work_length..][..work_length].split_at_mut(waves.sizes.amplitudes);
                let (slopes, remainders) = work.split_at_mut(MAX_STAGES * waves.sizes.amplitudes);
                job(&mut Task {
                    next_work: amplitudes.as_ptr().wrapping_add(work_length),
                    waves,
                    index,
                    block: waves.block(index),
                    vorticity_scale: share,
                    vorticity: &vorticity[index * length..][..length],
                    proposed: &mut proposed[rank * length..][..length],
                    amplitudes,
                    slopes,
                    remainders,
                    tiles: tiles.slice_axis_mut(Axis(1), Slice::from(rank * slots..(rank + 1) * slots)),
                    record,
                    scratch,
                })?;
            }
            Ok(())
        })
    }

    /// Sums in the order of the waves, so that the result does not depend on the threads.
    fn total(&self, entry: impl Fn(&Record) -> f64) -> f64 {
        self.records.iter().map(entry).sum()
    }

    /// Replaces the state by what `write` leaves in each wave's proposal.
    fn rewrite(&mut self, write: impl Fn(&mut Task<I>) -> Result<(), SolveError> + Sync) -> Result<(), SolveError> {
        self.for_each_wave(|task| write(task).map(|()| task.measure_proposal()))?;
        self.mean_square[1] = self.total(|record| record.vorticity_square);
        self.accept();
        Ok(())
    }

    fn nodal_field<G: Grid>(
        &mut self,
        field: &mut Field<G>,
        send: impl Fn(&mut Task<I>) -> Result<(), SolveError> + Sync,
    ) -> Result<(), SolveError> {
        self.for_each_wave(send)?;
        self.waves.to_field(&mut self.tiles, field);
        Ok(())
    }

    /// Forms u × Aω at the nodes and returns max|u_i|.
    fn nonlinear_term(&mut self) -> [f64; 3] {
        let (isa, planar) = (self.waves.isa, self.waves.sizes.planar);
        self.waves.through_nodes(&mut self.tiles, |fields| {
            let speeds = vectorised!(isa, if planar { cross_planar(isa, fields) } else { cross(isa, fields) });
            speeds.map(|lanes| lanes.0.into_iter().fold(0.0, f64::max))
        })
    }
}

/// (u, v), (w, ω_x), (ω_y, ω_z) become (E_x, E_y), (E_z, 0).
#[inline(always)]
fn cross(isa: impl Isa, fields: &mut [Complex]) -> [Quad; 3] {
    let (first, rest) = fields.split_at_mut(fields.len() / 3);
    let (second, third) = rest.split_at_mut(first.len());
    let mut speeds = [Quad::ZERO; 3];
    for ((first, second), &[y, z]) in first.iter_mut().zip(second).zip(&*third) {
        let ([u, v], [w, x]) = (*first, *second);
        speeds = [isa.max_abs(u, speeds[0]), isa.max_abs(v, speeds[1]), isa.max_abs(w, speeds[2])];
        *first = [isa.neg_mul_add(w, y, isa.mul(v, z)), isa.neg_mul_add(u, z, isa.mul(w, x))];
        *second = [isa.neg_mul_add(v, x, isa.mul(u, y)), Quad::ZERO];
    }
    speeds
}

/// (u, v), (ω_z, 0) become (E_x, E_y).
#[inline(always)]
fn cross_planar(isa: impl Isa, fields: &mut [Complex]) -> [Quad; 3] {
    let (first, second) = fields.split_at_mut(fields.len() / 2);
    let mut speeds = [Quad::ZERO; 3];
    for (first, &[z, _]) in first.iter_mut().zip(&*second) {
        let [u, v] = *first;
        speeds = [isa.max_abs(u, speeds[0]), isa.max_abs(v, speeds[1]), Quad::ZERO];
        *first = [isa.mul(v, z), isa.neg_mul_add(u, z, Quad::ZERO)];
    }
    speeds
}

impl<I: Isa> Engine for Direct<I> {
    fn coefficients(&self) -> &[f64] {
        bytemuck::cast_slice(&self.vorticity)
    }

    fn set_coefficients(&mut self, coefficients: &[f64]) {
        bytemuck::cast_slice_mut(&mut self.vorticity).copy_from_slice(coefficients);
        let copied = self.rewrite(|task| {
            task.proposed.copy_from_slice(task.vorticity);
            Ok(())
        });
        copied.expect("copying cannot fail");
    }

    fn add_vorticity(&mut self, vorticity: &Field<Primal>) {
        self.waves.analyse_field(vorticity, &mut self.tiles);
        let added = self.rewrite(|task| {
            task.add_received_vorticity();
            Ok(())
        });
        added.expect("adding cannot fail");
    }

    fn prepare(&mut self) -> Result<(), SolveError> {
        self.rewrite(|task| task.solve_velocity().map(|()| task.block.curl(task.amplitudes, task.proposed)))
    }

    fn propose(&mut self, scheme: &Scheme, limit: f64) -> Result<Step, SolveError> {
        let (count, sizes) = (self.waves.count(), self.waves.sizes);
        let remainders = if scheme.stabilises(Dissipation::Incompatible) { MAX_STAGES * sizes.vorticity } else { 0 };
        self.work.resize(count * ((1 + MAX_STAGES) * sizes.amplitudes + remainders), Quad::ZERO);

        let mut stage = Stage { scheme, number: 0, dt: 0.0, crossing_rate: 0.0, velocity_scale: 0.0 };
        self.for_each_wave(|task| task.solve_velocity().and_then(|()| task.send_stage(&stage)))?;
        let energy_before = self.total(|record| record.energy);
        stage.velocity_scale = 2.0 * energy_before / count as f64;

        let mut stable_dt = 0.0;
        for number in 0..scheme.tableau.stages() {
            stage.number = number;
            stage.crossing_rate = scheme.crossing_rate(self.nonlinear_term());
            if number == 0 {
                stable_dt = scheme.time_step(stage.crossing_rate);
                stage.dt = stable_dt.min(limit);
            }
            let next = Stage { number: number + 1, ..stage };
            self.for_each_wave(|task| {
                task.compute_slope(&stage)?;
                if next.number < scheme.tableau.stages() { task.send_stage(&next) } else { task.propose(&stage) }
            })?;
        }
        self.mean_square[1] = self.total(|record| record.vorticity_square);
        Ok(Step { dt: stage.dt, stable_dt, energy: [energy_before, self.total(|record| record.energy)] })
    }

    fn accept(&mut self) {
        std::mem::swap(&mut self.vorticity, &mut self.proposed);
        self.mean_square[0] = self.mean_square[1];
    }

    fn fields(&mut self, regularisation: f64, fields: &mut Fields) -> Result<(), SolveError> {
        self.nodal_field(&mut fields.vorticity, |task| {
            task.send_vorticity();
            Ok(())
        })?;
        self.nodal_field(&mut fields.velocity, |task| task.send_velocity(regularisation))?;
        self.nodal_field(&mut fields.stream, |task| task.send_stream(regularisation))
    }
}
