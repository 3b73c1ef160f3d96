//! `spdg verify` prints the recomputed tables beside the published ones.

use super::terminal::{Bar, on_threads, print};
use super::verify_solids;
use crate::case::presets;
use crate::physics::Variant;
use crate::verify::presets::Run;
use crate::verify::published::{RANDOM_FIELD, Row};
use crate::verify::studies::{RandomField, abc_case, final_errors};
use crate::verify::tables::{Entry, TABLES, TOLERANCE, Table, Verdict};
use anyhow::{Result, ensure};

#[derive(clap::Args)]
pub struct Arguments {
    /// Take every mesh, not only the two coarsest, run every preset to its end, and run the benchmarks of walls and solids
    #[arg(long)]
    full: bool,
    /// Print the five tables' entries as JSON
    #[arg(long)]
    json: bool,
    /// Run only the benchmarks of walls and solids, or those whose names hold WORD
    #[arg(long, value_name = "WORD", num_args = 0..=1, default_missing_value = "", conflicts_with = "json")]
    solids: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    on_threads(None, || {
        if let Some(word) = &arguments.solids {
            return require_all(&verify_solids::run(word, true)?);
        }
        let entries = compute(arguments.full)?;
        let random: Vec<RandomField> = (1..=RANDOM_FIELD.len()).map(RandomField::new).collect();
        let count = |verdict| entries.iter().filter(|entry| entry.verdict == verdict).count();
        let mismatches = count(Verdict::Mismatch) + random.iter().filter(|row| !row.shows_the_structure()).count();
        if arguments.json {
            print(serde_json::to_string_pretty(&entries)?)?;
        } else {
            print(
                "\"model\" is the value of an independent NumPy implementation of the method, where that was run.\n",
            )?;
            TABLES.iter().try_for_each(|table| print_table(table, &entries))?;
            print_random_field(&random)?;
            print_default_variant(&entries)?;
            print(format!(
                "Of {} entries, {} are within {}% of the paper, and {} differ from it as an independent NumPy model of the method does.",
                entries.len(),
                count(Verdict::MatchesPaper),
                100.0 * TOLERANCE,
                count(Verdict::MatchesModel),
            ))?;
        }
        let failed = if arguments.full { run_presets(!arguments.json)? } else { Vec::new() };
        let missed = if arguments.full { verify_solids::run("", !arguments.json)? } else { Vec::new() };
        ensure!(mismatches == 0, "{mismatches} values do not match");
        ensure!(failed.is_empty(), "these presets do not run soundly to their end: {}", failed.join(", "));
        require_all(&missed)
    })
}

fn require_all(missed: &[&str]) -> Result<()> {
    ensure!(missed.is_empty(), "these benchmarks miss their published values: {}", missed.join(", "));
    Ok(())
}

/// Returns the names of those that fail.
fn run_presets(is_printed: bool) -> Result<Vec<&'static str>> {
    let show = |line: String| if is_printed { print(line) } else { Ok(()) };
    show(
        "\nEvery preset, to its end\n  preset                               steps       time  divergence  verdict"
            .into(),
    )?;
    let mut failed = Vec::new();
    for (name, case) in presets::all() {
        let run = Run::of(&case);
        let verdict = match (run.passes(), run.has_outgrown_mesh) {
            (true, false) => "ok".into(),
            (true, true) => "ok; it outgrows its mesh, as it says".into(),
            (false, _) => format!("FAILED {}", run.complaints.join("; ")),
        };
        show(format!("  {name:<33} {:>8} {:>10.4} {:>11.1e}  {verdict}", run.steps, run.time, run.divergence))?;
        failed.extend((!run.passes()).then_some(name));
    }
    Ok(failed)
}

fn compute(full: bool) -> Result<Vec<Entry>> {
    let jobs: Vec<(&Table, &Row)> =
        TABLES.iter().flat_map(|table| table.selected(full).map(move |row| (table, row))).collect();
    let nodes = |row: &Row| ((row.cells * (row.degree + 1)) as f64).powi(3);
    let total: f64 = jobs.iter().map(|(_, row)| nodes(row)).sum();
    let bar = Bar::new();
    let mut done = 0.0;
    let mut entries = Vec::new();
    for (table, row) in jobs {
        bar.set(done / total, || format!("{}, N = {}, {}³", table.name, row.degree, row.cells));
        entries.extend(table.entries(row, &entries)?);
        done += nodes(row);
    }
    Ok(entries)
}

fn print_table(table: &Table, entries: &[Entry]) -> Result<()> {
    let mut entries: Vec<&Entry> = entries.iter().filter(|entry| entry.table == table.name).collect();
    entries
        .sort_by_key(|entry| (entry.degree, table.quantities.iter().position(|quantity| *quantity == entry.quantity)));
    print(format!("{} ({})", table.title, table.name))?;
    print(
        "  N  cells  quantity                   computed  order   published  order  difference       model  verdict",
    )?;
    for entry in &entries {
        let [order, published_order] =
            [entry.order, entry.published_order].map(|order| order.map_or("-".into(), |order| format!("{order:.2}")));
        let verdict = match entry.verdict {
            Verdict::MatchesPaper => "ok",
            Verdict::MatchesModel => "differs from the paper; ok against the model",
            Verdict::Mismatch => "MISMATCH",
        };
        let Entry { degree, cells, quantity, computed, published, .. } = entry;
        let model = entry.model.map_or("-".into(), |model| format!("{model:.4e}"));
        let difference = 100.0 * (computed / published - 1.0);
        print(format!(
            "{degree:>3} {cells:>6}  {quantity:<23} {computed:>11.4e} {order:>6} {published:>11.4e} {published_order:>6} {difference:>+10.2}% {model:>11}  {verdict}"
        ))?;
    }
    if entries.iter().any(|entry| entry.verdict == Verdict::MatchesModel) {
        print(format!("  Differences: {}", table.differences))?;
    }
    print("")
}

fn print_random_field(rows: &[RandomField]) -> Result<()> {
    print(
        "Largest divergence of the curl of a random field (h = 1; the paper's field and mesh are unknown, so only sizes compare)",
    )?;
    print(
        "  N       plain     (paper)  published correction     (paper)  compatible  compatible, of the field itself  verdict",
    )?;
    for (index, (row, [plain, corrected])) in rows.iter().zip(RANDOM_FIELD).enumerate() {
        print(format!(
            "{:>3} {:>11.2e} {plain:>11.2e} {:>21.2e} {corrected:>11.2e} {:>11.2e} {:>32.2e}  {}",
            index + 1,
            row.plain_of_curl,
            row.published_of_curl,
            row.compatible_of_curl,
            row.compatible_of_field,
            if row.shows_the_structure() { "ok" } else { "MISMATCH" },
        ))?;
    }
    print(
        "  The published correction subtracts two equal terms and cannot fail. The compatible divergence can, as the last column shows.\n",
    )
}

fn print_default_variant(entries: &[Entry]) -> Result<()> {
    print("Inviscid ABC flow: the default variant beside the published errors")?;
    print("  N  cells  quantity          default   published  published / default")?;
    let inviscid: Vec<&Entry> = entries.iter().filter(|entry| entry.table == "abc_inviscid").collect();
    for row in inviscid.chunk_by(|a, b| (a.degree, a.cells) == (b.degree, b.cells)) {
        let mut case = abc_case("inviscid", row[0].degree, row[0].cells)?;
        case.settings.parameters.variant = Variant::Default;
        case.settings.unprepared = false;
        for (Entry { degree, cells, quantity, published, .. }, error) in row.iter().zip(final_errors(&case)?) {
            print(format!(
                "{degree:>3} {cells:>6}  {quantity:<13} {error:>11.4e} {published:>11.4e} {:>20.2}",
                published / error
            ))?;
        }
    }
    print(
        "  Without δ the velocity is far more accurate. At this short time the stabilisation costs accuracy in the vorticity.\n",
    )
}
