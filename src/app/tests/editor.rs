//! Typing a flow.

use super::*;
use crate::dg::Formula;

#[test]
fn the_editor_shows_errors_in_place_and_runs_a_valid_flow() {
    let mut window = Window::of("taylor-green", "cells=6");
    window.click("File");
    window.click("Edit the flow");
    window.type_into("Motion z part", "4*sinn(x)");
    assert!(window.shows("did you mean \"sin\""));
    window.click("Run this flow");
    assert_eq!(window.frame().cases[0].motion().components[2].source(), "2*sin(x)*sin(y)");
    window.type_into("Motion z part", "1 + 4*sin(x)");
    window.0.get_by_label("Copy as a case file").click();
    let mut copied = String::new();
    for _ in 0..4 {
        window.0.step();
        copied += &format!("{:?}", window.0.output().platform_output.commands);
    }
    assert!(copied.contains("1 + 4*sin(x)"), "{copied}");
    window.click("Run this flow");
    assert!((window.app().session.histories[0].rows()[0].diagnostics.enstrophy - 4.0).abs() < 1e-6);
    assert!(window.shows("has the mean (0, 0, 1)") && window.frame().rows[0].errors.vorticity.is_none());
}

#[test]
fn the_editor_takes_every_field_and_the_force_and_shows_each_as_it_is_typed() {
    let mut window = Window::of("taylor-green", "cells=6");
    window.click("File");
    window.click("Edit the flow");
    window.click("stream");
    for (field, part, text, largest) in [
        ("Motion", "z part", "3*sin(x)", 3.0),
        ("Magnetic field", "y part", "7*sin(x)", 50f64.sqrt()),
        ("Dye", "value", "5*cos(y)", 5.0),
        ("Force", "x part", "2*sin(y)*cos(t)", 2.0),
    ] {
        if field != "Motion" {
            window.0.get_by_role_and_label(Role::CheckBox, field).click();
            window.settle();
        }
        window.type_into(&format!("{field} {part}"), text);
        window.until(field, |app| {
            app.editor
                .as_ref()
                .unwrap()
                .picture()
                .is_some_and(|picture| (picture.range[1] / largest - 1.0).abs() < 0.01)
        });
    }
    window.click("Run this flow");
    let case = &window.frame().cases[0];
    assert_eq!(
        case.causes().map(|given| given.key.name).collect::<Vec<_>>(),
        ["stream", "dye", "magnetic", "acceleration"]
    );
}

#[test]
fn every_preset_passes_through_the_editor_unchanged() {
    for (name, case) in crate::case::presets::all() {
        let typed = crate::app::model::draft::Draft::of(&case).parse(&case).unwrap();
        let values = |case: &Case| -> Vec<Vec<f64>> {
            let point = [vec![0.3], vec![0.4], vec![0.5]];
            case.causes()
                .chain(&case.exact)
                .flat_map(|given| [0, 1, 2].map(|axis| given.on_grid(axis, &point)))
                .collect()
        };
        assert_eq!((values(&typed), typed.extent().size), (values(&case), case.extent().size), "{name}");
        assert_eq!((&typed.settings, &typed.view), (&case.settings, &case.view), "{name}");
        assert_eq!(typed.description, case.description);
        assert_eq!(typed.boundaries.written(false), case.boundaries.written(false), "{name}");
    }
}

#[test]
fn the_editor_takes_sides_and_solids_and_gives_them_back() {
    let mut window = Window::of("taylor-green", "degree=2 cells=12 end_time=0");
    window.click("File");
    window.click("Edit the flow");
    window.0.get_all_by_label("walls").nth(1).unwrap().click_accesskit();
    window.settle();
    window.0.get_by_label("Add a solid").click_accesskit();
    window.settle();
    window.type_into("Solid 1 shape", "hypot(x - 3, y - 3) - 1");
    assert!(window.shows("Inside needs a condition"));
    window.0.get_by_label("distance").click_accesskit();
    window.until("the preview", |app| {
        app.editor.as_ref().unwrap().picture().is_some_and(|picture| {
            picture.walls[1] && picture.sections.first().is_some_and(|disc| (disc.centroid[0] - 3.0).abs() < 0.02)
        })
    });
    window.click("Run this flow");
    let case = &window.frame().cases[0];
    assert!(
        case.boundaries.sides.has_walls(1) && !case.boundaries.sides.closes(0) && case.boundaries.solids.len() == 1
    );
    assert_eq!(crate::app::model::draft::Draft::of(case).parse(case).unwrap().boundaries, case.boundaries);
}
