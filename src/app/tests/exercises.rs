//! The answers to the exercises in the manual.

use crate::case::expression::{Expression, evaluate_number};
use crate::export::history::Row;
use crate::flow::{Simulation, Watch};
use crate::testing::preset;

const MANUAL: &str = include_str!("../../../docs/teaching.md");

/// The columns of the history at the end of a `run` such as "abc cells=4", and with `start_` before them at its start.
fn measure(run: &str) -> Vec<(String, Expression)> {
    let (name, settings) = run.split_once(' ').unwrap();
    let case = preset(name, settings);
    let (mut simulation, _) = Simulation::start(&case, &Watch::default()).unwrap();
    let first = Row::measure(&case, &mut simulation).unwrap();
    while simulation.time() < case.settings.end_time {
        simulation.step(case.settings.end_time).unwrap();
    }
    let last = Row::measure(&case, &mut simulation).unwrap();
    let mut numbers = Vec::new();
    for (prefix, row) in [("start_", first), ("", last)] {
        let columns =
            row.columns().filter_map(|(name, value)| Some((format!("{prefix}{name}"), Expression::number(value?))));
        numbers.extend(columns);
    }
    numbers
}

/// Whether `value` is what the manual says: "round-off", "about 5e-4" for within a fifth, or a number to its last digit.
fn agrees(value: f64, answer: &str) -> bool {
    match answer.strip_prefix("about ") {
        Some(number) => (value / number.parse::<f64>().unwrap() - 1.0).abs() < 0.2,
        None if answer == "round-off" => value.abs() < 1e-12,
        None => format!("{value:.*}", answer.split_once('.').map_or(0, |(_, decimals)| decimals.len())) == answer,
    }
}

#[test]
fn every_answer_is_what_its_run_gives() {
    let section = MANUAL.split("\n### Answers\n").nth(1).unwrap().split("\n#").next().unwrap();
    let rows: Vec<Vec<&str>> = section
        .lines()
        .filter(|line| line.starts_with("| ") && line.contains('`'))
        .map(|line| line.split('|').map(|cell| cell.trim().trim_matches('`')).collect())
        .collect();
    assert!(rows.len() >= 10);
    let mut wrong = Vec::new();
    for row in rows {
        let [_, exercise, run, quantity, answer, ..] = row[..] else { panic!("{row:?}") };
        let value = evaluate_number(exercise, quantity, &measure(run)).unwrap();
        wrong.extend((!agrees(value, answer)).then(|| format!("{exercise}: {quantity} is {value}, not {answer}")));
    }
    assert_eq!(wrong, [""; 0]);
}
