//! Magnetohydrodynamics in the curl form.

use crate::dg::MAX_DEGREE;
use crate::flow::stir::{Gesture, Stir};
use crate::testing::{finish, initial, preset, start};

#[test]
fn without_dissipation_energy_and_cross_helicity_change_only_by_a_time_error_of_third_order() {
    let fields = r#"velocity = ["sin(z) + cos(y)", "sin(x + 1)", "sin(y)"]
        magnetic = ["0.5*sin(z + 1) - sin(y)", "0.3 + sin(x)", "cos(x + y)"]"#;
    let planar = "velocity = [\"-sin(y + 1)\", \"sin(x)\"]\nmagnetic = [\"-sin(y)\", \"sin(2*x) + 0.3*cos(x)\"]";
    for (text, mesh) in [(planar, "degree=3 cells=6"), (&fields.replace("0.3 + ", ""), "degree=2 cells=3")] {
        let [coarse, fine] = [0.01, 0.005].map(|dt| {
            let mut run = start(&initial(text, &format!("{mesh} stabilisation=0 max_step={dt}")));
            let first = run.diagnostics().unwrap();
            run.advance_to(1.0).unwrap();
            let last = run.diagnostics().unwrap();
            ["total_energy", "cross_helicity"].map(|name| (last.get(name).unwrap() - first.get(name).unwrap()).abs())
        });
        assert!(
            fine.iter().zip(coarse).all(|(fine, coarse)| *fine < 1e-5 && coarse / fine > 7.0),
            "{mesh}: {coarse:?} then {fine:?}"
        );
    }
}

#[test]
fn the_alfven_wave_converges_with_the_order_of_its_degree() {
    for degree in 1..=4 {
        let [coarse, fine] = [8, 16].map(|cells| {
            let case = preset("alfven-wave", &format!("degree={degree} cells={cells} end_time=1 cfl=0.1"));
            finish(&case).errors(&case).unwrap().columns().find(|(name, _)| *name == "magnetic_l1").unwrap().1.unwrap()
        });
        // As for the velocity, the curl may cost odd degrees one order.
        let expected = if degree % 2 == 0 { degree + 1 } else { degree };
        assert!((coarse / fine).log2() > f64::from(expected) - 0.3, "N = {degree}: {coarse} then {fine}");
    }
}

#[test]
fn div_b_stays_at_round_off_for_every_degree_in_the_curl_form_and_not_in_the_advective_one() {
    for degree in 0..=MAX_DEGREE {
        for (name, cells) in
            [("orszag-tang", 6), ("orszag-tang", 7), ("orszag-tang-3d", if degree < 3 { 5 } else { 2 })]
        {
            let [curl, advective, cleaned] = ["curl", "advective", "cleaned"].map(|form| {
                let settings = format!("degree={degree} cells={cells} cfl=0.9 end_time=0.4 form={form}");
                finish(&preset(name, &settings)).diagnostics().unwrap().get("div_magnetic").unwrap()
            });
            assert!(
                curl < 1e-11 && cleaned < 1e-11 && advective > 1e-6,
                "{name}, N = {degree}: {curl}, {advective}, {cleaned}"
            );
        }
    }
}

#[test]
fn a_stir_bends_the_field_and_keeps_its_divergence() {
    let mut run = start(&initial("magnetic = [1, 0, 2]", "cells=8"));
    run.add_impulse(
        &Stir { centre: [3.0; 3], radius: 0.8, gesture: Gesture::Push([0.0, 2.0, 0.0]) }.impulse(run.mesh()),
    );
    let first = run.diagnostics().unwrap();
    run.advance_to(0.5).unwrap();
    let last = run.diagnostics().unwrap();
    assert!((first.get("magnetic_energy").unwrap() - 2.5).abs() < 1e-14);
    assert!(
        last.get("magnetic_energy").unwrap() > 2.5 + 0.1 * first.energy && last.get("div_magnetic").unwrap() < 1e-12
    );
}
