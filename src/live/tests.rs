use super::history::{History, MAX_ROWS};
use super::timeline::{BUDGET_BYTES, MAX_SNAPSHOTS, Snapshot, Timeline};
use super::*;
use crate::case::Case;
use crate::export::history::Row;
use crate::flow::State;
use crate::testing::{preset, with};
use std::time::Duration;

fn spawn(cases: &[Case]) -> Live {
    let mut live = Live::spawn(std::sync::Arc::new(|| {})).unwrap();
    live.send(Command::Start { sources: cases.iter().cloned().map(Into::into).collect(), play: true });
    live
}

/// The frame at which the solver has done all it was asked and has stopped.
fn settled(live: &Live) -> Frame {
    let frames = std::iter::from_fn(|| Some(live.frames.recv_timeout(Duration::from_secs(120)).unwrap()));
    frames.into_iter().find(|frame| live.is_current(frame) && !frame.playing).unwrap()
}

#[test]
fn rewinding_and_continuing_repeats_the_run() {
    let mut live = spawn(&[preset("shear-layer", "cells=12 end_time=2 playback_speed=4")]);
    let first = settled(&live);
    live.send(Command::Seek(0.9));
    let rewound = settled(&live);
    assert!(rewound.time() < 2.0 && rewound.span == [0.0, 2.0], "{}", rewound.time());
    live.send(Command::Play(true));
    assert_eq!(settled(&live).rows, first.rows);
    assert!(live.events.try_iter().any(|event| matches!(event, Event::Rewritten(time) if time == rewound.time())));
}

#[test]
fn rewinding_past_a_change_of_mesh_brings_the_old_mesh_back() {
    let case = preset("shear-layer", "cells=8 end_time=0.5 playback_speed=inf");
    let mut live = spawn(std::slice::from_ref(&case));
    settled(&live);
    live.send(Command::Update(vec![with(case, "degree=2 cells=11")]));
    let carried = settled(&live);
    assert_eq!((carried.time(), carried.pictures[0].mesh.degree), (0.5, 2));
    live.send(Command::Seek(0.0));
    assert_eq!(settled(&live).cases[0].settings.degree, 4);
}

#[test]
fn two_runs_are_held_at_the_same_time() {
    let cases = ["degree=1 cfl=0.2", "degree=3"]
        .map(|settings| preset("shear-layer", &format!("cells=8 end_time=1 playback_speed=3 {settings}")));
    let live = spawn(&cases);
    let last = settled(&live);
    assert!(last.rows[0].diagnostics.step > last.rows[1].diagnostics.step);
    let rows: Vec<Vec<Row>> = live
        .events
        .try_iter()
        .filter_map(|event| if let Event::Rows(rows) = event { Some(rows) } else { None })
        .collect();
    assert!(rows.len() >= 2 && rows.iter().all(|rows| rows[0].diagnostics.time == rows[1].diagnostics.time));
}

#[test]
fn a_refused_mesh_leaves_the_flow_untouched_and_a_paused_solver_is_silent() {
    let case = preset("abc", "degree=2 cells=3 end_time=0.2");
    let mut live = spawn(std::slice::from_ref(&case));
    let before = settled(&live);
    live.send(Command::Update(vec![with(case, "cells=2048 degree=7")]));
    let after = settled(&live);
    assert!((after.rows, after.cases) == (before.rows, before.cases));
    assert!(live.events.try_iter().any(|event| matches!(event, Event::Failed(message) if message.contains("GiB"))));
    assert!(live.frames.recv_timeout(Duration::from_millis(100)).is_err());
}

#[test]
fn a_long_run_stays_within_the_budget_and_covers_its_span() {
    let case = preset("abc", "");
    for (values, pushes) in [(10, 5000), (1 << 20, 300)] {
        let mut timeline = Timeline::default();
        for time in (0..pushes).map(f64::from) {
            timeline.push(Snapshot {
                time,
                runs: vec![(case.clone(), State { progress: Default::default(), coefficients: vec![0.0; values] })],
            });
            assert!(timeline.bytes() <= BUDGET_BYTES && timeline.times().count() <= MAX_SNAPSHOTS);
        }
        let times: Vec<f64> = timeline.times().collect();
        assert_eq!((times[0], times[times.len() - 1]), (0.0, f64::from(pushes - 1)));
        assert!(times.windows(2).all(|pair| pair[1] - pair[0] < 0.15 * f64::from(pushes)), "{times:?}");
    }
}

#[test]
fn an_hour_of_rows_stays_bounded_and_keeps_its_spike() {
    let mut history = History::default();
    for step in 0..216_000 {
        let mut row = Row::default();
        (row.diagnostics.time, row.diagnostics.div_velocity) =
            (f64::from(step), if step == 777 { 1e-3 } else { 1e-14 });
        history.push(row);
        assert!(history.rows().len() <= MAX_ROWS);
    }
    assert!(
        history.rows().iter().any(|row| row.diagnostics.div_velocity == 1e-3)
            && history.rows()[0].diagnostics.time == 0.0
    );
}
