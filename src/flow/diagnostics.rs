//! What is measured on the fields that the solver holds.

use super::simulation::Simulation;
use crate::linear::SolveError;
use crate::physics::{COLUMNS, Dissipation, Energy, Measure, Plot, STREAM, Shape, effects};
use crate::solid::BoundaryColumns;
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
    /// Those of its sides and solids.
    pub(crate) boundary: BoundaryColumns,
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
            _ => match COLUMNS.iter().position(|column| column.name == name) {
                Some(column) => self.columns[column],
                None => self.boundary.get(name),
            },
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
        let scheme = *self.engine.scheme();
        let setup = scheme.setup(self.engine.is_forced());
        let own = effects(self.engine.equations(), &setup).flat_map(|effect| effect.columns);
        let own: Vec<&str> = own.map(|column| column.name).collect();
        let columns = COLUMNS.map(|column| own.contains(&column.name).then_some(column.sum));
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
        let (mut values, at_nodes) = rayon::scope(|_| {
            let values = self.engine.measure(self.progress.time, &measures)?;
            self.observe_for_boundaries()?;
            on_next_step();
            let needs_nodes = !stabilisation.is_empty() || !self.engine.plan().sources.is_empty();
            let at_nodes = if needs_nodes { self.engine.begin()?.at_nodes } else { Default::default() };
            Ok::<_, SolveError>((values, at_nodes))
        })?;
        for (source, power) in self.engine.plan().sources.iter().zip(at_nodes.powers) {
            if let Some(place) = measures.iter().position(|measure| *measure == Measure::Power(source.name)) {
                values[place] += power;
            }
        }
        // What the hidden cells add to each measure, per volume of the box.
        let mut hidden = vec![0.0; measures.len()];
        if self.mesh().has_sides() {
            for ((value, hidden), &measure) in values.iter_mut().zip(&mut hidden).zip(&measures) {
                let whole = *value;
                *value = self.measure_in_box(measure, whole)?;
                *hidden = self.volume_ratio() * whole - *value;
            }
        }
        let in_hidden = |sum: &[(f64, Measure)]| -> f64 {
            let place = |wanted: &Measure| measures.iter().position(|measure| measure == wanted);
            sum.iter().filter_map(|(factor, measure)| Some(factor * hidden[place(measure)?])).sum()
        };
        let powers = COLUMNS.iter().zip(columns).filter(|(column, _)| matches!(column.plot, Plot::Power(_)));
        let hidden_power: f64 = powers.filter_map(|(_, sum)| sum).map(in_hidden).sum();
        let hidden_loss =
            in_hidden(&physical) + in_hidden(&artificial) + at_nodes.crossing_rate * in_hidden(&stabilisation);
        let boundary = self.boundary_columns(hidden_power - hidden_loss)?;
        let value =
            |wanted: &Measure| measures.iter().position(|measure| measure == wanted).map_or(0.0, |place| values[place]);
        let total =
            |sum: &[(f64, Measure)]| sum.iter().fold(0.0, |total, (factor, measure)| total + factor * value(measure));

        let measured = Diagnostics { columns: columns.map(|sum| sum.map(total)), boundary, ..Diagnostics::default() };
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
            numerical_dissipation: total(&artificial) + at_nodes.crossing_rate * total(&stabilisation),
            ..measured
        })
    }

    /// The energy lost per unit time to diffusion and drag, to artificial diffusion, and over s to the stabilisation.
    fn losses(&self) -> [Sum; 3] {
        let scheme = self.engine.scheme();
        let [mut physical, mut artificial, mut stabilisation] = [const { Sum::new() }; 3];
        for equation in self.engine.equations() {
            let linear = scheme.linear(equation);
            if let (Some(polar), Some(axial)) = (equation.field(Shape::Polar), equation.field(Shape::Axial)) {
                physical.push((linear.diffusion, Measure::Product(axial, axial)));
                physical.push((linear.drag, Measure::Product(polar, polar)));
                artificial.push((linear.artificial_diffusion, Measure::Product(axial, axial)));
                let rough = match linear.dissipation {
                    Dissipation::Compatible => Measure::Roughness(polar, polar),
                    Dissipation::Incompatible => Measure::Roughness(STREAM, axial),
                };
                stabilisation.push((scheme.stabilisation, rough));
            } else if let Energy::Potential(weight) = equation.energy {
                let weight = weight(&scheme.parameters);
                physical.push((weight * linear.diffusion, Measure::GradientSquare(equation.held)));
                stabilisation.push((weight * scheme.stabilisation, Measure::Roughness(equation.held, equation.held)));
            }
        }
        [physical, artificial, stabilisation].map(|sum| sum.into_iter().filter(|(factor, _)| *factor != 0.0).collect())
    }
}
