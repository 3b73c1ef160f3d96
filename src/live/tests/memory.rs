use crate::export::history::Row;
use crate::flow::State;
use crate::live::history::{History, MAX_ROWS};
use crate::live::snapshot::{KeptRun, Snapshot};
use crate::live::timeline::{BUDGET_BYTES, MAX_SNAPSHOTS, Timeline};
use crate::testing::preset;

#[test]
fn a_long_run_stays_within_the_budget_and_covers_its_span() {
    let case = preset("abc", "");
    for (values, pushes) in [(10, 5000), (1 << 20, 300)] {
        let mut timeline = Timeline::default();
        for time in (0..pushes).map(f64::from) {
            let held = crate::flow::engine::Held {
                field: crate::physics::VORTICITY,
                values: vec![0.0; values],
                record: Default::default(),
            };
            let state = State { progress: Default::default(), fields: vec![held], grips: Default::default() };
            timeline.push(Snapshot { time, runs: vec![KeptRun { case: case.clone(), state, blow_up: None }] });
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
        row.diagnostics.time = f64::from(step);
        row.diagnostics.div_velocity = if step == 777 { 1e-3 } else { 1e-14 };
        history.push(row);
        assert!(history.rows().len() <= MAX_ROWS);
    }
    assert!(
        history.rows().iter().any(|row| row.diagnostics.div_velocity == 1e-3)
            && history.rows()[0].diagnostics.time == 0.0
    );
}
