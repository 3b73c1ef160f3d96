use super::SolveError;
use super::fft::CellFft;
use super::gmres::{Gmres, System};
use crate::dg::simd::{Quad, with_best_isa};
use crate::dg::{Field, Mesh, Operators, Primal};
use crate::flow::engine::new_space;
use crate::flow::scheme::Scheme;
use crate::flow::{Fields, Progress, Simulation};
use crate::physics::{Parameters, Solver};
use crate::testing::{any_mesh, difference, quick};
use proptest::prelude::*;
use rustfft::num_complex::Complex;

#[test]
fn the_cell_transform_equals_a_library_fft_for_every_length() {
    let mut random = fastrand::Rng::with_seed(1);
    for (length, axis) in (1..=70).chain([96, 100, 101, 128, 167, 289, 646, 31 * 37]).zip((0..3).cycle()) {
        let along =
            |value: usize, otherwise: usize| [0, 1, 2].map(|other| if other == axis { value } else { otherwise });
        let fft = CellFft::new(along(length, 1));
        let start: Vec<[Quad; 2]> =
            (0..length).map(|_| [(); 2].map(|()| Quad([(); 4].map(|()| random.f64())))).collect();
        let mut expected: Vec<_> = start.iter().map(|[re, im]| Complex::new(re.0[3], im.0[3])).collect();
        rustfft::FftPlanner::new().plan_fft_forward(length).process(&mut expected);

        let mut data = start.clone();
        let mut scratch = vec![[Quad::ZERO; 2]; fft.scratch_len()];
        with_best_isa!(isa => fft.forward(isa, &mut data, &mut scratch));
        for (k, expected) in expected.iter().enumerate() {
            let [re, im] = data[fft.position(along(k, 0).map(|k| k as isize))];
            assert!((Complex::new(re.0[3], im.0[3]) - expected).norm() < 1e-12, "length {length}, wavenumber {k}");
        }
        with_best_isa!(isa => fft.inverse(isa, &mut data, &mut scratch));
        assert!(
            data.iter().zip(&start).all(|(back, start)| (back[1].0[0] / length as f64 - start[1].0[0]).abs() < 1e-14)
        );
    }
}

fn solved(mesh: &Mesh, solver: Solver, vorticity: &Field<Primal>, delta: f64) -> Fields {
    let mut scheme = Scheme::new(&Parameters::default(), mesh, [true; 3]);
    scheme.regularisation = delta;
    let mut simulation = Simulation::new(mesh, new_space(mesh, solver, Default::default()), scheme, None);
    simulation.load(vorticity, false, Progress::default()).unwrap();
    simulation.fields().unwrap().clone()
}

#[test]
fn direct_solves_equal_gmres_on_rough_data_that_is_no_curl() {
    // Even N on even cell counts makes a singular along one, two and three axes.
    for (degree, cells, planar) in [
        (0, [4, 6, 2], false),
        (1, [3, 4, 2], false),
        (2, [2, 3, 3], false),
        (2, [2, 4, 3], false),
        (2, [2, 2, 2], false),
        (3, [2, 1, 2], false),
        (4, [2, 2, 1], false),
        (2, [6, 4, 1], true),
        (5, [3, 2, 1], true),
        (6, [2, 2, 1], true),
    ] {
        let mesh = Mesh::new(degree, cells, [0.0; 3], [3.0, 4.0, 2.5], planar);
        let vorticity = Field::random(&mesh, 9);
        for delta in [0.0, 0.05] {
            let [direct, gmres] = [Solver::Auto, Solver::Gmres].map(|solver| solved(&mesh, solver, &vorticity, delta));
            let errors = [
                difference(&direct.vorticity, &vorticity),
                difference(&direct.velocity, &gmres.velocity) / gmres.velocity.max_abs(),
                difference(&direct.stream, &gmres.stream) / gmres.stream.max_abs(),
            ];
            assert!(errors.iter().all(|&error| error < 1e-8), "N = {degree}, {cells:?}, δ = {delta}: {errors:?}");
        }
    }
}

#[test]
fn gmres_that_runs_out_of_iterations_is_an_error() {
    let mut gmres = Gmres::new(400, Default::default());
    gmres.max_iterations = 5;
    let multiply = &mut |values: &[Quad], product: &mut [Quad]| {
        for (index, (product, value)) in product.iter_mut().zip(values).enumerate() {
            *product = Quad(value.0.map(|lane| lane * (1 + index) as f64));
        }
    };
    let system = System { multiply, norm: 100.0, target: &[Quad([1.0; 4]); 100], noise: 0.0 };
    let result = gmres.solve(system, &mut [Quad::ZERO; 100]);
    assert!(matches!(result, Err(SolveError::NotConverged { iterations: 5, .. })), "{result:?}");
}

#[test]
fn the_worst_conditioned_meshes_solve_with_any_shift() {
    // At N = 6 the blocks at the Nyquist wavenumber have a condition number of 3e8 and more.
    for (degree, cells) in [(6, [2, 2, 2]), (6, [4, 3, 2]), (7, [2, 3, 1])] {
        let mesh = Mesh::new(degree, cells, [0.0; 3], [1.0, 1.5, 3.0], false);
        let mut operators = Operators::new(&mesh);
        let vorticity = Field::random(&mesh, 4);
        for delta in [0.0, 1e-9, 1e-3] {
            // C (L Ψ + δ Ψ − ω) = 0, also where ω is no curl.
            let velocity = solved(&mesh, Solver::Auto, &vorticity, delta).velocity;
            let curl = operators.curl(&velocity);
            let mut applied = operators.curl(&curl);
            applied.add_scaled(delta, &velocity);
            let target = operators.curl(&vorticity);
            let error = difference(&applied, &target) / target.max_abs();
            assert!(error < 1e-7, "N = {degree}, {cells:?}, δ = {delta}: {error}");
        }
    }
}

proptest! {
    #![proptest_config(quick(64))]

    #[test]
    fn the_direct_solver_inverts_the_curl(mesh in any_mesh(7, 6), seed: u64) {
        let mut operators = Operators::new(&mesh);
        let velocity = operators.curl(&Field::<Primal>::random(&mesh, seed));
        let fields = solved(&mesh, Solver::Auto, &operators.curl(&velocity), 0.0);
        let tolerance = 1e-9 * (1.0 + velocity.max_abs());
        prop_assert!(difference(&fields.velocity, &velocity) < tolerance, "{}", difference(&fields.velocity, &velocity));
        prop_assert!(difference(&operators.curl(&fields.stream), &velocity) < tolerance);
        prop_assert!(operators.compatible_divergence(&fields.stream).max_abs() < 1e-11);
    }
}
