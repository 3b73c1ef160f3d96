//! Snapshots of the timeline.

use crate::export::fields::Selection;
use crate::export::folder::Folder;
use crate::export::snapshots::{Schedule, Snapshots};
use crate::live::job::Task;
use crate::live::scene::Scene;
use crate::live::timeline::Timeline;
use crate::platform::files::hand_over;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Serialize, Deserialize)]
pub struct Series {
    pub run: usize,
    pub schedule: Schedule,
    pub selection: Selection,
}

impl Series {
    /// Reports each time that it reaches.
    fn write(&self, folder: &Path, timeline: &Timeline, report: impl Fn(f64)) -> Result<()> {
        let mut series = Snapshots::begin(Folder::open(folder, |_| {})?, self.schedule, self.selection)?;
        let mut scene = Scene::default();
        let mut replayed = Ok(());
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

#[derive(Serialize, Deserialize)]
pub struct SeriesExport {
    pub series: Series,
    pub folder: PathBuf,
    pub timeline: Timeline,
    /// The times of the timeline's first and last state.
    pub span: [f64; 2],
}

impl Task for SeriesExport {
    type Output = String;

    fn run(self, report: &dyn Fn(f64)) -> Result<String> {
        let [start, end] = self.span;
        self.series.write(&self.folder, &self.timeline, |time| report((time - start) / (end - start)))?;
        Ok(hand_over(&self.folder))
    }
}
