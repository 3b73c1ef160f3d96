//! A series of numbered files at even times, with times.csv and the flow.pvd that ParaView plays.

use super::fields::{Moment, Selection};
use super::folder::Folder;
use super::journal::Journal;
use crate::case::InputError;
use crate::case::input::{exact_number, rounded};
use crate::flow::Simulation;
use crate::platform::Instant;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::time::Duration;

const TIMES: &str = "times.csv";
pub const MAX_SNAPSHOTS: f64 = 1e6;
/// The lists are rewritten whole, so not after each of many quick snapshots.
const LIST_INTERVAL: Duration = Duration::from_secs(2);
/// Times that differ by less than this share of themselves are the same.
const SAME_TIME: f64 = 1e-13;

/// The multiples of an interval that lie in a span of time.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Schedule {
    interval: f64,
    span: [f64; 2],
    /// The multiple that comes next.
    next: u64,
}

impl Schedule {
    pub fn new(interval: f64, [start, end]: [f64; 2]) -> Result<Self, InputError> {
        if !(interval > 0.0 && interval.is_finite()) {
            return Err(InputError::new(format!("the time between snapshots must be positive, not {interval}")));
        } else if (end - start) / interval > MAX_SNAPSHOTS || end / interval > 1e11 {
            let [interval, end] = [interval, end].map(exact_number);
            return Err(InputError::new(format!(
                "a snapshot every {interval} up to t = {end} would make more than the limit of {MAX_SNAPSHOTS}"
            )));
        }
        Ok(Self { interval, span: [start, end], next: 0 }.starting_at(start))
    }

    /// The same multiples, from the time `start` on.
    pub fn starting_at(self, start: f64) -> Self {
        let next = (start / self.interval * (1.0 - SAME_TIME)).ceil() as u64;
        Self { span: [start, self.span[1].max(start)], next, ..self }
    }

    /// Whether a snapshot at `time` belongs to the series before this schedule, which takes its own at its start.
    fn follows(&self, time: f64) -> bool {
        let start = self.span[0];
        let retakes_start = self.next_time() == Some(start);
        time < start * if retakes_start { 1.0 - SAME_TIME } else { 1.0 + SAME_TIME }
    }

    /// The time of the next snapshot, if there is one more.
    pub fn next_time(&self) -> Option<f64> {
        let as_typed = |time: f64| rounded(time, 15).parse().unwrap_or(time);
        let product = self.next as f64 * self.interval;
        // Three times 0.1 is 0.3, and not the number after it.
        let time = if as_typed(self.interval) == self.interval { as_typed(product) } else { product };
        let bound = self.span.into_iter().find(|bound| (bound - time).abs() <= SAME_TIME * time);
        bound.or((time < self.span[1]).then_some(time))
    }
}

pub struct Snapshots {
    pub folder: Folder,
    pub schedule: Schedule,
    selection: Selection,
    next_index: u64,
    times: Journal,
    /// The entries of flow.pvd.
    data_sets: Journal,
    listed: Option<Instant>,
    /// One more than the last index that the folder's series had before.
    earlier_count: u64,
    /// Whether a file of some snapshot could not be written.
    has_lost_one: bool,
}

impl Snapshots {
    /// Carries on the folder's series from the start of the `schedule`. With nothing selected, writes VTU files.
    pub fn begin(folder: Folder, schedule: Schedule, selection: Selection) -> Result<Self> {
        let mut series = Self {
            times: Journal::new(folder.path())?,
            selection: Self::files_for(selection),
            next_index: schedule.next,
            data_sets: Journal::new(folder.path())?,
            listed: None,
            earlier_count: 0,
            has_lost_one: false,
            schedule,
            folder,
        };
        series.times.add("index,time");
        let folder = series.folder.path().to_owned();
        for Entry { index, time, has_files } in entries(&folder) {
            series.earlier_count = index + 1;
            if !schedule.follows(time) {
                continue;
            }
            series.next_index = index + 1;
            if has_files {
                let vtu = Moment::Snapshot(index).vtu_file();
                series.list(index, time, folder.join(&vtu).is_file().then_some(vtu.as_str()));
            }
        }
        Ok(series)
    }

    pub fn files_for(selection: Selection) -> Selection {
        Selection { vtu: selection.vtu || selection == Selection::default(), ..selection }
    }

    /// Takes a snapshot if the simulation has reached the time for one.
    pub fn take_if_due(&mut self, title: &str, simulation: &mut Simulation) {
        let time = simulation.time();
        if self.schedule.next_time().is_none_or(|due| time < due) {
            return;
        }
        let losses = self.folder.losses();
        let vtu = self.selection.write(&mut self.folder, Moment::Snapshot(self.next_index), title, simulation);
        if self.folder.losses() == losses {
            self.list(self.next_index, time, vtu.as_ref().and_then(|path| path.file_name()?.to_str()));
        } else {
            self.has_lost_one = true;
        }
        self.next_index += 1;
        self.schedule.next += 1;
        if self.listed.is_none_or(|listed| listed.elapsed() > LIST_INTERVAL) {
            self.publish();
        }
    }

    fn list(&mut self, index: u64, time: f64, vtu: Option<&str>) {
        let time = exact_number(time);
        self.times.add(&format!("{index},{time}"));
        if let Some(file) = vtu {
            self.data_sets.add(&format!(r#"<DataSet timestep="{time}" part="0" file="{file}"/>"#));
        }
    }

    /// Brings times.csv and flow.pvd up to date. Returns whether every snapshot so far is on the disk, and listed.
    pub fn publish(&mut self) -> bool {
        let is_listed = self.folder.write(TIMES, |writer| self.times.copy_to(writer)).is_some();
        if self.data_sets.is_empty() {
            self.folder.remove("flow.pvd");
        } else {
            self.folder.write("flow.pvd", |writer| {
                writeln!(
                    writer,
                    "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>"
                )?;
                self.data_sets.copy_to(&mut *writer)?;
                Ok(writeln!(writer, "</Collection>\n</VTKFile>")?)
            });
        }
        self.listed = Some(Instant::now());
        is_listed && !self.has_lost_one
    }

    /// A notice of the files that an earlier, longer series has left.
    pub fn leftovers(&self) -> Option<String> {
        (self.earlier_count > self.next_index).then(|| {
            let first = self.next_index;
            let last = self.earlier_count - 1;
            let folder = self.folder.path().display();
            format!("the snapshots numbered {first} to {last} in {folder} are an earlier run's, and no longer listed")
        })
    }
}

/// A line of times.csv.
struct Entry {
    index: u64,
    time: f64,
    /// Whether the folder holds any file with this index.
    has_files: bool,
}

fn entries(folder: &Path) -> impl Iterator<Item = Entry> {
    let index_of = |file: &Path| file.file_stem()?.to_str()?.rsplit_once('_')?.1.parse::<u32>().ok();
    let files = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let present: HashSet<u32> = files.filter(|file| file.is_file()).filter_map(|file| index_of(&file)).collect();
    let path = folder.join(TIMES);
    let list = path.is_file().then(|| std::fs::File::open(path).ok()).flatten();
    list.into_iter().flat_map(|file| BufReader::new(file).lines().map_while(Result::ok)).filter_map(move |line| {
        let (index, time) = line.split_once(',')?;
        let index: u32 = index.trim().parse().ok()?;
        Some(Entry { index: index.into(), time: time.trim().parse().ok()?, has_files: present.contains(&index) })
    })
}

/// Names each stretch of time before the start of `schedule` in which the series in `folder` lacks snapshots.
pub fn gaps(folder: &Path, schedule: &Schedule) -> Vec<String> {
    let describe = |after: Option<f64>, before: f64| {
        let after = after.map_or(String::new(), |time| format!("after t = {} and ", rounded(time, 6)));
        format!("the snapshots have a gap: there are none {after}before t = {}", rounded(before, 6))
    };
    let mut gaps = Vec::new();
    let mut last_whole: Option<f64> = None;
    let mut next_index: Option<u64> = None;
    let mut is_in_gap = false;
    for entry in entries(folder).filter(|entry| schedule.follows(entry.time)) {
        // A snapshot that is lost keeps its index, which the list then skips.
        is_in_gap |= !entry.has_files || next_index.is_some_and(|index| entry.index > index);
        next_index = Some(entry.index + 1);
        if entry.has_files {
            gaps.extend(is_in_gap.then(|| describe(last_whole, entry.time)));
            is_in_gap = false;
            last_whole = Some(entry.time);
        }
    }
    let last_due = (schedule.next as f64 - 1.0) * schedule.interval;
    let stops_short = match last_whole {
        Some(time) => time * (1.0 + SAME_TIME) < last_due,
        None => schedule.next > 0 && folder.join(TIMES).is_file(),
    };
    gaps.extend((is_in_gap || stops_short).then(|| describe(last_whole, schedule.span[0])));
    gaps
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times(interval: f64, span: [f64; 2]) -> Vec<f64> {
        let schedule = Schedule::new(interval, span).unwrap();
        (schedule.next..).map_while(|next| Schedule { next, ..schedule }.next_time()).collect()
    }

    #[test]
    fn the_times_are_the_multiples_as_one_would_type_them_in_any_units() {
        assert_eq!(times(0.1, [0.0, 0.45]), [0.0, 0.1, 0.2, 0.3, 0.4]);
        assert_eq!(times(0.1, [0.3, 0.7]), [0.3, 0.4, 0.5, 0.6, 0.7]);
        assert_eq!(times(1e-10, [1.5e-10, 3e-10]), [2e-10, 3e-10]);
        assert_eq!(times(1.0 / 3.0, [0.0, 1.0]), [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0]);
        assert_eq!(times(5.0, [0.0, 0.0]), [0.0]);
        assert_eq!(times(5.0, [1.0, 2.0]), [0.0; 0]);
    }

    #[test]
    fn an_interval_far_beyond_the_run_gives_only_a_snapshot_at_zero() {
        assert_eq!(times(1e12, [0.0, 1.0]), [0.0]);
        assert_eq!(times(1e12, [0.5, 1.0]), [0.0; 0]);
    }
}
