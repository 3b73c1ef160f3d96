//! Flows with sides and solids, from the command line.

use crate::Desk;

const CASE: &str = r#"
domain = { min = [-1, -1], max = [3, 1], cells = [12, 6] }
sides = { y = "wall", x_min = { inflow = ["1.5*(1 - y^2)", 0] }, x_max = "outflow" }
solid = { name = "block", polygon = { file = "block.csv" } }
settings = { viscosity = 0.05, end_time = 0.5 }
"#;

fn desk_with_a_block() -> Desk {
    let desk = Desk::new();
    desk.write("case.toml", CASE.as_bytes());
    desk.write("block.csv", b"x,y\n0,0\n1,0\n1,0.5\n0,0.5\n");
    desk
}

#[test]
fn the_files_show_the_users_box_with_its_solid_and_its_loads() {
    let desk = desk_with_a_block();
    desk.ok("run case.toml --sample 8,4 --nodes --out a");
    let array = |name: &str| -> ndarray::ArrayD<f64> { ndarray_npy::read_npy(desk.path(name)).unwrap() };
    let solid = array("a/solid.npy");
    assert_eq!((solid.shape(), solid.sum(), solid[[0, 2, 2]]), (&[1, 4, 8][..], 2.0, 1.0));
    assert_eq!(array("a/velocity_nodes.npy").shape(), [3, 1, 30, 60]);
    let summary = desk.summary("a");
    assert_eq!(summary["domain"]["max"][0], 3.0);
    let number = |name: &str| summary["solids"]["block"][name].as_f64().unwrap();
    assert!((number("reference_length") - 0.5).abs() < 1e-9 && (number("reference_speed") - 1.0).abs() < 1e-9);
    let force = *desk.column("a", "block_force_x").last().unwrap();
    assert!((number("drag_coefficient") * 0.25 / force - 1.0).abs() < 0.02 && force > 0.0);
    // The first steps slip more, while the grip learns the force that the impulsive start needs.
    assert!(*desk.column("a", "slip").last().unwrap() < 0.05);
    assert!(desk.expect(2, "run case.toml --spectrum --out b").1.contains("a spectrum needs a periodic box"));
}

#[test]
fn a_checkpoint_goes_on_without_the_file_of_its_solid() {
    let desk = desk_with_a_block();
    desk.ok("run case.toml --checkpoint --out a");
    std::fs::remove_file(desk.path("block.csv")).unwrap();
    desk.ok("run a/final.spdg --end-time 0.6 --out b");
    assert_eq!(desk.column("a", "block_force_x").last(), desk.column("b", "block_force_x").first());
}
