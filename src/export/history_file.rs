//! history.csv while a run adds to it, and its continuation by a restart.

use super::folder::Folder;
use super::history::Row;
use super::journal::Journal;
use crate::case::input::exact_number;
use anyhow::Result;
use csv::StringRecord;
use std::io::Write;
use std::path::Path;

const NAME: &str = "history.csv";

/// Writes `rows` in every column that any of them has: painting adds a dye, and a stir ends the exact solution.
pub fn write_rows(mut writer: impl Write, rows: &[Row]) -> Result<()> {
    let is_used = |name: &&str| rows.iter().any(|row| row.get(name).is_some());
    let names: Vec<_> = Row::default().columns().map(|(name, _)| name).filter(is_used).collect();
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

pub struct HistoryFile {
    lines: Journal,
    first: Row,
    last_step: u64,
}

impl HistoryFile {
    /// A restart keeps the rows that lead up to it, if the folder's history is that of its own run: one with a row
    /// at its step and time, or any if the checkpoint `came_from_here`. Also returns a notice, if rows were set aside.
    pub fn begin(folder: &mut Folder, first: &Row, came_from_here: bool) -> Result<(Self, Option<String>)> {
        let (mut lines, header) = (Journal::new(folder.path())?, first.csv_header());
        let (path, step, time) = (folder.path().join(NAME), first.diagnostics.step, first.diagnostics.time);
        lines.add(&header);
        let mut notice = None;
        if let Some(earlier) = Earlier::open(&path).filter(|_| step > 0) {
            let is_ours = came_from_here || Earlier::open(&path).is_some_and(|earlier| earlier.has_row_at(step, time));
            if !(is_ours && earlier.copy_before(step, &header, &mut lines)) {
                notice = folder.keep_copy(NAME, "earlier.csv");
            }
        }
        lines.add(&first.csv_line(first));
        Ok((Self { lines, first: *first, last_step: step }, notice))
    }

    pub fn record(&mut self, row: &Row) {
        self.last_step = row.diagnostics.step;
        self.lines.add(&row.csv_line(&self.first));
    }

    /// Writes the file, ending with the `present` row whether or not that is one to record.
    pub fn publish(&mut self, folder: &mut Folder, present: &Row) {
        folder.write(NAME, |writer| {
            self.lines.copy_to(&mut *writer)?;
            if present.diagnostics.step > self.last_step {
                writeln!(writer, "{}", present.csv_line(&self.first))?;
            }
            Ok(())
        });
    }
}

/// The history that is in the folder already. An earlier release may have written it, with other columns.
struct Earlier {
    header: StringRecord,
    rows: csv::StringRecordsIntoIter<std::fs::File>,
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

    /// Adds the rows before `step` to `lines`, in the columns of `header`. Returns whether nothing else was there.
    fn copy_before(self, step: u64, header: &str, lines: &mut Journal) -> bool {
        if !self.header.iter().take(2).eq(["step", "time"]) {
            return false;
        }
        let places: Vec<_> = header.split(',').map(|name| self.header.iter().position(|old| old == name)).collect();
        let mut is_whole = places.iter().flatten().count() == self.header.len();
        for row in self.rows {
            match row.ok().and_then(|row| Some((step_of(&row)?, row))) {
                Some((earlier, row)) if earlier < step => {
                    let cells: Vec<_> = places.iter().map(|place| place.map_or("nan", |place| &row[place])).collect();
                    lines.add(&cells.join(","));
                }
                Some((same, _)) if same == step => {}
                _ => is_whole = false,
            }
        }
        is_whole
    }
}
