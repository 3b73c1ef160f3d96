//! The cases that are built into the program.

use super::definition::Case;
use super::input::{InputError, choose};

pub const DEFAULT: &str = "shear-layer";

/// Pairs each name with the text of the TOML file of that name in a folder of the project.
macro_rules! embedded {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $folder, "/", $name, ".toml")))),*]
    };
}
#[cfg(feature = "gui")]
pub(crate) use embedded;

pub const PRESETS: &[(&str, &str)] = embedded!["presets":
    "shear-layer",
    "taylor-green",
    "abc",
    "taylor-green-3d",
    "taylor-green-re1600",
    "vortex-merger",
    "colliding-dipoles",
    "turbulence-2d",
    "vortex-ring",
    "still-fluid",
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
];

/// The case file of a preset.
pub fn text(name: &str) -> Result<&'static str, InputError> {
    choose("preset", &name.replace('_', "-"), PRESETS).map_err(InputError::new)
}

pub fn load(name: &str) -> Result<Case, InputError> {
    Case::parse(text(name)?)
}

/// Every preset with its name.
pub fn all() -> impl Iterator<Item = (&'static str, Case)> {
    PRESETS.iter().map(|(name, text)| (*name, Case::parse(text).expect("the presets are tested")))
}
