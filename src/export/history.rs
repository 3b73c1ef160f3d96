//! The measurements of a run, row by row, and their CSV form.

use crate::case::Case;
use crate::flow::errors::Errors;
use crate::flow::{Diagnostics, Simulation};
use crate::linear::SolveError;
use crate::physics::COLUMNS;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub diagnostics: Diagnostics,
    pub errors: Errors,
}

/// The columns that come before the errors. Those that follow are the rest of the equations' own.
const LEADING: [&str; 13] = [
    "step",
    "time",
    "dt",
    "energy",
    "enstrophy",
    "div_vorticity",
    "div_velocity",
    "div_stream",
    "plain_div_vorticity",
    "plain_div_velocity",
    "dissipation",
    "physical_dissipation",
    "numerical_dissipation",
];

impl Row {
    pub fn measure(case: &Case, simulation: &mut Simulation) -> Result<Self, SolveError> {
        Self::measure_noting(case, simulation, || {})
    }

    /// As [`Simulation::diagnostics_noting`].
    pub fn measure_noting(
        case: &Case,
        simulation: &mut Simulation,
        on_next_step: impl FnOnce() + Send,
    ) -> Result<Self, SolveError> {
        // The diagnostics come last, since they leave the next step begun.
        Ok(Self { errors: simulation.errors(case)?, diagnostics: simulation.diagnostics_noting(on_next_step)? })
    }

    /// Every column that some flow has, by name, with its value if this one has it.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        let measured = |name| (name, self.diagnostics.get(name));
        let errors = Errors::NAMES.len();
        let added = COLUMNS.iter().map(|column| column.name).filter(|name| !LEADING.contains(name));
        let leading = LEADING.into_iter().map(measured).chain(self.errors.columns().take(errors));
        let boundary = self.diagnostics.boundary.iter().map(|(name, value)| (name, Some(value)));
        leading.chain(added.map(measured)).chain(self.errors.columns().skip(errors)).chain(boundary)
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.diagnostics.get(name).or_else(|| self.errors.columns().find(|(known, _)| *known == name)?.1)
    }

    /// The columns in which any of the `rows` has a value. Those that only some flows know, as of a solid, come last.
    pub fn columns_used<'a>(rows: impl Iterator<Item = &'a Self>) -> Vec<&'static str> {
        let mut used = Vec::new();
        for (name, value) in rows.flat_map(Self::columns) {
            if value.is_some() && !used.contains(&name) {
                used.push(name);
            }
        }
        let common: Vec<&str> = Self::default().columns().map(|(name, _)| name).collect();
        used.sort_by_key(|name| common.iter().position(|known| known == name).unwrap_or(common.len()));
        used
    }

    /// The title of a column and, for those of the equations, a line on what it is.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn describe(name: &'static str) -> (&'static str, &'static str) {
        if name == "dt" {
            return ("Time step Δt", "The length of the step that led to each moment.");
        }
        COLUMNS.iter().find(|column| column.name == name).map_or((name, ""), |column| (column.title, column.help))
    }

    /// The header of a file whose first row this is.
    pub fn csv_header(&self) -> String {
        self.columns().filter(|(_, value)| value.is_some()).map(|(name, _)| name).collect::<Vec<_>>().join(",")
    }

    /// This row in the columns of the `first`, with every digit.
    pub fn csv_line(&self, first: &Self) -> String {
        let text = |(name, _): (&str, _)| match self.get(name) {
            Some(value) if name == "step" => value.to_string(),
            value => value.map(crate::case::input::exact_number).unwrap_or_default(),
        };
        first.columns().filter(|(_, value)| value.is_some()).map(text).collect::<Vec<_>>().join(",")
    }
}
