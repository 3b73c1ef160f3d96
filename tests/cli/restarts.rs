//! A run that is killed again and again ends, bit for bit, as one that is left alone.

use crate::Desk;
use crate::survival::{Running, steps_saved};

/// `case` must take a hundred steps or so.
fn assert_kills_change_nothing(case: &str) {
    let desk = Desk::new();
    desk.write("case.toml", case);
    let run = "run case.toml --degree 2 --cells 6 --record-every 2 --resume";
    desk.ok(&format!("{run} --out b"));
    let steps = desk.summary("b")["steps"].as_u64().unwrap();
    assert!(steps >= 40, "{steps} steps leave no time for a kill");
    for after in [1, steps / 8, steps / 4] {
        let mut killed = Running::new(desk.command(&format!("{run} --checkpoint-every 0 --out a")));
        killed.wait_for("a save", || steps_saved(&desk) > after);
    }
    desk.ok(&format!("{run} --out a"));
    for name in ["history.csv", "final.spdg"] {
        assert!(desk.read(&format!("a/{name}")) == desk.read(&format!("b/{name}")), "{name}");
    }
    assert_eq!(desk.summary("a")["notices"], desk.summary("b")["notices"]);
    let summary = desk.read("a/summary.json");
    desk.ok(&format!("{run} --out a"));
    assert!(desk.read("a/summary.json") == summary);
}

#[test]
fn with_the_automatic_step() {
    assert_kills_change_nothing(
        "[initial]\nstream = 'noise(1, 3)'\ndye = 'sin(x)'\n[settings]\ncfl = 'auto'\nend_time = 12",
    );
}

#[test]
fn with_buoyancy_and_a_rotation_that_gives_a_third_component() {
    let settings = "stratification = 4\nrotation = 1\nviscosity = 0.01\nbuoyancy_diffusivity = 0.01\nend_time = 20";
    assert_kills_change_nothing(&format!("[initial]\nbuoyancy = 'sin(x)*cos(z)'\n[settings]\n{settings}"));
}

#[test]
fn with_a_force_that_changes_in_time_from_rest() {
    let settings = "beta = 2\ndrag = 0.1\nviscosity = 0.02\nend_time = 10";
    let force = "stream = 'noise(7, 2, t/0.5) + 5*sin(x)*(abs(t - 2) < 0.01)'";
    assert_kills_change_nothing(&format!("[initial]\nvorticity = 0\n[force]\n{force}\n[settings]\n{settings}"));
}

#[test]
fn with_walls_a_stream_and_a_warm_solid() {
    assert_kills_change_nothing(
        r#"
        domain = { min = [-1, -1], max = [3, 1] }
        sides = { y = "wall", x_min = { inflow = [1, 0] }, x_max = "outflow" }
        initial = { buoyancy = 0 }
        solid = [{ inside = "hypot(x, y) < 0.4", buoyancy = 1 }]
        settings = { viscosity = 0.05, buoyancy_diffusivity = 0.05, end_time = 5 }
        "#,
    );
}
