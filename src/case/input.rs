//! Reading users' text files, and saying what is wrong with them.

use crate::platform::files;
use std::fmt;
use std::io::Read;
use std::path::Path;

/// Bad input, with as much of its place as is known.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct InputError {
    pub file: Option<String>,
    pub line: Option<usize>,
    pub message: String,
}

impl InputError {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn at_line(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    pub fn in_file(self, path: &Path) -> Self {
        Self { file: Some(path.display().to_string()), ..self }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// Whether an argument is meant as a file, and not as a misspelt name.
pub fn looks_like_a_file(path: &Path) -> bool {
    path.exists() || path == Path::new(STANDARD_INPUT) || path.extension().is_some() || path.components().count() > 1
}

/// Reads a text file of at most `limit_mib` MiB, in any of the encodings of [`decode`].
pub fn read_text(path: &Path, limit_mib: u64) -> Result<String, InputError> {
    let fail = |message: String| InputError::new(message).in_file(path);
    let unreadable = |error: std::io::Error| fail(format!("cannot be read: {error}"));
    let too_large = || fail(format!("is larger than the limit of {limit_mib} MiB for this kind of file"));
    let limit = limit_mib << 20;
    let file: Box<dyn Read> = if path == Path::new(STANDARD_INPUT) {
        Box::new(std::io::stdin())
    } else if files::size(path).map_err(unreadable)?.is_some_and(|size| size > limit) {
        return Err(too_large());
    } else {
        Box::new(files::open(path).map_err(unreadable)?)
    };
    // A pipe or a device has no length to check beforehand.
    let mut bytes = Vec::new();
    if file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit {
        return Err(too_large());
    }
    decode(&bytes).map_err(|error| error.in_file(path))
}

/// UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252; any line endings.
pub fn decode(bytes: &[u8]) -> Result<String, InputError> {
    let zeros_at = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let unmarked = if zeros_at(1) > bytes.len() / 4 {
        encoding_rs::UTF_16LE
    } else if zeros_at(0) > bytes.len() / 4 {
        encoding_rs::UTF_16BE
    } else {
        encoding_rs::UTF_8
    };
    let (mut text, encoding, mut damaged) = unmarked.decode(bytes);
    if damaged && encoding == encoding_rs::UTF_8 {
        // Byte by byte, since pasting can mix the two in one file.
        let legacy = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
        let mixed: String =
            bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect();
        text = mixed.trim_start_matches('\u{feff}').to_owned().into();
        damaged = false;
    }
    if damaged || text.contains('\0') {
        return Err(InputError::new("is not a text file in UTF-8, UTF-16 or Windows-1252"));
    }
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// The one of the `known` names that `name` could be a slip for.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |candidate: &str| strsim::jaro_winkler(&name.to_lowercase(), &candidate.to_lowercase());
    known.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|nearest| likeness(nearest) > 0.78)
}

/// "unknown `what` "name"", with the nearest of the `known` names or else all of them.
pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let name: String = name.chars().take(60).collect();
    match nearest(&name, known.iter().copied()) {
        Some(nearest) => format!("unknown {what} \"{name}\"; did you mean \"{nearest}\"?"),
        None => format!("unknown {what} \"{name}\"; expected one of {}", known.join(", ")),
    }
}

/// The choice called `name`, in any letter case.
pub fn choose<T: Clone>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(candidate, _)| candidate.eq_ignore_ascii_case(name.trim()));
    found.map(|(_, choice)| choice.clone()).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        let message = unknown(what, name, names.iter().copied());
        if message.ends_with('?') && names.len() <= 4 {
            format!("{message} Allowed: {}", names.join(", "))
        } else {
            message
        }
    })
}

/// The name of `choice`.
pub fn name_of<T: PartialEq>(choice: &T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|(_, candidate)| candidate == choice).map_or("", |(name, _)| name)
}

pub fn parse_switch(what: &str, text: &str) -> Result<bool, String> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err(format!("{what} must be true or false, not \"{text}\"")),
    }
}

/// The shortest text that reads back as `value`.
pub fn exact_number(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) || !value.is_finite() {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// `value` to `digits` significant digits, for people.
pub fn rounded(value: f64, digits: usize) -> String {
    exact_number(format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0)
}
