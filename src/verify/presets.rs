//! Running a preset to its end, to see that it gets there with its structure whole and with no warning.

use crate::case::Case;
use crate::dg::field::max_abs;
use crate::flow::{Simulation, Watch};
use crate::physics::COLUMNS;
use anyhow::Result;

const ROUND_OFF: f64 = 1e-11;
/// The divergences are measured this many steps apart, and at the end.
const STRIDE: u64 = 10;

#[derive(Default)]
pub struct Run {
    pub steps: u64,
    pub time: f64,
    /// The largest compatible divergence of any field at any time.
    pub divergence: f64,
    /// Why it stopped, and every notice that a user would get and that its description does not explain.
    pub complaints: Vec<String>,
    /// As its description says.
    pub has_outgrown_mesh: bool,
}

impl Run {
    pub fn of(case: &Case) -> Self {
        let mut run = Self { complaints: case.warnings(), ..Self::default() };
        if let Err(error) = run.follow(case) {
            run.complaints.push(error.to_string());
        }
        run
    }

    fn follow(&mut self, case: &Case) -> Result<()> {
        let (mut simulation, notices) = Simulation::start(case, &Watch::default())?;
        self.complaints.extend(notices);
        loop {
            self.steps = simulation.progress().steps;
            self.time = simulation.time();
            let has_ended = self.time >= case.settings.end_time;
            if has_ended || self.steps.is_multiple_of(STRIDE) {
                let measured = simulation.diagnostics()?;
                let names = COLUMNS.iter().map(|column| column.name).filter(|name| name.starts_with("div_"));
                let divergences: Vec<f64> = names.filter_map(|name| measured.get(name)).collect();
                self.divergence = max_abs(&[self.divergence, max_abs(&divergences)]);
            }
            if has_ended {
                let is_explained =
                    |notice: &String| case.explained_notices().iter().any(|words| notice.contains(words));
                let (explained, others): (Vec<_>, Vec<_>) = simulation.notices().into_iter().partition(is_explained);
                self.has_outgrown_mesh = !explained.is_empty();
                self.complaints.extend(others);
                return Ok(());
            }
            simulation.step(case.settings.end_time)?;
        }
    }

    pub fn passes(&self) -> bool {
        self.complaints.is_empty() && self.divergence < ROUND_OFF
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::preset;

    #[test]
    fn a_run_fails_if_it_blows_up_or_loses_its_structure() {
        let whole = Run::of(&preset("taylor-green-3d", "degree=2 cells=6 end_time=1"));
        assert!(whole.passes() && whole.time == 1.0);
        let broken = Run::of(&preset("taylor-green-3d", "degree=2 cells=6 end_time=1 dissipation=incompatible"));
        assert!(!broken.passes() && broken.complaints.is_empty());
        let magnetic = Run::of(&preset("orszag-tang", "degree=2 cells=12 end_time=0.3 form=advective"));
        assert!(magnetic.divergence > 1e-6);
        let blown = Run::of(&preset("shear-layer", "cells=16 cfl=8"));
        assert!(!blown.passes() && blown.time < 12.0);
    }

    #[test]
    fn a_run_may_outgrow_its_mesh_only_if_its_description_says_so() {
        let mut case = preset("shear-layer", "degree=2 cells=20 end_time=6");
        assert!(Run::of(&case).complaints.iter().any(|complaint| complaint.contains("outgrown")));
        case.description = "The braids outgrow the mesh.".into();
        let explained = Run::of(&case);
        assert!(explained.passes() && explained.has_outgrown_mesh, "{:?}", explained.complaints);
    }
}
