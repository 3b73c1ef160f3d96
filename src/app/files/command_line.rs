//! A set-up as a command line.

use crate::case::Case;
use crate::export::one_line;

/// A `spdg run` command for `case`, in what sh, fish, cmd and PowerShell have in common: a preset with flags or,
/// for a flow of the user's own, the whole case as one argument.
pub fn command_line(case: &Case, presets: &[(&'static str, Case)]) -> String {
    let has_this_flow = |preset: &Case| {
        *case == Case { settings: case.settings.clone(), description: case.description.clone(), ..preset.clone() }
    };
    let Some((name, preset)) = presets.iter().find(|(_, preset)| has_this_flow(preset)) else {
        let text = Case { description: String::new(), ..case.clone() }.to_toml();
        return format!("spdg run \"{}\" --out results", one_line::encode(&text));
    };
    let flag = |key: &str| match (key.replace('_', "-"), case.settings.text(key).unwrap_or("auto".into())) {
        (flag, value) if value == "true" => format!(" --{flag}"),
        (flag, value) if value == "false" => format!(" --{flag}=false"),
        // A comma makes a list in PowerShell.
        (flag, value) if value.contains(',') => format!(" --{flag} \"{value}\""),
        (flag, value) => format!(" --{flag} {value}"),
    };
    let flags: String =
        case.settings.differences(&preset.settings).filter(|key| *key != "playback_speed").map(flag).collect();
    format!("spdg run {name}{flags} --out results")
}
