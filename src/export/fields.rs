//! The files that show a flow at one time: arrays, VTU and the spectrum.

use super::folder::Folder;
use super::grid::SampleGrid;
use super::named::{component_count, named};
use super::{npy, spectrum, vtu};
use crate::case::{InputError, memory};
use crate::dg::Mesh;
use crate::flow::Simulation;
use crate::physics::{FieldId, STREAM};
use anyhow::Context;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Which files to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    pub sample: Option<SampleGrid>,
    pub nodes: bool,
    pub vtu: bool,
    pub spectrum: bool,
}

/// Which state the files show, which decides their names.
#[derive(Clone, Copy)]
pub enum Moment {
    Final,
    Snapshot(u64),
}

impl Moment {
    fn file(self, stem: &str, extension: &str) -> String {
        match self {
            Self::Final => format!("{stem}.{extension}"),
            Self::Snapshot(index) => format!("{stem}_{index:04}.{extension}"),
        }
    }

    pub fn vtu_file(self) -> String {
        self.file(if matches!(self, Self::Final) { "final" } else { "flow" }, "vtu")
    }
}

impl Selection {
    /// Refuses files whose arrays would not fit in memory.
    pub fn check(&self, mesh: &Mesh) -> Result<(), InputError> {
        if self.spectrum && mesh.has_sides() {
            return Err(InputError::new("a spectrum needs a periodic box, and this one has sides"));
        }
        if let Some(grid) = &self.sample {
            let [x, y, z] = grid.counts;
            memory::require(&format!("sampling on {x}×{y}×{z} points"), 16.0 * grid.point_count())?;
        }
        if self.vtu { vtu::check(mesh) } else { Ok(()) }
    }

    /// The least bytes of the largest file of each kind, for a flow with these `fields`.
    pub fn file_sizes(&self, mesh: &Mesh, fields: &[FieldId]) -> Vec<(&'static str, u64)> {
        let components = fields.iter().copied().map(component_count).sum();
        let sizes = [
            self.sample.map(|grid| ("an array of samples", npy::vector_bytes(grid.point_count() as u64))),
            self.nodes.then(|| ("an array of nodal values", npy::vector_bytes(mesh.node_count() as u64))),
            self.vtu.then(|| ("a VTU file", vtu::least_bytes(mesh, components))),
        ];
        sizes.into_iter().flatten().collect()
    }

    /// Writes the files for the flow called `title`. Returns the path of the VTU file, if there is one.
    pub fn write(
        &self,
        folder: &mut Folder,
        moment: Moment,
        title: &str,
        simulation: &mut Simulation,
    ) -> Option<PathBuf> {
        if *self == Self::default() {
            return None;
        }
        let mesh = simulation.mesh().clone();
        let time = simulation.time();
        let only_spectrum = *self == Self { spectrum: true, ..Self::default() };
        let mut wanted = if only_spectrum { spectrum::FIELDS.to_vec() } else { simulation.field_list() };
        // A field whose solve fails costs only its own files.
        wanted.retain(|field| {
            let computed =
                simulation.field(field).with_context(|| format!("cannot compute the {} at t = {time}", field.name));
            computed.inspect_err(|error| folder.fail(&moment.file(field.name, "npy"), error)).is_ok()
        });
        if let (Some(grid), Some(geometry)) = (self.sample, simulation.geometry()) {
            folder.write(&moment.file("solid", "npy"), |writer| npy::write_solids(writer, geometry, &grid));
        }
        let fields = named(simulation, &wanted).ok()?;
        for field in &fields {
            // The stream function is a means to the velocity, and of interest only as the solver holds it.
            if let Some(grid) = self.sample.filter(|_| field.name != STREAM.name) {
                folder.write(&moment.file(field.name, "npy"), |writer| npy::write_samples(writer, &mesh, field, &grid));
            }
            if self.nodes {
                let name = moment.file(&format!("{}_nodes", field.name), "npy");
                folder.write(&name, |writer| npy::write_nodes(writer, &mesh, field));
            }
        }
        if self.spectrum {
            folder.write(&moment.file("spectrum", "csv"), |writer| spectrum::write(writer, &mesh, &fields));
        }
        self.vtu.then(|| folder.write(&moment.vtu_file(), |writer| vtu::write(writer, title, time, &mesh, &fields)))?
    }
}
