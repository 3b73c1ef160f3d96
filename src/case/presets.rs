//! The cases that are built into the program.

use super::definition::Case;
use super::input::{InputError, choose};
use std::sync::LazyLock;

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub const DEFAULT: &str = "shear-layer";

/// Pairs each name with the text of the TOML file of that name in a folder of the project.
macro_rules! embedded {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $folder, "/", $name, ".toml")))),*]
    };
}
#[cfg(feature = "gui")]
pub(crate) use embedded;

/// The presets by topic, each as its name and the text of its file.
pub const TOPICS: &[(&str, &[(&str, &str)])] = &[
    ("Vortices in the plane", embedded!["presets": "shear-layer", "vortex-merger", "colliding-dipoles", "still-fluid"]),
    ("Turbulence and mixing", embedded!["presets": "turbulence-2d", "forced-turbulence", "kolmogorov", "dye-mixing"]),
    (
        "Obstacles and walls",
        embedded!["presets": "cylinder", "cylinder-in-channel", "wing", "sphere", "cavity", "channel"],
    ),
    ("Convection between walls", embedded!["presets": "rayleigh-benard", "heated-cavity", "lock-exchange"]),
    ("Magnetic fields", embedded!["presets": "orszag-tang", "alfven-wave", "magnetic-islands", "orszag-tang-3d"]),
    ("Buoyancy", embedded!["presets": "rising-bubble", "stratified-shear", "internal-waves"]),
    ("Rotation", embedded!["presets": "rossby-waves", "zonal-jets", "inertial-waves"]),
    ("Three dimensions", embedded!["presets": "taylor-green-3d", "taylor-green-re1600", "vortex-ring"]),
    ("Exact solutions", embedded!["presets": "taylor-green", "abc"]),
    (
        "The paper's runs",
        embedded!["presets":
            "paper-abc-inviscid-n1",
            "paper-abc-inviscid-n2",
            "paper-abc-mesh-reynolds-n1",
            "paper-abc-mesh-reynolds-n2",
            "paper-abc-viscous-n1",
            "paper-abc-viscous-n2",
            "paper-taylor-green-viscous",
            "paper-taylor-green-low-viscosity",
            "paper-shear-layer-viscous",
            "paper-shear-layer-low-viscosity",
        ],
    ),
];

/// Those of all topics.
pub static PRESETS: LazyLock<Vec<(&str, &str)>> =
    LazyLock::new(|| TOPICS.iter().flat_map(|(_, presets)| presets.iter().copied()).collect());

/// The case file of a preset.
pub fn text(name: &str) -> Result<&'static str, InputError> {
    choose("preset", &name.replace('_', "-"), &PRESETS).map_err(InputError::new)
}

pub fn load(name: &str) -> Result<Case, InputError> {
    Case::parse(text(name)?)
}

#[cfg(feature = "gui")]
pub fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|(name, _)| *name)
}

/// Every preset with its name.
pub fn all() -> impl Iterator<Item = (&'static str, Case)> {
    PRESETS.iter().map(|(name, text)| (*name, Case::parse(text).expect("the presets are tested")))
}
