//! The files that show a flow at one time: arrays, VTU and the spectrum.

use super::folder::Folder;
use super::{npy, spectrum, vtu};
use crate::case::InputError;
use crate::dg::{Field, Grid, Mesh};
use crate::flow::{Fields, Simulation};
use std::path::PathBuf;

/// A field as the exporters see it.
pub struct Named<'a> {
    pub name: &'static str,
    /// The nodal values of one component or three; none where it vanishes.
    pub components: Vec<&'a [f64]>,
    pub is_dual: bool,
}

pub fn named(fields: &Fields) -> Vec<Named<'_>> {
    fn vector<'a, G: Grid>(name: &'static str, field: &'a Field<G>) -> Named<'a> {
        let components = field.components.iter().map(|component| &component.values[..]).collect();
        Named { name, components, is_dual: G::SHIFT > 0.0 }
    }
    vec![vector("vorticity", &fields.vorticity), vector("velocity", &fields.velocity), vector("stream", &fields.stream)]
}

/// Which files to write.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Selection {
    /// The points an axis of a uniform grid.
    pub sample: Option<usize>,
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
        self.sample.map_or(Ok(()), |count| npy::check_samples(mesh, count))?;
        if self.vtu { vtu::check(mesh) } else { Ok(()) }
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
        let (mesh, time) = (simulation.mesh().clone(), simulation.time());
        let fields = match simulation.fields() {
            Ok(fields) => named(fields),
            Err(error) => {
                let error = anyhow::Error::from(error).context(format!("cannot compute the fields at t = {time}"));
                folder.fail(&moment.file("fields", ""), &error);
                return None;
            }
        };
        for field in &fields {
            // The stream function is a means to the velocity, and of interest only as the solver holds it.
            if let Some(count) = self.sample.filter(|_| field.name != "stream") {
                folder.write(&moment.file(field.name, "npy"), |writer| npy::write_samples(writer, &mesh, field, count));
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
