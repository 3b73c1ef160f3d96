//! Heating and cooling by hand, and the controls of buoyancy and rotation.

use super::*;

#[test]
fn warmed_fluid_rises_and_cooled_fluid_sinks() {
    for (button, sign) in [(egui::PointerButton::Primary, 1.0), (egui::PointerButton::Secondary, -1.0)] {
        let mut window = Window::of("still-fluid", "degree=2 cells=10 end_time=0");
        assert!(!window.shows("Stratification") && window.frame().pictures[0].up.is_none());
        window.click("Heat");
        let pos = window.0.get_by_label("Figure").rect().center();
        window.0.hover_at(pos);
        for pressed in [true, false] {
            window.0.event(egui::Event::PointerButton { pos, button, pressed, modifiers: Default::default() });
        }
        window.until("the fluid to move", |app| app.session.time() > 0.2);
        let picture = &window.frame().pictures[0];
        let [sideways, upwards] = picture.velocity.as_ref().unwrap().at([0.5; 2]);
        assert!(sign * upwards > 10.0 * sideways.abs() && picture.up == Some(1), "{sideways} {upwards}");
        assert!(window.shows("Stratification") && window.shows("∇×(b ŷ)") && window.shows("∂b/∂t"));
        assert_eq!(window.curves(Chart::Energy), ["total", "kinetic", "potential"]);
        window.click("Undo");
        assert!(!window.shows("∂b/∂t") && window.frame().pictures[0].slice.is_ok());
    }
}

#[test]
fn the_controls_of_rotation_are_open_where_the_box_turns_and_beta_only_in_a_plane() {
    assert!(!Window::of("taylor-green", "cells=4 end_time=0").shows("Rotation Ω"));
    let plane = Window::of("taylor-green", "cells=4 end_time=0 beta=2");
    assert!(plane.shows("curvature β") && plane.shows("− 2 u·ŷ") && !plane.shows("Axis of rotation"));
    let space = Window::of("taylor-green-3d", "degree=1 cells=4 end_time=0 rotation=2");
    assert!(space.shows("Axis of rotation") && space.shows("∇×(u×2Ω)") && !space.shows("curvature β"));
}
