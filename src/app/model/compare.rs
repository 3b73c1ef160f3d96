//! Words for how the runs of a comparison differ.

use crate::case::Case;
use crate::case::settings::KEYS;

pub const RUN_NAMES: [&str; 3] = ["A", "B", "C"];

/// For each of several runs, its name and the settings in which the runs differ.
pub fn headings(cases: &[Case]) -> Vec<String> {
    let differs = |key: &&str| cases.iter().any(|case| case.settings.text(key) != cases[0].settings.text(key));
    let heading = |(name, case): (&str, &Case)| {
        let differences: Vec<String> = KEYS.iter().copied().filter(differs).map(|key| case.describe(key)).collect();
        format!("{name}: {}", if differences.is_empty() { "no difference yet".into() } else { differences.join(", ") })
    };
    RUN_NAMES.into_iter().zip(cases).map(heading).collect()
}
