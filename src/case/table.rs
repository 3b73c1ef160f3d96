//! Reference curves: a table of numbers as CSV or with whitespace between them.

use super::input::{InputError, read_text};
use std::path::Path;

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub const LIMIT_MIB: u64 = 64;
const MAX_COLUMNS: usize = 256;
/// The words that name the column of time.
pub const TIME: &[&str] = &["time", "t"];

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    /// NaN where a value is missing.
    pub values: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub columns: Vec<Column>,
}

/// A spreadsheet's error, such as #DIV/0!, is a cell and no comment. A Markdown fence is one.
pub(super) fn is_comment(line: &str) -> bool {
    const ERRORS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
    let line = line.trim_start_matches([' ', '\t', '"']);
    let starts_with = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    starts_with(&["#", "%", "//", "```", "~~~"]) && !starts_with(&ERRORS)
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
}

/// The cells of a line, without the empty ones at its end. A space stands for any run of whitespace.
pub(super) fn split(line: &str, separator: u8) -> Vec<String> {
    let mut cells: Vec<String> = if separator == b' ' {
        line.split_whitespace().map(|cell| cell.trim_matches('"').into()).collect()
    } else if line.contains('"') {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator)
            .buffer_capacity(256)
            .from_reader(line.as_bytes());
        reader
            .records()
            .flatten()
            .take(1)
            .flat_map(|record| record.iter().map(|cell| cell.trim().trim_matches('"').into()).collect::<Vec<_>>())
            .collect()
    } else {
        line.split(char::from(separator)).map(|cell| cell.trim().into()).collect()
    };
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// A comma that is still inside a cell can only be a decimal comma; Fortran writes D for E.
pub(super) fn number(cell: &str) -> Option<f64> {
    if ["", "na", "n/a", "#n/a", "-"].iter().any(|missing| cell.eq_ignore_ascii_case(missing)) {
        Some(f64::NAN)
    } else {
        cell.replace(',', ".").replace('−', "-").replace(['D', 'd'], "e").parse().ok()
    }
}

/// The separator with which `line` is a row of at least two numbers, and fewer words.
fn separator_of(line: &str) -> Option<u8> {
    let is_row = |separator: &u8| {
        let cells = split(line, *separator);
        let numbers = cells.iter().filter(|cell| number(cell).is_some_and(f64::is_finite)).count();
        // With white space between cells, any title with two numbers in it would pass.
        let words = if *separator == b' ' { 0 } else { numbers };
        numbers > 1
            && cells.iter().filter(|cell| number(cell).is_none()).count() < words.max(1)
            && !cells.iter().any(|cell| cell.ends_with(',') || has_word(cell, TIME))
    };
    [b';', b'\t', b'|', b' ', b','].into_iter().find(is_row)
}

/// The lines that are not blank, each with its number.
pub(super) fn numbered_lines(text: &str) -> Vec<(usize, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line)).collect()
}

/// The index of the first of `lines` that is a row of numbers, and its separator.
pub(super) fn first_row(lines: &[(usize, &str)]) -> Option<(usize, u8)> {
    let rows = lines.iter().enumerate().filter(|(_, (_, line))| !is_comment(line));
    rows.filter_map(|(index, (_, line))| Some((index, separator_of(line)?))).next()
}

/// The names in a title row or a comment, if there are as many as `count`.
pub(super) fn names_in(line: &str, separator: u8, count: usize) -> Option<Vec<String>> {
    let line = &line.trim_start_matches(['#', '%', '/', ' ']).replace('\u{a0}', " ").replace(['–', '—'], "-");
    let between =
        |gap: &str| line.split(gap).map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();
    let readings = [split(line, separator), between(" - "), between(","), between("  "), split(line, b' ')];
    readings.into_iter().find(|names| {
        names.len() == count || (separator != b' ' && names.len() > count && names == &split(line, separator))
    })
}

fn has_word(name: &str, words: &[&str]) -> bool {
    name.to_lowercase().split([' ', '_', '(', '[']).any(|part| words.contains(&part))
}

impl Table {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn read(path: &Path) -> Result<Self, InputError> {
        Self::parse(&read_text(path, LIMIT_MIB)?).map_err(|error| error.in_file(path))
    }

    pub fn parse(text: &str) -> Result<Self, InputError> {
        let lines = numbered_lines(text);
        let (start, separator) =
            first_row(&lines).ok_or_else(|| InputError::new("has no row of two or more numbers"))?;
        let count = split(lines[start].1, separator).len();
        if count > MAX_COLUMNS {
            return Err(InputError::at_line(lines[start].0, format!("a table may have at most {MAX_COLUMNS} columns")));
        }
        // A row of units may stand between the names and the numbers, so a known name decides.
        let titles: Vec<_> =
            lines[..start].iter().rev().filter_map(|(_, line)| names_in(line, separator, count)).collect();
        let is_known = |names: &&Vec<String>| names.iter().any(|name| has_word(name, TIME));
        let names = titles.iter().find(is_known).or(titles.first()).cloned();
        let names = names.unwrap_or_else(|| (1..=count).map(|number| format!("column {number}")).collect());
        let mut columns: Vec<Column> =
            names.into_iter().take(MAX_COLUMNS).map(|name| Column { name, values: Vec::new() }).collect();

        let rows = || lines[start..].iter().filter(|(_, line)| !is_comment(line));
        // A column of words, such as remarks, counts as empty. A word among numbers is a fault.
        let mut is_numeric = vec![false; columns.len()];
        for (_, text) in rows().take(100) {
            for (is_numeric, cell) in is_numeric.iter_mut().zip(split(text, separator)) {
                *is_numeric |= number(&cell).is_some_and(f64::is_finite);
            }
        }
        let mut has_comma = false;
        let mut has_point = false;
        for &(line, text) in rows() {
            let cells = split(text, separator);
            if cells.len() > columns.len() || (separator == b' ' && cells.len() < columns.len()) {
                return Err(InputError::at_line(
                    line,
                    format!("this row has {} values, and the table {} columns", cells.len(), columns.len()),
                ));
            }
            for (index, column) in columns.iter_mut().enumerate() {
                let cell = cells.get(index).map_or("", String::as_str);
                let cell = if is_numeric[index] || number(cell).is_some() { cell } else { "" };
                has_comma = has_comma || cell.contains(',');
                has_point = has_point || cell.contains('.');
                if has_comma && has_point {
                    return Err(InputError::at_line(
                        line,
                        format!("\"{cell}\" is ambiguous: the table has both decimal commas and decimal points"),
                    ));
                }
                column.values.push(
                    number(cell).ok_or_else(|| InputError::at_line(line, format!("\"{cell}\" is not a number")))?,
                );
            }
        }
        Ok(Self { columns })
    }

    /// The first column with one of `words` in its name, in any letter case.
    pub fn find(&self, words: &[&str]) -> Option<usize> {
        self.columns.iter().position(|column| has_word(&column.name, words))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_as_people_save_them_give_the_same_curves() {
        for text in [
            "# A spectral run\n# Time  -  Energy  -  Dissipation rate (-dE/dt)\n0.0 0.125 4e-4\n0.5 0.12 5e-4\n",
            "Decay, run 7\n\ntime,energy,dissipation\n0,0.125,0.0004\n,,\n0.5,0.12,0.0005\n",
            "sep=;\nTime;Kinetic energy;Dissipation;\n0;0,125;0,0004;\n0,5;0,12;5E-04;\n",
            "\"t\",\"energy\",\"dissipation\"\n\"0\",\"0,125\",\"0,0004\"\n\"0,5\",\"0,12\",\"0,0005\"",
            "t\tenergy\tdissipation\n0\t0.125\t4.0D-4\n% halfway\n0.5\t0.12\t5.0D-4\n",
            "time, energy, dissipation\n0, 0.125, 0.0004\n0.5, 0.12, 0.0005\n",
            "time,energy,dissipation,remark\ns,J,W,\n0,0.125,0.0004,\"first, coarse\"\n0.5,0.12,0.0005,n/a\n",
            "#\u{a0}Time – Energy(J) – Dissipation rate\n0 0.125 4e-4\n0.5 0.12 5e-4\n",
        ] {
            let table = Table::parse(text).unwrap();
            let values = |words: &[&str]| table.columns[table.find(words).unwrap()].values.clone();
            assert_eq!(
                [values(&["time", "t"]), values(&["energy"]), values(&["dissipation"])],
                [[0.0, 0.5], [0.125, 0.12], [4e-4, 5e-4]],
                "{text}"
            );
        }
    }

    #[test]
    fn faulty_tables_get_their_line() {
        for (text, message) in [
            ("t e\n0 1\n1 x\n", "line 3: \"x\" is not a number"),
            ("t,e,z\nca. 0,1,2\n1,2,3\n", "line 2: \"ca. 0\" is not a number"),
            ("0 1\n1 2 3\n", "line 2: this row has 3 values"),
            ("0;1.5\n1;1,234\n", "line 2: \"1,234\" is ambiguous"),
            ("nothing here\n", "no row of two or more numbers"),
        ] {
            let error = Table::parse(text).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
