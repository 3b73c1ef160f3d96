//! The live numbers that a lesson's text and checks can use.

use crate::app::model::diagram::{self, Board};
use crate::app::model::lab::Lab;
use crate::app::model::session::Session;
use crate::case::definition::AXIS_NAMES;
use crate::case::expression::{Expression, evaluate_number};
use crate::case::input::rounded;
use crate::case::settings::{Kind, SETTINGS, Setting};
use crate::export::history::Row;
use crate::live::lab::Study;
use crate::live::probes::MAX_PROBES;
use crate::live::scene::MAX_RUNS;
use crate::physics::{CARRIED, Shape, VELOCITY};
use crate::sample::probe::Reading;

const PREFIXES: [&str; MAX_RUNS] = ["", "b_", "c_"];
const OF_RUN: [&str; 5] = ["cells", "unknowns", "blew_up", "primal_jump", "dual_jump"];
const OF_LAB: [&str; 8] =
    ["degree", "gradient", "field_max", "curl_max", "plain", "compatible", "curl_order", "field_order"];

/// What a probe can read: each component of the velocity, and each scalar that a flow may carry.
fn probe_columns() -> impl Iterator<Item = String> {
    let scalars = CARRIED.iter().map(|equation| equation.held).filter(|field| field.shape == Shape::Scalar);
    AXIS_NAMES.iter().map(|axis| format!("{}_{axis}", VELOCITY.name)).chain(scalars.map(|field| field.name.into()))
}

fn numeric_settings() -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(|setting| matches!(setting.kind, Kind::Whole(_) | Kind::Real { .. }))
}

/// A part of a lesson's text.
#[derive(Debug, PartialEq)]
pub enum Piece {
    Words(String),
    /// What stood in braces, with the run that it was measured on, unless it draws on several.
    Number {
        text: String,
        run: Option<usize>,
    },
}

#[cfg(test)]
impl Piece {
    pub fn text(&self) -> &str {
        match self {
            Self::Words(text) | Self::Number { text, .. } => text,
        }
    }
}

/// Named numbers. One that is not known yet is NaN.
#[derive(Clone, Default)]
pub struct Readings(Vec<(String, Expression)>);

impl Readings {
    fn add(&mut self, name: String, value: f64) {
        self.0.push((name, Expression::number(value)));
    }

    /// Every name that a scene of `runs` runs has (none for the lab), for checking a lesson file.
    pub fn blank(runs: usize) -> Self {
        let mut readings = Self::default();
        if runs == 0 {
            OF_LAB.iter().chain(&diagram::READINGS).for_each(|name| readings.add((*name).into(), f64::NAN));
        }
        for prefix in &PREFIXES[..runs] {
            readings.add_history(prefix, None, &[]);
            readings.add_probes(prefix, &[]);
            let names = numeric_settings().map(|setting| setting.key).chain(OF_RUN);
            names.for_each(|name| readings.add(format!("{prefix}{name}"), f64::NAN));
        }
        readings
    }

    /// Each column of the history: now, at the start, and at its peak.
    fn add_history(&mut self, prefix: &str, now: Option<&Row>, rows: &[Row]) {
        let mut peaks: Vec<f64> = Row::default().columns().map(|_| f64::NAN).collect();
        for row in rows {
            peaks
                .iter_mut()
                .zip(row.columns())
                .for_each(|(peak, (_, value))| *peak = peak.max(value.unwrap_or(f64::NAN)));
        }
        for (index, ((name, _), peak)) in Row::default().columns().zip(peaks).enumerate() {
            let of = |row: Option<&Row>| row.and_then(|row| row.columns().nth(index)?.1).unwrap_or(f64::NAN);
            for (moment, value) in [("", of(now)), ("start_", of(rows.first())), ("peak_", peak)] {
                self.add(format!("{prefix}{moment}{name}"), value);
            }
        }
    }

    /// Such as `probe1_velocity_x`. A pinned probe reads zero for a component that the flow does not have.
    fn add_probes(&mut self, prefix: &str, probes: &[Reading]) {
        for index in 0..MAX_PROBES {
            for column in probe_columns() {
                let read = |probe: &Reading| {
                    probe.values.iter().find(|(name, _)| *name == column).map_or(0.0, |(_, value)| *value)
                };
                self.add(format!("{prefix}probe{}_{column}", index + 1), probes.get(index).map_or(f64::NAN, read));
            }
        }
    }

    /// These readings, and the earlier ones under names that start with `before_`.
    pub fn after(mut self, before: &Self) -> Self {
        self.0.extend(before.0.iter().map(|(name, value)| (format!("before_{name}"), value.clone())));
        self
    }

    pub fn evaluate(&self, expression: &str) -> Result<f64, String> {
        evaluate_number(&format!("{{{expression}}}"), expression, &self.0)
    }

    /// The one run whose numbers `expression` uses.
    fn run_of(&self, expression: &str) -> Option<usize> {
        let words = expression.split(|character: char| !character.is_alphanumeric() && character != '_');
        let names = words.filter(|word| self.0.iter().any(|(name, _)| name == word));
        let run = |name: &str| {
            let name = name.trim_start_matches("before_");
            PREFIXES.iter().rposition(|prefix| name.starts_with(prefix)).unwrap_or(0)
        };
        let runs: Vec<usize> = names.map(run).collect();
        runs.first().copied().filter(|first| runs.iter().all(|run| run == first))
    }

    /// `text`, with a number in the place of each expression in braces.
    pub fn fill(&self, text: &str) -> Result<Vec<Piece>, String> {
        let mut pieces = Vec::new();
        let mut rest = text;
        while let Some((words, after)) = rest.split_once('{') {
            let (expression, after) = after.split_once('}').ok_or("a \"{\" has no \"}\"")?;
            let text = match self.evaluate(expression)? {
                value if value.is_nan() => "…".into(),
                value if value.fract() == 0.0 && value.abs() < 1e6 => value.to_string(),
                value => rounded(value, if (1e-3..1e6).contains(&value.abs()) { 3 } else { 2 }).replace('-', "−"),
            };
            pieces.extend([Piece::Words(words.into()), Piece::Number { text, run: self.run_of(expression) }]);
            rest = after;
        }
        pieces.push(Piece::Words(rest.into()));
        Ok(pieces)
    }

    pub fn of_lab(lab: &Lab) -> Self {
        let mut readings = Self::default();
        let (outcome, study) = lab.results();
        let orders = study.map_or([f64::NAN; 2], |study| study.computed.each_ref().map(|points| Study::order(points)));
        let values = [
            &[lab.experiment.degree as f64, lab.experiment.gradient],
            &outcome.map_or([f64::NAN; 4], |outcome| outcome.maxima)[..],
            &orders,
            &Board::new(&lab.experiment).readings(),
        ];
        for (name, value) in OF_LAB.iter().chain(&diagram::READINGS).zip(values.concat()) {
            readings.add((*name).into(), value);
        }
        readings
    }

    pub fn of_runs(session: &Session) -> Self {
        let mut readings = Self::default();
        // Until the runs that were asked for have started, the frame is that of the last scene.
        let Some(frame) = session.frame.as_ref().filter(|frame| frame.cases.len() == session.cases.len()) else {
            return Self::blank(session.cases.len());
        };
        for (run, prefix) in PREFIXES.into_iter().enumerate().take(frame.rows.len()) {
            let settings = &frame.cases[run].settings;
            let picture = &frame.pictures[run];
            readings.add_history(
                prefix,
                frame.rows.get(run),
                session.histories.get(run).map_or(&[], |history| history.rows()),
            );
            for setting in numeric_settings() {
                let value = setting.in_force(settings).to_string().parse().unwrap_or(f64::NAN);
                readings.add(format!("{prefix}{}", setting.key), value);
            }
            readings.add_probes(prefix, &picture.probes);
            let cells = picture.mesh.cells[picture.plane.axes()[0]];
            let [primal_jump, dual_jump] = [0.0, 0.5]
                .map(|shift| picture.slice.as_ref().map_or(f64::NAN, |slice| slice.largest_jump(cells, shift)));
            let values =
                [cells as f64, picture.mesh.unknowns() as f64, picture.has_blown_up.into(), primal_jump, dual_jump];
            OF_RUN.iter().zip(values).for_each(|(name, value)| readings.add(format!("{prefix}{name}"), value));
        }
        readings
    }
}
