//! Agreement with the pseudo-spectral runs that `scripts/references.py` makes of the flows in tests/reference.

use crate::Desk;
use ndarray::ArrayD;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reference");
/// The script takes its values at this point, by z, y and x, of those that `--sample 5` gives.
const POINT: [usize; 3] = [3, 1, 0];

/// Means must agree to `of_means` of themselves, and values at the point, of fields near 1, to `at_point`.
fn agrees(flow: &str, of_means: f64, at_point: f64) {
    let desk = Desk::new();
    desk.write("case.toml", std::fs::read(format!("{FOLDER}/{flow}.toml")).unwrap());
    desk.ok("run case.toml --record-every 0 --sample 5 --out o");
    let sampled = |name: &str| {
        let (field, component) = name.split_once('_').map_or((name, None), |(field, axis)| (field, "xyz".find(axis)));
        let array: ArrayD<f64> = ndarray_npy::read_npy(desk.path(&format!("o/{field}.npy"))).unwrap();
        let z = POINT[0].min(array.shape()[array.ndim() - 3] - 1);
        array[&component.into_iter().chain([z, POINT[1], POINT[2]]).collect::<Vec<_>>()[..]]
    };
    let mut table = csv::Reader::from_path(format!("{FOLDER}/spectral.csv")).unwrap();
    let rows: Vec<_> = table.records().map(Result::unwrap).filter(|row| &row[0] == flow).collect();
    assert!(rows.len() >= 4);
    for row in rows {
        let quantity = &row[1];
        let expected = row[2].parse::<f64>().unwrap();
        let (value, tolerance) = match quantity.strip_prefix("at_point_") {
            Some(name) => (sampled(name), at_point),
            None => (desk.column("o", quantity).pop().unwrap(), of_means * expected.abs()),
        };
        assert!((value - expected).abs() < tolerance, "{flow}: {quantity} is {value}, not {expected}");
    }
}

#[test]
fn the_viscous_shear_layer() {
    agrees("shear-layer", 1e-5, 1e-4);
}

#[test]
fn taylor_green_in_3d() {
    agrees("taylor-green-3d", 1e-2, 2e-3);
}

#[test]
fn a_mean_flow_with_a_force_drag_and_a_dye() {
    agrees("forced-dye", 1e-4, 1e-3);
}

#[test]
fn orszag_tang() {
    agrees("orszag-tang", 1e-3, 2e-3);
}

#[test]
fn every_term_at_once_in_3d() {
    agrees("everything-3d", 2e-4, 2e-3);
}

#[test]
fn eddies_that_overturn_a_stratified_fluid() {
    agrees("stratified", 1e-3, 2e-3);
}

#[test]
fn eddies_on_a_beta_plane() {
    agrees("beta-plane", 1e-3, 2e-3);
}

#[test]
fn a_stratified_plane_that_turns_about_an_axis_in_it() {
    agrees("swirling-plane", 1e-3, 2e-3);
}

#[test]
fn a_rotating_flow_in_3d() {
    agrees("rotating-3d", 1e-3, 2e-3);
}

#[test]
fn every_term_with_buoyancy_and_rotation_in_3d() {
    agrees("everything-rotating-3d", 1e-3, 2e-3);
}
