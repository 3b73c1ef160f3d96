//! Typed values, undo, the end of a run, and the equation.

use super::*;
use egui_kittest::kittest::NodeT;

#[test]
fn a_typed_value_is_taken_or_answered() {
    let mut window = Window::of("taylor-green", "cells=4 end_time=0");
    for (text, viscosity, answer) in [
        ("0,001", 1e-3, None),
        ("1,000", 1e-3, Some("could be 1.000 or 1000")),
        ("-2", 1e-3, Some("must be a number from 0")),
        ("thick", 1e-3, Some("unknown name")),
        ("50", 50.0, None),
    ] {
        window.type_into("Viscosity ν", text);
        window.press(Key::Enter);
        assert_eq!(window.frame().cases[0].settings.parameters.viscosity, viscosity, "{text}");
        assert!(answer.is_none_or(|answer| window.shows(answer)), "{text}");
    }
    assert!(!window.shows("unknown name"));
}

#[test]
fn undo_takes_back_stirs_and_settings_in_turn() {
    let mut window = Window::of("taylor-green", "cells=6 end_time=1000");
    window.press(Key::Space);
    let state = |window: &Window| (window.frame().rows[0].diagnostics.energy, window.frame().cases[0].clone());
    let first = state(&window);
    window.press(Key::S);
    window.0.get_by_label("Figure").click();
    window.settle();
    let stirred = state(&window);
    window.slide("Degree N", 0.3);
    assert!(first != stirred && stirred != state(&window));
    for before in [stirred, first.clone()] {
        window.click("Undo");
        assert!(state(&window) == before);
    }

    window.click("Break the structure");
    window.0.run_steps(20);
    window.click("Unprepared start");
    assert!(window.frame().cases[0].settings.unprepared);
    window.click("Undo");
    assert!(window.frame().cases[0] == first.1);
}

#[test]
fn an_ended_run_goes_on_with_a_setting_or_a_stir_and_loops_if_asked() {
    let mut window = Window::of("taylor-green", "cells=4 end_time=0.1");
    let changes: [fn(&mut Window); 2] =
        [|window| window.slide("CFL", 0.3), |window| window.0.get_by_label("Figure").click()];
    window.press(Key::S);
    for change in changes {
        window.until("the end time", is_settled);
        change(&mut window);
        window.until("the run to go on", |app| app.session.time() > 0.2);
        window.press(Key::R);
    }
    window.click("Loop");
    window.until("the end time", |app| app.session.time() == 0.1);
    window.until("a new start", |app| app.session.time() < 0.1);
}

#[test]
fn the_equation_has_the_present_coefficients_and_follows_the_pointer() {
    let mut window = Window::of("taylor-green", "cells=4 viscosity=0.025 end_time=0");
    assert!(window.shows("∂ω/∂t = ∇×(u×ω) + 0.025 ∇²ω + ∇×(stabilisation)"));
    window.type_into("Viscosity ν", "0");
    window.press(Key::Enter);
    assert!(window.shows("∇×(u×ω) + ∇×(stabilisation)"));
    window.0.get_by_role_and_label(Role::Slider, "Viscosity ν").hover();
    window.0.run_steps(3);
    assert!(window.shows("∇×(u×ω) + 0 ∇²ω") && window.app().hovered == Some("viscosity"));
}

#[test]
fn stirring_and_sliders_follow_the_units_of_the_flow() {
    let shares = [(1.0, 1.0), (1e5, 1e7)].map(|(length, time): (f64, f64)| {
        let text = format!(
            "[domain]\nmax = [\"2*pi*{length}\", \"2*pi*{length}\", {length}]\ncells = 8\n\
             [initial]\nvorticity = [0, 0, \"2*sin(x/{length})*sin(y/{length})/{time}\"]\n[settings]\nend_time = {time}"
        );
        let mut window = Window::open(Opening::Flow(Box::new(Case::parse(&text).unwrap().into())));
        [Key::Space, Key::R, Key::S].into_iter().for_each(|key| window.press(key));
        let before = window.frame().rows[0].diagnostics.energy;
        let figure = window.0.get_by_label("Figure").rect();
        window.drag(figure.center(), figure.center() + egui::vec2(90.0, 0.0));
        let gain = window.frame().rows[0].diagnostics.energy / before - 1.0;
        window.slide("Viscosity ν", 0.6);
        [gain, window.frame().cases[0].settings.parameters.viscosity * time / length.powi(2)]
    });
    assert!((0..2).all(|index| (shares[1][index] / shares[0][index] - 1.0).abs() < 0.02), "{shares:?}");
}

#[test]
fn dye_is_painted_on_a_flow_that_had_none_in_whatever_plane_it_lies() {
    let case = crate::testing::initial("velocity = [0, \"sin(z)\", \"sin(y)\"]", "cells=10 end_time=1000");
    let mut window = Window::open(Opening::Flow(Box::new(case.into())));
    [Key::Space, Key::F].into_iter().for_each(|key| window.press(key));
    assert!(window.frame().pictures[0].plane.normal == 0 && !window.shows("Diffusivity") && !window.shows("Slice"));
    let figure = window.0.get_by_label("Figure").rect();
    window.drag(figure.lerp_inside(egui::vec2(0.2, 0.25)), figure.lerp_inside(egui::vec2(0.4, 0.25)));
    let dye = window.frame().pictures[0].slice.as_ref().unwrap();
    assert!((dye.value([0.3, 0.75]) - 1.0).abs() < 0.15 && dye.value([0.75, 0.3]).abs() < 0.01);
    assert!(window.shows("Diffusivity") && window.shows("∂c/∂t"));
    window.click("Undo");
    assert!(!window.shows("∂c/∂t"));
}

#[test]
fn a_typed_reynolds_number_sets_the_viscosity_by_the_length_and_speed_that_it_names() {
    let text = "[domain]\nmin = [0, 0, 0]\nmax = ['6*pi', '6*pi', 1]\n[initial]\nvelocity = ['5*sin(y/3)', 0, 0]";
    let mut window = Window::open(Opening::Flow(Box::new(Case::parse(text).unwrap().into())));
    assert!(window.shows("U = 5, the top speed at the start\nL = 3, the longest side ÷ 2π"));
    for (typed, viscosity) in [("300", 0.05), ("0", 0.05), ("inf", 0.0)] {
        window.type_into("Reynolds number", typed);
        window.press(Key::Enter);
        assert_eq!(window.frame().cases[0].settings.parameters.viscosity, viscosity);
    }
}

#[test]
fn advice_names_a_control_and_not_a_flag() {
    let window = Window::of("shear-layer", "degree=1 cells=6 end_time=0");
    assert!(window.shows("“Cells” at ") && !window.shows("--"));
}

#[test]
fn the_cfl_control_follows_the_automatic_step_takes_over_when_dragged_and_gives_it_back() {
    let mut window = Window::of("shear-layer", "degree=2 cells=8 cfl=auto end_time=1000 playback_speed=inf");
    window.until("the step to settle", |app| app.session.time() > 1.0);
    window.press(Key::Space);
    let cfl = |window: &Window| window.frame().cases[0].settings.parameters.cfl;
    let shown: f64 = window.0.get_by_role_and_label(Role::Slider, "CFL").accesskit_node().numeric_value().unwrap();
    let in_effect = window.frame().cfl_numbers[0];
    assert!(cfl(&window).is_none() && in_effect > 1.0 && (shown / in_effect - 1.0).abs() < 0.05, "{shown} {in_effect}");
    window.slide("CFL", 0.2);
    assert!(cfl(&window).is_some_and(|number| number < 0.5));
    window.0.get_by_role_and_label(Role::CheckBox, "auto").click();
    window.settle();
    assert!(cfl(&window).is_none());
    window.click("Mesh and method");
    assert!(window.shows("Tolerance") && !window.shows("Long steps") && !window.shows("Implicit stabilisation"));
}

#[test]
fn slow_playback_shortens_the_automatic_step() {
    let steps = ["inf", "1"].map(|speed| {
        let mut window =
            Window::of("shear-layer", &format!("degree=2 cells=6 cfl=auto end_time=1.5 playback_speed={speed}"));
        window.until("the end time", is_settled);
        assert_eq!(window.frame().time(), 1.5);
        window.frame().rows[0].diagnostics.step
    });
    assert!(2 * steps[1] > 3 * steps[0], "{steps:?}");
}
