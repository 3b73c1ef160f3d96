//! Checkpoints: a case, and a named part for each field that its solver holds.
//!
//! The nodal values define the flow for every release. The solver's coordinates make a restart exact,
//! and are used only if they reproduce the nodal values.

mod layout;
#[cfg(test)]
mod tests;

pub use layout::MAGIC;

use super::atomic;
use crate::case::{Case, InputError, memory};
use crate::dg::Primal;
use crate::dg::field::max_abs;
use crate::flow::engine::{Held, Record};
use crate::flow::{FieldRef, Fields, Progress, Simulation, StartError, State, Watch};
use crate::physics::{self, Equation, FieldId, Shape, Solver, VORTICITY};
use crate::platform::files;
use crate::solid::{GripState, Memory, Pace};
use anyhow::Result;
use layout::{PREFIX, Sections, damaged};
use serde::{Deserialize, Serialize};
use std::io::{self, Read, Write};
use std::path::Path;

#[derive(Serialize, Deserialize)]
struct Header {
    case: String,
    progress: Progress,
    #[serde(default)]
    parts: Vec<Part>,
    #[serde(default)]
    pace: Option<Pace>,
    /// For each field that walls or solids hold, its name and the number of nodes at which they remember a force.
    #[serde(default)]
    memories: Vec<(String, usize)>,
}

#[derive(Serialize, Deserialize)]
struct Part {
    name: String,
    /// The components that have nodal values; a scalar is the first.
    components: Vec<usize>,
    solver_values: usize,
    #[serde(flatten)]
    record: Record,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Checkpoint {
    pub case: Case,
    pub state: State,
    /// The nodal values of the fields in the state.
    pub fields: Fields,
}

/// Before format 3, a flow with three components was always computed in 3D. The CFL number was always stored.
fn keep_earlier_defaults(case: &mut Case) {
    case.settings.full_3d |= case.is_planar() && case.has_three_components();
}

/// The one part of format 1, whose flows had no mean velocity, and were planar only across z.
fn migrate(case: &mut Case, sections: &Sections) -> Part {
    case.settings.full_3d |= case.flat_axis().is_some_and(|axis| axis != 2);
    let components = case.mesh().components::<Primal>().collect();
    let solver_values = sections.solver.len() / 8;
    Part { name: VORTICITY.name.into(), components, solver_values, record: Record::default() }
}

impl Checkpoint {
    pub fn of(case: &Case, simulation: &mut Simulation) -> Result<Self> {
        let mut fields = Fields::default();
        for field in simulation.held_fields() {
            fields.insert(field, simulation.field(field)?.map(FieldRef::components).unwrap_or_default().map(Vec::from));
        }
        Ok(Self { case: case.clone(), state: simulation.state(), fields })
    }

    fn nodal(&self, field: FieldId) -> [&[f64]; 3] {
        self.fields.get(field).map(FieldRef::components).unwrap_or_default()
    }

    pub fn write_to(&self, writer: impl Write) -> io::Result<()> {
        let held = &self.state.fields;
        let memories = &self.state.grips.memories;
        let part = |held: &Held| Part {
            name: held.field.name.into(),
            components: (0..3).filter(|&component| !self.nodal(held.field)[component].is_empty()).collect(),
            solver_values: held.values.len(),
            record: held.record,
        };
        let header = Header {
            case: self.case.to_stored_toml(),
            progress: self.state.progress,
            parts: held.iter().map(part).collect(),
            pace: self.state.grips.pace,
            memories: memories.iter().map(|(field, memory)| (field.name.into(), memory.nodes.len())).collect(),
        };
        let numbers = |memory: &Memory| memory.nodes.iter().map(|&node| node as f64).collect();
        let numbers: Vec<Vec<f64>> = memories.iter().map(|(_, memory)| numbers(memory)).collect();
        let mut nodal: Vec<&[f64]> = held.iter().flat_map(|held| self.nodal(held.field)).collect();
        for ((_, memory), numbers) in memories.iter().zip(&numbers) {
            nodal.extend([&numbers[..], memory.values.as_flattened()]);
        }
        let solver: Vec<&[f64]> = held.iter().map(|held| &held.values[..]).collect();
        layout::write(writer, &serde_json::to_vec(&header)?, [&nodal, &solver])
    }

    /// The bytes that [`Self::write_to`] writes.
    pub fn file_size(&self) -> io::Result<u64> {
        struct Counter(u64);
        impl Write for Counter {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0 += bytes.len() as u64;
                Ok(bytes.len())
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }
        let mut counter = Counter(0);
        self.write_to(&mut counter)?;
        Ok(counter.0)
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        atomic::write(path, |writer| Ok(self.write_to(writer)?))
    }

    pub fn read(path: &Path) -> Result<Self, InputError> {
        let unreadable = |error: std::io::Error| InputError::new(format!("cannot be read: {error}"));
        let read = || {
            let mut file = files::open(path).map_err(unreadable)?;
            let size = files::size(path).map_err(unreadable)?.unwrap_or(0);
            let mut bytes = Vec::new();
            (&mut file).take(PREFIX as u64).read_to_end(&mut bytes).map_err(unreadable)?;
            layout::read_prefix(&bytes, size)?;
            memory::require("reading the checkpoint", 2.0 * size as f64)?;
            file.take(size).read_to_end(&mut bytes).map_err(unreadable)?;
            Self::from_bytes(&bytes)
        };
        read().map_err(|error| error.in_file(path))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, InputError> {
        let mut sections = layout::read(bytes)?;
        let Header { case, progress, mut parts, pace, memories } =
            serde_json::from_slice(sections.header).map_err(damaged)?;
        let mut case = Case::parse(&case).map_err(|error| damaged(format!("in its case, {error}")))?;
        if sections.format < 3 {
            keep_earlier_defaults(&mut case);
        }
        if sections.format == 1 {
            parts = vec![migrate(&mut case, &sections)];
        }
        if progress.time < 0.0 || progress.steps > 1 << 53 || progress.accurate_dt.is_some_and(|dt| dt <= 0.0) {
            return Err(damaged("it holds impossible values"));
        }
        if pace.is_some_and(|pace| pace.step <= 0.0 || pace.speed < 0.0) {
            return Err(damaged("it holds impossible values"));
        }
        let state = State { progress, fields: Vec::new(), grips: GripState { pace, memories: Vec::new() } };
        let mut checkpoint = Self { case, state, fields: Fields::default() };
        parts.iter().try_for_each(|part| checkpoint.read_part(part, &mut sections))?;
        memories.iter().try_for_each(|(name, count)| checkpoint.read_memory(name, *count, &mut sections))?;
        if checkpoint.state.fields.first().is_none_or(|held| held.field != VORTICITY) {
            return Err(damaged("its first part is not the vorticity"));
        }
        if sections.nodal.is_empty() { Ok(checkpoint) } else { Err(damaged("its values do not fit its mesh")) }
    }

    fn read_part(&mut self, part: &Part, sections: &mut Sections) -> Result<(), InputError> {
        let field = physics::field(&part.name).filter(|field| Equation::of(field).is_some()).ok_or_else(|| {
            InputError::new(format!(
                "the checkpoint has a part \"{}\", which this spdg does not know; update spdg",
                part.name
            ))
        })?;
        let mesh = self.case.mesh();
        let mut components = <[Vec<f64>; 3]>::default();
        let needed: Vec<usize> = match field.shape {
            Shape::Polar => mesh.axes().collect(),
            Shape::Axial => mesh.components::<Primal>().collect(),
            Shape::Scalar => vec![0],
        };
        if self.fields.get(field).is_some() || !needed.iter().all(|component| part.components.contains(component)) {
            return Err(damaged("its values do not fit its mesh"));
        }
        for (_, values) in
            components.iter_mut().enumerate().filter(|(component, _)| part.components.contains(component))
        {
            *values = layout::take(&mut sections.nodal, mesh.node_count())?;
        }
        self.fields.insert(field, components);
        let values = layout::take(&mut sections.solver, part.solver_values)?;
        self.state.fields.push(Held { field, values, record: part.record });
        Ok(())
    }

    fn read_memory(&mut self, name: &str, count: usize, sections: &mut Sections) -> Result<(), InputError> {
        let nodes: Vec<usize> =
            layout::take(&mut sections.nodal, count)?.into_iter().map(|node| node as usize).collect();
        let values = layout::take(&mut sections.nodal, count.saturating_mul(3))?.as_chunks().0.to_vec();
        let fits = nodes.is_sorted() && nodes.last().is_none_or(|&last| last < self.case.mesh().node_count());
        let field = physics::field(name).filter(|_| fits).ok_or_else(|| damaged("its values do not fit its mesh"))?;
        self.state.grips.memories.push((field, Memory { nodes, values }));
        Ok(())
    }

    /// Continues the run as `case`, which is the checkpoint's with any settings changed.
    pub fn resume(&self, case: &Case, watch: &Watch) -> Result<Simulation, StartError> {
        let mut stored = self.case.clone();
        let is_same_mesh = self.case.mesh() == case.mesh();
        stored.settings.solver = if is_same_mesh { case.settings.solver } else { Solver::Auto };
        let mut simulation = Simulation::at_rest(&stored, watch)?;
        if stored.settings.solver != self.case.settings.solver || !self.restores(&mut simulation) {
            drop(simulation);
            simulation = Simulation::at_rest(&stored, watch)?;
            let held: Vec<FieldId> = self.state.fields.iter().map(|held| held.field).collect();
            simulation.load_fields(&held, &self.fields, self.state.progress)?;
            simulation.set_mean(physics::VELOCITY, self.state.fields[0].record.mean);
            self.state.fields.iter().for_each(|held| simulation.inherit(held.field, &held.record));
            simulation.restore_grips(&self.state.grips);
        }
        if !is_same_mesh {
            return Simulation::carry_over(case, &mut simulation, watch);
        }
        simulation.adopt(case);
        Ok(simulation)
    }

    /// Whether `simulation` takes the solver's coordinates, and makes the nodal values of them.
    fn restores(&self, simulation: &mut Simulation) -> bool {
        let is_close = |made: [&[f64]; 3], stored: [&[f64]; 3]| {
            let allowed = 1e-10 * max_abs(&stored.map(max_abs));
            made.iter().zip(stored).all(|(made, stored)| made.iter().zip(stored).all(|(a, b)| (a - b).abs() <= allowed))
        };
        simulation.restore(&self.state)
            && self.state.fields.iter().all(|held| {
                matches!(simulation.field(held.field), Ok(Some(made)) if is_close(made.components(), self.nodal(held.field)))
            })
    }
}
