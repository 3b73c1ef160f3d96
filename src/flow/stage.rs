//! One wave's part in a Runge-Kutta stage.
//!
//! Every slope is a curl, k = C κ, so the stages carry κ as amplitudes, and the velocity of a stage is
//! that of the step's start plus Δt Σ ã_ij κ_j without a further solve. Only incompatible dissipation
//! leaves a *remainder* that is no curl, which is carried beside κ.

use super::scheme::Scheme;
use crate::dg::simd::{Isa, Quad, vectorised};
use crate::dg::{Dual, Primal};
use crate::linear::block::Block;
use crate::linear::shifted::SolveScratch;
use crate::linear::tensor::{FROM_NODES, TO_NODES, WITHIN, add_scaled, combine, dot, mix, sum_terms};
use crate::linear::wave::{Kind, Sizes};
use crate::linear::waves::{Columns, Waves};
use crate::linear::{Shifted, SolveError};
use crate::physics::Dissipation;

/// The last correction of a shifted solve, relative to the root mean square of the velocity.
/// It is applied too, so the error left is one to two orders smaller.
const SOLVE_TOLERANCE: f64 = 1e-9;
/// A part of the vorticity that is no curl is round-off below this share of its root mean square.
const REMAINDER_TOLERANCE: f64 = 1e-13;

/// What a wave reports to the step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Record {
    pub energy: f64,
    pub vorticity_square: f64,
    has_remainder: bool,
}

pub struct Scratch {
    amplitudes: [Vec<Quad>; 2],
    stage_amplitudes: Vec<Quad>,
    velocity: Vec<Quad>,
    vorticity: Vec<Quad>,
    solve: SolveScratch,
}

impl Scratch {
    pub fn new(sizes: &Sizes) -> Self {
        let amplitudes = || vec![Quad::ZERO; sizes.amplitudes];
        Self {
            amplitudes: [amplitudes(), amplitudes()],
            stage_amplitudes: amplitudes(),
            velocity: vec![Quad::ZERO; sizes.velocity],
            vorticity: vec![Quad::ZERO; sizes.vorticity],
            solve: SolveScratch::new(sizes),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub scheme: &'a Scheme,
    pub number: usize,
    pub dt: f64,
    /// s of this stage's velocity.
    pub crossing_rate: f64,
    /// One wave's share of the mean of |u|².
    pub velocity_scale: f64,
}

/// A wave and its storage.
pub struct Task<'a, I> {
    pub waves: &'a Waves<I>,
    pub index: usize,
    pub block: Block<'a, I>,
    /// One wave's share of the mean of |ω|².
    pub vorticity_scale: f64,
    pub vorticity: &'a [Quad],
    pub proposed: &'a mut [Quad],
    /// The velocity whose curl is the vorticity.
    pub amplitudes: &'a mut [Quad],
    /// κ by stage. Until a stage has its slope, its place holds its velocity.
    pub slopes: &'a mut [Quad],
    /// By stage, and empty unless the dissipation is incompatible. Likewise it first holds ω − A A ω.
    pub remainders: &'a mut [Quad],
    pub tiles: Columns<'a>,
    /// Where the next wave's amplitudes and slopes begin, for prefetching.
    pub next_work: *const Quad,
    pub record: &'a mut Record,
    pub scratch: &'a mut Scratch,
}

/// sum += Δt Σ_j row_j terms_j
#[inline(always)]
fn add_stages(isa: impl Isa, dt: f64, row: &[f64], terms: &[Quad], sum: &mut [Quad]) {
    for (&coefficient, term) in row.iter().zip(terms.chunks_exact(sum.len())) {
        if coefficient != 0.0 {
            add_scaled(isa, dt * coefficient, term, sum);
        }
    }
}

#[inline(always)]
fn nth(terms: &mut [Quad], number: usize, length: usize) -> &mut [Quad] {
    &mut terms[number * length..][..length]
}

impl<I: Isa> Task<'_, I> {
    fn negligible_vorticity(&self) -> f64 {
        REMAINDER_TOLERANCE.powi(2) * self.vorticity_scale
    }

    /// Solves C u = ω for the amplitudes, leaving what is no curl in the vorticity scratch.
    pub fn solve_velocity(&mut self) -> Result<(), SolveError> {
        let negligible = self.negligible_vorticity();
        let Scratch { vorticity: remainder, amplitudes: spare, solve, .. } = self.scratch;
        self.record.has_remainder =
            self.block.uncurl(self.vorticity, negligible, self.amplitudes, remainder, &mut spare[0], solve)?;
        Ok(())
    }

    /// Turns the amplitudes ũ in the place of slope `number` into the velocity
    /// C (L + δ)⁻¹ C ũ = ũ − δ (L + δ)⁻¹ ũ, and records the energy ½ ũ·u for the first place.
    #[inline(always)]
    fn regularise(&mut self, delta: f64, number: usize) -> Result<(), SolveError> {
        let (block, Scratch { stage_amplitudes: plain, solve, .. }) = (self.block, &mut *self.scratch);
        let velocity = nth(self.slopes, number, plain.len());
        if delta > 0.0 {
            plain.copy_from_slice(velocity);
            let smallest_velocity = self.vorticity_scale / (block.sizes.largest_eigenvalue * (1.0 + delta * delta));
            block.solve(Shifted::viscous(1.0 / delta), SOLVE_TOLERANCE.powi(2) * smallest_velocity, velocity, solve)?;
            combine(block.isa, 1.0, plain, -1.0, velocity);
        }
        if number == 0 {
            self.record.energy =
                0.5 * block.wave.weight * dot(block.isa, if delta > 0.0 { plain } else { velocity }, velocity);
        }
        Ok(())
    }

    pub fn measure_proposal(&mut self) {
        let isa = self.block.isa;
        self.record.vorticity_square =
            self.block.wave.weight * vectorised!(isa, dot(isa, self.proposed, self.proposed));
    }

    /// Sets the proposal to ω + Δt Σ row_j k_j, and the place of slope `number` to its amplitudes.
    fn advance_vorticity(&mut self, dt: f64, row: &[f64], number: usize) {
        let isa = self.block.isa;
        let change = &mut self.scratch.stage_amplitudes;
        vectorised!(isa, {
            change.fill(Quad::ZERO);
            add_stages(isa, dt, row, self.slopes, change);
            self.block.curl(change, self.proposed);
            add_stages(isa, dt, row, self.remainders, self.proposed);
            add_scaled(isa, 1.0, self.vorticity, self.proposed);
            sum_terms(isa, self.amplitudes, 1.0, &[1.0], change, nth(self.slopes, number, change.len()));
        });
    }

    /// Sends u and Aω of the explicit stage value to the nodes.
    pub fn send_stage(&mut self, stage: &Stage) -> Result<(), SolveError> {
        let (block, isa) = (self.block, self.block.isa);
        let row = stage.scheme.tableau.explicit[stage.number];
        vectorised!(isa, {
            if self.record.has_remainder || !self.remainders.is_empty() {
                self.advance_vorticity(stage.dt, row, stage.number);
                if !self.remainders.is_empty() {
                    let rough = nth(self.remainders, stage.number, self.proposed.len());
                    rough.copy_from_slice(self.proposed);
                    block.apply::<Primal, WITHIN>(|s| &s.round_trip, rough);
                    combine(isa, 1.0, self.proposed, -1.0, rough);
                }
                self.scratch.vorticity.copy_from_slice(self.proposed);
                block.apply::<Primal, TO_NODES>(|s| &s.projection_to_nodes, &mut self.scratch.vorticity);
            } else {
                let (earlier, place) = self.slopes.split_at_mut(stage.number * self.amplitudes.len());
                let place = &mut place[..self.amplitudes.len()];
                sum_terms(isa, self.amplitudes, stage.dt, row, earlier, place);
                block.expand::<Primal, TO_NODES>(
                    &block.modes.vorticity,
                    |s| &s.vorticity_to_nodes,
                    place,
                    &mut self.scratch.vorticity,
                );
            }
            let first_slot = block.sizes.components::<Dual>().len();
            self.waves.send::<Primal>(
                self.index,
                Kind::ProjectedVorticity,
                &self.scratch.vorticity,
                first_slot,
                &mut self.tiles,
            );
            self.send_stage_velocity(stage.scheme.regularisation, stage.number)
        })
    }

    #[inline(always)]
    fn send_stage_velocity(&mut self, delta: f64, number: usize) -> Result<(), SolveError> {
        self.regularise(delta, number)?;
        let (block, field) = (self.block, &mut self.scratch.velocity);
        let velocity = nth(self.slopes, number, block.sizes.amplitudes);
        block.expand::<Dual, TO_NODES>(&block.modes.velocity, |s| &s.velocity_to_nodes, velocity, field);
        self.waves.send::<Dual>(self.index, Kind::Velocity, field, 0, &mut self.tiles);
        Ok(())
    }

    /// κ of this stage, from the stabilisation, u × Aω at the nodes and the implicit viscous term.
    pub fn compute_slope(&mut self, stage: &Stage) -> Result<(), SolveError> {
        let (block, isa, scheme) = (self.block, self.block.isa, stage.scheme);
        let (modes, polarisations) = (block.sizes.modes, &block.modes.velocity);
        let damping = scheme.stabilisation * stage.crossing_rate;
        let negligible = self.negligible_vorticity() * damping * damping;
        let Scratch { amplitudes: spare, stage_amplitudes: known, velocity: field, vorticity, solve } = self.scratch;
        let (earlier, slope) = self.slopes.split_at_mut(stage.number * known.len());
        let slope = &mut slope[..known.len()];
        vectorised!(isa, {
            for row in self.tiles.rows() {
                isa.prefetch(row.as_ptr(), row.len());
            }
            if scheme.stabilises(Dissipation::Compatible) {
                let damping = isa.splat(damping);
                block.expand::<Dual, WITHIN>(polarisations, |s| &s.velocity_round_trip, slope, field);
                mix::<true>(isa, modes, polarisations, field, slope, |velocity, smoothed| {
                    isa.mul(damping, isa.sub(smoothed, velocity))
                });
            } else if scheme.stabilises(Dissipation::Incompatible) {
                let remainder = nth(self.remainders, stage.number, vorticity.len());
                combine(isa, -damping, remainder, 0.0, self.proposed);
                block.uncurl(self.proposed, negligible, slope, remainder, &mut spare[0], solve)?;
            } else {
                slope.fill(Quad::ZERO);
            }

            self.waves.receive::<Dual>(self.index, Kind::Velocity, &self.tiles, field);
            // On a large mesh, what the next wave needs has left the cache since the last stage.
            let next = self.waves.block((self.index + 1).min(self.waves.count() - 1)).modes;
            [&next.velocity, &next.vorticity, &next.diagonal]
                .into_iter()
                .for_each(|table| isa.prefetch(table.as_ptr(), table.len()));
            block.apply::<Dual, FROM_NODES>(|s| &s.velocity_from_nodes, field);
            isa.prefetch(self.next_work, (stage.number + 2) * known.len());
            mix::<true>(isa, modes, polarisations, field, slope, |slope, flux| isa.add(slope, flux));
            block.exclude(slope);

            if scheme.viscosity > 0.0 {
                // (I + ν γΔt L) y = known + γΔt κ_explicit, and κ = (y − known) / γΔt.
                let weight = stage.dt * scheme.tableau.diagonal;
                sum_terms(isa, self.amplitudes, stage.dt, scheme.tableau.implicit[stage.number], earlier, known);
                combine(isa, 1.0, known, weight, slope);
                let tolerance = SOLVE_TOLERANCE.powi(2) * stage.velocity_scale;
                block.solve(Shifted::viscous(scheme.viscosity * weight), tolerance, slope, solve)?;
                combine(isa, -1.0 / weight, known, 1.0 / weight, slope);
            }
            Ok(())
        })
    }

    /// The new vorticity ω + Δt Σ b_j k_j and its energy.
    pub fn propose(&mut self, stage: &Stage) -> Result<(), SolveError> {
        self.advance_vorticity(stage.dt, stage.scheme.tableau.weights, 0);
        self.measure_proposal();
        vectorised!(self.block.isa, self.regularise(stage.scheme.regularisation, 0))
    }

    pub fn add_received_vorticity(&mut self) {
        vectorised!(self.block.isa, {
            self.waves.receive::<Primal>(self.index, Kind::Vorticity, &self.tiles, self.proposed);
            self.block.apply::<Primal, FROM_NODES>(|s| &s.from_nodes, self.proposed);
            add_scaled(self.block.isa, 1.0, self.vorticity, self.proposed);
        });
    }

    /// Sends the primal field in the proposal's place to the nodes.
    fn send_primal(&mut self) {
        vectorised!(self.block.isa, {
            self.block.apply::<Primal, TO_NODES>(|s| &s.to_nodes, self.proposed);
            self.waves.send::<Primal>(self.index, Kind::Vorticity, self.proposed, 0, &mut self.tiles);
        });
    }

    pub fn send_vorticity(&mut self) {
        self.proposed.copy_from_slice(self.vorticity);
        self.send_primal();
    }

    pub fn send_velocity(&mut self, delta: f64) -> Result<(), SolveError> {
        self.solve_velocity()?;
        self.slopes[..self.amplitudes.len()].copy_from_slice(self.amplitudes);
        vectorised!(self.block.isa, self.send_stage_velocity(delta, 0))
    }

    /// Follows [`Self::send_velocity`]. With δ > 0, Ψ also holds the remainder of ω divided by δ.
    pub fn send_stream(&mut self, delta: f64) -> Result<(), SolveError> {
        let (block, isa) = (self.block, self.block.isa);
        let negligible = self.negligible_vorticity() / block.sizes.largest_eigenvalue;
        let Scratch { amplitudes: spare, velocity: field, vorticity, solve, .. } = self.scratch;
        block.stream_function(
            &self.slopes[..block.sizes.amplitudes],
            negligible,
            self.proposed,
            field,
            spare,
            solve,
        )?;
        if delta > 0.0 && self.record.has_remainder {
            block.curl(self.amplitudes, vorticity);
            combine(isa, 1.0, self.vorticity, -1.0, vorticity);
            add_scaled(isa, 1.0 / delta, vorticity, self.proposed);
        }
        self.send_primal();
        Ok(())
    }
}
