//! The mean flow, the force and the drag.

use super::spaces::{LOSSES, SPATIAL_FLOW, gap, planar_flow};
use super::{energy, largest_divergence};
use crate::flow::FlowError;
use crate::physics::{DYE, MAGNETIC, VELOCITY, VORTICITY};
use crate::testing::{finish, flow, initial, preset, start};

#[test]
fn a_flow_seen_from_a_moving_frame_is_the_same_flow() {
    let run = |drift: [f64; 2]| {
        let velocity =
            format!(r#"velocity = ["{} + sin(2*y) + sin(x)*cos(y)", "{} - cos(x)*sin(y)"]"#, drift[0], drift[1]);
        finish(&initial(&format!("{velocity}\ndye = \"cos(x)\""), "degree=6 cells=12 viscosity=0.02 end_time=1"))
    };
    let mut resting = run([0.0; 2]);
    let mut moving = run([1.3, -0.4]);
    let mesh = resting.mesh().clone();
    for (field, [x, y]) in
        [VORTICITY, DYE].into_iter().flat_map(|field| [[0.3, 1.0], [2.0, 5.0], [4.4, 3.1]].map(|point| (field, point)))
    {
        let here = resting.field(field).unwrap().unwrap().at(&mesh, [x, y, 0.0]);
        let there = moving.field(field).unwrap().unwrap().at(&mesh, [x + 1.3, y - 0.4, 0.0]);
        assert!(
            here.iter().zip(there).all(|(a, b)| (a - b).abs() < 1e-3),
            "{}: {here:?} against {there:?}",
            field.name
        );
    }
    assert!((energy(&mut moving) - energy(&mut resting) - 0.5 * (1.3 * 1.3 + 0.4 * 0.4)).abs() < 1e-6);
}

#[test]
fn the_mean_velocity_follows_force_and_drag_in_all_three_directions() {
    let mut run =
        finish(&initial("velocity = [1, 0, 2]\n[force]\nacceleration = [0, 3, 1]", "cells=2 drag=0.5 end_time=4"));
    let decay = f64::exp(-2.0);
    let mesh = run.mesh().clone();
    let velocity = run.field(VELOCITY).unwrap().unwrap().at(&mesh, [1.0; 3]);
    assert!(
        mesh.planar && velocity.iter().zip([decay, 6.0 * (1.0 - decay), 2.0]).all(|(a, b)| (a - b).abs() < 1e-3),
        "{velocity:?}"
    );
}

#[test]
fn every_term_keeps_the_order_in_time() {
    for (scheme, order) in super::SCHEMES {
        let [mut coarse, mut middle, mut fine] = [0.01, 0.005, 0.0025].map(|dt| {
            let settings =
                format!("{LOSSES} degree=2 cells=5 stabilisation=0 end_time=0.4 cfl=50 max_step={dt} {scheme}");
            finish(&flow(&planar_flow([0, 1, 2]), &settings))
        });
        for field in [VELOCITY, MAGNETIC, DYE] {
            let observed = (gap([&mut coarse, &mut middle], field) / gap([&mut middle, &mut fine], field)).log2();
            assert!((observed - order).abs() < 0.2, "{scheme}, {}: {observed}", field.name);
        }
    }
}

#[test]
fn a_force_that_is_not_solenoidal_keeps_the_structure_and_its_gradient_does_nothing() {
    let mut forced = finish(&flow(SPATIAL_FLOW, "degree=3 cells=3 end_time=1"));
    assert!(largest_divergence(&mut forced) < 1e-11);
    let mut pressed =
        finish(&initial("[force]\nacceleration = [\"cos(x)*sin(y)\", \"sin(x)*cos(y)\"]", "cells=12 end_time=1"));
    assert!(energy(&mut pressed) < 1e-12);
}

#[test]
fn the_history_closes_the_energy_budget() {
    for (text, mesh) in
        [(SPATIAL_FLOW, "degree=2 cells=5"), (&planar_flow([0, 1, 2]), "degree=3 cells=8 mesh_reynolds=30")]
    {
        let mut run = start(&flow(text, &format!("{LOSSES} {mesh} cfl=0.3")));
        let row = |run: &mut crate::flow::Simulation| {
            let measured = run.diagnostics().unwrap();
            ["total_energy", "force_power", "dissipation"].map(|name| measured.get(name).unwrap())
        };
        let first = row(&mut run);
        let mut gained = 0.0;
        let mut last = first;
        while run.time() < 1.0 {
            run.step(1.0).unwrap();
            let next = row(&mut run);
            gained += 0.5 * run.progress().dt * (last[1] + next[1] - last[2] - next[2]);
            last = next;
        }
        assert!(((last[0] - first[0]) / gained - 1.0).abs() < 5e-3, "{mesh}: {} against {gained}", last[0] - first[0]);
        assert!(run.progress().unexplained_energy.abs() < 1e-3 * gained.abs(), "{:?}", run.progress());
    }
}

#[test]
fn a_force_with_no_value_stops_the_run_and_says_when() {
    let mut run = start(&initial("[force]\nacceleration = [\"sin(y)*sqrt(1 - t)\", 0]", "cells=4"));
    let Err(FlowError::BlowUp(blow_up)) = run.advance_to(2.0) else { panic!("it cannot go on") };
    assert!(blow_up.to_string().contains("the force has no value at t = 1"), "{blow_up}");
    assert!(energy(&mut run).is_finite() && run.time() > 0.9);
}

#[test]
fn the_kolmogorov_preset_grows_laminar_and_then_breaks_down() {
    let mut run = start(&preset("kolmogorov", "cells=12"));
    let mut cross_flow = |time: f64| {
        run.advance_to(time).unwrap();
        let mesh = run.mesh().clone();
        let [along, across, _] =
            run.fields().unwrap().velocity.components.each_ref().map(|part| part.mean_product(part, &mesh));
        across / along
    };
    assert!(cross_flow(3.0) < 1e-3 && cross_flow(25.0) > 0.1);
    assert!(run.notices().iter().all(|notice| !notice.contains("budget")));
}

#[test]
fn forced_turbulence_settles_at_large_and_at_small_scales() {
    let mut run = start(&preset("forced-turbulence", "cells=16 cfl=2"));
    let mut mean_over = |times: std::ops::Range<u32>| {
        let mut sums = [0.0; 2];
        for time in times {
            run.advance_to(f64::from(time)).unwrap();
            let measured = run.diagnostics().unwrap();
            sums = [sums[0] + measured.energy, sums[1] + measured.enstrophy];
        }
        sums
    };
    let early = mean_over(25..50);
    let late = mean_over(50..75);
    assert!(early.iter().zip(late).all(|(early, late)| (late / early - 1.0).abs() < 0.15), "{early:?} then {late:?}");
}
