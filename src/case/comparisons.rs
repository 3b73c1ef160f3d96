//! The ready-made comparisons: one preset, run side by side with different settings.

use super::compared::MAX_RUNS;
use super::definition::Case;
use super::document;
use super::input::{InputError, choose};
use super::presets;
use super::settings::{SETTINGS, Setting};

pub struct Comparison {
    pub name: &'static str,
    pub title: &'static str,
    /// What to look for.
    pub watch: &'static str,
    /// Words of the notices that it is there to show, besides that of a mesh which `watch` says is outgrown.
    pub explains: &'static [&'static str],
    preset: &'static str,
    /// Settings such as "degree=2 cells=12", for all runs and then for each.
    shared: &'static str,
    runs: &'static [&'static str],
    /// Lines of a `[view]`, laid over the preset's.
    view: &'static str,
}

/// The Orszag-Tang vortex is drawn by its current alone, on a scale that the tear cannot stretch.
const CURRENT_SHEETS: &str = r#"
    field = "current"
    range = [-16, 16]
    overlays = []
    plots = ["divergence", "energy"]"#;

pub const COMPARISONS: &[Comparison] = &[
    Comparison {
        name: "curl-vs-advective",
        title: "Why structure matters",
        watch: "One equation written in two ways, on a mesh that the flow outgrows. In the advective form the magnetic field B gains a divergence and the flow tears apart; the curl form runs on.",
        explains: &["run 2:"],
        preset: "orszag-tang",
        shared: "degree=2 cells=33 cfl=0.9 end_time=6 playback_speed=0.3",
        runs: &["form=curl", "form=advective"],
        view: CURRENT_SHEETS,
    },
    Comparison {
        name: "three-forms",
        title: "Three forms of one equation",
        watch: "Cleaning keeps div B at round-off but not the energy in balance, so once the flow outgrows the mesh it only puts the blow-up off.",
        explains: &["run 2:", "run 3:"],
        preset: "orszag-tang",
        shared: "degree=2 cells=25 cfl=0.9 end_time=6 playback_speed=0.4",
        runs: &["form=curl", "form=advective", "form=cleaned"],
        view: CURRENT_SHEETS,
    },
    Comparison {
        name: "three-forms-3d",
        title: "Three forms in 3D",
        watch: "No magnetic field here: the vortices outgrow the mesh, and of three forms only the curl form reaches the end.",
        explains: &["run 2:", "run 3:"],
        preset: "taylor-green-3d",
        shared: "degree=2 cells=9 viscosity=1e-3 cfl=0.9 end_time=10 playback_speed=0.8",
        runs: &["form=curl", "form=advective", "form=cleaned"],
        view: r#"plots = ["divergence", "energy"]"#,
    },
    Comparison {
        name: "incompatible-dissipation",
        title: "Compatible against incompatible dissipation",
        watch: "Both runs outgrow the mesh, and damp what it cannot hold. The pictures stay alike, while div ω of run 2 leaves round-off at once.",
        explains: &[],
        preset: "taylor-green-3d",
        shared: "degree=2 cells=9 viscosity=1e-2 end_time=6",
        runs: &["", "dissipation=incompatible"],
        view: r#"plots = ["divergence", "energy", "enstrophy"]"#,
    },
    Comparison {
        name: "unprepared-start",
        title: "Prepared against unprepared start",
        watch: "Each run keeps the div ω that it starts with.",
        explains: &[],
        preset: "taylor-green-3d",
        shared: "degree=2 cells=12 viscosity=0.04 end_time=4",
        runs: &["", "unprepared=true"],
        view: r#"plots = ["divergence", "energy", "enstrophy"]"#,
    },
    Comparison {
        name: "published-variant",
        title: "Published against default variant",
        watch: "The published scheme adds a small term δ to the equation of the velocity. That makes it too slow, as the error plot shows.",
        explains: &[],
        preset: "abc",
        shared: "degree=2 cells=12 end_time=2 cfl=0.45",
        runs: &["variant=published", "variant=default"],
        view: r#"plots = ["divergence", "energy", "errors"]"#,
    },
    Comparison {
        name: "low-vs-high-degree",
        title: "Low against high degree at equal unknowns",
        watch: "With the same number of unknowns, the spirals outgrow the low degree, and the high degree keeps them.",
        explains: &[],
        preset: "shear-layer",
        shared: "",
        runs: &["degree=1 cells=60", "degree=4 cells=24"],
        view: r#"plots = ["divergence", "enstrophy", "dissipation"]"#,
    },
    Comparison {
        name: "stabilisation-off",
        title: "Stabilisation on against off at N = 3",
        watch: "The spirals outgrow the mesh. Without the stabilisation, noise takes over although the divergence stays at round-off.",
        explains: &[],
        preset: "shear-layer",
        shared: "degree=3 viscosity=1e-6 cfl=0.9 end_time=8",
        runs: &["", "stabilisation=0"],
        view: r#"
            range = [-5, 5]
            plots = ["divergence", "enstrophy", "spectrum"]"#,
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
            case.description = self.watch.into();
            let settings = self.shared.split_whitespace().chain(own.split_whitespace());
            for (key, value) in settings.filter_map(|setting| setting.split_once('=')) {
                case.set_setting(key, value).expect("the comparisons are tested");
            }
            let view = document::parse(self.view).expect("the comparisons are tested");
            let entries = view.entries().into_iter().flatten();
            entries.for_each(|entry| case.view.set(entry).expect("the comparisons are tested"));
            case
        };
        self.runs.iter().map(run).collect()
    }
}

/// Numbers, since B is the magnetic field and c the dye.
pub const RUN_NAMES: [&str; MAX_RUNS] = ["1", "2", "3"];

/// For each of several runs, its name and the settings in which they differ.
pub fn headings(cases: &[Case]) -> Vec<String> {
    let [first, _, ..] = cases else { return Vec::new() };
    let differs =
        |setting: &&Setting| cases.iter().any(|case| setting.get(&case.settings) != setting.get(&first.settings));
    let heading = |(name, case): (&str, &Case)| {
        let words: Vec<String> = SETTINGS.iter().filter(differs).map(|setting| case.describe(setting.key)).collect();
        format!("Run {name}: {}", if words.is_empty() { "no difference yet".into() } else { words.join(", ") })
    };
    RUN_NAMES.into_iter().zip(cases).map(heading).collect()
}
