//! What is measured on the fields that the solver holds.

use super::simulation::Simulation;
use crate::linear::SolveError;
use crate::physics::{COLUMNS, Dissipation, Equation, Measure, STREAM, Shape};
use serde::{Deserialize, Serialize};

/// Integrals and divergence errors of a flow at one time.
///
/// Each divergence is the largest magnitude, over all nodes, of a linear operator applied to the field.
/// In a planar flow those of vorticity and stream function vanish identically and are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The number of steps taken.
    pub step: u64,
    /// The simulated time.
    pub time: f64,
    /// The length of the last step.
    pub dt: f64,
    /// The volume mean of ½|u|², mean flow included.
    pub energy: f64,
    /// The volume mean of ½|ω|².
    pub enstrophy: f64,
    /// The compatible divergence of ω.
    pub div_vorticity: f64,
    /// The compatible divergence of u.
    pub div_velocity: f64,
    /// The compatible divergence of Ψ.
    pub div_stream: f64,
    /// The plain divergence of ω.
    pub plain_div_vorticity: f64,
    /// The plain divergence of u.
    pub plain_div_velocity: f64,
    /// The energy that viscosity, drag and resistivity take per unit time; 2ν times the enstrophy for the first.
    pub physical_dissipation: f64,
    /// The energy that Re_h and the stabilisation take per unit time.
    pub numerical_dissipation: f64,
    /// Those of the equations' columns that the flow has.
    columns: [Option<f64>; COLUMNS.len()],
}

impl Diagnostics {
    /// The value in the column `name` of history.csv, such as `helicity` or `div_magnetic`; `None` if the
    /// flow has no such column. The errors against an exact solution are not among them.
    pub fn get(&self, name: &str) -> Option<f64> {
        match name {
            "step" => Some(self.step as f64),
            "time" => Some(self.time),
            "dt" => Some(self.dt),
            "dissipation" => Some(self.physical_dissipation + self.numerical_dissipation),
            "physical_dissipation" => Some(self.physical_dissipation),
            "numerical_dissipation" => Some(self.numerical_dissipation),
            _ => self.columns[COLUMNS.iter().position(|column| column.name == name)?],
        }
    }
}

/// A sum of measures, each times a factor.
type Sum = Vec<(f64, Measure)>;

impl Simulation {
    pub fn diagnostics(&mut self) -> Result<Diagnostics, SolveError> {
        self.diagnostics_noting(|| {})
    }

    /// Calls `on_next_step` before it turns to the first stage of the next step, which that step is then spared.
    pub fn diagnostics_noting(&mut self, on_next_step: impl FnOnce() + Send) -> Result<Diagnostics, SolveError> {
        let own: Vec<&str> =
            self.engine.equations().flat_map(|equation| equation.columns).map(|column| column.name).collect();
        let is_possible = |(_, measure): &(f64, Measure)| *measure != Measure::Power || self.engine.is_forced();
        let columns = COLUMNS
            .map(|column| (own.contains(&column.name) && column.sum.iter().all(is_possible)).then_some(column.sum));
        let [physical, artificial, stabilisation] = self.losses();

        let mut measures = Vec::new();
        for (_, measure) in
            columns.into_iter().flatten().flatten().chain(&physical).chain(&artificial).chain(&stabilisation)
        {
            if !measures.contains(measure) {
                measures.push(*measure);
            }
        }
        // Entering the thread pool once is cheaper than once for each parallel loop.
        let (values, crossing_rate) = rayon::scope(|_| {
            let values = self.engine.measure(self.progress.time, &measures)?;
            on_next_step();
            let crossing_rate = if stabilisation.is_empty() { 0.0 } else { self.engine.begin()?.crossing_rate };
            Ok::<_, SolveError>((values, crossing_rate))
        })?;
        let value =
            |wanted: &Measure| measures.iter().position(|measure| measure == wanted).map_or(0.0, |place| values[place]);
        let total =
            |sum: &[(f64, Measure)]| sum.iter().fold(0.0, |total, (factor, measure)| total + factor * value(measure));

        let measured = Diagnostics { columns: columns.map(|sum| sum.map(total)), ..Diagnostics::default() };
        let named = |name| measured.get(name).expect("every flow has the vorticity's columns");
        Ok(Diagnostics {
            step: self.progress.steps,
            time: self.progress.time,
            dt: self.progress.dt,
            energy: named("energy"),
            enstrophy: named("enstrophy"),
            div_vorticity: named("div_vorticity"),
            div_velocity: named("div_velocity"),
            div_stream: named("div_stream"),
            plain_div_vorticity: named("plain_div_vorticity"),
            plain_div_velocity: named("plain_div_velocity"),
            physical_dissipation: total(&physical),
            numerical_dissipation: total(&artificial) + crossing_rate * total(&stabilisation),
            ..measured
        })
    }

    /// The energy lost per unit time to diffusion and drag, to artificial diffusion, and over s to the stabilisation.
    fn losses(&self) -> [Sum; 3] {
        let (scheme, mut losses) = (self.engine.scheme(), [const { Vec::new() }; 3]);
        let vectors = |equation: &Equation| equation.field(Shape::Polar).zip(equation.field(Shape::Axial));
        for (equation, (polar, axial)) in
            self.engine.equations().filter_map(|equation| Some((equation, vectors(equation)?)))
        {
            let linear = scheme.linear(equation);
            losses[0].extend([
                (linear.diffusion, Measure::Product(axial, axial)),
                (linear.drag, Measure::Product(polar, polar)),
            ]);
            losses[1].push((linear.artificial_diffusion, Measure::Product(axial, axial)));
            let rough = match linear.dissipation {
                Dissipation::Compatible => Measure::Roughness(polar, polar),
                Dissipation::Incompatible => Measure::Roughness(STREAM, axial),
            };
            losses[2].extend((scheme.stabilisation > 0.0).then_some((scheme.stabilisation, rough)));
        }
        losses
    }
}
