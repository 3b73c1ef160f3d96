//! Nothing that the user has done by hand is lost: to an undo, to a copy of the run, or to a saved comparison.

use super::*;
use crate::app::actions::Action;
use crate::case::settings::SETTINGS;

/// A paused flow that has taken a step, been stirred, and taken two more.
fn stirred() -> Window {
    let mut window = Window::of("taylor-green", "cells=5 end_time=1000");
    [Key::Space, Key::R, Key::ArrowRight, Key::S].into_iter().for_each(|key| window.press(key));
    window.0.get_by_label("Figure").click();
    window.settle();
    [Key::ArrowRight; 2].into_iter().for_each(|key| window.press(key));
    window
}

impl Window {
    fn set(&mut self, key: &'static str, value: &str) {
        let context = self.0.ctx.clone();
        self.0.state_mut().state.perform(Action::Set(key, value.into()), &context);
        self.settle();
    }
}

#[test]
fn redo_brings_back_the_flow_and_its_plots_until_something_else_is_changed() {
    let mut window = stirred();
    let state = |window: &Window| {
        let session = &window.app().session;
        (session.histories[0].rows().to_vec(), session.marks.len(), session.cases.clone(), window.frame().span)
    };
    window.set("degree", "2");
    window.press(Key::ArrowRight);
    let last = state(&window);
    window.click("Undo");
    window.click("Undo");
    window.press(Key::ArrowRight);
    assert!(window.app().session.marks.is_empty());
    window.click("Redo");
    assert!(window.app().session.marks.len() == 1 && window.frame().cases[0].settings.degree == 4);
    window.0.key_press_modifiers(egui::Modifiers::COMMAND | egui::Modifiers::SHIFT, Key::Z);
    window.settle();
    assert!(state(&window) == last && !window.app().session.can_redo());

    window.click("Undo");
    window.set("viscosity", "0.5");
    assert!(!window.app().session.can_redo());

    window.set("unprepared", "true");
    window.click("Undo");
    window.click("Redo");
    assert!(window.frame().cases[0].settings.unprepared);
}

#[test]
fn a_copy_of_a_run_has_its_stirring_and_its_past() {
    let mut window = stirred();
    let row = window.frame().rows[0];
    let history = window.app().session.histories[0].rows().to_vec();
    window.click("Compare");
    window.click("Add a copy");
    assert_eq!(window.frame().rows, [row; 2]);
    assert_eq!(window.app().session.histories[1].rows(), history);

    window.set("viscosity", "0.5");
    window.press(Key::ArrowRight);
    let [first, second] = window.frame().rows[..] else { panic!("two runs") };
    assert!(second.diagnostics.energy < 0.99 * first.diagnostics.energy);
    (0..2).for_each(|_| window.click("Undo"));
    assert!(window.frame().rows.len() == 2 && window.app().session.marks.is_empty(), "undo reaches past the copy");

    window.click("Redo");
    window.click("Compare");
    window.click("Stop comparing");
    assert_eq!(window.frame().rows, [row]);
}

#[test]
fn a_saved_comparison_opens_with_all_its_runs_and_its_probes() {
    let mut window = Window::of("taylor-green", "cells=4 end_time=0");
    window.press(Key::B);
    window.0.get_by_label("Figure").click();
    for _ in 0..2 {
        window.click("Compare");
        window.click("Add a copy");
    }
    [("viscosity", "1/3"), ("cells", "3,5"), ("form", "cleaned")]
        .into_iter()
        .for_each(|(key, value)| window.set(key, value));
    let saved = |window: &Window| {
        let values = |case: &Case| SETTINGS.iter().map(|setting| setting.get(&case.settings)).collect::<Vec<_>>();
        (window.frame().cases.iter().map(values).collect::<Vec<_>>(), window.app().view.sampling.probes.clone())
    };
    let before = saved(&window);
    assert!(before.0.len() == 3 && before.0[0] != before.0[2] && before.1.len() == 1);

    let folder = tempfile::tempdir().unwrap();
    window.use_file("Save the case", &folder.path().join("three.toml"));
    let mut other = Window::of("abc", "cells=2 end_time=0");
    other.use_file("Open", &folder.path().join("three.toml"));
    assert!(saved(&other) == before);
}

#[test]
fn a_quick_stroke_of_dye_is_even_and_its_undo_shows_the_field_from_before() {
    let mut window = Window::of("still-fluid", "cells=24 end_time=1000");
    [Key::Space, Key::F].into_iter().for_each(|key| window.press(key));
    let figure = window.0.get_by_label("Figure").rect();
    window.drag(figure.lerp_inside(egui::vec2(0.05, 0.5)), figure.lerp_inside(egui::vec2(0.95, 0.5)));
    let dye = window.frame().pictures[0].slice.as_ref().unwrap();
    for x in (20..=80).map(|percent| f64::from(percent) / 100.0) {
        assert!((dye.value([x, 0.5]) - 1.0).abs() < 0.03, "{} at {x}", dye.value([x, 0.5]));
    }
    for (button, title) in [("Undo", "Vorticity"), ("Redo", "Dye"), ("Reset", "Vorticity")] {
        window.click(button);
        window.until(title, |app| app.session.frame.as_ref().unwrap().pictures[0].title.starts_with(title));
        assert!(window.frame().pictures[0].slice.is_ok());
    }
}
