//! The semi-implicit Runge-Kutta pairs: the paper's three, the default one, and one for long steps.
//!
//! k_i = H(ω + Δt Σ explicit_ij k_j, ω + Δt Σ implicit_ij k_j), and the new state is ω + Δt Σ b_j k_j.

use crate::physics::{Parameters, Variant};
#[cfg(test)]
use rustfft::num_complex::Complex64;

pub const MAX_STAGES: usize = 4;

/// Both tableaux below their diagonals. All pairs are L-stable and have one diagonal value, and all but
/// [`LONG_STEPS`] are stiffly accurate.
#[derive(Debug, PartialEq)]
pub struct Tableau {
    /// The first stage is repeated once for each of these, from the value ω + Δt p k of the round before.
    pub predictors: &'static [f64],
    /// How many times as long as the CFL number says its steps are.
    pub step_factor: f64,
    pub explicit: &'static [&'static [f64]],
    pub implicit: &'static [&'static [f64]],
    pub diagonal: f64,
    pub weights: &'static [f64],
    /// The highest difference of the slopes over the stages. For y' = −λy it is `difference_factor` (λΔt)^order y / Δt.
    pub difference: &'static [f64],
    pub difference_factor: f64,
    pub order: i32,
    /// The weights with which the last stage sums a given term over the times of all stages. With them the step
    /// integrates a cubic in time exactly, so that a periodic force leaves no drift.
    pub last_given: Option<&'static [f64]>,
}

const GAMMA_2: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
const GAMMA_3: f64 = 0.435866521508459;
const B_2: f64 = 1.20849664917601;
const B_3: f64 = -0.644363170684469;

/// By order. The explicit part of each amplifies every undamped wave.
static PUBLISHED: [Tableau; 3] = [
    // SP(1,1,1)
    Tableau {
        predictors: &[],
        step_factor: 1.0,
        explicit: &[&[]],
        implicit: &[&[]],
        diagonal: 1.0,
        weights: &[1.0],
        difference: &[1.0],
        difference_factor: 1.0,
        order: 1,
        last_given: None,
    },
    // LSDIRK2(2,2,2)
    Tableau {
        predictors: &[],
        step_factor: 1.0,
        explicit: &[&[], &[0.5 / GAMMA_2]],
        implicit: &[&[], &[1.0 - GAMMA_2]],
        diagonal: GAMMA_2,
        weights: &[1.0 - GAMMA_2, GAMMA_2],
        difference: &[-1.0, 1.0],
        difference_factor: 1.0 - GAMMA_2,
        order: 2,
        last_given: None,
    },
    // SA-DIRK(3,4,3)
    Tableau {
        predictors: &[],
        step_factor: 1.0,
        explicit: &[
            &[],
            &[GAMMA_3],
            &[1.437744973764015, -0.719811713009785],
            &[0.91699329835202, 0.5, -0.41699329835202],
        ],
        implicit: &[&[], &[0.0], &[0.0, (1.0 - GAMMA_3) / 2.0], &[0.0, B_2, B_3]],
        diagonal: GAMMA_3,
        weights: &[0.0, B_2, B_3, GAMMA_3],
        difference: &[0.0, 1.0, -2.0, 1.0],
        difference_factor: 2.0 * GAMMA_3 - GAMMA_3 * GAMMA_3 - 0.5,
        order: 3,
        last_given: None,
    },
];

/// SA-DIRK(3,4,3) with other explicit rows. They give it the stability function of the classical Runge-Kutta method,
/// which amplifies no wave up to 2.83i and no decay up to −2.79.
pub static THIRD_ORDER: Tableau = Tableau {
    explicit: &[
        &[],
        &[GAMMA_3],
        &[1.243893189483364, -0.525959928729135],
        &[0.630412558152872, 0.786580740199148, -0.41699329835202],
    ],
    last_given: Some(&[0.34822178281218086, -1.571108784757339, 1.9076807228687218, 0.3152062790764363]),
    ..PUBLISHED[2]
};

/// Kinnmark and Gray's polynomial of degree 7 in Horner's form, which is stable up to 6i. Its last two stages carry
/// an L-stable implicit scheme of second order.
pub static LONG_STEPS: Tableau = Tableau {
    predictors: &[1.0 / 6.0, 1.0 / 12.0, 2.0 / 9.0, 4.0 / 19.0, 19.0 / 54.0],
    step_factor: 2.0,
    explicit: &[&[], &[0.5]],
    implicit: &[&[], &[0.5 - GAMMA_2]],
    diagonal: GAMMA_2,
    weights: &[0.0, 1.0],
    difference: &[-1.0, 1.0],
    difference_factor: 0.5 - GAMMA_2,
    order: 2,
    last_given: None,
};

impl Tableau {
    /// The pair that these settings ask for, at this polynomial `degree`.
    pub fn chosen(parameters: &Parameters, degree: usize) -> &'static Self {
        match (parameters.time_order(degree), parameters.variant) {
            _ if parameters.long_steps => &LONG_STEPS,
            (3, Variant::Default) => &THIRD_ORDER,
            (order, _) => &PUBLISHED[order - 1],
        }
    }

    /// R(z): the factor by which the explicit part multiplies the solution of y' = z y / Δt in a step.
    #[cfg(test)]
    fn stability_function(&self, z: Complex64) -> Complex64 {
        self.amplification(z, 0.0)
    }

    /// The same for y' = (z − decay) y / Δt, with the decay implicit.
    #[cfg(test)]
    pub fn amplification(&self, z: Complex64, decay: f64) -> Complex64 {
        let mut slopes = [Complex64::ZERO; MAX_STAGES];
        let value =
            |row: &[f64], slopes: &[Complex64]| 1.0 + row.iter().zip(slopes).map(|(a, k)| a * k).sum::<Complex64>();
        for round in 0..self.rounds() {
            let stage = self.stage(round);
            let slope = z * value(self.explicit_row(round), &slopes) - decay * value(self.implicit[stage], &slopes);
            slopes[stage] = slope / (1.0 + self.diagonal * decay);
        }
        value(self.weights, &slopes)
    }

    /// How often a step computes a slope.
    pub fn rounds(&self) -> usize {
        self.predictors.len() + self.weights.len()
    }

    /// The stage that a round belongs to.
    pub fn stage(&self, round: usize) -> usize {
        round.saturating_sub(self.predictors.len())
    }

    /// The weights of the slopes in the explicit value of a round. They add up to its time.
    pub fn explicit_row(&self, round: usize) -> &'static [f64] {
        match self.stage(round) {
            0 => &self.predictors[round.saturating_sub(1)..round],
            stage => self.explicit[stage],
        }
    }

    /// The time of a round, as a share of the step.
    pub fn time_of(&self, round: usize) -> f64 {
        let share: f64 = self.explicit_row(round).iter().sum();
        if (share - 1.0).abs() < 1e-12 { 1.0 } else { share }
    }

    /// Whether the slope of a round reaches the new state only through the explicit values of later ones, and so
    /// weakly that an error in it does not show at first order in Δt.
    pub fn only_predicts(&self, round: usize) -> bool {
        let stage = self.stage(round);
        round < self.predictors.len() || (self.weights[stage] == 0.0 && self.difference[stage] == 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How far from zero, in this `direction`, the pair amplifies nothing.
    fn stable_reach(tableau: &Tableau, direction: Complex64) -> f64 {
        let mut sizes = (1..1000).map(|step| 0.01 * f64::from(step));
        sizes.find(|size| tableau.stability_function(size * direction).norm() > 1.0 + 1e-13).unwrap() - 0.01
    }

    #[test]
    fn each_pair_is_stable_as_far_as_the_manual_says() {
        for (tableau, for_waves, for_decay) in [
            (&PUBLISHED[0], 0.0, 2.0),
            (&PUBLISHED[1], 0.0, 2.0),
            (&PUBLISHED[2], 0.0, 2.36),
            (&THIRD_ORDER, 2.82, 2.78),
            (&LONG_STEPS, 6.0, 3.0),
        ] {
            let found = [Complex64::I, -Complex64::ONE].map(|direction| stable_reach(tableau, direction));
            assert!((found[0] - for_waves).abs() < 0.015 && (found[1] - for_decay).abs() < 0.015, "{found:?}");
        }
    }

    #[test]
    fn the_default_pair_integrates_a_given_cubic_exactly() {
        for power in 0..=3 {
            let mut given: Vec<f64> = (0..4).map(|round| THIRD_ORDER.time_of(round).powi(power)).collect();
            given[3] = THIRD_ORDER.last_given.unwrap().iter().zip(&given).map(|(weight, value)| weight * value).sum();
            let integral: f64 = THIRD_ORDER.weights.iter().zip(given).map(|(weight, value)| weight * value).sum();
            assert!((integral - 1.0 / f64::from(power + 1)).abs() < 1e-13, "{power}");
        }
    }

    #[test]
    fn the_default_pair_has_the_stability_function_of_the_classical_method() {
        for z in [Complex64::new(0.3, -1.0), Complex64::new(-2.0, 0.5), Complex64::new(0.0, 2.8), Complex64::ONE] {
            let classical = 1.0 + z + z.powi(2) / 2.0 + z.powi(3) / 6.0 + z.powi(4) / 24.0;
            assert!((THIRD_ORDER.stability_function(z) - classical).norm() < 1e-13);
        }
    }
}
