//! Where things are on the screen.

use super::*;

#[test]
fn no_control_is_cut_off_from_the_smallest_window_to_4k() {
    for size in [[1024.0, 640.0], [3840.0, 2160.0]] {
        let mut window = Window::of("abc", "degree=2 cells=3");
        window.0.set_size(size.into());
        for key in [Key::T, Key::P] {
            window.press(key);
            let screen = window.0.ctx.content_rect();
            let sliders = ["Degree N", "Viscosity ν", "CFL", "Timeline"]
                .map(|label| window.0.get_by_role_and_label(Role::Slider, label).rect());
            let figure = window.0.get_by_label("Figure").rect();
            assert!(
                sliders.iter().all(|slider| screen.contains_rect(*slider) && !slider.intersects(figure)),
                "{size:?}: {sliders:?}"
            );
            assert!(
                screen.contains_rect(figure)
                    && figure.height() > 0.4 * screen.height()
                    && (figure.aspect_ratio() - 1.0).abs() < 0.01,
                "{size:?}: {figure:?}"
            );
        }
    }
}

#[test]
fn on_a_projector_a_lesson_has_its_picture_first_with_one_control_and_one_plot() {
    let lesson = "title = \"Mine\"\n[[step]]\npreset = \"taylor-green\"\ntext = \"It has {step} steps.\"\n\
        settings = { cells = 4, end_time = 0.1 }\nchange = { cfl = 0.1 }\nanswer = \"Now more.\"";
    for size in [[1024.0, 640.0], [1920.0, 1080.0]] {
        let mut window =
            Window::open(Opening::Lesson(crate::app::lesson::Lesson::parse(lesson, Path::new("")).unwrap()));
        window.0.set_size(size.into());
        window.press(Key::P);
        window.until("the end time", is_settled);
        let screen = window.0.ctx.content_rect();
        let figure = window.0.get_by_label("Figure").rect();
        assert!(figure.height() > 0.75 * screen.height(), "{figure:?} of {screen:?}");
        window.click("Try it");
        window.until("the end time", is_settled);
        assert_eq!(window.0.query_all_by_role(Role::Slider).count(), 2, "the timeline and CFL");
        assert!(window.shows("CFL") && window.0.query_all_by_label_contains("More of").count() == 1);
        assert!(window.shows("Now more.") && !window.shows("It has"), "the answer takes the place of the text");
    }
}

#[test]
fn compared_runs_are_stacked_in_a_long_box_and_side_by_side_in_a_square_one() {
    for (name, cells, is_stacked) in [("lock-exchange", "24,4", true), ("taylor-green", "4", false)] {
        let mut window = Window::of(name, &format!("cells={cells} end_time=0"));
        let alone = window.0.get_by_label("Figure").rect();
        window.click("Compare");
        window.click("Add a copy");
        let places = |label| window.0.get_all_by_label_contains(label).map(|node| node.rect()).collect::<Vec<_>>();
        let [first, second] = places("Figure")[..] else { panic!("{name}: two figures") };
        if is_stacked {
            assert!(first.x_range() == second.x_range() && first.width() > 0.95 * alone.width(), "{first:?}");
        } else {
            assert!(first.y_range() == second.y_range() && first.right() < second.left(), "{first:?} {second:?}");
        }
        for equation in places("∂ω/∂t") {
            assert!(!equation.intersects(first) && !equation.intersects(second), "{name}: {equation:?}");
        }
    }
}

fn phone(name: &str, settings: &str) -> Window {
    let mut window = Window::of(name, settings);
    window.0.set_size([390.0, 844.0].into());
    window.0.run_steps(5);
    window
}

#[test]
fn on_a_phone_the_picture_comes_first_and_controls_plots_and_lessons_are_in_reach() {
    let mut window = phone("taylor-green", "cells=4 end_time=0");
    let screen = window.0.ctx.content_rect();
    let figure = window.0.get_by_label("Figure").rect();
    assert!(screen.width() == 390.0 && figure.width() > 340.0 && figure.top() < 90.0, "{figure:?} of {screen:?}");
    for label in ["Degree N", "Timeline"] {
        let slider = window.0.get_by_role_and_label(Role::Slider, label).rect();
        assert!(screen.contains_rect(slider) && slider.top() > figure.bottom(), "{label}: {slider:?}");
    }
    window.click("Picture");
    assert!(window.shows("Stir") && window.shows("Streamlines"));
    window.0.get_by_label("Plots").click();
    window.settle();
    assert!(window.shows("More of Divergence"));

    window.click("Gallery of");
    window.click("Why it matters");
    assert!(window.shows("A vortex winds up") && screen.contains_rect(window.0.get_by_label("Next").rect()));
}

/// Moves fingers from their first places to their second, as a browser reports it: the first is also the pointer.
fn touch(window: &mut Window, paths: &[[egui::Pos2; 2]]) {
    use egui::{Event, PointerButton, TouchPhase};
    let moves = [0.0, 0.25, 0.5, 1.0].map(|share| (TouchPhase::Move, share));
    for (phase, share) in [&[(TouchPhase::Start, 0.0)], &moves[..], &[(TouchPhase::End, 1.0)]].concat() {
        let events = &mut window.0.input_mut().events;
        let pos = paths[0][0].lerp(paths[0][1], share);
        let button = PointerButton::Primary;
        let modifiers = Default::default();
        events.push(match phase {
            TouchPhase::Move => Event::PointerMoved(pos),
            _ => Event::PointerButton { pos, button, pressed: phase == TouchPhase::Start, modifiers },
        });
        for (id, [from, to]) in (0..).zip(paths) {
            let pos = from.lerp(*to, share);
            events.push(Event::Touch {
                device_id: egui::TouchDeviceId(0),
                id: egui::TouchId(id),
                phase,
                pos,
                force: None,
            });
        }
        window.0.step();
    }
    window.settle();
}

#[test]
fn one_finger_stirs_or_orbits_and_two_only_zoom() {
    let mut window = phone("still-fluid", "cells=8 end_time=0");
    let centre = window.0.get_by_label("Figure").rect().center();
    let outwards = |side: f32| [30.0, 90.0].map(|distance| centre + egui::vec2(side * distance, 0.0));
    touch(&mut window, &[outwards(-1.0), outwards(1.0)]);
    assert!(window.app().view.look.window.extent < 0.5 && window.frame().rows[0].diagnostics.energy == 0.0);
    assert!(window.shows("Drag here to stir"));
    touch(&mut window, &[outwards(1.0)]);
    assert!(window.frame().rows[0].diagnostics.energy > 0.0 && !window.shows("Drag here to stir"));

    window.press(Key::V);
    let camera = window.app().view.look.camera;
    touch(&mut window, &[outwards(1.0)]);
    assert!(window.app().view.look.camera != camera);
}

#[test]
fn the_first_screen_invites_stirring() {
    let mut window = Window::of(crate::case::presets::DEFAULT, "");
    assert!(window.shows("Drag here to stir"));
    let figure = window.0.get_by_label("Figure").rect();
    window.drag(figure.center(), figure.center() + egui::vec2(60.0, 0.0));
    assert!(window.app().session.marks[0].is_by_hand() && !window.shows("Drag here to stir"));
}

#[test]
fn the_status_line_gives_its_advice_whole() {
    let mut window = Window::of("shear-layer", "degree=2 cells=16 end_time=6 playback_speed=inf");
    window.0.set_size([1024.0, 640.0].into());
    window.until("the end time", is_settled);
    let notice = window.0.get_by_label_contains("⚠").rect();
    assert!(window.0.ctx.content_rect().contains_rect(notice) && notice.height() > 20.0, "{notice:?}");
}
