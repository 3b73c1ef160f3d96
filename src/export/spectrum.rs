//! spectrum.csv holds the energy of a flow by shells of wavenumber.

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

/// The last column is 0 for the shells of which the mesh holds only some directions.
pub fn write(mut writer: impl Write, mesh: &Mesh, fields: &[Named]) -> Result<()> {
    let spectrum = |(wanted, column): (FieldId, &'static str)| {
        let field = fields.iter().find(|field| field.name == wanted.name)?;
        Some((column, Spectrum::of(mesh, field.components.iter().copied())))
    };
    let (columns, spectra): (Vec<_>, Vec<_>) = FIELDS.into_iter().zip(COLUMNS).filter_map(spectrum).unzip();
    writeln!(writer, "wavenumber,{},complete", columns.join(","))?;
    let Some(first) = spectra.first() else { return Ok(()) };
    for (shell, [wavenumber, _]) in first.shells().enumerate() {
        let energies: Vec<_> = spectra.iter().map(|spectrum| exact_number(spectrum.energies[shell])).collect();
        let is_complete = shell <= first.last_whole_shell;
        writeln!(writer, "{},{},{}", exact_number(wavenumber), energies.join(","), u8::from(is_complete))?;
    }
    Ok(())
}
