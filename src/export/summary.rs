//! summary.json says how a run was set up, and how it ended.

use super::grid::SampleGrid;
use super::history::Row;
use super::named::PRESSURE_DEFINITION;
use crate::case::Case;
use crate::solid::Wake;
use serde_json::{Map, Value, json};

/// How a run went, beside its last row.
pub struct Outcome<'a> {
    pub status: &'a str,
    pub setup_seconds: f64,
    pub stepping_seconds: f64,
    pub notices: &'a [String],
    /// Those of the notices that are about the start of the flow. `--resume` passes them on.
    pub start_notices: &'a [String],
    /// Those of the notices that say what the history or the snapshots lack. A restart passes them on.
    pub gaps: &'a [String],
    /// The grid of the arrays that it writes.
    pub sample: Option<SampleGrid>,
}

pub fn summary(case: &Case, last: &Row, outcome: &Outcome) -> Value {
    let mesh = case.mesh();
    let diagnostics = &last.diagnostics;
    let mut summary = json!({
        "name": case.name,
        "status": outcome.status,
        "steps": diagnostics.step,
        "time": diagnostics.time,
        "setup_seconds": outcome.setup_seconds,
        "stepping_seconds": outcome.stepping_seconds,
        "planar": mesh.planar,
        "domain": { "min": mesh.min, "max": mesh.position([1.0; 3]), "cells": case.settings.cells },
        "unknowns": mesh.unknowns(),
        "energy": diagnostics.energy,
        "enstrophy": diagnostics.enstrophy,
        "settings": case.settings.to_json(),
        "pressure_definition": PRESSURE_DEFINITION,
        "notices": outcome.notices,
    });
    let known = last.errors.columns().filter_map(|(name, value)| Some((name.into(), value?.into())));
    let errors: Map<String, Value> = known.collect();
    if !errors.is_empty() {
        summary["errors"] = errors.into();
    }
    if !outcome.start_notices.is_empty() {
        summary["start_notices"] = outcome.start_notices.into();
    }
    if !outcome.gaps.is_empty() {
        summary["gaps"] = outcome.gaps.into();
    }
    let arrays = case.initial.iter().filter_map(|given| Some((given.key.name.into(), json!(given.reading()?))));
    let arrays: Map<String, Value> = arrays.collect();
    if !arrays.is_empty() {
        summary["arrays"] = arrays.into();
    }
    if let Some(grid) = outcome.sample {
        summary["sample"] = json!({ "counts": grid.counts, "points": grid.placement_name() });
    }
    summary
}

/// Adds the coefficients of the solids that face a stream, with the length and the speed that they use.
pub fn add_wakes(summary: &mut Value, wakes: &[Wake]) {
    for wake in wakes {
        summary["solids"][&wake.name] = json!({
            "drag_coefficient": wake.drag,
            "lift_coefficient": wake.lift,
            "greatest_drag_coefficient": wake.greatest_drag,
            "greatest_lift_coefficient": wake.greatest_lift,
            "lift_amplitude": wake.lift_amplitude,
            "strouhal_number": wake.strouhal,
            "reference_length": wake.length,
            "reference_length_is": wake.meaning,
            "reference_area": wake.area,
            "reference_speed": wake.speed,
            "reference_speed_is": "mean speed of the inflow",
        });
    }
}
