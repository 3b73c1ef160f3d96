//! Writing the case, the history and the present fields.

use super::options::Options;
use super::{Outcome, Purpose};
use crate::app::model::session::{Message, Session};
use crate::app::model::view::View;
use crate::case::Case;
use crate::export::checkpoint::Checkpoint;
use crate::export::fields::{Moment, Selection};
use crate::export::folder::Folder;
use crate::export::named::named;
use crate::export::{atomic, history_file, spectrum, vtu};
use crate::live::scene::Run;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

pub fn wrote(path: &Path) -> String {
    format!("Wrote {}", std::path::absolute(path).as_deref().unwrap_or(path).display())
}

fn write_fields(
    purpose: Purpose,
    path: &Path,
    arrays: Selection,
    Run { case, simulation, .. }: &mut Run,
) -> Result<()> {
    let (mesh, time) = (case.mesh(), simulation.time());
    match purpose {
        Purpose::Checkpoint => Checkpoint::of(case, simulation)?.write(path),
        Purpose::Vtu => {
            vtu::check(&mesh)?;
            let wanted = simulation.field_list();
            let fields = named(simulation, &wanted)?;
            atomic::write(path, |writer| vtu::write(writer, &case.name, time, &mesh, &fields))
        }
        Purpose::Spectrum => {
            let fields = named(simulation, &spectrum::FIELDS)?;
            atomic::write(path, |writer| spectrum::write(writer, &mesh, &fields))
        }
        _ => {
            let mut folder = Folder::open(path, |_| {})?;
            arrays.write(&mut folder, Moment::Final, &case.name, simulation);
            folder.outcome()
        }
    }
}

/// Writes what the window holds at once, and leaves the fields to the solver thread.
pub fn write(purpose: Purpose, path: PathBuf, options: &Options, session: &Session, view: &View) -> Result<Outcome> {
    let (case, run) = (session.selected_case().context("no flow is running")?, session.selected_run());
    match purpose {
        Purpose::SaveCase => {
            let text = Case { view: view.viewpoint(), ..case.clone() }.to_toml();
            atomic::write(&path, |writer| Ok(writer.write_all(text.as_bytes())?))?
        }
        Purpose::Probes => {
            let probes = session.frame.as_ref().map(|frame| &frame.probes).filter(|probes| !probes.is_empty());
            let probes = probes.context("there are no probes: pin some with the Probe tool")?;
            atomic::write(&path, |writer| Ok(crate::live::probes::write_csv(probes, writer)?))?
        }
        Purpose::History => {
            let rows = session.histories.get(run).map_or(&[][..], |history| history.rows());
            anyhow::ensure!(!rows.is_empty(), "there is no history yet");
            atomic::write(&path, |writer| history_file::write_rows(writer, rows))?;
        }
        _ => {
            let sample = (purpose == Purpose::Arrays).then(|| options.grid(&case.mesh())).transpose()?;
            let arrays = Selection { sample, nodes: true, ..Selection::default() };
            arrays.check(&case.mesh())?;
            return Ok(Outcome::Errand(Box::new(move |scene, _| {
                write_fields(purpose, &path, arrays, scene.runs.get_mut(run).context("the run has gone")?)
                    .map(|()| Some(wrote(&path)))
            })));
        }
    }
    Ok(Outcome::Message(Message::Done(wrote(&path))))
}
