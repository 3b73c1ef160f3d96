//! summary.json

use super::history::Row;
use crate::case::Case;
use crate::case::settings::KEYS;
use crate::flow::errors::Errors;
use serde_json::{Map, Value, json};

/// How a run went, beside its last row.
pub struct Outcome<'a> {
    pub status: &'a str,
    pub setup_seconds: f64,
    pub stepping_seconds: f64,
    pub notices: &'a [String],
}

pub fn summary(case: &Case, last: &Row, outcome: &Outcome) -> Value {
    let (mesh, diagnostics) = (case.mesh(), &last.diagnostics);
    let mut summary = json!({
        "name": case.name,
        "status": outcome.status,
        "steps": diagnostics.step,
        "time": diagnostics.time,
        "setup_seconds": outcome.setup_seconds,
        "stepping_seconds": outcome.stepping_seconds,
        "planar": mesh.planar,
        "unknowns": mesh.unknowns(),
        "energy": diagnostics.energy,
        "enstrophy": diagnostics.enstrophy,
        "settings": settings(case),
        "notices": outcome.notices,
    });
    let known = Errors::NAMES
        .into_iter()
        .zip(last.errors.values())
        .filter_map(|(name, value)| Some((name.into(), value?.into())));
    let errors: Map<String, Value> = known.collect();
    if !errors.is_empty() {
        summary["errors"] = errors.into();
    }
    summary
}

/// The settings as they were in force. JSON has no infinity, so that is the string "inf".
fn settings(case: &Case) -> Map<String, Value> {
    let settings = &case.settings;
    let value = |key: &str| match key {
        "cells" => json!(settings.cells),
        "time_order" => json!(settings.parameters.time_order(settings.degree)),
        "stabilisation" => json!(settings.parameters.stabilisation()),
        "threads" => json!(rayon::current_num_threads()),
        _ => settings.text(key).map_or(Value::Null, |text| serde_json::from_str(&text).unwrap_or(Value::String(text))),
    };
    KEYS.iter().map(|&key| (key.into(), value(key))).collect()
}
