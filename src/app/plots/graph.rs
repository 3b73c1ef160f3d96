//! A plot as plain data, from which it is painted on the screen or written to a file.

use crate::case::input::exact_number;
use eframe::egui::Color32;
use std::io::Write;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pen {
    /// Still shows from under a solid line that lies on it.
    Wide,
    Solid,
    Thin,
    Dashed,
    Dotted,
    /// Markers, for a handful of points.
    Dots,
    /// A line to compare with, named where it lies. The axes make no room for it.
    Guide,
}

#[derive(Clone)]
pub struct Series {
    pub name: String,
    pub points: Vec<[f64; 2]>,
    pub colour: Color32,
    pub pen: Pen,
    /// Shown beside the name in the legend.
    pub reading: Option<String>,
    /// Whether the run blew up at the last point.
    pub breaks_off: bool,
}

impl Series {
    pub fn new(name: impl Into<String>, points: Vec<[f64; 2]>, colour: Color32, pen: Pen) -> Self {
        Self { name: name.into(), points, colour, pen, reading: None, breaks_off: false }
    }
}

#[derive(Clone, Default)]
pub struct Graph {
    pub title: String,
    pub tooltip: &'static str,
    pub series: Vec<Series>,
    /// A line under the legend.
    pub note: Option<&'static str>,
    /// The name of the horizontal axis.
    pub along: &'static str,
    pub logarithmic: [bool; 2],
    /// Otherwise that of the points.
    pub span: Option<[f64; 2]>,
    /// Values that the vertical axis shows in any case.
    pub include: Vec<f64>,
    /// The values below this one are shaded, and named so.
    pub zone: Option<(f64, &'static str)>,
    /// The times at which the user changed something, and what; a mark without words is only a line.
    pub marks: Vec<(f64, String)>,
    /// The time of a rewound state.
    pub cursor: Option<f64>,
}

impl Graph {
    pub fn measured(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.pen != Pen::Guide)
    }

    /// Every point with all its digits. Curves that share their abscissae share their rows.
    pub fn write_csv(&self, writer: impl Write) -> csv::Result<()> {
        let curves: Vec<&Series> = self.measured().collect();
        let names = curves.iter().map(|series| if series.name.is_empty() { &*self.title } else { &*series.name });
        let mut csv = csv::Writer::from_writer(writer);
        csv.write_record([self.along].into_iter().chain(names))?;
        let mut rests: Vec<_> = curves.iter().map(|series| series.points.iter().peekable()).collect();
        while let Some(along) = rests.iter_mut().filter_map(|rest| Some(rest.peek()?[0])).min_by(f64::total_cmp) {
            let points = rests.iter_mut().map(|rest| rest.next_if(|point| point[0].total_cmp(&along).is_eq()));
            let values = points.map(|point| point.map_or(String::new(), |point| exact_number(point[1])));
            csv.write_record([exact_number(along)].into_iter().chain(values))?;
        }
        Ok(csv.flush()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curves_share_the_rows_of_a_table_where_they_can() {
        let series = [
            ("", vec![[0.0, 1.0], [0.5, 2.0], [0.5, 3.0]], Pen::Solid),
            ("a, b", vec![[0.0, 4.0], [1.0, 1e-20]], Pen::Dashed),
            ("slope", vec![[7.0, 7.0]], Pen::Guide),
        ];
        let series = series.map(|(name, points, pen)| Series::new(name, points, Color32::RED, pen)).into();
        let mut text = Vec::new();
        Graph { title: "Energy".into(), along: "t", series, ..Graph::default() }.write_csv(&mut text).unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), "t,Energy,\"a, b\"\n0,1,4\n0.5,2,\n0.5,3,\n1,,1e-20\n");
    }
}
