//! The paper's semi-implicit Runge-Kutta pairs.
//!
//! k_i = H(ω + Δt Σ explicit_ij k_j, ω + Δt Σ implicit_ij k_j), and the new state is ω + Δt Σ b_j k_j.

pub const MAX_STAGES: usize = 4;

/// Both tableaux below their diagonals. All pairs are stiffly accurate with one diagonal value.
#[derive(Debug, PartialEq)]
pub struct Tableau {
    pub explicit: &'static [&'static [f64]],
    pub implicit: &'static [&'static [f64]],
    pub diagonal: f64,
    pub weights: &'static [f64],
    /// The highest difference of the slopes over the stages. For y' = −λy it is `bend_factor` (λΔt)^order y / Δt.
    pub bend: &'static [f64],
    pub bend_factor: f64,
    pub order: i32,
}

const GAMMA_2: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
const GAMMA_3: f64 = 0.435866521508459;
const B_2: f64 = 1.20849664917601;
const B_3: f64 = -0.644363170684469;

static TABLEAUX: [Tableau; 3] = [
    // SP(1,1,1)
    Tableau {
        explicit: &[&[]],
        implicit: &[&[]],
        diagonal: 1.0,
        weights: &[1.0],
        bend: &[1.0],
        bend_factor: 1.0,
        order: 1,
    },
    // LSDIRK2(2,2,2)
    Tableau {
        explicit: &[&[], &[0.5 / GAMMA_2]],
        implicit: &[&[], &[1.0 - GAMMA_2]],
        diagonal: GAMMA_2,
        weights: &[1.0 - GAMMA_2, GAMMA_2],
        bend: &[-1.0, 1.0],
        bend_factor: 1.0 - GAMMA_2,
        order: 2,
    },
    // SA-DIRK(3,4,3)
    Tableau {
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
        bend_factor: 2.0 * GAMMA_3 - GAMMA_3 * GAMMA_3 - 0.5,
        order: 3,
    },
];

impl Tableau {
    pub fn of_order(order: usize) -> &'static Self {
        &TABLEAUX[order - 1]
    }

    /// The time of an explicit stage, as a share of the step.
    pub fn explicit_time(&self, number: usize) -> f64 {
        self.explicit[number].iter().sum()
    }

    pub fn stages(&self) -> usize {
        self.weights.len()
    }
}
