//! The two spaces against each other, and their measures against the nodal operators.

use crate::dg::{Dual, Field, Operators, Primal};
use crate::flow::{FieldRef, Simulation};
use crate::physics::{COLUMNS, DYE, FieldId, MAGNETIC, PRESSURE};
use crate::testing::{finish, flow, initial, preset, start};

/// Every term at once, in the plane of the first two axes, with the third as `across`.
pub fn planar_flow([a, b, across]: [usize; 3]) -> String {
    let p = ["x", "y", "z"][a];
    let q = ["x", "y", "z"][b];
    let vector = |first: String, second: String, uniform: &str| {
        let mut components: [String; 3] = Default::default();
        components[a] = first;
        components[b] = second;
        components[across] = uniform.into();
        format!("{components:?}")
    };
    format!(
        "[initial]\nvelocity = {}\nmagnetic = {}\ndye = \"2 + sin({p} + 2*{q})\"\n[force]\nacceleration = {}",
        vector(format!("0.3 - sin({q}) + sin({p})*cos({q})"), format!("sin({p} + 1) - cos({p})*sin({q})"), "0"),
        vector(format!("0.2 - sin({q} + 2)"), format!("sin(2*{p})"), "0"),
        vector(format!("cos({p} + {q} + t)"), "0.1".into(), "0"),
    )
}

pub const SPATIAL_FLOW: &str = r#"
[initial]
velocity = ["0.3 + sin(z) + cos(y + 1)", "sin(x) + 0.5*cos(z)", "sin(y) - 0.2"]
magnetic = ["sin(z + 1) - sin(y)", "0.4 + sin(x)", "cos(x + y)"]
dye = "2 + sin(x + y)*cos(z)"
[force]
acceleration = ["cos(x + z + t)", 0.1, "sin(y)*sin(z)"]
"#;

/// Every term at once, with three components that depend on the axes `p` and `q` alone.
pub fn swirling_flow(p: &str, q: &str) -> String {
    let text = r#"
[initial]
velocity = ["0.3 + sin(Q) + cos(P + 1)", "sin(P) + 0.5*cos(P - Q)", "sin(P + Q) - 0.2"]
magnetic = ["sin(Q + 1) - sin(P)", "0.4 + sin(P)*cos(Q)", "1 + cos(P + Q)"]
dye = "2 + sin(P + Q)"
[force]
acceleration = ["cos(P + Q + t)", "0.1 + sin(P)", "sin(Q)"]
"#;
    text.replace('P', p).replace('Q', q)
}

pub const LOSSES: &str = "viscosity=0.02 resistivity=0.03 diffusivity=0.01 drag=0.1";

/// The largest difference in a field between two runs on one mesh.
pub fn gap(runs: [&mut Simulation; 2], field: FieldId) -> f64 {
    let [a, b] = runs.map(|run| run.field(field).unwrap().unwrap().components().concat());
    assert_eq!(a.len(), b.len());
    crate::dg::field::max_abs(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
}

fn assert_same_history(runs: [&mut Simulation; 2], tolerance: f64, what: &str) {
    let [a, b] = runs.map(|run| run.diagnostics().unwrap());
    for name in
        COLUMNS.iter().map(|column| column.name).chain(["step", "physical_dissipation", "numerical_dissipation"])
    {
        assert_eq!(a.get(name).is_some(), b.get(name).is_some());
        let [a, b] = [a, b].map(|row| row.get(name).unwrap_or(0.0));
        assert!((a - b).abs() < tolerance, "{what}, {name}: {a} against {b}");
    }
}

#[test]
fn wavenumbers_equal_gmres_for_every_term_form_and_order() {
    let planar = planar_flow([0, 1, 2]);
    for (text, settings) in [
        (&*planar, "degree=2 cells=4"),
        (&planar, "degree=3 cells=3,4,1 form=advective time_order=2"),
        (&planar, "degree=1 cells=5 form=cleaned time_order=1"),
        (&planar, "degree=0 cells=6 variant=published cfl=0.3 unprepared=true"),
        (&swirling_flow("x", "y"), "degree=2 cells=4"),
        (&swirling_flow("x", "z"), "degree=1 cells=3,1,4 form=advective"),
        (SPATIAL_FLOW, "degree=2 cells=2,3,2"),
        (SPATIAL_FLOW, "degree=1 cells=3,4,3 form=advective"),
        (SPATIAL_FLOW, "degree=2 cells=3,2,3 form=cleaned dissipation=incompatible"),
    ] {
        let [mut fast, mut check] = ["auto", "gmres"]
            .map(|solver| finish(&flow(text, &format!("{LOSSES} cfl=0.9 {settings} end_time=0.2 solver={solver}"))));
        assert_same_history([&mut fast, &mut check], 1e-7, settings);
        for field in fast.field_list() {
            let gap = gap([&mut fast, &mut check], field);
            assert!(gap < 1e-7, "{settings}, {}: {gap}", field.name);
        }
    }
}

#[test]
fn a_planar_flow_is_the_same_in_every_plane_and_in_3d() {
    for form in ["curl", "advective"] {
        let settings = format!("{LOSSES} degree=2 cells=3,3,3 cells=5 cfl=0.9 end_time=0.3 form={form}");
        for axes in [[0, 1, 2], [0, 2, 1], [1, 2, 0], [2, 0, 1]] {
            let [mut reduced, mut whole] =
                [false, true].map(|full| finish(&flow(&planar_flow(axes), &format!("{settings} full_3d={full}"))));
            assert!(reduced.mesh().planar && reduced.mesh().flat_axis == axes[2] && !whole.mesh().planar);
            assert_same_history([&mut reduced, &mut whole], 1e-7, &format!("{form} {axes:?}"));
            for field in reduced.field_list() {
                let [a, b] = [&mut reduced, &mut whole].map(|run| {
                    let mesh = run.mesh().clone();
                    run.field(field).unwrap().unwrap().at(&mesh, [1.0, 2.0, 4.0])
                });
                assert!(
                    a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-7),
                    "{form} {axes:?}, {}: {a:?} {b:?}",
                    field.name
                );
            }
        }
    }
}

#[test]
fn three_components_on_a_plane_are_the_flow_in_3d() {
    for degree in 0..=crate::dg::MAX_DEGREE {
        for (p, q, flat) in [("x", "y", 2), ("x", "z", 1), ("y", "z", 0)] {
            // The stabilisation is left out, since in 3D its rate counts the speed across the plane too.
            let mesh = format!("degree={degree} cells=1,1,1 cells={}", 2 + (degree + flat) % 3);
            let settings = format!("{LOSSES} {mesh} stabilisation=0 cfl=9 max_step=0.01 end_time=0.03");
            let [mut reduced, mut whole] =
                [false, true].map(|full| finish(&flow(&swirling_flow(p, q), &format!("{settings} full_3d={full}"))));
            assert!(reduced.mesh().planar && reduced.mesh().flat_axis == flat && !whole.mesh().planar);
            assert_same_history([&mut reduced, &mut whole], 1e-7, &format!("{mesh} across {flat}"));
            assert!(super::largest_divergence(&mut reduced) < 1e-11);
        }
    }
}

#[test]
fn a_polarised_alfven_wave_runs_on_one_plane_where_div_omega_can_fail() {
    let wave = flow(include_str!("../../../tests/cases/polarised-alfven-wave.toml"), "");
    assert_eq!(wave.mesh().shape(), [160, 160, 1]);
    let energy = super::energy(&mut finish(&crate::testing::with(wave, "cells=32,1")));
    assert!((energy / 4.0937e-3 - 1.0).abs() < 1e-4, "{energy}");
    let mut broken = finish(&flow(&swirling_flow("x", "y"), "degree=2 cells=5 end_time=0.5 form=advective"));
    assert!(broken.diagnostics().unwrap().div_vorticity > 1e-3);
}

#[test]
fn the_history_measures_the_nodal_fields() {
    for (text, settings) in [(SPATIAL_FLOW, "degree=3 cells=3,4,2"), (&planar_flow([0, 2, 1]), "degree=2 cells=6")] {
        let mut run = finish(&flow(text, &format!("{LOSSES} {settings} form=advective end_time=0.3")));
        let measured = run.diagnostics().unwrap();
        let mesh = run.mesh().clone();
        let mut operators = Operators::new(&mesh);
        let fields = run.observe_only(&run.field_list()).unwrap().fields;
        let (Some(FieldRef::Dual(magnetic)), Some(FieldRef::Primal(dye)), Some(FieldRef::Primal(current))) =
            (fields.get(MAGNETIC), fields.get(DYE), fields.get(crate::physics::field("current").unwrap()))
        else {
            panic!("the flow has them")
        };
        let dye_mean = dye.components[0].mean(&mesh);
        for (name, nodal) in [
            ("energy", 0.5 * fields.velocity.mean_product(&fields.velocity, &mesh)),
            ("enstrophy", 0.5 * fields.vorticity.mean_product(&fields.vorticity, &mesh)),
            ("helicity", fields.velocity.mean_product(&operators.project(&fields.vorticity), &mesh)),
            ("div_vorticity", operators.compatible_divergence(&fields.vorticity).max_abs()),
            ("plain_div_vorticity", operators.plain_divergence(&fields.vorticity).max_abs()),
            ("plain_div_velocity", operators.plain_divergence(&fields.velocity).max_abs()),
            ("div_magnetic", operators.compatible_divergence(magnetic).max_abs()),
            ("plain_div_magnetic", operators.plain_divergence(magnetic).max_abs()),
            ("magnetic_energy", 0.5 * magnetic.mean_product(magnetic, &mesh)),
            ("cross_helicity", fields.velocity.mean_product(magnetic, &mesh)),
            ("dye_mean", dye_mean),
            ("dye_variance", dye.mean_product(dye, &mesh) - dye_mean * dye_mean),
        ] {
            assert!(
                (measured.get(name).unwrap() - nodal).abs() < 1e-11,
                "{settings}, {name}: {measured:?} against {nodal}"
            );
        }
        assert!(measured.get("div_magnetic").unwrap() > 1e-4);
        assert!(crate::testing::difference(&operators.curl::<Dual>(magnetic), current) < 1e-11);
    }
}

#[test]
fn looking_at_a_flow_changes_no_bit_of_it() {
    let case = flow(SPATIAL_FLOW, &format!("{LOSSES} degree=2 cells=3 form=cleaned"));
    let mut watched = start(&case);
    let mut alone = start(&case);
    for step in 0..10 {
        watched.diagnostics().unwrap();
        watched.observe_only(&watched.field_list()[..step % 8]).unwrap();
        [&mut watched, &mut alone].into_iter().for_each(|run| run.step(f64::INFINITY).unwrap());
    }
    assert!(watched.state() == alone.state());
}

#[test]
fn the_pressure_is_the_exact_one() {
    let vortices = |x: f64, y: f64| ((2.0 * x).cos() + (2.0 * y).cos()) / 4.0;
    let error = |mut run: Simulation, exact: &(dyn Fn([f64; 3]) -> f64 + Sync)| {
        let mesh = run.mesh().clone();
        let exact = |point| [exact(point); 3];
        let Some(FieldRef::Primal(pressure)) = run.field(PRESSURE).unwrap() else { panic!("every flow has one") };
        let mut error = pressure.clone();
        error.components[0]
            .values
            .iter_mut()
            .zip(&Field::<Primal>::sample(&mesh, &exact).components[2].values)
            .for_each(|(a, b)| *a -= b);
        error.max_abs()
    };
    for (degree, tolerance) in [(0, 2e-2), (1, 5e-2), (2, 1e-3), (3, 1e-3), (4, 1e-6), (5, 1e-5), (6, 1e-9), (7, 1e-7)]
    {
        let error =
            error(start(&preset("taylor-green", &format!("degree={degree} cells=32"))), &|[x, y, _]| vortices(x, y));
        assert!(error < tolerance, "N = {degree}: {error}");
    }
    let spatial = error(start(&preset("taylor-green-3d", "cells=8")), &|[x, y, z]| {
        vortices(x, y) * (2.0 + (2.0 * z).cos()) / 4.0
    });
    // It balances a gradient force and, being the fluid's own, the magnetic pressure. A drift leaves it alone.
    let balanced = "velocity = [2, 1]\nmagnetic = [\"sin(y)\", 0]\n[force]\nacceleration = [\"cos(x)\", 0]";
    let balanced = error(start(&initial(balanced, "cells=16")), &|[x, y, _]| x.sin() + (2.0 * y).cos() / 4.0);
    assert!(spatial < 1e-3 && balanced < 1e-4, "{spatial}, {balanced}");
}
