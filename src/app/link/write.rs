//! The shortest link that opens what is on screen.

use super::packed;
use super::read::Link;
use crate::app::lesson::{self, Lesson};
use crate::app::opening::Opening;
use crate::case::{Case, presets};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// All but what numbers, lists and names are written with.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b',').remove(b'-').remove(b'_');

pub fn of_lesson(lesson: &Lesson) -> Result<String, String> {
    let built_in = lesson::names().find(|name| lesson::text(name).is_ok_and(|text| text == lesson.text));
    built_in.map_or_else(|| whole(&lesson.text), |name| Ok(name.into()))
}

/// A preset by its name with the settings that differ, or else the whole case.
pub fn of_case(case: &Case) -> Result<String, String> {
    let opens_it = |link: &String| {
        Link::read(link).is_ok_and(|link| matches!(link.opening, Opening::Flow(source) if source.case == *case))
    };
    as_a_preset(case).filter(opens_it).map_or_else(|| whole(&case.to_toml()), Ok)
}

fn as_a_preset(case: &Case) -> Option<String> {
    let (name, preset) = presets::all().find(|(_, preset)| preset.name == case.name)?;
    let setting = |key: &str| {
        let value = case.settings.text(key).unwrap_or("auto".into());
        format!("&{key}={}", utf8_percent_encode(&value, ESCAPED))
    };
    Some(name.to_owned() + &case.settings.differences(&preset.settings).map(setting).collect::<String>())
}

fn whole(text: &str) -> Result<String, String> {
    packed::is_lesson(text)?;
    Ok(format!("case={}", packed::pack(text)))
}
