//! The public API, as a program outside the crate uses it.

use spdg::{Case, ErrorKind, Flow};

#[test]
fn the_new_fields_settings_and_columns_are_offered_by_name() {
    let mut case = Case::from_toml("[initial]\nstream = \"sin(x)*sin(y)\"\ndye = \"2 + cos(x)\"").unwrap();
    case.set("drag", 0.5).unwrap();
    let mut flow = Flow::new(&case).unwrap();
    let [x, y] = [0.4_f64, 1.1];
    assert!(
        (flow.field_at("pressure", [x, y, 0.0]).unwrap()[0] - ((2.0 * x).cos() + (2.0 * y).cos()) / 4.0).abs() < 1e-4
    );
    assert!((flow.field_at("dye", [x, y, 0.0]).unwrap()[0] - 2.0 - x.cos()).abs() < 1e-5);
    let error = flow.field_at("magnetic", [0.0; 3]).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Input && error.to_string().contains("it has vorticity, velocity, dye"),
        "{error}"
    );

    flow.advance_to(1.0).unwrap();
    let measured = flow.diagnostics().unwrap();
    assert!((measured.energy / (0.25 * f64::exp(-1.0)) - 1.0).abs() < 1e-4);
    assert!((measured.get("dye_mean").unwrap() - 2.0).abs() < 1e-14 && measured.get("div_magnetic").is_none());
    assert_eq!(flow.warnings(), [""; 0]);
}
