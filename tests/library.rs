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

#[test]
fn a_refused_change_or_array_leaves_everything_as_it_was() {
    let mut case = Case::preset("taylor-green").unwrap();
    case.set("cells", 2).unwrap();
    let before = case.clone();
    let mut values = spdg::ndarray::Array2::zeros((8, 8));
    assert!(case.set_initial("velocity", values.view(), "centres").unwrap_err().to_string().contains("(8, 8)"));
    values[[1, 2]] = f64::NAN;
    assert!(case.set_initial("dye", values.view(), "centres").unwrap_err().to_string().contains("NaN"));
    assert_eq!(case, before);

    let mut flow = Flow::new(&case).unwrap();
    for (key, value) in [("viscosity", "-1"), ("unprepared", "true")] {
        assert_eq!(flow.set(key, value).unwrap_err().kind(), ErrorKind::Input);
    }
    assert_eq!(flow.case(), &before);
    assert!(flow.sample("dye", [4; 3], "centres").is_err() && flow.sample("velocity", [0; 3], "centres").is_err());
    assert_eq!(flow.save("no such folder/a.spdg").unwrap_err().kind(), ErrorKind::Write);
}

#[test]
fn a_flow_from_an_array_goes_on_from_its_checkpoint() {
    let mut case = Case::preset("taylor-green-3d").unwrap();
    case.set("cells", 2).unwrap();
    let velocity = Flow::new(&case).unwrap().sample("velocity", [3, 8, 8], "corners").unwrap();
    case.set_initial("velocity", velocity.view(), "corners").unwrap();
    let mut flow = Flow::new(&case).unwrap();
    let folder = tempfile::tempdir().unwrap();
    flow.save(folder.path().join("a.spdg")).unwrap();
    let mut loaded = Flow::load(folder.path().join("a.spdg")).unwrap();
    [&mut flow, &mut loaded].into_iter().for_each(|flow| flow.advance_to(0.2).unwrap());
    assert_eq!(flow.diagnostics().unwrap(), loaded.diagnostics().unwrap());
}
