//! The settings as the solver and the window read them.

use crate::physics::{Dissipation, Parameters, Solver};

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub degree: usize,
    pub cells: [usize; 3],
    pub parameters: Parameters,
    pub end_time: f64,
    pub solver: Solver,
    /// `None` takes every core.
    pub threads: Option<usize>,
    pub unprepared: bool,
    pub full_3d: bool,
    /// Keeps the component across a plane, whether or not anything calls for it.
    pub three_components: bool,
    /// Simulated time per second in the window; infinite for as fast as possible.
    pub playback_speed: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            degree: 4,
            cells: [16; 3],
            parameters: Parameters::default(),
            end_time: 10.0,
            solver: Solver::Auto,
            threads: None,
            unprepared: false,
            full_3d: false,
            three_components: false,
            playback_speed: 1.0,
        }
    }
}

impl Settings {
    /// What a user should know before running with these settings.
    pub fn warnings(&self, planar_flow: bool) -> Vec<String> {
        let parameters = &self.parameters;
        let incompatible = parameters.dissipation == Dissipation::Incompatible;
        let warnings = [
            (parameters.time_order(self.degree) == 1, "time order 1 is unstable without enough viscosity"),
            (
                parameters.time_order == Some(2) && !parameters.long_steps,
                "time order 2 amplifies every undamped wave, and can blow up in a steady stream; order 3 does not",
            ),
            (
                parameters.implicit_stabilisation,
                "implicit stabilisation can amplify ripples in a steady stream; the explicit one does not",
            ),
            (
                parameters.long_steps && parameters.time_order.is_some_and(|order| order != 2),
                "long steps are of time order 2, so the order that is set has no effect",
            ),
            (
                incompatible && (parameters.stabilisation() == 0.0 || self.degree == 0),
                "incompatible dissipation replaces the stabilisation, which is zero here, so it has no effect",
            ),
            (
                planar_flow && (incompatible || self.unprepared),
                "in a planar flow div ω vanishes identically, so the broken structure cannot show",
            ),
        ];
        warnings.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()).collect()
    }
}
