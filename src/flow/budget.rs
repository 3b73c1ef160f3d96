//! The budgets that are kept as a flow runs: of its energy, and of each field by itself.

use super::blow_up::Symptom;
use super::engine::{Attempt, Beginning, Ledger, square};
use super::progress::{BUDGET, Progress};
use super::simulation::Simulation;
use super::step_size::Step;
use crate::case::input::rounded;
use crate::physics::{Equation, Form, Shape, Variant};

/// Energy that is this many times what the start and the sources can account for is an instability.
const RUNAWAY: f64 = 2.0;
/// A time step this much shorter than the time so far will not get anywhere.
const COLLAPSED_STEP: f64 = 1e-13;
/// Motion that nobody gave, and that has less than this share of the energy, is what the mesh makes of a balance.
const SLIGHT: f64 = 1e-4;
/// An energy below this share of the whole is round-off.
const ROUND_OFF: f64 = 1e-20;

/// Kinetic and magnetic energy, before and after a step.
pub struct Energies {
    pub total: [f64; 2],
    /// The same without the mean velocity and a guide field.
    pub fluctuating: [f64; 2],
}

impl Simulation {
    /// The unknowns that have an energy of their own.
    fn energetic(&self) -> impl Iterator<Item = usize> {
        self.engine.equations().enumerate().filter(|(_, equation)| equation.has_own_energy()).map(|(index, _)| index)
    }

    pub(super) fn energies(&self, attempt: &Attempt) -> Energies {
        let half_sum = |square: &dyn Fn(usize) -> f64| 0.5 * self.energetic().map(square).sum::<f64>();
        let before = half_sum(&|index| attempt.unknowns[index].square_before);
        let after = half_sum(&|index| attempt.unknowns[index].square_after());
        let means_before = half_sum(&|index| square(self.engine.records[index].mean));
        let means_after = half_sum(&|index| square(attempt.means[index]));
        Energies { total: [before + means_before, after + means_after], fluctuating: [before, after] }
    }

    /// The largest root mean square of all that feeds the energy during a step.
    pub(super) fn acceleration(&self, attempt: &Attempt) -> f64 {
        self.energetic().map(|index| attempt.unknowns[index].drive).sum()
    }

    /// The energy so far that is accounted for, and the most that the sources can make of it in this step.
    fn energy_limits(&self, attempt: &Attempt) -> [f64; 2] {
        let reached = self.progress.accounted_energy.unwrap_or(self.energies(attempt).total[0]);
        let kick = self.acceleration(attempt) * attempt.dt;
        [reached, reached + kick * ((2.0 * reached).sqrt() + 0.5 * kick)]
    }

    /// The largest variance that the start and the sources of a scalar account for after this step.
    fn variance_limit(&self, attempt: &Attempt, scalar: usize) -> f64 {
        (self.engine.records[scalar].accounted_square.sqrt() + attempt.unknowns[scalar].drive * attempt.dt).powi(2)
    }

    /// What is wrong with `step`.
    pub(super) fn symptom(&self, step: &Step) -> Option<Symptom> {
        let attempt = &step.attempt;
        let has_run_away = |(index, equation): (usize, &Equation)| {
            let round_off = ROUND_OFF * square(self.engine.records[index].mean) + f64::MIN_POSITIVE;
            let accounted = RUNAWAY.powi(2) * self.variance_limit(attempt, index) + round_off;
            !equation.has_own_energy() && attempt.unknowns[index].square_after() > accounted
        };
        let energy = self.energies(attempt).total[1];
        if !energy.is_finite() || attempt.unknowns.iter().any(|change| !change.square_after().is_finite()) {
            Some(Symptom::NotFinite)
        } else if energy > RUNAWAY * self.energy_limits(attempt)[1] + f64::MIN_POSITIVE {
            Some(Symptom::RunawayEnergy)
        } else if self.engine.equations().enumerate().any(has_run_away) {
            Some(Symptom::RunawayScalar)
        } else {
            (step.stable_dt <= COLLAPSED_STEP * self.time()).then_some(Symptom::CollapsingStep)
        }
    }

    /// Enters a step that is about to be accepted into the budgets.
    pub(super) fn keep_books(&mut self, attempt: &Attempt) {
        for index in 0..self.engine.records.len() {
            self.keep_ledger(attempt, index);
        }
        for number in 0..self.engine.plan().sources.len() {
            let source = self.engine.plan().sources[number];
            self.engine.records[source.from].released_energy += attempt.source_works[number];
        }
        let Energies { total, fluctuating } = self.energies(attempt);
        let [reached, limit] = self.energy_limits(attempt);
        let work: f64 = self.energetic().map(|index| attempt.unknowns[index].work()).sum();
        let loss: f64 = self.energetic().map(|index| attempt.unknowns[index].integrals.loss).sum();
        let round_off = self.engine.records[self.engine.plan().motion].ledger.round_off().max(ROUND_OFF * total[0]);
        // Walls and solids trade energy with the mean flow, so that counts too.
        let least = if self.engine.grips().is_some() { total[0].max(round_off) } else { round_off };
        let progress = &mut self.progress;
        if progress.accounted_energy.is_none() || progress.supplied_energy == 0.0 {
            progress.supplied_energy = progress.supplied_energy.max(fluctuating[0]);
        }
        progress.supplied_energy = (progress.supplied_energy + work.max(0.0)).max(least);
        progress.unexplained_energy += fluctuating[1] - fluctuating[0] - work + loss;
        progress.held_energy = fluctuating[1];
        progress.released_by_delta += 0.5 * attempt.unknowns[self.engine.plan().motion].integrals.released_by_delta;
        progress.accounted_energy = Some(total[1].min(limit).max(reached));
    }

    fn keep_ledger(&mut self, attempt: &Attempt, index: usize) {
        let change = &attempt.unknowns[index];
        let equation = self.engine.plan().unknowns[index].equation;
        let is_watched = self.is_watched(index, |index| attempt.unknowns[index].larger_square());
        let energy = if equation.has_own_energy() { 2.0 * self.energies(attempt).total[1] } else { 0.0 };
        let driven = change.raw_drive * (self.time() + attempt.dt);
        let variance_limit = self.variance_limit(attempt, index);
        let has_own_budget = self.has_own_budget(index);

        let record = &mut self.engine.records[index];
        if !equation.has_own_energy() {
            record.accounted_square = record.accounted_square.max(change.square_after().min(variance_limit));
        }
        let ledger = &mut record.ledger;

        ledger.background =
            ledger.background.max(change.larger_square() + square(record.mean) + energy + driven * driven);
        ledger.peak = ledger.peak.max(change.larger_square());
        ledger.turnover += 2.0 * (change.integrals.loss.max(0.0) + change.integrals.given_work.max(0.0));
        if is_watched && has_own_budget {
            ledger.time_error += 2.0 * change.time_error();
            ledger.transport_error += 2.0 * (change.integrals.gain + change.integrals.loss - change.work());
        }
    }

    /// A field with a remainder has energy that its slopes do not tell of.
    pub(super) fn has_own_budget(&self, index: usize) -> bool {
        self.parameters().form != Form::Advective || self.engine.plan().unknowns[index].shape != Shape::Polar
    }

    /// Opens the books of the fields that are new, or were changed from outside.
    pub(super) fn open_books(&mut self, beginning: &Beginning) {
        let whole = |index: usize| beginning.squares[index][0] + square(self.engine.records[index].mean);
        let energy: f64 = self.energetic().map(whole).sum();
        for index in 0..self.engine.records.len() {
            let has_own_energy = self.engine.plan().unknowns[index].equation.has_own_energy();
            let record = &mut self.engine.records[index];
            if record.ledger.opening.is_none() {
                let own = beginning.squares[index][0];
                let background = if has_own_energy { energy } else { own + square(record.mean) };
                record.ledger.opening = Some(own);
                record.ledger.opened_at = self.progress.time;
                record.ledger.background = record.ledger.background.max(background);
            }
        }
    }

    /// Whether an unknown means anything, when each has this `square` in the part of the flow that is looked at.
    pub(super) fn is_watched(&self, index: usize, square: impl Fn(usize) -> f64) -> bool {
        let ledger = &self.engine.records[index].ledger;
        let was_given = ledger.opening.is_some_and(|opening| opening > ledger.round_off());
        let is_slight =
            index == self.engine.plan().motion && square(index) < SLIGHT * self.energetic().map(&square).sum::<f64>();
        ledger.background > 0.0 && square(index) > ledger.round_off() && (was_given || !is_slight)
    }

    /// A notice for the energy if its budget does not close, and one for each other field whose own does not.
    pub(super) fn budget_notices(&self) -> impl Iterator<Item = String> {
        let of_energy = self.budget_notice();
        let is_told = of_energy.is_some() || self.engine.grips().is_some();
        let fields = self.engine.equations().zip(&self.engine.records);
        let untold = fields.filter(move |(equation, _)| !(is_told && equation.has_own_energy()));
        of_energy.into_iter().chain(untold.filter_map(|(equation, record)| self.field_notice(equation, &record.ledger)))
    }

    fn field_notice(&self, equation: &Equation, ledger: &Ledger) -> Option<String> {
        let budget = equation.budget;
        let of_time = ledger.time_error / ledger.size();
        let of_transport = ledger.transport_error / ledger.size();
        if of_time.abs() > BUDGET {
            let change = if of_time > 0.0 {
                format!("added {}% to", percent(of_time))
            } else {
                format!("taken {}% of", percent(of_time))
            };
            Some(format!("the time step alone has {change} the {budget}; {}", self.remedy_for_time_error()))
        } else if of_transport > BUDGET && !equation.has_own_energy() && ledger.transport_error > ledger.turnover {
            let gain = percent(of_transport);
            Some(format!("the mesh has added {gain}% to the {budget}, which transport should keep; use more cells"))
        } else {
            None
        }
    }

    fn remedy_for_time_error(&self) -> &'static str {
        match self.engine.scheme().tableau.order {
            _ if self.parameters().long_steps => "do without long steps, or lower the CFL number",
            1 | 2 => "use time order 3 or a lower CFL number",
            _ if self.parameters().is_automatic() || self.follows_lag => "use a smaller tolerance",
            _ if self.parameters().variant == Variant::Published => "use a lower CFL number, or the default variant",
            _ => "use a lower CFL number, or the automatic one",
        }
    }

    /// What to say if the budget of the energy does not close.
    pub fn budget_notice(&self) -> Option<String> {
        let share = self.progress.unexplained_energy / self.progress.supplied_energy;
        if !share.is_finite() || share.abs() <= BUDGET {
            return self.delta_notice();
        }
        let time_error: f64 = self.energetic().map(|index| 0.5 * self.engine.records[index].ledger.time_error).sum();
        let is_time_error = time_error / self.progress.unexplained_energy > 0.5;
        let remedy = match self.parameters().form {
            Form::Advective | Form::Cleaned => "only the curl form keeps the energy balance".into(),
            Form::Curl if !is_time_error => "this is the error of a mesh that is too coarse: use more cells".into(),
            Form::Curl => format!("this is time error: {}", self.remedy_for_time_error()),
        };
        let surplus = self.progress.held_energy / self.progress.supplied_energy - 1.0;
        let change = match share > 0.0 {
            true if surplus > BUDGET => {
                format!(
                    "gained {}% in energy, and {}% with what dissipation took again",
                    percent(surplus),
                    percent(share)
                )
            }
            true => format!("gained {}% of its energy", percent(share)),
            false => format!("lost {}% of its energy", percent(share)),
        };
        Some(format!(
            "the energy budget does not close: the flow has {change}, which no force or dissipation accounts for; {remedy}"
        ))
    }

    /// The published variant keeps ½ ⟨ω, Ψ⟩ = ½ |u|² + ½ δ |Ψ|², so its motion can grow while its budget closes.
    fn delta_notice(&self) -> Option<String> {
        let Progress { held_energy, supplied_energy, released_by_delta, .. } = self.progress;
        let gain = (held_energy - supplied_energy + released_by_delta) / supplied_energy;
        (gain > BUDGET && released_by_delta > BUDGET * supplied_energy).then(|| {
            format!(
                "the flow has gained {}% in energy from the published variant's δ = h^(N+1); use more cells, or the \
                 default variant",
                percent(gain)
            )
        })
    }
}

/// Beyond a factor of ten, as just before a blow-up, the digits tell a reader nothing.
fn percent(share: f64) -> String {
    if share.abs() > 10.0 { "more than 1000".into() } else { rounded(100.0 * share.abs(), 2) }
}

#[cfg(test)]
mod tests {
    use super::percent;

    #[test]
    fn a_huge_share_is_told_in_words_and_not_in_powers_of_ten() {
        assert_eq!([-0.0734, 9.2, 5.1e10].map(percent), ["7.3", "920", "more than 1000"]);
    }
}
