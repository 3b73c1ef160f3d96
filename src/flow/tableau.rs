//! The paper's semi-implicit Runge-Kutta pairs, and one for long steps.
//!
//! k_i = H(ω + Δt Σ explicit_ij k_j, ω + Δt Σ implicit_ij k_j), and the new state is ω + Δt Σ b_j k_j.

pub const MAX_STAGES: usize = 4;

/// Both tableaux below their diagonals. All pairs are stiffly accurate with one diagonal value.
#[derive(Debug, PartialEq)]
pub struct Tableau {
    /// The first stage is repeated once for each of these, from the value ω + Δt p k of the round before.
    pub predictors: &'static [f64],
    /// How many times as long as the CFL number says its steps are.
    pub reach: f64,
    pub explicit: &'static [&'static [f64]],
    pub implicit: &'static [&'static [f64]],
    pub diagonal: f64,
    pub weights: &'static [f64],
    /// The highest difference of the slopes over the stages. For y' = −λy it is `difference_factor` (λΔt)^order y / Δt.
    pub bend: &'static [f64],
    pub difference_factor: f64,
    pub order: i32,
}

const GAMMA_2: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
const GAMMA_3: f64 = 0.435866521508459;
const B_2: f64 = 1.20849664917601;
const B_3: f64 = -0.644363170684469;

static TABLEAUX: [Tableau; 3] = [
    // SP(1,1,1)
    Tableau {
        predictors: &[],
        reach: 1.0,
        explicit: &[&[]],
        implicit: &[&[]],
        diagonal: 1.0,
        weights: &[1.0],
        bend: &[1.0],
        difference_factor: 1.0,
        order: 1,
    },
    // LSDIRK2(2,2,2)
    Tableau {
        predictors: &[],
        reach: 1.0,
        explicit: &[&[], &[0.5 / GAMMA_2]],
        implicit: &[&[], &[1.0 - GAMMA_2]],
        diagonal: GAMMA_2,
        weights: &[1.0 - GAMMA_2, GAMMA_2],
        bend: &[-1.0, 1.0],
        difference_factor: 1.0 - GAMMA_2,
        order: 2,
    },
    // SA-DIRK(3,4,3)
    Tableau {
        predictors: &[],
        reach: 1.0,
        explicit: &[
            &[],
            &[GAMMA_3],
            &[1.437744973764015, -0.719811713009785],
            &[0.91699329835202, 0.5, -0.41699329835202],
        ],
        implicit: &[&[], &[0.0], &[0.0, (1.0 - GAMMA_3) / 2.0], &[0.0, B_2, B_3]],
        diagonal: GAMMA_3,
        weights: &[0.0, B_2, B_3, GAMMA_3],
        bend: &[0.0, 1.0, -2.0, 1.0],
        difference_factor: 2.0 * GAMMA_3 - GAMMA_3 * GAMMA_3 - 0.5,
        order: 3,
    },
];

/// Kinnmark and Gray's polynomial of degree 7 in Horner's form, which is stable up to 6i where SA-DIRK's reaches
/// 2.8i. Its last two stages carry an L-stable implicit scheme of second order.
pub static LONG_STEPS: Tableau = Tableau {
    predictors: &[1.0 / 6.0, 1.0 / 12.0, 2.0 / 9.0, 4.0 / 19.0, 19.0 / 54.0],
    reach: 2.0,
    explicit: &[&[], &[0.5]],
    implicit: &[&[], &[0.5 - GAMMA_2]],
    diagonal: GAMMA_2,
    weights: &[0.0, 1.0],
    bend: &[-1.0, 1.0],
    difference_factor: 0.5 - GAMMA_2,
    order: 2,
};

impl Tableau {
    pub fn of_order(order: usize) -> &'static Self {
        &TABLEAUX[order - 1]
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

    /// Whether the slope of a round reaches the new state only through the explicit values of later ones, and so
    /// weakly that an error in it does not show at first order in Δt.
    pub fn only_predicts(&self, round: usize) -> bool {
        let stage = self.stage(round);
        round < self.predictors.len() || (self.weights[stage] == 0.0 && self.bend[stage] == 0.0)
    }
}
