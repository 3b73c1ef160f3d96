//! The plots over time, other than the divergence.

use super::sheet::{PENS, Sheet, Shown};
use crate::app::model::columns::{Part, energies, is_error, powers, total_energy, total_power};
use crate::app::widgets::brief;
use crate::case::comparisons::RUN_NAMES;
use crate::case::input::rounded;
use crate::export::history::Row;
use crate::export::plot::colours::Ink;
use crate::export::plot::graph::{Pen, Series};

/// A positive curve that decays or blows up by more than this factor starts on a logarithmic scale.
const WIDE_RANGE: f64 = 300.0;

fn precise(value: f64) -> String {
    rounded(value, 5).replace('-', "−")
}

/// Offers a column under `name`, if the flow has it.
fn offer_column(sheet: &mut Sheet, column: &'static str, name: &str, shown: Shown, reading: fn(f64) -> String) {
    if sheet.has(column)
        && let Some(place) = sheet.offer(name, Row::describe(column).1, shown)
    {
        sheet.over_time(name, place, |row| row.get(column), reading);
    }
}

fn suit_the_scale(sheet: &mut Sheet) {
    let values = sheet.graph.measured().flat_map(|series| &series.points).map(|point| point[1]);
    let [low, high] = values.fold([f64::INFINITY, 0.0], |[low, high], value| [low.min(value), value.max(high)]);
    let has_decayed = |series: &Series| series.points.last().is_some_and(|last| WIDE_RANGE * last[1] < high);
    let is_extreme = sheet.graph.measured().any(|series| series.breaks_off) || sheet.graph.measured().all(has_decayed);
    sheet.graph.logarithmic[1] = is_extreme && low > 0.0 && high > WIDE_RANGE * low;
    sheet.along_time(false);
}

pub fn column(sheet: &mut Sheet, name: &str) {
    sheet.over_time("", 0, |row| row.get(name), precise);
    sheet.graph.note = (!sheet.has(name)).then_some("This flow has no such quantity.".into());
    suit_the_scale(sheet);
}

pub fn energy(sheet: &mut Sheet) {
    let parts: Vec<Part> = energies().filter(|part| sheet.has(part.column)).collect();
    if let [only] = parts[..] {
        return column(sheet, only.column);
    }
    if let Some(place) = sheet.offer("total", "All kinds of energy together.", Shown::Always) {
        // Alone, it is named in the title, which leaves the legend to the runs.
        let is_asked_for = |part: &Part| sheet.switches.get(sheet.chart, part.name) == Some(true);
        let is_alone = sheet.runs() > 1 && !parts.iter().any(is_asked_for);
        sheet.graph.title = if is_alone { "Total energy" } else { "Energy" }.into();
        sheet.over_time(if is_alone { "" } else { "total" }, place, |row| Some(total_energy(row)), precise);
    }
    for part in parts {
        offer_column(sheet, part.column, part.name, Shown::Alone, precise);
    }
    suit_the_scale(sheet);
}

pub fn dissipation(sheet: &mut Sheet) {
    for (column, name, about, shown) in [
        ("dissipation", "total", "All that is lost in unit time.", Shown::Alone),
        ("physical_dissipation", "physical", "Through viscosity, drag, resistivity and diffusion.", Shown::Always),
        (
            "numerical_dissipation",
            "numerical",
            "Through the artificial viscosity and the stabilisation, which belong to the method.",
            Shown::Always,
        ),
    ] {
        if let Some(place) = sheet.offer(name, about, shown) {
            sheet.over_time(name, place, |row| row.get(column), brief);
        }
    }
    sheet.graph.include = vec![0.0];
    sheet.along_time(false);
}

/// dE/dt between neighbouring rows, but not across a stir or a change of mesh, which adds or takes energy at once.
fn measured_rate(rows: &[Row], jumps: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let rate = |pair: &[Row]| {
        let [from, to] = [pair[0], pair[1]].map(|row| row.diagnostics.time);
        let is_smooth = to > from && !jumps.iter().any(|&[first, last]| from <= last && first <= to);
        is_smooth.then(|| [0.5 * (from + to), (total_energy(&pair[1]) - total_energy(&pair[0])) / (to - from)])
    };
    rows.windows(2).filter_map(rate).collect()
}

pub fn budget(sheet: &mut Sheet) {
    let jumps: Vec<[f64; 2]> = sheet.session.marks.iter().map(|mark| [mark.time, mark.until]).collect();
    let about = "The change of the energy from one plotted row to the next, leaving out your stirs and changes.";
    if let Some(place) = sheet.offer("measured dE/dt", about, Shown::Always) {
        for (run, history) in sheet.session.histories.iter().enumerate().take(sheet.runs()) {
            let series = sheet.series(run, "measured dE/dt", place, measured_rate(history.rows(), &jumps));
            sheet.graph.series.push(Series { pen: Pen::Wide, ..series });
        }
    }
    let powers: Vec<Part> = powers().filter(|part| sheet.has(part.column)).collect();
    let name = if powers.is_empty() { "− dissipation" } else { "power − dissipation" };
    if let Some(place) = sheet.offer(name, "What dE/dt should be. A gap is energy from nowhere.", Shown::Always) {
        let expected = |row: &Row| Some(total_power(row) - row.get("dissipation")?);
        sheet.over_time(name, place, expected, brief);
    }
    let parts = if powers.is_empty() { Shown::OnRequest } else { Shown::Alone };
    for power in powers {
        offer_column(sheet, power.column, power.name, parts, brief);
    }
    offer_column(sheet, "dissipation", "dissipation", parts, brief);
    sheet.graph.include = vec![0.0];
    sheet.along_time(false);
}

pub fn errors(sheet: &mut Sheet) {
    let columns: Vec<&str> = sheet.frame.rows[0].columns().map(|(name, _)| name).collect();
    for column in columns.into_iter().filter(|name| is_error(name)) {
        let (name, about, shown) = match column.rsplit_once('_') {
            Some((field, "max")) => (field.to_owned(), "The largest error.", Shown::Always),
            Some((field, _)) => (format!("{field}, L1"), "The integral of the error over the box.", Shown::OnRequest),
            None => continue,
        };
        if sheet.has(column)
            && let Some(place) = sheet.offer(&name, about, shown)
        {
            sheet.over_time(&name, place, |row| row.get(column), brief);
        }
    }
    sheet.graph.note =
        sheet.offers.is_empty().then_some("No exact solution is known for this flow as it is now.".into());
    sheet.graph.logarithmic[1] = true;
    sheet.along_time(false);
}

/// A probe keeps its colour, and the pen tells the runs and the quantities apart.
pub fn probes(sheet: &mut Sheet) {
    let probes = &sheet.frame.probes;
    let runs = sheet.runs();
    for column in probes.iter().take(1).flat_map(|first| &first.columns) {
        let shown =
            if column.starts_with("velocity") && !sheet.offers.iter().any(|offer| offer.name.starts_with("velocity")) {
                Shown::Always
            } else {
                Shown::OnRequest
            };
        let Some(place) = sheet.offer(column, "", shown) else { continue };
        for probe in probes {
            let run = if runs > 1 { RUN_NAMES[probe.run] } else { "" };
            let name = format!("{run} {column} at {}", probe.probe + 1);
            let ink = Ink::Series(probe.probe);
            let series =
                Series::new(name.trim(), probe.curve(column), ink, PENS[(place * runs + probe.run) % PENS.len()]);
            let now = series.points.iter().rfind(|point| point[0] <= sheet.frame.time());
            sheet.graph.series.push(Series { reading: now.map(|point| rounded(point[1], 3)), ..series });
        }
    }
    sheet.graph.note =
        probes.is_empty().then_some("Choose the Probe tool, and click on the flow to pin a point.".into());
    sheet.along_time(false);
}
