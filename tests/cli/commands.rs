use crate::Desk;

#[test]
fn verify_reproduces_the_five_tables() {
    let desk = Desk::new();
    let entries: Vec<serde_json::Value> = serde_json::from_str(&desk.ok("verify --json")).unwrap();
    let mut tables: Vec<_> = entries.iter().map(|entry| entry["table"].as_str().unwrap()).collect();
    tables.dedup();
    assert_eq!(tables, ["operators", "regularisation", "abc_inviscid", "abc_mesh_reynolds", "abc_viscous"]);
    for entry in &entries {
        let reference = entry["model"].as_f64().or(entry["published"].as_f64()).unwrap();
        assert!((entry["computed"].as_f64().unwrap() / reference - 1.0).abs() < 0.01, "{entry}");
        assert!(entry["degree"].is_u64() && entry["cells"].is_u64() && entry["quantity"].is_string());
    }

    let report = desk.ok("verify");
    let default_variant = report.split_once("the default variant beside").unwrap().1;
    let rows = default_variant.lines().filter(|line| line.starts_with("  2") && line.contains("velocity"));
    let gains: Vec<f64> = rows.map(|line| line.split_whitespace().last().unwrap().parse().unwrap()).collect();
    assert!(gains.len() == 4 && gains.iter().all(|&gain| gain > 100.0), "{gains:?}");
}

#[test]
fn a_printed_preset_runs_as_the_preset_does() {
    let desk = Desk::new();
    let list = desk.ok("presets");
    for name in ["shear-layer", "taylor-green", "abc", "taylor-green-3d"] {
        assert!(list.lines().any(|line| line.split_whitespace().next() == Some(name)));
        desk.write("case.toml", desk.ok(&format!("presets {name}")));
        desk.ok(&format!("run {name} --cells 4 --end-time 0.2 --out a"));
        desk.ok("run case.toml --cells 4 --end-time 0.2 --out b");
        assert!(desk.read("a/history.csv") == desk.read("b/history.csv"), "{name}");
    }
}

#[cfg(any(target_os = "linux", not(feature = "gui")))]
#[test]
fn without_a_window_one_line_points_to_run() {
    let (_, error) = Desk::new().expect(1, "");
    assert!(error.lines().count() == 1 && error.contains("spdg run"), "{error}");
}

#[cfg(feature = "gui")]
#[test]
fn lessons_are_listed_and_a_faulty_one_gets_its_line() {
    let desk = Desk::new();
    let list = desk.ok("lessons");
    assert!(list.lines().count() >= 7);
    let first = list.split_whitespace().next().unwrap();
    desk.write("mine.toml", desk.ok(&format!("lessons {first}")).replacen("summary", "sumary", 1));
    let (_, error) = desk.expect(2, "--lesson mine.toml");
    assert!(error.contains("mine.toml, line 3") && error.contains("\"summary\""), "{error}");
}
