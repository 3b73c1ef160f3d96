//! Forces that change in time: kicks, pulses, waves, and gradients that hide them.

use super::energy;
use crate::testing::{finish, flow, initial};
use std::f64::consts::PI;

/// The run from rest under the force `along_x`, which depends on y.
fn pushed(along_x: &str, settings: &str) -> crate::flow::Simulation {
    finish(&initial(&format!("[force]\nacceleration = [\"{along_x}\", 0]"), &format!("cells=4 {settings}")))
}

#[test]
fn a_short_kick_gives_its_energy() {
    let mut run = finish(&flow(include_str!("../../../tests/cases/short-kick.toml"), ""));
    assert!((energy(&mut run) / 0.01 - 1.0).abs() < 1e-4 && run.notices().is_empty());
}

#[test]
fn no_kick_or_pulse_is_too_short() {
    for (pulse, integral) in [
        ("(5 < t < 5 + 1e-9)*1e8", 0.1),
        ("(abs(t - 3.3) < 1e-7)*1e6", 0.2),
        ("(t > 0)*(t <= 1e-6)*1e5", 0.1),
        ("(mod(t, 1.3) < 1e-5)*1e3", 0.08),
        ("(floor(t + 0.4) - floor(t + 0.4 - 1e-6))*1e4", 0.1),
        ("(sin(t) > cos(1e-4))*500", 0.2),
        ("1e6*exp(-((t - 6.3)/1e-7)^2)", 0.1 * PI.sqrt()),
        ("1e4*exp(1e10*(cos(t - 2) - 1))", 0.2 * (2.0 * PI).sqrt()),
        ("1e4*(tanh((t - 4)/1e-7) - tanh((t - 4.00001)/1e-7))", 0.2),
        ("1e5*max(1 - abs(t - 7)/1e-6, 0)", 0.1),
        ("1e5/(1 + ((t - 1)/1e-6)^2)", 0.1 * PI),
        ("0.1*exp(-((t - 6.3)/0.3)^2)", 0.03 * PI.sqrt()),
    ] {
        // A steady stream takes the usual steps, and a fluid at rest far longer ones.
        for stream in [0.0, 1.0] {
            let case = format!("velocity = [{stream}, 0]\n[force]\nacceleration = [\"sin(y)*{pulse}\", 0]");
            let mut run = finish(&initial(&case, "cells=1,6,1"));
            let speed = (4.0 * energy(&mut run) - 2.0 * stream).sqrt();
            let steps = run.progress().steps;
            assert!((speed / integral - 1.0).abs() < 2e-3 && steps < 1000, "{pulse}: {speed} in {steps} steps");
        }
    }
}

#[test]
fn a_square_wave_takes_a_few_steps_a_jump_however_it_is_typed() {
    for wave in
        ["sign(sin(7*t))", "(2*heaviside(sin(7*t)) - 1)", "sign(pi/7 - mod(t, 2*pi/7))", "(sin(7*t) > 0 ? 1 : -1)"]
    {
        let mut run = pushed(&format!("sin(y)*{wave}"), "end_time=41*pi/7");
        let speed = (4.0 * energy(&mut run)).sqrt();
        let steps = run.progress().steps;
        assert!((speed / (PI / 7.0) - 1.0).abs() < 1e-4 && steps < 200, "{wave}: {speed} in {steps} steps");
    }
}

#[test]
fn every_pair_takes_a_kick_whole() {
    for pair in
        ["time_order=1", "time_order=2", "long_steps=true", "variant=published degree=7 cfl=0.1", "solver=gmres"]
    {
        let energy = energy(&mut pushed("(5.002 < t < 5.004)*100*sin(y)", pair));
        let regularised = if pair.contains("published") { (1.0 + (PI / 2.0).powi(8)).powi(-2) } else { 1.0 };
        assert!((energy / (0.01 * regularised) - 1.0).abs() < 1e-3, "{pair}: {energy}");
    }
}

#[test]
fn the_gradient_part_of_a_force_neither_hides_the_rest_nor_shortens_the_step() {
    let mut shaken = finish(&flow(include_str!("../../../tests/cases/shaken-under-pressure.toml"), ""));
    assert!((energy(&mut shaken) / 6.2104e-4 - 1.0).abs() < 1e-4 && shaken.notices().is_empty());
    let mut alone = pushed("sin(y)*cos(20*t)", "end_time=1.025");
    for gradient in ["1e4*sin(x)*(1 + t)", "1e3*sin(x)*cos(700*t)"] {
        let mut run = pushed(&format!("sin(y)*cos(20*t) + {gradient}"), "end_time=1.025");
        assert!((energy(&mut run) / energy(&mut alone) - 1.0).abs() < 1e-4, "{gradient}");
        assert!(
            run.progress().steps <= alone.progress().steps + 5,
            "{gradient}: {} against {}",
            run.progress().steps,
            alone.progress().steps
        );
    }
}

#[test]
fn a_small_source_is_followed_too() {
    let [mut free, mut capped] = ["inf", "2e-3"].map(|cap| {
        pushed("(hypot(x - 2, y - 2) < 0.12)*cos(20*t)", &format!("cells=12 end_time=1.025 max_step={cap}"))
    });
    assert!((energy(&mut free) / energy(&mut capped) - 1.0).abs() < 1e-3);
}

#[test]
fn a_periodic_force_leaves_no_drift_and_no_notice() {
    let mut run = finish(&flow(include_str!("../../../tests/cases/long-swaying.toml"), ""));
    assert!((energy(&mut run) / 1e-4 - 1.0).abs() < 1e-3, "{}", energy(&mut run));
    assert_eq!(run.notices(), [""; 0]);
    let mut mean_flow = pushed("0.3*sin(t) + 0.1*cos(3*t)", "cells=2 degree=1 end_time=401*pi");
    assert!((energy(&mut mean_flow) / 0.18 - 1.0).abs() < 1e-3, "{}", energy(&mut mean_flow));
}
