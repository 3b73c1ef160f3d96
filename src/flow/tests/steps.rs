//! The length of the step, and the notices of a running flow.

use super::energy;
use crate::flow::Simulation;
use crate::testing::{difference, finish, initial, preset, start};
use std::f64::consts::PI;

fn column(run: &mut Simulation, name: &str) -> f64 {
    run.diagnostics().unwrap().get(name).unwrap()
}

#[test]
fn the_step_follows_every_kind_of_decay() {
    let slow = r#"velocity = ["1e-6*sin(y)", 0]"#;
    for (fields, settings, name, exact) in [
        (slow, "viscosity=1", "energy", 0.25e-12 * f64::exp(-8.0)),
        (slow, "drag=2", "energy", 0.25e-12 * f64::exp(-16.0)),
        (slow, "viscosity=1 solver=gmres degree=3", "energy", 0.25e-12 * f64::exp(-8.0)),
        ("velocity = [1e-6, 0]", "drag=1", "energy", 0.5e-12 * f64::exp(-8.0)),
        ("dye = \"1000 + sin(x)\"", "diffusivity=1", "dye_variance", 0.5 * f64::exp(-8.0)),
        (r#"magnetic = ["1e-6*sin(y)", 0]"#, "resistivity=1", "magnetic_energy", 0.25e-12 * f64::exp(-8.0)),
        // A faint, fast part beside a strong, slow one.
        (
            r#"velocity = ["1e-6*(sin(y) + 0.05*sin(6*y))", 0]"#,
            "viscosity=0.02 cells=1,16,1",
            "enstrophy",
            0.25e-12 * (f64::exp(-0.16) + 0.09 * f64::exp(-5.76)),
        ),
    ] {
        let mut run = finish(&initial(fields, &format!("cells=6,6,1 end_time=4 {settings}")));
        let error = column(&mut run, name) / exact - 1.0;
        assert!(
            error.abs() < 5e-3 && run.progress().steps < 100,
            "{settings}: {error} in {} steps",
            run.progress().steps
        );
        assert_eq!(run.notices(), [""; 0], "{settings}");
    }
}

#[test]
fn stiffness_alone_costs_few_steps() {
    let driven = "[force]\nacceleration = [\"1e6*sin(y)*cos(t)\", 0]";
    for case in [
        preset("shear-layer", "cells=8 viscosity=1e6 end_time=10"),
        preset("taylor-green-3d", "degree=2 cells=4 viscosity=1e6 end_time=10"),
        preset("orszag-tang", "cells=6 viscosity=1e6 resistivity=1e6 drag=1e9 end_time=10"),
        preset("orszag-tang", "cells=6 viscosity=1e6 resistivity=1e6 drag=1e9 end_time=10 long_steps=true"),
        initial(driven, "cells=4 viscosity=1e6"),
    ] {
        let steps = finish(&case).progress().steps;
        assert!(steps < 1000, "{}: {steps}", case.name);
    }
}

#[test]
fn a_flow_from_rest_follows_its_force_through_waves_pulses_and_jumps() {
    for (factor, integral) in [
        ("1", 10.0),
        ("1e-4*cos(20*t)", 1e-4 * f64::sin(200.0) / 20.0),
        ("1e-3*sin(2*pi*t)^2", 5e-3),
        ("exp(-((t - 6.3)/0.02)^2)", 0.02 * PI.sqrt()),
        ("if(t < 0.01, 1, 0)", 0.01),
        ("if(3.3 < t < 3.4, 1, 0)", 0.1),
    ] {
        let mut run = finish(&initial(&format!("[force]\nacceleration = [\"sin(y)*{factor}\", 0]"), "cells=1,8,1"));
        let error = energy(&mut run) / (0.25 * integral * integral) - 1.0;
        assert!(
            error.abs() < 5e-3 && run.progress().steps < 2000,
            "{factor}: {error} in {} steps",
            run.progress().steps
        );
    }
}

#[test]
fn a_flow_from_rest_does_not_leap_over_its_start() {
    for settings in ["", "time_order=2", "long_steps=true", "variant=published cfl=0.15", "end_time=1e30"] {
        let [mut free, mut capped] = ["inf", "2e-3"].map(|cap| {
            let force = "[force]\nacceleration = [\"30*sin(y)\", \"20*sin(2*x)\"]";
            let mut run =
                start(&initial(force, &format!("cells=8 viscosity=0.05 end_time=100 max_step={cap} {settings}")));
            run.step(f64::INFINITY).unwrap();
            run.advance_to(0.4).unwrap();
            run
        });
        let error = column(&mut free, "enstrophy") / column(&mut capped, "enstrophy") - 1.0;
        assert!(error.abs() < 0.01, "{settings}: {error}");
    }
}

#[test]
fn an_energy_budget_that_does_not_close_is_reported_with_its_size() {
    let mut run = start(&preset("shear-layer", "time_order=1"));
    let first = energy(&mut run);
    run.advance_to(8.0).unwrap();
    let gain = crate::case::input::rounded(100.0 * (energy(&mut run) / first - 1.0), 2);
    let notices = run.notices();
    assert!(notices[0].contains(&format!("gained {gain}% in energy")), "{notices:?}");
    assert!(
        notices[0].contains("the energy budget does not close: the flow has gained")
            && notices[0].contains("time order 3"),
        "{notices:?}"
    );
    assert_eq!(finish(&preset("shear-layer", "cells=24 viscosity=1e-2 end_time=8")).notices(), [""; 0]);
}

#[test]
fn a_field_that_outgrows_the_mesh_is_reported() {
    let run = |mesh: &str| finish(&preset("shear-layer", &format!("{mesh} viscosity=1e-3 cfl=2 end_time=8")));
    let mut fine = run("cells=32");
    for (mesh, is_outgrown) in
        [("cells=12", true), ("degree=2 cells=20", true), ("cells=24", false), ("degree=2 cells=48", false)]
    {
        let mut coarse = run(mesh);
        let mut error = super::vorticity(&mut coarse).transfer(coarse.mesh(), fine.mesh());
        error.add_scaled(-1.0, &super::vorticity(&mut fine));
        let error = error.rms(fine.mesh()) / super::vorticity(&mut fine).rms(fine.mesh());
        let is_reported =
            coarse.notices().iter().any(|notice| notice.starts_with("the vorticity has outgrown the mesh since t = "));
        assert!(is_reported == is_outgrown && if is_outgrown { error > 0.1 } else { error < 0.05 }, "{mesh}: {error}");
    }
    let stirred = initial("stream = \"sin(x)*sin(y)\"\ndye = \"cos(x)\"", "cells=8 end_time=20");
    let notices = finish(&stirred).notices();
    assert!(notices.len() == 1 && notices[0].starts_with("the dye has outgrown"), "{notices:?}");
}

#[test]
fn implicit_stabilisation_allows_a_step_that_the_explicit_one_does_not_survive() {
    let case = |settings: &str| preset("taylor-green-3d", &format!("cells=7 end_time=6 {settings}"));
    assert!(start(&case("cfl=11")).advance_to(6.0).is_err());
    let [long, short] =
        ["cfl=11 implicit_stabilisation=true", "cfl=2"].map(|settings| energy(&mut finish(&case(settings))));
    assert!((long / short - 1.0).abs() < 1e-2, "{long} against {short}");
}

#[test]
fn long_steps_halve_the_steps_of_every_kind_of_flow_and_keep_its_result_and_structure() {
    for (name, settings) in [
        ("shear-layer", "cells=16 viscosity=5e-3 end_time=4 cfl=2"),
        ("shear-layer", "degree=2 cells=8 viscosity=0.05 end_time=4 solver=gmres"),
        ("kolmogorov", "cells=12 end_time=12"),
        ("orszag-tang", "cells=12 end_time=0.5"),
        ("dye-mixing", "cells=12 end_time=2"),
        ("taylor-green-3d", "cells=6 end_time=3"),
        ("taylor-green-3d", "degree=2 cells=6 end_time=3 unprepared=true"),
    ] {
        let [mut usual, mut long] =
            [false, true].map(|long| finish(&preset(name, &format!("cfl=0.9 {settings} long_steps={long}"))));
        let steps = [&usual, &long].map(|run| run.progress().steps);
        assert!(100 * steps[1] <= 55 * steps[0], "{name} {settings}: {steps:?}");
        let expected = super::vorticity(&mut usual);
        let error = difference(&expected, &super::vorticity(&mut long)) / expected.max_abs();
        assert!(error < 0.01, "{name} {settings}: {error}");
        let drift = super::largest_divergence(&mut long) - super::largest_divergence(&mut usual);
        assert!(drift.abs() < 1e-11 && long.budget_notice().is_none(), "{name} {settings}: {drift}");
    }
}

#[test]
fn the_loose_solves_of_a_long_step_err_far_less_than_its_length_does() {
    for (degree, cells, cfl) in [(1, 8, 3.0), (2, 6, 6.0), (4, 4, 12.0)] {
        let run = |settings: String| {
            let flow = format!("degree={degree} cells={cells} viscosity=0.03 stabilisation=0 end_time=3 {settings}");
            super::vorticity(&mut finish(&preset("taylor-green-3d", &flow)))
        };
        // GMRES solves to round-off, whatever the step.
        let [loose, exact, short] =
            [format!("cfl={cfl}"), format!("cfl={cfl} solver=gmres"), "cfl=0.9".into()].map(run);
        let of_solves = difference(&loose, &exact);
        let of_length = difference(&exact, &short);
        assert!(of_solves < 0.3 * of_length, "N = {degree}: {of_solves} against {of_length}");
    }
}

#[test]
fn the_round_off_of_a_uniform_dye_has_not_outgrown_the_mesh() {
    for dye in ["0.1", "1e9/3", "-1e-7"] {
        let fields = format!("vorticity = [0, 0, \"4*noise(7, 3)\"]\ndye = \"{dye}\"");
        let notices = finish(&initial(&fields, "cells=10 end_time=4")).notices();
        assert!(notices.iter().all(|notice| !notice.contains("dye")), "{dye}: {notices:?}");
    }
}

#[test]
fn a_solve_that_stops_early_leaves_no_divergence() {
    for cells in [2, 3] {
        let mut run = start(&preset("colliding-dipoles", &format!("degree=7 cells={cells} viscosity=100")));
        while run.time() < 1.0 {
            run.step(1.0).unwrap();
            let divergence = run.diagnostics().unwrap().get("div_velocity").unwrap();
            assert!(divergence < 1e-12, "{cells} cells, t = {}: {divergence}", run.time());
        }
    }
}
