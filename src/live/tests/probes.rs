use super::Rig;
use crate::live::Command;
use crate::live::probes::{MAX_SAMPLES, Series, write_csv};
use crate::sample::Request;
use crate::sample::probe::Reading;
use crate::testing::preset;

#[test]
fn a_probe_follows_the_exact_decay_and_forgets_what_is_rewritten() {
    let mut rig =
        Rig::new(&[preset("taylor-green", "cells=6 viscosity=0.1 end_time=2 max_step=0.1 playback_speed=1")], true);
    let pin =
        |probes: &[[f64; 3]]| Command::View(Request { probes: probes.into(), traces: false, ..Request::default() });
    let ended = rig.after([pin(&[[0.1, 0.2, 0.0], [0.25, 0.0, 0.0]])]);
    let curve = ended.probes[1].curve("velocity_x");
    assert!(curve.len() > 10 && curve[curve.len() - 1][0] == 2.0, "{curve:?}");
    assert!(curve.iter().all(|[time, u]| (u - (-0.2 * time).exp()).abs() < 1e-3), "{curve:?}");

    let mut csv = Vec::new();
    write_csv(&ended.probes, &mut csv).unwrap();
    let csv = String::from_utf8(csv).unwrap();
    assert!(csv.starts_with("run,probe,x,y,z,time,") && csv.lines().count() == 1 + 2 * curve.len());
    assert!(csv.lines().last().unwrap().starts_with("A,2,1.5707963267948966,0,0,2,"), "{csv}");

    assert_eq!(rig.after([pin(&[[0.25, 0.0, 0.0]]), Command::Seek(1.0)]).probes[0].curve("velocity_x"), curve);
    let stepped = rig.after([Command::Step]);
    assert_eq!(stepped.probes[0].curve("velocity_x").last().unwrap()[0], stepped.time());
}

#[test]
fn a_probe_that_reads_for_hours_stays_bounded_and_covers_them() {
    let mut series = Series::default();
    for step in 0..50_000 {
        series.note(step.into(), &Reading { place: [0.0; 3], values: vec![("dye".into(), 1.0)] });
    }
    let curve = series.curve("dye");
    assert!(curve.len() <= MAX_SAMPLES && curve[0][0] == 0.0);
    assert!(curve.windows(2).all(|pair| pair[1][0] - pair[0][0] < 100.0));
}
