//! The ready-made comparisons: one preset, run side by side with different settings.

use super::definition::Case;
use super::input::{InputError, choose};
use super::presets;
use super::settings::{SETTINGS, Setting};

pub struct Comparison {
    pub name: &'static str,
    pub title: &'static str,
    /// What to look for.
    pub watch: &'static str,
    preset: &'static str,
    /// Settings such as "degree=2 cells=12", for all runs and then for each.
    shared: &'static str,
    runs: &'static [&'static str],
    pub plots: &'static [&'static str],
}

pub const COMPARISONS: &[Comparison] = &[
    Comparison {
        name: "incompatible-dissipation",
        title: "Compatible against incompatible dissipation",
        watch: "The pictures stay alike, while div ω of the second run leaves round-off at once.",
        preset: "taylor-green-3d",
        shared: "degree=2 end_time=6",
        runs: &["", "dissipation=incompatible"],
        plots: &["divergence", "energy", "enstrophy"],
    },
    Comparison {
        name: "unprepared-start",
        title: "Prepared against unprepared start",
        watch: "Each run keeps the div ω that it starts with.",
        preset: "taylor-green-3d",
        shared: "degree=2 end_time=6",
        runs: &["", "unprepared=true"],
        plots: &["divergence", "energy", "enstrophy"],
    },
    Comparison {
        name: "published-variant",
        title: "Published against default variant",
        watch: "The paper's regularisation δ makes the velocity too slow, which the error plot shows.",
        preset: "abc",
        shared: "degree=2 cells=12 end_time=2 cfl=0.45",
        runs: &["variant=published", "variant=default"],
        plots: &["divergence", "energy", "errors"],
    },
    Comparison {
        name: "low-vs-high-degree",
        title: "Low against high degree at equal unknowns",
        watch: "With the same number of values, the high degree keeps the thin spirals.",
        preset: "shear-layer",
        shared: "",
        runs: &["degree=1 cells=60", "degree=4 cells=24"],
        plots: &["divergence", "enstrophy", "dissipation"],
    },
    Comparison {
        name: "stabilisation-off",
        title: "Stabilisation on against off at N = 3",
        watch: "Without it, grid noise takes over although the divergence stays at round-off.",
        preset: "shear-layer",
        shared: "degree=3 viscosity=1e-6 end_time=8",
        runs: &["", "stabilisation=0"],
        plots: &["divergence", "enstrophy", "spectrum"],
    },
];

pub fn find(name: &str) -> Result<&'static Comparison, InputError> {
    let named: Vec<_> = COMPARISONS.iter().map(|comparison| (comparison.name, comparison)).collect();
    choose("comparison", &name.replace('_', "-"), &named).map_err(InputError::new)
}

impl Comparison {
    pub fn cases(&self) -> Vec<Case> {
        let run = |own: &&str| {
            let mut case = presets::load(self.preset).expect("the comparisons are tested");
            (case.name, case.description) = (self.title.into(), self.watch.into());
            let settings = self.shared.split_whitespace().chain(own.split_whitespace());
            for (key, value) in settings.filter_map(|setting| setting.split_once('=')) {
                case.set_setting(key, value).expect("the comparisons are tested");
            }
            case
        };
        self.runs.iter().map(run).collect()
    }
}

pub const RUN_NAMES: [&str; 3] = ["A", "B", "C"];

/// For each of several runs, its name and the settings in which they differ.
pub fn headings(cases: &[Case]) -> Vec<String> {
    let [first, _, ..] = cases else { return Vec::new() };
    let differs =
        |setting: &&Setting| cases.iter().any(|case| setting.get(&case.settings) != setting.get(&first.settings));
    let heading = |(name, case): (&str, &Case)| {
        let words: Vec<String> = SETTINGS.iter().filter(differs).map(|setting| case.describe(setting.key)).collect();
        format!("{name}: {}", if words.is_empty() { "no difference yet".into() } else { words.join(", ") })
    };
    RUN_NAMES.into_iter().zip(cases).map(heading).collect()
}
