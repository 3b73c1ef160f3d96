//! The exact waves of buoyancy and rotation, in every plane.

use crate::physics::VELOCITY;
use crate::testing::{finish, initial};

/// The largest error of the velocity at t = 10 over its amplitude, for a flow whose exact `velocity` is also its start.
fn wave_error(velocity: [&str; 3], more: &str, settings: &str) -> f64 {
    let start = velocity.map(|component| component.replace('T', "0"));
    let exact = velocity.map(|component| component.replace('T', "t"));
    let text = format!("velocity = {start:?}\n{more}\n[exact]\nvelocity = {exact:?}");
    let case = initial(&text, &format!("cells=2,2,2 cells=9 {settings}"));
    let mut run = finish(&case);
    assert!(run.notices().is_empty() && super::largest_divergence(&mut run) < 1e-11, "{:?}", run.notices());
    let amplitude = crate::dg::field::max_abs(&run.field(VELOCITY).unwrap().unwrap().components().concat());
    run.errors(&case).unwrap().velocity.unwrap().max / amplitude
}

#[test]
fn an_internal_wave_keeps_its_shape_and_speed_whichever_way_is_up() {
    for (across, up, settings) in [(0, 1, ""), (0, 2, ""), (1, 2, ""), (2, 0, "up=x"), (0, 1, "full_3d=true cfl=0.9")] {
        let phase = format!("{} + 2*{}", ["x", "y", "z"][across], ["x", "y", "z"][up]);
        let mut velocity = ["0".to_owned(), "0".into(), "0".into()];
        velocity[across] = format!("0.2*sin({phase} - 2*T/sqrt(5))");
        velocity[up] = format!("-0.1*sin({phase} - 2*T/sqrt(5))");
        let buoyancy = format!("buoyancy = \"0.2*sqrt(5)*cos({phase})\"");
        let error =
            wave_error(velocity.each_ref().map(String::as_str), &buoyancy, &format!("stratification=4 {settings}"));
        assert!(error < 2e-3, "{phase}: {error}");
    }
}

#[test]
fn a_rossby_wave_keeps_its_shape_and_speed() {
    let error = wave_error(["0.2*sin(x + 2*y + 0.6*T)", "-0.1*sin(x + 2*y + 0.6*T)", "0"], "", "beta=3");
    assert!(error < 2e-3, "{error}");
}

#[test]
fn an_inertial_wave_keeps_its_shape_and_speed_about_each_axis() {
    for (velocity, axis) in [
        (["cos(z - 2*T)", "sin(z - 2*T)", "0"], "z"),
        (["0", "cos(x - 2*T)", "sin(x - 2*T)"], "x"),
        (["sin(y - 2*T)", "0", "cos(y - 2*T)"], "y"),
        // A uniform stream turns as a whole.
        (["cos(2*T)", "-sin(2*T)", "0"], "z"),
    ] {
        let error = wave_error(velocity, "", &format!("rotation=1 rotation_axis={axis}"));
        assert!(error < 2e-3, "{velocity:?}: {error}");
    }
}

#[test]
fn a_rotation_in_the_plane_adds_a_component_that_outlasts_it_and_rules_out_beta() {
    let mut case = initial("stream = \"sin(x)*sin(y)\"", "rotation=1 beta=2");
    assert!(!case.mesh().three_components);
    assert!(case.set_setting("rotation_axis", "x").unwrap_err().contains("beta needs a flow that lies in the plane"));
    let case = crate::testing::with(case, "beta=0 rotation_axis=x rotation=0");
    assert!(case.mesh().planar && case.mesh().three_components);
}
