//! The step that chooses itself.

use super::{energy, vorticity};
use crate::dg::{Field, MAX_DEGREE, Primal};
use crate::flow::scheme::stable_turn;
use crate::flow::tableau::THIRD_ORDER;
use crate::flow::{FieldRef, Simulation};
use crate::physics::VORTICITY;
use crate::testing::{finish, flow, initial, preset, start};
use rustfft::num_complex::Complex64;

/// The root mean square of the difference in vorticity, over that of the second run.
fn relative_gap(run: &mut Simulation, reference: &mut Simulation) -> f64 {
    let expected = vorticity(reference);
    let mut gap = vorticity(run);
    gap.add_scaled(-1.0, &expected);
    gap.rms(run.mesh()) / expected.rms(run.mesh())
}

#[test]
fn it_halves_the_steps_and_stays_near_a_run_with_short_ones() {
    for (name, settings) in [
        ("shear-layer", "cells=16 viscosity=2e-3 end_time=5"),
        ("orszag-tang", "cells=12 end_time=0.6"),
        ("taylor-green-3d", "cells=5 end_time=3"),
    ] {
        let [mut automatic, mut short] =
            ["auto", "0.45"].map(|cfl| finish(&preset(name, &format!("{settings} cfl={cfl}"))));
        let gap = relative_gap(&mut automatic, &mut short);
        let steps = [&automatic, &short].map(|run| run.progress().steps);
        assert!(gap < 3e-3 && 4 * steps[0] <= steps[1], "{name}: {gap} in {steps:?}");
    }
}

#[test]
fn it_keeps_a_dye_in_a_stream_that_a_fixed_step_loses() {
    let [automatic, fixed] = ["auto", "2"].map(|cfl| {
        let mut run =
            finish(&flow(include_str!("../../../tests/cases/dye-in-a-stream.toml"), &format!("cells=16,1 cfl={cfl}")));
        assert_eq!(run.notices().is_empty(), cfl == "auto");
        run.diagnostics().unwrap().get("dye_variance").unwrap() / 0.5
    });
    assert!((0.97..1.0).contains(&automatic) && fixed < 0.03, "{automatic} and {fixed}");
}

#[test]
fn its_error_follows_the_tolerance_however_faint_the_field() {
    for amplitude in [0.1, 1e-9] {
        let run = |settings: &str| {
            let vortices = format!("velocity = [1, \"{amplitude:e}*sin(4*x)\"]");
            finish(&initial(&vortices, &format!("cells=12,1 {settings}")))
        };
        let mut reference = run("cfl=0.05");
        for tolerance in [3e-3, 1e-4] {
            let gap = relative_gap(&mut run(&format!("tolerance={tolerance}")), &mut reference);
            assert!((0.01 * tolerance..tolerance).contains(&gap), "{amplitude}, {tolerance}: {gap}");
        }
    }
}

#[test]
fn its_longest_step_amplifies_no_ripple_at_any_degree_or_stabilisation() {
    for degree in 0..=MAX_DEGREE {
        for (stream, stabilisation) in [("[1, 0]", 1), ("[1, 1]", 1), ("[1, 0]", 3), ("[1, 0.3]", 5), ("[1, 1]", 40)] {
            for viscosity in [0.0, 0.005, 0.03] {
                // At this tolerance stability alone limits the step.
                let case = initial(
                    &format!("velocity = {stream}"),
                    &format!("degree={degree} cells=6 stabilisation={stabilisation} viscosity={viscosity} tolerance=1"),
                );
                let mut run = start(&case);
                let mut ripples = Field::<Primal>::zeros(run.mesh());
                ripples.add_scaled(1e-16, &Field::random(run.mesh(), 5));
                ripples.remove_mean(run.mesh());
                run.add(VORTICITY, FieldRef::Primal(&ripples), true).unwrap();
                let first = run.diagnostics().unwrap().enstrophy;
                (0..60).for_each(|_| run.step(f64::INFINITY).unwrap());
                let last = run.diagnostics().unwrap().enstrophy;
                assert!(
                    last <= first && run.progress().cfl > 1.0,
                    "N = {degree}, {stream}, ν = {viscosity}: {}, {:?}",
                    last / first,
                    run.progress()
                );
            }
        }
    }
}

#[test]
fn a_stabilisation_too_strong_for_the_stages_becomes_a_filter_and_keeps_the_budgets() {
    for (name, settings) in [
        ("shear-layer", "cells=24 viscosity=2e-3 end_time=4"),
        ("orszag-tang", "cells=16 end_time=0.5"),
        ("dye-mixing", "cells=20 end_time=1.5"),
        ("taylor-green-3d", "cells=5 end_time=1"),
    ] {
        // At CFL 1.3 the stages take τ s Δt = 2.6, the most that they safely can.
        let [mut automatic, mut explicit] =
            ["auto", "1.3"].map(|cfl| finish(&preset(name, &format!("{settings} stabilisation=5 cfl={cfl}"))));
        let gap = relative_gap(&mut automatic, &mut explicit);
        let steps = [&automatic, &explicit].map(|run| run.progress().steps);
        assert!(gap < 3e-3 && 4 * steps[0] <= 3 * steps[1], "{name}: {gap} in {steps:?}");

        let [filtered, staged] = [&automatic, &explicit].map(|run| run.progress().unexplained_energy.abs());
        let supplied = automatic.progress().supplied_energy;
        assert!(filtered < staged + 1e-4 * supplied, "{name}: {filtered} and {staged} of {supplied}");
        assert!(automatic.diagnostics().unwrap().div_velocity < 1e-11, "{name}");
    }
}

#[test]
fn the_filter_gives_way_to_shorter_steps_where_it_would_change_a_rough_flow() {
    let [mut automatic, mut short] = ["auto", "0.3"]
        .map(|cfl| finish(&preset("taylor-green-3d", &format!("cells=4 end_time=3 stabilisation=10 cfl={cfl}"))));
    let gap = relative_gap(&mut automatic, &mut short);
    assert!(gap < 3e-3 && automatic.progress().dt < 0.5 * automatic.progress().stable_dt, "{gap}");
}

#[test]
fn the_pair_is_stable_at_the_turn_that_diffusion_is_said_to_allow() {
    for damping in (0..200).map(|step| 0.005 * f64::from(step)) {
        let fastest = stable_turn(damping);
        for turn in (1..=100).map(|percent| 0.01 * f64::from(percent) * fastest) {
            let least_decay = damping * turn * turn / fastest;
            for decay in [1.0, 1.5, 3.0, 10.0, 1e3].map(|factor| factor * least_decay) {
                let factor = THIRD_ORDER.amplification(turn * Complex64::I, decay).norm();
                assert!(factor <= 1.0 + 1e-12, "{damping}, {turn}, {decay}: {factor}");
            }
        }
    }
}

#[test]
fn diffusion_lengthens_the_step_unless_some_field_has_none() {
    let first_step = |dye: &str, viscosity: f64| {
        let case = initial(&format!("velocity = [1, 0]\n{dye}"), &format!("cells=6 viscosity={viscosity} tolerance=1"));
        let mut run = start(&case);
        run.step(f64::INFINITY).unwrap();
        run.progress().stable_dt
    };
    assert!(first_step("", 0.05) > 1.2 * first_step("", 0.0));
    assert_eq!(first_step("dye = 'sin(x)'", 0.05), first_step("dye = 'sin(x)'", 0.0));
}

#[test]
fn an_implicit_stabilisation_would_amplify_them_and_is_warned_of() {
    let stream = "velocity = [\"1 + 1e-13*noise(1, 8)\", \"1e-13*noise(2, 8)\"]";
    for (settings, grows) in [("", false), ("implicit_stabilisation=true cfl=1.5", true)] {
        let case = initial(stream, &format!("degree=3 cells=6 stabilisation=5 tolerance=1 end_time=60 {settings}"));
        let [first, last] = [start(&case), finish(&case)].map(|mut run| run.diagnostics().unwrap().enstrophy);
        assert!((last > first) == grows && case.warnings().is_empty() != grows, "{settings}: {}", last / first);
    }
}

#[test]
fn hard_stirring_blows_up_no_preset() {
    use crate::flow::stir::{Gesture, Stir};
    for (name, case) in crate::case::presets::all().filter(|(_, case)| case.settings.parameters.is_automatic()) {
        let cells = case.settings.cells.map(|count| count.div_ceil(3).to_string()).join(",");
        let mut run = start(&crate::testing::with(case, &format!("cells={cells}")));
        for gesture in [Gesture::Push([9.0, -4.0, 0.0]), Gesture::Vortex { normal: 2, speed: 20.0 }] {
            let stir =
                Stir { centre: run.mesh().position([0.3, 0.6, 0.5]), radius: 0.05 * run.mesh().size[1], gesture };
            run.add_impulse(&stir.impulse(run.mesh()));
            (0..15).for_each(|_| run.step(f64::INFINITY).unwrap_or_else(|error| panic!("{name}: {error}")));
        }
        assert!(energy(&mut run).is_finite());
    }
}
