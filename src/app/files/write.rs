//! Writing the case, the history and the present fields.

use super::options::Options;
use super::{Outcome, Purpose};
use crate::app::model::session::{Message, Session};
use crate::app::model::view::View;
use crate::case::Case;
use crate::export::fields::Selection;
use crate::export::{atomic, history_file};
use crate::live::errand::{Content, Errand};
use crate::platform::files::hand_over;
use anyhow::{Context, Result};
use std::path::PathBuf;

/// Writes what the window holds at once, and leaves the fields to the solver thread.
pub fn write(purpose: Purpose, path: PathBuf, options: &Options, session: &Session, view: &View) -> Result<Outcome> {
    let case = session.selected_case().context("no flow is running")?;
    let run = session.selected_run();
    match purpose {
        Purpose::SaveCase => {
            let text =
                Case { view: view.viewpoint(), ..session.whole_case().unwrap_or_else(|| case.clone()) }.to_toml();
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
            let content = match purpose {
                Purpose::Checkpoint => Content::Checkpoint,
                Purpose::Vtu => Content::Vtu,
                Purpose::Spectrum => Content::Spectrum,
                _ => {
                    let arrays =
                        Selection { sample: Some(options.grid(&case.mesh())?), nodes: true, ..Selection::default() };
                    arrays.check(&case.mesh())?;
                    Content::Arrays(arrays)
                }
            };
            return Ok(Outcome::Errand(Errand::Write { run, path, content }));
        }
    }
    Ok(Outcome::Message(Message::Done(hand_over(&path))))
}
