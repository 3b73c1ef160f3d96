//! What the equations have measured for the history.

use super::fields::FieldId;
use crate::linear::space::Divergence;

/// A number that follows from the fields that the solver holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// The volume mean of a scalar.
    Mean(FieldId),
    /// The mean square of its difference from that.
    Variance(FieldId),
    /// The volume mean of a · b.
    Product(FieldId, FieldId),
    /// That of a · (b − A A b).
    Roughness(FieldId, FieldId),
    /// The largest magnitude of a divergence, over all nodes.
    Divergence(FieldId, Divergence),
    /// The volume mean of |grad v|² of a scalar.
    GradientSquare(FieldId),
    /// The work that the terms booked under this name do per unit time.
    Power(&'static str),
    /// The potential energy of a scalar, as its equation declares it.
    PotentialEnergy(FieldId),
}

/// Where the window plots a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plot {
    /// In a plot of its own.
    Own,
    /// In the plot of the energy, under this name. These columns add up to the total energy.
    Energy(&'static str),
    /// In the energy budget, under this name. These columns, less the dissipation, are the rate of the total energy.
    Power(&'static str),
    /// In the plot of the divergence. Round-off is judged by the column named here: half the field's mean square.
    Divergence(&'static str),
    /// Nowhere unless it is asked for by name, as another plot already has it.
    Elsewhere,
}

#[derive(Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Column {
    pub name: &'static str,
    pub title: &'static str,
    /// What it is, and what it shows, in a line.
    pub help: &'static str,
    /// Its value is the sum of these, each times its factor.
    pub sum: &'static [(f64, Measure)],
    pub plot: Plot,
}

impl Column {
    /// The field whose divergence it is, and whether that is the plain one.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn divergence(&self) -> Option<(FieldId, bool)> {
        match self.sum {
            [(_, Measure::Divergence(field, kind))] => Some((field, *kind == Divergence::Plain)),
            _ => None,
        }
    }
}
