//! Whatever is sent, in whatever order: no panic, no hang, bounded memory, and the runs at one time.

use super::{Errand, Rig, dab, push, start};
use crate::case::Case;
use crate::live::scene::Scene;
use crate::live::timeline::{MAX_SNAPSHOTS, Timeline};
use crate::live::{Command, Event};
use crate::sample::Request;
use crate::testing::{preset, quick, with};
use proptest::prelude::*;

/// Room for a few states of the smallest flows here, and for none of the largest.
const BUDGET_BYTES: usize = 2500;

/// With some that blow up, and one that no machine has the memory for.
const SETTINGS: [&str; 10] = [
    "degree=1",
    "cells=4",
    "form=advective",
    "viscosity=0.1",
    "cfl=9",
    "time_order=1",
    "long_steps=true",
    "solver=gmres",
    "end_time=0.1",
    "cells=2048 full_3d=true",
];

#[derive(Clone, Debug)]
enum Move {
    Start(&'static str, Vec<&'static str>, bool),
    Update(usize, &'static str),
    Play(bool),
    Loop(bool),
    Step,
    Seek(f64),
    Stir(f64),
    Paint(f64),
    Undo,
    Redo,
    Regroup(Vec<usize>),
    Abandon,
    View(bool),
    Inspect,
    Tick(usize),
}

fn any_move() -> impl Strategy<Value = Move> {
    let setting = || prop::sample::select(&SETTINGS[..]);
    let flow = prop::sample::select(&["shear-layer", "still-fluid", "abc", "orszag-tang"][..]);
    prop_oneof![
        2 => (flow, prop::collection::vec(setting(), 0..=4), any::<bool>())
            .prop_map(|(flow, runs, play)| Move::Start(flow, runs, play)),
        3 => (0..3usize, setting()).prop_map(|(run, setting)| Move::Update(run, setting)),
        2 => any::<bool>().prop_map(Move::Play),
        1 => any::<bool>().prop_map(Move::Loop),
        1 => Just(Move::Step),
        2 => (-1.0..4.0).prop_map(Move::Seek),
        3 => (-3.0..3.0).prop_map(Move::Stir),
        2 => (0.0..6.0).prop_map(Move::Paint),
        2 => Just(Move::Undo),
        2 => Just(Move::Redo),
        1 => prop::collection::vec(0..3usize, 0..5).prop_map(Move::Regroup),
        1 => Just(Move::Abandon),
        1 => any::<bool>().prop_map(Move::View),
        1 => Just(Move::Inspect),
        6 => (1..6usize).prop_map(Move::Tick),
    ]
}

fn small(flow: &str, settings: &str) -> Case {
    preset(flow, &format!("degree=0 cells=3 end_time=3 {settings}"))
}

fn inspect(scene: &mut Scene, timeline: &Timeline) -> String {
    assert!(timeline.bytes() <= BUDGET_BYTES && timeline.times().count() <= MAX_SNAPSHOTS);
    assert!(timeline.times().is_sorted_by(|a, b| a < b));
    assert!(scene.runs.iter().all(|run| run.blow_up.is_some() || run.simulation.time() == scene.time()));
    String::new()
}

#[test]
fn a_few_steps_would_pass_the_budget_of_these_tests() {
    let mut rig = Rig::new(&[small("shear-layer", "degree=1")], false);
    rig.settle();
    (0..6).for_each(|_| drop(rig.after([Command::Step])));
    assert!(rig.timeline().bytes() > BUDGET_BYTES);
}

proptest! {
    #![proptest_config(quick(48))]

    #[test]
    fn any_commands_leave_the_worker_sound(moves in prop::collection::vec(any_move(), 1..40)) {
        let mut cases = vec![small("shear-layer", "degree=1"), small("shear-layer", "cfl=9")];
        let mut rig = Rig::new(&cases, true);
        rig.worker.limit_timeline(BUDGET_BYTES);
        for next in moves {
            let command = match next {
                Move::Start(flow, runs, play) => {
                    cases = runs.iter().map(|settings| small(flow, settings)).collect();
                    start(&cases, play)
                }
                Move::Update(run, settings) => {
                    cases.get_mut(run).into_iter().for_each(|case| *case = with(case.clone(), settings));
                    Command::Update(cases.clone())
                }
                Move::Play(playing) => Command::Play(playing),
                Move::Loop(loops) => Command::Loop(loops),
                Move::Step => Command::Step,
                Move::Seek(time) => Command::Seek(time),
                Move::Stir(speed) => push(speed.abs(), speed),
                Move::Paint(x) => dab(x),
                Move::Undo => Command::Undo,
                Move::Redo => Command::Redo,
                Move::Regroup(places) => Command::Regroup(places),
                Move::Abandon => Command::Abandon,
                Move::View(particles) => Command::View(Request { particles, traces: false, ..Request::default() }),
                Move::Inspect => Command::Errand(Errand::Inspect(inspect)),
                Move::Tick(count) => {
                    for _ in 0..count {
                        rig.tick();
                    }
                    continue;
                }
            };
            rig.live.send(command);
        }
        let last = rig.after([Command::Play(false), Command::Errand(Errand::Inspect(inspect))]);
        for (row, blow_up) in last.rows.iter().zip(&last.blow_ups) {
            prop_assert!(blow_up.is_some() || row.diagnostics.time == last.time());
        }
        // The history that the window keeps never goes back in time without being told.
        let mut latest = 0.0;
        for event in &rig.events {
            match event {
                Event::Started(_) => latest = 0.0,
                Event::Rewritten(time) => latest = *time,
                Event::Rows(rows) => {
                    let time = rows.iter().map(|row| row.diagnostics.time).fold(0.0, f64::max);
                    prop_assert!(time >= std::mem::replace(&mut latest, time));
                }
                _ => {}
            }
        }
    }
}
