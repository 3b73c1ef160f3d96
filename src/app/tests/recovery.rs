//! A flow that is kept from one window to the next.

use super::*;
use crate::app::actions::Action;
use crate::flow::stir::{Gesture, Stir};
use crate::live::Command;

const OFFER: &str = "was kept as you left it";

/// A window whose flow has come to its end, and which has looked in `folder`.
fn window_on(folder: &Path) -> Window {
    let mut window = Window::of("taylor-green", "cells=3 end_time=0.2 playback_speed=inf");
    window.until("the end time", is_settled);
    let state = &mut window.0.state_mut().state;
    state.files.recovery.begin(folder.to_owned(), &state.session.wake);
    window.until("the search", |app| !app.files.is_busy() && app.session.is_current());
    window
}

impl Window {
    /// Does `action`, and pauses.
    fn change(&mut self, action: Action) {
        let context = self.0.ctx.clone();
        let state = &mut self.0.state_mut().state;
        state.perform(action, &context);
        state.session.send(Command::Play(false));
        self.settle();
    }

    fn stir_once(&mut self) {
        self.change(Action::Stir(Stir {
            centre: [3.0, 3.0, 0.0],
            radius: 1.0,
            gesture: Gesture::Push([1.0, 0.0, 0.0]),
        }));
    }
}

fn kept_in(folder: &Path) -> usize {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension() == Some("kept".as_ref())).count()
}

#[test]
fn a_stirred_flow_comes_back_in_the_next_window_and_an_untouched_one_is_not_offered() {
    let folder = tempfile::tempdir().unwrap();
    drop(window_on(folder.path()));
    let mut first = window_on(folder.path());
    assert!(!first.shows(OFFER));
    first.stir_once();
    let rows = first.frame().rows.clone();
    first.until("a save", |_| kept_in(folder.path()) == 1);
    assert!(!window_on(folder.path()).shows(OFFER), "the flow of an open window is its own");
    drop(first);

    let mut undecided = window_on(folder.path());
    undecided.click("Not now");
    drop(undecided);
    let mut second = window_on(folder.path());
    second.click("Restore it");
    assert_eq!(second.frame().rows, rows);
    drop(second);
    assert_eq!(kept_in(folder.path()), 1);
    window_on(folder.path()).click("Discard");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_changed_setting_is_kept_when_the_window_panics() {
    let folder = tempfile::tempdir().unwrap();
    let crashed = crate::live::job::catch_panic(|| {
        let mut window = window_on(folder.path());
        window.change(Action::Set("viscosity", "0.125".into()));
        panic!("the device is lost");
    });
    assert_eq!(crashed.unwrap_err(), "the device is lost");
    let mut window = window_on(folder.path());
    window.click("Restore it");
    assert_eq!(window.frame().cases[0].settings.parameters.viscosity, 0.125);
}

#[test]
fn after_a_crash_of_the_solver_the_flow_is_offered_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = window_on(folder.path());
    window.stir_once();
    let rows = window.frame().rows.clone();
    window.until("a save", |_| kept_in(folder.path()) == 1);
    window
        .0
        .state_mut()
        .state
        .session
        .send(Command::Errand(crate::live::errand::Errand::Inspect(|_, _| panic!("a fault"))));
    window.until("the crash", |app| app.session.crash.is_some());
    window.until("the search", |app| !app.files.is_busy());
    window.click("Restore it");
    assert_eq!(window.frame().rows, rows);
}

#[test]
fn a_kept_flow_comes_back_with_its_probes_its_history_and_its_pause() {
    let folder = tempfile::tempdir().unwrap();
    let mut first = window_on(folder.path());
    first.press(Key::B);
    first.0.get_by_label("Figure").click();
    first.settle();
    first.press(Key::ArrowRight);
    first.stir_once();
    let plots =
        |window: &Window| [Chart::Energy, Chart::Probes].map(|chart| window.plot(chart).series[0].points.clone());
    let left = plots(&first);
    assert!(left[0][0][0] == 0.0 && left[1].len() > 1);
    drop(first);

    let mut second = window_on(folder.path());
    second.click("Restore it");
    assert!(plots(&second) == left && !second.frame().playing && second.app().session.marks.len() == 1);
    assert!(second.app().view.charts.contains(&Chart::Probes));
    second.press(Key::Space);
    drop(second);
    let mut third = window_on(folder.path());
    third.click("Restore it");
    assert!(third.frame().playing);
}

#[test]
fn a_flow_that_an_earlier_release_kept_is_offered() {
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/checkpoint-v2.spdg")).unwrap();
    let bytes = [&(checkpoint.len() as u64).to_le_bytes()[..], &checkpoint].concat();
    std::fs::write(folder.path().join("1-1.kept"), bytes).unwrap();
    assert!(window_on(folder.path()).shows(OFFER));
}
