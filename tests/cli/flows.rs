//! Flows as users of other solvers type them. The first line of each file in tests/cases says what is right.

use crate::Desk;
use serde_json::Value;
use std::f64::consts::{PI, TAU};

/// Runs a file of tests/cases into the folder "o".
fn run(name: &str, flags: &str) -> (Desk, Value) {
    run_text(
        &std::fs::read_to_string(format!("{}/tests/cases/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap(),
        flags,
    )
}

fn run_text(text: &str, flags: &str) -> (Desk, Value) {
    let desk = Desk::new();
    desk.write("case.toml", text);
    desk.ok(&format!("run case.toml --record-every 0 {flags} --out o"));
    let summary = desk.summary("o");
    (desk, summary)
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() / expected - 1.0).abs() < tolerance, "{value}, not {expected}");
}

#[test]
fn gresho_runs_whether_or_not_a_node_lies_on_its_centre() {
    for (degree, cells) in [(0, 61), (1, 40), (2, 15), (3, 16), (4, 15), (4, 16), (5, 9), (6, 9), (7, 8)] {
        let (_, summary) = run("gresho", &format!("--degree {degree} --cells {cells}"));
        assert_near(&summary["energy"], TAU / 75.0, if degree < 2 { 0.03 } else { 0.01 });
    }
}

#[test]
fn lamb_oseen_has_its_vorticity_at_the_centre() {
    let (desk, _) = run("lamb-oseen", "--sample 1");
    // The box's mean is the circulation 2π × 0.16 over its area.
    let (centre, expected) = (desk.array("o/vorticity.npy")[[2, 0, 0, 0]], 2.0 - TAU * 0.16 / 36.0);
    assert!((centre - expected).abs() < 0.01, "{centre}");
}

#[test]
fn the_lamb_dipole_travels_at_a_little_under_its_speed_in_the_open() {
    let (desk, _) = run("lamb-dipole", "--sample 100");
    let squares = desk.array("o/vorticity.npy").pow2();
    let moment: f64 = squares.indexed_iter().map(|((.., i), square)| (0.1 * i as f64 - 4.95) * square).sum();
    let speed = moment / squares.sum() / 2.0;
    assert!((0.9..1.0).contains(&speed), "{speed}");
}

#[test]
fn taylor_green_decays_alike_when_pasted_from_python_or_given_as_a_stream_function() {
    for name in ["pasted-from-python", "stream-function"] {
        let (_, summary) = run(name, "");
        assert_near(&summary["energy"], 0.25 * (-0.04f64).exp(), 1e-6);
        assert_eq!((&summary["planar"], &summary["notices"]), (&true.into(), &serde_json::json!([])));
    }
}

#[test]
fn small_vortices_get_a_notice_with_a_mesh_that_holds_them() {
    let notices = run("small-vortices", "").1["notices"].to_string();
    assert!(notices.contains("misses 100% of the initial vorticity") && !notices.contains("mean"), "{notices}");
    let cells = notices.split("--cells ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap();
    let (_, summary) = run("small-vortices", &format!("--cells {cells} --end-time 0"));
    assert_near(&summary["enstrophy"], 0.5 / PI, 0.01);
}

#[test]
fn an_unused_reynolds_number_gets_a_notice() {
    let notices = run("unused-constant", "").1["notices"].to_string();
    assert!(notices.contains("Re is never used, and the viscosity is zero"), "{notices}");
    assert_eq!(run("unused-constant", "--reynolds Re").1["notices"], serde_json::json!([]));
}

#[test]
fn flags_of_other_solvers_work_or_get_advice() {
    let (desk, summary) = run("stream-function", "--reynolds 50 --cells 4");
    assert_eq!(summary["settings"]["viscosity"], 0.02);
    assert!(desk.expect(2, "run case.toml --dt 0.01 --out o").1.contains("--cfl scales it, and --max-step caps it"));
    assert!(desk.expect(2, "run case.toml --reynolds 50 --nu 1 --out o").1.contains("cannot be used with"));
}

#[test]
fn a_checkpoint_says_that_it_is_too_late_for_an_unprepared_start() {
    let (desk, _) = run("stream-function", "--cells 4 --checkpoint");
    let (_, notices) = desk.expect(0, "run o/final.spdg --unprepared --end-time 2 --out p");
    assert!(notices.contains("unprepared acts only on the start"), "{notices}");
}

#[test]
fn a_flow_from_a_file_goes_on_from_its_checkpoint_when_the_file_is_gone() {
    let (desk, _) = run("stream-function", "--sample 24");
    desk.write("again.toml", "[initial]\nvelocity = { file = 'o/velocity.npy' }\n[settings]\nnu = 0.01\nend_time = 1");
    desk.ok("run again.toml --checkpoint --out p");
    std::fs::remove_file(desk.path("o/velocity.npy")).unwrap();
    assert!(desk.expect(2, "run again.toml --out q").1.contains("velocity.npy: cannot be read"));
    desk.ok("run p/final.spdg --end-time 2 --out q");
    assert_near(&desk.summary("q")["energy"], 0.25 * (-0.12f64).exp(), 1e-5);
}
