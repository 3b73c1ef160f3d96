//! `spdg sweep`

use crate::Desk;

fn cells(desk: &Desk, column: &str) -> Vec<String> {
    let mut table = csv::Reader::from_path(desk.path("a/sweep.csv")).unwrap();
    let index = table.headers().unwrap().iter().position(|header| header == column).unwrap();
    table.records().map(|row| row.unwrap()[index].into()).collect()
}

#[test]
fn a_sweep_has_a_row_for_each_run_that_ends_as_that_run_does() {
    let desk = Desk::new();
    let (table, progress) =
        desk.expect(0, "sweep taylor-green --end-time 0.2 --cfl 0.9 --vary cells=6,12 --vary degree=2,4 --out a");
    assert!(table.lines().count() == 5 && progress.contains("run 4 of 4: cells=12 degree=4"), "{table}{progress}");
    assert!(desk.text("a/sweep.csv").starts_with("cells,degree,status,stepping_seconds,step,time,dt,energy,"));
    assert_eq!(cells(&desk, "degree"), ["2", "4", "2", "4"]);
    let orders = cells(&desk, "order");
    assert_eq!(orders[..2], ["", ""]);
    for (order, expected) in orders[2..].iter().zip([3.0, 5.0]) {
        assert!((order.parse::<f64>().unwrap() - expected).abs() < 0.5, "{orders:?}");
    }
    assert!(desk.table("a/sweep.csv", "stepping_seconds").iter().all(|&seconds| seconds > 0.0));
    assert!(desk.text("a/sweep.svg").contains("degree 4"));

    desk.ok("run taylor-green --end-time 0.2 --cfl 0.9 --cells 12 --degree 4 --out b");
    assert_eq!(desk.table("a/sweep.csv", "energy").last(), desk.column("b", "energy").last());
}

#[test]
fn a_blow_up_is_a_row_and_bad_input_writes_nothing() {
    let desk = Desk::new();
    let (_, error) = desk.expect(2, "sweep shear-layer --vary degree=2,9 --out a");
    assert!(error.contains("--vary degree=2,9") && !desk.path("a").exists(), "{error}");
    desk.ok("sweep shear-layer --cells 8 --end-time 6 --vary cfl=30,0.8,0.4 --out a");
    assert_eq!(cells(&desk, "status"), ["blew up", "done", "done"]);
    assert_eq!(cells(&desk, "reference"), ["", "finest", "itself"]);
}

#[test]
fn a_sweep_has_the_forces_on_a_solid() {
    let desk = Desk::new();
    desk.ok("sweep cylinder --degree 2 --cells 24,12 --end-time 0.5 --vary viscosity=0.05,0.2 --out a");
    let drag = desk.table("a/sweep.csv", "cylinder_force_x");
    assert!(0.0 < drag[0] && drag[0] < drag[1], "{drag:?}");
}
