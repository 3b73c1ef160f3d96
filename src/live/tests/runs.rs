use super::{Delivery, Errand, Rig, Solver, push, start};
use crate::export::history::Row;
use crate::flow::Watch;
use crate::live::scene::Scene;
use crate::live::snapshot::Snapshot;
use crate::live::timeline::MAX_SNAPSHOTS;
use crate::live::{Command, Event};
use crate::testing::{preset, with};
use std::sync::atomic::Ordering;

#[test]
fn the_thread_plays_a_run_to_its_end_on_the_pool_that_it_asks_for() {
    let live = Solver::spawn(std::sync::Arc::new(|| {})).unwrap();
    live.send(start(&[preset("shear-layer", "cells=4 end_time=0.5 playback_speed=inf threads=3")], true));
    assert_eq!(live.frames.iter().find(|frame| !frame.playing).unwrap().time(), 0.5);
    live.send(Command::Errand(Errand::Inspect(|_, _| rayon::current_num_threads().to_string())));
    assert!(
        live.events.iter().any(|event| matches!(event, Event::Delivered(Delivery::Message(threads)) if threads == "3"))
    );
}

#[test]
fn playback_keeps_the_pace_that_is_set() {
    let mut rig = Rig::new(&[preset("shear-layer", "cells=6 end_time=3 playback_speed=0.1")], true);
    let began = rig.now;
    while rig.frame.as_ref().is_none_or(|frame| frame.playing) {
        rig.tick();
    }
    // The last step's wait is not sat out, and the rig adds a second at rest.
    assert!((30.0..32.0).contains(&(rig.now - began).as_secs_f64()), "{:?}", rig.now - began);
}

#[test]
fn rewinding_and_continuing_repeats_the_run() {
    let mut rig = Rig::new(&[preset("shear-layer", "cells=12 end_time=2 playback_speed=1")], true);
    let first = rig.settle();
    let rewound = rig.after([Command::Seek(0.9)]);
    assert!((rewound.time() - 0.9).abs() < 0.2 && rewound.span == [0.0, 2.0], "{}", rewound.time());
    assert_eq!(rig.after([Command::Play(true)]).rows, first.rows);
    assert!(rig.events.iter().any(|event| matches!(event, Event::Rewritten(time) if *time == rewound.time())));
}

#[test]
fn rewinding_past_a_change_of_mesh_brings_the_old_mesh_back() {
    let case = preset("shear-layer", "cells=8 end_time=0.5 playback_speed=inf");
    let mut rig = Rig::new(std::slice::from_ref(&case), true);
    rig.settle();
    let carried = rig.after([Command::Update(vec![with(case, "degree=2 cells=11")]), Command::Play(false)]);
    assert_eq!((carried.time(), carried.pictures[0].mesh.degree), (0.5, 2));
    assert_eq!(rig.after([Command::Seek(0.0)]).cases[0].settings.degree, 4);
}

#[test]
fn a_rewind_that_fails_for_one_run_moves_none() {
    let case = preset("shear-layer", "cells=6");
    let (mut scene, _) = Scene::start(&[case.clone().into(), case.clone().into()], &Watch::default()).unwrap();
    let mut snapshot = scene.snapshot();
    snapshot.runs[1].case = with(case, "cells=2048 degree=7 full_3d=true");
    scene.advance_to(0.3).unwrap();
    let before = scene.rows().unwrap();
    assert!(scene.restore(&snapshot, &Watch::default()).is_err());
    assert_eq!(scene.rows().unwrap(), before);
}

#[test]
fn a_step_that_is_interrupted_in_one_run_moves_none() {
    let sources = ["cfl=0.5", "solver=gmres"].map(|settings| with(preset("shear-layer", "cells=4"), settings).into());
    let watch = Watch::default();
    let (mut scene, _) = Scene::start(&sources, &watch).unwrap();
    scene.step(1.0).unwrap();
    let before = scene.time();
    watch.interrupt.store(true, Ordering::Relaxed);
    assert!(scene.step(1.0).is_err());
    assert!(scene.runs.iter().all(|run| run.simulation.time() == before));
}

#[test]
fn three_runs_are_held_at_the_same_time() {
    let cases = ["degree=1 cfl=0.2", "degree=3 cfl=0.9", "degree=3 cfl=0.8"]
        .map(|settings| preset("shear-layer", &format!("cells=8 end_time=1 playback_speed=1 {settings}")));
    let mut rig = Rig::new(&cases, true);
    let last = rig.settle();
    assert!(last.rows[0].diagnostics.step > last.rows[1].diagnostics.step);
    let rows: Vec<&Vec<Row>> =
        rig.events.iter().filter_map(|event| if let Event::Rows(rows) = event { Some(rows) } else { None }).collect();
    let at_one_time = |rows: &[Row]| rows.iter().all(|row| row.diagnostics.time == rows[0].diagnostics.time);
    assert!(rows.len() > 5 && rows.iter().all(|rows| rows.len() == 3 && at_one_time(rows)));
}

#[test]
fn a_run_that_blows_up_stays_behind_until_a_rewind() {
    let cases = ["time_order=1 stabilisation=0 viscosity=0", "time_order=3"]
        .map(|settings| preset("shear-layer", &format!("cells=6 end_time=30 playback_speed=inf {settings}")));
    let mut rig = Rig::new(&cases, true);
    let last = rig.settle();
    let blow_up = last.blow_ups[0].as_ref().unwrap();
    let frozen = &last.pictures[0];
    assert!(last.time() == 30.0 && last.blow_ups[1].is_none() && blow_up.time < 30.0);
    assert!(frozen.has_blown_up && !frozen.sets_colours && frozen.time == Some(blow_up.time));

    let stirred = rig.after([push(3.0, 1.0), Command::Play(false)]);
    assert!(stirred.rows[0] == last.rows[0] && stirred.rows[1] != last.rows[1]);
    assert!(rig.after([Command::Seek(0.0)]).blow_ups.iter().all(Option::is_none));
    assert!(rig.after([Command::Seek(30.0)]).blow_ups[0].is_some());
}

#[test]
fn a_replay_shows_a_stir_when_it_happened_though_its_snapshot_is_gone() {
    let mut rig = Rig::new(&[preset("still-fluid", "cells=4 degree=2 end_time=1 max_step=0.1")], true);
    rig.settle();
    let stirred = rig.after([push(3.0, 1.0), Command::Play(false)]).rows[0].diagnostics.energy;
    let mut timeline = rig.timeline();
    let mut scene = Scene::default();
    timeline.replay(&mut scene, 0.0).unwrap();
    // Snapshots far ahead crowd out all of these but the first.
    for count in 1..MAX_SNAPSHOTS {
        timeline.push(Snapshot { time: 1e3 * count as f64, ..scene.snapshot() });
    }
    assert_eq!(timeline.times().filter(|&time| time < 1e3).collect::<Vec<_>>(), [0.0]);
    let mut energy_at = |time| {
        timeline.replay(&mut scene, time).unwrap();
        scene.rows().unwrap()[0].diagnostics.energy
    };
    assert_eq!(energy_at(0.99), 0.0);
    assert!((energy_at(1.01) / stirred - 1.0).abs() < 0.01);
}

#[test]
fn a_run_with_far_shorter_steps_never_holds_up_the_commands() {
    let cases =
        ["cfl=0.9", "max_step=1e-9"].map(|settings| preset("shear-layer", &format!("cells=3 degree=1 {settings}")));
    let frame = Rig::new(&cases, false).after([Command::Step, Command::Step]);
    let [first, second] = [0, 1].map(|run| frame.rows[run].diagnostics);
    assert!(first.time == second.time && first.step == 2 && (100..600).contains(&second.step), "{second:?}");
}

#[test]
fn a_stir_or_a_setting_sets_a_run_going_that_has_ended_but_not_one_that_is_paused() {
    let case = preset("shear-layer", "cells=4 degree=2 end_time=0.5");
    let changes = || [push(3.0, 1.0), Command::Update(vec![with(case.clone(), "viscosity=0.1")])];
    for change in changes() {
        let mut rig = Rig::new(std::slice::from_ref(&case), true);
        rig.settle();
        rig.live.send(change);
        assert!((0..40).all(|_| rig.tick()) && rig.frame.as_ref().unwrap().time() > 1.0);
        assert_eq!(rig.after([Command::Undo]).time(), 0.5);
    }
    assert_eq!(Rig::new(std::slice::from_ref(&case), false).after(changes()).time(), 0.0);
}

#[test]
fn a_loop_starts_again_with_the_present_settings() {
    let case = preset("shear-layer", "cells=4 degree=2 end_time=0.5");
    let mut rig = Rig::new(std::slice::from_ref(&case), true);
    rig.live.send(Command::Update(vec![with(case, "viscosity=0.1")]));
    rig.live.send(Command::Loop(true));
    assert!((0..100).all(|_| rig.tick()));
    assert!(rig.events.iter().filter(|event| matches!(event, Event::Started(_))).count() > 3);
    let last = rig.after([Command::Loop(false)]);
    assert_eq!((last.time(), last.cases[0].settings.parameters.viscosity), (0.5, 0.1));
}

#[test]
fn the_curl_form_sets_the_colours_and_a_run_says_what_ails_it() {
    let cases =
        ["advective", "curl"].map(|form| preset("orszag-tang", &format!("degree=2 cells=12 end_time=1.5 form={form}")));
    let last = Rig::new(&cases, true).settle();
    assert!(last.blow_ups[1].is_none() && !last.pictures[0].sets_colours && last.pictures[1].sets_colours);
    assert!(
        last.notices.iter().any(|notice| notice.starts_with("run 2: the current has outgrown")),
        "{:?}",
        last.notices
    );
}

#[test]
fn a_solver_that_is_dropped_stops_in_the_middle_of_its_sampling() {
    let live = Solver::spawn(std::sync::Arc::new(|| {})).unwrap();
    live.send(start(&[preset("taylor-green", "cells=2")], false));
    live.frames.recv().unwrap();
    live.send(Command::Errand(Errand::Inspect(|scene, _| {
        let case = &scene.runs[0].case;
        loop {
            crate::dg::Formula::plane(case.motion(), 2, &[0.0], &[0.0], 0.0);
        }
    })));
    while live.has_missed(2) {
        std::thread::yield_now();
    }
    let events = live.events.clone();
    drop(live);
    let next = || events.recv_timeout(std::time::Duration::from_secs(60));
    assert!(std::iter::repeat_with(next).find_map(Result::err).unwrap().is_disconnected());
}
