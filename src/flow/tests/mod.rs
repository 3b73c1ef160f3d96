mod automatic;
mod bounded;
mod carried;
mod forces;
mod forces_in_time;
mod forms;
mod magnetic;
mod spaces;
mod steps;
mod watched;
mod waves;

use super::engine::new_space;
use super::scheme::Scheme;
use super::stir::{Gesture, Stir};
use super::*;
use crate::case::presets;
use crate::dg::simd::Portable;
use crate::dg::{Field, MAX_DEGREE, Operators, Primal};
use crate::linear::waves::Waves;
use crate::physics::{Parameters, Solver};
use crate::testing::{any_mesh, difference, finish, initial, preset, quick, start};
use proptest::prelude::*;

/// With their orders in time.
const SCHEMES: [(&str, f64); 4] =
    [("time_order=1", 1.0), ("time_order=2", 2.0), ("time_order=3", 3.0), ("long_steps=true", 2.0)];

fn largest_divergence(simulation: &mut Simulation) -> f64 {
    let measured = simulation.diagnostics().unwrap();
    crate::dg::field::max_abs(&[measured.div_vorticity, measured.div_velocity, measured.div_stream])
}

fn vorticity(simulation: &mut Simulation) -> Field<Primal> {
    simulation.fields().unwrap().vorticity.clone()
}

fn energy(simulation: &mut Simulation) -> f64 {
    simulation.diagnostics().unwrap().energy
}

#[test]
fn every_preset_keeps_its_divergences_at_round_off_and_starts_without_a_notice() {
    for (name, case) in presets::all() {
        let (mut simulation, notices) = Simulation::start(&case, &Watch::default()).unwrap();
        assert_eq!([notices, case.warnings()].concat(), [""; 0], "{name}");
        for step in 0..=12 {
            if step % 4 == 0 {
                let divergence = largest_divergence(&mut simulation);
                assert!(divergence < 1e-11, "{name}, step {step}: {divergence}");
            }
            simulation.step(f64::INFINITY).unwrap();
        }
    }
}

#[test]
fn every_degree_keeps_its_divergences_at_round_off_in_3d() {
    for degree in 0..=MAX_DEGREE {
        for cells in [3, 4] {
            let mut simulation =
                finish(&preset("taylor-green-3d", &format!("degree={degree} cells={cells} end_time=2")));
            let divergence = largest_divergence(&mut simulation);
            assert!(divergence < 1e-11, "N = {degree}, {cells}³: {divergence}");
        }
    }
}

#[test]
fn incompatible_dissipation_breaks_the_divergence_of_vorticity() {
    let measured =
        finish(&preset("taylor-green-3d", "degree=2 end_time=2 dissipation=incompatible")).diagnostics().unwrap();
    assert!((5e-3..7e-3).contains(&measured.div_vorticity), "{measured:?}");
}

#[test]
fn an_unprepared_divergence_stays_as_it_started() {
    let mut simulation = start(&preset("taylor-green-3d", "degree=2 unprepared=true"));
    let first = simulation.diagnostics().unwrap().div_vorticity;
    simulation.advance_to(2.0).unwrap();
    assert!((6e-5..8e-5).contains(&first), "{first}");
    assert!((simulation.diagnostics().unwrap().div_vorticity - first).abs() < 1e-12);
}

#[test]
fn the_planar_reduction_equals_full_3d() {
    for settings in [
        "degree=2 cells=8,6,2",
        "degree=3 cells=5,7,3 variant=published cfl=0.2",
        "degree=4 cells=4,4,4 mesh_reynolds=50",
    ] {
        let [planar, full] = ["false", "true"]
            .map(|full| preset("shear-layer", &format!("cfl=0.9 {settings} end_time=1 full_3d={full}")));
        let mut reduced = finish(&planar);
        let mut whole = finish(&full);
        assert!(reduced.mesh().planar && !whole.mesh().planar);
        assert_eq!(reduced.progress().steps, whole.progress().steps);
        let error = difference(&vorticity(&mut whole), &vorticity(&mut reduced).transfer(&planar.mesh(), &full.mesh()));
        assert!(error < 1e-8, "{settings}: {error}");
    }
}

#[test]
fn the_direct_engine_equals_gmres() {
    for (name, settings) in [
        ("shear-layer", "degree=2 cells=6 viscosity=1e-2"),
        ("shear-layer", "degree=3 cells=4,5,1 viscosity=3 time_order=2"),
        ("shear-layer", "degree=1 cells=8 variant=published"),
        ("taylor-green-3d", "degree=2 cells=4"),
        ("taylor-green-3d", "degree=1 cells=3,4,5 mesh_reynolds=10 time_order=1"),
        ("taylor-green-3d", "degree=2 cells=3,4,4 dissipation=incompatible"),
        ("taylor-green-3d", "degree=2 cells=3 unprepared=true variant=published stabilisation=0.3"),
    ] {
        let [mut direct, mut gmres] = ["auto", "gmres"]
            .map(|solver| finish(&preset(name, &format!("cfl=0.9 {settings} end_time=0.6 solver={solver}"))));
        assert_eq!(direct.progress().steps, gmres.progress().steps);
        let direct = direct.fields().unwrap();
        let gmres = gmres.fields().unwrap();
        let errors = [
            difference(&direct.vorticity, &gmres.vorticity),
            difference(&direct.velocity, &gmres.velocity),
            difference(&direct.stream, &gmres.stream),
        ];
        assert!(errors.iter().all(|&error| error < 1e-8), "{name} {settings}: {errors:?}");
    }
}

#[test]
fn the_inviscid_shear_layer_stays_bounded_for_every_degree() {
    for degree in 0..=MAX_DEGREE {
        let mut simulation =
            start(&preset("shear-layer", &format!("degree={degree} cells={} viscosity=0", 120 / (degree + 1))));
        let first = simulation.diagnostics().unwrap().enstrophy;
        for moment in 1..=40 {
            simulation.advance_to(0.25 * f64::from(moment)).unwrap();
            let ratio = simulation.diagnostics().unwrap().enstrophy / first;
            assert!(ratio < 1.25, "N = {degree}, t = {}: {ratio}", simulation.time());
        }
    }
}

#[test]
fn the_schemes_have_orders_one_two_and_three_in_time() {
    for (scheme, order) in SCHEMES {
        let [coarse, middle, fine] = [0.02, 0.01, 0.005].map(|dt| {
            let settings = format!("degree=3 cells=5 viscosity=0.02 end_time=0.8 cfl=50 max_step={dt} {scheme}");
            vorticity(&mut finish(&initial(
                r#"vorticity = [0, 0, "sin(x)*sin(2*y) + cos(2*x + y) + 0.5*sin(y)"]"#,
                &settings,
            )))
        });
        let observed = (difference(&coarse, &middle) / difference(&middle, &fine)).log2();
        assert!((observed - order).abs() < 0.25, "{scheme}: {observed}");
    }
}

#[test]
fn errors_fall_with_the_spatial_order() {
    for degree in 1..=5 {
        let [coarse, fine] = [8, 16].map(|cells| {
            let case = preset("taylor-green", &format!("degree={degree} cells={cells} end_time=0.5 cfl=0.3"));
            finish(&case).errors(&case).unwrap()
        });
        let order = (coarse.velocity.unwrap().l1 / fine.velocity.unwrap().l1).log2();
        // The curl costs odd degrees one order in the velocity.
        let expected = if degree % 2 == 0 { degree + 1 } else { degree };
        assert!(order > f64::from(expected) - 0.3, "N = {degree}: {order}");
    }
}

#[test]
fn without_dissipation_energy_changes_only_by_the_time_error() {
    let [coarse, fine] = [0.04, 0.02].map(|dt| {
        let mut simulation =
            start(&preset("taylor-green-3d", &format!("degree=2 cells=4 viscosity=0 stabilisation=0 max_step={dt}")));
        let first = energy(&mut simulation);
        simulation.advance_to(2.0).unwrap();
        (energy(&mut simulation) / first - 1.0).abs()
    });
    assert!(fine < 1e-6 && coarse / fine > 7.0, "{coarse} then {fine}");
}

#[test]
fn the_stabilisation_only_takes_energy_and_as_much_as_is_reported() {
    for degree in 1..=MAX_DEGREE {
        let mut simulation = start(&preset("turbulence-2d", &format!("degree={degree} cells=5 viscosity=0 cfl=0.1")));
        let mut before = simulation.diagnostics().unwrap();
        for _ in 0..20 {
            simulation.step(f64::INFINITY).unwrap();
            let after = simulation.diagnostics().unwrap();
            let lost = (before.energy - after.energy) / after.dt;
            let reported = 0.5 * (before.numerical_dissipation + after.numerical_dissipation);
            assert!(lost > 0.0 && (lost / reported - 1.0).abs() < 0.01, "N = {degree}: {lost} against {reported}");
            before = after;
        }
    }
}

#[test]
fn taylor_green_decays_at_the_exact_rate() {
    for viscosity in [1e-2, 1e-5] {
        let case = preset("taylor-green", &format!("viscosity={viscosity} end_time=2"));
        let mut simulation = finish(&case);
        let rate = -(energy(&mut simulation) / 0.25).ln() / 2.0;
        assert!((rate / (4.0 * viscosity) - 1.0).abs() < 1e-3, "ν = {viscosity}: {rate}");
        assert!(simulation.errors(&case).unwrap().velocity.unwrap().max < 1e-5);
    }
}

#[test]
fn viscosity_does_not_shorten_the_published_step() {
    let steps = [0.0, 1e-2, 1.0, 10.0].map(|viscosity| {
        let mut simulation = start(&preset(
            "taylor-green-3d",
            &format!("degree=3 cells=4 viscosity={viscosity} variant=published cfl=0.2"),
        ));
        simulation.step(f64::INFINITY).unwrap();
        let first = simulation.progress().dt;
        simulation.advance_to(1.0).unwrap();
        assert!(energy(&mut simulation) < 0.126);
        (first, simulation.progress().steps)
    });
    assert!(steps.iter().all(|&(first, count)| first == steps[0].0 && count <= steps[0].1), "{steps:?}");
}

#[test]
fn a_flow_turned_along_each_axis_has_the_same_history() {
    let histories = [("x", "y", 2), ("y", "z", 0), ("z", "x", 1)].map(|(first, second, axis)| {
        let mut components = ["0".to_owned(), "0".into(), "0".into()];
        components[axis] = format!("sin({first})*sin(2*{second}) + cos(2*{first} + {second})");
        let mut simulation = start(&initial(
            &format!("vorticity = {components:?}"),
            "cells=2,2,2 cells=6 degree=2 viscosity=1e-3 mesh_reynolds=100",
        ));
        let step = |_| {
            simulation.step(f64::INFINITY).unwrap();
            let measured = simulation.diagnostics().unwrap();
            [measured.time, measured.energy, measured.enstrophy]
        };
        (0..10).flat_map(step).collect::<Vec<f64>>()
    });
    for turned in &histories[1..] {
        assert!(turned.iter().zip(&histories[0]).all(|(a, b)| (a - b).abs() < 1e-9), "{histories:?}");
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    for case in
        [preset("taylor-green-3d", "degree=3 cells=6 end_time=0.5"), preset("shear-layer", "cells=20 end_time=0.5")]
    {
        let [one, three] = [1, 3].map(|threads| {
            thread_pool(Some(threads)).build().unwrap().install(|| {
                let mut simulation = finish(&case);
                (simulation.state(), simulation.diagnostics().unwrap())
            })
        });
        assert!(one == three);
    }
}

#[test]
fn a_blow_up_keeps_the_last_good_state_and_its_remedy_works() {
    let mut simulation = start(&preset("shear-layer", "cells=12 cfl=8"));
    let Err(FlowError::BlowUp(blow_up)) = simulation.advance_to(20.0) else { panic!("it should blow up") };
    assert!(blow_up.to_string().contains("CFL 8"), "{blow_up}");
    assert_eq!(blow_up.time, simulation.time());
    assert!(energy(&mut simulation) < 1.0);
    simulation.set_parameters(blow_up.remedied);
    simulation.advance_to(blow_up.time + 2.0).unwrap();
}

#[test]
fn ripples_in_an_oblique_stream_need_the_stabilisation_and_no_shorter_step() {
    let ripples = "stream = 'y - x + 1e-3*noise(1, 12)'";
    for cfl in ["auto", "0.3"] {
        let settings = format!("cells=6 viscosity=0 stabilisation=0 cfl={cfl}");
        let mut simulation = start(&initial(ripples, &settings));
        let Err(FlowError::BlowUp(blow_up)) = simulation.advance_to(400.0) else { panic!("it should blow up") };
        assert!(blow_up.remedy.contains("stabilisation"), "{blow_up}");
        let mut remedied = start(&initial(ripples, "cells=6 viscosity=0"));
        remedied.set_parameters(blow_up.remedied);
        remedied.advance_to(2.0 * blow_up.time).unwrap();
    }
}

#[test]
fn a_fluid_at_rest_steps_at_the_cap_and_hard_stirring_keeps_the_structure() {
    for settings in ["cells=12", "degree=2 cells=6,6,3 full_3d=true"] {
        let mut simulation = start(&preset("still-fluid", settings));
        simulation.step(f64::INFINITY).unwrap();
        assert_eq!(simulation.time(), 0.05);
        for gesture in [Gesture::Push([9.0, -4.0, 0.0]), Gesture::Vortex { normal: 2, speed: 5.0 }] {
            let impulse = Stir { centre: [0.1, 3.0, 0.5], radius: 0.4, gesture }.impulse(simulation.mesh());
            simulation.add_impulse(&impulse);
            simulation.advance_to(simulation.time() + 0.1).unwrap();
        }
        assert!(energy(&mut simulation) > 0.1 && largest_divergence(&mut simulation) < 1e-11);
    }
}

#[test]
fn a_field_with_jumps_gets_no_false_velocity() {
    for degree in 0..=7 {
        // Each has the top speed 1. The second is a triangle wave, with the mean square ⅓.
        for (field, expected) in [
            (r#"velocity = ["if(abs(y - pi) < pi/2, 1, -1)", 0, 0]"#, 0.5),
            (r#"vorticity = [0, 0, "if(1 < y < 1 + pi, 2, -2)/pi"]"#, 0.5 / 3.0),
            (r#"velocity = [0, "if(1 < z < 1 + pi, 1, -1)", 0]"#, 0.5),
        ] {
            let mut simulation = start(&initial(field, &format!("degree={degree} cells=1,1,1 cells=16")));
            assert!((energy(&mut simulation) / expected - 1.0).abs() < 0.15, "{field}, N = {degree}");
            assert!(simulation.fields().unwrap().velocity.max_abs() < 2.0, "{field}, N = {degree}");
        }
    }
}

#[test]
fn a_new_mesh_carries_the_flow_over() {
    let case = preset("taylor-green-3d", "degree=4 cells=5 end_time=1");
    let mut old = finish(&case);
    let finer = preset("taylor-green-3d", "degree=3 cells=8");
    let mut new = Simulation::carry_over(&finer, &mut old, &Watch::default()).unwrap();
    assert_eq!(new.time(), 1.0);
    assert!((energy(&mut new) / energy(&mut old) - 1.0).abs() < 1e-3 && largest_divergence(&mut new) < 1e-11);
}

proptest! {
    #![proptest_config(quick(32))]

    #[test]
    fn any_mesh_keeps_the_structure_and_both_instruction_sets_agree(mesh in any_mesh(7, 5), seed: u64, viscous: bool) {
        let parameters = Parameters { viscosity: if viscous { 0.05 } else { 0.0 }, cfl: Some(0.5), ..Parameters::default() };
        let spaces = [new_space(&mesh, Solver::Auto, Default::default()), Box::new(Waves::new(Portable, &mesh))];
        let [tuned, portable] = spaces.map(|space| Simulation::new(&mesh, space, Scheme::new(&parameters, &mesh, [true; 3]), None));
        let [mut tuned, mut portable] = [tuned, portable].map(|mut simulation| {
            simulation.load(&Field::random(&mesh, seed), true, Progress::default()).unwrap();
            let first = energy(&mut simulation);
            (0..3).for_each(|_| simulation.step(f64::INFINITY).unwrap());
            assert!(energy(&mut simulation) <= first * (1.0 + 1e-4) + 1e-25);
            simulation
        });
        // Rough data has a large Ψ, and round-off is relative to the field.
        let size = tuned.fields().unwrap().stream.max_abs().max(1.0);
        prop_assert!(largest_divergence(&mut tuned) < 2e-14 * size * Operators::new(&mesh).curl_norm());
        prop_assert!(difference(&vorticity(&mut tuned), &vorticity(&mut portable)) < 1e-8);
    }
}
