use super::atomic;
use super::checkpoint::Checkpoint;
use crate::flow::Watch;
use crate::testing::{difference, finish, preset, quick, with};
use proptest::prelude::*;

fn small_checkpoint() -> Checkpoint {
    let case = preset("taylor-green", "degree=1 cells=3 end_time=0.3");
    Checkpoint::of(&case, &mut finish(&case)).unwrap()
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
        let checkpoint = Checkpoint::from_bytes(&Checkpoint::of(&case, &mut original).unwrap().to_bytes()).unwrap();
        let mut restarted = checkpoint.resume(&checkpoint.case, &Watch::default()).unwrap();
        [&mut original, &mut restarted].into_iter().for_each(|simulation| simulation.advance_to(1.2).unwrap());
        assert!(original.state() == restarted.state(), "{settings}");
    }
}

#[test]
fn a_restart_falls_back_on_the_nodal_values() {
    let mut checkpoint = small_checkpoint();
    let other_solver = with(checkpoint.case.clone(), "solver=gmres");
    checkpoint.state.coefficients.reverse();
    for case in [&checkpoint.case, &other_solver] {
        let mut restarted = checkpoint.resume(case, &Watch::default()).unwrap();
        assert_eq!(restarted.time(), 0.3);
        assert!(difference(&restarted.fields().unwrap().vorticity, &checkpoint.vorticity) < 1e-13);
    }
}

#[test]
fn a_damaged_checkpoint_says_how() {
    let bytes = small_checkpoint().to_bytes();
    let changed = |at: usize, value: u8| [&bytes[..at], &[value], &bytes[at + 1..]].concat();
    for (damaged, cause) in [
        (bytes[..bytes.len() - 9].to_vec(), "truncated"),
        (bytes[..5].to_vec(), "truncated"),
        (changed(8, 2), "format 2 is newer"),
        (changed(0, b'X'), "not an spdg checkpoint"),
        (changed(bytes.len() - 20, !bytes[bytes.len() - 20]), "checksum"),
    ] {
        let message = Checkpoint::from_bytes(&damaged).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_failed_write_leaves_the_earlier_file_and_no_litter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("final.spdg");
    atomic::write(&path, |writer| Ok(writer.write_all(b"earlier")?)).unwrap();
    let failed = atomic::write(&path, |writer| {
        writer.write_all(&[0; 100_000])?;
        Err(std::io::Error::from(std::io::ErrorKind::StorageFull).into())
    });
    assert!(failed.unwrap_err().to_string().contains("final.spdg"));
    assert_eq!(std::fs::read(&path).unwrap(), b"earlier");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

proptest! {
    #![proptest_config(quick(600))]

    #[test]
    fn no_checkpoint_panics_even_with_a_valid_checksum(edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..3)) {
        let mut bytes = small_checkpoint().to_bytes();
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
