use super::kernel::Pass;
use super::simd::{Portable, with_best_isa};
use super::stencil::Stencils;
use super::*;
use crate::testing::{any_mesh, difference, quick};
use proptest::prelude::*;
use std::f64::consts::TAU;

#[test]
fn the_stencils_are_those_of_the_model() {
    for line in include_str!("../../tests/reference/stencils.csv").lines() {
        let cells: Vec<&str> = line.split(',').collect();
        let nodes = cells[1].parse::<usize>().unwrap() + 1;
        let all = Stencils::of_degree(nodes - 1);
        let stencils = [&all.projection, &all.derivative, &all.compatible_projection, &all.compatible_derivative];
        let stencil = stencils["adpq".find(cells[0]).unwrap()];
        for (index, expected) in cells[2..].iter().map(|cell| cell.parse::<f64>().unwrap()).enumerate() {
            assert!((stencil.left[index / nodes][index % nodes] - expected).abs() < 1e-8, "{line}: {stencil:?}");
        }
    }
}

#[test]
fn only_the_compatible_divergence_of_a_curl_vanishes() {
    for degree in 0..=MAX_DEGREE {
        let measured = crate::verify::studies::RandomField::new(degree);
        assert!(measured.compatible_of_curl < 1e-11, "N = {degree}: {}", measured.compatible_of_curl);
        assert!(measured.published_of_curl < 1e-11, "N = {degree}");
        assert!((0.3..30.0).contains(&measured.compatible_of_field), "N = {degree}: {}", measured.compatible_of_field);
        let plain = if degree == 0 { 0.0..1e-14 } else { 0.3..100.0 };
        assert!(plain.contains(&measured.plain_of_curl), "N = {degree}: {}", measured.plain_of_curl);
    }
}

#[test]
fn the_compatible_divergence_converges_to_the_true_one() {
    let field = |[x, y, z]: [f64; 3]| [x.sin() * y.cos(), (y + z).sin(), z.cos() * x.sin()];
    let exact = |[x, y, z]: [f64; 3]| [x.cos() * y.cos() + (y + z).cos() - z.sin() * x.sin(); 3];
    for (degree, least_order) in [(0, 1.8), (1, 0.9), (2, 2.5), (3, 2.8), (4, 4.3)] {
        let [coarse, fine] = [6, 12].map(|cells| {
            let mesh = Mesh::cube(degree, cells, TAU);
            let divergence = Operators::new(&mesh).compatible_divergence(&Field::<Primal>::sample(&mesh, &field));
            let components = [(); 3].map(|()| divergence.clone());
            difference(&Field { components }, &Field::sample(&mesh, &exact))
        });
        assert!((coarse / fine).log2() > least_order, "N = {degree}: {coarse} then {fine}");
    }
}

#[test]
fn the_projected_curl_of_a_formula_has_full_order() {
    let velocity = |[x, y, z]: [f64; 3]| [y.sin() * z.cos(), z.sin(), (x + y).cos()];
    let curl = |[x, y, z]: [f64; 3]| [-(x + y).sin() - z.cos(), (x + y).sin() - y.sin() * z.sin(), -y.cos() * z.cos()];
    let [coarse, fine] = [4, 8].map(|cells| {
        let mesh = Mesh::cube(2, cells, TAU);
        difference(&Field::curl_of(&mesh, &velocity), &Field::sample(&mesh, &curl))
    });
    assert!((coarse / fine).log2() > 2.9 && fine < 1e-3, "{coarse} then {fine}");
}

/// The definition of a pass, entry by entry.
fn plain_pass(pass: &Pass, input: &[f64]) -> Vec<f64> {
    let n = pass.mesh.degree + 1;
    let cells = pass.mesh.cells[pass.axis];
    let stride: usize = pass.mesh.shape()[..pass.axis].iter().product();
    let entry = |index: usize| {
        let along = index / stride % (n * cells);
        let cell = along / n;
        let k = along % n;
        let left = if pass.from_dual { cell + cells - 1 } else { cell };
        let source = |cell: usize, l: usize| input[index - along * stride + (cell % cells * n + l) * stride];
        (0..n)
            .map(|l| pass.stencil.left[k][l] * source(left, l) + pass.stencil.right[k][l] * source(left + 1, l))
            .sum::<f64>()
    };
    (0..input.len()).map(|index| pass.scale * entry(index) + if pass.accumulate { 1.0 } else { 0.0 }).collect()
}

proptest! {
    #![proptest_config(quick(48))]

    #[test]
    fn tuned_kernels_equal_the_plain_one(mesh in any_mesh(7, 4), axis in 0..3usize, from_dual: bool, accumulate: bool) {
        let stencil = &Stencils::of_degree(mesh.degree).derivative;
        let pass = Pass { mesh: &mesh, stencil, axis: axis % mesh.dimensions(), from_dual, scale: 0.7, accumulate };
        let input = &Field::<Primal>::random(&mesh, 3).components[2].values;
        let mut tuned = vec![1.0; input.len()];
        let mut portable = vec![1.0; input.len()];
        with_best_isa!(isa => pass.apply(isa, input, &mut tuned));
        pass.apply(Portable, input, &mut portable);
        for ((tuned, portable), plain) in tuned.into_iter().zip(portable).zip(plain_pass(&pass, input)) {
            prop_assert!((tuned - plain).abs() < 1e-12 && (portable - plain).abs() < 1e-12);
        }
    }

    #[test]
    fn the_two_directions_of_curl_and_projection_are_adjoint(mesh in any_mesh(7, 4), seed: u64) {
        let mut operators = Operators::new(&mesh);
        let primal = Field::<Primal>::random(&mesh, seed);
        let dual = Field::<Dual>::random(&mesh, !seed);
        let there = operators.curl(&primal).mean_product(&dual, &mesh);
        let back = operators.curl(&dual).mean_product(&primal, &mesh);
        prop_assert!((there - back).abs() < 1e-14 * operators.curl_norm());
        let there = operators.project(&primal).mean_product(&dual, &mesh);
        let back = operators.project(&dual).mean_product(&primal, &mesh);
        prop_assert!((there - back).abs() < 1e-13);
    }

    #[test]
    fn the_gradient_is_minus_the_adjoint_of_the_plain_divergence(mesh in any_mesh(5, 4), seed: u64) {
        let mut operators = Operators::new(&mesh);
        let scalar = &Field::<Primal>::random(&mesh, seed).components[2];
        let dual = Field::<Dual>::random(&mesh, !seed);
        let sum = operators.gradient(scalar).mean_product(&dual, &mesh) + operators.plain_divergence(&dual).mean_product(scalar, &mesh);
        prop_assert!(sum.abs() < 1e-14 * operators.curl_norm());
    }

    #[test]
    fn div_curl_vanishes_on_any_box(mesh in any_mesh(7, 4), seed: u64) {
        let mut operators = Operators::new(&mesh);
        let curl = operators.curl(&Field::<Primal>::random(&mesh, seed));
        prop_assert!(operators.compatible_divergence(&curl).max_abs() < 1e-14 * operators.curl_norm().powi(2));
    }

    #[test]
    fn transfer_to_a_nested_mesh_and_back_is_exact(mesh in any_mesh(4, 3), extra in 0..3usize, split in 1..4usize) {
        let finer = Mesh::new(mesh.degree + extra, mesh.cells.map(|cells| cells * split), mesh.min, mesh.size, false);
        let field = Field::<Primal>::random(&mesh, 5);
        let carried = field.transfer(&mesh, &finer);
        let point = [0, 1, 2].map(|axis| mesh.min[axis] + 0.3171 * mesh.size[axis]);
        prop_assert!((field.at(&mesh, point)[2] - carried.at(&finer, point)[2]).abs() < 1e-11);
        prop_assert!(difference(&carried.transfer(&finer, &mesh), &field) < 1e-11);
    }
}
