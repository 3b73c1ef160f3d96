//! The part of `spdg verify` that runs the benchmarks of walls, solids and streams.

use super::terminal::print;
use crate::case::input::{rounded, unknown};
use crate::verify::solids::{BENCHMARKS, Benchmark};
use anyhow::{Result, ensure};

/// Runs those whose names hold `word`, and returns the names of those that miss on their finest mesh.
pub fn run(word: &str, is_printed: bool) -> Result<Vec<&'static str>> {
    let chosen: Vec<&Benchmark> = BENCHMARKS.iter().filter(|benchmark| benchmark.name.contains(word)).collect();
    ensure!(!chosen.is_empty(), unknown("benchmark", word, BENCHMARKS.iter().map(|benchmark| benchmark.name)));
    let show = |line: String| if is_printed { print(line) } else { Ok(()) };
    show("\nWalls, solids and streams, at N = 4. Only the finest mesh of each is judged.".into())?;
    show("    cells   quantity        computed  published     error   allowed  verdict".into())?;
    let mut failed = Vec::new();
    for benchmark in chosen {
        show(format!("  {} ({})", benchmark.name, benchmark.source))?;
        for cells in benchmark.meshes {
            let is_judged = Some(cells) == benchmark.meshes.last();
            for (quantity, computed) in benchmark.quantities.iter().zip(benchmark.run(cells)?) {
                let error = quantity.error(computed);
                let is_close = error.abs() <= quantity.tolerance;
                let verdict =
                    format!("{:>8.1}%  {}", 100.0 * quantity.tolerance, if is_close { "ok" } else { "MISMATCH" });
                show(format!(
                    "    {:<7} {:<14} {:>9} {:>10} {:>+8.2}% {}",
                    cells.replace(',', "×"),
                    quantity.name,
                    rounded(computed, 5),
                    rounded(quantity.published, 5),
                    100.0 * error,
                    if is_judged { verdict.as_str() } else { "" }
                ))?;
                failed.extend((is_judged && !is_close).then_some(benchmark.name));
            }
        }
    }
    failed.dedup();
    Ok(failed)
}
