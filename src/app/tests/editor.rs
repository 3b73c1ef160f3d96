//! Typing a flow.

use super::*;

#[test]
fn the_editor_shows_errors_in_place_and_runs_a_valid_flow() {
    let mut window = Window::of("taylor-green", "cells=6");
    window.click("File");
    window.click("Edit the flow");
    window.type_into("z part", "4*sinn(x)");
    assert!(window.shows("did you mean \"sin\""));
    window.click("Run this flow");
    assert_eq!(window.frame().cases[0].motion().components[2].source(), "2*sin(x)*sin(y)");
    window.type_into("z part", "1 + 4*sin(x)");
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
