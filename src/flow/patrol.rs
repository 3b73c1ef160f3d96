//! What is looked at now and then as a flow runs: whether its mesh still resolves it, and how steep its scalars are.

use super::simulation::Simulation;
use crate::case::input::rounded;
use crate::linear::Solved;
use crate::physics::Shape;

/// The share of a field, in the root mean square, that may lie at the scale of the nodes without a notice.
/// The error is several times that share.
const ROUGH: f64 = 0.03;
/// A field that passes through zero leaves only its rough part, so it counts as no smaller than this share of its peak.
const SHRUNK: f64 = 0.1;
/// Between walls, a field is not judged below this share of the mean square of all that it is computed from.
const LEAK: f64 = 1e-10;
/// The patrol comes once in this many steps.
const PERIOD: u64 = 8;
/// With sides or solids it looks at the nodes, which costs about a step, and so only this often.
const BOUNDED_PERIOD: u64 = 64;

impl Simulation {
    /// Takes the measurements that are due before the next step.
    pub(super) fn patrol(&mut self) -> Solved {
        let is_due = self.progress.steps % PERIOD == PERIOD - 1;
        for number in 0..self.engine.plan().sources.len() {
            let feeder = self.engine.plan().sources[number].from;
            let is_scalar = self.engine.plan().unknowns[feeder].shape == Shape::Scalar;
            if is_scalar && (is_due || self.engine.records[feeder].ledger.steepest.is_none()) {
                self.engine.records[feeder].ledger.steepest = Some(self.engine.steepest_gradient(feeder)?);
            }
        }
        match self.engine.grips() {
            None if is_due => self.note_roughness(),
            Some(_) if self.progress.steps % BOUNDED_PERIOD == BOUNDED_PERIOD - 1 => self.note_roughness_in_fluid(),
            _ => Ok(()),
        }
    }

    fn note_roughness_in_fluid(&mut self) -> Solved {
        // A solid that is drawn or dragged leaves ripples for a moment, which say nothing of the flow.
        if self.watched.changed_at.is_some_and(|step| (step..step + BOUNDED_PERIOD).contains(&self.progress.steps)) {
            return Ok(());
        }
        let squares = self.engine.begin()?.squares;
        for index in 0..self.engine.records.len() {
            let ledger = &self.engine.records[index].ledger;
            // A fluid that walls hold at rest has only the little motion that leaks through them.
            if self.is_watched(index, |index| squares[index][0]) && squares[index][0] > LEAK * ledger.background {
                let share = self.roughness_in_fluid(self.engine.plan().unknowns[index].equation.finest())?;
                let record = &mut self.engine.records[index];
                record.roughness = record.roughness.max(share);
                record.outgrown_at = record.outgrown_at.or((share > ROUGH).then_some(self.progress.time));
            }
        }
        Ok(())
    }

    /// Notes the share √(1 − |Av|² / |v|²) of each equation's finest field v that the other mesh cannot hold. The part
    /// that varies along each axis is also judged by itself, since a strong parallel flow would hide a disturbance.
    fn note_roughness(&mut self) -> Solved {
        let found = self.engine.roughness()?;
        let squares = self.engine.begin()?.squares;
        for (index, found) in found.iter().enumerate().take(self.engine.records.len()) {
            let mut shares = [0.0; 4];
            for (part, share) in shares.iter_mut().enumerate() {
                let is_watched = self.is_watched(index, |index| squares[index][part]);
                let peak = &mut self.engine.records[index].ledger.finest_peaks[part];
                *peak = peak.max(found.square[part]);
                if is_watched {
                    *share =
                        (found.rough_square[part] / found.square[part].max(SHRUNK.powi(2) * *peak)).max(0.0).sqrt();
                }
            }
            let is_faint = |part: usize| found.square[part] < SHRUNK.powi(2) * found.square[0];
            let of_disturbances = (1..4).filter(|&part| is_faint(part)).map(|part| shares[part]).fold(0.0, f64::max);
            let record = &mut self.engine.records[index];
            record.roughness = record.roughness.max(shares[0]).max(of_disturbances);
            if record.outgrown_at.is_none() && record.roughness > ROUGH {
                record.outgrown_at = Some(self.progress.time);
                record.is_disturbance_outgrown = true;
            }
            record.is_disturbance_outgrown &= shares[0] <= ROUGH;
        }
        Ok(())
    }

    /// What a user should know about the run so far.
    pub fn notices(&self) -> Vec<String> {
        let outgrown = self.engine.equations().zip(&self.engine.records).filter_map(|(equation, record)| {
            let part = if record.is_disturbance_outgrown { "a faint disturbance in it" } else { "it" };
            Some(format!(
                "the {} has outgrown the mesh since t = {}: up to {:.0}% of {part} lies at the scale of the nodes, so its \
                 fine structure is not to be trusted; use more cells, a higher degree or more diffusion",
                equation.finest().name,
                rounded(record.outgrown_at?, 3),
                100.0 * record.roughness
            ))
        });
        self.boundary_notices().into_iter().chain(self.budget_notices()).chain(outgrown).collect()
    }
}
