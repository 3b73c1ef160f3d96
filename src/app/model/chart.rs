//! The plots that can be chosen, and the user's choices within each.

use super::columns::is_error;
use crate::case::input::choose;
use crate::export::history::Row;
use crate::physics::{COLUMNS, Measure, Plot};
use crate::solid::{BOUNDARY_POWER, SLIP};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Chart {
    Divergence,
    Energy,
    Dissipation,
    Budget,
    Errors,
    Loads,
    Spectrum,
    Cut,
    Probes,
    /// Any one column of the history.
    Column(&'static str),
}

/// The plots that are more than one column: each with its name in files, its title, and what it shows.
#[rustfmt::skip]
const COMPOSED: &[(Chart, &str, &str, &str)] = &[
    (Chart::Divergence, "divergence", "Divergence", "Divergence is fluid, or field, appearing from nowhere. This is the largest at any node, measured on what the solver holds."),
    (Chart::Energy, "energy", "Energy", "The mean kinetic energy ½|u|², and any other kind of energy that the flow has."),
    (Chart::Dissipation, "dissipation", "Dissipation", "How fast energy is lost: to real friction, and to the damping that the method adds."),
    (Chart::Budget, "budget", "Energy budget", "How fast the energy changes, beside what is put in less what is lost. The two curves should lie on each other."),
    (Chart::Errors, "errors", "Errors", "How far the computed flow is from the exact solution."),
    (Chart::Loads, "loads", "Loads on solids", "The force of the fluid on each solid; in a stream, as coefficients of drag and lift."),
    (Chart::Spectrum, "spectrum", "Spectrum", "How the energy is shared between large eddies, on the left, and small ones, on the right."),
    (Chart::Cut, "cut", "Cut", "The velocity along a line, which you can drag on the slice."),
    (Chart::Probes, "probes", "Probes", "The values at the points that you have pinned with the Probe tool."),
];

/// More would leave none of them readable.
pub const MAX_CHARTS: usize = 4;

/// Whether one of the composed plots has this column among its curves, or along its axis.
fn is_covered(name: &str) -> bool {
    match COLUMNS.iter().find(|column| column.name == name) {
        Some(column) => column.plot != Plot::Own,
        None => {
            let is_load = ["_force_", "_torque_"].iter().any(|load| name.contains(load));
            ["step", "time", BOUNDARY_POWER].contains(&name)
                || name.ends_with("dissipation")
                || is_error(name)
                || is_load
        }
    }
}

/// The name of a scalar stands for the plot of its variance.
fn variances() -> impl Iterator<Item = (&'static str, Chart)> {
    COLUMNS.iter().filter_map(|column| match column.sum {
        [(_, Measure::Variance(field))] if column.plot == Plot::Own => Some((field.name, Chart::Column(column.name))),
        _ => None,
    })
}

impl Chart {
    pub const ENSTROPHY: Self = Self::Column("enstrophy");

    pub fn parse(name: &str) -> Result<Self, String> {
        let composed = COMPOSED.iter().map(|&(chart, name, ..)| (name, chart));
        let columns = Row::default().columns().map(|(name, _)| (name, Self::Column(name))).collect::<Vec<_>>();
        let named: Vec<_> = composed.chain(variances()).chain(columns).chain([(SLIP, Self::Column(SLIP))]).collect();
        choose("plot", &name.replace('-', "_"), &named)
    }

    /// The plots of a flow whose history has rows like this one.
    pub fn available(row: &Row) -> Vec<Self> {
        let columns = || row.columns().filter_map(|(name, value)| value.and(Some(name)));
        let has_errors = columns().any(is_error);
        let composed = COMPOSED.iter().map(|&(chart, ..)| chart).filter(|&chart| chart != Self::Errors || has_errors);
        let mut charts: Vec<Self> = composed.collect();
        charts.retain(|&chart| chart != Self::Loads || row.get(SLIP).is_some());
        charts.splice(2..2, columns().filter(|name| !is_covered(name)).map(Self::Column));
        charts
    }

    fn words(self) -> (&'static str, &'static str, &'static str) {
        let composed = COMPOSED.iter().find(|(chart, ..)| *chart == self);
        match (self, composed) {
            (Self::Column(SLIP), _) => (
                SLIP,
                "Slip in solids",
                "The greatest speed of the fluid inside a solid, relative to it. It should be small.",
            ),
            (Self::Column(name), _) => {
                let (title, help) = Row::describe(name);
                (name, title, help)
            }
            (_, composed) => composed.map_or(Default::default(), |&(_, name, title, tooltip)| (name, title, tooltip)),
        }
    }

    /// In files.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn title(self) -> &'static str {
        self.words().1
    }

    pub fn tooltip(self) -> &'static str {
        self.words().2
    }
}

/// Shows or hides `chart`. One more than fits replaces the one that was shown first, after the divergence.
pub fn toggle(charts: &mut Vec<Chart>, chart: Chart) {
    match charts.iter().position(|&shown| shown == chart) {
        Some(index) => drop(charts.remove(index)),
        None => charts.push(chart),
    }
    if charts.len() > MAX_CHARTS {
        charts.remove(usize::from(charts[0] == Chart::Divergence));
    }
}

/// The switches within plots that the user has set: their curves by name, and [`Self::LOGARITHMIC`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Switches(Vec<(Chart, String, bool)>);

impl Switches {
    pub const LOGARITHMIC: &'static str = "log";

    pub fn get(&self, chart: Chart, name: &str) -> Option<bool> {
        self.0.iter().find(|switch| (switch.0, switch.1.as_str()) == (chart, name)).map(|&(.., is_on)| is_on)
    }

    pub fn set(&mut self, chart: Chart, name: &str, is_on: bool) {
        self.0.retain(|switch| (switch.0, switch.1.as_str()) != (chart, name));
        self.0.push((chart, name.into(), is_on));
    }
}
