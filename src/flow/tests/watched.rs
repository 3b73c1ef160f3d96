//! Each field's own budget, and notices that tell the truth.

use super::energy;
use crate::flow::Simulation;
use crate::testing::{finish, flow, initial, preset, start};

const DYE_IN_A_STREAM: &str = include_str!("../../../tests/cases/dye-in-a-stream.toml");
const WEAK_FIELD: &str = include_str!("../../../tests/cases/weak-field-in-a-stream.toml");
const TEARING_MODE: &str = include_str!("../../../tests/cases/tearing-mode.toml");

fn column(run: &mut Simulation, name: &str) -> f64 {
    run.diagnostics().unwrap().get(name).unwrap()
}

#[test]
fn what_a_stream_carries_never_grows() {
    for (text, name, settings) in [
        (DYE_IN_A_STREAM, "dye_variance", "cells=16,2,1"),
        (DYE_IN_A_STREAM, "dye_variance", "cells=16,2,1 cfl=0.9"),
        (DYE_IN_A_STREAM, "dye_variance", "cells=16,2,1 long_steps=true"),
        (WEAK_FIELD, "magnetic_energy", "end_time=30"),
    ] {
        let case = flow(text, settings);
        let mut run = start(&case);
        let first = column(&mut run, name);
        for tenth in 1..=10 {
            run.advance_to(0.1 * f64::from(tenth) * case.settings.end_time).unwrap();
            assert!(column(&mut run, name) <= first, "{settings}");
        }
    }
}

#[test]
fn long_steps_leave_a_uniform_stream_uniform() {
    let mut run = finish(&flow(DYE_IN_A_STREAM, "long_steps=true end_time=100"));
    assert!(column(&mut run, "enstrophy") < 1e-24 && run.budget_notice().is_none());
}

#[test]
fn a_loss_or_gain_by_the_time_step_is_told_with_its_field_and_its_size() {
    let vortices = "[initial]\nvelocity = [1, \"1e-7*sin(5*x)\"]\n[settings]\nend_time = 200";
    let field =
        "[initial]\nvelocity = [\"1 + 0.01*sin(y)\", 0]\nmagnetic = [0, \"1e-9*sin(5*x)\"]\n[settings]\nend_time = 40";
    for (text, settings, expected) in [
        (DYE_IN_A_STREAM, "cfl=0.9", "the time step alone has taken 7.3% of the variance of the dye; use a lower CFL"),
        (DYE_IN_A_STREAM, "variant=published degree=7 cfl=0.1 end_time=50", "has added"),
        (field, "cfl=1.5", "of the magnetic energy"),
        (vortices, "cfl=0.9", "the flow has lost 7.3% of its energy"),
    ] {
        let notices = finish(&flow(text, &format!("cells=16,3,1 {settings}"))).notices();
        assert!(notices.len() == 1 && notices[0].contains(expected), "{settings}: {notices:?}");
    }
    assert_eq!(finish(&flow(DYE_IN_A_STREAM, "cells=16,1,1 cfl=0.5")).notices(), [""; 0]);
}

#[test]
fn what_a_coarse_mesh_adds_in_a_stream_is_not_blamed_on_the_time_step() {
    for (field, expected) in [
        ("dye = \"sin(11*x)\"", "the mesh has added"),
        ("magnetic = [0, \"1e-4*sin(11*x)\"]", "the error of a mesh that is too coarse"),
    ] {
        let notices = finish(&initial(&format!("velocity = [1, 0]\n{field}"), "cells=16,1 end_time=20")).notices();
        assert!(notices[0].contains(expected), "{notices:?}");
    }
}

#[test]
fn a_faint_disturbance_whose_layers_the_mesh_misses_is_reported_at_any_amplitude() {
    for amplitude in ["1e-3", "1e-7", "1e-11"] {
        let text = TEARING_MODE.replace("1e-7", amplitude);
        let notices = finish(&flow(&text, "cells=16,4,1 end_time=100")).notices();
        assert!(notices.iter().any(|notice| notice.contains("has outgrown the mesh")), "{amplitude}: {notices:?}");
    }
    assert_eq!(finish(&flow(TEARING_MODE, "cells=64,4,1 end_time=100")).notices(), [""; 0]);
    // Here the background is the same field.
    let sheared = "velocity = [\"sin(y)\", \"1e-9*sin(2*x)\"]";
    let notices = finish(&initial(sheared, "cells=6 end_time=20")).notices();
    assert!(notices.len() == 1 && notices[0].contains("of a faint disturbance in it"), "{notices:?}");
}

#[test]
fn neither_round_off_nor_a_field_that_passes_through_zero_is_an_alarm() {
    for (fields, settings) in [
        ("velocity = [\"sin(y)\", 0.3]", "cells=7"),
        ("velocity = [0, \"0.1*sin(x)\"]\nmagnetic = [1, 0]", "cells=6 cfl=0.2"),
        ("magnetic_potential = \"sin(x)*sin(y)\"", "cells=9"),
        ("[force]\nacceleration = [\"1e6*sin(x)*cos(t)\", 0]", "cells=7"),
        ("[force]\nacceleration = [\"0.01*sin(y)*cos(t)\", 0]", "cells=5 max_step=0.01"),
    ] {
        assert_eq!(finish(&initial(fields, &format!("{settings} end_time=20"))).notices(), [""; 0], "{fields}");
    }
}

#[test]
fn motion_that_the_published_delta_releases_is_told() {
    for (variant, is_told) in [("published", true), ("default", false)] {
        let case =
            preset("turbulence-2d", &format!("degree=5 cells=1,8 end_time=0.5 long_steps=true variant={variant}"));
        let first = energy(&mut start(&case));
        let mut run = finish(&case);
        let last = energy(&mut run);
        let notices = run.notices().concat();
        assert!((last > 1.01 * first) == is_told && notices.contains("δ") == is_told, "{variant}: {notices}");
    }
}
