//! The five tables, and the verdict on each entry.

use super::model;
use super::published::{self, Row};
use super::studies::{abc_case, final_errors, operator_errors, regularisation_residuals};
use crate::flow::errors::Errors;
use anyhow::Result;
use serde::Serialize;

/// The relative difference within which two values agree.
pub const TOLERANCE: f64 = 0.01;

pub struct Table {
    pub name: &'static str,
    pub title: &'static str,
    pub quantities: &'static [&'static str],
    pub rows: &'static [Row],
    /// What is known about the entries that differ from the paper.
    pub differences: &'static str,
    compute: fn(usize, usize) -> Result<Vec<f64>>,
}

const ABC_DIFFERENCES: &str = "The paper stops GMRES at a residual of h^(N+2) and starts differently, while these solves are \
    exact; that is the likely reason why its errors, of vorticity above all, are mostly larger.";

pub const TABLES: [Table; 5] = [
    Table {
        name: "operators",
        title: "Curl of a smooth field",
        quantities: &["velocity_l1", "velocity_max", "stream_l1", "stream_max"],
        rows: published::OPERATORS,
        differences: "The printed stream_max for N = 2 on 12³ breaks the table's own order of 3; the computed one fits it.",
        compute: |degree, cells| Ok(operator_errors(degree, cells).into()),
    },
    Table {
        name: "regularisation",
        title: "Residual of the δ-regularised solve",
        quantities: &["residual_delta_n_plus_1", "residual_delta_n"],
        rows: published::REGULARISATION,
        differences: "On 8³ the paper's GMRES tolerance h^(N+2) is as large as the residual itself, which is the likely reason.",
        compute: regularisation_residuals,
    },
    Table {
        name: "abc_inviscid",
        title: "ABC flow, inviscid",
        quantities: &Errors::NAMES,
        rows: published::ABC_INVISCID,
        differences: ABC_DIFFERENCES,
        compute: |degree, cells| final_errors(&abc_case("inviscid", degree, cells)?),
    },
    Table {
        name: "abc_mesh_reynolds",
        title: "ABC flow with artificial viscosity",
        quantities: &Errors::NAMES,
        rows: published::ABC_MESH_REYNOLDS,
        differences: "As for the inviscid flow. Also, vorticity_max for N = 2 on 16³ is printed as 1.1244e-4, where the \
            paper's own order of 4.05 implies 1.1244e-3.",
        compute: |degree, cells| final_errors(&abc_case("mesh-reynolds", degree, cells)?),
    },
    Table {
        name: "abc_viscous",
        title: "ABC flow, ν = 0.01",
        quantities: &Errors::NAMES,
        rows: published::ABC_VISCOUS,
        differences: "As for the inviscid flow.",
        compute: |degree, cells| final_errors(&abc_case("viscous", degree, cells)?),
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// It agrees with the paper, and with the model where that was run.
    MatchesPaper,
    /// It differs from the paper exactly as the independent model does.
    MatchesModel,
    Mismatch,
}

impl Verdict {
    pub fn of(computed: f64, published: f64, model: Option<f64>) -> Self {
        let agrees = |reference: f64| (computed / reference - 1.0).abs() <= TOLERANCE;
        match (agrees(model.unwrap_or(published)), agrees(published)) {
            (false, _) => Self::Mismatch,
            (true, true) => Self::MatchesPaper,
            (true, false) => Self::MatchesModel,
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub table: &'static str,
    pub degree: usize,
    pub cells: usize,
    pub quantity: &'static str,
    pub computed: f64,
    pub published: f64,
    pub model: Option<f64>,
    /// The order of convergence from the next coarser mesh.
    pub order: Option<f64>,
    pub published_order: Option<f64>,
    pub verdict: Verdict,
}

impl Table {
    /// All rows, or the two coarsest of each degree.
    pub fn selected(&self, full: bool) -> impl Iterator<Item = &'static Row> {
        let by_degree = self.rows.chunk_by(|a, b| a.degree == b.degree);
        by_degree.flat_map(move |rows| if full { rows } else { &rows[..2] })
    }

    /// Computes `row`, taking the orders from the `earlier` entries.
    pub fn entries(&self, row: &Row, earlier: &[Entry]) -> Result<Vec<Entry>> {
        let computed = (self.compute)(row.degree, row.cells)?;
        let entry = |(column, &quantity): (usize, &&'static str)| {
            let computed = computed[column];
            let published = row.published[column];
            let model = model::value(self.name, row.degree, row.cells, quantity);
            let coarser = earlier
                .iter()
                .rfind(|entry| (entry.table, entry.degree, entry.quantity) == (self.name, row.degree, quantity));
            let order = |coarser: &Entry, ratio: f64| ratio.ln() / (row.cells as f64 / coarser.cells as f64).ln();
            Entry {
                table: self.name,
                degree: row.degree,
                cells: row.cells,
                quantity,
                computed,
                published,
                model,
                order: coarser.map(|coarser| order(coarser, coarser.computed / computed)),
                published_order: coarser.map(|coarser| order(coarser, coarser.published / published)),
                verdict: Verdict::of(computed, published, model),
            }
        };
        Ok(self.quantities.iter().enumerate().map(entry).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_two_percent_off_is_a_mismatch_even_beside_the_paper() {
        assert_eq!(Verdict::of(1.005, 1.0, None), Verdict::MatchesPaper);
        assert_eq!(Verdict::of(1.02, 1.0, None), Verdict::Mismatch);
        assert_eq!(Verdict::of(0.7, 1.0, Some(0.7)), Verdict::MatchesModel);
        assert_eq!(Verdict::of(1.0, 1.0, Some(0.7)), Verdict::Mismatch);
        assert_eq!(Verdict::of(f64::NAN, 1.0, None), Verdict::Mismatch);
    }
}
