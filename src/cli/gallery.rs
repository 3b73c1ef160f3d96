//! `spdg gallery`, for contributors.

use super::terminal::{on_threads, print};
use crate::app::lesson;
use crate::case::comparisons::COMPARISONS;
use crate::case::{Case, presets};
use crate::flow::Watch;
use crate::live::lab::Experiment;
use crate::live::scene::Scene;
use crate::render::offscreen::Offscreen;
use crate::render::{Framing, thumbnail};
use crate::sample::Picture;
use anyhow::Result;
use std::path::PathBuf;
use std::sync::Arc;

/// A flow is shown this far into its run, but after no more than so many of its own time scales.
const SHARE: f64 = 0.6;
const TURNOVERS: f64 = 25.0;
/// A small picture needs no more nodes than this along an axis of a 3D box.
const MAX_NODES: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// Draw only the pictures whose keys hold one of these words, and those that are missing
    only: Vec<String>,
    /// The folder of gallery.gif and gallery.txt
    #[arg(long, value_name = "FOLDER", default_value = "assets")]
    out: PathBuf,
}

enum Subject {
    Flow(Vec<Case>, Box<Framing>),
    Lab(Experiment),
}

fn subjects() -> Result<Vec<(String, Subject)>> {
    let flow = |cases: Vec<Case>| Framing::of(&cases[0]).map(|framing| Subject::Flow(cases, framing.into()));
    let mut subjects = vec![("lab".into(), Subject::Lab(Experiment::default()))];
    for (name, case) in presets::all() {
        subjects.push((format!("preset/{name}"), flow(vec![case])?));
    }
    for comparison in COMPARISONS {
        subjects.push((format!("comparison/{}", comparison.name), flow(comparison.cases())?));
    }
    for (name, mut lesson) in lesson::built_in() {
        let lesson::Step { opening, change, .. } = lesson.steps.swap_remove(0);
        let subject = match change.map_or(opening, |change| change.answer).scene {
            lesson::Scene::Flow { cases, view } => Subject::Flow(cases, view.framing().into()),
            lesson::Scene::Lab { experiment, .. } => Subject::Lab(experiment),
        };
        subjects.push((format!("lesson/{name}"), subject));
    }
    Ok(subjects)
}

impl Subject {
    fn pictures(self) -> Result<(Vec<Arc<Picture>>, Framing)> {
        let (mut cases, framing) = match self {
            Self::Lab(experiment) => return Ok((experiment.run()?.pictures[1..2].into(), Framing::default())),
            Self::Flow(cases, framing) => (cases, *framing),
        };
        for case in cases.iter_mut().filter(|case| !case.mesh().planar) {
            case.settings.cells = case.settings.cells.map(|cells| cells.min(MAX_NODES / (case.settings.degree + 1)));
        }
        // What a force builds up can take far longer than the flow's own time.
        let latest = if cases[0].force.is_some() { f64::INFINITY } else { TURNOVERS * cases[0].scales().time };
        let time = (SHARE * cases[0].settings.end_time).min(latest);
        let (mut scene, _) = Scene::start(&cases.into_iter().map(Into::into).collect::<Vec<_>>(), &Watch::default())?;
        scene.advance_to(time)?;
        let request =
            crate::sample::Request { trace_density: 0.6 * framing.request.trace_density, ..framing.request.clone() };
        Ok((scene.pictures(&request)?, framing))
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    on_threads(None, || {
        let mut offscreen = Offscreen::new()?;
        let mut sheet = thumbnail::Sheet::new();
        for (key, subject) in subjects()? {
            let is_asked_for = arguments.only.is_empty() || arguments.only.iter().any(|word| key.contains(word));
            let frame = match thumbnail::BUILT_IN.get(&key).filter(|_| !is_asked_for) {
                Some(kept) => kept.clone(),
                None => {
                    print(&key)?;
                    let (pictures, framing) = subject.pictures()?;
                    thumbnail::draw(&mut offscreen, &pictures, &framing.look_of(&pictures))?
                }
            };
            sheet.insert(key, frame);
        }
        thumbnail::write(&arguments.out, &sheet)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_card_has_its_picture() {
        for (key, _) in subjects().unwrap() {
            let image = thumbnail::of(&key).unwrap_or_else(|| panic!("run `spdg gallery {key}`"));
            assert!(image.pixels.iter().any(|pixel| *pixel != image.pixels[0]), "{key}");
        }
    }
}
