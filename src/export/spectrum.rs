//! spectrum.csv

use super::named::Named;
use crate::case::input::exact_number;
use crate::dg::Mesh;
use crate::linear::spectrum::Spectrum;
use crate::physics::{FieldId, MAGNETIC, VELOCITY};
use anyhow::Result;
use std::io::Write;

/// The fields that carry energy, and their columns.
pub const FIELDS: [FieldId; 2] = [VELOCITY, MAGNETIC];
const COLUMNS: [&str; 2] = ["energy", "magnetic_energy"];

pub fn write(mut writer: impl Write, mesh: &Mesh, fields: &[Named]) -> Result<()> {
    let spectrum = |(wanted, column): (FieldId, &'static str)| {
        let field = fields.iter().find(|field| field.name == wanted.name)?;
        Some((column, Spectrum::of(mesh, field.components.iter().copied())))
    };
    let (columns, spectra): (Vec<_>, Vec<_>) = FIELDS.into_iter().zip(COLUMNS).filter_map(spectrum).unzip();
    writeln!(writer, "wavenumber,{}", columns.join(","))?;
    for (shell, [wavenumber, _]) in spectra.iter().take(1).flat_map(Spectrum::shells).enumerate() {
        let energies: Vec<_> = spectra.iter().map(|spectrum| exact_number(spectrum.energies[shell])).collect();
        writeln!(writer, "{},{}", exact_number(wavenumber), energies.join(","))?;
    }
    Ok(())
}
