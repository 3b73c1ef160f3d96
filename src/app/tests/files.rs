//! Files in and out.

use super::*;
use crate::app::files::command_line;
use crate::testing::with;

#[test]
fn the_command_line_reproduces_the_set_up() {
    let presets: Vec<_> = crate::case::presets::all().collect();
    let case = preset("abc", "degree=2 unprepared=true mesh_reynolds=50");
    assert_eq!(command_line(&case, &presets), "spdg run abc --degree 2 --mesh-reynolds 50 --unprepared --out results");
    let own = with(crate::testing::initial("velocity = [\"sin(y)\", 0, 0]", ""), "cfl=0.5");
    assert!(command_line(&own, &presets).contains(&own.to_toml()));
}

#[test]
fn files_go_out_and_come_back_and_a_bad_one_leaves_the_flow_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut window = Window::of("taylor-green", "cells=4 end_time=0.3");
    window.until("the end time", is_settled);
    let (case, rows) = (window.frame().cases[0].clone(), window.frame().rows.clone());
    for (entry, name) in [
        ("Save the case", "a.toml"),
        ("Save a checkpoint", "a.spdg"),
        ("Export the history", "a.csv"),
        ("Export for ParaView", "a.vtu"),
        ("Export NumPy", "arrays"),
        ("Export a picture", "a.png"),
        ("Export an animation", "a.gif"),
    ] {
        let message = window.use_file(entry, &path(name));
        assert!(matches!(message, Some(Message::Done(_))) && path(name).exists(), "{name}: {message:?}");
    }
    window.use_file("Load a reference", &path("a.csv"));
    assert!(window.shows("╍ reference") && window.shows("\"energy\" over Energy"));

    std::fs::write(path("bad.toml"), "[initial]\nvorticity = [0, 0, \"0,5\"]").unwrap();
    window.use_file("Open", &path("bad.toml"));
    assert!(window.shows("bad.toml, line 2") && window.frame().rows == rows);
    window.use_file("Open", &path("a.toml"));
    assert!(window.frame().cases[0] == case && window.app().session.histories[0].rows()[0].diagnostics.step == 0);
    window.use_file("Open", &path("a.spdg"));
    assert_eq!(window.app().session.histories[0].rows()[0], rows[0]);
}
