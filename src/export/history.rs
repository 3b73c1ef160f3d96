//! The measurements of a run, row by row, and their CSV form.

use crate::case::Case;
use crate::flow::errors::Errors;
use crate::flow::{Diagnostics, Simulation};
use crate::linear::SolveError;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Row {
    pub diagnostics: Diagnostics,
    pub errors: Errors,
}

type Column = (&'static str, fn(&Diagnostics) -> f64);

const COLUMNS: [Column; 13] = [
    ("step", |d| d.step as f64),
    ("time", |d| d.time),
    ("dt", |d| d.dt),
    ("energy", |d| d.energy),
    ("enstrophy", |d| d.enstrophy),
    ("div_vorticity", |d| d.div_vorticity),
    ("div_velocity", |d| d.div_velocity),
    ("div_stream", |d| d.div_stream),
    ("plain_div_vorticity", |d| d.plain_div_vorticity),
    ("plain_div_velocity", |d| d.plain_div_velocity),
    ("dissipation", |d| d.physical_dissipation + d.numerical_dissipation),
    ("physical_dissipation", |d| d.physical_dissipation),
    ("numerical_dissipation", |d| d.numerical_dissipation),
];

impl Row {
    pub fn measure(case: &Case, simulation: &mut Simulation) -> Result<Self, SolveError> {
        Ok(Self { diagnostics: simulation.diagnostics()?, errors: simulation.errors(case)? })
    }

    /// Every column by name; an error is missing where no exact solution is known.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        let measured = COLUMNS.iter().map(|(name, value)| (*name, Some(value(&self.diagnostics))));
        measured.chain(Errors::NAMES.into_iter().zip(self.errors.values()))
    }

    /// The header of a file whose first row this is.
    pub fn csv_header(&self) -> String {
        self.columns().filter(|(_, value)| value.is_some()).map(|(name, _)| name).collect::<Vec<_>>().join(",")
    }

    /// This row in the columns of the `first`, with every digit.
    pub fn csv_line(&self, first: &Self) -> String {
        let kept = self.columns().zip(first.columns()).filter(|(_, (_, value))| value.is_some());
        let text = |((name, value), _): ((&str, Option<f64>), _)| match value {
            Some(value) if name == "step" => value.to_string(),
            value => value.map(crate::case::input::exact_number).unwrap_or_default(),
        };
        kept.map(text).collect::<Vec<_>>().join(",")
    }
}
