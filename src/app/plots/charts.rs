//! What each plot shows.

use super::graph::{Graph, Pen, Series};
use super::reference::Reference;
use crate::app::model::chart::Chart;
use crate::app::model::compare::RUN_NAMES;
use crate::app::model::session::Session;
use crate::app::widgets::brief;
use crate::case::definition::AXIS_NAMES;
use crate::case::input::rounded;
use crate::export::history::Row;
use crate::live::Frame;
use crate::render::theme::Palette;

/// Where the time axis ends: at the end time or, in a long run, a little beyond the present.
pub fn horizon(first: f64, last: f64, end_time: f64) -> f64 {
    let soon = first + 40.0 * ((last - first) / 40.0).log2().ceil().max(0.0).exp2();
    (if last < end_time { end_time.min(soon) } else { last }).max(first + 1e-6)
}

/// What the plots are made from.
pub struct Data<'a> {
    pub session: &'a Session,
    pub frame: &'a Frame,
    pub reference: Option<&'a Reference>,
    pub palette: &'static Palette,
}

/// A curve of each run: its name, its colour when there is one run, its pen, and its value in a row.
type Curve = (&'static str, usize, Pen, fn(&Row) -> Option<f64>);

impl<'a> Data<'a> {
    fn is_comparing(&self) -> bool {
        self.frame.rows.len() > 1
    }

    /// In a comparison the colour tells the runs apart, and the pen the curves.
    fn series(&self, run: usize, name: &str, colour: usize, pen: Pen, points: Vec<[f64; 2]>) -> Series {
        match self.is_comparing() {
            true => {
                let pen = if (run, pen) == (0, Pen::Solid) { Pen::Wide } else { pen };
                Series::new(format!("{} {name}", RUN_NAMES[run]).trim_end(), points, self.palette.series[run], pen)
            }
            false => Series::new(name, points, self.palette.series[colour], pen),
        }
    }

    fn over_time(&self, curves: &[Curve], reading: fn(f64) -> String) -> Graph<'a> {
        let mut series = Vec::new();
        for (run, (history, now)) in self.session.histories.iter().zip(&self.frame.rows).enumerate() {
            for &(name, colour, pen, value) in curves {
                let points: Vec<[f64; 2]> =
                    history.rows().iter().filter_map(|row| Some([row.diagnostics.time, value(row)?])).collect();
                if !points.is_empty() {
                    series.push(Series {
                        reading: value(now).map(reading),
                        ..self.series(run, name, colour, pen, points)
                    });
                }
            }
        }
        let (time, last) = (self.frame.time(), self.frame.span[1]);
        let first = self
            .session
            .histories
            .first()
            .and_then(|history| history.rows().first())
            .map_or(time, |row| row.diagnostics.time);
        let span = Some([first, horizon(first, last, self.frame.cases[0].settings.end_time)]);
        Graph {
            series,
            along: "t",
            span,
            marks: &self.session.marks,
            cursor: (time < last).then_some(time),
            ..Graph::default()
        }
    }

    fn divergence(&self) -> Graph<'a> {
        let vorticity: Curve = ("div ω", 1, Pen::Solid, |row| Some(row.diagnostics.div_vorticity));
        let velocity: Curve = ("div u", 0, Pen::Solid, |row| Some(row.diagnostics.div_velocity));
        let stream: Curve = ("div Ψ", 2, Pen::Solid, |row| Some(row.diagnostics.div_stream));
        let plain_vorticity: Curve = ("plain div ω", 3, Pen::Dashed, |row| Some(row.diagnostics.plain_div_vorticity));
        let plain_velocity: Curve = ("plain div u", 4, Pen::Dashed, |row| Some(row.diagnostics.plain_div_velocity));
        let is_planar = self.frame.pictures.iter().all(|picture| picture.mesh.planar);
        let curves = match (is_planar, self.is_comparing()) {
            (true, _) => vec![velocity, plain_velocity],
            (false, true) => vec![vorticity, (velocity.0, velocity.1, Pen::Thin, velocity.3), plain_vorticity],
            (false, false) => vec![vorticity, velocity, stream, plain_vorticity, plain_velocity],
        };
        let note = is_planar.then_some("In a planar flow div ω and div Ψ vanish identically, and prove nothing.");
        Graph {
            note,
            logarithmic: [false, true],
            include: &[1e-17, 1.0],
            shows_epsilon: true,
            ..self.over_time(&curves, brief)
        }
    }

    fn errors(&self) -> Graph<'a> {
        let curves: [Curve; 4] = [
            ("max ω", 1, Pen::Solid, |row| row.errors.vorticity.map(|norms| norms.max)),
            ("max u", 0, if self.is_comparing() { Pen::Dashed } else { Pen::Solid }, |row| {
                row.errors.velocity.map(|norms| norms.max)
            }),
            ("L1 ω", 1, Pen::Dashed, |row| row.errors.vorticity.map(|norms| norms.l1)),
            ("L1 u", 0, Pen::Dashed, |row| row.errors.velocity.map(|norms| norms.l1)),
        ];
        let note = self.frame.rows[0].errors.vorticity.is_none().then_some("No exact solution is known for this flow.");
        Graph {
            note,
            logarithmic: [false, true],
            ..self.over_time(&curves[..if self.is_comparing() { 2 } else { 4 }], brief)
        }
    }

    fn dissipation(&self) -> Graph<'a> {
        let curves: [Curve; 3] = [
            ("total", 0, Pen::Solid, |row| {
                Some(row.diagnostics.physical_dissipation + row.diagnostics.numerical_dissipation)
            }),
            ("physical", 2, Pen::Thin, |row| Some(row.diagnostics.physical_dissipation)),
            ("numerical", 1, Pen::Dashed, |row| Some(row.diagnostics.numerical_dissipation)),
        ];
        Graph { include: &[0.0], ..self.over_time(&curves[usize::from(self.is_comparing())..], brief) }
    }

    fn spectrum(&self) -> Graph<'a> {
        let series = self.frame.pictures.iter().enumerate().map(|(run, picture)| {
            // Shells that symmetry leaves empty hold only round-off, which would flatten the rest.
            let floor = 1e-22 * picture.spectrum.iter().map(|shell| shell[1]).fold(0.0, f64::max);
            self.series(
                run,
                "E(k)",
                0,
                Pen::Solid,
                picture.spectrum.iter().copied().filter(|shell| shell[1] > floor).collect(),
            )
        });
        Graph { series: series.collect(), along: "k", logarithmic: [true; 2], ..Graph::default() }
    }

    fn cut(&self) -> Graph<'a> {
        let mut series = Vec::new();
        let cuts = || self.frame.pictures.iter().filter_map(|picture| picture.cut.as_ref());
        for (run, cut) in cuts().enumerate() {
            for (side, points) in cut.computed.iter().enumerate() {
                let pen = if self.is_comparing() && side == 1 { Pen::Thin } else { Pen::Solid };
                series.push(self.series(run, &format!("u_{}", AXIS_NAMES[cut.axes[side]]), side, pen, points.clone()));
            }
        }
        let exact = cuts().take(1).flat_map(|cut| cut.exact.iter().flatten()).zip(["exact", ""]);
        series.extend(exact.map(|(points, name)| Series::new(name, points.clone(), self.palette.text, Pen::Dashed)));
        Graph { series, along: "distance", ..Graph::default() }
    }

    pub fn graph(&self, chart: Chart) -> Graph<'a> {
        let precise = |value: f64| rounded(value, 5);
        let mut graph = match chart {
            Chart::Divergence => self.divergence(),
            Chart::Energy => self.over_time(&[("", 0, Pen::Solid, |row| Some(row.diagnostics.energy))], precise),
            Chart::Enstrophy => self.over_time(&[("", 1, Pen::Solid, |row| Some(row.diagnostics.enstrophy))], precise),
            Chart::Dissipation => self.dissipation(),
            Chart::Errors => self.errors(),
            Chart::Spectrum => self.spectrum(),
            Chart::Cut => self.cut(),
        };
        let reference = self.reference.and_then(|reference| reference.curve(chart));
        graph
            .series
            .extend(reference.map(|points| Series::new("reference", points.into(), self.palette.text, Pen::Dashed)));
        Graph { title: chart.name(), tooltip: chart.tooltip(), ..graph }
    }
}
