//! A set-up as a command line.

use crate::case::Case;

/// A `spdg run` command for `case`: a preset with flags or, for a flow of the user's own, the case file on standard input.
pub fn command_line(case: &Case, presets: &[(&'static str, Case)]) -> String {
    let has_this_flow = |preset: &Case| {
        *case == Case { settings: case.settings.clone(), description: case.description.clone(), ..preset.clone() }
    };
    let Some((name, preset)) = presets.iter().find(|(_, preset)| has_this_flow(preset)) else {
        return format!("spdg run - --out results <<'END_OF_CASE'\n{}END_OF_CASE\n", case.to_toml());
    };
    let flag = |key: &str| match (key.replace('_', "-"), case.settings.text(key).unwrap_or("auto".into())) {
        (flag, value) if value == "true" => format!(" --{flag}"),
        (flag, value) if value == "false" => format!(" --{flag}=false"),
        (flag, value) => format!(" --{flag} {value}"),
    };
    let flags: String =
        case.settings.differences(&preset.settings).filter(|key| *key != "playback_speed").map(flag).collect();
    format!("spdg run {name}{flags} --out results")
}
