use super::input::decode;
use super::*;
use crate::dg::Formula;
use crate::flow::{Simulation, Watch};
use crate::testing::{initial, preset, quick, with};
use proptest::prelude::*;

const CLEAN: &str = r#"name = "Wirbel für Zwei"

[domain]
min = [0, 0, 0]
max = ["2*pi", "2*pi", 1]
cells = [8, 8, 4]

[constants]
r = 0.4

[initial]
vorticity = ["0", "0", "r*sin(x)*sin(y)"]

[settings]
degree = 2
viscosity = 1e-3
end_time = 10.0
"#;

const EVERY_SECTION: &str = r#"
[domain]
max = ["L", "L"]
cells = ["n", 5]
[constants]
L = "2*pi"
n = 6
Re = 50
[initial]
stream = "y + sin(x)*sin(y)"
magnetic = ["-sin(y)", "sin(2*x)"]
dye = "sin(y)"
[force]
acceleration = ["sin(4*y)*cos(t)", "nu*sin(x)"]
[exact]
vorticity = "sin(x - t)"
dye = "sin(y)*exp(-diffusivity*t)"
[settings]
reynolds = "Re"
[view]
field = "dye"
view = "slice"
plots = ["energy", "dye"]
overlays = ["field_lines", "traces"]
zoom = 2
center = [0.4, "2/3"]
axis = "z"
position = 0.25
levels = "0.5, 1e-9"
range = [-2, 2]
colour_map = "magma"
tool = "dye"
probes = [[0.25, 0.5, 0.5]]
"#;

fn parse(bytes: &[u8]) -> Result<Case, InputError> {
    Case::parse(&decode(bytes)?)
}

#[test]
fn files_as_people_save_them_equal_the_clean_one() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{CLEAN}");
    for (index, bytes) in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into_owned(),
        [CLEAN.as_bytes(), b"# caf\xe9"].concat(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        format!("```toml\n{CLEAN}```\n").into(),
        format!("Run\n```sh\nspdg a.toml\n```\non [this](a.toml):\n  ~~~\n{CLEAN}\n~~~\nIt’s “fast”.").into(),
        format!("{CLEAN}```").into(),
        CLEAN.replace("[domain]", "[Domain]").replace("viscosity", "VISCOSITY").replace("end_time", "End-Time").into(),
        CLEAN.replace("10.0", "10").replace("degree = 2", "degree = 2.0").into(),
        CLEAN.replace("1e-3", "\" 0.001 \"").replace("[8, 8, 4]", "[\"8\", 8.0, \"2*2\"]").into(),
        CLEAN.replace("\"0\"", "“0”").replace("1e-3", "1e−3").into(),
    ]
    .iter()
    .enumerate()
    {
        assert_eq!(parse(bytes), Case::parse(CLEAN), "variant {index}");
    }
    assert_eq!(Case::parse(CLEAN).unwrap().name, "Wirbel für Zwei");
}

#[test]
fn faulty_files_get_their_line_and_cause() {
    for (from, to, line, cause) in [
        ("1e-3", "0,001", 16, "decimal comma"),
        ("1e-3", "\"0,001\"", 16, "decimal point"),
        ("1e-3", "-1", 16, "from 0 to 1e30"),
        ("1e-3", "nan", 16, "from 0 to 1e30"),
        ("viscosity", "viscocity", 16, "did you mean \"viscosity\""),
        ("degree = 2", "degree = 8", 15, "from 0 to 7"),
        ("degree = 2", "degree = 2.5", 15, "whole number"),
        ("degree = 2", "degree = 2\nDegree = 3", 16, "already given on line 15"),
        ("[settings]", "[setings]", 14, "did you mean \"settings\""),
        ("min = [0, 0, 0]", "min = [0,5, 0, 0]", 4, "three entries"),
        ("\"2*pi\", 1]", "\"2*pi\", 0]", 5, "along z"),
        ("\"2*pi\", 1]", "\"x\", 1]", 5, "must be a number"),
        ("[8, 8, 4]", "[8, 8, 99999]", 6, "from 1 to 2048"),
        ("r = 0.4", "x = 0.4", 9, "cannot name a constant"),
        ("r*sin(x)", "r/x", 12, "not finite at x = 0"),
        ("r*sin(x)", "t*sin(x)", 12, "belong in [exact]"),
        ("name =", "format = 2\nname =", 1, "newer"),
        ("name =", "cfl = 2\nname =", 1, "under [settings]"),
        ("name =", "```\n\nname ==", 3, "expected"),
        ("\"0\", \"0\", ", "\"0\", ", 12, "the one along z"),
        ("[initial]", "[initial]\ndye = [1, 2]", 12, "a single expression"),
        ("[initial]", "[initial]\nmagnetic = [\"1/x\", 0]", 12, "magnetic x is not finite at x = 0"),
        ("[initial]", "[force]\n[initial]", 11, "needs \"acceleration\""),
        ("[initial]", "[view]\nzoom = 0\n[initial]", 12, "zoom must be from 1"),
        ("r*sin(x)", "nu*sin(x)", 12, "under [constants]"),
        ("[initial]", "[initial]\nb = 'sin(x)'", 12, "a buoyancy is spelt out"),
        ("[initial]", "[initial]\ntemperature = 1", 12, "as buoyancy"),
        ("[initial]", "[initial]\nu = 1", 12, "as in velocity = [u, v]"),
        ("[domain]", "[domain]\nboundary = 'wall'", 4, "periodic"),
        ("[8, 8, 4]", "8,8,4", 6, "a list needs brackets"),
        ("[initial]", "[initial]\nvelocity = [0, 0, 0]", 11, "not both"),
        ("[initial]", "[initial]\nmagnetic = [1, 0]\nmagnetic_potential = 'y'", 11, "not both"),
        ("[initial]", "[force]\nacceleration = [1, 0]\nstream = 'y'\n[initial]", 13, "not both"),
    ] {
        let error = Case::parse(&CLEAN.replace(from, to)).unwrap_err();
        assert!(error.line == Some(line) && error.message.contains(cause), "{to}: {error}");
    }
    assert!(presets::load("shear-layr").unwrap_err().message.contains("did you mean \"shear-layer\""));
}

#[test]
fn a_written_case_reads_back_the_same() {
    let mut odd = with(
        Case::parse(&CLEAN.replace("r = 0.4", "r = 0.4\n\"ρ\" = \"r*x\"")).unwrap(),
        "time_order=2 stabilisation=0.1 threads=3 cfl=1/3",
    );
    odd.name = "\"quoted\" \\ <b>\nline".into();
    let whole = Case::parse(EVERY_SECTION).unwrap();
    assert!(whole.to_toml().contains("reynolds = \"Re\"") && whole.view.written().len() == view::KEYS.len());
    for case in presets::all().map(|(_, case)| case).chain([odd, whole]) {
        assert_eq!(Case::parse(&case.to_toml()), Ok(case));
    }
}

#[test]
fn a_stream_function_gives_its_velocity() {
    let xs = [0.3, 2.0];
    let ys = [1.1];
    let z = 0.7;
    for (stream, velocity) in [
        (r#""y + sin(x)*sin(y)""#, r#"["1 + sin(x)*cos(y)", "-cos(x)*sin(y)"]"#),
        (r#"["sin(z)", "sin(20*x)", "cos(y)"]"#, r#"["-sin(y)", "cos(z)", "20*cos(20*x)"]"#),
    ] {
        let [from, expected] =
            [format!("stream = {stream}"), format!("velocity = {velocity}")].map(|line| initial(&line, ""));
        assert_eq!((from.given(), from.flat_axis()), (Variable::Velocity, expected.flat_axis()));
        for component in 0..3 {
            let gap = &from.motion().plane(component, &xs, &ys, z) - &expected.motion().plane(component, &xs, &ys, z);
            assert!(gap.iter().all(|gap| gap.abs() < 1e-10), "{stream}: {gap}");
        }
    }
}

#[test]
fn a_magnetic_field_and_a_force_may_be_given_by_their_potentials() {
    let by_potential = initial("magnetic_potential = 'y + cos(2*x)/2'\n[force]\nstream = 'sin(x)*sin(y)*t'", "");
    let direct =
        initial("magnetic = [1, 'sin(2*x)']\n[force]\nacceleration = ['sin(x)*cos(y)*t', '-cos(x)*sin(y)*t']", "");
    assert_eq!(by_potential.traits().carries, direct.traits().carries);
    assert_eq!(by_potential.mesh(), direct.mesh());
    assert_eq!(Case::parse(&by_potential.to_toml()).as_ref(), Ok(&by_potential));
    let [mut first, mut second] =
        [by_potential, direct].map(|case| crate::testing::finish(&with(case, "cells=4 end_time=0.5")));
    let [first, second] = [&mut first, &mut second].map(|flow| flow.diagnostics().unwrap().energy);
    assert!(first > 1e-3 && (first / second - 1.0).abs() < 1e-9, "{first}, {second}");
}

#[test]
fn the_velocity_of_a_stream_function_is_as_precise_in_any_units() {
    for side in [1e-9, 1e9] {
        let text = format!("[domain]\nmax = {side:e}\n[initial]\nstream = '{side:e}*sin(2*pi*y/{side:e})/(2*pi)'");
        let speed = Case::parse(&text).unwrap().motion().plane(0, &[0.0], &[side / 6.0], 0.0)[(0, 0)];
        assert!((speed - 0.5).abs() < 1e-11, "{side}: {speed}");
    }
}

#[test]
fn every_field_and_the_force_decide_on_the_plane() {
    for (lines, flat_axis) in [
        ("velocity = ['sin(y)', 'sin(x)']", Some(2)),
        ("velocity = ['sin(z)', 0, 'sin(x)']", Some(1)),
        ("vorticity = ['sin(y)*sin(z)', 0, 0]", Some(0)),
        ("vorticity = 'sin(x)*sin(y)'\ndye = 'sin(z)'", None),
        ("vorticity = 'sin(x)*sin(y)'\nmagnetic = ['sin(y)', 0, 1]", Some(2)),
        ("vorticity = 'sin(x)*sin(y)'\nmagnetic = [0, 0, 'sin(y)']", Some(2)),
        ("vorticity = 'sin(x)*sin(y)'\n[force]\nacceleration = ['sin(z)', 0, 0]", None),
        ("[force]\nacceleration = [0, 0, 'sin(x)*t']", Some(1)),
    ] {
        assert_eq!(initial(lines, "").flat_axis(), flat_axis, "{lines}");
    }
}

#[test]
fn a_sampled_force_is_its_formula_at_every_moment() {
    let case = Case::parse(EVERY_SECTION).unwrap();
    let force = case.force.as_ref().unwrap();
    let points = case.extent().grid([5, 4, 3], 0.3);
    let sampler = force.sampler(&points);
    let mut values = [0.0; 60];
    for (component, moment) in
        [(0, case.moment(0.0)), (0, case.moment(2.0)), (1, case.moment(2.0)), (2, case.moment(1.0))]
    {
        sampler.fill(component, moment, &mut values);
        assert_eq!(values[..], force.at(moment).on_grid(component, &points));
    }
}

#[test]
fn a_constant_that_nothing_uses_is_named() {
    for case in presets::all().map(|(_, case)| case).chain(Case::parse(EVERY_SECTION)) {
        assert!(!case.warnings().concat().contains("never used"), "{}: {:?}", case.name, case.warnings());
    }
    let case = Case::parse("[constants]\na = 1\nb = 'a'\nc = 2\nd = 'c'\n[initial]\nvorticity = 'b*sin(x)'").unwrap();
    assert_eq!(case.warnings(), ["the constant c is never used", "the constant d is never used"]);
    assert_eq!(with(case, "end_time=d").warnings(), [""; 0]);

    let case = initial("vorticity = 'nu*sin(x)'\n[constants]\nnu = 0.5", "");
    assert!(case.warnings().concat().contains("only in the formulas, and the viscosity is zero"));
    assert_eq!(with(case.clone(), "viscosity=nu").warnings(), [""; 0]);
    assert!(with(case, "viscosity=nu resistivity=1").warnings().concat().contains("no magnetic field"));
}

#[test]
fn the_defaults_with_units_follow_the_flow_or_are_questioned() {
    for (amplitude, speed, is_questioned) in [(1.0, 1.0, false), (1e-6, 10.0, true), (1e6, 1e-5, true)] {
        let case = initial(&format!("vorticity = '{amplitude}*sin(x)*sin(y)'"), "");
        assert_eq!(case.settings.playback_speed, speed);
        assert_eq!(case.warnings().concat().contains("give an end_time"), is_questioned);
    }
}

#[test]
fn the_published_variant_is_questioned_in_units_where_it_stops_the_flow() {
    for (side, is_questioned) in [(1.0, false), (1e3, true)] {
        let case = initial(&format!("vorticity = 'noise(1, 2)'\n[domain]\nmax = {side}"), "variant=published");
        assert_eq!(case.warnings().concat().contains("takes 100% off the velocity"), is_questioned);
    }
}

#[test]
fn every_preset_file_is_embedded() {
    assert_eq!(
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets")).unwrap().count(),
        presets::PRESETS.len()
    );
}

#[test]
fn one_cell_count_sets_the_axes_that_the_flow_depends_on() {
    assert_eq!(preset("shear-layer", "cells=9").settings.cells, [9, 9, 4]);
    assert_eq!(preset("abc", "cells=5").settings.cells, [5, 5, 5]);
    assert_eq!(initial(r#"vorticity = ["sin(y)*sin(z)", 0, 0]"#, "cells=2,2,2 cells=7").settings.cells, [2, 7, 7]);
}

proptest! {
    #![proptest_config(quick(1500))]

    #[test]
    fn no_edit_of_a_case_file_panics(at in 0..CLEAN.len(), cut in 0..12usize, inserted in r#"([\[\]{}"=,.\n0-9a-zé^*-]|inf|1e308|1e-308){0,4}"#, byte: Option<u8>) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        bytes.splice(at..(at + cut).min(CLEAN.len()), inserted.bytes().chain(byte.filter(|byte| byte % 4 == 0)));
        match parse(&bytes) {
            Err(error) => prop_assert!(!error.message.is_empty()),
            Ok(case) => {
                prop_assert_eq!(Case::parse(&case.to_toml()), Ok(case.clone()));
                if let Ok((mut simulation, _)) = Simulation::start(&with(case, "cells=3,2,2 degree=1"), &Watch::default()) {
                    simulation.step(1.0).ok();
                    prop_assert!(simulation.diagnostics().unwrap().energy.is_finite());
                }
            }
        }
    }
}

#[test]
fn a_long_expression_is_looked_at_on_fewer_points() {
    let points = |terms: usize| {
        let sum = vec!["sin(x + y*z)"; terms].join(" + ");
        crate::testing::initial(&format!("velocity = [\"{sum}\", 0, 0]"), "").motion().affordable(32)
    };
    assert_eq!([1, 100, 2000].map(points), [32, 16, 4]);
}
