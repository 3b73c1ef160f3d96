//! A plot as an SVG file, whose lines stay sharp and whose words stay words on a slide.

use super::axis::{Axis, label_width};
use super::colours::{Colours, Ink};
use super::drawing::{Element, Marker, elements};
use super::graph::{Graph, Pattern, Pen, Series};
use crate::export::atomic;
use std::path::Path;

const WIDTH: f64 = 560.0;
/// The height of the frame. The picture grows by the lines of its legend.
const FRAME_HEIGHT: f64 = 290.0;
const MARGIN: f64 = 12.0;
const TEXT_SIZE: f64 = 12.5;
const LINE_HEIGHT: f64 = 18.0;
/// About the width of a character. A file cannot know the font that will show it, so this is generous.
const CHARACTER: f64 = 0.62 * TEXT_SIZE;
/// The length of the piece of line in the legend.
const SWATCH: f64 = 20.0;

/// Writes `graph` to `path`, in the dark or the light theme.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn write(path: &Path, graph: &Graph, dark: bool) -> anyhow::Result<()> {
    atomic::write(path, |writer| Ok(writer.write_all(text(graph, dark).as_bytes())?))
}

/// The text of the file.
pub fn text(graph: &Graph, dark: bool) -> String {
    let mut page = Page { colours: Colours::new(dark), body: String::new() };
    page.words([MARGIN, MARGIN + 12.0], r#"font-size="15" font-weight="bold""#, &graph.title, Ink::Text);
    let top = page.legend(graph, MARGIN + 32.0);
    let frame = page.axes(graph, top);
    for element in elements(graph, frame.axes, frame.size, 0.0) {
        page.element(&frame, element);
    }
    let height = top + FRAME_HEIGHT + 2.0 * LINE_HEIGHT + MARGIN;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
         font-family=\"DejaVu Sans, Verdana, sans-serif\" font-size=\"{TEXT_SIZE}\">\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#{:06x}\"/>\n{}</svg>\n",
        page.colours.background, page.body
    )
}

/// `text` as XML, with a single letter after an underscore set as a subscript.
fn marked_up(text: &str) -> String {
    let escaped = text.replace(char::is_control, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let mut pieces = escaped.split('_');
    let mut xml = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let letters = piece.chars().take_while(|character| character.is_alphanumeric()).count();
        xml += &match piece.split_at_checked(1).filter(|_| letters == 1) {
            // The space of no width carries the step back up, even at the end of the text.
            Some((letter, rest)) => {
                format!(r#"<tspan dy="3" font-size="75%">{letter}</tspan><tspan dy="-3">&#8203;{rest}</tspan>"#)
            }
            None => format!("_{piece}"),
        };
    }
    xml
}

/// Where the axes lie on the page.
struct Frame {
    axes: [Axis; 2],
    left: f64,
    top: f64,
    size: [f64; 2],
}

impl Frame {
    fn on_page(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.left + self.axes[0].share(x) * self.size[0], self.top + (1.0 - self.axes[1].share(y)) * self.size[1]]
    }

    /// The ends of a line across the frame, on which the coordinate `side` has this `place`.
    fn line_at(&self, side: usize, place: f64) -> [[f64; 2]; 2] {
        let other = self.axes[1 - side];
        [other.low, other.high].map(|end| self.on_page(if side == 0 { [place, end] } else { [end, place] }))
    }
}

struct Page {
    colours: &'static Colours,
    body: String,
}

impl Page {
    fn add(&mut self, tag: String) {
        self.body += &tag;
        self.body.push('\n');
    }

    fn words(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str, ink: Ink) {
        let colour = self.colours.of(ink);
        self.add(format!(
            r##"<text x="{x:.1}" y="{y:.1}" fill="#{colour:06x}" {attributes}>{}</text>"##,
            marked_up(text)
        ));
    }

    fn polyline(&mut self, points: &[[f64; 2]], colour: u32, attributes: &str) {
        let points = points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ");
        self.add(format!(r##"<polyline points="{points}" fill="none" stroke="#{colour:06x}" {attributes}/>"##));
    }

    fn line(&mut self, points: &[[f64; 2]], pen: Pen, ink: Ink) {
        let pattern = match pen.pattern() {
            Pattern::Solid => r#"stroke-linecap="round""#.into(),
            Pattern::Dashes(length) => format!(r#"stroke-dasharray="{length} {:.1}""#, 0.6 * length),
            Pattern::Dots(spacing) => format!(r#"stroke-linecap="round" stroke-dasharray="0.01 {spacing}""#),
        };
        let attributes = format!(r#"stroke-width="{}" stroke-linejoin="round" {pattern}"#, pen.width());
        self.polyline(points, self.colours.of(ink), &attributes);
    }

    fn marker(&mut self, [x, y]: [f64; 2], marker: Marker, ink: Ink) {
        let colour = self.colours.of(ink);
        self.add(match marker {
            Marker::Dot => format!(r##"<circle cx="{x:.2}" cy="{y:.2}" r="4" fill="#{colour:06x}"/>"##),
            Marker::Down => format!(r##"<path d="M{x:.2} {y:.2}m0 4l-3.5 -6h7z" fill="#{colour:06x}"/>"##),
            Marker::Cross => format!(
                r##"<path d="M{x:.2} {y:.2}m-5 -5l10 10m0 -10l-10 10" stroke="#{colour:06x}" stroke-width="2.5"/>"##
            ),
        });
    }

    /// Begins on the `baseline`, and returns the height at which it ends.
    fn legend(&mut self, graph: &Graph, mut baseline: f64) -> f64 {
        let mut left = MARGIN;
        for series in graph.legend() {
            let Series { pen, ink, .. } = *series;
            let entry = format!("{} {}", series.name, series.reading.as_deref().unwrap_or_default());
            let width = SWATCH + 5.0 + CHARACTER * entry.trim().chars().count() as f64;
            if left > MARGIN && left + width > WIDTH - MARGIN {
                left = MARGIN;
                baseline += LINE_HEIGHT;
            }
            match pen {
                Pen::Dots => self.marker([left + 0.5 * SWATCH, baseline - 4.0], Marker::Dot, ink),
                _ => self.line(&[left, left + SWATCH].map(|x| [x, baseline - 4.0]), pen, ink),
            }
            self.words([left + SWATCH + 5.0, baseline], "", entry.trim(), ink);
            left += width + MARGIN;
        }
        baseline + if left > MARGIN { 10.0 } else { -8.0 }
    }

    /// The frame, from `top` down, with its grid and its labels.
    fn axes(&mut self, graph: &Graph, top: f64) -> Frame {
        let axes = Axis::of(graph);
        let levels = axes[1].ticks_up(FRAME_HEIGHT as f32);
        let left = MARGIN + f64::from(label_width(&levels)) + 6.0;
        let width = WIDTH - left - 2.0 * MARGIN;
        let frame = Frame { axes, left, top, size: [width, FRAME_HEIGHT] };
        let bottom = top + FRAME_HEIGHT;
        let border = self.colours.border;
        for tick in levels {
            let ends = frame.line_at(1, tick.place);
            self.polyline(&ends, border, r#"stroke-opacity="0.6""#);
            self.words([left - 6.0, ends[0][1] + 4.0], r#"text-anchor="end""#, &tick.label, Ink::Muted);
        }
        for tick in axes[0].ticks_across(width as f32) {
            let ends = frame.line_at(0, tick.place);
            self.polyline(&ends, border, r#"stroke-opacity="0.6""#);
            self.words([ends[0][0], bottom + LINE_HEIGHT], r#"text-anchor="middle""#, &tick.label, Ink::Muted);
        }
        self.words([left + 0.5 * width, bottom + 2.0 * LINE_HEIGHT], r#"text-anchor="middle""#, graph.along, Ink::Text);
        self.add(format!(
            r##"<rect x="{left}" y="{top}" width="{width}" height="{FRAME_HEIGHT}" fill="none" stroke="#{border:06x}"/>"##
        ));
        frame
    }

    fn element(&mut self, frame: &Frame, element: Element) {
        match element {
            Element::Zone(place) => {
                let [[left, top], _] = frame.line_at(1, place);
                let height = frame.top + frame.size[1] - top;
                self.add(format!(
                    r##"<rect x="{left}" y="{top:.2}" width="{}" height="{height:.2}" fill="#{:06x}" fill-opacity="0.13"/>"##,
                    frame.size[0], self.colours.muted
                ));
            }
            Element::Upright { place, pen, ink } => self.line(&frame.line_at(0, place), pen, ink),
            Element::Line { points, pen, ink } => {
                self.line(&points.into_iter().map(|point| frame.on_page(point)).collect::<Vec<_>>(), pen, ink);
            }
            Element::Markers { points, marker, ink } => {
                points.into_iter().for_each(|point| self.marker(frame.on_page(point), marker, ink));
            }
            Element::Words { at, towards, text, ink } => {
                let [x, y] = frame.on_page(at);
                let at = [x + if towards.right { 4.0 } else { -4.0 }, y + if towards.up { -4.0 } else { TEXT_SIZE }];
                self.words(at, if towards.right { "" } else { r#"text-anchor="end""# }, &text, ink);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_is_straight_on_logarithmic_axes_and_names_are_escaped() {
        let points = [1.0, 10.0, 100.0, 1000.0].map(|cells: f64| [cells, cells.powi(-3)]);
        let series = vec![Series::new("u_x <&>", points.into(), Ink::Series(1), Pen::Solid)];
        let svg = text(&Graph { series, logarithmic: [true; 2], ..Graph::default() }, false);
        assert!(svg.contains("x</tspan>") && svg.contains("&lt;&amp;&gt;") && svg.contains(">10⁻⁸<"), "{svg}");
        let curve = svg.lines().rfind(|line| line.starts_with("<polyline") && line.contains("#cc5500")).unwrap();
        let numbers = curve.split('"').nth(1).unwrap().split([' ', ',']);
        let numbers: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
        let steps: Vec<f64> = numbers.windows(3).map(|three| three[2] - three[0]).collect();
        assert_eq!(steps.len(), 6);
        assert!(steps.windows(3).all(|three| three[0] > 50.0 && (three[2] - three[0]).abs() < 0.03), "{steps:?}");
    }

    #[test]
    fn values_that_are_not_finite_stay_out_of_the_file() {
        for logarithmic in [[false; 2], [true; 2]] {
            let points = vec![[0.0, 0.0], [1.0, f64::NAN], [2.0, 1.0], [3.0, f64::INFINITY], [4.0, -1.0]];
            for points in [points, Vec::new()] {
                let series = vec![Series::new("a", points, Ink::Text, Pen::Dashed)];
                let svg = text(&Graph { series, logarithmic, ..Graph::default() }, true);
                assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
            }
        }
    }
}
