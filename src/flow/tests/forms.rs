//! The three forms: alike while the flow is resolved, and not after.

use super::spaces::gap;
use crate::flow::{BlowUp, FlowError, Simulation};
use crate::physics::{Form, MAGNETIC, VELOCITY};
use crate::testing::{finish, preset, start};

#[test]
fn the_forms_converge_to_one_resolved_flow() {
    for (name, field, meshes) in [("orszag-tang", MAGNETIC, [9, 18]), ("taylor-green-3d", VELOCITY, [3, 6])] {
        for form in ["advective", "cleaned"] {
            let [coarse, fine] = meshes.map(|cells| {
                let [mut ours, mut other] = ["curl", form]
                    .map(|form| finish(&preset(name, &format!("degree=4 cells={cells} end_time=0.4 form={form}"))));
                gap([&mut ours, &mut other], field)
            });
            assert!(fine < 1e-3 && coarse / fine > 8.0, "{name}, {form}: {coarse} then {fine}");
        }
    }
}

/// The run at `time`, or where it blew up before.
fn outcome(name: &str, settings: &str, time: f64) -> (Simulation, Option<Box<BlowUp>>) {
    let mut run = start(&preset(name, settings));
    match run.advance_to(time) {
        Ok(()) => (run, None),
        Err(FlowError::BlowUp(blow_up)) => (run, Some(blow_up)),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn on_a_coarse_mesh_only_the_curl_form_survives_the_orszag_tang_vortex() {
    let run = |form: &str| outcome("orszag-tang", &format!("degree=2 cells=25 form={form}"), 6.0);
    let (mut curl, None) = run("curl") else { panic!("the curl form runs on") };
    let measured = curl.diagnostics().unwrap();
    assert!(
        (measured.get("total_energy").unwrap() - 0.7085).abs() < 2e-3 && measured.get("div_magnetic").unwrap() < 1e-12,
        "{measured:?}"
    );
    for (form, times, divergence, lost) in [
        ("advective", 1.6..2.1, 1.0..f64::INFINITY, "loses both"),
        ("cleaned", 4.0..5.2, 0.0..1e-11, "but loses the energy"),
    ] {
        let (mut other, Some(blow_up)) = run(form) else { panic!("the {form} form blows up") };
        assert!(
            times.contains(&blow_up.time) && blow_up.cause.contains(lost) && blow_up.remedied.form == Form::Curl,
            "{blow_up}"
        );
        assert!(divergence.contains(&other.diagnostics().unwrap().get("div_magnetic").unwrap()));
        assert!(other.notices()[0].contains("only the curl form keeps the energy balance"));
    }
}

#[test]
fn likewise_for_vorticity_in_3d() {
    let run = |form: &str| outcome("taylor-green-3d", &format!("degree=2 cells=9 viscosity=1e-3 form={form}"), 10.0);
    let (mut curl, None) = run("curl") else { panic!("the curl form runs on") };
    assert!((curl.diagnostics().unwrap().energy - 0.0386).abs() < 1e-3);
    for (form, times, divergence) in [("advective", 5.0..6.6, 1.0..f64::INFINITY), ("cleaned", 6.5..8.2, 0.0..1e-11)] {
        let (mut other, Some(blow_up)) = run(form) else { panic!("the {form} form blows up") };
        assert!(
            times.contains(&blow_up.time) && divergence.contains(&other.diagnostics().unwrap().div_vorticity),
            "{blow_up}"
        );
    }
}

#[test]
fn a_divergence_that_the_advective_form_has_made_stays_under_the_other_two() {
    for form in [Form::Curl, Form::Cleaned] {
        let mut run = finish(&preset("orszag-tang", "degree=2 cells=12 form=advective end_time=0.5"));
        let made = run.diagnostics().unwrap().get("div_magnetic").unwrap();
        run.set_parameters(crate::physics::Parameters { form, ..*run.parameters() });
        run.advance_to(1.0).unwrap();
        assert!(made > 0.01 && (run.diagnostics().unwrap().get("div_magnetic").unwrap() - made).abs() < 1e-11);
    }
}
