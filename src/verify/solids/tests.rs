use super::BENCHMARKS;

/// The errors of a benchmark on these cells.
fn errors(name: &str, cells: &str) -> Vec<f64> {
    let benchmark = BENCHMARKS.iter().find(|benchmark| benchmark.name == name).unwrap();
    let computed = benchmark.run(cells).unwrap();
    benchmark.quantities.iter().zip(computed).map(|(quantity, computed)| quantity.error(computed).abs()).collect()
}

#[track_caller]
fn assert_within(name: &str, cells: &str, allowed: &[f64]) {
    let errors = errors(name, cells);
    assert!(errors.iter().zip(allowed).all(|(error, allowed)| error < allowed), "{name}: {errors:?}");
}

#[test]
fn slow_flows_are_right_on_coarse_meshes() {
    assert_within("channel", "1,6", &[0.002]);
    assert_within("couette", "8", &[0.03]);
    assert_within("spheres-0.216", "4", &[0.1]);
}

#[test]
fn the_error_of_an_array_falls_with_the_mesh() {
    let [coarse, fine] = ["4", "10"].map(|cells| errors("cylinders-0.3", cells)[0]);
    assert!(fine < 0.03 && fine < 0.5 * coarse, "{coarse} {fine}");
}

#[test]
fn a_coarse_cavity_is_near_the_published_one() {
    assert_within("cavity-100", "14", &[0.06; 3]);
}

#[test]
fn a_coarse_cylinder_in_a_channel_has_its_drag() {
    assert_within("confined-20", "43,8", &[0.08]);
}

#[test]
fn a_coarse_cylinder_at_reynolds_100_has_its_drag_and_its_frequency() {
    let errors = errors("confined-100", "31,14");
    assert!(errors[0] < 0.04 && errors[2] < 0.01, "{errors:?}");
}

#[test]
fn coarse_convection_carries_its_heat() {
    assert_within("rolls", "8,4", &[0.02]);
    assert_within("heated-cavity", "6", &[0.05; 2]);
}
