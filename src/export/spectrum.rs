//! spectrum.csv

use super::fields::Named;
use crate::case::input::exact_number;
use crate::dg::Mesh;
use crate::linear::spectrum::Spectrum;
use anyhow::Result;
use std::io::Write;

/// The fields that carry energy, and their columns.
const COLUMNS: [(&str, &str); 2] = [("velocity", "energy"), ("magnetic", "magnetic_energy")];

pub fn write(mut writer: impl Write, mesh: &Mesh, fields: &[Named]) -> Result<()> {
    let spectrum = |(name, column): (&str, &'static str)| {
        let field = fields.iter().find(|field| field.name == name)?;
        Some((column, Spectrum::of(mesh, field.components.iter().copied())))
    };
    let (columns, spectra): (Vec<_>, Vec<_>) = COLUMNS.into_iter().filter_map(spectrum).unzip();
    writeln!(writer, "wavenumber,{}", columns.join(","))?;
    for (shell, [wavenumber, _]) in spectra.iter().take(1).flat_map(Spectrum::shells).enumerate() {
        let energies: Vec<_> = spectra.iter().map(|spectrum| exact_number(spectrum.energies[shell])).collect();
        writeln!(writer, "{},{}", exact_number(wavenumber), energies.join(","))?;
    }
    Ok(())
}
