//! What is watched as a flow runs: its energy budget, and whether its mesh still resolves it.

use super::blow_up::Symptom;
use super::engine::{Attempt, MAX_UNKNOWNS, square};
use super::simulation::Simulation;
use super::step_size::Step;
use crate::case::input::rounded;
use crate::linear::Solved;
use crate::physics::{Form, Measure, VORTICITY};

/// Energy that is this many times what the start and the force can account for is an instability.
const RUNAWAY: f64 = 2.0;
/// A time step this much shorter than the time so far will not get anywhere.
const COLLAPSED_STEP: f64 = 1e-13;
/// The share of the energy that may go unaccounted for without a notice.
const BUDGET: f64 = 0.01;
/// The share of a field, in the root mean square, that may lie at the scale of the nodes without a notice.
/// The error is several times that share.
const ROUGH: f64 = 0.03;
/// The roughness is measured once in this many steps.
const PATROL: u64 = 8;
/// The roughness of a field that holds less than this share of the energy says nothing.
const SLIGHT: f64 = 1e-4;
const ROUND_OFF: f64 = 1e-20;

/// Kinetic and magnetic energy, before and after a step.
pub struct Energies {
    pub total: [f64; 2],
    /// Without the mean velocity and a guide field.
    pub fluctuating: [f64; 2],
}

impl Simulation {
    fn energetic(&self) -> impl Iterator<Item = usize> {
        self.engine.equations().enumerate().filter(|(_, equation)| !equation.is_passive()).map(|(unknown, _)| unknown)
    }

    pub(super) fn energies(&self, attempt: &Attempt) -> Energies {
        let fluctuating =
            [0, 1].map(|end| 0.5 * self.energetic().map(|unknown| attempt.unknowns[unknown].squares[end]).sum::<f64>());
        let guide: f64 = self.energetic().skip(1).map(|unknown| square(self.engine.records[unknown].mean)).sum();
        Energies {
            total: [0, 1].map(|end| fluctuating[end] + 0.5 * (guide + attempt.mean_flow.squares[end])),
            fluctuating,
        }
    }

    /// The energy so far that is accounted for, and the most that the force can make of it in this step.
    fn energy_limits(&self, attempt: &Attempt) -> [f64; 2] {
        let reached = self.progress.start_energy.unwrap_or(self.energies(attempt).total[0]);
        let kick = attempt.force * attempt.dt;
        [reached, reached + kick * ((2.0 * reached).sqrt() + 0.5 * kick)]
    }

    /// What is wrong with `step`.
    pub(super) fn symptom(&self, step: &Step) -> Option<Symptom> {
        let mut fields = self.engine.equations().zip(&step.attempt.unknowns).zip(&self.engine.records);
        let runaway = fields.find(|((equation, change), record)| {
            let accounted = RUNAWAY.powi(2) * record.start_square + ROUND_OFF * square(record.mean);
            equation.is_passive() && change.squares[1] > accounted + f64::MIN_POSITIVE
        });
        let energy = self.energies(&step.attempt).total[1];
        if !energy.is_finite() || step.attempt.unknowns.iter().any(|change| !change.squares[1].is_finite()) {
            Some(Symptom::NotFinite)
        } else if energy > RUNAWAY * self.energy_limits(&step.attempt)[1] + f64::MIN_POSITIVE {
            Some(Symptom::RunawayEnergy)
        } else if runaway.is_some() {
            Some(Symptom::RunawayScalar)
        } else {
            (step.stable_dt <= COLLAPSED_STEP * self.time()).then_some(Symptom::CollapsingStep)
        }
    }

    /// Enters a step that is about to be accepted into the budget.
    pub(super) fn keep_books(&mut self, attempt: &Attempt) {
        let Energies { total, fluctuating } = self.energies(attempt);
        let [reached, limit] = self.energy_limits(attempt);
        let changes = || self.energetic().map(|unknown| &attempt.unknowns[unknown]);
        let (work, loss): (f64, f64) =
            (changes().map(|change| change.work).sum(), changes().map(|change| change.loss).sum());
        let progress = &mut self.progress;
        if progress.start_energy.is_none() || progress.supplied_energy == 0.0 {
            progress.supplied_energy = progress.supplied_energy.max(fluctuating[0]).max(ROUND_OFF * total[0]);
        }
        progress.supplied_energy += work.max(0.0);
        progress.unexplained_energy += fluctuating[1] - fluctuating[0] - work + loss;
        progress.held_energy = fluctuating[1];
        progress.start_energy = Some(total[1].min(limit).max(reached));
    }

    /// The share of each unknown's finest field that the other mesh cannot hold: √(1 − |Av|² / |v|²).
    fn roughness(&mut self) -> Result<[f64; MAX_UNKNOWNS], crate::linear::SolveError> {
        let mut measures = [[Measure::Power; 2]; MAX_UNKNOWNS];
        let count = self.engine.records.len();
        for (measures, field) in measures.iter_mut().zip(self.engine.equations().map(|equation| equation.finest())) {
            *measures = [Measure::Roughness(field, field), Measure::Variance(field)];
        }
        let values = self.engine.measure(self.progress.time, measures[..count].as_flattened())?;
        let squares = self.engine.begin()?.squares;
        let whole: f64 = self.energetic().map(|unknown| squares[unknown]).sum();
        let mut shares = [0.0; MAX_UNKNOWNS];
        for (unknown, (equation, record)) in self.engine.equations().zip(&self.engine.records).enumerate() {
            let start = match equation.is_passive() {
                true => record.start_square + square(record.mean),
                false => self.progress.start_energy.unwrap_or(0.0),
            };
            // A flow that a magnetic field all but balances is what the mesh makes of the difference.
            let floor = (ROUND_OFF * start).max(if equation.held == VORTICITY { SLIGHT * whole } else { 0.0 });
            if squares[unknown] > floor {
                shares[unknown] = (values[2 * unknown] / values[2 * unknown + 1]).max(0.0).sqrt();
            }
        }
        Ok(shares)
    }

    /// Now and then, notes whether a field has outgrown the mesh.
    pub(super) fn patrol(&mut self) -> Solved {
        if self.progress.steps % PATROL == PATROL - 1 {
            for (share, record) in self.roughness()?.into_iter().zip(&mut self.engine.records) {
                record.roughness = record.roughness.max(share);
                record.outgrown_at = record.outgrown_at.or((share > ROUGH).then_some(self.progress.time));
            }
        }
        Ok(())
    }

    /// What a user should know about the run so far.
    pub fn notices(&self) -> Vec<String> {
        let outgrown = self.engine.equations().zip(&self.engine.records).filter_map(|(equation, record)| {
            Some(format!(
                "the {} has outgrown the mesh since t = {}: up to {:.0}% of it lies at the scale of the nodes, so its fine \
                 structure is not to be trusted; use more cells, a higher degree or more diffusion",
                equation.finest().name,
                rounded(record.outgrown_at?, 3),
                100.0 * record.roughness
            ))
        });
        self.budget_notice().into_iter().chain(outgrown).collect()
    }

    pub fn budget_notice(&self) -> Option<String> {
        let share = self.progress.unexplained_energy / self.progress.supplied_energy;
        let remedy = match (self.parameters().form, self.engine.scheme().tableau.order) {
            (Form::Advective | Form::Cleaned, _) => "only the curl form keeps the energy balance",
            _ if self.parameters().long_steps => "this is time error: do without long steps, or lower the CFL number",
            (_, 1 | 2) => "this is time error: use time order 3 or a lower CFL number",
            _ => "this is time error: use a lower CFL number",
        };
        let percent = |share: f64| rounded(100.0 * share.abs(), 2);
        let surplus = self.progress.held_energy / self.progress.supplied_energy - 1.0;
        (share.is_finite() && share.abs() > BUDGET).then(|| {
            let change = match share > 0.0 {
                true if surplus > BUDGET => format!("gained {}% in energy, and {}% with what dissipation took again", percent(surplus), percent(share)),
                true => format!("gained {}% of its energy", percent(share)),
                false => format!("lost {}% of its energy", percent(share)),
            };
            format!("the energy budget does not close: the flow has {change}, which no force or dissipation accounts for; {remedy}")
        })
    }
}
