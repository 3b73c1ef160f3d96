//! TOML as people write it: keys in any letter case, numbers quoted or not, and a line for every error.

use super::input::{InputError, exact_number, unknown};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The size limit of case and lesson files.
pub const LIMIT_MIB: u64 = 1;

#[derive(Clone, Debug)]
enum Value {
    /// A string, number or boolean, as text.
    Scalar(String),
    List(Vec<Entry>),
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// As written. The items of a list have the list's key.
    pub key: String,
    pub line: usize,
    value: Value,
}

/// Other names of keys.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("stabilisation", &["stabilization"]),
    ("centre", &["center"]),
    ("colour_map", &["color_map", "colormap", "colourmap", "cmap"]),
    ("stream", &["psi", "ψ", "stream_function", "streamfunction"]),
    ("vorticity", &["omega", "ω"]),
    ("magnetic", &["magnetic_field", "b"]),
    ("magnetic_potential", &["vector_potential", "flux_function", "magnetic_vector_potential"]),
    ("dye", &["tracer", "scalar"]),
    ("force", &["forcing"]),
    ("solid", &["solids", "obstacle", "obstacles"]),
];

/// Keys of other solvers' files, for which the nearest key here would be no help.
const MISTAKEN: &[(&[&str], &str)] = &[
    (&["u", "v", "w", "ux", "uy", "uz", "vx", "vy", "vz"], "the components go in one list, as in velocity = [u, v]"),
    (&["fx", "fy", "fz", "f", "gravity"], "a force is given under [force], as acceleration = [fx, fy]"),
    (&["p", "pressure"], "the pressure follows from the velocity"),
    (
        &["rho", "density", "temperature", "theta"],
        "the density is 1; small differences in it are given under [initial] as buoyancy, an upward acceleration",
    ),
    (&["size", "length", "lx", "ly", "lz", "extent"], "the box is given under [domain] by its corners, min and max"),
    (&["resolution", "nx", "ny", "nz", "grid", "mesh"], "the mesh is given by cells, each of degree + 1 nodes an axis"),
    (
        &["boundary", "boundaries", "boundary_conditions", "bc", "periodic", "walls"],
        "the box is periodic, except along the axes that are named under [sides]",
    ),
];

/// A key in lower case, with underscores, and by its usual name.
pub fn normalise(key: &str) -> String {
    let key = key.trim().to_lowercase().replace(['-', ' '], "_");
    SYNONYMS.iter().find(|(_, others)| others.contains(&key.as_str())).map_or(key, |(usual, _)| (*usual).into())
}

/// `text` as a TOML string.
pub fn quote(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// Bare where TOML reads that back as the same text.
pub fn number_or_quoted(text: &str) -> String {
    let is_number =
        text.parse::<f64>().is_ok_and(|value| value.is_finite() && text != "-0" && exact_number(value) == text);
    if is_number || text.parse::<bool>().is_ok() { text.into() } else { quote(text) }
}

/// The whole document, as a table.
pub fn parse(text: &str) -> Result<Entry, InputError> {
    if text.len() as u64 > LIMIT_MIB << 20 {
        return Err(InputError::new(format!("the text is larger than the limit of {LIMIT_MIB} MiB")));
    }
    // Inside a valid document, fences and the characters that word processors put in are the user's own text.
    let text = text.trim_start_matches('\u{feff}');
    parse_exactly(text).or_else(|_| {
        let text = unfenced(text);
        let straightened =
            || text.replace(['“', '”'], "\"").replace(['‘', '’'], "'").replace('−', "-").replace('\u{a0}', " ");
        parse_exactly(&text).or_else(|_| parse_exactly(&straightened()))
    })
}

/// Of a text pasted from Markdown, the first fenced block with a section in it, on its own line numbers.
fn unfenced(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let is_fence = |line: &&str| ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence));
    let has_section = |block: &[&str]| block.iter().any(|line| line.trim_start().starts_with('['));
    let starts = [0].into_iter().chain((1..).zip(&lines).filter(|(_, line)| is_fence(line)).map(|(next, _)| next));
    let blocks: Vec<(usize, &[&str])> = starts.zip(lines.split(is_fence)).collect();
    // Every second block is inside a fence, unless the opening one was left behind.
    let chosen = blocks.iter().skip(1).step_by(2).find(|(_, block)| has_section(block)).unwrap_or(&blocks[0]);
    "\n".repeat(chosen.0) + &chosen.1.join("\n")
}

fn parse_exactly(text: &str) -> Result<Entry, InputError> {
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let line_of = |offset: usize| line_ends.partition_point(|&end| end < offset) + 1;
    let table = DeTable::parse(text).map_err(|error| {
        let line = line_of(error.span().map_or(0, |span| span.start));
        let hint = syntax_hint(text.lines().nth(line - 1).unwrap_or(""));
        InputError::at_line(line, format!("{}{hint}", error.message().trim()))
    })?;
    Ok(Entry { key: "the file".into(), line: 1, value: convert_table(table.get_ref(), &line_of) })
}

fn syntax_hint(line: &str) -> &'static str {
    let value = line.split('#').next().and_then(|code| code.split_once('=')).map_or("", |(_, value)| value.trim());
    let has_decimal_comma =
        value.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit());
    match value.chars().next() {
        Some('"' | '{') if value.contains('\\') => "; a path with backslashes needs single quotes, as in 'C:\\u.npy'",
        None | Some('"' | '\'') => "",
        Some('[') => "; expressions need quotes, as in [0, \"2*pi\", 1]",
        Some(_) if (has_decimal_comma && line.contains("cells")) || value.matches(',').count() > 1 => {
            "; a list needs brackets, as in [8, 8, 4]"
        }
        Some(_) if has_decimal_comma => "; a decimal comma is ambiguous: write 0.5, not 0,5",
        Some(_) => "; words and expressions need quotes, as in \"2*pi\"",
    }
}

fn convert_table(table: &DeTable, line_of: &dyn Fn(usize) -> usize) -> Value {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    Value::Table(entries.into_iter().map(|(key, value)| convert(key.get_ref(), value, line_of)).collect())
}

fn convert(key: &str, value: &Spanned<DeValue>, line_of: &dyn Fn(usize) -> usize) -> Entry {
    let converted = match value.get_ref() {
        DeValue::String(text) => Value::Scalar(text.to_string()),
        DeValue::Integer(integer) => Value::Scalar(
            i128::from_str_radix(integer.as_str(), integer.radix())
                .map_or_else(|_| integer.to_string(), |n| n.to_string()),
        ),
        DeValue::Float(float) => Value::Scalar(float.as_str().into()),
        DeValue::Boolean(switch) => Value::Scalar(switch.to_string()),
        // Quoted, so that no expression reads it as a subtraction.
        DeValue::Datetime(date) => Value::Scalar(format!("'{date}'")),
        DeValue::Array(items) => Value::List(items.iter().map(|item| convert(key, item, line_of)).collect()),
        DeValue::Table(table) => convert_table(table, line_of),
    };
    Entry { key: key.into(), line: line_of(value.span().start), value: converted }
}

/// The entries of a table whose keys are all known and distinct.
pub struct Table<'a> {
    owner: &'a Entry,
    pub entries: &'a [Entry],
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &str) -> Option<&'a Entry> {
        self.entries.iter().find(|entry| normalise(&entry.key) == key)
    }

    pub fn require(&self, key: &str) -> Result<&'a Entry, InputError> {
        self.get(key).ok_or_else(|| self.owner.error(format!("{} needs \"{key}\"", self.owner.key)))
    }

    /// The text of `key`, or nothing.
    pub fn text(&self, key: &str) -> Result<String, InputError> {
        Ok(self.get(key).map(Entry::text).transpose()?.unwrap_or_default().trim().to_owned())
    }
}

impl Entry {
    pub fn error(&self, message: impl Into<String>) -> InputError {
        InputError::at_line(self.line, message)
    }

    pub fn text(&self) -> Result<&str, InputError> {
        match &self.value {
            Value::Scalar(text) => Ok(text),
            _ => Err(self.error(format!("{} must be a single value", self.key))),
        }
    }

    /// Interprets a single value, giving any error this entry's line.
    pub fn read<T>(&self, interpret: impl FnOnce(&str) -> Result<T, String>) -> Result<T, InputError> {
        interpret(self.text()?).map_err(|message| self.error(message))
    }

    /// The items of a list; a single value is a list of one.
    pub fn items(&self) -> &[Entry] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// A value, or a list of them with commas between, as a flag would take it.
    pub fn joined(&self) -> Result<String, InputError> {
        Ok(self.items().iter().map(Entry::text).collect::<Result<Vec<_>, _>>()?.join(","))
    }

    /// One item for each of x, y and z.
    pub fn triple(&self) -> Result<&[Entry; 3], InputError> {
        self.items().try_into().map_err(|_| {
            let count = self.items().len();
            let hint = if count > 3 { " (a decimal comma splits a number in two: write 0.5)" } else { "" };
            self.error(format!("{} needs three entries, for x, y and z, and has {count}{hint}", self.key))
        })
    }

    /// The entries of a table with keys of the user's choice.
    pub fn entries(&self) -> Result<&[Entry], InputError> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.error(format!("{0} must be a table, as in [{0}]", self.key))),
        }
    }

    pub fn table(&self, known: &[&str]) -> Result<Table<'_>, InputError> {
        let entries = self.entries()?;
        for (index, entry) in entries.iter().enumerate() {
            let key = normalise(&entry.key);
            if !known.contains(&key.as_str()) {
                return Err(entry.error(match MISTAKEN.iter().find(|(keys, _)| keys.contains(&key.as_str())) {
                    Some((_, advice)) => format!("there is no key \"{}\": {advice}", entry.key),
                    None => unknown("key", &entry.key, known.iter().copied()),
                }));
            }
            if let Some(earlier) = entries[..index].iter().find(|earlier| normalise(&earlier.key) == key) {
                return Err(entry.error(format!("\"{key}\" is already given on line {}", earlier.line)));
            }
        }
        Ok(Table { owner: self, entries })
    }

    /// Refuses a document whose `format` is newer than `supported`, before its keys are judged.
    pub fn check_format(&self, supported: u32) -> Result<(), InputError> {
        let Some(entry) = self.entries()?.iter().find(|entry| normalise(&entry.key) == "format") else { return Ok(()) };
        entry.read(|text| match text.trim().parse::<f64>() {
            Ok(format) if format == f64::from(supported) => Ok(()),
            Ok(format) if format > f64::from(supported) => {
                Err(format!("format {format} is newer than this spdg, which reads format {supported}; update spdg"))
            }
            _ => Err(format!("format must be {supported}")),
        })
    }
}
