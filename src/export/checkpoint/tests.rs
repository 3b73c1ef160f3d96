use super::Checkpoint;
use crate::flow::Watch;
use crate::physics::VELOCITY;
use crate::testing::{difference, finish, flow, preset, quick, with};
use proptest::prelude::*;

fn small_checkpoint() -> Checkpoint {
    let case = preset("taylor-green", "degree=1 cells=3 end_time=0.3");
    Checkpoint::of(&case, &mut finish(&case)).unwrap()
}

fn bytes_of(checkpoint: &Checkpoint) -> Vec<u8> {
    let mut bytes = Vec::new();
    checkpoint.write_to(&mut bytes).unwrap();
    bytes
}

fn reseal(bytes: &mut [u8]) {
    let (content, checksum) = bytes.split_at_mut(bytes.len() - 4);
    checksum.copy_from_slice(&crc32fast::hash(content).to_le_bytes());
}

#[test]
fn a_restart_continues_bit_for_bit() {
    for settings in [
        "degree=2 cells=4",
        "degree=2 cells=3 dissipation=incompatible",
        "degree=1 cells=3 solver=gmres",
        "cells=3 variant=published cfl=0.2",
    ] {
        let case = preset("taylor-green-3d", &format!("{settings} end_time=0.5"));
        let mut original = finish(&case);
        let checkpoint = Checkpoint::from_bytes(&bytes_of(&Checkpoint::of(&case, &mut original).unwrap())).unwrap();
        let mut restarted = checkpoint.resume(&checkpoint.case, &Watch::default()).unwrap();
        [&mut original, &mut restarted].into_iter().for_each(|simulation| simulation.advance_to(1.2).unwrap());
        assert!(original.state() == restarted.state(), "{settings}");
    }
}

const BOUNDED: &str = r#"
domain = { min = [-1, -1], max = [3, 1], cells = [8, 4] }
sides = { y_min = "wall", y_max = { velocity = ["sin(t)", 0] }, x_min = { inflow = [1, 0], dye = "y" }, x_max = "outflow" }
solid = [{ polygon = "NACA 0030", angle = 20 }, { inside = "hypot(x - 2, y) < 0.3", dye = 2 }]
settings = { viscosity = 0.05, diffusivity = 0.02, end_time = 0.3 }
"#;

#[test]
fn a_restart_with_sides_and_solids_continues_bit_for_bit() {
    let case = flow(BOUNDED, "");
    let mut original = finish(&case);
    let checkpoint = Checkpoint::from_bytes(&bytes_of(&Checkpoint::of(&case, &mut original).unwrap())).unwrap();
    assert_eq!(checkpoint.state.grips.memories.len(), 2);
    let mut restarted = checkpoint.resume(&checkpoint.case, &Watch::default()).unwrap();
    [&mut original, &mut restarted].into_iter().for_each(|simulation| simulation.advance_to(0.6).unwrap());
    assert!(original.state() == restarted.state());
    assert_eq!(original.diagnostics().unwrap(), restarted.diagnostics().unwrap());
}

#[test]
fn a_restart_falls_back_on_the_nodal_values() {
    let mut checkpoint = small_checkpoint();
    let other_solver = with(checkpoint.case.clone(), "solver=gmres");
    checkpoint.state.fields[0].values.reverse();
    for case in [&checkpoint.case, &other_solver] {
        let mut restarted = checkpoint.resume(case, &Watch::default()).unwrap();
        assert_eq!(restarted.time(), 0.3);
        assert!(difference(&restarted.fields().unwrap().vorticity, &checkpoint.fields.vorticity) < 1e-13);
    }
}

const EVERYTHING: &str = r#"
[initial]
velocity = ["1 + sin(y)", "sin(x)", 0.5]
magnetic = ["0.5 - sin(y)", "sin(2*x)", 2]
dye = "3 + sin(y)"
[force]
acceleration = ["sin(2*y)*cos(3*t)", 0.1, 0]
"#;

#[test]
fn every_part_restarts_bit_for_bit_or_from_its_nodal_values() {
    for form in ["curl", "advective"] {
        let case = flow(
            EVERYTHING,
            &format!("degree=2 cells=5 drag=20 diffusivity=0.01 resistivity=0.01 end_time=0.3 form={form}"),
        );
        let mut original = finish(&case);
        let checkpoint = Checkpoint::from_bytes(&bytes_of(&Checkpoint::of(&case, &mut original).unwrap())).unwrap();
        let mut others =
            [case.clone(), with(case, "solver=gmres")].map(|case| checkpoint.resume(&case, &Watch::default()).unwrap());
        others.iter_mut().chain([&mut original]).for_each(|simulation| simulation.advance_to(0.4).unwrap());
        assert!(original.state() == others[0].state(), "{form}");
        let [first, second] = others.map(|mut simulation| simulation.diagnostics().unwrap());
        for name in ["energy", "magnetic_energy", "cross_helicity", "dye_mean", "dye_variance", "div_magnetic"] {
            assert!((first.get(name).unwrap() - second.get(name).unwrap()).abs() < 1e-8, "{form}: {name}");
        }
    }
}

#[test]
fn format_1_goes_on_with_its_zero_mean_and_in_3d_where_it_was() {
    let checkpoint =
        Checkpoint::from_bytes(include_bytes!("../../../tests/fixtures/checkpoint-v1-upright.spdg")).unwrap();
    let mut simulation = checkpoint.resume(&checkpoint.case, &Watch::default()).unwrap();
    assert!(checkpoint.case.is_planar() && !simulation.mesh().planar);
    assert!(simulation.state() == checkpoint.state && simulation.mean(VELOCITY) == [0.0; 3]);
    simulation.adopt(&with(checkpoint.case.clone(), "time_order=2"));
    simulation.advance_to(1.0).unwrap();
    // What the release that wrote the file makes of it, with a pair that both releases have.
    let measured = simulation.diagnostics().unwrap();
    assert!(measured.step == 4 && (measured.energy - 0.37896050986469026).abs() < 1e-11, "{measured:?}");
}

#[test]
fn a_damaged_checkpoint_says_how() {
    let bytes = bytes_of(&small_checkpoint());
    let changed = |at: usize, value: u8| [&bytes[..at], &[value], &bytes[at + 1..]].concat();
    for (damaged, cause) in [
        (bytes[..bytes.len() - 9].to_vec(), "truncated"),
        (bytes[..5].to_vec(), "truncated"),
        (changed(8, 4), "format 4 is newer"),
        (changed(0, b'X'), "not an spdg checkpoint"),
        (changed(bytes.len() - 20, !bytes[bytes.len() - 20]), "checksum"),
    ] {
        let message = Checkpoint::from_bytes(&damaged).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

proptest! {
    #![proptest_config(quick(600))]

    #[test]
    fn no_checkpoint_panics_even_with_a_valid_checksum(edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..3)) {
        let mut bytes = bytes_of(&small_checkpoint());
        for (at, value) in edits {
            *at.get_mut(&mut bytes) = value;
        }
        reseal(&mut bytes);
        match Checkpoint::from_bytes(&bytes) {
            Err(error) => prop_assert!(!error.message.is_empty()),
            Ok(checkpoint) => {
                if let Ok(mut simulation) = checkpoint.resume(&checkpoint.case, &Watch::default()) {
                    let before = simulation.time();
                    prop_assert!(simulation.step(f64::INFINITY).is_err() || simulation.time() > before);
                }
            }
        }
    }
}
