//! Two runs side by side: the ready-made pairs, and words for how two runs differ.

use super::chart::Chart::{self, Dissipation, Divergence, Energy, Enstrophy, Errors, Spectrum};
use crate::case::input::rounded;
use crate::case::{Case, presets};

pub const RUN_NAMES: [&str; 2] = ["A", "B"];

pub struct Pair {
    pub label: &'static str,
    pub watch: &'static str,
    preset: &'static str,
    /// For both runs, and then for the second.
    settings: [&'static [(&'static str, &'static str)]; 2],
    pub charts: [Chart; 3],
}

pub const PAIRS: [Pair; 5] = [
    Pair {
        label: "Compatible against incompatible dissipation",
        watch: "The pictures stay alike, while div ω of the second run leaves round-off at once.",
        preset: "taylor-green-3d",
        settings: [&[("degree", "2"), ("end_time", "6")], &[("dissipation", "incompatible")]],
        charts: [Divergence, Energy, Enstrophy],
    },
    Pair {
        label: "Prepared against unprepared start",
        watch: "Each run keeps the div ω that it starts with.",
        preset: "taylor-green-3d",
        settings: [&[("degree", "2"), ("end_time", "6")], &[("unprepared", "true")]],
        charts: [Divergence, Energy, Enstrophy],
    },
    Pair {
        label: "Published against default variant",
        watch: "The paper's regularisation δ makes the velocity too slow, which the error plot shows.",
        preset: "abc",
        settings: [
            &[("degree", "2"), ("cells", "12"), ("end_time", "2"), ("variant", "published"), ("cfl", "0.45")],
            &[("variant", "default")],
        ],
        charts: [Divergence, Energy, Errors],
    },
    Pair {
        label: "Low against high degree at equal unknowns",
        watch: "With the same number of values, the high degree keeps the thin spirals.",
        preset: "shear-layer",
        settings: [&[("degree", "1"), ("cells", "60")], &[("degree", "4"), ("cells", "24")]],
        charts: [Divergence, Enstrophy, Dissipation],
    },
    Pair {
        label: "Stabilisation on against off at N = 3",
        watch: "Without it, grid noise takes over although the divergence stays at round-off.",
        preset: "shear-layer",
        settings: [&[("degree", "3"), ("viscosity", "1e-6"), ("end_time", "8")], &[("stabilisation", "0")]],
        charts: [Divergence, Enstrophy, Spectrum],
    },
];

impl Pair {
    pub fn cases(&self) -> [Case; 2] {
        let mut case = presets::load(self.preset).expect("the pairs are tested");
        case.description = self.watch.into();
        self.settings.map(|settings| {
            settings.iter().for_each(|(key, value)| case.set_setting(key, value).expect("the pairs are tested"));
            case.clone()
        })
    }
}

/// One setting of a case, in a few words.
pub fn describe(key: &str, case: &Case) -> String {
    let (settings, text) = (&case.settings, case.settings.text(key).unwrap_or_default());
    let (parameters, either) =
        (&settings.parameters, |flag: bool, yes: &str, no: &str| (if flag { yes } else { no }).to_owned());
    match key {
        "degree" => format!("N = {text}"),
        "cells" => format!("{} cells", text.split(',').take(case.mesh().dimensions()).collect::<Vec<_>>().join("×")),
        "viscosity" => format!("ν = {}", rounded(parameters.viscosity, 3)),
        "mesh_reynolds" => either(
            parameters.mesh_reynolds.is_finite(),
            &format!("Re_h = {}", rounded(parameters.mesh_reynolds, 3)),
            "Re_h off",
        ),
        "cfl" => format!("CFL {}", rounded(parameters.cfl, 3)),
        "time_order" => format!("time order {}", parameters.time_order(settings.degree)),
        "stabilisation" => either(
            parameters.stabilisation() > 0.0,
            &format!("stabilisation {}", rounded(parameters.stabilisation(), 3)),
            "stabilisation off",
        ),
        "variant" | "dissipation" | "solver" => format!("{text} {key}"),
        "unprepared" => either(settings.unprepared, "unprepared start", "prepared start"),
        "full_3d" => either(settings.full_3d, "full 3D", "planar reduction"),
        _ => format!("{} {text}", key.replace('_', " ")).trim_end().into(),
    }
}

/// For each of two runs, its name and the settings in which it differs from the other.
pub fn headings(cases: &[Case]) -> Vec<String> {
    let [first, second] = cases else { return Vec::new() };
    let heading = |(name, case): (&str, &Case)| {
        let differences: Vec<String> =
            first.settings.differences(&second.settings).map(|key| describe(key, case)).collect();
        format!("{name}:  {}", if differences.is_empty() { "no difference yet".into() } else { differences.join(", ") })
    };
    RUN_NAMES.into_iter().zip(cases).map(heading).collect()
}
