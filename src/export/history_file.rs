//! history.csv while a run adds to it, and its continuation by a restart.

use super::folder::Folder;
use super::history::Row;
use super::journal::Journal;
use crate::case::input::exact_number;
use anyhow::Result;
use csv::StringRecord;
use std::io::Write;
use std::path::Path;

pub const HISTORY: &str = "history.csv";

/// Writes `rows` in every column that any of them has: painting adds a dye, and a stir ends the exact solution.
pub fn write_rows(mut writer: impl Write, rows: &[Row]) -> Result<()> {
    let names = Row::columns_used(rows.iter());
    writeln!(writer, "{}", names.join(","))?;
    for row in rows {
        let cell = |name: &&str| match row.get(name) {
            Some(step) if *name == "step" => step.to_string(),
            value => value.map_or("nan".into(), exact_number),
        };
        writeln!(writer, "{}", names.iter().map(cell).collect::<Vec<_>>().join(","))?;
    }
    Ok(())
}

/// How a run that does not begin at step 0 stands to the history in its folder.
pub struct Restart {
    /// Whether its checkpoint is one of the folder's own.
    pub is_from_here: bool,
    /// Whether a run that was never broken would have a row at its first step.
    pub is_at_recorded_step: bool,
}

pub struct HistoryFile {
    lines: Journal,
    /// The row that decides the columns.
    first: Row,
    /// The step of the last of the lines.
    last_step: Option<u64>,
    /// The most bytes that a line can have.
    longest_line: u64,
}

impl HistoryFile {
    /// A restart keeps the rows that lead up to it, if the folder's history is that of its own run: one with a row
    /// at its step and time, or any if the checkpoint is from here. Also returns a notice, if rows were set aside.
    pub fn begin(folder: &mut Folder, first: &Row, restart: Restart) -> Result<(Self, Option<String>)> {
        /// A comma, and as many characters as -1.2345678901234567e-100.
        const LONGEST_CELL: u64 = 25;
        let header = first.csv_header();
        let mut lines = Journal::new(folder.path())?;
        lines.add(&header);
        let step = first.diagnostics.step;
        let name = name_reaching(folder.path(), step);
        let open = || Earlier::open(&folder.path().join(&name));
        let mut copied = Copied::default();
        let mut notice = None;
        if let Some(earlier) = open().filter(|_| step > 0) {
            if restart.is_from_here || open().is_some_and(|same| same.has_row_at(step, first.diagnostics.time)) {
                copied = earlier.copy_before(step, &header, &mut lines);
            }
            if !copied.is_all {
                notice = folder.keep_copy(&name, "earlier.csv");
            }
        }
        let longest_line = LONGEST_CELL * header.split(',').count() as u64;
        let mut history = Self { lines, first: *first, last_step: copied.last_step, longest_line };
        if restart.is_at_recorded_step || copied.last_step.is_none() || copied.has_every_step {
            history.record(first);
        }
        Ok((history, notice))
    }

    pub fn record(&mut self, row: &Row) {
        self.last_step = Some(row.diagnostics.step);
        self.lines.add(&row.csv_line(&self.first));
    }

    /// Drops the working copy of the rows, after the last publication, and so frees its room on the disk.
    pub fn release(&mut self, folder: &Folder) {
        if let Ok(empty) = Journal::new(folder.path()) {
            self.lines = empty;
        }
    }

    /// Whether the file might have more than `bytes` after the next step.
    pub fn may_outgrow(&self, bytes: u64) -> bool {
        self.lines.bytes() + self.longest_line > bytes
    }

    /// Writes the file, ending with the `present` row whether or not that is one to record. Returns whether the rows
    /// are on the disk.
    pub fn publish(&mut self, folder: &mut Folder, present: &Row) -> bool {
        let written = folder.write(HISTORY, |writer| {
            self.lines.copy_to(&mut *writer)?;
            if Some(present.diagnostics.step) > self.last_step {
                writeln!(writer, "{}", present.csv_line(&self.first))?;
            }
            Ok(())
        });
        written.is_some()
    }
}

/// Names the steps before `step` that the history in `folder` does not reach, if there are any.
pub fn gap(folder: &Path, step: u64) -> Option<String> {
    let reached = last_step_in(&folder.join(name_reaching(folder, step)));
    let first_missing = reached.map_or(0, |reached| reached.saturating_add(1));
    (first_missing < step).then(|| {
        format!("{HISTORY} has a gap: steps {first_missing} to {} were not there when the run went on", step - 1)
    })
}

/// The history's own name, unless only a file that was written in its place goes as far as `step`.
fn name_reaching(folder: &Path, step: u64) -> String {
    let stand_ins = (1..).map(|number: u64| format!("history-{number}.csv"));
    let stand_ins: Vec<String> = stand_ins.take_while(|name| folder.join(name).is_file()).collect();
    let reaches = |name: &str| last_step_in(&folder.join(name)) >= Some(step);
    if step == 0 || stand_ins.is_empty() || reaches(HISTORY) {
        return HISTORY.into();
    }
    stand_ins.into_iter().rfind(|name| reaches(name)).unwrap_or(HISTORY.into())
}

fn last_step_in(path: &Path) -> Option<u64> {
    Earlier::open(path)?.rows.filter_map(|row| step_of(&row.ok()?)).max()
}

/// The history that is in the folder already. An earlier release may have written it, with other columns.
struct Earlier {
    header: StringRecord,
    rows: csv::StringRecordsIntoIter<std::fs::File>,
}

/// What a restart took over from it.
#[derive(Default)]
struct Copied {
    /// Whether nothing else was there.
    is_all: bool,
    last_step: Option<u64>,
    /// Whether its last two rows are one step apart.
    has_every_step: bool,
}

fn step_of(row: &StringRecord) -> Option<u64> {
    row.get(0)?.parse().ok()
}

impl Earlier {
    fn open(path: &Path) -> Option<Self> {
        let mut reader = path.is_file().then(|| csv::Reader::from_path(path))?.ok()?;
        Some(Self { header: reader.headers().cloned().unwrap_or_default(), rows: reader.into_records() })
    }

    fn has_row_at(self, step: u64, time: f64) -> bool {
        let time_of = |row: &StringRecord| row.get(1)?.parse::<f64>().ok();
        self.rows.map_while(Result::ok).any(|row| step_of(&row) == Some(step) && time_of(&row) == Some(time))
    }

    /// Adds the rows before `step` to `lines`, in the columns of `header`.
    fn copy_before(self, step: u64, header: &str, lines: &mut Journal) -> Copied {
        let mut copied = Copied::default();
        if !self.header.iter().take(2).eq(["step", "time"]) {
            return copied;
        }
        let places: Vec<_> = header.split(',').map(|name| self.header.iter().position(|old| old == name)).collect();
        copied.is_all = places.iter().flatten().count() == self.header.len();
        for row in self.rows {
            match row.ok().and_then(|row| Some((step_of(&row)?, row))) {
                Some((earlier, row)) if earlier < step => {
                    let cells: Vec<_> = places.iter().map(|place| place.map_or("nan", |place| &row[place])).collect();
                    lines.add(&cells.join(","));
                    copied.has_every_step = copied.last_step.is_some_and(|last| last + 1 == earlier);
                    copied.last_step = Some(earlier);
                }
                Some((same, _)) if same == step => {}
                _ => copied.is_all = false,
            }
        }
        copied
    }
}
