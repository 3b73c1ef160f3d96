//! The dye, and taking a flow to another mesh.

use super::spaces::{LOSSES, SPATIAL_FLOW, planar_flow};
use super::{largest_divergence, vorticity};
use crate::dg::{Dual, Field, MAX_DEGREE, Primal, Scalar};
use crate::flow::{Simulation, Watch};
use crate::physics::DYE;
use crate::testing::{difference, finish, flow, initial, preset, start, with};

#[test]
fn the_dye_keeps_its_mean_and_loses_variance_at_every_degree() {
    for degree in 0..=MAX_DEGREE {
        for (text, cells) in [(SPATIAL_FLOW, 2 + usize::from(degree < 3)), (&planar_flow([0, 1, 2]), 6)] {
            let mut run = start(&flow(text, &format!("{LOSSES} degree={degree} cells={cells}")));
            let first = run.diagnostics().unwrap();
            run.advance_to(0.5).unwrap();
            let last = run.diagnostics().unwrap();
            assert!((last.get("dye_mean").unwrap() - first.get("dye_mean").unwrap()).abs() < 1e-14, "N = {degree}");
            assert!(last.get("dye_variance") < first.get("dye_variance"), "N = {degree}");
        }
    }
}

#[test]
fn the_dye_drifts_and_diffuses_with_the_order_of_its_degree() {
    let text = "velocity = [1, 0.5]\ndye = \"sin(x + y)\"\n[exact]\ndye = \"sin(x + y - 1.5*t)*exp(-0.2*t)\"";
    for degree in 1..=4 {
        let [coarse, fine] = [8, 16].map(|cells| {
            let case = initial(text, &format!("degree={degree} cells={cells} diffusivity=0.1 end_time=0.5 cfl=0.2"));
            finish(&case).errors(&case).unwrap().columns().find(|(name, _)| *name == "dye_l1").unwrap().1.unwrap()
        });
        let expected = if degree % 2 == 0 { degree + 1 } else { degree };
        assert!((coarse / fine).log2() > f64::from(expected) - 0.3, "N = {degree}: {coarse} then {fine}");
    }
}

#[test]
fn sharp_filaments_overshoot_and_are_not_clipped() {
    let mut run = finish(&initial("stream = \"sin(x)*sin(y)\"\ndye = \"cos(x)\"", "cells=8 end_time=15"));
    let largest = crate::dg::field::max_abs(run.field(DYE).unwrap().unwrap().components()[0]);
    assert!((1.05..2.0).contains(&largest), "{largest}");
}

#[test]
fn painted_dye_changes_no_bit_of_the_flow_and_goes_with_a_rewind() {
    let case = preset("shear-layer", "cells=12 end_time=0.5 cfl=0.9");
    let mut plain = finish(&case);
    let mut painted = finish(&case);
    let before = painted.state();
    let mesh = case.mesh();
    painted.paint(
        DYE,
        Scalar::new(
            Field::<Primal>::sample(&mesh, &|[x, _, _]: [f64; 3]| [1.0 + x.sin(); 3]).components[2].values.clone(),
        ),
    );
    [&mut plain, &mut painted].into_iter().for_each(|run| run.advance_to(1.0).unwrap());
    assert!(vorticity(&mut plain) == vorticity(&mut painted));
    assert!((painted.diagnostics().unwrap().get("dye_mean").unwrap() - 1.0).abs() < 1e-14);
    assert!(painted.restore(&before) && painted.field(DYE).unwrap().is_none());
}

#[test]
fn a_new_mesh_takes_the_means_the_dye_and_the_magnetic_field() {
    for (text, change) in [
        (SPATIAL_FLOW, "degree=3 cells=7"),
        (&planar_flow([0, 2, 1]), "degree=5 cells=7"),
        (&planar_flow([1, 2, 0]), "full_3d=true"),
    ] {
        let case = flow(text, &format!("{LOSSES} degree=4 cells=2,2,2 cells=6 end_time=0.2"));
        let mut old = finish(&case);
        let mut new = Simulation::carry_over(&with(case, change), &mut old, &Watch::default()).unwrap();
        assert!(largest_divergence(&mut new) < 1e-11);
        let [old, new] = [old, new].map(|mut run| run.diagnostics().unwrap());
        for (name, tolerance) in [
            ("energy", 1e-3),
            ("magnetic_energy", 1e-3),
            ("dye_variance", 1e-3),
            ("dye_mean", 1e-13),
            ("div_magnetic", 1e-11),
            ("time", 0.0),
        ] {
            assert!((old.get(name).unwrap() - new.get(name).unwrap()).abs() <= tolerance, "{change}: {name}");
        }
    }
}

#[test]
fn rough_vorticity_is_carried_over_without_a_false_velocity() {
    let case = preset("shear-layer", "degree=4 cells=10 viscosity=0 end_time=8");
    let mut old = finish(&case);
    for change in ["degree=3 cells=13", "degree=1 cells=20", "degree=5 cells=16", "degree=2 cells=16"] {
        let other = with(case.clone(), change);
        let mut new = Simulation::carry_over(&other, &mut old, &Watch::default()).unwrap();
        let wanted: Field<Dual> = old.fields().unwrap().velocity.transfer(&case.mesh(), &other.mesh());
        assert!(super::energy(&mut new) <= super::energy(&mut old), "{change}");
        let gap = difference(&new.fields().unwrap().velocity, &wanted);
        assert!(gap < 0.1, "{change}: {gap}");
    }
}
