//! Reading lesson files.

use super::readings::Readings;
use super::{Change, Lesson, Passage, Scene, Step};
use crate::app::model::diagram::DIAGRAMS;
use crate::app::model::view::View;
use crate::case::document::{self, Entry, LIMIT_MIB, Table, normalise};
use crate::case::expression::evaluate_number;
use crate::case::input::{InputError, choose, parse_switch, read_text};
use crate::case::settings::Effect;
use crate::case::view::{KEYS as VIEW_KEYS, Viewpoint};
use crate::case::{Case, presets, settings};
use crate::dg::MAX_DEGREE;
use crate::live::lab::{Experiment, KINDS, Kind, MAX_CELLS};
use std::ops::RangeInclusive;
use std::path::Path;

const FORMAT: u32 = 1;
const MAX_STEPS: usize = 200;
const STEP_KEYS: &[&str] = &[
    "title",
    "text",
    "result",
    "check",
    "explains",
    "preset",
    "case",
    "settings",
    "compare",
    "view",
    "lab",
    "control",
    "question",
    "button",
    "change",
    "continues",
    "answer",
    "answer_check",
];
const LAB_KEYS: &[&str] = &["field", "degree", "cells", "gradient", "study", "show_cells", "diagram"];

fn number(entry: &Entry, range: RangeInclusive<f64>) -> Result<f64, InputError> {
    entry.read(|text| {
        let value = evaluate_number(&entry.key, text, &[])?;
        range.contains(&value).then_some(value).ok_or(format!(
            "{} must be from {:?} to {:?}",
            entry.key,
            range.start(),
            range.end()
        ))
    })
}

fn whole(entry: &Entry, low: usize, high: usize) -> Result<usize, InputError> {
    let value = number(entry, low as f64..=high as f64)?;
    (value.fract() == 0.0)
        .then_some(value as usize)
        .ok_or_else(|| entry.error(format!("{} must be a whole number", entry.key)))
}

impl Scene {
    /// Applies a table of the keys that this kind of scene has. Settings act on every run.
    fn change(&mut self, table: &Entry, keys: &[&str]) -> Result<(), InputError> {
        let mut viewpoint = Viewpoint::default();
        for entry in table.table(keys)?.entries {
            match (&mut *self, normalise(&entry.key).as_str()) {
                (Self::Flow { .. }, key) if VIEW_KEYS.contains(&key) => viewpoint.set(entry)?,
                (Self::Flow { cases, .. }, _) => cases.iter_mut().try_for_each(|case| case.apply_entries([entry]))?,
                (Self::Lab { experiment, .. }, "field") if entry.items().len() > 1 => {
                    for (item, typed) in entry.triple()?.iter().zip(&mut experiment.typed) {
                        *typed = item.read(|text| {
                            crate::case::expression::Expression::parse(text, &[]).map(|_| text.to_owned())
                        })?;
                    }
                    experiment.kind = Kind::Typed;
                }
                (Self::Lab { experiment, .. }, "field") => {
                    experiment.kind = entry.read(|name| choose("field", name, KINDS))?
                }
                (Self::Lab { experiment, .. }, "degree") => experiment.degree = whole(entry, 0, MAX_DEGREE)?,
                (Self::Lab { experiment, .. }, "cells") => experiment.cells = whole(entry, 2, MAX_CELLS)?,
                (Self::Lab { experiment, .. }, "gradient") => experiment.gradient = number(entry, 0.0..=1.0)?,
                (Self::Lab { studies, .. }, "study") => *studies = entry.read(|text| parse_switch("study", text))?,
                (Self::Lab { diagram, .. }, "diagram") => {
                    *diagram = entry.read(|name| choose("diagram", name, DIAGRAMS))?
                }
                (Self::Lab { shows_cells, .. }, _) => {
                    *shows_cells = entry.read(|text| parse_switch("show_cells", text))?
                }
            }
        }
        if let Self::Flow { view, .. } = self { view.apply(&viewpoint) } else { Ok(()) }
    }

    fn read(step: &Table, owner: &Entry, folder: &Path) -> Result<Self, InputError> {
        let case = match (step.get("preset"), step.get("case"), step.get("lab")) {
            (Some(name), None, None) => name.read(|name| presets::load(name).map_err(|error| error.message))?,
            (None, Some(file), None) => {
                file.read(|file| Case::read(&folder.join(file)).map_err(|error| error.to_string()))?
            }
            (None, None, Some(lab)) => {
                if let Some(stray) = ["settings", "compare", "view"].into_iter().find_map(|key| step.get(key)) {
                    return Err(stray.error(format!("a step in the lab has no \"{}\"", stray.key)));
                }
                let mut scene =
                    Self::Lab { experiment: Experiment::default(), studies: false, shows_cells: false, diagram: None };
                return scene.change(lab, LAB_KEYS).map(|()| scene);
            }
            _ => return Err(owner.error("a step needs exactly one of preset, case and lab")),
        };
        let view = Box::new(View::of(&case).map_err(|error| owner.error(format!("in the case's [view]: {error}")))?);
        let mut scene = Self::Flow { cases: case.runs(), view };
        for (key, keys) in [("settings", &settings::names()[..]), ("view", VIEW_KEYS)] {
            step.get(key).map_or(Ok(()), |table| scene.change(table, keys))?;
        }
        if let (Self::Flow { cases, .. }, Some(compare)) = (&mut scene, step.get("compare")) {
            *cases = [&cases[..1], &cases[0].variations(compare)?].concat();
        }
        Ok(scene)
    }
}

/// A text whose numbers can all be computed from `readings`.
fn checked_text(entry: &Entry, readings: &Readings) -> Result<String, InputError> {
    entry.read(|text| readings.fill(text).map(|_| text.trim().to_owned()))
}

fn read_passage(
    step: &Table,
    [text, checks]: [&str; 2],
    scene: Scene,
    readings: &Readings,
) -> Result<Passage, InputError> {
    let checks = step.get(checks).map_or(&[][..], Entry::items).iter();
    let checks = checks
        .map(|check| check.read(|text| readings.evaluate(text).map(|_| text.to_owned())))
        .collect::<Result<_, _>>()?;
    Ok(Passage { scene, text: checked_text(step.require(text)?, readings)?, checks })
}

/// Whether the runs of `after` differ from those of `before` only in how long and how fast they play.
fn only_runs_on(before: &Scene, after: &Scene) -> bool {
    let mut runs = before.cases().iter().zip(after.cases());
    runs.all(|(one, other)| one.settings.changed(&other.settings).all(|setting| setting.effect == Effect::Session))
}

fn read_change(step: &Table, table: &Entry, opening: &Scene, readings: &Readings) -> Result<Change, InputError> {
    let keys = match opening {
        Scene::Flow { .. } => [&settings::names(), VIEW_KEYS].concat(),
        Scene::Lab { .. } => LAB_KEYS.into(),
    };
    let mut changed = opening.clone();
    changed.change(table, &keys)?;
    let continues = match step.get("continues") {
        Some(entry) => entry.read(|text| parse_switch("continues", text))?,
        None => only_runs_on(opening, &changed),
    };
    Ok(Change {
        button: step.get("button").map_or(Ok("Try it"), Entry::text)?.into(),
        continues,
        answer: read_passage(step, ["answer", "answer_check"], changed, &readings.clone().after(readings))?,
    })
}

fn read_step(entry: &Entry, folder: &Path) -> Result<Step, InputError> {
    let step = entry.table(STEP_KEYS)?;
    let scene = Scene::read(&step, entry, folder)?;
    let readings = Readings::blank(scene.cases());
    let change = match (step.get("change"), step.get("answer")) {
        (Some(table), _) => Some(read_change(&step, table, &scene, &readings)?),
        (None, Some(answer)) => return Err(answer.error("an answer needs a \"change\" that leads to it")),
        (None, None) => None,
    };
    let optional_text = |key| step.get(key).map_or(Ok(String::new()), |entry| checked_text(entry, &readings));
    let control = step.get("control").map(|entry| entry.read(settings::find)).transpose()?;
    let explains = step.get("explains").map_or(&[][..], Entry::items).iter();
    Ok(Step {
        control: control.map(|found| found.setting.key),
        title: step.text("title")?,
        result: optional_text("result")?,
        question: optional_text("question")?,
        explains: explains.map(|word| word.text().map(String::from)).collect::<Result<_, _>>()?,
        opening: read_passage(&step, ["text", "check"], scene, &readings)?,
        change,
    })
}

impl Lesson {
    /// A case file that a step names is looked for in `folder`.
    pub fn parse(text: &str, folder: &Path) -> Result<Self, InputError> {
        let document = document::parse(text)?;
        document.check_format(FORMAT)?;
        let file = document.table(&["format", "title", "summary", "step"])?;
        let steps = file.require("step")?;
        if !(1..=MAX_STEPS).contains(&steps.items().len()) {
            return Err(steps.error(format!("a lesson has from 1 to {MAX_STEPS} steps")));
        }
        let steps = steps.items().iter().map(|step| read_step(step, folder)).collect::<Result<_, _>>()?;
        Ok(Self {
            title: file.require("title")?.text()?.into(),
            summary: file.text("summary")?,
            steps,
            text: text.into(),
        })
    }

    pub fn read(path: &Path) -> Result<Self, InputError> {
        Self::parse(&read_text(path, LIMIT_MIB)?, path.parent().unwrap_or(Path::new("")))
            .map_err(|error| error.in_file(path))
    }

    /// Whether a file has steps, and so is a lesson rather than a case.
    pub fn is_lesson_file(path: &Path) -> bool {
        let has_steps =
            |text: String| text.lines().any(|line| line.trim().replace(' ', "").eq_ignore_ascii_case("[[step]]"));
        crate::platform::files::is_file(path) && read_text(path, LIMIT_MIB).is_ok_and(has_steps)
    }
}
