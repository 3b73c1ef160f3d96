//! The live numbers that a lesson's text and checks can use.

use crate::app::model::diagram::{self, Board};
use crate::app::model::lab::Lab;
use crate::app::model::session::Session;
use crate::case::Case;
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
use crate::solid::SLIP;

const PREFIXES: [&str; MAX_RUNS] = ["", "b_", "c_"];
const OF_RUN: [&str; 5] = ["cells", "unknowns", "blew_up", "primal_jump", "dual_jump"];
const OF_LAB: [&str; 8] =
    ["degree", "gradient", "field_max", "curl_max", "plain", "compatible", "curl_order", "field_order"];

/// What a probe can read: each component of the velocity, and each scalar that a flow may carry.
fn probe_columns() -> impl Iterator<Item = String> {
    let scalars = CARRIED.iter().map(|equation| equation.held).filter(|field| field.shape == Shape::Scalar);
    AXIS_NAMES.iter().map(|axis| format!("{}_{axis}", VELOCITY.name)).chain(scalars.map(|field| field.name.into()))
}

/// The columns that any flow may have, and those of the solids of this one.
fn column_names(case: &Case) -> Vec<String> {
    let mut names: Vec<String> = Row::default().columns().map(|(name, _)| name.into()).collect();
    for solid in &case.boundaries.solids {
        for load in ["force", "torque"] {
            names.extend(AXIS_NAMES.map(|axis| format!("{}_{load}_{axis}", solid.name)));
        }
    }
    names.push(SLIP.into());
    names
}

/// The least and the greatest value in `rows` of each column that the last of them has.
fn ranges(rows: &[Row]) -> Vec<(&'static str, [f64; 2])> {
    let mut ranges: Vec<_> =
        rows.last().into_iter().flat_map(Row::columns).map(|(name, _)| (name, [f64::NAN; 2])).collect();
    for row in rows {
        for ((name, [low, high]), (own_name, value)) in ranges.iter_mut().zip(row.columns()) {
            if let Some(value) = value.filter(|_| own_name == *name) {
                *low = low.min(value);
                *high = high.max(value);
            }
        }
    }
    ranges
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

    /// Every name that a scene with these `runs` has (none for the lab), for checking a lesson file.
    pub fn blank(runs: &[Case]) -> Self {
        let mut readings = Self::default();
        if runs.is_empty() {
            OF_LAB.iter().chain(&diagram::READINGS).for_each(|name| readings.add((*name).into(), f64::NAN));
        }
        for (case, prefix) in runs.iter().zip(PREFIXES) {
            readings.add_history(prefix, case, None, &[]);
            readings.add_probes(prefix, &[]);
            let names = numeric_settings().map(|setting| setting.key).chain(OF_RUN);
            names.for_each(|name| readings.add(format!("{prefix}{name}"), f64::NAN));
        }
        readings
    }

    /// Each column of the history: now, at the start, at its peak, and half its range over the last quarter of the run.
    fn add_history(&mut self, prefix: &str, case: &Case, now: Option<&Row>, rows: &[Row]) {
        let end = rows.last().map_or(0.0, |row| row.diagnostics.time);
        let late = &rows[rows.partition_point(|row| row.diagnostics.time < 0.75 * end)..];
        let whole_ranges = ranges(rows);
        let late_ranges = ranges(late);
        for name in column_names(case) {
            let of = |row: Option<&Row>| row.and_then(|row| row.get(&name)).unwrap_or(f64::NAN);
            let range = |ranges: &[(&str, [f64; 2])]| {
                ranges.iter().find(|(known, _)| *known == name).map_or([f64::NAN; 2], |(_, range)| *range)
            };
            let [_, peak] = range(&whole_ranges);
            let [low, high] = range(&late_ranges);
            for (moment, value) in
                [("", of(now)), ("start_", of(rows.first())), ("peak_", peak), ("swing_", 0.5 * (high - low))]
            {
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
        let is_same_flow = |(shown, asked): (&Case, &Case)| shown.name == asked.name;
        let Some(frame) = session.frame.as_ref().filter(|frame| {
            frame.cases.len() == session.cases.len() && frame.cases.iter().zip(&session.cases).all(is_same_flow)
        }) else {
            return Self::blank(&session.cases);
        };
        for (run, prefix) in PREFIXES.into_iter().enumerate().take(frame.rows.len()) {
            let settings = &frame.cases[run].settings;
            let picture = &frame.pictures[run];
            readings.add_history(
                prefix,
                &frame.cases[run],
                frame.rows.get(run),
                session.histories.get(run).map_or(&[], |history| history.rows()),
            );
            for setting in numeric_settings() {
                // An automatic CFL number is that of the last step.
                let automatic = frame.cfl_numbers.get(run).copied().filter(|_| setting.key == "cfl");
                let value = setting.in_force(settings).to_string().parse().ok().or(automatic).unwrap_or(f64::NAN);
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
