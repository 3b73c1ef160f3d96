//! Files that a released spdg wrote or read. Every later release must open them whole.

use crate::Desk;
use serde_json::json;

fn desk_with_fixtures() -> Desk {
    let desk = Desk::new();
    desk.write("case.toml", include_bytes!("../fixtures/case-v1.toml"));
    desk.write("state.spdg", include_bytes!("../fixtures/checkpoint-v1.spdg"));
    desk
}

#[test]
fn a_case_file_and_a_checkpoint_of_format_1_keep_every_setting() {
    let desk = desk_with_fixtures();
    let settings = json!({
        "degree": 2, "cells": [3, 4, 2], "viscosity": 0.02, "mesh_reynolds": 5000, "cfl": 0.7, "end_time": 0.5,
        "time_order": 2, "variant": "default", "stabilisation": 0.5, "solver": "auto", "threads": 2,
        "dissipation": "compatible", "unprepared": false, "full_3d": true, "max_step": 0.25, "playback_speed": "inf",
    });
    for file in ["case.toml", "state.spdg"] {
        desk.ok(&format!("run {file} --out a"));
        let summary = desk.summary("a");
        assert!(settings.as_object().unwrap().iter().all(|(key, value)| summary["settings"][key] == *value), "{file}");
        assert_eq!((&summary["name"], &summary["steps"]), (&json!("Beltrami flow, format 1"), &json!(5)));
        assert!((summary["energy"].as_f64().unwrap() - 1.107723964).abs() < 1e-8, "{file}");
        assert!((summary["errors"]["velocity_max"].as_f64().unwrap() - 0.08977472).abs() < 1e-7, "{file}");
    }
}

#[test]
fn a_checkpoint_of_format_1_goes_on_from_its_state() {
    let desk = desk_with_fixtures();
    desk.ok("run state.spdg --end-time 1 --out a");
    assert_eq!((desk.column("a", "step")[0], desk.column("a", "time")[0]), (5.0, 0.5));
    assert!((desk.summary("a")["enstrophy"].as_f64().unwrap() - 1.073658308).abs() < 1e-8);
}

#[test]
fn a_checkpoint_of_format_2_goes_on_with_every_part() {
    let desk = Desk::new();
    desk.write("state.spdg", include_bytes!("../fixtures/checkpoint-v2.spdg"));
    desk.ok("run state.spdg --end-time 0.6 --max-step 0.0005 --out a");
    // What the release that wrote the file makes of it, in steps so short that its other pair makes no difference.
    for (name, value) in [
        ("energy", 1.214711964),
        ("force_power", -0.132478973),
        ("dye_variance", 0.472663727),
        ("magnetic_energy", 2.582158062),
        ("div_magnetic", 0.146155238),
    ] {
        assert!((desk.column("a", name).last().unwrap() - value).abs() < 1e-8, "{name}");
    }
}

#[test]
fn a_checkpoint_of_format_3_goes_on_with_its_sides_and_solids() {
    let desk = Desk::new();
    desk.write("state.spdg", include_bytes!("../fixtures/checkpoint-v3-solids.spdg"));
    desk.ok("run state.spdg --end-time 0.8 --cfl 0.2 --out a");
    // The first load is made of the memory that the file holds.
    assert!((desk.column("a", "wedge_force_x")[0] - 1.111091430).abs() < 1e-6);
    for (name, value) in [("energy", 0.2871), ("buoyancy_mean", -0.0310), ("wedge_force_x", 1.2206)] {
        assert!((desk.column("a", name).last().unwrap() - value).abs() < 2e-3, "{name}");
    }
}
