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
    assert_near(&desk.array("o/vorticity.npy")[[2, 0, 0, 0]].into(), 2.0, 2e-3);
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

#[test]
fn vortices_drift_with_the_mean_flow() {
    let (desk, summary) = run("moving-vortices", "--sample 1");
    assert_near(&summary["energy"], 0.625 + 0.25 * (-0.08f64).exp(), 1e-5);
    // By t = 2 they have moved by (2, 1) from under the centre of the box.
    let expected = 2.0 * (PI - 2.0).sin() * (PI - 1.0).sin() * (-0.04f64).exp();
    assert_near(&desk.array("o/vorticity.npy")[[2, 0, 0, 0]].into(), expected, 1e-3);
}

#[test]
fn a_force_takes_a_fluid_from_rest_to_the_laminar_flow() {
    let (_, summary) = run("kolmogorov", "");
    assert_near(&summary["energy"], 1.0 / 1024.0, 1e-3);
    assert_eq!((&summary["status"], &summary["notices"]), (&"done".into(), &serde_json::json!([])));
}

#[test]
fn a_slow_flow_decays_at_its_viscous_rate_and_keeps_its_sign() {
    let (desk, summary) = run("slow-viscous-decay", "--sample 4");
    assert_near(&summary["energy"], 2.5e-5 * (-0.8 * PI * PI).exp(), 0.01);
    assert!(desk.array("o/velocity.npy")[[0, 0, 0, 0]] > 0.0);
}

#[test]
fn an_ocean_in_metres_takes_a_few_hundred_steps() {
    let (_, summary) = run("ocean-in-metres", "");
    assert_near(&summary["energy"], 0.0025 * (-4e3 * (TAU / 2e6).powi(2) * 30.0 * 86400.0).exp(), 1e-4);
    assert!(summary["steps"].as_u64().unwrap() < 500, "{summary}");
}

#[test]
fn an_upright_flow_is_its_twin_in_x_and_y() {
    let upright = run("upright-shear", "").1;
    let twin = "[domain]\nmin = [0, -1]\nmax = [1, 1]\ncells = [12, 24]\n[initial]\n\
        velocity = ['0.5*(tanh((y + 0.5)/0.1) - tanh((y - 0.5)/0.1) - 1)', '0.05*sin(2*pi*x)']";
    let twin = run_text(twin, "--viscosity 2e-4 --end-time 2").1;
    assert_near(&upright["energy"], twin["energy"].as_f64().unwrap(), 1e-10);
    for key in ["planar", "unknowns", "steps"] {
        assert_eq!(upright[key], twin[key]);
    }
}

#[test]
fn any_units_give_the_scaled_answer_in_the_same_steps() {
    let flows = [
        "[initial]\nvorticity = 'noise(1, 1)/T'",
        "[initial]\nstream = 'L*U*(Y/3 + sin(X)*sin(2*Y))'\ndye = 'sin(X)'\nmagnetic = ['U*sin(Y)', 'U/2']",
        "[force]\nacceleration = ['U/T*sin(2*Y)*sin(t/T)', 'U/T*sin(X)']",
        "[initial]\nvelocity = ['U*sin(z/L)', 'U*sin(X)', 'U*cos(Y)']",
    ];
    for flow in flows {
        let in_units = |length: f64, time: f64| {
            let text = format!(
                "[constants]\nL = {length:e}\nT = {time:e}\nU = 'L/T'\nX = 'x/L'\nY = 'y/L'\n[domain]\nmax = '2*pi*L'\ncells = 5\n{flow}\n\
                 [settings]\nnu = '0.05*L*U'\ndiffusivity = '0.1*L*U'\ndrag = '0.3/T'\nend_time = '1.5*T'"
            );
            let summary = run_text(&text, "").1;
            let notices = summary["notices"].as_array().unwrap().len();
            (summary["steps"].clone(), notices, summary["energy"].as_f64().unwrap() * (time / length).powi(2))
        };
        let (steps, notices, energy) = in_units(1.0, 1.0);
        for (length, time) in [(1e9, 1e9), (1e-9, 1e-9), (1e9, 1e-9), (1e-9, 1e9)] {
            let scaled = in_units(length, time);
            assert_eq!((&scaled.0, scaled.1), (&steps, notices), "{flow}: {length:e}, {time:e}");
            assert_near(&scaled.2.into(), energy, 1e-8);
        }
    }
}
