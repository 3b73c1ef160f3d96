//! From a link to what it opens.

use super::packed;
use crate::app::lesson::{self, Lesson};
use crate::app::opening::Opening;
use crate::case::comparisons::{self, COMPARISONS};
use crate::case::input::nearest;
use crate::case::{Case, InputError, presets};
use std::path::Path;

/// No link that spdg writes has more parts, and each setting costs time.
const MAX_PARTS: usize = 64;

pub struct Link {
    pub opening: Opening,
    #[cfg_attr(not(any(test, target_family = "wasm")), expect(dead_code, reason = "a desktop has no frames"))]
    pub is_embedded: bool,
}

impl Link {
    /// What follows the `#` of an argument that is meant as a link, and not as a name or a file.
    #[cfg(not(target_family = "wasm"))]
    pub fn within(argument: &str) -> Option<&str> {
        let is_address = ["http://", "https://", "file://"].iter().any(|scheme| argument.starts_with(scheme));
        match argument.split_once('#') {
            _ if Path::new(argument).exists() => None,
            Some((site, link)) if is_address || site.is_empty() || site.ends_with(".html") => Some(link),
            _ => is_address.then_some(""),
        }
    }

    /// `text` is what follows the `#`. With no name and no case in it, it opens the default flow.
    pub fn read(text: &str) -> Result<Self, InputError> {
        Self::read_parts(text).map_err(|cause| InputError::new(format!("the link cannot be opened: {cause}")))
    }

    fn read_parts(text: &str) -> Result<Self, String> {
        let mut is_embedded = false;
        let mut subject = None;
        let mut settings = Vec::new();
        let parts: Vec<&str> = text.split('&').filter(|part| !part.is_empty()).collect();
        if parts.len() > MAX_PARTS {
            return Err(format!("it has more than {MAX_PARTS} parts"));
        }
        for part in parts {
            let part = percent_encoding::percent_decode_str(part).decode_utf8_lossy();
            match part.split_once('=') {
                None if part == "embed" => is_embedded = true,
                Some(("case", _)) | None if subject.is_some() => return Err("it names more than one flow".into()),
                Some(("case", packed)) => subject = Some(unpacked(packed)?),
                None => subject = Some(named(part.trim())?),
                Some((key, value)) => settings.push((key.to_owned(), value.to_owned())),
            }
        }
        let opening = with_settings(subject.map_or_else(|| named(presets::DEFAULT), Ok)?, &settings)?;
        Ok(Self { opening, is_embedded })
    }
}

fn named(name: &str) -> Result<Opening, String> {
    if let Ok(text) = lesson::text(name) {
        Lesson::parse(text, Path::new("")).map(Opening::Lesson).map_err(|error| error.to_string())
    } else if let Ok(comparison) = comparisons::find(name) {
        Ok(Opening::Comparison(comparison))
    } else {
        presets::load(name).map(flow).map_err(|_| unknown(name))
    }
}

fn unknown(name: &str) -> String {
    let name: String = name.chars().take(60).collect();
    let others = lesson::names().chain(COMPARISONS.iter().map(|comparison| comparison.name));
    let hint = nearest(&name, presets::names().chain(others)).map(|nearest| format!("; did you mean \"{nearest}\"?"));
    format!("there is no flow, comparison or lesson \"{name}\"{}", hint.unwrap_or_default())
}

fn unpacked(packed: &str) -> Result<Opening, String> {
    let text = packed::unpack(packed)?;
    let opening = match packed::is_lesson(&text)? {
        true => Lesson::parse(&text, Path::new("")).map(Opening::Lesson),
        false => Case::parse(&text).map(flow),
    };
    opening.map_err(|error| error.to_string())
}

fn flow(case: Case) -> Opening {
    Opening::Flow(Box::new(case.into()))
}

fn with_settings(opening: Opening, settings: &[(String, String)]) -> Result<Opening, String> {
    let apply = |case: &mut Case| settings.iter().try_for_each(|(key, value)| case.set_setting(key, value));
    let mut runs = match opening {
        _ if settings.is_empty() => return Ok(opening),
        Opening::Lesson(mut lesson) => {
            lesson.cases_mut().try_for_each(apply)?;
            return Ok(Opening::Lesson(lesson));
        }
        Opening::Flow(source) => source.case.runs(),
        Opening::Comparison(comparison) => comparison.cases(),
    };
    runs.iter_mut().try_for_each(apply)?;
    let first = runs.remove(0);
    Ok(flow(first.beside(&runs)))
}
