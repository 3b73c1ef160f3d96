//! Helpers that the tests share.

use crate::case::{Case, presets};
use crate::dg::{Field, Grid, Mesh};
use crate::flow::{Simulation, Watch};
use proptest::prelude::*;

/// A seeded configuration, so that every run tries the same cases.
pub fn quick(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2206),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Planar and 3D meshes with unequal cell counts on stretched boxes.
pub fn any_mesh(max_degree: usize, max_cells: usize) -> impl Strategy<Value = Mesh> {
    let cells = prop::array::uniform3(1..=max_cells);
    let size = prop::array::uniform3(1.0..6.0);
    (0..=max_degree, cells, size, any::<bool>())
        .prop_map(|(degree, cells, size, planar)| Mesh::new(degree, cells, [-1.0, 0.0, 2.0], size, planar))
}

/// The largest difference between two fields.
pub fn difference<G: Grid>(a: &Field<G>, b: &Field<G>) -> f64 {
    let mut difference = a.clone();
    difference.add_scaled(-1.0, b);
    difference.max_abs()
}

/// `case` with settings such as "degree=2 cells=8".
pub fn with(mut case: Case, settings: &str) -> Case {
    for (key, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap()) {
        case.set_setting(key, value).unwrap();
    }
    case
}

pub fn preset(name: &str, settings: &str) -> Case {
    with(presets::load(name).unwrap(), settings)
}

/// A case on [0, 2π]³ with one line for its `[initial]`.
pub fn initial(line: &str, settings: &str) -> Case {
    flow(&format!("[initial]\n{line}"), settings)
}

/// The case of this text, with settings as for [`with`].
pub fn flow(text: &str, settings: &str) -> Case {
    with(Case::parse(text).unwrap(), settings)
}

pub fn start(case: &Case) -> Simulation {
    Simulation::start(case, &Watch::default()).unwrap().0
}

/// The simulation at the case's end time.
pub fn finish(case: &Case) -> Simulation {
    let mut simulation = start(case);
    simulation.advance_to(case.settings.end_time).unwrap();
    simulation
}
