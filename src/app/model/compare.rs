//! Words for how the runs of a comparison differ.

use crate::case::Case;
use crate::case::input::rounded;

pub const RUN_NAMES: [&str; 2] = ["A", "B"];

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
