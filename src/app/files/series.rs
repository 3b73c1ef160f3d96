//! Snapshots of the timeline. It is replayed on a thread of its own, so that the flow goes on.

use crate::export::fields::Selection;
use crate::export::folder::Folder;
use crate::export::snapshots::{Schedule, Snapshots};
use crate::live::scene::Scene;
use crate::live::timeline::Timeline;
use anyhow::Result;
use std::path::Path;

pub struct Series {
    pub run: usize,
    pub schedule: Schedule,
    pub selection: Selection,
}

impl Series {
    /// Reports each time that it reaches.
    pub fn write(&self, folder: &Path, timeline: &Timeline, report: impl Fn(f64)) -> Result<()> {
        let mut series = Snapshots::begin(Folder::open(folder, |_| {})?, self.schedule, self.selection)?;
        let (mut scene, mut replayed) = (Scene::default(), Ok(()));
        while let Some(time) = series.schedule.next_time() {
            replayed = timeline.replay(&mut scene, time);
            // A run that has blown up stays behind.
            let Some(run) = scene.runs.get_mut(self.run).filter(|run| run.simulation.time() >= time) else { break };
            series.take_if_due(&run.case.name, &mut run.simulation);
            report(time);
        }
        series.publish();
        replayed.and(series.folder.outcome())
    }
}
