use super::{Rig, dab, push, start};
use crate::flow::stir::{Gesture, Stir};
use crate::live::Command;
use crate::live::errand::Errand;
use crate::live::mailbox::{MAX_COMMANDS, Mailbox};
use crate::testing::{preset, with};
use std::sync::atomic::Ordering;

#[test]
fn a_flood_of_stirs_becomes_a_few_with_the_same_push() {
    let mailbox = Mailbox::default();
    for piece in 0..10_000 {
        mailbox.post(push(f64::from(piece) * 1e-3, 0.5));
        mailbox.post(Command::View(Default::default()));
    }
    let batch = mailbox.take();
    let speed = |command: &Command| match command {
        Command::Stir(Stir { gesture: Gesture::Push([speed, ..]), .. }) => *speed,
        _ => 0.0,
    };
    assert_eq!((batch.commands.len(), batch.refused, batch.posted), (9, 0, 20_000));
    assert_eq!(batch.commands.iter().map(speed).sum::<f64>(), 5000.0);
}

#[test]
fn a_full_mailbox_refuses_and_says_so() {
    let mut rig = Rig::new(&[preset("shear-layer", "cells=3 degree=1")], false);
    rig.settle();
    let frame = rig.after((0..2 * MAX_COMMANDS).map(|_| Command::Step));
    assert!(frame.rows[0].diagnostics.step < MAX_COMMANDS as u64 && rig.has_failed_with("busy"));
}

#[test]
fn the_interrupt_is_up_exactly_while_an_urgent_command_waits() {
    let mailbox = Mailbox::default();
    let is_up = || mailbox.interrupt.load(Ordering::Relaxed);
    mailbox.post(push(1.0, 1.0));
    assert!(!is_up());
    mailbox.post(Command::Seek(0.0));
    assert!(is_up());
    assert!(mailbox.take().commands.len() == 2 && !is_up());
}

#[test]
fn a_command_acts_on_the_runs_that_it_was_sent_for() {
    let [first, second, third] =
        ["shear-layer", "taylor-green", "vortex-merger"].map(|name| preset(name, "cells=4 degree=2"));
    let mut rig = Rig::new(&[first], false);
    rig.settle();
    let name = second.name.clone();
    let errand = Command::Errand(Errand::Inspect(|scene, _| scene.runs[0].case.name.clone()));
    rig.after([start(&[second], false), errand, start(&[third], false)]);
    assert!(rig.has_said(&name));

    // The stir belongs to the first rewind, so the second finds it in the timeline.
    let stepped = rig.after([Command::Step]);
    let frame = rig.after([Command::Seek(0.0), push(3.0, 1.0), Command::Seek(stepped.time())]);
    assert_eq!((frame.time(), frame.undoable.as_deref()), (0.0, Some("stir")));
}

#[test]
fn refused_commands_leave_the_flow_untouched_and_a_paused_solver_is_silent() {
    let case = preset("abc", "degree=2 cells=3 end_time=0.2");
    let mut rig = Rig::new(std::slice::from_ref(&case), true);
    let before = rig.settle();
    let after = rig.after([Command::Update(vec![with(case, "cells=2048 degree=7")])]);
    assert!((&after.rows, &after.cases) == (&before.rows, &before.cases) && rig.has_failed_with("GiB"));

    let other = |settings| preset("vortex-ring", settings);
    let after = rig.after([start(&[other("cells=2048")], true), Command::Update(vec![other("cells=3")])]);
    assert!((after.rows, after.cases) == (before.rows, before.cases) && rig.has_failed_with("did not start"));
    assert!(!rig.tick() && rig.frame.is_none());
}

#[test]
fn undo_takes_back_one_gesture_at_a_time() {
    let case = preset("shear-layer", "cells=5 degree=2 end_time=0.5");
    let mut rig = Rig::new(std::slice::from_ref(&case), true);
    let ended = rig.settle();
    let dragged = rig.after([push(1.0, 0.3), push(2.0, 0.3), Command::Step]);
    let changed = rig.after([Command::Update(vec![with(case, "cells=7")]), Command::Step]);
    assert_eq!(
        [&ended, &dragged, &changed].map(|frame| frame.undoable.as_deref()),
        [None, Some("stir"), Some("cells")]
    );
    for expected in [&dragged, &ended, &ended] {
        let undone = rig.after([Command::Undo]);
        assert!((&undone.rows, &undone.cases, undone.span) == (&expected.rows, &expected.cases, expected.span));
    }
}

#[test]
fn painting_gives_any_flow_dye_that_survives_a_change_of_mesh_until_it_is_undone() {
    let case = preset("shear-layer", "cells=8 degree=3");
    let mut rig = Rig::new(std::slice::from_ref(&case), false);
    let painted = rig.after((0..500).map(|piece| dab(f64::from(piece) / 100.0)));
    let carried = rig.after([Command::Update(vec![with(case, "cells=11")])]);
    // Each dab holds π r² of the box's 4π².
    let expected = 500.0 * 0.64 / (4.0 * std::f64::consts::PI);
    for frame in [&painted, &carried] {
        assert!((frame.rows[0].get("dye_mean").unwrap() / expected - 1.0).abs() < 1e-3);
    }
    assert_eq!(painted.undoable.as_deref(), Some("paint"));
    assert_eq!(rig.after([Command::Undo, Command::Undo]).rows[0].get("dye_mean"), None);
}

#[test]
fn an_abandoned_set_up_leaves_the_runs_as_they_were() {
    let case = preset("shear-layer", "cells=4 degree=1");
    let mut rig = Rig::new(std::slice::from_ref(&case), false);
    rig.settle();
    let before = rig.after([Command::Step]);
    for set_up in [Command::Update(vec![with(case.clone(), "cells=8")]), start(&[preset("abc", "")], true)] {
        let after = rig.after([set_up, push(1.0, 1.0), Command::Abandon]);
        assert!(after.cases == before.cases && after.rows == before.rows);
    }
}
