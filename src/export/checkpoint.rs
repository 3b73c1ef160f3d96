//! Checkpoints, format 1. All numbers are little-endian.
//!
//! | Bytes | Content |
//! |---|---|
//! | 8 | `SPDGCKPT` |
//! | 4 | the format version |
//! | 3 × 8 | the lengths in bytes of the next three parts |
//! | | JSON: the case file's text and the progress of the run |
//! | | f64: the vorticity at the nodes, component by component, x running fastest |
//! | | f64: the same vorticity in the solver's own coordinates |
//! | 4 | the CRC-32 of everything before |
//!
//! The nodal values define the flow for every release. The solver's coordinates make a restart exact,
//! and are used only if they reproduce the nodal values.

use super::atomic;
use crate::case::{Case, InputError, memory};
use crate::dg::{Field, Primal};
use crate::flow::{Progress, Simulation, StartError, State, Watch};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::path::Path;

pub const MAGIC: &[u8; 8] = b"SPDGCKPT";
const FORMAT: u32 = 1;
const PREFIX: usize = 36;

#[derive(Serialize, Deserialize)]
struct Header {
    case: String,
    progress: Progress,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Checkpoint {
    pub case: Case,
    pub state: State,
    pub vorticity: Field<Primal>,
}

/// The lengths of the three parts of a file of `size` bytes that starts with `prefix`.
fn part_lengths(prefix: &[u8], size: u64) -> Result<[usize; 3], InputError> {
    let fail = |message: String| Err(InputError::new(message));
    if !prefix.starts_with(MAGIC) && !MAGIC.starts_with(prefix) {
        return fail("is not an spdg checkpoint".into());
    }
    let Some(prefix) = prefix.first_chunk::<PREFIX>() else {
        return fail(format!("the checkpoint is truncated: it has only {size} bytes"));
    };
    match u32::from_le_bytes(prefix.as_chunks().0[2]) {
        FORMAT => {}
        0 => return fail("the checkpoint is damaged: it has format 0".into()),
        format => {
            return fail(format!(
                "checkpoint format {format} is newer than this spdg, which reads format {FORMAT}; update spdg"
            ));
        }
    }
    let lengths = [0, 1, 2].map(|part| u64::from_le_bytes(prefix[12..].as_chunks().0[part]));
    match lengths.into_iter().fold(PREFIX as u64 + 4, u64::saturating_add) {
        expected if expected > size => {
            fail(format!("the checkpoint is truncated or damaged: it has {size} of {expected} bytes"))
        }
        expected if expected < size => fail(format!("the checkpoint is damaged: it has {size} bytes, not {expected}")),
        _ => Ok(lengths.map(|length| length as usize)),
    }
}

impl Checkpoint {
    pub fn of(case: &Case, simulation: &mut Simulation) -> Result<Self> {
        Ok(Self { case: case.clone(), state: simulation.state(), vorticity: simulation.fields()?.vorticity.clone() })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let header = Header { case: self.case.to_stored_toml(), progress: self.state.progress };
        let header = serde_json::to_vec(&header).expect("text and numbers can be serialised");
        let lengths = [header.len(), 8 * self.vorticity.values().count(), 8 * self.state.coefficients.len()];
        let mut bytes = Vec::with_capacity(PREFIX + lengths.iter().sum::<usize>() + 4);
        bytes.extend(MAGIC.iter().chain(&FORMAT.to_le_bytes()));
        bytes.extend(lengths.iter().flat_map(|&length| (length as u64).to_le_bytes()));
        bytes.extend(header);
        bytes.extend(self.vorticity.values().chain(&self.state.coefficients).flat_map(|value| value.to_le_bytes()));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        atomic::write(path, |writer| Ok(writer.write_all(&self.to_bytes())?))
    }

    pub fn read(path: &Path) -> Result<Self, InputError> {
        let unreadable = |error: std::io::Error| InputError::new(format!("cannot be read: {error}"));
        let read = || {
            let (file, mut bytes) = (std::fs::File::open(path).map_err(unreadable)?, Vec::new());
            let size = file.metadata().map_err(unreadable)?.len();
            (&file).take(PREFIX as u64).read_to_end(&mut bytes).map_err(unreadable)?;
            part_lengths(&bytes, size)?;
            memory::require("reading the checkpoint", 2.0 * size as f64)?;
            file.take(size).read_to_end(&mut bytes).map_err(unreadable)?;
            Self::from_bytes(&bytes)
        };
        read().map_err(|error| error.in_file(path))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, InputError> {
        let damaged = |cause: &dyn std::fmt::Display| InputError::new(format!("the checkpoint is damaged: {cause}"));
        let [header_length, nodal_length, _] = part_lengths(bytes, bytes.len() as u64)?;
        let (content, checksum) = bytes.split_at(bytes.len() - 4);
        if crc32fast::hash(content).to_le_bytes() != checksum {
            return Err(damaged(&"its checksum does not match"));
        }
        let (header, values) = content[PREFIX..].split_at(header_length);
        let Header { case, progress } = serde_json::from_slice(header).map_err(|error| damaged(&error))?;
        let case = Case::parse(&case).map_err(|error| damaged(&format!("in its case, {error}")))?;
        let mesh = case.mesh();
        let mut values = values.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
        if nodal_length as u64 != 8 * mesh.unknowns() as u64 {
            return Err(damaged(&"its values do not fit its mesh"));
        } else if !values.clone().all(f64::is_finite) || progress.time < 0.0 || progress.steps > 1 << 53 {
            return Err(damaged(&"it holds impossible values"));
        }
        let vorticity = Field::from_components(&mesh, |_| values.by_ref().take(mesh.node_count()).collect());
        Ok(Self { case, vorticity, state: State { progress, coefficients: values.collect() } })
    }

    /// Continues the run as `case`, which is the checkpoint's with any settings changed.
    pub fn resume(&self, case: &Case, watch: &Watch) -> Result<Simulation, StartError> {
        let mesh = self.case.mesh();
        if mesh == case.mesh() && self.case.settings.solver == case.settings.solver {
            let mut simulation = Simulation::at_rest(&self.case, watch)?;
            if simulation.restore(&self.state) {
                let mut difference =
                    simulation.fields().map_or_else(|_| Field::zeros(&mesh), |fields| fields.vorticity.clone());
                difference.add_scaled(-1.0, &self.vorticity);
                if difference.max_abs() <= 1e-10 * self.vorticity.max_abs() {
                    simulation.set_parameters(case.settings.parameters);
                    return Ok(simulation);
                }
            }
        }
        Simulation::carry_over(case, &mesh, &self.vorticity, self.state.progress, watch)
    }
}
