//! What people give: potentials, noise in time, pasted functions, and arrays as they save them.

use crate::Desk;
use ndarray::{Array, Array2, Axis, stack};
use std::f64::consts::TAU;

/// A desk with a file of tests/cases on it, as "case.toml".
fn desk_with(name: &str) -> Desk {
    let desk = Desk::new();
    desk.write("case.toml", std::fs::read(format!("{}/tests/cases/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap());
    desk
}

fn energy(desk: &Desk, folder: &str) -> f64 {
    desk.summary(folder)["energy"].as_f64().unwrap()
}

#[test]
fn a_field_loop_from_its_potential_stays_solenoidal_and_gains_no_energy() {
    let desk = desk_with("field-loop");
    desk.ok("run case.toml --record-every 10 --out o");
    let energies = desk.column("o", "magnetic_energy");
    assert!((energies[0] / 3.979e-8 - 1.0).abs() < 0.02, "{}", energies[0]);
    assert!(energies.is_sorted_by(|earlier, later| later <= earlier));
    assert!(desk.column("o", "div_magnetic").iter().all(|&divergence| divergence < 1e-14));
}

#[test]
fn random_stirring_levels_off_and_closes_its_budget() {
    let desk = desk_with("random-stirring");
    desk.ok("run case.toml --out o");
    let [times, energies, power, dissipation] =
        ["time", "energy", "force_power", "dissipation"].map(|name| desk.column("o", name));
    let integral = |values: &[f64], from: f64, to: f64| -> f64 {
        let steps = (1..times.len()).filter(|&row| (from..to).contains(&times[row - 1]));
        steps.map(|row| (times[row] - times[row - 1]) * (values[row] + values[row - 1]) / 2.0).sum()
    };
    let levels = [10.0, 20.0].map(|from| integral(&energies, from, from + 10.0));
    assert!((levels[1] / levels[0] - 1.0).abs() < 0.25, "{levels:?}");
    let [supplied, lost] = [&power, &dissipation].map(|values| integral(values, 0.0, 30.0));
    let unexplained = supplied - lost - energy(&desk, "o");
    assert!(unexplained.abs() < 1e-3 * supplied, "{unexplained} of {supplied}");
}

#[test]
fn random_stirring_is_the_same_from_its_seed_and_across_a_restart() {
    let desk = desk_with("random-stirring");
    let run = |source: &str, end: f64, folder: &str| {
        desk.ok(&format!("run {source} --cells 12 --max-step 0.0078125 --end-time {end} --checkpoint --out {folder}"));
        energy(&desk, folder)
    };
    let whole = run("case.toml", 1.25, "whole");
    assert_eq!(run("case.toml", 1.25, "again"), whole);
    run("case.toml", 0.75, "first");
    assert!((run("first/final.spdg", 1.25, "rest") / whole - 1.0).abs() < 1e-9);
    desk.write("case.toml", desk.text("case.toml").replace("noise(7", "noise(8"));
    assert!((run("case.toml", 1.25, "other") / whole - 1.0).abs() > 1e-3);
}

#[test]
fn pasted_functions_mean_what_their_libraries_mean() {
    let desk = desk_with("pasted-functions");
    desk.ok("run case.toml --out o");
    assert!((energy(&desk, "o") / 0.25 - 1.0).abs() < 2e-5);
}

/// Runs a start of this one `line` into the folder of that name, and returns its notices.
fn start(desk: &Desk, line: &str, folder: &str) -> String {
    desk.write("case.toml", format!("[initial]\n{line}\n[settings]\ncells = 5\nend_time = 0"));
    desk.expect(0, &format!("run case.toml --out {folder}")).1
}

fn centre(index: usize) -> f64 {
    (index as f64 + 0.5) * TAU / 32.0
}

#[test]
fn an_array_from_meshgrid_gets_its_axes_named_and_the_summary_says_how_it_was_read() {
    let desk = Desk::new();
    let velocity = Array::from_shape_fn((3, 32, 32, 32), |(component, y, x, z)| {
        let place = [x, y, z].map(centre);
        place[(component + 2) % 3].sin() + place[(component + 1) % 3].cos()
    });
    ndarray_npy::write_npy(desk.path("u.npy"), &velocity).unwrap();
    assert!(start(&desk, "velocity = { file = 'u.npy' }", "wrong").contains("axes = \"cyxz\""));
    assert_eq!(desk.summary("wrong")["arrays"]["velocity"]["axes"], "czyx");
    assert!(!start(&desk, "velocity = { file = 'u.npy', axes = 'cyxz' }", "right").contains("notice"));
    assert!((energy(&desk, "right") / 1.5 - 1.0).abs() < 1e-5);
    assert_eq!(desk.summary("right")["arrays"]["velocity"]["shape"], serde_json::json!([3, 32, 32, 32]));
}

#[test]
fn frames_in_time_get_a_message_with_a_remedy_that_works() {
    let desk = Desk::new();
    let frame =
        |time: i32| Array2::from_shape_fn((32, 32), |(y, x)| centre(x).sin() * centre(y).sin() * 0.9f64.powi(time));
    let frames: Vec<Array2<f64>> = (0..10).map(frame).collect();
    let frames = stack(Axis(2), &frames.iter().map(|array| array.view()).collect::<Vec<_>>()).unwrap();
    ndarray_npy::write_npy(desk.path("c.npy"), &frames).unwrap();
    let notices = start(&desk, "velocity = [1, 0]\ndye = { file = 'c.npy' }", "all");
    assert!(notices.contains("the last axis") && notices.contains("not periodic"), "{notices}");
    let remedy = notices.split("pick a frame with ").nth(1).and_then(|rest| rest.lines().next()).unwrap();
    assert!(
        !start(&desk, &format!("velocity = [1, 0]\ndye = {{ file = 'c.npy', {remedy} }}"), "one").contains("notice")
    );
    assert_eq!(desk.summary("one")["planar"], true);
    assert!((desk.column("one", "dye_variance")[0] - 0.25).abs() < 1e-6);
}

#[test]
fn a_start_that_is_too_large_names_its_file() {
    let desk = Desk::new();
    desk.write("case.toml", "[initial]\nvorticity = { file = 'w.npy' }");
    for size in [1e60, 1.7e308] {
        let vorticity = Array2::from_shape_fn((32, 32), |(y, x)| size * centre(x).sin() * centre(y).sin());
        ndarray_npy::write_npy(desk.path("w.npy"), &vorticity).unwrap();
        let error = desk.expect(2, "run case.toml --out o").1;
        assert!(error.contains("w.npy") && error.contains("the limit is"), "{error}");
    }
}
