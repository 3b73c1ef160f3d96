//! Controls, tools and comparisons on a running flow.

use super::*;
use crate::case::comparisons::COMPARISONS;
use crate::case::comparisons::headings;
use crate::live::Command;

#[test]
fn each_main_control_changes_the_running_solver() {
    let mut window = Window::of("shear-layer", "cells=8 end_time=1000 playback_speed=1");
    window.until("the flow to move", |app| app.session.time() > 0.0);
    let measured = |window: &mut Window| {
        let step = window.frame().rows[0].diagnostics.step;
        window.until("a further step", |app| app.session.frame.as_ref().unwrap().rows[0].diagnostics.step > step + 1);
        window.frame().rows[0].diagnostics
    };
    let first = measured(&mut window);

    window.slide("CFL", 0.1);
    assert!(measured(&mut window).dt < 0.3 * first.dt);
    window.slide("Viscosity ν", 0.7);
    let viscous = measured(&mut window);
    let viscosity = window.frame().cases[0].settings.parameters.viscosity;
    assert!(viscosity > 1e-2 && viscous.physical_dissipation == 2.0 * viscosity * viscous.enstrophy);
    window.click("Artificial viscosity");
    window.slide("Mesh Reynolds Reh", 0.1);
    let damped = measured(&mut window);
    assert!(
        damped.numerical_dissipation / damped.enstrophy > 0.1
            && viscous.numerical_dissipation / viscous.enstrophy < 0.1
    );
    window.click("Artificial viscosity");
    assert_eq!(window.frame().cases[0].settings.parameters.mesh_reynolds, f64::INFINITY);
    window.slide("Degree N", 0.3);
    assert_eq!(window.frame().pictures[0].mesh.degree, 2);
    assert!(measured(&mut window).time > damped.time, "the flow is carried over, not restarted");

    let marks: Vec<&str> = window.app().session.marks.iter().map(|mark| &mark.label[..3]).collect();
    assert!(["CFL", "ν ", "Re_", "N ="].iter().all(|mark| marks.contains(mark)), "{marks:?}");
}

#[test]
fn pause_step_reset_and_the_end_time_work() {
    let mut window = Window::of("taylor-green", "cells=4 viscosity=0 end_time=1000");
    assert!(window.shows("Divergence of velocity"));
    window.click("Pause");
    let step = |window: &Window| window.frame().rows[0].diagnostics.step;
    let paused = step(&window);
    window.click("Step");
    window.press(Key::ArrowRight);
    assert_eq!((step(&window), window.frame().playing), (paused + 2, false));
    window.press(Key::ArrowLeft);
    assert_eq!(step(&window), paused + 1);
    window.click("Reset");
    assert_eq!((step(&window), window.app().session.histories[0].rows().len()), (0, 1));
    assert_eq!(window.frame().cases[0].settings.parameters.viscosity, 0.0, "drawing a slider changes nothing");

    let mut window = Window::of("taylor-green", "cells=4 end_time=0.2");
    window.until("the end time", is_settled);
    assert_eq!(window.frame().time(), 0.2);
    window.press(Key::Space);
    window.until("the run to go on", |app| app.session.time() > 0.4);
    assert!(is_settled(Window::of("taylor-green", "cells=4 end_time=0").app()));
}

#[test]
fn a_blow_up_shows_its_message_and_can_be_recovered_from() {
    let mut window = Window::of("shear-layer", "cells=12 cfl=8 end_time=6 playback_speed=inf");
    window.until("the blow-up", is_settled);
    assert!(window.shows("The flow blew up") && window.shows("CFL 8 is too large"));
    window.click("Lower CFL to 0.9");
    window.until("the end time", is_settled);
    assert!(!window.shows("The flow blew up"));
    assert!(window.frame().time() == 6.0 && window.frame().rows[0].diagnostics.energy < 0.44);
}

#[test]
fn a_panic_on_the_solver_thread_is_shown_and_survived() {
    let mut window = Window::of("taylor-green", "cells=4");
    window
        .0
        .state_mut()
        .state
        .session
        .send(Command::Errand(crate::live::errand::Errand::Inspect(|_, _| panic!("a planted fault"))));
    window.until("the crash", |app| app.session.crash.is_some());
    assert!(window.shows("a planted fault"));
    window.click("Start again");
    window.until("a new run", |app| app.session.crash.is_none() && app.session.time() > 0.0);
}

#[test]
fn stirring_moves_a_still_fluid_and_not_its_divergence() {
    let mut window = Window::of("still-fluid", "cells=12");
    window.press(Key::Space);
    let figure = window.0.get_by_label("Figure").rect();
    window.drag(figure.center(), figure.center() + egui::vec2(120.0, 0.0));
    let pushed = window.frame().rows[0].diagnostics;
    assert!(pushed.energy > 1e-4 && pushed.div_velocity < 1e-11, "{pushed:?}");
    assert!(window.frame().pictures[0].velocity.as_ref().unwrap().at([0.55, 0.5])[0] > 0.1);

    window.press(Key::R);
    window.0.get_by_label("Figure").click_secondary();
    window.settle();
    assert!(window.frame().pictures[0].slice.as_ref().unwrap().value([0.5, 0.5]) < -1.0);
}

#[test]
fn every_pair_runs_and_names_its_differences() {
    let mut window = Window::of("taylor-green", "cells=4");
    for pair in COMPARISONS {
        window.click("Gallery of");
        window.type_into("Search", pair.title);
        window.click(pair.title);
        window.until("a step", |app| app.session.time() > 0.0);
        let names = headings(&window.frame().cases);
        assert!(names[0]["Run 1".len()..] != names[1]["Run 2".len()..], "{names:?}");
    }
    window.press(Key::C);
    window.0.get_by_label("2").click();
    window.slide("CFL", 0.1);
    let cfl = |run: usize| window.frame().cases[run].settings.parameters.cfl;
    assert!(cfl(0) == Some(0.9) && cfl(1).is_some_and(|cfl| cfl < 0.2));
}

#[test]
fn a_solver_that_does_not_listen_is_left_behind_by_a_new_start_or_by_cancel() {
    use crate::app::actions::Action;
    use crate::live::errand::Errand;
    use std::sync::atomic::{AtomicUsize, Ordering};
    static STALLED: AtomicUsize = AtomicUsize::new(0);
    let stall = Errand::Inspect(|_, _| {
        STALLED.fetch_add(1, Ordering::Relaxed);
        loop {
            std::thread::park();
        }
    });
    let mut window = Window::of("taylor-green", "cells=3");
    let other = preset("shear-layer", "cells=3");
    for (round, way_out) in [Action::OpenFlow(other.clone().into()), Action::AbandonSetUp].into_iter().enumerate() {
        window.0.state_mut().state.session.send(Command::Errand(stall.clone()));
        window.until("the stall", |_| STALLED.load(Ordering::Relaxed) > round);
        let context = window.0.ctx.clone();
        window.0.state_mut().state.perform(way_out, &context);
        window.settle();
        assert!(window.frame().cases == [other.clone()]);
    }
    assert!(window.shows("The set-up was stopped"));
}
