//! The three forms of the equation, live and side by side.

use super::*;
use crate::app::actions::Action;
use crate::case::comparisons;
use crate::live::scene::Scene;
use crate::physics::Form;

fn run_until(window: &mut Window, end_time: f64) {
    let context = window.0.ctx.clone();
    for (key, value) in [("end_time", end_time), ("playback_speed", f64::INFINITY)] {
        window.0.state_mut().state.perform(Action::Set(key, value.to_string()), &context);
    }
    window.until("the end time", is_settled);
}

fn blow_up_times(window: &Window) -> Vec<Option<f64>> {
    window.frame().blow_ups.iter().map(|blow_up| blow_up.as_ref().map(|blow_up| blow_up.time)).collect()
}

#[test]
fn one_click_shows_the_advective_form_tear_and_the_curl_form_run_on() {
    let mut window = Window::of("taylor-green", "cells=4");
    window.click("Why it matters");
    assert!(window.shows("∂B/∂t = ∇×(u×B)") && window.shows("∂B/∂t = (B·∇)u − (u·∇)B"));
    run_until(&mut window, 2.6);
    let rows = &window.frame().rows;
    let times = blow_up_times(&window);
    assert!(matches!(times[..], [None, Some(time)] if (1.5..2.5).contains(&time)), "{times:?}");
    assert_eq!([rows[0].diagnostics.time, rows[1].diagnostics.time], [2.6, times[1].unwrap()]);
    assert!(window.shows("curl form at round-off") && window.shows("advective form not zero"));
    assert!(window.shows("Intended here: run 1") && !window.shows("⚠"));
    assert!(window.shows("Run 2 blew up") && window.shows("both the zero divergence and the energy balance"));
    assert_eq!(window.curves(Chart::Divergence), ["Run 1: curl form", "Run 2: advective form"]);

    window.click("Use the curl form");
    window.until("a new start", |app| app.session.time() > 0.0);
    assert!(window.frame().rows[1].get("div_magnetic").unwrap() < 1e-10 && blow_up_times(&window) == [None; 2]);
}

#[test]
fn the_card_of_a_blow_up_leaves_the_compared_equations_in_sight_at_any_height() {
    let mut window = Window::of("taylor-green", "cells=4");
    window.click("Why it matters");
    run_until(&mut window, 2.0);
    for height in (640..1100).step_by(20) {
        window.0.set_size(egui::vec2(1400.0, height as f32));
        window.0.run_steps(3);
        let title = window.0.get_by_label_contains("Run 2 blew up").rect();
        let card = title.union(window.0.get_by_label("Close").rect());
        let equations: Vec<_> = window.0.get_all_by_label_contains("/∂t").map(|node| node.rect()).collect();
        assert_eq!(equations.len(), 4);
        assert!(equations.iter().all(|equation| !equation.intersects(card)), "{height}: {card:?} on {equations:?}");
    }
}

#[test]
fn on_a_phone_the_card_of_a_blow_up_is_below_the_pictures() {
    let mut window = Window::of("taylor-green", "cells=4");
    window.click("Why it matters");
    run_until(&mut window, 2.0);
    window.0.set_size(egui::vec2(390.0, 844.0));
    window.0.run_steps(5);
    let title = window.0.get_by_label_contains("Run 2 blew up").rect();
    let figures: Vec<_> = window.0.get_all_by_label_contains("Figure").map(|node| node.rect()).collect();
    assert_eq!(figures.len(), 2);
    assert!(figures.iter().all(|figure| figure.bottom() < title.top()), "{title:?} on {figures:?}");
}

#[test]
fn compared_equations_are_shortened_alike_at_any_width() {
    let mut window = Window::of("taylor-green", "cells=4");
    window.click("Why it matters");
    window.press(Key::Space);
    for width in (900..2400).step_by(100) {
        window.0.set_size(egui::vec2(width as f32, 1000.0));
        window.0.run_steps(2);
        let lines = window.0.get_all_by_label_contains("∂B/∂t").filter_map(|node| node.value());
        let rests: Vec<String> = lines.map(|line| line.replace("∇×(u×B)", "").replace("(B·∇)u − (u·∇)B", "")).collect();
        assert!(matches!(&rests[..], [first, second] if first == second), "{width}: {rests:?}");
    }
}

#[test]
fn a_long_equation_starts_inside_the_window_at_any_width() {
    let mut window = Window::of("internal-waves", "cells=8 end_time=0");
    window.press(Key::P);
    for width in (500..1400).step_by(50) {
        window.0.set_size(egui::vec2(width as f32, 720.0));
        window.0.run_steps(2);
        let line = window.0.get_by_label_contains("∂ω/∂t").rect();
        assert!(line.left() >= 0.0, "{width}: {line:?}");
    }
}

#[test]
fn of_three_forms_only_the_curl_form_reaches_the_end() {
    for name in ["three-forms", "three-forms-3d"] {
        let sources: Vec<_> = comparisons::find(name).unwrap().cases().into_iter().map(Into::into).collect();
        let (mut scene, _) = Scene::start(&sources, &Default::default()).unwrap();
        let end = scene.end_time();
        while scene.time() < end && !scene.has_blown_up() {
            scene.step(end).unwrap();
        }
        let times: Vec<_> = scene.runs.iter().map(|run| run.blow_up.as_ref().map(|blow_up| blow_up.time)).collect();
        assert!(matches!(times[..], [None, Some(advective), Some(cleaned)] if advective < cleaned), "{times:?}");
        let divergence = |row: &crate::export::history::Row| row.get("div_magnetic").or(row.get("div_vorticity"));
        let is_round_off = scene.rows().unwrap().iter().map(|row| divergence(row) < Some(1e-9)).collect::<Vec<_>>();
        assert_eq!(is_round_off, [true, false, true], "{name}");
    }
}

#[test]
fn the_form_changes_live_and_only_a_magnetic_flow_has_its_controls() {
    assert!(!Window::of("taylor-green", "cells=4").shows("Resistivity"));
    let mut window = Window::of("orszag-tang", "degree=2 cells=8 end_time=1000 playback_speed=0.5");
    window.until("the flow to move", |app| app.session.time() > 0.1);
    assert!(window.shows("Resistivity") && window.shows("div B at round-off") && !window.shows("Diffusivity"));
    assert_eq!(window.curves(Chart::Energy), ["total", "kinetic", "magnetic"]);
    window.0.get_by_label("advective").click();
    window.until("a divergence", |app| app.session.frame.as_ref().unwrap().rows[0].get("div_magnetic") > Some(1e-6));
    assert!(window.frame().cases[0].settings.parameters.form == Form::Advective && window.shows("(B·∇)u"));
    assert!(window.app().session.marks[0].time > 0.1, "the flow goes on from where it was");
}
