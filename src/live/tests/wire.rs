//! What a page and its worker do with commands and frames, done here with one thread.

use super::{Rig, dab, push, start};
use crate::case::presets;
use crate::export::checkpoint::Checkpoint;
use crate::live::wire::{decode, encode, forget_cases};
use crate::live::{Command, Event, Frame};
use crate::sample::Request;
use crate::testing::preset;

/// As another worker would read it, which remembers no case.
fn passed<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    let bytes = encode(value);
    forget_cases();
    let read = decode(&bytes).unwrap();
    assert!(encode(&read) == bytes);
    read
}

#[test]
fn every_preset_arrives_as_it_left() {
    for (name, case) in presets::all() {
        assert!(passed(&case) == case, "{name}");
    }
}

#[test]
fn commands_that_have_passed_give_the_same_flow_and_its_frames_pass_back() {
    let cases = [preset("orszag-tang-3d", "cells=3 degree=1"), preset("orszag-tang-3d", "cells=3 degree=1 cfl=9")];
    let request = Request { volume: true, spectrum: true, probes: vec![[0.3; 3]], ..Request::default() };
    let commands =
        [Command::View(request), start(&cases, false), Command::Step, push(1.0, 1.0), dab(2.0), Command::Step];
    let direct = Rig::new(&cases, false).after(commands.clone());
    let mut rig = Rig::new(&cases, false);
    let frame: Frame = passed(&rig.after(commands.iter().map(passed)));
    assert!(frame.rows == direct.rows && frame.cases == direct.cases);
    assert!(encode(&frame.pictures) == encode(&direct.pictures));
    rig.events.iter().for_each(|event| drop::<Event>(passed(event)));

    let mut scene = Default::default();
    passed(&rig.timeline()).replay(&mut scene, frame.time()).unwrap();
    assert_eq!(scene.rows().unwrap()[0].diagnostics.energy, frame.rows[0].diagnostics.energy);
    let run = &mut scene.runs[0];
    let source = Checkpoint::of(&run.case, &mut run.simulation).unwrap().into();
    let resumed = rig.after([passed(&Command::Start { sources: vec![source], play: false })]);
    assert_eq!(resumed.rows[0].diagnostics.energy, frame.rows[0].diagnostics.energy);
}
