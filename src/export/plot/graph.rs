//! A plot as plain data, from which it is drawn on the screen or written to a file.

use super::colours::Ink;
use crate::case::input::exact_number;
use std::io::Write;

/// The name of the axis of time.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub const TIME: &str = "t";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pen {
    /// Still shows from under a solid line that lies on it.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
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

/// Lengths are in points.
#[derive(Clone, Copy)]
pub enum Pattern {
    Solid,
    /// Dashes of this length.
    Dashes(f32),
    /// Dots this far apart.
    Dots(f32),
}

impl Pen {
    /// In points.
    pub fn width(self) -> f32 {
        match self {
            Self::Wide => 4.5,
            Self::Solid | Self::Dots => 2.2,
            Self::Thin => 1.2,
            Self::Dashed => 1.8,
            Self::Dotted => 2.6,
            Self::Guide => 1.0,
        }
    }

    pub fn pattern(self) -> Pattern {
        match self {
            Self::Wide | Self::Solid | Self::Thin | Self::Dots => Pattern::Solid,
            Self::Dashed => Pattern::Dashes(6.0),
            Self::Dotted => Pattern::Dots(5.0),
            Self::Guide => Pattern::Dashes(4.0),
        }
    }
}

#[derive(Clone)]
pub struct Series {
    pub name: String,
    pub points: Vec<[f64; 2]>,
    pub ink: Ink,
    pub pen: Pen,
    /// Shown beside the name in the legend.
    pub reading: Option<String>,
    /// Whether the run blew up at the last point.
    pub breaks_off: bool,
}

impl Series {
    pub fn new(name: impl Into<String>, points: Vec<[f64; 2]>, ink: Ink, pen: Pen) -> Self {
        Self { name: name.into(), points, ink, pen, reading: None, breaks_off: false }
    }
}

/// On a logarithmic axis, the values below `top` are shaded and named.
#[derive(Clone)]
pub struct Zone {
    pub top: f64,
    pub name: &'static str,
}

/// A time at which the user changed something. Without a label it is only a line.
#[derive(Clone)]
pub struct Mark {
    pub time: f64,
    pub label: String,
}

#[derive(Clone, Default)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Graph {
    pub title: String,
    pub tooltip: &'static str,
    pub series: Vec<Series>,
    /// A line under the legend.
    pub note: Option<String>,
    /// The name of the horizontal axis.
    pub along: &'static str,
    pub logarithmic: [bool; 2],
    /// The ends of the horizontal axis; otherwise those of the points.
    pub span: Option<[f64; 2]>,
    /// The ends of the vertical axis; otherwise it fits the points within the span.
    pub range: Option<[f64; 2]>,
    /// A fitted vertical axis makes no room for the points in these spans, unless one of them is nearly all that is in view.
    pub impulses: Vec<[f64; 2]>,
    /// Values that a fitted vertical axis shows in any case.
    pub include: Vec<f64>,
    pub zone: Option<Zone>,
    pub marks: Vec<Mark>,
    /// The time of a rewound state.
    pub cursor: Option<f64>,
}

impl Graph {
    pub fn measured(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.pen != Pen::Guide)
    }

    /// The curves that have something to say in a legend.
    pub fn legend(&self) -> impl Iterator<Item = &Series> {
        self.measured().filter(|series| !series.name.is_empty() || series.reading.is_some())
    }

    /// Every point with all its digits. Curves that share their abscissae share their rows.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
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
        let series = series.map(|(name, points, pen)| Series::new(name, points, Ink::Text, pen)).into();
        let mut text = Vec::new();
        Graph { title: "Energy".into(), along: "t", series, ..Graph::default() }.write_csv(&mut text).unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), "t,Energy,\"a, b\"\n0,1,4\n0.5,2,\n0.5,3,\n1,,1e-20\n");
    }
}
