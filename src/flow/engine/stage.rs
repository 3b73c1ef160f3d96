//! One stage of a Runge-Kutta step.

use crate::flow::tableau::Tableau;

/// How the stages of one step are computed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Treatment {
    /// Whether the diagonal of the stabilisation is implicit.
    pub damps_implicitly: bool,
    /// The share of the stabilisation that is left out of the stages, and filters the new state instead.
    pub filtered_share: f64,
    /// The last correction of an implicit solve, relative to the root mean square of the field.
    pub solve_tolerance: f64,
    /// Whether the step is to estimate its time error.
    pub estimates_error: bool,
}

#[derive(Clone, Copy)]
pub struct Stage {
    pub tableau: &'static Tableau,
    /// How many slopes the step has computed before. Only long steps compute that of their first stage more than once.
    pub round: usize,
    /// The row of the tableau, counted from zero.
    pub number: usize,
    pub dt: f64,
    /// The crossing rate s of this stage's explicit value.
    pub crossing_rate: f64,
    pub treatment: Treatment,
}

impl Stage {
    pub fn first(tableau: &'static Tableau, dt: f64, treatment: Treatment) -> Self {
        Self { tableau, round: 0, number: 0, dt, crossing_rate: 0.0, treatment }
    }

    /// The stage after this one, unless it is the last.
    pub fn next(&self) -> Option<Self> {
        let round = self.round + 1;
        (round < self.tableau.rounds()).then(|| Self { round, number: self.tableau.stage(round), ..*self })
    }

    /// The weights ã_ij of the earlier slopes in its explicit value.
    pub fn explicit_row(&self) -> &'static [f64] {
        self.tableau.explicit_row(self.round)
    }

    /// The weights a_ij of the earlier slopes in its implicit value.
    pub fn implicit_row(&self) -> &'static [f64] {
        self.tableau.implicit[self.number]
    }

    /// The weight γ Δt of its own slope in its implicit value.
    pub fn diagonal(&self) -> f64 {
        self.dt * self.tableau.diagonal
    }

    /// The weight b Δt of its slope in the new state.
    pub fn duration(&self) -> f64 {
        self.dt * self.tableau.weights[self.number]
    }

    /// The weight of its slope in [`Tableau::difference`].
    pub fn difference_weight(&self) -> f64 {
        if self.tableau.only_predicts(self.round) { 0.0 } else { self.tableau.difference[self.number] }
    }

    /// The tolerance of its implicit solve. In a step that estimates its error, a stage that only predicts has a wider one.
    pub fn solve_tolerance(&self) -> f64 {
        let is_rough = self.treatment.estimates_error && self.tableau.only_predicts(self.round);
        self.treatment.solve_tolerance * if is_rough { 100.0 } else { 1.0 }
    }

    /// Whether the diagonals of diffusion and stabilisation may stand for the whole operators.
    pub fn may_lump(&self) -> bool {
        self.treatment.damps_implicitly && self.tableau.only_predicts(self.round)
    }
}
