use super::setting::{describe_range, inverse_range};
use super::*;
use crate::case::Case;
use crate::testing::{initial, preset};

/// The line of the manual's table for one flag.
fn manual_row(Spelling { setting, key, aliases, help, .. }: Spelling) -> String {
    let flags: Vec<String> =
        [key].iter().chain(aliases).map(|name| format!("`--{}`", name.replace('_', "-"))).collect();
    let (allowed, default) = match (&setting.kind, setting.default()) {
        (Kind::Real { range, .. }, _) if key != setting.key => (describe_range(&inverse_range(range)), String::new()),
        (_, default) => (setting.allowed(), default.to_string()),
    };
    let allowed = allowed.replace("a number from ", "").replace("a whole number from ", "");
    format!("| {} | {allowed} | {default} | {help} |", flags.join(", "))
}

#[test]
fn the_manual_lists_every_setting_as_the_table_has_it() {
    let manual = include_str!("../../../docs/case-files.md");
    let table = manual.lines().skip_while(|line| !line.starts_with("| Flag | Values | Default |")).skip(2);
    let listed: Vec<&str> = table.take_while(|line| line.starts_with('|')).collect();
    let expected: Vec<String> = spellings().map(manual_row).collect();
    assert!(listed == expected, "the table of settings in docs/case-files.md should read:\n{}", expected.join("\n"));
}

#[test]
fn every_row_is_complete_and_has_its_own_names() {
    let mut names = names();
    names.extend(MISTAKEN.iter().flat_map(|(names, _)| names.iter().copied()));
    names.sort_unstable();
    assert!(names.windows(2).all(|pair| pair[0] != pair[1]), "{names:?}");
    for setting in SETTINGS {
        let texts = [setting.help, setting.label, setting.tooltip, setting.brief];
        assert!(texts.iter().all(|text| !text.is_empty()), "{}", setting.key);
        assert_eq!(setting.kind == Kind::Choice, !setting.choices().is_empty(), "{}", setting.key);
    }
}

#[test]
fn each_row_changes_its_own_value_and_no_other() {
    let before = preset("taylor-green", "");
    for setting in SETTINGS {
        let now = setting.get(&before.settings);
        let value = match &setting.kind {
            Kind::Whole(range) => Value::Number(*range.start() as f64),
            Kind::Real { slider, .. } => Value::Number(*slider.range.end()),
            Kind::Switch => Value::Switch(true),
            Kind::Choice => setting.choices().into_iter().map(Value::Name).find(|name| *name != now).unwrap(),
            Kind::Cells => Value::Cells([3, 5, 7]),
        };
        let mut after = before.clone();
        after.set_setting(setting.key, &value.to_string()).unwrap();
        assert_eq!(setting.get(&after.settings), value);
        assert_eq!(before.settings.differences(&after.settings).collect::<Vec<_>>(), [setting.key]);
        assert_eq!(Case::parse(&after.to_toml()), Ok(after));
    }
}

#[test]
fn the_viscosity_has_three_names_and_takes_one_at_a_time() {
    let parse = |lines: &str| Case::parse(&format!("[initial]\nvorticity = [0, 0, 0]\n[settings]\n{lines}"));
    for (line, viscosity) in [("reynolds = 200", 0.005), ("Re = inf", 0.0), ("nu = 0.25", 0.25)] {
        assert_eq!(parse(line).unwrap().settings.parameters.viscosity, viscosity);
    }
    for (lines, cause) in [
        ("viscosity = 1\nreynolds = 1", "already given on line 4"),
        ("reynolds = 0", "reynolds must be a number from 1e-30 to inf"),
        ("dt = 0.01", "cfl scales it, and max_step caps it"),
    ] {
        let error = parse(lines).unwrap_err();
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn two_cell_counts_are_for_the_plane() {
    assert_eq!(preset("shear-layer", "cells=9,5").settings.cells, [9, 5, 4]);
    assert!(preset("abc", "").set_setting("cells", "9,5").unwrap_err().contains("needs three"));
}

#[test]
fn values_are_described_in_a_few_words() {
    let case = initial(r#"vorticity = [0, 0, "sin(x)"]"#, "nu=1/300 cells=8,6 variant=published degree=1");
    let described = ["viscosity", "cells", "mesh_reynolds", "time_order", "stabilisation", "unprepared"];
    let expected = ["ν = 0.00333", "8×6 cells", "Re_h off", "time order 2", "stabilisation off", "prepared start"];
    assert_eq!(described.map(|key| case.describe(key)), expected);
}

#[test]
fn sliders_follow_the_units_of_the_flow() {
    let slider = |key, length, time| find(key).unwrap().setting.slider(length, time).unwrap();
    assert_eq!(slider("viscosity", 1e5, 1e6), Slider { range: 0.0..=1e5, logarithmic: Some(0.01) });
    assert_eq!(slider("end_time", 1.0, 2e-9).range, 1e-10..=1e-6);
    assert_eq!(slider("cfl", 1e5, 1e6), slider("cfl", 1.0, 1.0));
}
