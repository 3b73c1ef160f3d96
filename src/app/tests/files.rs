//! Files in and out.

use super::*;
use crate::app::files::command_line;
use crate::export::source::Source;

#[test]
fn the_command_line_reproduces_the_set_up() {
    let presets: Vec<_> = crate::case::presets::all().collect();
    let case = preset("abc", "degree=2 unprepared=true mesh_reynolds=50");
    assert_eq!(command_line(&case, &presets), "spdg run abc --degree 2 --mesh-reynolds 50 --unprepared --out results");
    assert_eq!(command_line(&preset("abc", "cells=2,3,4"), &presets), "spdg run abc --cells \"2,3,4\" --out results");
}

#[test]
fn every_shell_that_is_installed_passes_on_a_flow_of_the_users_own() {
    let mut case = crate::testing::initial("velocity = [\"sin(y)^2\", 0, 0]", "cfl=0.5");
    case.name = "it's \"$HOME\" & %PATH%! `ω` \\ (a|b); ~ “c”".into();
    let line = command_line(&case, &[]);
    let argument = line.strip_prefix("spdg run ").and_then(|rest| rest.strip_suffix(" --out results")).unwrap();
    let print = [("sh", "printf %s"), ("bash", "printf %s"), ("fish", "printf %s"), ("pwsh", "echo")];
    let passed_by = |(shell, print): (&str, &str)| {
        let output = std::process::Command::new(shell).args(["-c", &format!("{print} {argument}")]).output().ok()?;
        String::from_utf8(output.stdout).ok()
    };
    let shells = print.into_iter().filter(|(shell, _)| cfg!(unix) || *shell == "pwsh");
    for passed in shells.filter_map(passed_by).chain([argument.trim_matches('"').to_owned()]) {
        assert_eq!(Source::open(passed.trim_end().as_ref()).unwrap().case, case);
    }
}

#[test]
fn files_go_out_and_come_back_and_a_bad_one_leaves_the_flow_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut window = Window::of("taylor-green", "cells=4 end_time=0.3");
    window.until("the end time", is_settled);
    let case = window.frame().cases[0].clone();
    let rows = window.frame().rows.clone();
    for (entry, name) in [
        ("Save the case", "a.toml"),
        ("Save a checkpoint", "a.spdg"),
        ("Export the history", "a.csv"),
        ("Export for ParaView", "a.vtu"),
        ("Export the spectrum", "spectrum.csv"),
        ("Export NumPy", "arrays"),
        ("Export a picture", "a.png"),
        ("Export an animation", "a.gif"),
    ] {
        let message = window.use_file(entry, &path(name));
        assert!(matches!(message, Some(Message::Done(_))) && path(name).exists(), "{name}: {message:?}");
    }
    window.use_file("Load a reference", &path("a.csv"));
    assert!(window.shows("reference") && window.shows("\"energy\" over Energy"));

    std::fs::write(path("bad.toml"), "[initial]\nvorticity = [0, 0, \"0,5\"]").unwrap();
    window.use_file("Open", &path("bad.toml"));
    assert!(window.shows("bad.toml, line 2") && window.frame().rows == rows);
    window.use_file("Open", &path("a.toml"));
    assert_eq!(crate::case::Case { view: case.view.clone(), ..window.frame().cases[0].clone() }, case);
    assert_eq!(window.app().session.histories[0].rows()[0].diagnostics.step, 0);
    window.use_file("Open", &path("a.spdg"));
    assert_eq!(window.app().session.histories[0].rows()[0], rows[0]);
}

#[test]
fn an_animation_takes_its_format_and_its_length_from_the_dialog() {
    let folder = tempfile::tempdir().unwrap();
    let frames = folder.path().join("film");
    let mut window = Window::of("taylor-green", "cells=2 end_time=0.3");
    window.until("the end time", is_settled);
    for label in ["File", "Export an animation", "Numbered PNGs"] {
        window.click(label);
    }
    window.type_into("Size", "100x90");
    window.type_into("Frames", "3");
    assert!(matches!(window.give_path(&frames), Some(Message::Done(_))));
    assert!(frames.join("frame_0002.png").exists() && std::fs::read_dir(frames).unwrap().count() == 3);
}

#[test]
fn the_windows_snapshots_are_the_flow_at_their_times() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join("series").join(name);
    let mut window = Window::of("taylor-green", "cells=4 viscosity=0.5 end_time=0.5 playback_speed=inf");
    window.until("the end time", is_settled);
    for label in ["File", "Export snapshots", "Spectra"] {
        window.click(label);
    }
    window.type_into("Path", path("").to_str().unwrap());
    for (interval, refusal) in [("0", Some("must be positive")), ("1/5", None)] {
        window.type_into("Every", interval);
        window.press(Key::Enter);
        assert!(refusal.is_none_or(|refusal| window.shows(refusal) && !path("").exists()));
    }
    window.until("the files", |app| !app.files.is_busy());
    assert_eq!(std::fs::read_to_string(path("times.csv")).unwrap(), "index,time\n0,0\n1,0.2\n2,0.4\n");
    assert!(std::fs::read_to_string(path("flow.pvd")).unwrap().contains("flow_0002.vtu"));
    let mut spectrum = csv::Reader::from_path(path("spectrum_0002.csv")).unwrap();
    let energy: f64 = spectrum.records().map(|row| row.unwrap()[1].parse::<f64>().unwrap()).sum();
    assert!((energy - 0.25 * (-0.8f64).exp()).abs() < 1e-4, "{energy}");
}

#[test]
fn an_array_starts_a_flow_and_a_picture_becomes_its_dye() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut window = Window::of("taylor-green", "cells=6 end_time=0");
    window.use_file("Export NumPy", &path("arrays"));
    let mut start_from = |name: &str| {
        window.use_file("Open", &path(name));
        window.click("Start from it");
        window.until("the file", |app| !app.files.is_busy() && app.session.is_current());
        (window.frame().cases[0].clone(), window.app().session.histories[0].rows()[0])
    };
    let (case, row) = start_from("arrays/velocity.npy");
    assert!(case.name == "velocity" && (row.diagnostics.energy - 0.25).abs() < 1e-4, "{row:?}");

    for name in ["several.npz", "compressed.mat", "points.csv", "rows.csv"] {
        std::fs::copy(format!("{}/tests/arrays/{name}", env!("CARGO_MANIFEST_DIR")), path(name)).unwrap();
        let (case, _) = start_from(name);
        assert_eq!(case.motion().file().and_then(|file| file.file_name()), Some(name.as_ref()));
    }
    start_from("arrays/velocity.npy");

    crate::render::export::save_png(&path("logo.png"), &[[0; 24], [255; 24]].concat().repeat(16), [16, 16]).unwrap();
    let (case, row) = start_from("logo.png");
    assert_eq!(case.initial_field("dye").and_then(|dye| dye.file()?.file_name()), Some("logo.png".as_ref()));
    assert!(case.name == "velocity" && (row.diagnostics.energy - 0.25).abs() < 1e-4, "{row:?}");
}

#[test]
fn a_link_asks_once_for_the_site_and_opens_the_same_runs() {
    let mut window = Window::of("taylor-green", "cells=3 end_time=0");
    let copied_after = |window: &mut Window, key: Key| {
        window.0.input_mut().events.push(egui::Event::Key {
            key,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Default::default(),
        });
        window.0.step();
        let mut commands = window.0.output().platform_output.commands.iter();
        commands.find_map(|command| match command {
            egui::OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        })
    };
    assert_eq!(copied_after(&mut window, Key::K), None);
    window.settle();
    window.type_into("Address, from https:// on", "https://example.org/course/#old");
    let link = copied_after(&mut window, Key::Enter).unwrap();
    assert!(link.starts_with("https://example.org/course/#taylor-green&"), "{link}");
    window.settle();
    assert_eq!(copied_after(&mut window, Key::K).as_ref(), Some(&link));
    let read = crate::app::link::Link::read(link.split_once('#').unwrap().1).unwrap();
    assert!(matches!(read.opening, Opening::Flow(source) if source.case.runs() == window.frame().cases));
}
